/* Shows images in a Wayland surface, through wl_shm buffers. */
#pragma once

#include "winsys/presenter.h"
#include "winsys/wayland/wayland_display.h"

struct wl_egl_window;

/* NULL if memory runs out, or the window has a presenter already. */
struct presenter *wayland_presenter_create(struct wayland_display *display, struct wl_egl_window *window, bool alpha);
