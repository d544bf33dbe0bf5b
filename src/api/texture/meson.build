kiln_sources += files(
  'compressed.c',
  'copy.c',
  'copy_image.c',
  'get.c',
  'get_image.c',
  'image.c',
  'levels.c',
  'parameter_value.c',
  'parameters.c',
)

api_sources += files(
  'bindless.c',
  'clear.c',
  'format_query.c',
  'image_units.c',
  'objects.c',
  'pixels.c',
  'samplers.c',
  'sharing.c',
  'storage.c',
)
api_sources += custom_target(
  output: 'variants.c',
  command: [python, files('variants.py'), gl_xml, '@OUTPUT@'],
  env: generator_environment,
  depend_files: generator_registry,
)
