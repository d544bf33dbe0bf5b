/* Depth of field with the accumulation buffer: the mean of views from across a lens, all aimed at one point. */
#include "common/example.h"

#include <GL/glx.h>
#include <math.h>
#include <stdlib.h>

#define VIEWS 24

/* The largest change in red from one pixel to the next, up a column. */
static int sharpness(int x)
{
    int largest = 0;
    for (int y = 1; y < HEIGHT; y++) {
        int step = abs(example_pixel(x, y).r - example_pixel(x, y - 1).r);
        largest = step > largest ? step : largest;
    }
    return largest;
}

void example(void)
{
    example_open_glx(GLX_ACCUM_RED_SIZE, 16);
    struct mesh ring = mesh_create(shape_torus, NULL, 40, 20);
    for (int view = 0; view < VIEWS; view++) {
        float radius = 0.25f * sqrtf(((float)view + 0.5f) / VIEWS), angle = 2.4f * (float)view;
        example_clear();
        example_view((struct vec3){radius * cosine(angle), radius * sine(angle), 7}, (struct vec3){0, 0, 0});
        for (int i = -2; i <= 5; i++)
            example_draw(ring, mat4_place((struct vec3){1.05f * (float)i, 0, -1.7f * (float)i}, 0.75f, 0, 1.2f),
                         0.11f * (float)i);
        glAccum(view ? GL_ACCUM : GL_LOAD, 1.0f / VIEWS);
    }
    glAccum(GL_RETURN, 1);

    CHECK(example_pixel_is(WIDTH - 1, 0, BACKGROUND));
    CHECK(sharpness(WIDTH / 2) > 3 * sharpness(10));
}
