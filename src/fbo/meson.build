kiln_sources += files('binding.c', 'clear.c', 'completeness.c', 'drawable.c', 'framebuffer.c')
