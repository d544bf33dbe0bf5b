/* The version and extension overrides, strict mode and the time limit. A process reads its options once, so main sets
 * them all. */
#include <stdlib.h>
#include <string.h>

#include "api/scene.h"

static void desktop_versions_follow_the_overrides(UNUSED void **state)
{
    assert_memory_equal(glGetString(GL_VERSION), "4.3 ", 4);
    assert_int_equal(get_integer(GL_MINOR_VERSION), 3);
    assert_string_equal(glGetString(GL_SHADING_LANGUAGE_VERSION), "4.20");
}

static void es_stops_at_its_override(UNUSED void **state)
{
    assert_memory_equal(glGetString(GL_VERSION), "OpenGL ES 3.0 ", 14);
    assert_string_equal(glGetString(GL_SHADING_LANGUAGE_VERSION), "OpenGL ES GLSL ES 3.00");
    assert_fails(glDispatchCompute(1, 1, 1), GL_INVALID_OPERATION);
    assert_fails(glBindBuffer(GL_SHADER_STORAGE_BUFFER, 0), GL_INVALID_ENUM);
}

static void extensions_are_added_and_removed(UNUSED void **state)
{
    const char *all = (const char *)glGetString(GL_EXTENSIONS);
    assert_null(strstr(all, "GL_ARB_sync "));
    assert_non_null(strstr(all, "GL_ARB_copy_buffer "));
    assert_non_null(strstr(all, "GL_NV_path_rendering "));
    assert_non_null(strstr(all, "GL_MADE_up "));
}

/* The log has one report, with those words, however often the draw is made. With no words, it has none. */
static void assert_draw_reports(GLint first, const char *words)
{
    char text[256];
    glDrawArrays(GL_TRIANGLE_STRIP, first, 4);
    glDrawArrays(GL_TRIANGLE_STRIP, first, 4);
    assert_int_equal(glGetDebugMessageLog(2, sizeof(text), NULL, NULL, NULL, NULL, NULL, text), words != NULL);
    if (words)
        assert_non_null(strstr(text, words));
}

static void strict_mode_finds_reads_outside_buffers(UNUSED void **state)
{
    scene_set_up();
    assert_draw_reports(4, NULL);
    assert_draw_reports(5, "a vertex is read from outside");
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, 3, (uint8_t[]){0, 1, 2});
    glDrawElements(GL_POINTS, 4, GL_UNSIGNED_BYTE, NULL);
    assert_draw_reports(0, "outside the element array buffer");
}

static void strict_mode_finds_misused_textures(UNUSED void **state)
{
    scene_set_up();
    gl_build_program(SCENE_VERTEX_SHADER, "#version 330\nuniform sampler2D image; out vec4 result;"
                                          "void main() { result = texture(image, vec2(0.5)); }");
    GLuint texture, framebuffer;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    assert_draw_reports(0, "incomplete");
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    assert_draw_reports(0, "never been written");

    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    assert_draw_reports(0, NULL);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    assert_draw_reports(0, "feedback loop");
}

static void an_endless_shader_loses_the_context(UNUSED void **state)
{
    scene_set_up();
    gl_build_program(SCENE_VERTEX_SHADER, "#version 330\nin vec4 tint; out vec4 result;"
                                          "void main() { result = tint; while (result.g > 0.0) result.r += 1.0; }");
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    assert_fails(glFinish(), GL_CONTEXT_LOST);
    assert_fails(glDepthFunc(GL_LESS), GL_CONTEXT_LOST);
    assert_int_equal(glGetGraphicsResetStatus(), GL_GUILTY_CONTEXT_RESET);
    assert_int_equal(glGetGraphicsResetStatus(), GL_NO_ERROR);
}

int main(void)
{
    setenv("MESA_GL_VERSION_OVERRIDE", "4.3", true);
    setenv("MESA_GLSL_VERSION_OVERRIDE", "420", true);
    setenv("MESA_GLES_VERSION_OVERRIDE", "3.0", true);
    setenv("MESA_EXTENSION_OVERRIDE", "-GL_ARB_sync  +GL_NV_path_rendering GL_MADE_up", true);
    setenv("KILN_DEBUG", "strict", true);
    setenv("KILN_SHADER_TIMEOUT", "1", true);
    const struct CMUnitTest tests[] = {
        gl_test(desktop_versions_follow_the_overrides),
        gl_test_in(es_stops_at_its_override, GL_TEST_ES2),
        gl_test(extensions_are_added_and_removed),
        gl_test_with(strict_mode_finds_reads_outside_buffers, .debug = true),
        gl_test_with(strict_mode_finds_misused_textures, .debug = true),
        gl_test_with(an_endless_shader_loses_the_context, .robust = true),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
