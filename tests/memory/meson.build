# The whole driver is linked into this test, so that the linker can put injector.c between it and its allocators.
if not (have_x11 and have_wayland and glslang.found()) or get_option('b_sanitize') == 'thread'
  subdir_done()
endif

wrapped = [
  'memory_alloc', 'memory_alloc_array', 'memory_copy', 'memory_copy_string', 'memory_resize', 'memory_free',
  'memory_alloc_storage', 'memory_free_storage', 'arena_alloc', 'arena_alloc_raw', 'arena_copy', 'arena_copy_string',
  'arena_printf', 'malloc', 'strdup', 'mmap64', 'munmap', 'mprotect', 'log_line',
]

memory_trials = executable(
  'memory_trials',
  files('gl_scenes.c', 'injector.c', 'trials.c', 'window_system_scenes.c'),
  files('../fuzz/programs.c', '../support/gl_fixture.c', '../winsys/compositor.c', '../winsys/x_server.c'),
  objects: libkiln.extract_all_objects(recursive: false),
  link_whole: stubs['gl'],
  c_args: ['-DSOURCE_FOLDER="@0@"'.format(meson.current_source_dir()), '-DBUILD_FOLDER="@0@"'.format(meson.current_build_dir())],
  link_args: '-Wl,--wrap=' + ',--wrap='.join(wrapped),
  dependencies: [
    cmocka, kiln_core_dependency, window_system_headers, window_system_tests['wayland'][1], dependency('x11'),
    libdl,
  ],
  include_directories: [include_directories('..'), public_includes],
  pie: true,
  build_by_default: false,
)
test(
  'memory',
  python,
  args: [
    files('sites.py'),
    get_option('b_sanitize') != 'none' and get_option('debug') ? '--lines' : [],
    meson.project_build_root(),
    memory_trials,
    files('../fuzz/cases/glsl/seed-compatibility', '../fuzz/cases/glsl/seed-compute', '../fuzz/cases/glsl/seed-stages'),
    files('../fuzz/cases/assembly/seed-fragment', '../fuzz/cases/assembly/seed-vertex'),
    spirv_seeds,
  ],
  suite: 'unit',
  timeout: 600,
)
