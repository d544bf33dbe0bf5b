unit_tests += {'format': files('format_test.c'), 'compression': files('compression_test.c')}
