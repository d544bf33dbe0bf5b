unit_tests += {
  'interpreter': files('interpreter_test.c', 'random_program.c'),
  'optimiser': files('optimiser_test.c', 'random_program.c'),
  'validator': files('random_program.c', 'validator_test.c'),
}
