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

headless_examples = [
  'blend_functions', 'bloom', 'dual_source', 'layered_cube', 'multisampling', 'occlusion', 'point_sprites', 'stencil',
]
glx_examples = have_x11 ? ['depth_of_field', 'stereo'] : []

example_frame = static_library('example', 'common/example.c', dependencies: canvas, build_by_default: false)
example_programs = []
foreach name : headless_examples + glx_examples
  needs_glx = name in glx_examples
  example_programs += executable(
    name,
    [name + '.c', needs_glx ? 'common/example_glx.c' : []],
    link_with: example_frame,
    dependencies: [canvas, needs_glx ? [dependency('glx'), dependency('x11')] : []],
    build_by_default: false,
  )
endforeach
alias_target('all-examples', example_programs)
same_bits = files('same_bits.py')
