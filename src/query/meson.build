kiln_sources += files('queries.c', 'sync.c')
