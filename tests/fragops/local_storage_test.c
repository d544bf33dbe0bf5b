/* EXT_shader_pixel_local_storage. property_test.c holds it to the tests that a fragment has to pass. */
#include <stdio.h>

#include "support/gl_fixture.h"

#define UNUSED __attribute__((unused))
#define LOCAL_STORAGE 0x8f64
#define HEAD                                                                                                           \
    "#version 300 es\n#extension GL_EXT_shader_pixel_local_storage : require\nprecision highp float; precision highp " \
    "int;"

static void draw(const char *fragment)
{
    gl_build_program("#version 300 es\nin vec4 position; void main() { gl_Position = position; }", fragment);
    gl_draw_rect(-1, -1, 1, 1, 0);
}

static void assert_words(const char *expected)
{
    char source[800];
    snprintf(source, sizeof(source),
             HEAD "__pixel_local_inEXT Raw { uint w[4]; }; out vec4 color;"
                  "void main() { color = vec4(equal(uvec4(w[0], w[1], w[2], w[3]), uvec4(%s))); }",
             expected);
    draw(source);
    assert_rect(0, 0, GL_TEST_SIZE, GL_TEST_SIZE, 255, 255, 255, 255);
}

static void each_format_is_one_word(UNUSED void **state)
{
    static const char *const cases[][4] = {
        {"r11f_g11f_b10f", "vec3", "1, 2, 0.5", "0x702003c0u"},
        {"r32f", "float", "-2", "0xc0000000u"},
        {"rg16f", "vec2", "1, -2", "0xc0003c00u"},
        {"rgb10_a2", "vec4", "1, 0, 1, 0", "0x3ff003ffu"},
        {"rgba8", "vec4", "1, 0, 0, 1", "0xff0000ffu"},
        {"rg16", "vec2", "0, 1", "0xffff0000u"},
        {"rgba8i", "ivec4", "-1, 2, -3, 4", "0x04fd02ffu"},
        {"rg16i", "ivec2", "-2, 3", "0x0003fffeu"},
        {"rgb10_a2ui", "uvec4", "1, 1, 1, 3", "0xc0100401u"},
        {"rgba8ui", "uvec4", "1, 2, 3, 4", "0x04030201u"},
        {"rg16ui", "uvec2", "5, 6", "0x00060005u"},
        {"r32ui", "uint", "77", "77u"},
    };
    glEnable(LOCAL_STORAGE);
    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        const char *const *row = cases[i];
        char text[400];
        snprintf(text, sizeof(text),
                 HEAD
                 "__pixel_local_outEXT B { uint first; layout(%s) %s value; } b; void main() { b.value = %s(%s); }",
                 row[0], row[1], row[1], row[2]);
        draw(text);
        snprintf(text, sizeof(text), "0, %s, 0, 0", row[3]);
        assert_words(text);
        snprintf(text, sizeof(text),
                 HEAD "__pixel_localEXT B { uint first; layout(%s) %s value; }; out vec4 color;"
                      "void main() { color = vec4(0, value == %s(%s), 0, 0); }",
                 row[0], row[1], row[1], row[2]);
        draw(text);
        assert_pixel(5, 5, 0, 255, 0, 0);
    }
}

static void what_is_not_written_is_kept(UNUSED void **state)
{
    glEnable(LOCAL_STORAGE);
    assert_words("0");
    draw(HEAD "__pixel_localEXT B { uint w[4]; }; void main() { for (int i = 0; i < 4; i++) w[i] = uint(i + 1); }");
    /* Neither blending nor the colour mask applies, and the colour buffer stays as it was. */
    glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_ZERO);
    glColorMask(0, 0, 0, 1);
    draw(HEAD "layout(rgba8ui) __pixel_local_inEXT; __pixel_local_inEXT In { uvec4 a; layout(r32ui) uint b; } from;"
              "__pixel_local_outEXT Out { uint a, b, c, d; } to;"
              "void main() { to.c = from.a.x + from.b + 10u; if (from.b == 2u) return; to.d = 9u; }");
    assert_rect(0, 0, GL_TEST_SIZE, GL_TEST_SIZE, 255, 255, 255, 255);
    glDisable(GL_BLEND);
    glColorMask(1, 1, 1, 1);
    assert_words("1, 2, 13, 4");
    glClear(GL_COLOR_BUFFER_BIT);
    assert_words("0");
}

