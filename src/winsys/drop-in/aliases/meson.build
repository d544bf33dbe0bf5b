foreach name, library : drop_in_libraries
  foreach file_name : ['lib@0@.so'.format(name)] + drop_ins[name][3]
    driver_targets += shared_library(
      fs.stem(file_name),
      'alias.c',
      name_prefix: '',
      name_suffix: file_name.split('.')[-1],
      link_with: library,
      c_args: '-DANY_FUNCTION=' + (name == 'EGL' ? 'eglGetError' : 'glFlush'),
      override_options: ['b_sanitize=none'],
      build_rpath: '$ORIGIN',
      install: true,
      install_dir: is_wheel ? drop_in_folder : drop_in_folder / 'aliases',
      install_rpath: '$ORIGIN:$ORIGIN/..',
    )
  endforeach
endforeach
