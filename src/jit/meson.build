kiln_sources += files('jit.c')
