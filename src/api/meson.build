kiln_generated_headers += custom_target(
  output: 'prototypes.h',
  command: [python, header_generator, 'prototypes', gl_xml, '@OUTPUT@'],
  env: generator_environment,
  depend_files: generator_registry,
)

# The files, written or generated, that are scanned for entry points. Each folder adds its own.
api_sources = []

subdir('texture')
subdir('framebuffer')
subdir('shader')
subdir('legacy')

extension_lists = files(
  'extensions.def',
  'legacy/extensions.def',
  'shader/extensions.def',
  'texture/extensions.def',
  '../glsl/extensions.def',
)

kiln_sources += api_sources
kiln_sources += custom_target(
  input: [api_sources, extension_lists],
  output: 'dispatch.c',
  command: [python, files('generator/dispatch.py'), gl_xml, '@OUTPUT@', '@INPUT@'],
  env: generator_environment,
  depend_files: generator_registry,
)
