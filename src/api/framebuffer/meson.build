kiln_sources += files('local_storage.c', 'selection.c')
api_sources += files(
  'attachments.c', 'blit.c', 'clear.c', 'get.c', 'objects.c', 'read.c', 'renderbuffers.c', 'sample_locations.c',
)
