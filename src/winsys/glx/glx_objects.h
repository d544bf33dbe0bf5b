/* The objects that GLX handles stand for. */
#pragma once

#include "winsys/glx/glx_screen.h"

struct glx_context {
    struct client_context base;
    int screen;
    Display *home, *display; /* where it was made, and where it was last made current */
};

/* A window is known by its own X ID, whether or not the program has made a GLXWindow for it. */
struct glx_drawable {
    struct client_surface base;
    XID id;
    struct config config;
    Display *home;
    bool implicit;    /* a window for which the program has made no GLXWindow */
    bool provisional; /* an implicit one that has never been current */
    bool largest;
    int texture_format, texture_target;
    unsigned long event_mask;
};

static inline struct glx_context *glx_current_context(void)
{
    return binding_current(HANDLE_GLX_CONTEXT);
}

static inline struct client_surface *glx_current_surface(void)
{
    return glx_current_context() ? glx_current_context()->base.draw : NULL;
}

/* Finds a drawable, and takes on a plain window if it must: with `config`, or with no config with that of its visual.
 * Returns a reference, or reports an error for `request` and returns NULL. */
struct glx_drawable *glx_find_drawable(Display *display, int request, GLXDrawable id, const struct config *config);
/* Drops the drawables whose windows have been destroyed, which nothing announces. */
void glx_sweep_windows(Display *display);
