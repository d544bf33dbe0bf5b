subdir('texture')
subdir('framebuffer')
subdir('shader')
subdir('legacy')
