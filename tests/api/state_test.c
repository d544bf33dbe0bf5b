/* Errors, queries of state, debug output, and the floating-point state. */
#include <fenv.h>
#include <string.h>

#include "api/scene.h"

static void the_first_error_is_kept_and_nothing_changes(UNUSED void **state)
{
    glDepthFunc(GL_RED);
    glViewportArrayv(0, 2, (float[]){1, 1, 1, 1, 2, 2, -2, 2});
    assert_gl_error(GL_INVALID_ENUM);
    assert_gl_error(GL_NO_ERROR);
    GLint viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    assert_memory_equal(viewport, ((GLint[]){0, 0, GL_TEST_SIZE, GL_TEST_SIZE}), sizeof(viewport));
    assert_int_equal(get_integer(GL_DEPTH_FUNC), GL_LESS);
}

static void values_convert_between_types(UNUSED void **state)
{
    glLineWidth(2.6f);
    assert_int_equal(get_integer(GL_LINE_WIDTH), 3);
    GLint range[2];
    glGetIntegerv(GL_DEPTH_RANGE, range);
    assert_memory_equal(range, ((GLint[]){0, INT32_MAX}), sizeof(range));
    assert_int_equal(get_integer(GL_STENCIL_WRITEMASK), -1);
    assert_int_equal(get_integer(GL_MAX_ELEMENT_INDEX), INT32_MAX);
    GLint64 wide = 0;
    glGetInteger64v(GL_MAX_ELEMENT_INDEX, &wide);
    assert_int_equal(wide, UINT32_MAX);
    GLboolean flag = GL_FALSE;
    glGetBooleanv(GL_LINE_WIDTH, &flag);
    assert_int_equal(flag, GL_TRUE);
    assert_int_equal(get_integer(GL_DITHER), 1);
}

static void indexed_state_is_kept_apart(UNUSED void **state)
{
    glEnablei(GL_BLEND, 3);
    assert_true(glIsEnabledi(GL_BLEND, 3));
    assert_false(glIsEnabled(GL_BLEND));
    glBlendFunci(3, GL_SRC_ALPHA, GL_ONE);
    GLint factor = 0;
    glGetIntegeri_v(GL_BLEND_SRC_RGB, 3, &factor);
    assert_int_equal(factor, GL_SRC_ALPHA);
    assert_int_equal(get_integer(GL_BLEND_SRC_RGB), GL_ONE);
    assert_fails(glGetIntegeri_v(GL_BLEND_SRC_RGB, 8, &factor), GL_INVALID_VALUE);
    assert_fails(glEnablei(GL_DITHER, 0), GL_INVALID_ENUM);

    glEnableIndexedEXT(GL_TEXTURE_2D, 2);
    assert_false(glIsEnabled(GL_TEXTURE_2D));
    glActiveTexture(GL_TEXTURE2);
    assert_true(glIsEnabled(GL_TEXTURE_2D));
}

static void an_api_lacks_what_it_dropped(UNUSED void **state)
{
    assert_fails(glMatrixMode(GL_PROJECTION), GL_INVALID_OPERATION);
    assert_fails(glMatrixLoadIdentityEXT(GL_PROJECTION), GL_INVALID_OPERATION);
    assert_fails(glEnable(GL_LIGHTING), GL_INVALID_ENUM);
    assert_fails(glHint(GL_FOG_HINT, GL_NICEST), GL_INVALID_ENUM);
}

static void both_forms_of_the_extension_list_agree(UNUSED void **state)
{
    const char *all = (const char *)glGetString(GL_EXTENSIONS);
    GLuint count = (GLuint)get_integer(GL_NUM_EXTENSIONS);
    for (GLuint i = 0; i < count; i++) {
        const char *name = (const char *)glGetStringi(GL_EXTENSIONS, i);
        assert_memory_equal(all, name, strlen(name));
        all += strlen(name);
        assert_int_equal(*all++, ' ');
    }
    assert_string_equal(all, "");
    assert_fails(glGetStringi(GL_EXTENSIONS, count), GL_INVALID_VALUE);
}

static void assert_next_message(const char *expected)
{
    char text[256] = "";
    glGetDebugMessageLog(1, sizeof(text), NULL, NULL, NULL, NULL, NULL, text);
    assert_string_equal(text, expected);
}

static void an_error_names_the_command_the_argument_and_the_rule(UNUSED void **state)
{
    assert_fails(glScissorIndexed(16, 0, 0, 1, 1), GL_INVALID_VALUE);
    assert_fails(glCullFace(GL_TEXTURE_2D), GL_INVALID_ENUM);
    assert_next_message("GL_INVALID_VALUE in glScissorIndexed: index is 16, the largest is 15");
    assert_next_message("GL_INVALID_ENUM in glCullFace: mode cannot be GL_TEXTURE_2D");
}

static void insert(GLuint id, const char *text)
{
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_OTHER, id, GL_DEBUG_SEVERITY_HIGH, -1, text);
}

static void a_group_has_its_own_filter(UNUSED void **state)
{
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, 5, "group, cut short");
    glDebugMessageControl(GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE, 0, NULL, GL_FALSE);
    glDebugMessageControl(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_OTHER, GL_DONT_CARE, 1, (GLuint[]){2}, GL_TRUE);
    insert(1, "hidden");
    insert(2, "picked");
    glPopDebugGroup();
    insert(1, "shown");
    const char *const expected[] = {"group", "picked", "group", "shown", ""};
    for (size_t i = 0; i < sizeof(expected) / sizeof(*expected); i++)
        assert_next_message(expected[i]);
    assert_fails(glPopDebugGroup(), GL_STACK_UNDERFLOW);
}

static void a_label_is_cut_to_fit(UNUSED void **state)
{
    GLuint buffer = make_buffer(GL_ARRAY_BUFFER, 0, NULL);
    glObjectLabel(GL_BUFFER, buffer, -1, "terrain");
    char text[5];
    GLsizei length = 0;
    glGetObjectLabel(GL_BUFFER, buffer, sizeof(text), &length, text);
    assert_string_equal(text, "terr");
    glGetObjectLabel(GL_BUFFER, buffer, 0, &length, NULL);
    assert_int_equal(length, 7);
    assert_fails(glObjectLabel(GL_TEXTURE, buffer, -1, "none"), GL_INVALID_VALUE);
}

static void the_hosts_floating_point_state_is_neither_used_nor_changed(UNUSED void **state)
{
    GLfloat range[2];
    glDepthRange(0.1, 1);
    fesetround(FE_DOWNWARD);
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INEXACT | FE_INVALID);
    glGetFloatv(GL_DEPTH_RANGE, range);
    int rounding = fegetround(), raised = fetestexcept(FE_ALL_EXCEPT);
    fesetenv(FE_DFL_ENV);
    assert_true(range[0] == 0.1f);
    assert_int_equal(rounding, FE_DOWNWARD);
    assert_int_equal(raised, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(the_first_error_is_kept_and_nothing_changes),
        gl_test(values_convert_between_types),
        gl_test(indexed_state_is_kept_apart),
        gl_test_in(an_api_lacks_what_it_dropped, GL_TEST_CORE),
        gl_test_in(an_api_lacks_what_it_dropped, GL_TEST_ES2),
        gl_test(both_forms_of_the_extension_list_agree),
        gl_test_with(an_error_names_the_command_the_argument_and_the_rule, .debug = true),
        gl_test_with(a_group_has_its_own_filter, .debug = true),
        gl_test(a_label_is_cut_to_fit),
        gl_test(the_hosts_floating_point_state_is_neither_used_nor_changed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
