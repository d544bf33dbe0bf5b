/* A floating-point depth buffer holds the depth of a plane to a few units in the last place, however it is cut up. */
#include <math.h>
#include <stdio.h>

#include "support/gl_fixture.h"

#define SIZE 256
#define NEAR 0.01f

/* The floor is `cells` by `cells` quads, and its distance along the view is 4 + x / 2 - y * 3 / 4. With the numbers
 * used here its corners are exact. */
static const char floor_shader[] =
    "#version 450\n"
    "layout(location = 0) uniform int cells; layout(location = 1) uniform float side;"
    "void main() {"
    "    ivec2 corner = ivec2(gl_InstanceID % cells + (gl_VertexID & 1), gl_InstanceID / cells + (gl_VertexID >> 1));"
    "    vec2 at = (vec2(corner) / cells - 0.5) * side;"
    "    gl_Position = vec4(at * 2, 0.01, 4 + at.x / 2 - at.y * 0.75);"
    "}";

static void expect_exact_floor(int cells, float side)
{
    static float depths[SIZE][SIZE];
    glUniform1i(0, cells);
    glUniform1f(1, side);
    glClear(GL_DEPTH_BUFFER_BIT);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, cells * cells);
    glReadPixels(0, 0, SIZE, SIZE, GL_DEPTH_COMPONENT, GL_FLOAT, depths);

    double worst = 0;
    int covered = 0;
    for (int y = 0; y < SIZE; y++) {
        for (int x = 0; x < SIZE; x++) {
            double exact = NEAR / 4.0 * (1 - ((x + 0.5) / SIZE - 0.5) / 2 + ((y + 0.5) / SIZE - 0.5) * 0.75);
            covered += depths[y][x] != 0;
            worst = depths[y][x] != 0 ? fmax(worst, fabs(depths[y][x] / exact - 1)) : worst;
        }
    }
    if (covered < SIZE * SIZE / 8 || worst > 6e-7)
        fail_msg("%d cells across %g: %d pixels, with a relative error of %g", cells, side, covered, worst);
}

static void float_depth_is_not_snapped(void **state)
{
    (void)state;
    GLuint framebuffer, depth, array;
    glCreateRenderbuffers(1, &depth);
    glNamedRenderbufferStorage(depth, GL_DEPTH_COMPONENT32F, SIZE, SIZE);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferRenderbuffer(framebuffer, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, depth);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glCreateVertexArrays(1, &array);
    glBindVertexArray(array);
    glViewport(0, 0, SIZE, SIZE);
    glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_GREATER);
    glClearDepth(0);
    gl_build_program(floor_shader, "#version 450\nvoid main() {}");

    expect_exact_floor(32, 2); /* small triangles */
    expect_exact_floor(1, 3);  /* large ones */
    expect_exact_floor(1, 64); /* clipped ones */
}

int main(void)
{
    const struct CMUnitTest tests[] = {gl_test_in(float_depth_is_not_snapped, GL_TEST_CORE)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
