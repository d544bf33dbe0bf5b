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

gl_fixture = declare_dependency(
  link_with: [
    static_library(
      'gl_fixture',
      'gl_fixture.c',
      dependencies: cmocka,
      include_directories: test_includes,
      build_by_default: false,
    ),
    drop_in_libraries['GL'],
    drop_in_libraries['EGL'],
  ],
  dependencies: [cmocka, kiln_dependencies],
  include_directories: test_includes,
)

foreach name, sources : gl_tests
  program = executable(name + '_test', sources, dependencies: gl_fixture, build_by_default: false)
  test(name, program, suite: 'gl', timeout: 300)
endforeach
