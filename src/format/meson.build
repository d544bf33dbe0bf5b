kiln_sources += files('codec.c', 'codec_build.c', 'format.c', 'srgb.c')
