/* EXT_multisampled_render_to_texture, its second version and its multiview form. A scene must come out as it does from
 * multisampled renderbuffers and a blit. */
#include <stdio.h>

#include "support/gl_fixture.h"

#define UNUSED __attribute__((unused))
#define ATTACHMENT_TEXTURE_SAMPLES 0x8d6c

/* The headers of desktop GL lack them. */
void glFramebufferTexture2DMultisampleEXT(GLenum, GLenum, GLenum, GLuint, GLint, GLsizei);
void glFramebufferTextureMultisampleMultiviewOVR(GLenum, GLenum, GLuint, GLint, GLsizei, GLint, GLsizei);

enum { WIDTH = 100, HEIGHT = 70 };
enum { IMPLICIT = 1, EXPLICIT, PLAIN }; /* framebuffers */

typedef uint32_t picture[HEIGHT * WIDTH];

static GLuint make_texture(GLenum target, GLenum format)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    if (target == GL_TEXTURE_2D_ARRAY)
        glTexStorage3D(target, 1, format, WIDTH, HEIGHT, 3);
    else
        glTexStorage2D(target, 2, format, WIDTH, HEIGHT);
    return texture;
}

static void attach_renderbuffer(PFNGLRENDERBUFFERSTORAGEMULTISAMPLEPROC define, int samples, GLenum format)
{
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    define(GL_RENDERBUFFER, samples, format, WIDTH, HEIGHT);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER,
                              format == GL_DEPTH24_STENCIL8 ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                              GL_RENDERBUFFER, renderbuffer);
}

static GLuint bind_implicit(GLenum format, int samples)
{
    GLuint texture = make_texture(GL_TEXTURE_2D, format);
    glBindFramebuffer(GL_FRAMEBUFFER, IMPLICIT);
    glFramebufferTexture2DMultisampleEXT(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0, samples);
    attach_renderbuffer(glRenderbufferStorageMultisampleEXT, samples, GL_DEPTH24_STENCIL8);
    return texture;
}

static void use_program(int views)
{
    char vertex[400];
    snprintf(vertex, sizeof(vertex),
             "#version 300 es\n#extension GL_OVR_multiview : require\nlayout(num_views = %d) in; in vec4 position;"
             "out vec4 tint; void main() { tint = position + 0.5; gl_Position = position;"
             "gl_Position.xyz += position.yxx / vec3(3, -5, 2); }",
             views);
    gl_build_program(vertex, "#version 300 es\nin lowp vec4 tint; out lowp vec4 color; void main() { color = tint; }");
}

static void read_picture(picture pixels)
{
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

/* Between its draws is what might lose the samples, and must not. */
static void draw_scene(int views)
{
    use_program(views);
    glViewport(0, 0, WIDTH, HEIGHT);
    glEnable(GL_DEPTH_TEST);
    glClearColor(0.1f, 0.3f, 0.9f, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    gl_draw_rect(-0.7f, -0.7f, 0.1f, 0.6f, 0);
    glFinish();
    make_texture(GL_TEXTURE_2D, GL_RGBA8);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, "text");
    gl_draw_rect(0.1f, -0.7f, 0.7f, 0.6f, 0);
    glEnable(GL_SCISSOR_TEST);
    glScissor(30, 20, 50, 9);
    glClear(GL_COLOR_BUFFER_BIT);
    glDisable(GL_SCISSOR_TEST);
    gl_draw_rect(-0.9f, -0.3f, 0.9f, 0.9f, 0.1f);
}

static void draw_expected(GLenum format, int samples, picture pixels)
{
    glBindFramebuffer(GL_FRAMEBUFFER, PLAIN);
    attach_renderbuffer(glRenderbufferStorageMultisample, 0, format);
    glBindFramebuffer(GL_FRAMEBUFFER, EXPLICIT);
    attach_renderbuffer(glRenderbufferStorageMultisample, samples, format);
    attach_renderbuffer(glRenderbufferStorageMultisample, samples, GL_DEPTH24_STENCIL8);
    draw_scene(1);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, PLAIN);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, PLAIN);
    read_picture(pixels);
}

static void assert_picture(const picture expected)
{
    picture got;
    read_picture(got);
    assert_memory_equal(got, expected, sizeof(got));
}

static void the_texture_gets_what_a_blit_would_give(UNUSED void **state)
{
    static const GLenum formats[] = {GL_RGBA8, GL_SRGB8_ALPHA8, GL_RGB565, GL_RGBA8};
    for (int i = 0; i < 4; i++) {
        picture expected;
        int samples = 2 << i;
        draw_expected(formats[i], samples, expected);
        GLuint texture = bind_implicit(formats[i], samples);
        if (i % 2)
            glFramebufferTexture2DMultisampleEXT(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_TEXTURE_2D,
                                                 make_texture(GL_TEXTURE_2D, GL_DEPTH24_STENCIL8), 0, samples);
        draw_scene(1);
        assert_picture(expected);
        glBindFramebuffer(GL_FRAMEBUFFER, PLAIN);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
        assert_picture(expected);
    }
}

