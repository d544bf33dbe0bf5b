kiln_sources += files('measure.c')
