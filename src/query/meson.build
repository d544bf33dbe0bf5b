kiln_sources += files('measure.c', 'queries.c')
