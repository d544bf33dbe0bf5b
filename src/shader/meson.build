kiln_sources += files('expand.c', 'routine.c', 'shader.c', 'snapshot.c')
