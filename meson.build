project(
  'kiln',
  'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=gnu11', 'buildtype=release', 'warning_level=2', 'b_ndebug=true'],
)

cc = meson.get_compiler('c')
fs = import('fs')
python = find_program('python3')

least_compiler = {'gcc': '>= 11', 'clang': '>= 14'}.get(cc.get_id(), '>= 0')
if not cc.version().version_compare(least_compiler)
  error('Kiln needs gcc 11 or clang 14, or later, and this is @0@ @1@: set CC'.format(cc.get_id(), cc.version()))
endif

libdl = cc.find_library('dl', required: false)

# A wheel has the same tree as a prefix, inside its Python package, and only what is needed to run.
is_wheel = get_option('wheel')
if is_wheel
  subdir('packaging/python')
endif
private_folder = is_wheel ? python_package / 'lib/kiln' : get_option('libdir') / 'kiln'
program_folder = is_wheel ? python_package / 'bin' : get_option('bindir')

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
