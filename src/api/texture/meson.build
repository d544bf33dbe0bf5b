api_sources += files('pixels.c')
