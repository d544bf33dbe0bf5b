kiln_sources += files(
  'executable.c',
  'layout.c',
  'link.c',
  'link_blocks.c',
  'link_capture.c',
  'link_ends.c',
  'link_subroutines.c',
  'link_uniforms.c',
  'link_varyings.c',
  'shader_math.c',
  'type.c',
  'varying_match.c',
)
