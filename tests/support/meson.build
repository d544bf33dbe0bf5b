test_includes = include_directories('..')

foreach name, sources : unit_tests
  program = executable(
    name + '_test',
    sources,
    dependencies: [cmocka, kiln_core_dependency],
    include_directories: test_includes,
    build_by_default: false,
  )
  test(name, program, suite: 'unit', timeout: 300)
endforeach
