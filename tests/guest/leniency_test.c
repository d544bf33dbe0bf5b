/* What the specifications refuse and Mesa accepts: each works in silence, and is reported under KILN_DEBUG=strict. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "guest/host.h"

static bool strict;

static struct gl_fixture create_context(enum gl_test_api api)
{
    setenv("KILN_DEBUG", strict ? "strict" : "", 1);
    return gl_fixture_create((struct gl_fixture_options){.api = api, .debug = true});
}

static void expect_tolerated(const char *words)
{
    char text[512];
    assert_gl_error(GL_NO_ERROR);
    assert_int_equal(glGetDebugMessageLog(1, sizeof(text), NULL, NULL, NULL, NULL, NULL, text), strict);
    if (strict && !strstr(text, words))
        fail_msg("expected `%s' in: %s", words, text);
    if (strict)
        host_expect_line(words);
}

/* Each draws green, given `one` and `pass()`. */
static const struct {
    const char *version, *declarations, *statements, *report;
} shaders[] = {
    {"110", "float wave(float x) { return x; }", "float wave = wave(one); pass(wave(2.0) == 2.0 * wave);", "hides"},
    {"110", "", "float[2] pair; pair[1] = one; pass(pair[1] == 1.0);", "array sizes after a type"},
    {"110", "", "pass(one == 1.0f);", "suffix `f'"},
    {"120", "", "pass(float(3u) == 3.0);", "suffix `u'"},
    {"120", "", "pass(determinant(mat2(2.0 * one)) == 4.0);", "`determinant'"},
    {"120", "float twice = 2.0 * one;", "pass(twice == 2.0);", "not constant"},
    {"120", "#extension GL_ARB_draw_buffers : enable\n", "pass(true);", "#extension"},
    {"330", "uniform Lamp { vec4 glow; } Lamp;", "pass(true);", "both a block and an instance"},
    {"330", "struct Ray { float t; }; struct Ray { float t; };", "pass(Ray(one).t == 1.0);", "defined twice"},
    {"330", "struct Ray { float t; int t; };", "pass(Ray(one, 2).t == 1.0);", "already a member"},
    {"330", "float first(float a, float a);", "pass(true);", "two parameters"},
    {"330", "float same(float gl_value) { return gl_value; }", "pass(same(one) == 1.0);", "reserved"},
    {"330", "\n#define COUNT 4\n", "pass(COUNT.5 * one == 4.5);", "number is put together"},
    {"330", "\n#define APPLY(x, op) x op= 2.0\n", "float x = one; APPLY(x, +); pass(x == 3.0);", "operator is put"},
    {"330", "layout(early_fragment_tests) in;", "pass(true);", "early_fragment_tests"},
    {"410", "", "pass(vec2(one, 7L).y == 7.0);", "suffix `L'"},
    {"420", "layout(std140) uniform Lamp { layout(offset = 32) vec4 glow; };", "pass(true);", "offsets in blocks"},
    {"100", "", "pass(max(int(one), 3) == 3);", "`max'"},
    {"100", "highp void rest() {}", "pass(true);", "`void'"},
    {"300 es", "invariant gl_FragCoord;", "pass(true);", "invariant"},
    {"300 es", "", "one > 0.0 ? pass(true) : pass(false);", "`?:'"},
    {"300 es", "", "colors[int(one) - 1] = vec4(0, 1, 0, 1);", "fragment output"},
    {"300 es", "uniform sampler2D image;", "pass(true); texture2D(image, vec2(0));", "`texture2D'"},
};

