kiln_sources += files(
  'commands.c',
  'conversion.c',
  'internal_format.c',
  'pixel_codec.c',
  'pixel_image.c',
  'pixel_layout.c',
  'pixel_route.c',
)
kiln_vector_sources += files('shuffle_bytes.c')
