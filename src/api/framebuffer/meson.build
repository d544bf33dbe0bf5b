kiln_sources += files('selection.c')
api_sources += files('attachments.c', 'blit.c', 'clear.c', 'get.c', 'objects.c', 'read.c', 'renderbuffers.c')
