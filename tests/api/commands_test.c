/* The generated tables, and the versions that the extensions add up to. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "api/context/gate.h"
#include "api/context/versions.h"

/* The table lists every command that gl.xml gives to a version of GL or ES, or to an extension on offer, whether or not
 * anything defines it. */
static void every_command_on_offer_is_implemented(UNUSED void **state)
{
    unsigned missing = 0;
    for (unsigned i = 0; i < api_command_count; i++) {
        if (!api_command_entry(i)) {
            print_error("%s has no implementation\n", api_command_text + api_command_offsets[i]);
            missing++;
        }
    }
    assert_int_equal(missing, 0);
    assert_true(api_command_count > 1048); /* OpenGL 4.6 alone has that many */
}

static void commands_are_found_by_name(UNUSED void **state)
{
    for (unsigned i = 0; i < api_command_count; i++)
        assert_ptr_equal(driver_get_function(api_command_text + api_command_offsets[i]), api_command_entry(i));
    assert_ptr_equal(driver_get_function("glBindBufferARB"), driver_get_function("glBindBuffer"));
    assert_ptr_equal(driver_get_function("glBeginQueryEXT"), driver_get_function("glBeginQuery"));
    assert_ptr_not_equal(driver_get_function("glMapNamedBufferEXT"), driver_get_function("glMapNamedBuffer"));
    assert_null(driver_get_function("glBindBuffe"));
    assert_null(driver_get_function(""));
}

static void with_no_context_a_command_does_nothing(UNUSED void **state)
{
    const GLubyte *(*get_string)(GLenum) = (const GLubyte *(*)(GLenum))driver_get_function("glGetString");
    void (*vertex)(GLfloat, GLfloat) = (void (*)(GLfloat, GLfloat))driver_get_function("glVertex2f");
    assert_null(driver_current_context());
    vertex(1, 2);
    assert_null(get_string(GL_VERSION));
}

static void the_latest_versions_are_on_offer(UNUSED void **state)
{
    assert_int_equal(driver_max_version(API_COMPATIBILITY), 46);
    assert_int_equal(driver_max_version(API_CORE), 46);
    assert_int_equal(driver_max_version(API_ES2), 32);
    assert_int_equal(driver_max_version(API_ES1), 11);
}

static void a_missing_extension_lowers_the_version(UNUSED void **state)
{
    bool extensions[EXTENSION_COUNT];
    memset(extensions, true, sizeof(extensions));
    extensions[EXTENSION_ARB_gl_spirv] = false;
    assert_int_equal(versions_highest(API_CORE, extensions), 45);
    assert_int_equal(versions_highest(API_ES2, extensions), 32);
    extensions[EXTENSION_ARB_compute_shader] = false;
    assert_int_equal(versions_highest(API_CORE, extensions), 42);
    assert_int_equal(versions_highest(API_ES2, extensions), 30);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_command_on_offer_is_implemented),  cmocka_unit_test(commands_are_found_by_name),
        cmocka_unit_test(with_no_context_a_command_does_nothing), cmocka_unit_test(the_latest_versions_are_on_offer),
        cmocka_unit_test(a_missing_extension_lowers_the_version),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
