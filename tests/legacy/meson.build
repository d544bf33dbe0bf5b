unit_tests += {'matrix': files('matrix_test.c')}
gl_tests += {
  'fixed_function': files('fixed_function_test.c'),
  'immediate': files('immediate_test.c'),
  'pixel_path': files('pixel_path_test.c'),
  'special_functions': files('special_functions_test.c'),
}
