project(
  'kiln',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu11', 'buildtype=release', 'warning_level=2', 'b_ndebug=true'],
)

cc = meson.get_compiler('c')
python = find_program('python3')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DKILN_VERSION="@0@"'.format(meson.project_version()),
  # The same bits on every CPU: the compiler may not fuse a multiply and an add on its own.
  '-ffp-contract=off',
  '-fno-math-errno',
  '-fno-strict-aliasing',
  '-Wno-psabi',
  language: 'c',
)

# So that arm64 reads bytes as x86-64 does.
if host_machine.cpu_family() != 'x86_64'
  add_project_arguments('-fsigned-char', language: 'c')
endif

subdir('src')
subdir('tools')
subdir('examples')
subdir('bench')
if get_option('tests').allowed()
  subdir('tests')
endif
