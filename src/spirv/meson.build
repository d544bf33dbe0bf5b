kiln_sources += files(
  'arithmetic.c',
  'builtins.c',
  'calls.c',
  'extended.c',
  'flow.c',
  'images.c',
  'memory.c',
  'module.c',
  'subgroups.c',
  'types.c',
  'values.c',
  'variables.c',
)
