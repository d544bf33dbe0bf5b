unit_tests += {'render_device': files('device_test.c')}
gl_tests += {'render_order': files('order_test.c'), 'render_early': files('early_test.c')}