static void so_does_a_renderbuffer(UNUSED void **state)
{
    picture expected;
    draw_expected(GL_RGBA8, 4, expected);
    bind_implicit(GL_RGBA8, 4);
    attach_renderbuffer(glRenderbufferStorageMultisampleEXT, 4, GL_RGBA8);
    draw_scene(1);
    assert_picture(expected);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, PLAIN);
    glClear(GL_COLOR_BUFFER_BIT);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, 2 * WIDTH, 2 * HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, PLAIN);
    picture doubled;
    read_picture(doubled);
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        assert_int_equal(doubled[i], expected[i / WIDTH / 2 * WIDTH + i % WIDTH / 2]);
}

static void so_does_each_view(UNUSED void **state)
{
    picture expected;
    draw_expected(GL_RGBA8, 4, expected);
    GLuint color = make_texture(GL_TEXTURE_2D_ARRAY, GL_RGBA8);
    glBindFramebuffer(GL_FRAMEBUFFER, IMPLICIT);
    glFramebufferTextureMultisampleMultiviewOVR(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, color, 0, 4, 1, 2);
    glFramebufferTextureMultisampleMultiviewOVR(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT,
                                                make_texture(GL_TEXTURE_2D_ARRAY, GL_DEPTH_COMPONENT24), 0, 4, 0, 2);
    draw_scene(2);
    glBindFramebuffer(GL_FRAMEBUFFER, PLAIN);
    for (int layer = 0; layer < 3; layer++) {
        glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, color, 0, layer);
        assert_picture(layer ? expected : (picture){0});
    }
}

/* This draws nothing, but has every tile resolved. */
static void touch_all(void)
{
    glDisable(GL_DEPTH_TEST);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_ONE);
    gl_draw_rect(-9, -9, 9, 9, 0);
    glDisable(GL_BLEND);
}

static void draws_see_what_else_wrote_the_texture(UNUSED void **state)
{
    GLuint texture = bind_implicit(GL_RGBA8, 4);
    draw_scene(1);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 50, 40, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){1, 2, 3, 4});
    touch_all();
    assert_pixel(50, 40, 1, 2, 3, 4);
    glClearTexImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){5, 6, 7, 8});
    touch_all();
    glClearTexSubImage(texture, 0, 0, 0, 0, 9, 9, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){9, 9, 9, 9});
    touch_all();
    assert_pixel(3, 3, 9, 9, 9, 9);
    assert_pixel(50, 40, 5, 6, 7, 8);

    glBindFramebuffer(GL_FRAMEBUFFER, PLAIN);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    picture expected;
    draw_scene(1);
    read_picture(expected);
    glBindFramebuffer(GL_FRAMEBUFFER, IMPLICIT);
    touch_all();
    assert_picture(expected);

    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, 1, 1, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    touch_all();
    glBindFramebuffer(GL_READ_FRAMEBUFFER, IMPLICIT);
    assert_picture((picture){0});
}

static void samples_must_agree(UNUSED void **state)
{
    GLint samples[2];
    GLuint texture = bind_implicit(GL_RGBA8, 3);
    glGetIntegerv(GL_SAMPLES, samples);
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, ATTACHMENT_TEXTURE_SAMPLES,
                                          samples + 1);
    assert_memory_equal(samples, ((GLint[]){4, 4}), sizeof(samples));
    attach_renderbuffer(glRenderbufferStorageMultisampleEXT, 2, GL_DEPTH24_STENCIL8);
    assert_int_equal(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
    attach_renderbuffer(glRenderbufferStorageMultisample, 4, GL_DEPTH24_STENCIL8);
    assert_int_equal(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);

    glFramebufferTexture2DMultisampleEXT(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0, 17);
    assert_gl_error(GL_INVALID_VALUE);
    glFramebufferTexture2DMultisampleEXT(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D_MULTISAMPLE, texture, 0,
                                         4);
    assert_gl_error(GL_INVALID_ENUM);
    glRenderbufferStorageMultisampleEXT(GL_RENDERBUFFER, 17, GL_RGBA8, 1, 1);
    assert_gl_error(GL_INVALID_VALUE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test_in(the_texture_gets_what_a_blit_would_give, GL_TEST_ES2),
        gl_test_in(so_does_a_renderbuffer, GL_TEST_ES2),
        gl_test_in(so_does_each_view, GL_TEST_ES2),
        gl_test_in(draws_see_what_else_wrote_the_texture, GL_TEST_ES2),
        gl_test_in(samples_must_agree, GL_TEST_ES2),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