static void bad_declarations_do_not_compile(UNUSED void **state)
{
    static const char *const sources[] = {
        HEAD "__pixel_localEXT B { uint a[gl_MaxShaderPixelLocalStorageSizeEXT / 4]; }; void main() {}",
        HEAD "__pixel_localEXT B { uint a[4], b; }; void main() {}",
        HEAD "__pixel_localEXT B { layout(r11f_g11f_b10f) float a; }; void main() {}",
        HEAD "__pixel_localEXT B { layout(rgb10_a2ui) vec4 a; }; void main() {}",
        HEAD "__pixel_localEXT B { layout(rgba16f) vec4 a; }; void main() {}",
        HEAD "__pixel_localEXT uint a; void main() {}",
        HEAD "void main() { __pixel_localEXT B { uint a; }; }",
        HEAD "__pixel_localEXT B { uint a; }; __pixel_local_inEXT C { uint b; }; void main() {}",
        HEAD "__pixel_local_outEXT B { uint a; }; __pixel_local_outEXT C { uint b; }; void main() {}",
        HEAD "__pixel_local_inEXT B { uint a; }; void main() { a = 1u; }",
        HEAD "__pixel_local_outEXT B { uint a; }; void main() { a += 1u; }",
        HEAD "__pixel_localEXT B { uint a; }; out vec4 color; void main() { a = 1u; color = vec4(1); }",
        "#version 300 es\n__pixel_localEXT B { highp uint a; }; void main() {}",
    };
    for (size_t i = 0; i < sizeof(sources) / sizeof(*sources); i++) {
        GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
        GLint compiled;
        glShaderSource(shader, 1, &sources[i], NULL);
        glCompileShader(shader);
        glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
        if (compiled != (i == 0))
            fail_msg("%s", sources[i]);
    }
}

#define assert_refused(call) \
    call;                    \
    assert_gl_error(GL_INVALID_OPERATION)

static void the_framebuffer_is_single_and_stays_as_it_is(UNUSED void **state)
{
    assert_refused(draw(HEAD "__pixel_localEXT B { uint a; }; void main() { a = 1u; }"));
    glBindFramebuffer(GL_FRAMEBUFFER, 1);
    glEnable(LOCAL_STORAGE);
    assert_gl_error(GL_INVALID_FRAMEBUFFER_OPERATION);
    glBindRenderbuffer(GL_RENDERBUFFER, 1);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, 8, 8);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1);
    assert_refused(glEnable(LOCAL_STORAGE));
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 8, 8);
    glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
    assert_refused(glEnable(LOCAL_STORAGE));
    assert_false(glIsEnabled(LOCAL_STORAGE));
    glDrawBuffers(1, (GLenum[]){GL_COLOR_ATTACHMENT0});
    glBindTexture(GL_TEXTURE_2D, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT16, 8, 8, 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, NULL);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, 1, 0);

    glEnable(LOCAL_STORAGE);
    glBindFramebuffer(GL_FRAMEBUFFER, 1);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_gl_error(GL_NO_ERROR);
    assert_refused(glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0));
    assert_refused(glDeleteFramebuffers(1, (GLuint[]){1}));
    assert_refused(glDeleteRenderbuffers(1, (GLuint[]){1}));
    assert_refused(glDeleteTextures(1, (GLuint[]){1}));
    assert_refused(glDrawBuffers(1, (GLenum[]){GL_NONE}));
    assert_refused(glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, 0, 0));
    assert_refused(glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 4, 4));
    assert_refused(glTexStorage2D(GL_TEXTURE_2D, 1, GL_DEPTH_COMPONENT16, 4, 4));
    glDisable(LOCAL_STORAGE);
    assert_refused(gl_draw_rect(-1, -1, 1, 1, 0));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test_in(each_format_is_one_word, GL_TEST_ES2),
        gl_test_in(what_is_not_written_is_kept, GL_TEST_ES2),
        gl_test_in(bad_declarations_do_not_compile, GL_TEST_ES2),
        gl_test_in(the_framebuffer_is_single_and_stays_as_it_is, GL_TEST_ES2),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
