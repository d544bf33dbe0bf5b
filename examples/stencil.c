/* Two uses of the stencil buffer: a mask that keeps a reflection inside its mirror, and a cap on a solid that a plane
 * has cut open. */
#include "common/example.h"

static void draw_capped(struct mesh solid)
{
    glClipPlane(GL_CLIP_PLANE0, (double[]){0, 0, -1, 0.05});
    glEnable(GL_CLIP_PLANE0);
    struct mat4 place = mat4_place((struct vec3){0, 1.15f, 0}, 1.15f, 0, 0);
    example_draw(solid, place, 0.58f);

    /* A ray that crosses the surface an odd number of times has entered through the cut. */
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    glDisable(GL_DEPTH_TEST);
    glStencilMask(2);
    glStencilOp(GL_KEEP, GL_KEEP, GL_INVERT);
    example_draw(solid, place, 0);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glEnable(GL_DEPTH_TEST);
    glDisable(GL_CLIP_PLANE0);

    glStencilFunc(GL_EQUAL, 2, 2);
    glStencilOp(GL_KEEP, GL_ZERO, GL_ZERO);
    glDisable(GL_LIGHTING);
    glColor3ub(255, 150, 40);
    glPushMatrix();
    glTranslatef(0, 0, 0.05f);
    glRectf(-3, -3, 3, 3);
    glPopMatrix();
    glEnable(GL_LIGHTING);
}

static struct vec3 disc(float u, float v, const void *data)
{
    (void)data;
    return (struct vec3){(1 - v) * sine(2 * PI * u), 0, (1 - v) * cosine(2 * PI * u)};
}

static int count_cap_pixels(void)
{
    int count = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i += 7)
        count += example_pixel_is(i % WIDTH, i / WIDTH, 255, 150, 40);
    return count * 7;
}

void example(void)
{
    canvas_open(WIDTH, HEIGHT);
    example_clear();
    example_view((struct vec3){1.8f, 2.6f, 5.4f}, (struct vec3){0, 0.55f, 0});
    struct mesh knot = mesh_create(shape_knot, NULL, 200, 24), mirror = mesh_create(disc, NULL, 64, 1);
    struct mat4 mirror_place = mat4_place((struct vec3){0, 0, 0.2f}, 1.9f, 0, 0);
    glEnable(GL_STENCIL_TEST);

    glStencilFunc(GL_NEVER, 1, 1);
    glStencilOp(GL_REPLACE, GL_KEEP, GL_KEEP);
    example_draw(mirror, mirror_place, 0);

    glStencilFunc(GL_EQUAL, 1, 1);
    glStencilOp(GL_KEEP, GL_KEEP, GL_KEEP);
    glPushMatrix();
    glScalef(1, -1, 1);
    draw_capped(knot);
    glPopMatrix();

    glStencilFunc(GL_ALWAYS, 0, 0);
    glStencilOp(GL_KEEP, GL_KEEP, GL_KEEP);
    glEnable(GL_BLEND);
    glBlendColor(0, 0, 0, 0.4f);
    glBlendFunc(GL_CONSTANT_ALPHA, GL_CONSTANT_ALPHA);
    example_draw(mirror, mirror_place, 0.66f);
    glDisable(GL_BLEND);
    draw_capped(knot);

    CHECK(example_pixel_is(WIDTH / 2, 2, BACKGROUND));
    CHECK(count_cap_pixels() > 2000 && count_cap_pixels() < 12000);
}
