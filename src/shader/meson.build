kiln_sources += files(
  'body.c',
  'cache.c',
  'expand.c',
  'lookup.c',
  'routine.c',
  'shader.c',
  'snapshot.c',
  'survey.c',
)
