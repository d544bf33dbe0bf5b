kiln_sources += files('queue.c', 'recorder.c', 'references.c', 'renderer.c')
