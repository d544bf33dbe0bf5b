/* MESA_framebuffer_flip_y. A scene reads back the same from a flipped framebuffer, and lies upside down in its texture.
 */
#include <string.h>

#include "support/gl_fixture.h"

#define UNUSED __attribute__((unused))

/* An odd height, so that neither quads nor the stipple pattern are symmetric. */
enum { WIDTH = 48, HEIGHT = 75 };

typedef uint32_t picture[HEIGHT][WIDTH];

static GLuint bind_new_target(bool flipped, int samples)
{
    GLuint texture, framebuffer;
    glCreateTextures(samples ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D, 1, &texture);
    if (samples)
        glTextureStorage2DMultisample(texture, samples, GL_RGBA8, WIDTH, HEIGHT, GL_TRUE);
    else
        glTextureStorage2D(texture, 1, GL_RGBA8, WIDTH, HEIGHT);
    glCreateFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    glFramebufferParameteri(GL_FRAMEBUFFER, GL_FRAMEBUFFER_FLIP_Y_MESA, flipped);
    glViewport(0, 0, WIDTH, HEIGHT);
    glClear(GL_COLOR_BUFFER_BIT);
    return texture;
}

static void use_color(const char *expression)
{
    char source[400] = "#version 450 compatibility\nin vec2 place; void main() { gl_FragColor = ";
    gl_build_program("#version 450 compatibility\nout vec2 place;"
                     "void main() { gl_Position = gl_Vertex; place = gl_Vertex.xy; }",
                     strcat(strcat(source, expression), "; }"));
}

/* No edge passes through the centre of a pixel. */
static void draw_rectangle(void)
{
    glRectf(-0.9f, -0.7f, 0.6f, 0.33f);
}

static void scissored_clear(void)
{
    glEnable(GL_SCISSOR_TEST);
    glScissor(3, -2, 20, 11);
    glClearBufferfv(GL_COLOR, 0, (float[]){1, 0, 1, 1});
}

static void viewport_and_scissor(void)
{
    glViewport(4, 9, 30, 50);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 20, 40);
    glRectf(-2, -200000, 2, 2);
}

static void culled_stipple(void)
{
    GLubyte pattern[128];
    for (int i = 0; i < 128; i++)
        pattern[i] = (GLubyte)(i * 37);
    glPolygonStipple(pattern);
    glEnable(GL_POLYGON_STIPPLE);
    glEnable(GL_CULL_FACE);
    draw_rectangle();
}

static void fragment_inputs(void)
{
    use_color("vec4(floor(gl_FragCoord.y) / 255, sign(dFdy(place.y)),"
              "interpolateAtOffset(place, vec2(0, 0.25)).y > place.y, gl_FrontFacing)");
    draw_rectangle();
}

static void sprite(void)
{
    use_color("vec4(floor(gl_PointCoord * 16) / 255, 0, 1)");
    glEnable(GL_POINT_SPRITE);
    glPointSize(16);
    glBegin(GL_POINTS);
    glVertex2f(0, -0.2f);
    glEnd();
}

static void pixel_rectangles(void)
{
    const uint32_t pixels[] = {1, 2, 3, 4, 5, 6};
    glWindowPos2i(5, 7);
    glDrawPixels(2, 3, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glWindowPos2i(20, 30);
    glCopyPixels(4, -1, 4, 12, GL_COLOR);
    glBitmap(8, 2, 9, 0, 0, 0, (GLubyte[]){0xf0, 0, 0, 0, 0x11, 0, 0, 0});
}

static void scaled_blit(void)
{
    pixel_rectangles();
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, WIDTH, 67);
    glBlitFramebuffer(5, 7, 7, 10, 30, 60, 36, 69, GL_COLOR_BUFFER_BIT, GL_NEAREST);
}

static void copy_through_a_texture(void)
{
    uint32_t texels[12 * 8];
    pixel_rectangles();
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, -1, 8, 12, 0);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    assert_int_equal(texels[8 * 8 + 5], 1);
    glDrawPixels(8, 12, GL_RGBA, GL_UNSIGNED_BYTE, texels);
}

