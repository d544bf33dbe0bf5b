kiln_sources += files(
  'binner.c', 'conservative.c', 'corridor.c', 'deferral.c', 'exact_depth.c', 'fragment.c', 'fragment_routine.c',
  'interpolate.c', 'scene.c', 'setup.c', 'shapes.c', 'tile.c', 'vertex.c',
)
kiln_vector_sources += files('bin_triangles.c', 'coverage.c')
