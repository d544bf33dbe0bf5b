kiln_sources += files('shader_math.c', 'type.c')
