api_sources += files(
  'array_state.c',
  'assembly_programs.c',
  'attribute.c',
  'attribute_stacks.c',
  'begin_end.c',
  'capabilities.c',
  'client_arrays.c',
  'combiner_shaders.c',
  'evaluators.c',
  'fixed_point.c',
  'get_legacy.c',
  'lights.c',
  'list_arguments.c',
  'list_draws.c',
  'lists.c',
  'matrices.c',
  'pixel_modes.c',
  'pixel_rectangles.c',
  'rasterization.c',
  'render_mode.c',
  'texture_environment.c',
  'variants.c',
)

legacy_generator_inputs = [generator_registry, files('commands.py')]
api_sources += custom_target(
  input: 'variants.h',
  output: 'generated_variants.c',
  command: [python, files('generate_variants.py'), gl_xml, '@INPUT@', '@OUTPUT@'],
  env: generator_environment,
  depend_files: legacy_generator_inputs,
)

# This folder comes last, so that every entry point is known by now.
api_sources += custom_target(
  input: api_sources,
  output: 'generated_lists.c',
  command: [python, files('generate_lists.py'), gl_xml, '@OUTPUT@', '@INPUT@'],
  env: generator_environment,
  depend_files: legacy_generator_inputs,
)
