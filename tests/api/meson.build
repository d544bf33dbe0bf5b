unit_tests += {'objects': files('objects_test.c')}
