/* NV_conservative_raster, and the depths at ARB_sample_locations' samples. */
#include <math.h>

#include "support/gl_fixture.h"

#define UNUSED __attribute__((unused))

/* Enough tiles for a long primitive to get a corridor. A power of two keeps window positions exact. */
enum { SIZE = 256 };

struct point {
    double x, y;
};

static uint32_t random_state;

static double below(unsigned limit)
{
    random_state = random_state * 1664525 + 1013904223;
    return (random_state >> 8) % limit;
}

/* Clips the convex polygon to the pixel, grown by `margin`, and sees if anything is left. */
static bool touches(const struct point *polygon, int count, int x, int y, double margin)
{
    struct point points[2][16];
    for (int i = 0; i < count; i++)
        points[0][i] = polygon[i];
    for (int side = 0; side < 4 && count; side++) {
        const struct point *from = points[side % 2];
        struct point *to = points[!(side % 2)];
        double inside[16];
        for (int i = 0; i < count; i++) {
            double offset = side < 2 ? from[i].x - x : from[i].y - y;
            inside[i] = margin + (side % 2 ? 1 - offset : offset);
        }
        int kept = 0;
        for (int i = 0, next = 1 % count; i < count; i++, next = (next + 1) % count) {
            if (inside[i] >= 0)
                to[kept++] = from[i];
            if ((inside[i] >= 0) == (inside[next] >= 0))
                continue;
            double t = inside[i] / (inside[i] - inside[next]);
            to[kept++] =
                (struct point){from[i].x + t * (from[next].x - from[i].x), from[i].y + t * (from[next].y - from[i].y)};
        }
        count = kept;
    }
    return count > 0;
}

static void begin(GLenum mode)
{
    glEnable(GL_CONSERVATIVE_RASTERIZATION_NV);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3ub(16, 0, 0);
    glBegin(mode);
}

static void vertex(struct point p, double z)
{
    glVertex3d(p.x / SIZE * 2 - 1, p.y / SIZE * 2 - 1, z);
}

static const uint8_t *finish(void)
{
    static uint8_t reds[SIZE * SIZE];
    glEnd();
    glReadPixels(0, 0, SIZE, SIZE, GL_RED, GL_UNSIGNED_BYTE, reds);
    return reds;
}

/* Each pixel within `least` of the polygon has one whole fragment, and none further than `most` has any. */
static void assert_covered(const uint8_t *reds, const struct point *polygon, int count, double least, double most)
{
    for (int i = 0; i < SIZE * SIZE; i++) {
        int x = i % SIZE, y = i / SIZE;
        if (reds[i] ? reds[i] != 16 || !touches(polygon, count, x, y, most) : touches(polygon, count, x, y, least))
            fail_msg("pixel (%d, %d) is %d, near (%g, %g)", x, y, reds[i], polygon->x, polygon->y);
    }
}

static void triangles_cover_just_what_they_touch(UNUSED void **state)
{
    for (int round = 0; round < 30; round++) {
        /* On whole pixels, on subpixels, and finer than those. */
        unsigned steps = (unsigned[]){1, 256, 4096}[round % 3], size = (unsigned[]){3, 20, 240, 2}[round % 4];
        glSubpixelPrecisionBiasNV(steps > 256 ? 4 : 0, steps > 256 ? 6 : 0);
        struct point p[3];
        for (int i = 0; i < 3; i++)
            p[i] = (struct point){9 + below(size * steps) / steps, 7 + below(size * steps) / steps};
        bool is_flat = (p[1].x - p[0].x) * (p[2].y - p[0].y) == (p[2].x - p[0].x) * (p[1].y - p[0].y);
        begin(GL_TRIANGLES);
        for (int i = 0; i < 3; i++)
            vertex(p[i], 0);
        assert_covered(finish(), p, is_flat ? 0 : 3, 1e-9, 1e-9);
    }
}

static void the_bias_keeps_a_speck(UNUSED void **state)
{
    const struct point p[] = {{5.5, 5.5}, {5.501, 5.5}, {5.5, 5.501}};
    glEnable(GL_CULL_FACE);
    for (GLuint bias = 0; bias <= 4; bias += 4) {
        glSubpixelPrecisionBiasNV(bias, bias);
        begin(GL_TRIANGLES);
        for (int i = 0; i < 3; i++)
            vertex(p[i], 0);
        assert_covered(finish(), p, bias ? 3 : 0, 0, 0);
    }
    glSubpixelPrecisionBiasNV(9, 0);
    assert_gl_error(GL_INVALID_VALUE);
}

