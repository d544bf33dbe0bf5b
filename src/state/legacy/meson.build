kiln_sources += files(
  'legacy_state.c',
  'lighting.c',
  'matrix.c',
  'state_value.c',
  'uniform_names.c',
)
