unit_tests += {
  'fbo_blit': files('blit_test.c'),
  'fbo_conversion': files('conversion_test.c'),
  'fbo_pixel': files('pixel_test.c'),
}
gl_tests += {
  'fbo_borders': files('borders_test.c'),
  'fbo_fetch': files('fetch_test.c'),
  'fbo_flip': files('flip_test.c'),
  'fbo_framebuffers': files('framebuffers_test.c'),
  'fbo_implicit_samples': files('implicit_samples_test.c'),
  'fbo_multiview': files('multiview_test.c'),
  'fbo_rules': files('rules_test.c'),
  'fbo_textures': files('textures_test.c'),
  'fbo_together': files('together_test.c'),
}
