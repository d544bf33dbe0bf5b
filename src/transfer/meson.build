kiln_sources += files(
  'blit.c',
  'blit_routine.c',
  'convert.c',
  'depth_stencil.c',
  'pixel_transfer.c',
  'strips.c',
)
