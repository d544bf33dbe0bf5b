/* Shows images in an X window or pixmap. */
#pragma once

#include "winsys/presenter.h"
#include "winsys/x11/x11_display.h"

/* NULL if memory runs out, or Kiln cannot draw at the drawable's depth. */
struct presenter *x11_presenter_create(struct x11_display *display, xcb_drawable_t drawable,
                                       const struct x11_drawable_info *info);
