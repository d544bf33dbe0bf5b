unit_tests += {
  'glsl_compile': files('compile_test.c', 'support.c'),
  'glsl_source': files('source_test.c', 'support.c'),
  'glsl_link': files('link_test.c', 'support.c'),
}
gl_tests += {'glsl_run': files('run_test.c')}
