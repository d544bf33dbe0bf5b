# Libraries that take the place of libglvnd's, for LD_LIBRARY_PATH.
drop_in_folder = private_folder / 'drop-in'
gl_include_folder = gl_headers.get_variable('includedir')

stub_inputs = {
  'gl': [gl_xml, files('unregistered.txt')],
  'gles': [gl_xml],
  'egl': [gl_include_folder / 'EGL/egl.h'],
  'osmesa': [osmesa_header],
}
if have_x11
  stub_inputs += {
    'glx': [gl_include_folder / 'GL/glx.h', gl_include_folder / 'GL/glxext.h'],
  }
endif

stubs = {}
foreach api, inputs : stub_inputs
  source = custom_target(
    input: inputs,
    output: api + '_stubs.c',
    command: [python, files('stubs.py'), api, '@OUTPUT@', '@INPUT@'],
    env: {'PYTHONPATH': meson.project_source_root() / 'src/api/generator', 'PYTHONDONTWRITEBYTECODE': '1'},
    depend_files: generator_registry,
  )
  stubs += {
    api: static_library(
      api + '_stubs',
      source,
      c_args: '-fno-asynchronous-unwind-tables',
      dependencies: window_system_headers,
      include_directories: winsys_includes,
      pic: true,
    ),
  }
endforeach

# Each has a file and a soname of its own, so that loading it satisfies a later request for that name.
# name: [version, stubs, other sources, other names of the same file]
desktop_stubs = [stubs['gl'], stubs.get('glx', [])]
drop_ins = {
  'GL': [1, desktop_stubs, [], []],
  'OpenGL': [0, desktop_stubs, [], []],
  'EGL': [1, stubs['egl'], [], []],
  'GLESv1_CM': [1, stubs['gles'], [], []],
  'GLESv2': [2, stubs['gles'], [], []],
  'OSMesa': [8, [stubs['gl'], stubs['osmesa']], [], ['libOSMesa.so.6']],
}
if have_x11
  drop_ins += {'GLX': [0, desktop_stubs, files('glx_backing.c'), []]}
endif

drop_in_libraries = {}
foreach name, parts : drop_ins
  library = shared_library(
    name,
    parts[2],
    dependencies: window_system_headers,
    include_directories: winsys_includes,
    link_args: '-Wl,-Bsymbolic',
    soversion: parts[0],
    link_whole: parts[1],
    link_with: libkiln,
    install: true,
    install_dir: drop_in_folder,
    install_rpath: '$ORIGIN/..',
  )
  drop_in_libraries += {name: library}
  driver_targets += library
  file_name = 'lib@0@.so.@1@'.format(name, parts[0])
  foreach alias : parts[3]
    driver_targets += custom_target(
      output: alias,
      command: ['ln', '-sf', file_name, '@OUTPUT@'],
      depends: library,
      build_by_default: true,
    )
    if not is_wheel
      install_symlink(alias, pointing_to: file_name, install_dir: drop_in_folder)
    endif
  endforeach
endforeach

subdir('aliases')
