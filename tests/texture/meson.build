unit_tests += {
  'image': files('image_test.c'),
  'sample': files('sample_fixture.c', 'sample_model.c', 'sample_test.c'),
  'sheet': files('sample_fixture.c', 'sheet_test.c'),
}
gl_tests += {'sheet_changes': files('sheet_changes_test.c')}
