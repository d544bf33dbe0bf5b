/* For tests that use Kiln as any program does: a headless EGL context, and helpers for shaders and pixels.
 *
 *     static void clear_fills_the_window(void **state)
 *     {
 *         glClearColor(1, 0, 0, 1);
 *         glClear(GL_COLOR_BUFFER_BIT);
 *         assert_pixel(3, 4, 255, 0, 0, 255);
 *     }
 *
 *     int main(void)
 *     {
 *         const struct CMUnitTest tests[] = {gl_test(clear_fills_the_window), gl_test_in(other, GL_TEST_ES2)};
 *         return cmocka_run_group_tests(tests, NULL, NULL);
 *     }
 *
 * Each test gets a new context, and fails if it leaves a GL error unread. The programs link to the drop-in libraries,
 * so every GL command can be called by name. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define GL_GLEXT_PROTOTYPES
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>

#define GL_TEST_SIZE 64

enum gl_test_api { GL_TEST_COMPATIBILITY, GL_TEST_CORE, GL_TEST_ES1, GL_TEST_ES2 /* and 3.x */ };

/* The window is a pbuffer of RGBA8 with 24 depth and 8 stencil bits. A field that is zero takes its default. */
struct gl_fixture_options {
    enum gl_test_api api;
    int version;       /* the least that will do, as major * 10 + minor */
    int width, height; /* GL_TEST_SIZE */
    int samples;
    bool debug, robust, srgb;
    EGLContext share;
};

struct gl_fixture {
    EGLDisplay display;
    EGLConfig config;
    EGLSurface surface;
    EGLContext context;
};

/* Makes the context current, and fails the test unless its renderer is Kiln. */
struct gl_fixture gl_fixture_create(struct gl_fixture_options options);
void gl_fixture_make_current(const struct gl_fixture *fixture);
void gl_fixture_destroy(const struct gl_fixture *fixture);

/* In a test that is listed with one of these, `*state` points to its struct gl_fixture. */
#define gl_test_with(function, ...)                                                             \
    cmocka_unit_test_prestate_setup_teardown(function, gl_fixture_set_up, gl_fixture_tear_down, \
                                             (&(struct gl_fixture_options){__VA_ARGS__}))
#define gl_test_in(function, test_api) gl_test_with(function, .api = (test_api))
#define gl_test(function) gl_test_in(function, GL_TEST_COMPATIBILITY)
int gl_fixture_set_up(void **state);
int gl_fixture_tear_down(void **state);

/* Each fails the test, showing the log, if compiling or linking does. A program is left in use, and has any attribute
 * named "position" at location 0. Either source may be NULL. */
GLuint gl_build_shader(GLenum stage, const char *source);
GLuint gl_build_program(const char *vertex, const char *fragment);
/* For any stages: gl_link_program((GLuint[]){gl_build_shader(GL_COMPUTE_SHADER, source), 0}). */
GLuint gl_link_program(const GLuint *shaders);

/* Draws a rectangle in clip coordinates from attribute 0, in any API but ES 1. Leaves no vertex array or buffer bound.
 */
void gl_draw_rect(float left, float bottom, float right, float top, float z);

/* These read the read buffer as RGBA8. */
#define assert_rect_near(x, y, width, height, r, g, b, a, tolerance) \
    gl_probe(x, y, width, height, (const int[]){r, g, b, a}, tolerance, __FILE__, __LINE__)
#define assert_rect(x, y, width, height, r, g, b, a) assert_rect_near(x, y, width, height, r, g, b, a, 0)
#define assert_pixel_near(x, y, r, g, b, a, tolerance) assert_rect_near(x, y, 1, 1, r, g, b, a, tolerance)
#define assert_pixel(x, y, r, g, b, a) assert_pixel_near(x, y, r, g, b, a, 0)
#define assert_gl_error(expected) assert_int_equal(glGetError(), expected)
void gl_probe(int x, int y, int width, int height, const int expected[4], int tolerance, const char *file, int line);
