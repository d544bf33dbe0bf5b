/* Import of linear dma-bufs: EGL_EXT_image_dma_buf_import, and its modifiers extension. */
#pragma once

#include "winsys/egl/egl_objects.h"

/* Maps the buffer, and gives `image` storage to match. Sets the error when it returns false. */
bool egl_import_dma_buf(struct egl_image *image, struct egl_attributes attributes);
/* Copies the buffer's present contents into the image's storage. */
void egl_refresh_dma_buf(struct egl_image *image);
