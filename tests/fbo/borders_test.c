/* Textures with border texels. Each texel's red is its number in the data that was given, and the border colour is 255.
 */
#include <stdio.h>

#include "api/scene.h"

static const uint8_t *numbers(void)
{
    static uint8_t data[216];
    for (unsigned i = 0; i < sizeof(data); i++)
        data[i] = (uint8_t)i;
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    return data;
}

static void set_sampler(GLenum target, GLenum filter, GLenum wrap)
{
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, filter == GL_LINEAR ? GL_LINEAR : GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, wrap);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, wrap);
    glTexParameteri(target, GL_TEXTURE_WRAP_R, wrap);
    glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR, (float[]){1, 1, 1, 1});
}

static void draw_sample(const char *sampler, const char *expression)
{
    char source[256];
    snprintf(source, sizeof(source), "#version 130\nuniform %s t; void main() { gl_FragColor = vec4((%s).r); }",
             sampler, expression);
    gl_build_program("attribute vec4 position; void main() { gl_Position = position; }", source);
    gl_draw_rect(-1, -1, 1, 1, 0);
}

#define assert_sample(sampler, expression, red)         \
    do {                                                \
        draw_sample(sampler, expression);               \
        assert_pixel(5, 5, (red), (red), (red), (red)); \
    } while (0)

static void clamping_reaches_the_border_texels(UNUSED void **state)
{
    static const GLenum formats[] = {GL_R8, GL_RGBA8, GL_RGBA32F};
    for (unsigned i = 0; i < 3; i++) {
        glTexImage2D(GL_TEXTURE_2D, 0, formats[i], 6, 6, 1, GL_RED, GL_UNSIGNED_BYTE, numbers());
        set_sampler(GL_TEXTURE_2D, GL_NEAREST, GL_CLAMP_TO_BORDER);
        assert_sample("sampler2D", "texture(t, vec2(0.3, 0.3))", 14);
        assert_sample("sampler2D", "texture(t, vec2(-3, 0.3))", 12);
        assert_sample("sampler2D", "texture(t, vec2(2, 2))", 35);
        set_sampler(GL_TEXTURE_2D, GL_LINEAR, GL_CLAMP);
        assert_sample("sampler2D", "texture(t, vec2(0.375, -1))", (2 + 8) / 2);
        set_sampler(GL_TEXTURE_2D, GL_LINEAR, GL_CLAMP_TO_EDGE);
        assert_sample("sampler2D", "texture(t, vec2(0.375, -1))", 8);
    }
}

static void other_axes_wrap_along_the_border(UNUSED void **state)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 6, 6, 1, GL_RED, GL_UNSIGNED_BYTE, numbers());
    set_sampler(GL_TEXTURE_2D, GL_NEAREST, GL_CLAMP_TO_BORDER);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
    assert_sample("sampler2D", "texture(t, vec2(-0.1, 1.5))", 34);
}

static void fetches_reach_one_texel_further(UNUSED void **state)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 6, 6, 1, GL_RED, GL_UNSIGNED_BYTE, numbers());
    set_sampler(GL_TEXTURE_2D, GL_NEAREST, GL_REPEAT);
    assert_sample("sampler2D", "texelFetch(t, ivec2(0, 0), 0)", 7);
    assert_sample("sampler2D", "texelFetch(t, ivec2(-1, 4), 0)", 30);
    assert_sample("sampler2D", "texelFetch(t, ivec2(5, 0), 0)", 0);
}

static void every_shape_has_borders(UNUSED void **state)
{
    glTexImage1D(GL_TEXTURE_1D, 0, GL_R8, 6, 1, GL_RED, GL_UNSIGNED_BYTE, numbers());
    set_sampler(GL_TEXTURE_1D, GL_NEAREST, GL_CLAMP_TO_BORDER);
    assert_sample("sampler1D", "texture(t, 7.0)", 5);
    glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_R8, 6, 3, 1, GL_RED, GL_UNSIGNED_BYTE, numbers());
    set_sampler(GL_TEXTURE_1D_ARRAY, GL_NEAREST, GL_CLAMP_TO_BORDER);
    assert_sample("sampler1DArray", "texture(t, vec2(-1, 2))", 12);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_R8, 6, 6, 6, 1, GL_RED, GL_UNSIGNED_BYTE, numbers());
    set_sampler(GL_TEXTURE_3D, GL_NEAREST, GL_CLAMP_TO_BORDER);
    assert_sample("sampler3D", "texture(t, vec3(0.1, 0.1, 2))", 5 * 36 + 7);

    for (unsigned face = 0; face < 6; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_R8, 3, 3, 1, GL_RED, GL_UNSIGNED_BYTE,
                     numbers() + 10 * (size_t)face);
    glTexSubImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_Z, 0, 1, 0, 1, 1, GL_RED, GL_UNSIGNED_BYTE, (uint8_t[]){144});
    set_sampler(GL_TEXTURE_CUBE_MAP, GL_LINEAR, GL_CLAMP);
    assert_sample("samplerCube", "texture(t, vec3(0.5, 0, 1))", (3 * 44 + 144) / 4);
}

static void borders_follow_clears_and_mipmaps(UNUSED void **state)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 6, 6, 1, GL_RED, GL_UNSIGNED_BYTE, numbers());
    set_sampler(GL_TEXTURE_2D, GL_NEAREST_MIPMAP_NEAREST, GL_CLAMP_TO_BORDER);
    glGenerateMipmap(GL_TEXTURE_2D);
    assert_sample("sampler2D", "textureLod(t, vec2(2, 0.7), 1.0)", 23);
    assert_sample("sampler2D", "textureLod(t, vec2(2, 2), 2.0)", 35);

    draw_sample("sampler2D", "textureLod(t, vec2(2, 2), 0.0)");
    glClearTexImage(texture, 0, GL_RED, GL_UNSIGNED_BYTE, (uint8_t[]){99});
    assert_pixel(5, 5, 35, 35, 35, 35);
    assert_sample("sampler2D", "textureLod(t, vec2(2, 2), 0.0)", 99);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(clamping_reaches_the_border_texels), gl_test(other_axes_wrap_along_the_border),
        gl_test(fetches_reach_one_texel_further),    gl_test(every_shape_has_borders),
        gl_test(borders_follow_clears_and_mipmaps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
