# GL's types and enumerants, generated from the registry.
gl_xml = files('/usr/share/khronos-api/gl.xml')
# A generator imports `registry`: give its target `env: generator_environment, depend_files: generator_registry`.
generator_registry = files('../../api/generator/registry.py')
generator_environment = {
  'PYTHONPATH': meson.project_source_root() / 'src/api/generator',
  'PYTHONDONTWRITEBYTECODE': '1',
}
header_generator = files('../../api/generator/headers.py')

extension_lists = files(
  '../../api/extensions.def',
  '../../api/legacy/extensions.def',
  '../../api/shader/extensions.def',
  '../../api/texture/extensions.def',
  '../../glsl/extensions.def',
)

kiln_generated_headers += custom_target(
  output: 'types.h',
  command: [python, header_generator, 'types', gl_xml, '@OUTPUT@', extension_lists],
  env: generator_environment,
  depend_files: generator_registry,
)
