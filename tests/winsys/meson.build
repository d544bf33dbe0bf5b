if expat.found()
  unit_tests += {'options': files('options_test.c')}
endif

gl_tests += {'egl': files('egl_test.c')}

osmesa_library = declare_dependency(link_with: drop_in_libraries['OSMesa'], include_directories: public_includes)

# name: [sources, dependencies, {the name of each run: its arguments}]
window_system_tests = {
  'egl_image': [files('egl_image_test.c'), libdrm.partial_dependency(compile_args: true), {'egl_image': []}],
  'osmesa': [files('osmesa_test.c'), osmesa_library, {'osmesa': []}],
  'variables': [files('variables_test.c', '../guest/host.c'), osmesa_library, {'variables': []}],
}

glx_sources = files(
  'glx_config_tests.c', 'glx_frame_tests.c', 'glx_swap_tests.c', 'glx_sync_tests.c', 'glx_test.c', 'glx_window.c',
  'x_server.c',
)
if have_x11
  no_glx = ['-extension', 'GLX']
  window_system_tests += {
    'glx': [
      glx_sources,
      dependency('x11'),
      {
        'glx': [],
        'glx_on_a_bare_server': no_glx + ['-extension', 'MIT-SHM'],
        'glx_at_depth_8': no_glx + ['-screen', '0', '320x240x8'],
        'glx_at_depth_16': ['-screen', '0', '320x240x16'],
        'glx_at_depth_30': no_glx + ['-screen', '0', '320x240x30'],
      },
    ],
    'egl_x11': [
      files('egl_x11_test.c', 'x_server.c'),
      [dependency('x11'), dependency('x11-xcb')],
      {'egl_x11': [], 'egl_x11_with_a_platform_variable': ['surfaceless']},
    ],
  }
endif

if have_wayland
  window_system_tests += {
    'wayland': [
      files('compositor.c', 'wayland_test.c'),
      [dependency('wayland-client'), dependency('wayland-egl'), dependency('wayland-server')],
      {'wayland': []},
    ],
  }
endif

frames_source = files('frames.c')
doors_source = files('doors.c')
loaders_test = files('loaders_test.py')
launcher_test = files('launcher_test.py')
