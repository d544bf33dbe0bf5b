unit_tests += {
  'api_commands': files('commands_test.c'),
  'api_objects': files('objects_test.c'),
}
gl_tests += {
  'api_buffers': files('buffers_test.c'),
  'api_draws': files('draws_test.c'),
  'api_options': files('options_test.c'),
  'api_rules': files('rules_test.c'),
  'api_small_extensions': files('small_extensions_test.c'),
  'api_state': files('state_test.c'),
}
