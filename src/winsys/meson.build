# The window systems' libraries are loaded on first need, so only their headers are used here.
window_system_headers = [gl_headers.partial_dependency(compile_args: true)]

have_x11 = true
foreach name : ['x11', 'x11-xcb', 'xcb-shm', 'xcb-present', 'glx', 'glproto']
  found = dependency(name, required: get_option('x11'))
  have_x11 = have_x11 and found.found()
  window_system_headers += found.partial_dependency(compile_args: true)
endforeach

have_wayland = true
foreach name : ['wayland-client', 'wayland-egl-backend']
  found = dependency(name, required: get_option('wayland'))
  have_wayland = have_wayland and found.found()
  window_system_headers += found.partial_dependency(compile_args: true)
endforeach

have_glvnd = dependency('libglvnd', required: get_option('glvnd')).found()
libpng = dependency('libpng16', required: false)
libdrm = dependency('libdrm')
window_system_headers += [libpng.partial_dependency(compile_args: true), libdrm.partial_dependency(compile_args: true)]

configure_file(
  output: 'build_features.h',
  configuration: {
    'HAVE_X11': have_x11,
    'HAVE_WAYLAND': have_wayland,
    'HAVE_GLVND': have_glvnd,
    'HAVE_PNG': libpng.found(),
  },
)

winsys_sources = files(
  'binding.c',
  'capture.c',
  'config.c',
  'egl/egl_config.c',
  'egl/egl_context.c',
  'egl/egl_device.c',
  'egl/egl_display.c',
  'egl/egl_dma_buf.c',
  'egl/egl_entry.c',
  'egl/egl_image.c',
  'egl/egl_surface.c',
  'egl/egl_swap.c',
  'egl/egl_sync.c',
  'egl/egl_thread.c',
  'entry.c',
  'frames.c',
  'glvnd.c',
  'handles.c',
  'library.c',
  'osmesa/osmesa.c',
  'pixels.c',
  'refresh.c',
  'shared_memory.c',
  'surface.c',
)
vendors = {}
if have_glvnd
  winsys_sources += files('egl/egl_vendor.c')
  vendors += {'EGL': files('loaders/egl_vendor.c')}
endif
if have_x11
  winsys_sources += files(
    'egl/egl_x11.c',
    'glx/glx_config.c',
    'glx/glx_context.c',
    'glx/glx_drawable.c',
    'glx/glx_entry.c',
    'glx/glx_font.c',
    'glx/glx_screen.c',
    'glx/glx_strings.c',
    'glx/glx_swap.c',
    'glx/glx_sync.c',
    'glx/glx_visuals.c',
    'x11/x11_display.c',
    'x11/x11_events.c',
    'x11/x11_library.c',
    'x11/x11_mode.c',
    'x11/x11_presenter.c',
    'x11/x11_promise.c',
  )
endif
if have_x11 and have_glvnd
  winsys_sources += files('glx/glx_vendor.c')
  vendors += {'GLX': files('loaders/glx_vendor.c')}
endif
if have_wayland
  winsys_sources += files('egl/egl_wayland.c', 'wayland/wayland_display.c', 'wayland/wayland_presenter.c')
endif

public_includes = include_directories('../../include')
winsys_includes = [kiln_includes, public_includes]
osmesa_header = files('../../include/kiln/osmesa.h')

symbol_map = configure_file(
  input: 'libkiln.map.in',
  output: 'libkiln.map',
  configuration: {'VERSION': meson.project_version()},
)

# Worker threads and thread-exit hooks run this library's code, so dlclose must not unmap it.
libkiln = shared_library(
  'kiln',
  winsys_sources,
  dependencies: [kiln_core_dependency, window_system_headers, libdl],
  include_directories: winsys_includes,
  implicit_include_directories: false,
  gnu_symbol_visibility: 'hidden',
  link_args: ['-Wl,--version-script=' + meson.current_build_dir() / 'libkiln.map', '-Wl,-z,nodelete'],
  link_depends: symbol_map,
  install: true,
  install_dir: private_folder,
)

# All that a program run on Kiln needs to have been built.
driver_targets = [libkiln]

driver_targets += shared_library(
  'kiln_clock',
  files('steady/clocks.c', 'steady/settle.c', 'steady/steady.c', 'steady/waits.c'),
  dependencies: libdl,
  # Before glibc 2.34, some of the functions that it stands in front of are there.
  link_args: ['-Wl,--no-as-needed', '-lpthread'],
  include_directories: kiln_includes,
  implicit_include_directories: false,
  gnu_symbol_visibility: 'hidden',
  override_options: ['b_sanitize=none'],
  install: true,
  install_dir: private_folder,
)

# kiln-run preloads the GLX one into every process, so they link neither to the driver nor to a sanitizer.
foreach api, source : vendors
  driver_targets += shared_library(
    api + '_kiln',
    [source, 'loaders/driver.c'],
    soversion: 0,
    dependencies: [window_system_headers, libdl],
    include_directories: winsys_includes,
    implicit_include_directories: false,
    override_options: ['b_sanitize=none'],
    install: true,
    install_dir: private_folder,
  )
  file_name = 'lib@0@_kiln.so.0'.format(api)
  if not is_wheel
    install_symlink(file_name, pointing_to: 'kiln' / file_name, install_dir: get_option('libdir'))
  endif
endforeach

# file: [the library's folder, where the file is installed]
vendor_files = {
  'egl_vendor.json': ['', private_folder],
  'kiln_relative.json': ['.', private_folder],
  'kiln.json': [meson.current_build_dir(), ''],
  '90_kiln.json': [get_option('prefix') / private_folder, is_wheel ? '' : get_option('datadir') / 'glvnd/egl_vendor.d'],
}
foreach name, folders : have_glvnd ? vendor_files : {}
  configure_file(
    input: 'loaders/egl_vendor.json.in',
    output: name,
    configuration: {'LIBRARY': folders[0] / 'libEGL_kiln.so.0'},
    install_dir: folders[1],
  )
endforeach

subdir('drop-in')

if is_wheel
  subdir_done()
endif
install_headers(osmesa_header, subdir: 'kiln')
import('pkgconfig').generate(
  name: 'kiln',
  description: 'An OpenGL 4.6 driver that renders on the CPU, with OSMesa',
  libraries: ['-L${libdir}/kiln/drop-in', '-Wl,-rpath,${libdir}/kiln/drop-in', '-lOSMesa', '-lEGL'],
  variables: ['drop_in_dir=${libdir}/kiln/drop-in', 'kiln_run=${prefix}' / get_option('bindir') / 'kiln-run'],
  install_dir: get_option('libdir') / 'pkgconfig',
)
