expat = dependency('expat', required: get_option('drirc'))
configure_file(
  output: 'build_config.h',
  configuration: {
    'HAVE_EXPAT': expat.found(),
    'KILN_DATADIR': '"@0@"'.format(get_option('prefix') / get_option('datadir')),
  },
)
kiln_sources += files('drirc.c', 'frame_list.c', 'machine.c', 'options.c', 'settings.c')
kiln_dependencies += expat.partial_dependency(compile_args: true)
