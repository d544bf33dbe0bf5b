gl_tests += {'fragops_property': files('model.c', 'property_test.c')}
