kiln_sources += files(
  'batch.c',
  'command.c',
  'device.c',
  'observer.c',
  'pass.c',
  'recorder.c',
  'renderer.c',
  'sheets.c',
  'transfers.c',
)
