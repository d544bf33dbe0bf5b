/* GLX, all on the client's side: the server is asked only for core X. This is what GLX knows of one screen. */
#pragma once

#include "winsys/binding.h"
#include "winsys/x11/x11_display.h"

#define GLX_GLXEXT_PROTOTYPES
#include <GL/glx.h>
#include <GL/glxproto.h>

/* What the server's own GLX says of a visual. `samples` is 0 if it says nothing. */
struct glx_buffers {
    uint8_t color[4], depth, stencil, samples;
    bool accumulation, double_buffered, stereo, srgb;
};

/* GLX has each visual stand for one config. Where a server has too few visuals, configs share one, and it stands for
 * the config that it was last handed out for. */
struct glx_visual {
    xcb_visualid_t id;
    uint8_t depth, class;
    struct glx_buffers described;
    int config_id; /* 0 if GL cannot draw to it */
};

struct glx_screen {
    struct resource resource;
    struct x11_display *x11;
    config_list configs;
    ARRAY(struct glx_visual) visuals;
};

/* A screen lasts until its display is closed. NULL if there is no such screen. */
struct glx_screen *glx_screen(Display *display, int number);
/* Each is NULL for a handle that is not valid. */
struct glx_visual *glx_find_visual(struct glx_screen *screen, xcb_visualid_t id);
const struct config *glx_find_config(Display *display, GLXFBConfig handle);
const struct config *glx_config_of_visual(Display *display, int number, xcb_visualid_t id);
/* Makes the config the one that its visual stands for, and describes that visual. */
XVisualInfo *glx_hand_out_visual(Display *display, const struct config *config);

/* GLX's own errors are numbered from 0, like the core ones. This tells them apart. */
#define GLX_ERROR(code) (0x100 | (code))

/* Calls the program's error handler, as if the server had refused `request`. Returns false. */
bool glx_fail(Display *display, int request, int error, XID resource);
#define glx_fail_null(...) (glx_fail(__VA_ARGS__), NULL)

#define glx_for_each_attribute(pair, list) for (const int *pair = list; pair && pair[0] != None; pair += 2)
