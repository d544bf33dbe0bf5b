kiln_sources += files('history.c', 'inspector.c', 'json.c', 'plates.c', 'programs.c', 'state.c')
