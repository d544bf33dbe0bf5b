kiln_sources += files('image.c', 'image_copy.c', 'image_routine.c', 'image_rows.c')
kiln_vector_sources += files('blocks.c')
