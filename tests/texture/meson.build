unit_tests += {'image': files('image_test.c'), 'sample': files('sample_model.c', 'sample_test.c')}
