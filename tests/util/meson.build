unit_tests += {'containers': files('containers_test.c'), 'pool': files('pool_test.c')}
