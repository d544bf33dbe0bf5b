kiln_sources += files('compute.c')
