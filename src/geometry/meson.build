kiln_sources += files(
  'arrays.c',
  'assemble.c',
  'capture.c',
  'clip.c',
  'geometry_stage.c',
  'job_arrays.c',
  'output.c',
  'pipeline.c',
  'primitives.c',
  'sink.c',
  'stage.c',
  'tessellation_stages.c',
  'tessellator.c',
  'vertex_stage.c',
  'vertices.c',
  'worker.c',
)
kiln_vector_sources += files('index_loops.c')
