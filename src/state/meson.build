kiln_sources += files(
  'buffer.c',
  'context.c',
  'debug.c',
  'draw.c',
  'draw_rules.c',
  'name_set.c',
  'object.c',
  'transform_feedback.c',
  'translate.c',
  'vertex_array.c',
)

subdir('texture')
subdir('shader')
subdir('legacy')
