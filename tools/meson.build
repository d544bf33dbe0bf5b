libraries_from_bindir = run_command(
  python,
  '-c', 'import os, sys; print(os.path.relpath(*sys.argv[1:]), end="")',
  get_option('prefix') / private_folder,
  get_option('prefix') / program_folder,
  check: true,
).stdout()

inspection_page = custom_target(
  input: ['run/inspect/page.html', 'run/inspect/page.css', 'run/inspect/pictures.js', 'run/inspect/details.js', 'run/inspect/page.js'],
  output: 'inspection_page.h',
  command: [python, files('run/inspect/embed.py'), '@INPUT@', '@OUTPUT@'],
)

kiln_run = executable(
  'kiln-run',
  files('run/shots/difference.c', 'run/shots/outcome.c', 'run/shots/picture.c', 'run/shots/references.c'),
  files('run/shots/report.c', 'run/shots/shots.c'),
  [files('run/inspect/inspection.c'), inspection_page],
  files('run/folders.c', 'run/help.c', 'run/info.c', 'run/main.c', 'run/process.c', 'run/xvfb.c'),
  c_args: '-DLIBRARIES_FROM_BINDIR="@0@"'.format(libraries_from_bindir),
  dependencies: [kiln_core_dependency, window_system_headers, libdl],
  install: true,
  install_dir: program_folder,
)
driver_targets += kiln_run
alias_target('driver', driver_targets)

# Meson builds a target only in its own folder, and users look for this one at the top.
run_command('ln', '-sf', 'tools/kiln-run', meson.project_build_root() / 'kiln-run', check: true)

custom_target(
  input: ['run/kiln-run.1.in', 'run/flag_list.h', '../src/util/options/option_list.h'],
  output: 'kiln-run.1',
  command: [python, files('run/manual.py'), '@INPUT@', meson.project_version(), '@OUTPUT@'],
  install: not is_wheel,
  install_dir: get_option('mandir') / 'man1',
)
