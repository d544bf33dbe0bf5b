/* Occlusion culling. Each knot is drawn only if a query finds that its bounding sphere shows past the large ball. The
 * balls that are left in wire mark the knots that were culled. */
#include "common/example.h"

#define COLUMNS 9
#define ROWS 5

static struct mat4 place_of(int index, float scale)
{
    int column = index % COLUMNS - COLUMNS / 2, row = index / COLUMNS - ROWS / 2;
    return mat4_place((struct vec3){1.25f * (float)column, 1.25f * (float)row, -4}, scale, 0, 0);
}

void example(void)
{
    canvas_open(WIDTH, HEIGHT);
    example_clear();
    example_view((struct vec3){0, 0, 7}, (struct vec3){0, 0, 0});
    struct mesh bound = mesh_create(shape_sphere, NULL, 8, 5), knot = mesh_create(shape_knot, NULL, 100, 10);
    example_draw(mesh_create(shape_sphere, NULL, 64, 32), mat4_place((struct vec3){0, 0, 0}, 1.6f, 0, 0), 0.62f);

    GLuint queries[COLUMNS * ROWS];
    glGenQueries(COUNT(queries), queries);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    glDepthMask(GL_FALSE);
    for (int i = 0; i < COUNT(queries); i++) {
        glBeginQuery(GL_ANY_SAMPLES_PASSED, queries[i]);
        example_draw(bound, place_of(i, 0.58f), 0);
        glEndQuery(GL_ANY_SAMPLES_PASSED);
    }
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDepthMask(GL_TRUE);
    for (int i = 0; i < COUNT(queries); i++) {
        glBeginConditionalRender(queries[i], GL_QUERY_WAIT);
        example_draw(knot, place_of(i, 0.5f), (float)i / COUNT(queries));
        glEndConditionalRender();
    }

    int culled = 0;
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_LIGHTING);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    for (int i = 0; i < COUNT(queries); i++) {
        GLuint visible;
        glGetQueryObjectuiv(queries[i], GL_QUERY_RESULT, &visible);
        if (!visible)
            example_draw(bound, place_of(i, 0.58f), 0.15f);
        culled += !visible;
    }
    CHECK(culled == 9);
}
