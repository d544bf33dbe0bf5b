gl_tests += {
  'raster': files('raster_test.c'),
  'raster_conservative': files('conservative_test.c'),
  'raster_depth': files('depth_test.c'),
}
