/* Evaluators, selection, feedback and the attribute stacks. */
#include "scene.h"

static void a_curve_is_fed_back_in_window_coordinates(UNUSED void **state)
{
    float buffer[8];
    glMap1f(GL_MAP1_VERTEX_3, 0, 2, 3, 3, (float[]){-1, -1, 0, 0, 1, 0, 1, -1, 0});
    glEnable(GL_MAP1_VERTEX_3);
    glMapGrid1f(2, 0, 2);
    glFeedbackBuffer(8, GL_2D, buffer);
    glRenderMode(GL_FEEDBACK);
    glPassThrough(7);
    glEvalMesh1(GL_POINT, 1, 1);
    assert_int_equal(glRenderMode(GL_RENDER), 5);
    assert_memory_equal(buffer, ((float[]){GL_PASS_THROUGH_TOKEN, 7, GL_POINT_TOKEN, 32, 32}), 5 * sizeof(float));
    assert_window(0, 0, 0, 0);
}

static void a_surface_has_normals_and_leaves_current_values_alone(UNUSED void **state)
{
    glMap2f(GL_MAP2_VERTEX_3, 0, 1, 3, 2, 0, 1, 6, 2, (float[]){-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0});
    glEnable(GL_MAP2_VERTEX_3);
    glEnable(GL_AUTO_NORMAL);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glNormal3f(1, 0, 0);
    glMapGrid2f(3, 0, 1, 3, 0, 1);
    glEvalMesh2(GL_FILL, 0, 3, 0, 3);
    assert_window(214, 214, 214, 255);
    assert_floats(GL_CURRENT_NORMAL, (float[]){1, 0, 0}, 3);
}

static void selection_records_hits_and_overflow(UNUSED void **state)
{
    GLuint buffer[6];
    glSelectBuffer(6, buffer);
    glRenderMode(GL_SELECT);
    glPushName(1);
    glRectf(2, 2, 3, 3);
    glLoadName(9);
    fill_window();
    assert_int_equal(glRenderMode(GL_SELECT), 1);
    assert_memory_equal(buffer, ((GLuint[]){1, 0x80000000, 0x80000000, 9}), 4 * sizeof(GLuint));
    for (GLuint name = 0; name < 2; name++) {
        glPushName(name);
        fill_window();
    }
    assert_int_equal(glRenderMode(GL_RENDER), -1);
}

static void popping_restores_only_the_pushed_groups(UNUSED void **state)
{
    glPushAttrib(GL_ENABLE_BIT | GL_CURRENT_BIT);
    glEnable(GL_LIGHTING);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_ZERO);
    glColor3f(1, 0, 0);
    fill_window();
    glPopAttrib();
    assert_int_equal(get_integer(GL_BLEND_SRC), GL_ZERO);
    fill_window();
    assert_window(255, 255, 255, 255);
    glPopAttrib();
    assert_gl_error(GL_STACK_UNDERFLOW);
}

static void popping_restores_textures_unless_deleted(UNUSED void **state)
{
    GLint wrap;
    glBindTexture(GL_TEXTURE_2D, 5);
    glBindTexture(GL_TEXTURE_3D, 6);
    glPushAttrib(GL_TEXTURE_BIT);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    glBindTexture(GL_TEXTURE_2D, 7);
    glDeleteTextures(1, (GLuint[]){6});
    glPopAttrib();
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, &wrap);
    assert_int_equal(wrap, GL_REPEAT);
    assert_int_equal(get_integer(GL_TEXTURE_BINDING_2D), 5);
    assert_int_equal(get_integer(GL_TEXTURE_BINDING_3D), 0);
}

static void the_client_stack_restores_arrays_and_pixel_modes(UNUSED void **state)
{
    glColorPointer(3, GL_SHORT, 12, NULL);
    glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS);
    glColorPointer(4, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_COLOR_ARRAY);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPopClientAttrib();
    assert_int_equal(get_integer(GL_COLOR_ARRAY_TYPE), GL_SHORT);
    assert_false(glIsEnabled(GL_COLOR_ARRAY));
    assert_int_equal(get_integer(GL_PACK_ALIGNMENT), 4);
}

static void matrix_stacks_have_limits(UNUSED void **state)
{
    glPopMatrix();
    assert_gl_error(GL_STACK_UNDERFLOW);
    for (int depth = 1; depth < get_integer(GL_MAX_MODELVIEW_STACK_DEPTH); depth++)
        glPushMatrix();
    assert_gl_error(GL_NO_ERROR);
    glPushMatrix();
    assert_gl_error(GL_STACK_OVERFLOW);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(a_curve_is_fed_back_in_window_coordinates),
        gl_test(a_surface_has_normals_and_leaves_current_values_alone),
        gl_test(selection_records_hits_and_overflow),
        gl_test(popping_restores_only_the_pushed_groups),
        gl_test(popping_restores_textures_unless_deleted),
        gl_test(the_client_stack_restores_arrays_and_pixel_modes),
        gl_test(matrix_stacks_have_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
