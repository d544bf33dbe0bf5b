#include "winsys/glx_window.h"

Display *display;
XVisualInfo *visual;
Window window;
GLXContext context;

void open_window(XVisualInfo *chosen)
{
    assert_non_null(visual = chosen);
    window = x_create_window(display, visual);
    context = glXCreateContext(display, visual, NULL, True);
    assert_true(glXMakeCurrent(display, window, context));
    assert_memory_equal(glGetString(GL_RENDERER), "Kiln", 4);
}

int close_window(void **state)
{
    (void)state;
    glXMakeCurrent(display, None, NULL);
    if (context)
        glXDestroyContext(display, context);
    if (window)
        XDestroyWindow(display, window);
    XFree(visual);
    XSync(display, False);
    int error = x_last_error;
    x_last_error = 0;
    context = NULL;
    visual = NULL;
    window = None;
    return error ? -1 : 0;
}

void assert_x_error(int expected)
{
    XSync(display, False);
    int error = x_last_error;
    x_last_error = 0;
    assert_int_equal(error, expected);
}

GLXFBConfig choose_config(const int *attributes)
{
    int count;
    GLXFBConfig *configs = glXChooseFBConfig(display, 0, attributes, &count);
    assert_non_null(configs);
    GLXFBConfig best = configs[0];
    XFree(configs);
    return best;
}

unsigned query(GLXDrawable drawable, int attribute)
{
    unsigned value = 0;
    glXQueryDrawable(display, drawable, attribute, &value);
    return value;
}

void draw_red_under_blue(void)
{
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(1, 0, 0);
    glRectf(-1, -1, 1, 0);
}

void assert_red_under_blue(Drawable drawable, int width, int height)
{
    assert_int_equal(x_pixel(display, drawable, 0, 0), visual->blue_mask);
    assert_int_equal(x_pixel(display, drawable, width - 1, height - 1), visual->red_mask);
}
