kiln_sources += files(
  'blend.c', 'blend_advanced.c', 'color.c', 'coverage.c', 'depth_stencil.c', 'key.c', 'local_storage.c', 'pixels.c',
  'samples.c', 'trace.c', 'trace_build.c', 'window_rectangles.c',
)
