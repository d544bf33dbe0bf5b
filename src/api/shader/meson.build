kiln_sources += files('get.c', 'type_enums.c', 'uniforms.c')
api_sources += files(
  'active_variables.c',
  'compute.c',
  'named_strings.c',
  'pipelines.c',
  'program_queries.c',
  'programs.c',
  'resources.c',
  'shaders.c',
  'subroutines.c',
)
api_sources += custom_target(
  output: 'variants.c',
  command: [python, files('variants.py'), gl_xml, '@OUTPUT@'],
  env: generator_environment,
  depend_files: generator_registry,
)
