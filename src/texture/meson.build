kiln_sources += files(
  'describe.c',
  'image.c',
  'image_copy.c',
  'image_routine.c',
  'image_rows.c',
  'mipmap.c',
  'sample.c',
  'sample_address.c',
  'sample_cube.c',
  'sample_fetch.c',
  'sample_filter.c',
  'sample_footprint.c',
  'sample_lod.c',
  'sample_texel.c',
  'sample_window.c',
  'sample_wrap.c',
)
kiln_vector_sources += files('blocks.c')
