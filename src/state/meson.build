subdir('texture')
subdir('shader')
subdir('legacy')
subdir('framebuffer')
