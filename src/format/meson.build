kiln_sources += files(
  'codec.c',
  'codec_build.c',
  'compression.c',
  'format.c',
  'srgb.c',
  'srgb_tables.c',
  'compressed/astc.c',
  'compressed/astc_values.c',
  'compressed/bptc.c',
  'compressed/bptc_float.c',
  'compressed/bptc_partition.c',
  'compressed/etc.c',
  'compressed/fxt1.c',
  'compressed/rgba.c',
  'compressed/s3tc.c',
)
kiln_vector_sources += files('codec_rows.c')
