/* A program for the launcher's tests. It presents three headless frames, red, green and blue, and prints its renderer.
 * With the argument "error" it also makes a GL error, and with "unportable" it samples an incomplete texture. */
#include <stdio.h>
#include <string.h>

#include "support/gl_fixture.h"

int main(int argc, char **argv)
{
    struct gl_fixture gl = gl_fixture_create((struct gl_fixture_options){.width = 2, .height = 1});
    for (int frame = 0; frame < 3; frame++) {
        glClearColor(frame == 0, frame == 1, frame == 2, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        eglSwapBuffers(gl.display, gl.surface);
    }
    if (argc > 1 && !strcmp(argv[1], "error"))
        glLineWidth(-1);
    if (argc > 1 && !strcmp(argv[1], "unportable")) {
        gl_build_program(NULL, "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0)); }");
        glRectf(-1, -1, 1, 1);
    }
    puts((const char *)glGetString(GL_RENDERER));
    gl_fixture_destroy(&gl);
    return 0;
}
