unit_tests += {
  'jit': files('../ir/random_program.c', 'jit_test.c'),
  'math': files('math_test.c'),
}

zydis = cc.find_library('Zydis', has_headers: 'Zydis/Zydis.h', required: get_option('tests'))
if zydis.found()
  encoder_test = executable(
    'encoder_test',
    'encoder_test.c',
    dependencies: [cmocka, kiln_core_dependency, zydis],
    include_directories: include_directories('..'),
    build_by_default: false,
  )
  test('encoder', encoder_test, suite: 'unit')
endif
