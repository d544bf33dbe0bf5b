/* A connection to an X server, and what its screens can show. */
#pragma once

#include <pthread.h>

#include "util/resource.h"
#include "winsys/config.h"
#include "winsys/pixels.h"
#include "winsys/x11/x11_library.h"

struct x11_display {
    struct resource resource;
    xcb_connection_t *connection; /* NULL once the program has closed its Display */
    bool owns_connection;
    int default_screen;
    pthread_mutex_t listeners_lock;
    struct x11_events *listeners;
};

/* Each returns a reference, or NULL. When a Display is closed, the handles in its scope are removed. */
struct x11_display *x11_display_from_xlib(Display *xlib_display);
struct x11_display *x11_display_from_xcb(xcb_connection_t *connection);
struct x11_display *x11_display_open(void);

/* NULL for a number that is out of range. */
const xcb_screen_t *x11_screen(const struct x11_display *display, int number);
/* Whether it can have pixmaps of that depth. */
bool x11_has_depth(const xcb_screen_t *screen, unsigned depth);
/* Makes `config` serve windows and pixmaps if the screen has a visual of that depth and class. */
bool x11_attach_visual(const xcb_screen_t *screen, struct config *config, unsigned depth, unsigned class);

struct x11_drawable_info {
    int screen, width, height;
    uint8_t depth;
    xcb_visualid_t visual; /* 0 for a pixmap */
};

/* False if there is no such drawable. */
bool x11_describe_drawable(const struct x11_display *display, xcb_drawable_t drawable, struct x11_drawable_info *info);

struct x11_image_format {
    struct pixel_layout layout; /* its size is 0 for a depth that Kiln cannot draw to */
    unsigned row_alignment;     /* bytes */
    bool big_endian;
};

struct x11_image_format x11_image_format(const struct x11_display *display, const struct x11_drawable_info *info);
