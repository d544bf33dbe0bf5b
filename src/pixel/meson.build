kiln_sources += files(
  'blit.c',
  'blit_routine.c',
  'conversion.c',
  'depth_stencil.c',
  'internal_format.c',
  'pixel_codec.c',
  'pixel_image.c',
  'pixel_layout.c',
  'pixel_route.c',
  'pixel_transfer.c',
  'strips.c',
)
kiln_vector_sources += files('shuffle_bytes.c')
