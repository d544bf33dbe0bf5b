kiln_sources += files('binary.c', 'bound_handles.c', 'compiled_shader.c', 'program_object.c', 'shader_state.c', 'validate.c')
