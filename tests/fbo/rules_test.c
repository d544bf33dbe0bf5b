/* The rules on formats, attachments and queries that differ between the APIs, or are easy to miss. */
#include "support/gl_fixture.h"

#define UNUSED __attribute__((unused))

static GLuint bind_new_texture(GLenum target)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    return texture;
}

static void bind_new_framebuffer(void)
{
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
}

static void draw_to_new_texture(GLenum format)
{
    GLuint texture = bind_new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, format, 4, 4);
    bind_new_framebuffer();
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
}

static void uploads_follow_each_apis_table(UNUSED void **state)
{
    static const struct {
        enum gl_test_api api;
        GLenum internal, format, type, error;
    } cases[] = {
        {GL_TEST_ES2, GL_RGBA, GL_BGRA, GL_UNSIGNED_BYTE, GL_NO_ERROR},
        {GL_TEST_ES2, GL_RGB, GL_BGR, GL_UNSIGNED_BYTE, GL_NO_ERROR},
        {GL_TEST_ES2, GL_RGB, GL_BGRA, GL_UNSIGNED_BYTE, GL_INVALID_OPERATION},
        {GL_TEST_ES2, GL_LUMINANCE4_ALPHA4, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE, GL_NO_ERROR},
        {GL_TEST_ES2, GL_LUMINANCE4, GL_LUMINANCE, GL_UNSIGNED_BYTE, GL_INVALID_VALUE},
        {GL_TEST_ES2, GL_RGB565, GL_RGB, GL_UNSIGNED_INT_2_10_10_10_REV, GL_NO_ERROR},
        {GL_TEST_ES2, GL_RGB8, GL_RGB, GL_UNSIGNED_INT_2_10_10_10_REV, GL_NO_ERROR},
        {GL_TEST_ES2, GL_RGB10, GL_RGB, GL_UNSIGNED_SHORT, GL_INVALID_OPERATION},
        {GL_TEST_ES2, GL_COMPRESSED_RGB8_ETC2, GL_RGB, GL_UNSIGNED_BYTE, GL_INVALID_VALUE},
        {GL_TEST_ES1, GL_DEPTH_STENCIL, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, GL_INVALID_VALUE},
        {GL_TEST_CORE, GL_RGBA8UI, GL_RGBA_INTEGER, GL_FLOAT, GL_INVALID_OPERATION},
    };
    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        struct gl_fixture gl = gl_fixture_create((struct gl_fixture_options){.api = cases[i].api});
        glTexImage2D(GL_TEXTURE_2D, 0, (GLint)cases[i].internal, 1, 1, 0, cases[i].format, cases[i].type,
                     (uint32_t[4]){0});
        assert_gl_error(cases[i].error);
        gl_fixture_destroy(&gl);
    }
}

static void es_copies_to_a_format_that_can_match(UNUSED void **state)
{
    static const struct {
        GLenum source, target, error;
    } cases[] = {
        {GL_RGBA8, GL_RGB, GL_NO_ERROR},
        {GL_RGBA8, GL_COMPRESSED_RGBA_ASTC_4x4_KHR, GL_INVALID_OPERATION},
        {GL_RGBA8, GL_COMPRESSED_RGB8_ETC2, GL_INVALID_ENUM},
        {GL_RGB10_A2, GL_RGB, GL_INVALID_OPERATION},
        {GL_RGBA16F, GL_RGBA, GL_INVALID_OPERATION},
        {GL_RGBA16F, GL_RG16F, GL_NO_ERROR},
        {GL_RGBA8_SNORM, GL_RGBA, GL_INVALID_OPERATION},
    };
    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        draw_to_new_texture(cases[i].source);
        bind_new_texture(GL_TEXTURE_2D);
        glCopyTexImage2D(GL_TEXTURE_2D, 0, cases[i].target, 0, 0, 4, 4, 0);
        assert_gl_error(cases[i].error);
    }
}

static void es_clears_a_texture_from_any_pixel_of_its_kind(UNUSED void **state)
{
    PFNGLCLEARTEXIMAGEPROC clear = (PFNGLCLEARTEXIMAGEPROC)eglGetProcAddress("glClearTexImageEXT");
    GLint texture;
    draw_to_new_texture(GL_RGBA8);
    glGetIntegerv(GL_TEXTURE_BINDING_2D, &texture);
    clear((GLuint)texture, 0, GL_RG, GL_FLOAT, (float[]){0.2f, 1});
    assert_rect(0, 0, 4, 4, 51, 255, 0, 255);
    clear((GLuint)texture, 0, GL_RED_INTEGER, GL_INT, NULL);
    assert_gl_error(GL_INVALID_OPERATION);
}

static void es_attaches_what_exists(UNUSED void **state)
{
    GLuint cube = bind_new_texture(GL_TEXTURE_CUBE_MAP);
    glTexStorage2D(GL_TEXTURE_CUBE_MAP, 2, GL_RGBA8, 4, 4);
    bind_new_framebuffer();
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, cube, 1, 5);
    assert_int_equal(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, cube, 2, 5);
    assert_gl_error(GL_INVALID_VALUE);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_CUBE_MAP, cube, 0);
    assert_gl_error(GL_INVALID_OPERATION);
}

