gl_tests += {
  'fragops_local_storage': files('local_storage_test.c'),
  'fragops_property': files('model.c', 'property_test.c'),
}

glslang = find_program('glslangValidator', required: get_option('tests'))
if glslang.found()
  gl_tests += {
    'fragops_interlock': files('interlock_test.c') + custom_target(
      input: 'interlock.frag',
      output: 'interlock_frag.h',
      command: [glslang, '--quiet', '-G', '--variable-name', 'interlock_frag', '-o', '@OUTPUT@', '@INPUT@'],
    ) + custom_target(
      input: 'interlock.vert',
      output: 'interlock_vert.h',
      command: [glslang, '--quiet', '-G', '--variable-name', 'interlock_vert', '-o', '@OUTPUT@', '@INPUT@'],
    ),
  }
endif