/* The near and far planes each cut a corner off. */
static void a_clipped_triangle_has_no_seam(UNUSED void **state)
{
    for (int round = 0; round < 12; round++) {
        struct point p[3], cut[5];
        for (int i = 0; i < 3; i++)
            p[i] = (struct point){9 + below(round % 2 ? 900 : 40) / 4, 7 + below(round % 2 ? 900 : 40) / 4};
        static const double weights[5][3] = {{1, 0, 0}, {0.5, 0.5, 0}, {0, 0.75, 0.25}, {0, 0.25, 0.75}, {0.5, 0, 0.5}};
        for (int i = 0; i < 5; i++) {
            const double *w = weights[i];
            cut[i] = (struct point){w[0] * p[0].x + w[1] * p[1].x + w[2] * p[2].x,
                                    w[0] * p[0].y + w[1] * p[1].y + w[2] * p[2].y};
        }
        begin(GL_TRIANGLES);
        for (int i = 0; i < 3; i++)
            vertex(p[i], (double[]){0, -2, 2}[i]);
        assert_covered(finish(), cut, 5, 1e-9, 1e-9);
    }
}

static void lines_are_rectangles_with_no_stipple(UNUSED void **state)
{
    glEnable(GL_LINE_STIPPLE);
    glEnable(GL_LINE_SMOOTH);
    glLineStipple(3, 0x5555);
    for (int round = 0; round < 8; round++) {
        struct point a = {9 + below(900) / 4, 7 + below(900) / 4}, b = {9 + below(900) / 4, 7 + below(900) / 4};
        double width = round % 2 ? 0.25 : 4.5, scale = width / 2 / hypot(b.x - a.x, b.y - a.y);
        double x = (a.y - b.y) * scale, y = (b.x - a.x) * scale;
        const struct point corners[] = {{a.x + x, a.y + y}, {a.x - x, a.y - y}, {b.x - x, b.y - y}, {b.x + x, b.y + y}};
        glLineWidth((float)width);
        begin(GL_LINES);
        vertex(a, 0);
        vertex(b, 0);
        assert_covered(finish(), corners, 4, 0, 0.01);
    }
}

static void points_are_discs_or_squares(UNUSED void **state)
{
    const struct point center = {63.3125, 70.125};
    glPointSize(9.5f);
    for (int is_sprite = 0; is_sprite < 2; is_sprite++) {
        (is_sprite ? glEnable : glDisable)(GL_POINT_SPRITE);
        begin(GL_POINTS);
        vertex(center, 0);
        const uint8_t *reds = finish();
        for (int y = 60; y < 80; y++) {
            for (int x = 50; x < 80; x++) {
                double across = fmax(fabs(x + 0.5 - center.x) - 0.5, 0), up = fmax(fabs(y + 0.5 - center.y) - 0.5, 0);
                assert_int_equal(reds[y * SIZE + x],
                                 (is_sprite ? fmax(across, up) : hypot(across, up)) <= 4.75 ? 16 : 0);
            }
        }
    }
}

static void pixel_rectangles_are_not_widened(UNUSED void **state)
{
    glEnable(GL_CONSERVATIVE_RASTERIZATION_NV);
    glWindowPos2i(5, 5);
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){1, 2, 3, 4});
    assert_pixel(5, 5, 1, 2, 3, 4);
    assert_rect(0, 6, 9, 1, 0, 0, 0, 0);
}

/* Two planes cross in the middle of a column. Which is nearer depends on where the samples are in it. */
static void depth_and_varyings_are_taken_at_programmed_locations(UNUSED void **state)
{
    gl_build_program(
        "#version 400\nin vec4 position; sample out float x; void main() { gl_Position = position;"
        "x = (position.x + 1) * 32; gl_Position.z += position.x; }",
        "#version 400\nsample in float x; out vec4 color; void main() { color = vec4(fract(x), 1, 0, 0); }");
    glFramebufferParameteri(GL_READ_FRAMEBUFFER, GL_FRAMEBUFFER_PROGRAMMABLE_SAMPLE_LOCATIONS_ARB, 5);
    glEnable(GL_DEPTH_TEST);
    glClearDepth(40.5 / GL_TEST_SIZE);
    for (int is_left = 0; is_left < 2; is_left++) {
        for (GLuint sample = 0; sample < 4; sample++)
            glNamedFramebufferSampleLocationsfvARB(0, sample, 1, (float[]){is_left ? 0.25f : 0.75f, (float)sample / 4});
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        gl_draw_rect(-1, -1, 1, 1, 0);
        assert_pixel_near(39, 9, is_left ? 64 : 191, 255, 0, 0, 1);
        assert_pixel_near(40, 9, is_left * 64, is_left * 255, 0, 0, 1);
    }
    glFramebufferSampleLocationsfvARB(GL_FRAMEBUFFER, 16, 1, (float[2]){0});
    assert_gl_error(GL_INVALID_VALUE);
}

#define large_test(function, count) gl_test_with(function, .width = SIZE, .height = SIZE, .samples = (count))

int main(void)
{
    const struct CMUnitTest tests[] = {
        large_test(triangles_cover_just_what_they_touch, 0),
        large_test(the_bias_keeps_a_speck, 0),
        large_test(a_clipped_triangle_has_no_seam, 4),
        large_test(lines_are_rectangles_with_no_stipple, 0),
        large_test(points_are_discs_or_squares, 0),
        large_test(points_are_discs_or_squares, 4),
        gl_test(pixel_rectangles_are_not_widened),
        gl_test_with(depth_and_varyings_are_taken_at_programmed_locations, .samples = 4),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
