gl_tests += {'raster': files('raster_test.c')}
