/* The window and context that a GLX test works with. */
#pragma once

#include "winsys/x_server.h"

#include <GL/glx.h>

#define LOOK_UP(type, name) ((type)glXGetProcAddress((const GLubyte *)(name)))

extern Display *display;
extern XVisualInfo *visual;
extern Window window;
extern GLXContext context;

/* Makes a new context current on a new window. */
void open_window(XVisualInfo *chosen);
#define OPEN_WINDOW(...) open_window(glXChooseVisual(display, 0, (int[]){__VA_ARGS__, None}))
/* Fails if there has been an X error. */
int close_window(void **state);
#define window_test(function) cmocka_unit_test_teardown(function, close_window)

void assert_x_error(int expected);
GLXFBConfig choose_config(const int *attributes);
unsigned query(GLXDrawable drawable, int attribute);

void draw_red_under_blue(void);
void assert_red_under_blue(Drawable drawable, int width, int height);

/* The groups that have files of their own. Each returns its failures. */
int run_config_tests(void);
int run_frame_tests(void);
int run_swap_tests(void);
int run_sync_tests(void);
