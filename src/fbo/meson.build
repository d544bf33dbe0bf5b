kiln_sources += files(
  'binding.c', 'clear.c', 'completeness.c', 'drawable.c', 'framebuffer.c', 'implicit_samples.c', 'local_storage.c',
)
