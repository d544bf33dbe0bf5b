/* Textures, as a program uses them. */
#include "support/gl_fixture.h"

#define UNUSED __attribute__((unused))

#define RED 0xff0000ffu
#define GREEN 0xff00ff00u
#define BLUE 0xffff0000u

static GLuint bind_new(GLenum target)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    return texture;
}

static void define_texel(GLenum target, int level, uint32_t texel)
{
    glTexImage2D(target, level, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texel);
}

static GLint level_parameter(GLenum target, int level, GLenum pname)
{
    GLint value = -1;
    glGetTexLevelParameteriv(target, level, pname, &value);
    return value;
}

static void use_texturing_program(void)
{
    gl_build_program("attribute vec4 position; void main() { gl_Position = position; }",
                     "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0.5)); }");
}

static void pending_draws_keep_the_texels_that_they_saw(UNUSED void **state)
{
    use_texturing_program();
    define_texel(GL_TEXTURE_2D, 0, RED);
    gl_draw_rect(-1, -1, 0, 0, 0);
    define_texel(GL_TEXTURE_2D, 0, GREEN);
    gl_draw_rect(0, -1, 1, 0, 0);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &(uint32_t){BLUE});
    gl_draw_rect(-1, 0, 0, 1, 0);
    assert_pixel(8, 8, 255, 0, 0, 255);
    assert_pixel(40, 8, 0, 255, 0, 255);
    assert_pixel(8, 40, 0, 0, 255, 255);
}

static void completeness_follows_the_levels_and_the_sampler(UNUSED void **state)
{
    use_texturing_program();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint32_t[]){GREEN, GREEN});
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_pixel(1, 1, 0, 0, 0, 255);

    GLuint sampler;
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glBindSampler(0, sampler);
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_pixel(1, 1, 0, 255, 0, 255);

    glDeleteSamplers(1, &sampler);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_R, GL_ONE);
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_pixel(1, 1, 255, 255, 0, 255);
}

static void a_border_is_kept_around_its_level(UNUSED void **state)
{
    uint8_t given[16], taken[16];
    for (unsigned i = 0; i < sizeof(given); i++)
        given[i] = i + 1;
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 4, 4, 1, GL_RED, GL_UNSIGNED_BYTE, given);
    glTexSubImage2D(GL_TEXTURE_2D, 0, -1, 0, 2, 1, GL_RED, GL_UNSIGNED_BYTE, (uint8_t[]){50, 60});
    given[4] = 50;
    given[5] = 60;
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_UNSIGNED_BYTE, taken);
    assert_memory_equal(given, taken, sizeof(given));
    assert_int_equal(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 4);
}

static void cube_faces_may_differ_for_a_while(UNUSED void **state)
{
    GLuint texture = bind_new(GL_TEXTURE_CUBE_MAP);
    uint32_t faces[6];
    for (unsigned face = 0; face < 6; face++) {
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_R8, face + 1, face + 1, 0, GL_RED, GL_FLOAT, NULL);
        glGetTextureImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(faces), faces);
        assert_gl_error(GL_INVALID_OPERATION);
        define_texel(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, face * 7);
    }
    glGetTextureImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(faces), faces);
    assert_memory_equal(faces, ((uint32_t[]){0, 7, 14, 21, 28, 35}), sizeof(faces));
}

static void a_view_shares_layers_and_levels(UNUSED void **state)
{
    GLuint original = bind_new(GL_TEXTURE_2D_ARRAY), view;
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 2, GL_RGBA8, 2, 2, 3);
    glGenTextures(1, &view);
    glTextureView(view, GL_TEXTURE_2D, original, GL_R32UI, 1, 1, 2, 1);
    glClearTexImage(view, 0, GL_RED_INTEGER, GL_UNSIGNED_INT, &(uint32_t){GREEN});
    uint32_t layers[3];
    glGetTexImage(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA, GL_UNSIGNED_BYTE, layers);
    assert_memory_equal(layers, ((uint32_t[]){0, 0, GREEN}), sizeof(layers));
}

static void a_view_of_no_levels_is_harmless(UNUSED void **state)
{
    GLuint original = bind_new(GL_TEXTURE_2D), views[2];
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 2, 2);
    glGenTextures(2, views);
    glTextureView(views[0], GL_TEXTURE_2D, original, GL_RGBA8, 0, 0, 0, 1);
    glBindTexture(GL_TEXTURE_2D, views[0]);
    assert_int_equal(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 0);
    glTextureView(views[1], GL_TEXTURE_2D, views[0], GL_RGBA8, 0, 1, 0, 1);
    assert_gl_error(GL_INVALID_OPERATION);
}

