kiln_sources += files('options.c')
