unit_tests += {'program_layout': files('layout_test.c')}
gl_tests += {
  'program_activity': files('activity_test.c', 'programs.c'),
  'program_binary': files('binary_test.c', 'programs.c'),
  'program_link': files('link_test.c', 'programs.c'),
  'program_objects': files('objects_test.c', 'programs.c'),
  'program_uniforms': files('uniforms_test.c', 'programs.c'),
}

glslang = find_program('glslangValidator', required: get_option('tests'))
if glslang.found()
  modules = []
  foreach shader : ['flow.comp', 'scene.frag', 'scene.vert']
    modules += custom_target(
      input: shader,
      output: shader.underscorify() + '.h',
      command: [glslang, '--quiet', '-G', '--variable-name', shader.underscorify(), '-o', '@OUTPUT@', '@INPUT@'],
    )
  endforeach
  gl_tests += {'program_spirv': files('programs.c', 'spirv_test.c') + modules}
endif
