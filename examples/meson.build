# These link to the system's GL libraries, as any program does, and run on Kiln through kiln-run. Where there are none,
# as in a cross build that has only their headers, they link to the drop-in libraries.
opengl = dependency('opengl', required: false)
canvas_dependencies = [opengl, gl_headers]
if not opengl.found() or not cc.has_function('glClear', dependencies: opengl)
  canvas_dependencies = [
    declare_dependency(link_with: [drop_in_libraries['GL'], drop_in_libraries['EGL']]),
    gl_headers.partial_dependency(compile_args: true),
  ]
endif
canvas_saves_png = not meson.is_cross_build() and libpng.found() and cc.has_function('png_image_write_to_file', dependencies: libpng)
canvas_dependencies += [canvas_saves_png ? libpng : [], cc.find_library('m')]

canvas = declare_dependency(
  link_with: static_library(
    'canvas',
    files('common/canvas.c', 'common/shapes.c'),
    c_args: '-DHAVE_PNG=@0@'.format(canvas_saves_png.to_int()),
    dependencies: canvas_dependencies,
    build_by_default: false,
  ),
  dependencies: canvas_dependencies,
  include_directories: '.',
)

demo = executable('kiln-demo', 'demo/demo.c', dependencies: canvas, build_by_default: false)

headless_examples = [
  'blend_functions', 'bloom', 'dual_source', 'layered_cube', 'multisampling', 'multiview', 'occlusion', 'point_sprites',
  'stencil', 'transparency', 'voxels',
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

sweeps = executable(
  'sweep',
  files('sweeps/main.c', 'sweeps/math.c', 'sweeps/paths.c', 'sweeps/primitives.c', 'sweeps/textures.c'),
  dependencies: canvas,
  build_by_default: false,
)
same_bits = files('same_bits.py')
