#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "state/legacy/state_value.h"

static void a_matrix_times_its_inverse_is_the_identity(UNUSED void **state)
{
    struct matrix matrix = matrix_frustum(-1, 2, -3, 1, 1, 9), turn = matrix_rotation(33, 1, 2, 3), inverse;
    struct matrix move = matrix_translation(4, -5, 6);
    matrix_multiply(&matrix, &matrix, &turn);
    matrix_multiply(&matrix, &matrix, &move);
    matrix_invert(&inverse, &matrix);
    matrix_multiply(&matrix, &matrix, &inverse);
    for (int i = 0; i < 16; i++)
        assert_float_equal(matrix.m[i], MATRIX_IDENTITY.m[i], 1e-5f);
}

static void a_singular_matrix_inverts_to_the_identity(UNUSED void **state)
{
    struct matrix flat = matrix_scaling(1, 0, 1);
    matrix_invert(&flat, &flat);
    assert_true(matrix_is_identity(&flat));
}

static void right_angles_are_exact(UNUSED void **state)
{
    struct matrix turn = matrix_rotation(-270, 0, 0, 5);
    float point[4] = {3, 1, 2, 1};
    matrix_transform(point, &turn, point);
    assert_true(point[0] == -1 && point[1] == 3 && point[2] == 2);
}

static void built_in_uniforms_are_found_by_name(UNUSED void **state)
{
    assert_int_equal(legacy_state_find_uniform("gl_LightSource[3].diffuse"),
                     state_value(VALUE_LIGHT_COLOR, 3, MATERIAL_DIFFUSE));
    assert_int_equal(legacy_state_find_uniform("gl_TextureMatrixInverse[2]"),
                     state_value(VALUE_MATRIX, MATRIX_TEXTURE0 + 2, FORM_INVERSE));
    assert_int_equal((union state_value){legacy_state_find_uniform("gl_Fog.end")}.skip, 2);
    assert_int_equal(legacy_state_find_uniform("gl_LightSource[8].diffuse"), 0);
    assert_int_equal(legacy_state_find_uniform("gl_ModelView"), 0);
    assert_int_equal(legacy_state_find_uniform("gl_ClipPlane["), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_matrix_times_its_inverse_is_the_identity),
        cmocka_unit_test(a_singular_matrix_inverts_to_the_identity),
        cmocka_unit_test(right_angles_are_exact),
        cmocka_unit_test(built_in_uniforms_are_found_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
