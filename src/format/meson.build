kiln_sources += files('format.c')