static void compressed_blocks_are_kept_and_decoded_for_each_view(UNUSED void **state)
{
    const uint8_t block[8] = {0xc0, 0xc0};
    GLuint original = bind_new(GL_TEXTURE_2D), view, plain;
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_COMPRESSED_RED_RGTC1, 4, 4);
    glGenTextures(1, &view);
    glTextureView(view, GL_TEXTURE_2D, original, GL_COMPRESSED_SIGNED_RED_RGTC1, 0, 1, 0, 1);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_COMPRESSED_RED_RGTC1, sizeof(block), block);
    float texels[16];
    glGetTextureImage(original, 0, GL_RED, GL_FLOAT, sizeof(texels), texels);
    assert_float_equal(texels[5], 192 / 255.0f, 0.001f);
    glGetTextureImage(view, 0, GL_RED, GL_FLOAT, sizeof(texels), texels);
    assert_float_equal(texels[5], -64 / 127.0f, 0.001f);

    uint8_t copied[8];
    plain = bind_new(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RG32UI, 1, 1);
    glCopyImageSubData(original, GL_TEXTURE_2D, 0, 0, 0, 0, plain, GL_TEXTURE_2D, 0, 0, 0, 0, 4, 4, 1);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RG_INTEGER, GL_UNSIGNED_INT, copied);
    assert_memory_equal(copied, block, sizeof(block));
}

static void a_pixel_buffer_bounds_an_upload(UNUSED void **state)
{
    GLuint buffer;
    uint32_t texel;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glBufferData(GL_PIXEL_UNPACK_BUFFER, 8, (uint32_t[]){RED, BLUE}, GL_STATIC_DRAW);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (void *)4);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (void *)4);
    assert_gl_error(GL_INVALID_OPERATION);
    glGetnTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(texel), &texel);
    assert_int_equal(texel, BLUE);
}

static void too_much_storage_fails_a_proxy_and_changes_no_texture(UNUSED void **state)
{
    glTexImage3D(GL_PROXY_TEXTURE_3D, 0, GL_RGBA32F, 16, 16, 16, 0, GL_RGBA, GL_FLOAT, NULL);
    assert_int_equal(level_parameter(GL_PROXY_TEXTURE_3D, 0, GL_TEXTURE_DEPTH), 16);
    glTexImage3D(GL_PROXY_TEXTURE_3D, 0, GL_RGBA32F, 8192, 8192, 8192, 0, GL_RGBA, GL_FLOAT, NULL);
    assert_int_equal(level_parameter(GL_PROXY_TEXTURE_3D, 0, GL_TEXTURE_DEPTH), 0);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA32F, 2, 2, 2, 0, GL_RGBA, GL_FLOAT, NULL);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA32F, 8192, 8192, 8192, 0, GL_RGBA, GL_FLOAT, NULL);
    assert_gl_error(GL_OUT_OF_MEMORY);
    assert_int_equal(level_parameter(GL_TEXTURE_3D, 0, GL_TEXTURE_DEPTH), 2);
}

static void a_bad_parameter_changes_nothing(UNUSED void **state)
{
    GLint swizzle[4];
    glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_RGBA, (GLint[]){GL_ONE, GL_ONE, GL_RGB, GL_ONE});
    assert_gl_error(GL_INVALID_ENUM);
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_RGBA, swizzle);
    assert_memory_equal(swizzle, ((GLint[]){GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA}), sizeof(swizzle));
}

static void es_takes_sizes_from_the_type_and_converts_nothing(UNUSED void **state)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 1, 0, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, NULL);
    assert_int_equal(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_GREEN_SIZE), 6);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_FLOAT, NULL);
    assert_gl_error(GL_INVALID_OPERATION);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA4, 0, 0, 1, 1, 0);
    assert_gl_error(GL_INVALID_OPERATION);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE, 0, 0, 3, 1, 0);
    assert_int_equal(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(pending_draws_keep_the_texels_that_they_saw),
        gl_test(completeness_follows_the_levels_and_the_sampler),
        gl_test(a_border_is_kept_around_its_level),
        gl_test(cube_faces_may_differ_for_a_while),
        gl_test(a_view_shares_layers_and_levels),
        gl_test(compressed_blocks_are_kept_and_decoded_for_each_view),
        gl_test(a_view_of_no_levels_is_harmless),
        gl_test(a_pixel_buffer_bounds_an_upload),
        gl_test(too_much_storage_fails_a_proxy_and_changes_no_texture),
        gl_test(a_bad_parameter_changes_nothing),
        gl_test_in(es_takes_sizes_from_the_type_and_converts_nothing, GL_TEST_ES2),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
