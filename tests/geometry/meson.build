unit_tests += {'assemble': files('assemble_test.c'), 'tessellator': files('tessellator_test.c')}
gl_tests += {'stages': files('stages_test.c')}
