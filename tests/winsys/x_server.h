/* An Xvfb of the test's own, and looking at what it shows. */
#pragma once

#include "support/gl_fixture.h"

#include <X11/Xlib.h>
#include <X11/Xutil.h>

#define WINDOW_WIDTH 40
#define WINDOW_HEIGHT 30

/* The last X error's code, which the test resets. */
extern int x_last_error;
extern unsigned long x_last_serial;

/* `arguments` ends with NULL, and is added to Xvfb's own. Sets DISPLAY. */
Display *x_server_start(char **arguments);
void x_server_stop(void);

/* Mapped, at the screen's corner. */
Window x_create_window(Display *display, const XVisualInfo *visual);
/* Counts y from the top, as X does. */
unsigned long x_pixel(Display *display, Drawable drawable, int x, int y);
