kiln_sources += files(
  'bindless.c',
  'body.c',
  'cache.c',
  'expand.c',
  'lookup.c',
  'print.c',
  'races.c',
  'routine.c',
  'shader.c',
  'snapshot.c',
  'survey.c',
)
