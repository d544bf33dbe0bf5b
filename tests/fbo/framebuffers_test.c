/* Framebuffers, clears, blits and read-backs, as a program uses them. */
#include <string.h>

#include "support/gl_fixture.h"

#define UNUSED __attribute__((unused))

static GLuint bind_new_framebuffer(void)
{
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    return framebuffer;
}

static GLuint attach_renderbuffer(GLenum attachment, GLenum format, int samples)
{
    GLuint renderbuffer;
    glCreateRenderbuffers(1, &renderbuffer);
    glNamedRenderbufferStorageMultisample(renderbuffer, samples, format, 8, 8);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
    return renderbuffer;
}

static void clear_to(float red, float green, float blue, float alpha)
{
    glClearColor(red, green, blue, alpha);
    glClear(GL_COLOR_BUFFER_BIT);
}

#define assert_status(expected) assert_int_equal(glCheckFramebufferStatus(GL_FRAMEBUFFER), expected)

static void a_clear_obeys_the_scissor_and_the_masks(UNUSED void **state)
{
    clear_to(1, 0, 1, 0);
    glEnable(GL_SCISSOR_TEST);
    glScissor(3, 5, 10, 2);
    glColorMask(GL_FALSE, GL_TRUE, GL_TRUE, GL_FALSE);
    clear_to(0, 1, 0, 1);
    assert_rect(3, 5, 10, 2, 255, 255, 0, 0);
    assert_pixel(13, 5, 255, 0, 255, 0);

    uint32_t depth_stencil;
    glStencilMask(0x0f);
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 1, 0x35);
    glReadPixels(3, 5, 1, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &depth_stencil);
    assert_int_equal(depth_stencil, 0xffffff05);
}

static void each_status_has_a_reason(UNUSED void **state)
{
    char reason[256];
    bind_new_framebuffer();
    assert_status(GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    assert_int_equal(glGetDebugMessageLog(1, sizeof(reason), NULL, NULL, NULL, NULL, NULL, reason), 1);
    assert_non_null(strstr(reason, "no attachment"));
    glClear(GL_COLOR_BUFFER_BIT);
    assert_gl_error(GL_INVALID_FRAMEBUFFER_OPERATION);

    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_DEPTH_COMPONENT16, 0);
    assert_status(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0);
    GLuint multisampled = attach_renderbuffer(GL_COLOR_ATTACHMENT1, GL_RGBA8, 4);
    assert_status(GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
    glDeleteRenderbuffers(1, &multisampled);
    assert_status(GL_FRAMEBUFFER_COMPLETE);

    GLuint array;
    glCreateTextures(GL_TEXTURE_2D_ARRAY, 1, &array);
    glTextureStorage3D(array, 1, GL_RGBA8, 8, 8, 2);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT1, array, 0);
    assert_status(GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS);
}

static void sample_counts_round_up(UNUSED void **state)
{
    bind_new_framebuffer();
    for (int asked = 0; asked <= 16; asked++) {
        GLint samples;
        attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, asked);
        glGetIntegerv(GL_SAMPLES, &samples);
        assert_int_equal(samples, asked > 8 ? 16 : asked > 4 ? 8 : asked > 2 ? 4 : asked ? 2 : 0);
    }
}

static void drawing_follows_a_texture_that_is_defined_again(UNUSED void **state)
{
    gl_build_program("attribute vec4 position; void main() { gl_Position = position; }",
                     "void main() { gl_FragColor = vec4(0, 1, 0, 1); }");
    bind_new_framebuffer();
    glBindTexture(GL_TEXTURE_2D, 5);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 5, 0);
    for (int size = 4; size <= 32; size *= 2) {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, size, size, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        assert_rect(0, 0, size, size, 0, 0, 0, 0);
        gl_draw_rect(-1, -1, 1, 1, 0);
        assert_rect(0, 0, size, size, 0, 255, 0, 255);
    }
}

static void a_layered_clear_reaches_every_face(UNUSED void **state)
{
    GLuint cube;
    uint8_t faces[6 * 16], expected[sizeof(faces)];
    glCreateTextures(GL_TEXTURE_CUBE_MAP, 1, &cube);
    glTextureStorage2D(cube, 1, GL_R8UI, 4, 4);
    bind_new_framebuffer();
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, cube, 0);
    glClearBufferuiv(GL_COLOR, 0, (GLuint[]){7, 0, 0, 0});
    glGetTextureImage(cube, 0, GL_RED_INTEGER, GL_UNSIGNED_BYTE, sizeof(faces), faces);
    memset(expected, 7, sizeof(expected));
    assert_memory_equal(faces, expected, sizeof(faces));
}

static void a_multisampled_buffer_is_read_through_a_blit(UNUSED void **state)
{
    bind_new_framebuffer();
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA16F, 8);
    clear_to(0, 0.2f, 5, 1);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[4]){0});
    assert_gl_error(GL_INVALID_OPERATION);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, 8, 8, 0, 0, 9, 9, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    assert_gl_error(GL_INVALID_OPERATION);
    glBlitFramebuffer(0, 0, 8, 8, 2, 2, 10, 10, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    assert_rect(2, 2, 8, 8, 0, 51, 255, 255);
    assert_pixel(10, 9, 0, 0, 0, 0);
}

static void reading_clamps_only_when_asked_and_skips_what_is_outside(UNUSED void **state)
{
    float pixels[2] = {9, 9};
    bind_new_framebuffer();
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA32F, 0);
    clear_to(3, 0.5f, 0, 0);
    glReadPixels(-1, 0, 2, 1, GL_LUMINANCE, GL_FLOAT, pixels);
    assert_true(pixels[0] == 9 && pixels[1] == 3.5f);
    glClampColor(GL_CLAMP_READ_COLOR, GL_TRUE);
    glReadPixels(7, 0, 2, 1, GL_RED, GL_FLOAT, pixels);
    assert_true(pixels[0] == 1 && pixels[1] == 3.5f);
}

static void separate_depth_and_stencil_read_as_one(UNUSED void **state)
{
    uint32_t depth_stencil;
    bind_new_framebuffer();
    attach_renderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 0);
    attach_renderbuffer(GL_STENCIL_ATTACHMENT, GL_STENCIL_INDEX8, 0);
    glClearStencil(0x42);
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glReadPixels(5, 6, 1, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &depth_stencil);
    assert_int_equal(depth_stencil, 0xffffff42);
}

static void the_srgb_curve_applies_only_when_enabled(UNUSED void **state)
{
    bind_new_framebuffer();
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_SRGB8_ALPHA8, 0);
    clear_to(0.2f, 0, 0, 0.2f);
    assert_pixel(0, 0, 51, 0, 0, 51);
    glEnable(GL_FRAMEBUFFER_SRGB);
    clear_to(0.2f, 0, 0, 0.2f);
    assert_pixel(0, 0, 124, 0, 0, 51);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(a_clear_obeys_the_scissor_and_the_masks),
        gl_test_with(each_status_has_a_reason, .debug = true),
        gl_test(sample_counts_round_up),
        gl_test(drawing_follows_a_texture_that_is_defined_again),
        gl_test(a_layered_clear_reaches_every_face),
        gl_test(a_multisampled_buffer_is_read_through_a_blit),
        gl_test(reading_clamps_only_when_asked_and_skips_what_is_outside),
        gl_test(separate_depth_and_stencil_read_as_one),
        gl_test(the_srgb_curve_applies_only_when_enabled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
