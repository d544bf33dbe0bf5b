kiln_sources += files('binary.c', 'compiled_shader.c', 'program_object.c', 'shader_state.c', 'validate.c')