static void render(void (*scene)(void), bool flipped, picture read, picture stored)
{
    struct gl_fixture gl = gl_fixture_create((struct gl_fixture_options){0});
    GLuint texture = bind_new_target(flipped, 0);
    scene();
    glReadPixels(0, 0, WIDTH, 20, GL_RGBA, GL_UNSIGNED_BYTE, read);
    glReadPixels(0, 20, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, read[20]);
    glGetTextureImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(picture), stored);
    assert_gl_error(GL_NO_ERROR);
    gl_fixture_destroy(&gl);
}

static void scenes_are_stored_upside_down(UNUSED void **state)
{
    static void (*const scenes[])(void) = {
        scissored_clear, viewport_and_scissor, culled_stipple, fragment_inputs,
        sprite,          pixel_rectangles,     scaled_blit,    copy_through_a_texture};
    static const picture empty;
    picture expected, read, stored;
    for (size_t i = 0; i < sizeof(scenes) / sizeof(*scenes); i++) {
        render(scenes[i], false, expected, stored);
        assert_memory_not_equal(expected, empty, sizeof(picture));
        render(scenes[i], true, read, stored);
        for (int y = 0; y < HEIGHT; y++) {
            if (memcmp(read[y], expected[y], sizeof(read[y])) != 0 ||
                memcmp(stored[HEIGHT - 1 - y], expected[y], sizeof(read[y])) != 0)
                fail_msg("scene %zu differs in row %d", i, y);
        }
    }
}

static void samples_are_where_the_query_says(UNUSED void **state)
{
    GLint multisampled, resolved;
    float position[2];
    bind_new_target(true, 4);
    glGetIntegerv(GL_FRAMEBUFFER_BINDING, &multisampled);
    glGetMultisamplefv(GL_SAMPLE_POSITION, 1, position);
    use_color("gl_SampleID != 1 ? vec4(0) : vec4(gl_SamplePosition.y, fract(gl_FragCoord.y), fract((place.y + 1) * "
              "37.5), 0)");
    glRectf(-1, -1, 1, -0.2f);
    bind_new_target(false, 0);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, (GLuint)multisampled);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &resolved);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, (GLuint)resolved);
    int y = (int)(position[1] * 255 / 4);
    assert_rect_near(0, 0, WIDTH, 30, y, y, y, 0, 1);
    assert_rect(0, 30, WIDTH, HEIGHT - 30, 0, 0, 0, 0);
}

static void feedback_is_not_flipped(UNUSED void **state)
{
    float values[3];
    bind_new_target(true, 0);
    glFeedbackBuffer(3, GL_2D, values);
    glRenderMode(GL_FEEDBACK);
    glBegin(GL_POINTS);
    glVertex2f(0, -0.2f);
    glEnd();
    assert_int_equal(glRenderMode(GL_RENDER), 3);
    assert_float_equal(values[2], 30, 0.01);
}

static void only_an_object_has_the_parameter(UNUSED void **state)
{
    PFNGLFRAMEBUFFERPARAMETERIMESAPROC set = (void *)eglGetProcAddress("glFramebufferParameteriMESA");
    PFNGLGETFRAMEBUFFERPARAMETERIVMESAPROC get = (void *)eglGetProcAddress("glGetFramebufferParameterivMESA");
    GLint flipped = 0;
    get(GL_FRAMEBUFFER, GL_FRAMEBUFFER_FLIP_Y_MESA, &flipped);
    assert_gl_error(GL_INVALID_OPERATION);
    glBindFramebuffer(GL_FRAMEBUFFER, 1);
    set(GL_FRAMEBUFFER, GL_FRAMEBUFFER_FLIP_Y_MESA, 7);
    get(GL_FRAMEBUFFER, GL_FRAMEBUFFER_FLIP_Y_MESA, &flipped);
    assert_int_equal(flipped, GL_TRUE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scenes_are_stored_upside_down),
        gl_test(samples_are_where_the_query_says),
        gl_test(feedback_is_not_flipped),
        gl_test_in(only_an_object_has_the_parameter, GL_TEST_ES2),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