static void draw_with(const char *version, const char *declarations, const char *statements)
{
    bool is_old = atoi(version) < 130, is_es = atoi(version) == 100 || strchr(version, 'e');
    char vertex[128], fragment[1024];
    snprintf(vertex, sizeof(vertex), "#version %s\n%s vec4 position; void main() { gl_Position = position; }", version,
             is_old ? "attribute" : "in");
    snprintf(fragment, sizeof(fragment),
             "#version %s\n%s %s uniform float one; void pass(bool ok) { %s = vec4(!ok, ok, 0, 1); }\n"
             "%s void main() { %s }",
             version, is_es ? "precision highp float;" : "", is_old ? "" : "out vec4 colors[1];",
             is_old ? "gl_FragColor" : "colors[0]", declarations, statements);
    glUniform1f(glGetUniformLocation(gl_build_program(vertex, fragment), "one"), 1);
    glClear(GL_COLOR_BUFFER_BIT);
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_pixel(3, 3, 0, 255, 0, 255);
}

static void shaders_are_tolerated(void)
{
    create_context(GL_TEST_COMPATIBILITY);
    for (size_t i = 0; i < sizeof(shaders) / sizeof(*shaders); i++) {
        draw_with(shaders[i].version, shaders[i].declarations, shaders[i].statements);
        expect_tolerated(shaders[i].report);
    }
    draw_with("330", "in float lonely;", "pass(lonely == 0.0);");
    expect_tolerated("glLinkProgram: fragment shader input `lonely'");
    draw_with("100", "int max(int a, int b) { return 9; }", "pass(max(1, 2) == 9);");
    assert_int_equal(glGetDebugMessageLog(1, 0, NULL, NULL, NULL, NULL, NULL, NULL), 0);
}

static void assert_texture_holds(GLuint texture, int red, int green, int blue, int alpha)
{
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    assert_pixel(0, 0, red, green, blue, alpha);
}

static GLuint new_texture(void)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    return texture;
}

static void the_core_profile_takes_old_values_and_formats(void)
{
    create_context(GL_TEST_CORE);
    GLint units = 0;
    glGetIntegerv(GL_MAX_TEXTURE_UNITS, &units);
    assert_int_equal(units, 8);
    expect_tolerated("glGetIntegerv");
    glPointParameterf(GL_POINT_SIZE_MAX, 4);
    expect_tolerated("glPointParameterf");

    GLuint texture = new_texture();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE, (uint8_t[]){40, 90});
    expect_tolerated("glTexImage2D");
    assert_texture_holds(texture, 40, 40, 40, 90);
    new_texture();
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_SRGB_ALPHA, 1, 1);
    expect_tolerated("glTexStorage2D");
}

static void es_takes_desktop_formats(void)
{
    create_context(GL_TEST_ES2);
    GLuint texture = new_texture();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_BGRA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[]){1, 2, 3, 4});
    expect_tolerated("glTexImage2D");
    assert_texture_holds(texture, 1, 2, 3, 4);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, (float[]){0.5f});
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_LUMINANCE32F_ARB, 1, 1);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_LUMINANCE, GL_FLOAT, (float[]){0.5f});
    new_texture();
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_LUMINANCE16, 1, 1);
    expect_tolerated("glTexStorage2D");
    glVertexAttribPointer(0, GL_BGRA, GL_UNSIGNED_BYTE, GL_TRUE, 0, NULL);
    expect_tolerated("glVertexAttribPointer");
    glPixelStorei(GL_PACK_IMAGE_HEIGHT, 0);
    expect_tolerated("glPixelStorei");
}

#define STRICTLY(name)                \
    static void name##_strictly(void) \
    {                                 \
        strict = true;                \
        name();                       \
    }

STRICTLY(shaders_are_tolerated)
STRICTLY(the_core_profile_takes_old_values_and_formats)
STRICTLY(es_takes_desktop_formats)

int main(void)
{
    const struct CMUnitTest tests[] = {
        host_test(shaders_are_tolerated),
        host_test(shaders_are_tolerated_strictly),
        host_test(the_core_profile_takes_old_values_and_formats),
        host_test(the_core_profile_takes_old_values_and_formats_strictly),
        host_test(es_takes_desktop_formats),
        host_test(es_takes_desktop_formats_strictly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
