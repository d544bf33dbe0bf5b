gl_tests += {'guest': files('guest_test.c')}
