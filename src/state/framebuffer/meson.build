kiln_sources += files('clear.c', 'completeness.c', 'framebuffer.c', 'framebuffer_state.c')
