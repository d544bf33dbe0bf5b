kiln_generated_headers += custom_target(
  output: 'prototypes.h',
  command: [python, header_generator, 'prototypes', gl_xml, '@OUTPUT@'],
  env: generator_environment,
  depend_files: generator_registry,
)

# The files, written or generated, that are scanned for entry points. Each folder adds its own.
api_sources = files(
  'blend.c',
  'buffer_binding.c',
  'buffer_clear.c',
  'buffer_data.c',
  'buffer_mapping.c',
  'debug.c',
  'depth_stencil.c',
  'drawing.c',
  'drawing_indirect.c',
  'driver.c',
  'enable.c',
  'error.c',
  'features.c',
  'gate.c',
  'get.c',
  'get_core.c',
  'imaging.c',
  'objects.c',
  'queries.c',
  'rasterization.c',
  'strict.c',
  'strings.c',
  'sync.c',
  'transform_feedback.c',
  'unit_selector.c',
  'versions.c',
  'vertex_array_queries.c',
  'vertex_arrays.c',
  'viewport.c',
)

subdir('texture')
subdir('framebuffer')
subdir('shader')
subdir('legacy')

kiln_sources += api_sources
kiln_sources += custom_target(
  input: [api_sources, extension_lists],
  output: 'dispatch.c',
  command: [python, files('generator/dispatch.py'), gl_xml, '@OUTPUT@', '@INPUT@'],
  env: generator_environment,
  depend_files: generator_registry,
)
