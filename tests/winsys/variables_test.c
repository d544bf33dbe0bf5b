/* Mesa's variables mean what they mean to Mesa, and strict mode reports its leniency. */
#include <stdlib.h>
#include <string.h>

#include "guest/host.h"
#include "kiln/osmesa.h"

static void a_version_override_leaves_glsl_alone(void)
{
    setenv("MESA_GL_VERSION_OVERRIDE", "3.3", true);
    host_create_context();
    assert_memory_equal(glGetString(GL_VERSION), "3.3 ", 4);
    assert_string_equal(glGetString(GL_SHADING_LANGUAGE_VERSION), "4.60");
    gl_build_shader(GL_VERTEX_SHADER, "#version 410\nvoid main() { gl_Position = vec4(0); }");
}

static void a_last_year_shortens_the_extension_string(void)
{
    setenv("MESA_EXTENSION_MAX_YEAR", "2001", true);
    host_create_context();
    const char *text = (const char *)glGetString(GL_EXTENSIONS);
    const char *older = strstr(text, "GL_EXT_texture_object "), *newer = strstr(text, "GL_ARB_multitexture ");
    assert_true(older && newer && older < newer && strlen(text) < 2048);
    assert_null(strstr(text, "GL_ARB_sync "));
    GLint count;
    glGetIntegerv(GL_NUM_EXTENSIONS, &count);
    assert_true(count > 250 && glGetStringi(GL_EXTENSIONS, (GLuint)count - 1));
}

static void a_distant_year_drops_nothing(void)
{
    setenv("MESA_EXTENSION_MAX_YEAR", "2999", true);
    host_create_context();
    GLint count;
    glGetIntegerv(GL_NUM_EXTENSIONS, &count);
    for (const GLubyte *text = glGetString(GL_EXTENSIONS); *text; text++)
        count -= *text == ' ';
    assert_int_equal(count, 0);
}

static void a_missing_back_buffer_is_reported(void)
{
    static uint32_t pixel;
    setenv("KILN_DEBUG", "strict", true);
    assert_true(OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, NULL), &pixel, GL_UNSIGNED_BYTE, 1, 1));
    glDrawBuffer(GL_FRONT_AND_BACK);
    glReadBuffer(GL_BACK);
    assert_gl_error(GL_NO_ERROR);
    host_expect_line("glReadBuffer: the framebuffer has no back buffer");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        host_test(a_version_override_leaves_glsl_alone),
        host_test(a_last_year_shortens_the_extension_string),
        host_test(a_distant_year_drops_nothing),
        host_test(a_missing_back_buffer_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
