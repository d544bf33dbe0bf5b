/* A program for the launcher's tests. It presents three headless frames, red, green and blue, and prints its renderer.
 * With any argument, it also makes a GL error. */
#include <stdio.h>

#include "support/gl_fixture.h"

int main(int argc, char **argv)
{
    (void)argv;
    struct gl_fixture gl = gl_fixture_create((struct gl_fixture_options){.width = 2, .height = 1});
    for (int frame = 0; frame < 3; frame++) {
        glClearColor(frame == 0, frame == 1, frame == 2, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        eglSwapBuffers(gl.display, gl.surface);
    }
    if (argc > 1)
        glLineWidth(-1);
    puts((const char *)glGetString(GL_RENDERER));
    gl_fixture_destroy(&gl);
    return 0;
}
