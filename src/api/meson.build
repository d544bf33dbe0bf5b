kiln_generated_headers += custom_target(
  output: 'prototypes.h',
  command: [python, header_generator, 'prototypes', gl_xml, '@OUTPUT@'],
  env: generator_environment,
  depend_files: generator_registry,
)

# The files, written or generated, that are scanned for entry points. Each folder adds its own.
api_sources = files(
  'buffer/binding.c',
  'buffer/clear.c',
  'buffer/data.c',
  'buffer/mapping.c',
  'checks/barriers.c',
  'checks/describe.c',
  'checks/reports.c',
  'checks/results.c',
  'context/debug.c',
  'context/enable.c',
  'context/error.c',
  'context/extension_years.c',
  'context/features.c',
  'context/gate.c',
  'context/get.c',
  'context/get_core.c',
  'context/strict.c',
  'context/strings.c',
  'context/versions.c',
  'driver.c',
  'fragment/blend.c',
  'fragment/depth_stencil.c',
  'fragment/rasterization.c',
  'fragment/viewport.c',
  'fragment/window_rectangles.c',
  'imaging.c',
  'objects.c',
  'query/queries.c',
  'query/sync.c',
  'unit_selector.c',
  'vertex/drawing.c',
  'vertex/drawing_indirect.c',
  'vertex/transform_feedback.c',
  'vertex/vertex_array_queries.c',
  'vertex/vertex_arrays.c',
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
