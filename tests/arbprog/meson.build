unit_tests += {'arbprog': files('arbprog_test.c')}
