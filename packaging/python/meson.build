python_installation = import('python').find_installation()
python_package = python_installation.get_install_dir(pure: false, subdir: 'kiln_gl')
install_subdir('kiln_gl', install_dir: python_package, strip_directory: true, exclude_directories: '__pycache__')
