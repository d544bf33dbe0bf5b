/* Quad-buffered stereo. Each eye has a buffer of its own; the picture joins them for red and cyan glasses. */
#include "common/example.h"

#include <GL/glx.h>

/* The left edge of the nearest object, in the buffer of one eye. */
static int find_near_edge(GLenum buffer)
{
    int x = 0;
    glReadBuffer(buffer);
    while (x < WIDTH && example_pixel_is(x, HEIGHT / 2, BACKGROUND))
        x++;
    return x;
}

void example(void)
{
    example_open_glx(GLX_STEREO, True);
    struct mesh knot = mesh_create(shape_knot, NULL, 160, 16);
    for (int eye = 0; eye < 2; eye++) {
        glDrawBuffer(eye ? GL_BACK_RIGHT : GL_BACK_LEFT);
        example_clear();
        example_view((struct vec3){eye ? 0.2f : -0.2f, 0, 6}, (struct vec3){0, 0, 0});
        for (int i = -1; i <= 1; i++)
            example_draw(
                knot,
                mat4_place((struct vec3){0.4f + 1.3f * (float)i + 0.7f * (i > 0), 0, -2.0f * (float)i}, 0.85f, 0, 0),
                0.13f);
    }
    CHECK(find_near_edge(GL_BACK_LEFT) > find_near_edge(GL_BACK_RIGHT) + 5);

    glDisable(GL_DEPTH_TEST);
    glReadBuffer(GL_BACK_RIGHT);
    glDrawBuffer(GL_BACK_LEFT);
    glColorMask(GL_FALSE, GL_TRUE, GL_TRUE, GL_TRUE);
    glWindowPos2i(0, 0);
    glCopyPixels(0, 0, WIDTH, HEIGHT, GL_COLOR);
    glReadBuffer(GL_BACK_LEFT);
}
