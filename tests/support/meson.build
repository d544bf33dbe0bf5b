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

fixture_library = static_library(
  'gl_fixture',
  'gl_fixture.c',
  dependencies: cmocka,
  include_directories: test_includes,
  build_by_default: false,
)
fixture_alone = declare_dependency(
  link_with: fixture_library,
  dependencies: [cmocka, kiln_dependencies],
  include_directories: test_includes,
)
gl_fixture = declare_dependency(
  link_with: [drop_in_libraries['GL'], drop_in_libraries['EGL']],
  dependencies: fixture_alone,
)

gl_programs = {}
foreach name, sources : gl_tests
  program = executable(name + '_test', sources, dependencies: gl_fixture, build_by_default: false)
  gl_programs += {name: program}
  test(name, program, suite: 'gl', timeout: 300)
endforeach

foreach name, parts : window_system_tests
  program = executable(name + '_test', parts[0], dependencies: [parts[1], gl_fixture], build_by_default: false)
  foreach run, arguments : parts[2]
    test(run, program, args: arguments, suite: 'winsys', timeout: 300)
  endforeach
endforeach

if have_x11 and have_glvnd and have_wayland and libpng.found()
  foreach name, sources : {'glx': glx_sources, 'egl_image': window_system_tests['egl_image'][0]}
    program = executable(
      name + '_vendor_test',
      sources,
      dependencies: [fixture_alone, dependency('gl'), gl_headers, window_system_tests[name][1]],
      build_by_default: false,
    )
    test(name + '_through_glvnd', kiln_run, args: ['--glvnd', program], depends: driver_targets, suite: 'winsys', timeout: 300)
  endforeach

  frames = executable('frames', frames_source, dependencies: gl_fixture, build_by_default: false)
  test('launcher', python, args: [launcher_test, meson.project_build_root(), frames], depends: driver_targets, suite: 'winsys', timeout: 300)

  actor = executable('actor', '../shots/actor.c', dependencies: [gl_fixture, dependency('threads')], build_by_default: false)
  test('shots', python, args: [files('../shots/shots_test.py'), kiln_run, actor], depends: driver_targets, suite: 'winsys', timeout: 300)

  scene = executable('inspected_scene', '../inspect/scene.c', dependencies: gl_fixture, build_by_default: false)
  test(
    'inspect',
    python,
    args: [files('../inspect/inspect_test.py'), kiln_run, scene, gl_programs['fragops_property']],
    depends: driver_targets,
    suite: 'winsys',
    timeout: 600,
  )

  # Its hosts are not built with this build's sanitizer.
  if get_option('b_sanitize') == 'none'
    doors = executable('doors', doors_source, dependencies: [dependency('x11'), libdl, dependency('threads')], build_by_default: false)
    test(
      'loaders',
      python,
      args: ['-B', loaders_test, meson.project_build_root(), doors, gl_headers.get_variable('libdir')],
      depends: driver_targets,
      suite: 'winsys',
      timeout: 300,
    )
  endif
endif
