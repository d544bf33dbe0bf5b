# The whole driver is linked into these tests, so that they can read its counts of work and memory.
if not glslang.found()
  subdir_done()
endif

modules = []
foreach shader : ['subgroups.comp', 'tree.comp', 'tree.frag', 'tree.vert']
  modules += custom_target(
    input: shader,
    output: shader.underscorify() + '.h',
    command: [glslang, '--quiet', '-G', '--variable-name', shader.underscorify(), '-o', '@OUTPUT@', '@INPUT@'],
  )
endforeach

group_module = custom_target(
  input: 'group_operations.comp',
  output: 'group_operations_comp.h',
  command: [
    glslang, '--quiet', '-G', '--target-env', 'spirv1.3', '--variable-name', 'group_operations_comp', '-o', '@OUTPUT@',
    '@INPUT@',
  ],
)

foreach name, sources : {
  'big': files('big_test.c') + modules,
  'bindless': files('bindless_test.c'),
  'groups': files('groups_test.c') + [group_module],
  'many': files('many_test.c'),
}
  program = executable(
    'shader_' + name + '_test',
    sources,
    files('../support/gl_fixture.c'),
    objects: libkiln.extract_all_objects(recursive: false),
    link_whole: stubs['gl'],
    c_args: '-DSOURCE_FOLDER="@0@"'.format(meson.current_source_dir()),
    dependencies: [cmocka, kiln_core_dependency, window_system_headers, libdl],
    include_directories: [include_directories('..'), public_includes],
    build_by_default: false,
  )
  test('shader_' + name, program, suite: 'gl', timeout: 300)
  foreach isa : name in ['bindless', 'groups'] ? ['avx2', 'portable'] : []
    test('shader_' + name + '_' + isa, program, suite: 'gl', env: {'KILN_ISA': isa})
  endforeach
endforeach
