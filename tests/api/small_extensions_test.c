/* Extensions that give an older API what a newer one has, and those that report memory. ES is held to version 2.0. */
#include <stdlib.h>

#include "support/gl_fixture.h"

#define VERTEX_SHADER "attribute vec4 position; void main() { gl_Position = position; }"
#define CALL(name, like) ((__typeof__(like) *)eglGetProcAddress(#name))

static void make_storage(GLenum format, GLenum pixels, GLenum type, const void *texel)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    CALL(glTexStorage2DEXT, glTexStorage2D)(GL_TEXTURE_2D, 1, format, 1, 1);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, pixels, type, texel);
    assert_gl_error(GL_NO_ERROR);
}

static void storage_takes_the_old_formats(void **state)
{
    (void)state;
    gl_build_program(VERTEX_SHADER, "uniform sampler2D t; void main() { gl_FragColor = texture2D(t, vec2(0)); }");
    make_storage(GL_LUMINANCE_ALPHA32F_ARB, GL_LUMINANCE_ALPHA, GL_FLOAT, (float[]){0.2f, 0.4f});
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_pixel(0, 0, 51, 51, 51, 102);
    make_storage(GL_ALPHA16F_ARB, GL_ALPHA, 0x8d61 /* GL_HALF_FLOAT_OES */, &(uint16_t){0x3c00});
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_pixel(0, 0, 0, 0, 0, 255);
    make_storage(0x93a1 /* GL_BGRA8_EXT */, GL_BGRA, GL_UNSIGNED_BYTE, (uint8_t[]){1, 2, 3, 4});
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_pixel(0, 0, 3, 2, 1, 4);
}

static void storage_is_immutable(void **state)
{
    (void)state;
    GLint is_immutable = 0;
    make_storage(GL_LUMINANCE8, GL_LUMINANCE, GL_UNSIGNED_BYTE, "a");
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_IMMUTABLE_FORMAT, &is_immutable);
    assert_true(is_immutable);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    assert_gl_error(GL_INVALID_OPERATION);
}

static void shadow_samplers_compare(void **state)
{
    (void)state;
    make_storage(GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, &(uint16_t){0x8000});
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_FUNC, GL_GREATER);
    gl_build_program(VERTEX_SHADER,
                     "#extension GL_EXT_shadow_samplers : require\nuniform sampler2DShadow t;"
                     "void main() { gl_FragColor = vec4(shadow2DEXT(t, vec3(0, 0, 0.6)),"
                     "                                  shadow2DProjEXT(t, vec4(0, 0, 0.6, 2)), 0, 1); }");
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_pixel(0, 0, 255, 0, 0, 255);
}

static void textures_have_a_barrier(void **state)
{
    (void)state;
    CALL(glTextureBarrierNV, glFlush)();
    assert_gl_error(GL_NO_ERROR);
}

static void srgb_mipmaps_are_filtered_as_light(void **state)
{
    (void)state;
    glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8, 2, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, (uint8_t[]){0, 0, 0, 255, 255, 255});
    glGenerateMipmap(GL_TEXTURE_2D);
    gl_build_program(VERTEX_SHADER, "uniform sampler2D t;"
                                    "void main() { gl_FragColor = texture2D(t, gl_FragCoord.xy * 4.0); }");
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_pixel_near(0, 0, 128, 128, 128, 255, 1);
}

static void a_sync_is_signalled(void **state)
{
    (void)state;
    GLint status = 0;
    GLint64 longest = 0;
    glClear(GL_COLOR_BUFFER_BIT);
    GLsync sync = CALL(glFenceSyncAPPLE, glFenceSync)(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    CALL(glClientWaitSyncAPPLE, glClientWaitSync)(sync, GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED);
    CALL(glGetSyncivAPPLE, glGetSynciv)(sync, GL_SYNC_STATUS, 1, NULL, &status);
    assert_int_equal(status, GL_SIGNALED);
    CALL(glDeleteSyncAPPLE, glDeleteSync)(sync);
    assert_false(CALL(glIsSyncAPPLE, glIsSync)(sync));
    CALL(glGetInteger64vAPPLE, glGetInteger64v)(GL_MAX_SERVER_WAIT_TIMEOUT, &longest);
    assert_true(longest > 0);
}

static void storage_counts_against_the_memory(void **state)
{
    (void)state;
    GLint total, before, after[4];
    GLuint buffer;
    glGetIntegerv(GL_GPU_MEMORY_INFO_TOTAL_AVAILABLE_MEMORY_NVX, &total);
    glGetIntegerv(GL_GPU_MEMORY_INFO_CURRENT_AVAILABLE_VIDMEM_NVX, &before);
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, 8 << 20, NULL, GL_STATIC_DRAW);
    glGetIntegerv(GL_VBO_FREE_MEMORY_ATI, after);
    assert_in_range(before, 1, total);
    assert_in_range(before - after[0], 8 << 10, 12 << 10);
}

int main(void)
{
    setenv("MESA_GLES_VERSION_OVERRIDE", "2.0", 1);
    const struct CMUnitTest tests[] = {
        gl_test_in(storage_takes_the_old_formats, GL_TEST_ES2),
        gl_test_in(storage_is_immutable, GL_TEST_ES1),
        gl_test_in(storage_is_immutable, GL_TEST_ES2),
        gl_test_in(shadow_samplers_compare, GL_TEST_ES2),
        gl_test_in(textures_have_a_barrier, GL_TEST_ES2),
        gl_test_in(srgb_mipmaps_are_filtered_as_light, GL_TEST_ES2),
        gl_test_in(a_sync_is_signalled, GL_TEST_ES1),
        gl_test_in(a_sync_is_signalled, GL_TEST_ES2),
        gl_test_in(storage_counts_against_the_memory, GL_TEST_CORE),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
