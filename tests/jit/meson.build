unit_tests += {
  'math': files('math_test.c'),
  'semantics': files('semantics_test.c'),
}

jit_test = executable(
  'jit_test',
  files('../ir/random_program.c', 'jit_test.c'),
  dependencies: [cmocka, kiln_core_dependency],
  include_directories: include_directories('..'),
  build_by_default: false,
)
test('jit', jit_test, suite: 'unit', timeout: 300)

# Each choice that depends on the CPU's maker, and the code that is left when no pass runs.
foreach name, words : {
  'gathers': 'gathers',
  'no_gathers': 'no-gathers',
  'no_passes': 'no-simplify,no-hoist,no-flatten,no-unroll,no-fuse,no-schedule,no-segments',
}
  test('jit_' + name, jit_test, args: '1000', env: {'KILN_DEBUG': 'validate,' + words}, suite: 'unit', timeout: 300)
endforeach

# Disassemblers check the encoders. A cross build has none.
foreach name, decoder : meson.is_cross_build() ? {} : {'x86': ['Zydis', 'Zydis/Zydis.h'], 'arm64': ['capstone', 'capstone/capstone.h']}
  library = cc.find_library(decoder[0], has_headers: decoder[1], required: get_option('tests'))
  if library.found()
    program = executable(
      name + '_encoder_test',
      [name + '_encoder_test.c', '../ir/random_program.c'],
      dependencies: [cmocka, kiln_core_dependency, library],
      include_directories: include_directories('..'),
      build_by_default: false,
    )
    test(name + '_encoder', program, suite: 'unit')
  endif
endforeach
