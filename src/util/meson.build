kiln_sources += files(
  'arena.c', 'array.c', 'bulk.c', 'deep_stack.c', 'guest.c', 'hash_map.c', 'library.c', 'log.c', 'memory.c',
  'pool/runs.c', 'pool/workers.c', 'resource.c', 'text.c',
)

subdir('options')
subdir('gl')
