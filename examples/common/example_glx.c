#include "common/example.h"

#include <GL/glx.h>

void example_open_glx(int attribute, int value)
{
    Display *display = XOpenDisplay(NULL);
    if (!display)
        canvas_fail("this example needs an X server; try kiln-run --xvfb");
    const int wanted[] = {GLX_DRAWABLE_TYPE,
                          GLX_PBUFFER_BIT,
                          GLX_DOUBLEBUFFER,
                          True,
                          GLX_RED_SIZE,
                          8,
                          GLX_DEPTH_SIZE,
                          24,
                          attribute,
                          value,
                          None};
    int count;
    GLXFBConfig *configs = glXChooseFBConfig(display, DefaultScreen(display), wanted, &count);
    if (!configs)
        canvas_fail("this driver has no config with the buffers that the example needs");
    GLXPbuffer pbuffer =
        glXCreatePbuffer(display, configs[0], (int[]){GLX_PBUFFER_WIDTH, WIDTH, GLX_PBUFFER_HEIGHT, HEIGHT, None});
    GLXContext context = glXCreateNewContext(display, configs[0], GLX_RGBA_TYPE, NULL, True);
    XFree(configs);
    CHECK(glXMakeContextCurrent(display, pbuffer, pbuffer, context));
}
