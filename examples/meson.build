# These link to the system's GL libraries, as any program does, and run on Kiln through kiln-run.
canvas_dependencies = [dependency('opengl', required: false), gl_headers, libpng, cc.find_library('m')]
canvas = dependency('', required: false)
if not canvas_dependencies[0].found() or not libpng.found()
  subdir_done()
endif

canvas = declare_dependency(
  link_with: static_library(
    'canvas',
    files('common/canvas.c', 'common/shapes.c'),
    dependencies: canvas_dependencies,
    build_by_default: false,
  ),
  dependencies: canvas_dependencies,
  include_directories: '.',
)

demo = executable('kiln-demo', 'demo/demo.c', dependencies: canvas, build_by_default: false)
