cmocka = dependency('cmocka', required: get_option('tests'))
if not cmocka.found()
  subdir_done()
endif

# A unit test links the driver's own objects. A GL test is an ordinary EGL program: see support/gl_fixture.h.
# Each folder adds `name: sources` entries.
unit_tests = {}
gl_tests = {}

add_test_setup('checked', env: {'KILN_DEBUG': 'validate'}, is_default: true)

foreach folder : [
  'util', 'ir', 'jit', 'format', 'texture', 'fragops', 'raster', 'geometry', 'render', 'program',
  'glsl', 'fbo', 'api', 'arbprog', 'legacy', 'winsys', 'guest', 'fuzz', 'memory', 'scale', 'shader',
]
  subdir(folder)
endforeach

subdir('support')
subdir('python')
