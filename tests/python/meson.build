# Python is not built with this build's sanitizer.
pytest = find_program('pytest-3', 'pytest', required: false)
if pytest.found() and have_x11 and have_glvnd and libpng.found() and get_option('b_sanitize') == 'none'
  python_environment = environment({
    'PYTHONPATH': meson.project_source_root() / 'packaging/python',
    'PYTEST_PLUGINS': 'kiln_gl.pytest_plugin',
    'PYTHONDONTWRITEBYTECODE': '1',
  })
  python_environment.prepend('PATH', meson.project_build_root() / 'tools')
  test(
    'python',
    pytest,
    args: ['-q', '-p', 'no:cacheprovider', meson.current_source_dir()],
    env: python_environment,
    depends: driver_targets,
    suite: 'winsys',
    timeout: 300,
  )
endif
