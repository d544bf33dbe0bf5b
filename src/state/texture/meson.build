kiln_sources += files('blocks.c', 'residency.c', 'sampler.c', 'storage.c', 'texels.c', 'texture.c', 'texture_state.c')
