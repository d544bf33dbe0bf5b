# GL's types and enumerants, generated from the registry.
registry_path = get_option('gl_registry')
foreach prefix : [gl_headers.get_variable('prefix', default_value: '/usr'), get_option('prefix'), '/usr/local', '/usr']
  candidate = prefix / 'share/khronos-api/gl.xml'
  if registry_path == '' and fs.is_file(candidate)
    registry_path = candidate
  endif
endforeach
if registry_path == '' or not fs.is_file(registry_path)
  error('Kiln needs gl.xml from the OpenGL registry: install khronos-api, or give -Dgl_registry=/PATH/gl.xml')
endif
if not fs.read(registry_path).contains('GL_EXT_EGL_image_storage_compression')
  error('@0@ is from before 2022: give -Dgl_registry=/PATH/gl.xml for a newer one'.format(registry_path))
endif
gl_xml = files(registry_path)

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
