# Each executor reaches far addresses in its own way.
window_system_tests += {'sizes': [files('sizes_test.c'), [], {'sizes': [], 'sizes_avx2': ['avx2'], 'sizes_portable': ['portable']}]}

# These copies of the files that keep collections count the blocks of code that they run, and take the place of the
# driver's own.
counted = []
foreach file : [
  'api/objects.c', 'api/shader/resources.c', 'geometry/arrays.c', 'geometry/job_arrays.c', 'raster/binner.c',
  'raster/corridor.c', 'raster/scene.c', 'raster/tile.c', 'state/debug.c', 'state/name_set.c', 'state/object.c',
  'state/shader/program_object.c', 'state/transform_feedback.c', 'texture/image.c', 'util/hash_map.c',
]
  counted += files('../../src' / file)
endforeach
counted_library = static_library(
  'counted',
  counted,
  c_args: '-fsanitize-coverage=trace-pc',
  dependencies: kiln_core_dependency.partial_dependency(compile_args: true, includes: true, sources: true),
  build_by_default: false,
)
growth_test = executable(
  'growth_test',
  files('growth_test.c', '../../bench/jobs/growth_jobs.c', '../../examples/common/canvas.c'),
  objects: [counted_library.extract_all_objects(recursive: false), libkiln.extract_all_objects(recursive: false)],
  link_whole: stubs['gl'],
  c_args: '-DHAVE_PNG=0',
  link_args: '-Wl,--wrap=arena_copy',
  dependencies: [cmocka, kiln_core_dependency, window_system_headers, libdl],
  include_directories: [include_directories('../../bench', '../../examples'), public_includes],
  pie: true,
  build_by_default: false,
)
test('growth', growth_test, env: {'KILN_THREADS': '1'}, suite: 'unit', timeout: 300)
