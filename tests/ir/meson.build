unit_tests += {'optimiser': files('optimiser_test.c', 'random_program.c')}
