/* A small Wayland compositor on another thread, which notes what each commit holds. */
#pragma once

#include <wayland-client.h>

/* The client may read this only after a round trip. */
extern struct commits {
    int width, height, damage[4], commits, frames;
    uint32_t format, top_left, bottom_right;
    const void *buffers[8];
} compositor_seen;

/* The client's side. */
extern struct wl_display *compositor_connection;
extern struct wl_compositor *compositor;

void compositor_start(void);
void compositor_stop(void);