static void a_level_above_the_base_needs_the_whole_chain(UNUSED void **state)
{
    GLuint texture = bind_new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    bind_new_framebuffer();
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 1);
    for (int level = 0; level < 3; level++) {
        assert_int_equal(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
        glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA8, 4 >> level, 4 >> level, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    }
    assert_int_equal(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
}

static void queries_follow_the_draw_framebuffer(UNUSED void **state)
{
    GLint reference;
    float values[4];
    glStencilFunc(GL_LESS, 300, 1);
    glGetIntegerv(GL_STENCIL_REF, &reference);
    assert_int_equal(reference, 255);
    draw_to_new_texture(GL_RGBA8);
    glGetIntegerv(GL_STENCIL_BACK_REF, &reference);
    assert_int_equal(reference, 0);
    glGetMultisamplefv(GL_SAMPLE_POSITION, 0, values);
    assert_gl_error(GL_INVALID_VALUE);
    glBlendColor(2, 0, 0, 0);
    glGetFloatv(GL_BLEND_COLOR, values);
    assert_float_equal(values[0], 2, 0);
    glReadnPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, -1, values);
    assert_gl_error(GL_INVALID_VALUE);
}

static void core_has_no_auxiliary_buffers(UNUSED void **state)
{
    GLint type;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_AUX0, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &type);
    assert_gl_error(GL_INVALID_ENUM);
}

static void es_draws_to_few_unsized_formats(UNUSED void **state)
{
    GLuint texture = bind_new_texture(GL_TEXTURE_2D), renderbuffer;
    bind_new_framebuffer();
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    static const GLenum types[] = {GL_UNSIGNED_BYTE, GL_FLOAT, GL_UNSIGNED_INT_2_10_10_10_REV};
    for (size_t i = 0; i < 3; i++) {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, types[i], NULL);
        assert_int_equal(glCheckFramebufferStatus(GL_FRAMEBUFFER),
                         i ? GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT : GL_FRAMEBUFFER_COMPLETE);
    }
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA, 1, 1);
    assert_gl_error(GL_INVALID_ENUM);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_BGRA, 1, 1);
}

static void es_reads_depth_as_it_is_stored(UNUSED void **state)
{
    uint32_t pixel[2] = {0};
    glClear(GL_DEPTH_BUFFER_BIT);
    glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, pixel);
    assert_int_equal(pixel[0], UINT32_MAX);
    glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, pixel);
    assert_gl_error(GL_INVALID_OPERATION);
    glReadPixels(0, 0, 1, 1, GL_STENCIL_INDEX, GL_UNSIGNED_SHORT, pixel);
    assert_gl_error(GL_INVALID_OPERATION);
}

static void a_bad_number_comes_before_a_missing_level(UNUSED void **state)
{
    GLuint texture = bind_new_texture(GL_TEXTURE_2D);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, -1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    assert_gl_error(GL_INVALID_VALUE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glCopyImageSubData(texture, GL_TEXTURE_2D, 1, 0, 0, 0, texture, GL_TEXTURE_2D, 0, 0, 0, 0, 1, 1, 1);
    assert_gl_error(GL_INVALID_VALUE);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_RGBA8, 8, (uint8_t[8]){0});
    assert_gl_error(GL_INVALID_OPERATION);
}

static void clearing_looks_at_the_texture_first(UNUSED void **state)
{
    GLuint texture = bind_new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glClearTexImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    assert_gl_error(GL_INVALID_OPERATION);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glClearTexImage(texture, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_SHORT, NULL);
    assert_gl_error(GL_INVALID_OPERATION);
}

static void immutable_textures_clamp_only_the_levels_that_are_set(UNUSED void **state)
{
    GLint level = 0;
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4);
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, &level);
    assert_int_equal(level, 1000);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 4);
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, &level);
    assert_int_equal(level, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(clearing_looks_at_the_texture_first),
        gl_test_in(immutable_textures_clamp_only_the_levels_that_are_set, GL_TEST_CORE),
        gl_test_in(es_draws_to_few_unsized_formats, GL_TEST_ES2),
        gl_test_in(es_reads_depth_as_it_is_stored, GL_TEST_ES2),
        gl_test_in(a_bad_number_comes_before_a_missing_level, GL_TEST_ES2),
        cmocka_unit_test(uploads_follow_each_apis_table),
        gl_test_in(es_copies_to_a_format_that_can_match, GL_TEST_ES2),
        gl_test_in(es_clears_a_texture_from_any_pixel_of_its_kind, GL_TEST_ES2),
        gl_test_in(es_attaches_what_exists, GL_TEST_ES2),
        gl_test(a_level_above_the_base_needs_the_whole_chain),
        gl_test_in(queries_follow_the_draw_framebuffer, GL_TEST_CORE),
        gl_test_in(queries_follow_the_draw_framebuffer, GL_TEST_ES2),
        gl_test_in(core_has_no_auxiliary_buffers, GL_TEST_CORE),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
