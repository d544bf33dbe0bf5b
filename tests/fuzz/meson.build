# Each target is a test. In a build that is instrumented for libFuzzer, as tools/fuzz makes, it is also a fuzzer.
fuzzing = ' '.join(get_option('c_args')).contains('fuzzer-no-link')
fuzz_includes = include_directories('..')
fuzz_gl = declare_dependency(
  link_with: [
    static_library(
      'fuzz_gl',
      files('../support/gl_fixture.c', 'programs.c'),
      dependencies: cmocka,
      include_directories: fuzz_includes,
      build_by_default: false,
    ),
    drop_in_libraries['GL'],
    drop_in_libraries['EGL'],
  ],
)

call_table = custom_target(
  input: [api_sources, extension_lists],
  output: 'call_table.c',
  command: [python, files('generate_calls.py'), gl_xml, '@OUTPUT@', '@INPUT@'],
  env: generator_environment,
  depend_files: generator_registry,
)

spirv_seeds = []
foreach shader : glslang.found() ? ['../program/flow.comp', '../program/scene.frag', '../program/scene.vert', 'mix.frag'] : []
  spirv_seeds += custom_target(
    input: shader,
    output: 'seed-@PLAINNAME@.spv',
    command: [glslang, '--quiet', '-G', '-o', '@OUTPUT@', '@INPUT@'],
  )
endforeach

# name: [more sources, what it tests, seeds that are built]
fuzz_targets = {
  'assembly': [[], fuzz_gl, []],
  'binary': [[], fuzz_gl, []],
  'calls': [[call_table, 'call_arguments.c', 'call_programs.c'], fuzz_gl, []],
  'decoders': [[], kiln_core_dependency, []],
  'glsl': [[], fuzz_gl, []],
  'spirv': [[], fuzz_gl, spirv_seeds],
}

foreach name, parts : fuzz_targets
  settings = {
    'c_args': fuzzing ? '-fno-sanitize=fuzzer-no-link' : [],
    'dependencies': [cmocka, parts[1]],
    'include_directories': fuzz_includes,
    'build_by_default': false,
  }
  target = static_library('fuzz_' + name, name + '.c', 'mutate.c', parts[0], kwargs: settings)
  replay = executable(name + '_replay', 'replay.c', link_whole: target, kwargs: settings)
  test('fuzz_' + name, replay, args: [meson.current_source_dir() / 'cases' / name, parts[2]], suite: 'fuzz', timeout: 300)
  if fuzzing
    fuzzer = executable(name + '_fuzzer', 'libfuzzer.c', link_whole: target, link_args: '-fsanitize=fuzzer', kwargs: settings)
    alias_target('fuzz-' + name, fuzzer, parts[2])
  endif
endforeach
