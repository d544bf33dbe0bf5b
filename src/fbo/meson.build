kiln_sources += files('drawable.c')
