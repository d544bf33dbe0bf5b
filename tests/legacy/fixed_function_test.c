/* Lighting, texturing and fog, and the programs that replace them. Expected colours are worked from the equations. */
#include <string.h>

#include "scene.h"

static void diffuse_light_follows_the_transformed_normal(UNUSED void **state)
{
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glNormal3f(0, 0.8f, 0.6f);
    fill_window();
    assert_window(133, 133, 133, 255); /* 0.2 * 0.2 + 0.8 * 0.6 */
    glScalef(2, 2, 2);
    fill_window();
    assert_window(71, 71, 71, 255);
    glEnable(GL_RESCALE_NORMAL);
    fill_window();
    assert_window(133, 133, 133, 255);
}

static void colour_material_outlasts_its_switch(UNUSED void **state)
{
    float diffuse[4];
    glEnable(GL_COLOR_MATERIAL);
    glColor4f(0.5f, 0.25f, 0, 0.5f);
    glDisable(GL_COLOR_MATERIAL);
    glColor3f(1, 1, 1);
    glGetMaterialfv(GL_BACK, GL_DIFFUSE, diffuse);
    assert_true(diffuse[1] == 0.25f);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    fill_window();
    assert_window(153, 77, 0, 128);
}

static void separate_specular_is_added_after_texturing(UNUSED void **state)
{
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glMaterialfv(GL_FRONT, GL_SPECULAR, (float[]){0, 0.5f, 0, 1});
    use_texel(GL_RGB, 0, 0, 0, 0);
    fill_window();
    assert_window(0, 0, 0, 255);
    glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SEPARATE_SPECULAR_COLOR);
    fill_window();
    assert_window(0, 128, 0, 255);
}

static void environments_depend_on_the_base_format(UNUSED void **state)
{
    static const struct {
        GLenum mode, format;
        int color[4];
    } cases[] = {
        {GL_REPLACE, GL_ALPHA, {102, 102, 102, 51}},  {GL_REPLACE, GL_RGB, {255, 0, 51, 204}},
        {GL_MODULATE, GL_RGBA, {102, 0, 20, 41}},     {GL_DECAL, GL_RGBA, {133, 82, 92, 204}},
        {GL_BLEND, GL_INTENSITY, {0, 255, 0, 0}},     {GL_ADD, GL_RGBA, {255, 102, 153, 41}},
        {GL_ADD, GL_INTENSITY, {255, 255, 255, 255}},
    };
    glColor4ub(102, 102, 102, 204);
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, (float[]){0, 1, 0, 0});
    for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
        const int *color = cases[i].color;
        use_texel(cases[i].format, 255, 0, 51, 51);
        glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, (GLint)cases[i].mode);
        fill_window();
        assert_window(color[0], color[1], color[2], color[3]);
    }
}

static void a_combiner_reads_another_units_texture(UNUSED void **state)
{
    use_texel(GL_RGBA, 100, 100, 100, 255);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_SUBTRACT);
    glTexEnvi(GL_TEXTURE_ENV, GL_SRC1_RGB, GL_TEXTURE1);
    glTexEnvf(GL_TEXTURE_ENV, GL_RGB_SCALE, 2);
    glActiveTexture(GL_TEXTURE1);
    use_texel(GL_RGBA, 90, 50, 200, 0);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_DECAL);
    fill_window();
    assert_window(20, 100, 0, 255);
}

static void fog_uses_the_eye_distance_or_the_coordinate(UNUSED void **state)
{
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glTranslatef(0, 0, -0.25f);
    fill_window();
    assert_window(191, 191, 191, 255);
    glFogi(GL_FOG_MODE, GL_EXP2);
    glFogi(GL_FOG_COORD_SRC, GL_FOG_COORD);
    glFogCoordf(1);
    fill_window();
    assert_window(94, 94, 94, 255);
}

static void clip_planes_are_fixed_in_eye_space(UNUSED void **state)
{
    glPushMatrix();
    glTranslatef(0.5f, 0, 0);
    glClipPlane(GL_CLIP_PLANE2, (double[]){1, 0, 0, 0});
    glPopMatrix();
    glEnable(GL_CLIP_PLANE2);
    fill_window();
    assert_rect(0, 0, 48, 64, 0, 0, 0, 0);
    assert_rect(48, 0, 16, 64, 255, 255, 255, 255);
}

static void load_program(GLenum target, const char *text)
{
    glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)strlen(text), text);
    glEnable(target);
}

static void assembly_programs_see_state_and_parameters(UNUSED void **state)
{
    load_program(GL_VERTEX_PROGRAM_ARB, "!!ARBvp1.0 OPTION ARB_position_invariant;"
                                        "MOV result.color, state.matrix.texture[0].row[0]; END");
    load_program(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0 ADD result.color, fragment.color, program.local[3]; END");
    glProgramLocalParameter4fARB(GL_FRAGMENT_PROGRAM_ARB, 3, 0, 0.5f, 0, 0);
    glMatrixMode(GL_TEXTURE);
    glTranslatef(0.25f, 0, 0);
    fill_window();
    assert_window(255, 128, 0, 64);
    load_program(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0 NOP");
    assert_gl_error(GL_INVALID_OPERATION);
    assert_int_equal(get_integer(GL_PROGRAM_ERROR_POSITION_ARB), 11);
}

static void an_ati_shader_replaces_the_environments(UNUSED void **state)
{
    use_texel(GL_RGBA, 200, 100, 0, 255);
    glBeginFragmentShaderATI();
    glSampleMapATI(GL_REG_0_ATI, GL_TEXTURE0, GL_SWIZZLE_STR_ATI);
    glColorFragmentOp2ATI(GL_ADD_ATI, GL_REG_0_ATI, GL_NONE, GL_HALF_BIT_ATI, GL_REG_0_ATI, GL_NONE, GL_NONE,
                          GL_CON_1_ATI, GL_BLUE, GL_NONE);
    glEndFragmentShaderATI();
    glSetFragmentShaderConstantATI(GL_CON_1_ATI, (float[]){0, 0, 0.4f, 0});
    glEnable(GL_FRAGMENT_SHADER_ATI);
    fill_window();
    assert_window(151, 101, 51, 255);
}

static void glsl_reads_built_in_state(UNUSED void **state)
{
    gl_build_program("void main() { gl_Position = ftransform(); gl_FrontColor = gl_FrontLightProduct[0].diffuse; }",
                     NULL);
    glEnable(GL_COLOR_MATERIAL);
    glColor3f(1, 0, 0);
    fill_window();
    glColor3f(0, 0.5f, 1);
    fill_window();
    assert_window(0, 128, 255, 255);
}

static void a_program_sees_a_primitives_materials_after_its_end(UNUSED void **state)
{
    gl_build_program("void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_FrontMaterial.emission; }", NULL);
    glBegin(GL_QUADS);
    glMaterialfv(GL_FRONT, GL_EMISSION, (float[]){1, 0, 0, 1});
    quad_vertices(-1, -1, 0, 1);
    glEnd();
    glRectf(0, -1, 1, 1);
    assert_pixel(8, 8, 0, 0, 0, 255);
    assert_pixel(56, 8, 255, 0, 0, 255);
}

static void a_combiner_brings_signed_texels_into_range(UNUSED void **state)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, 1, 1, 0, GL_RGBA, GL_FLOAT, (float[]){-0.6f, 0, -2, 1});
    glEnable(GL_TEXTURE_2D);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD);
    fill_window();
    assert_window(102, 255, 0, 255);
}

static void es1_takes_fixed_point(UNUSED void **state)
{
    void (*color)(GLfixed, GLfixed, GLfixed, GLfixed) =
        (void (*)(GLfixed, GLfixed, GLfixed, GLfixed))eglGetProcAddress("glColor4x");
    void (*draw)(GLint, GLint, GLint, GLint, GLint) =
        (void (*)(GLint, GLint, GLint, GLint, GLint))eglGetProcAddress("glDrawTexiOES");
    color(0x10000, 0x8000, 0, 0x10000);
    draw(4, 8, 0, 2, 3);
    assert_rect_near(4, 8, 2, 3, 255, 128, 0, 255, 1);
    assert_pixel(6, 8, 0, 0, 0, 0);
}

static void fog_with_no_depth_is_a_step(UNUSED void **state)
{
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glFogf(GL_FOG_START, 0.25f);
    glFogf(GL_FOG_END, 0.25f);
    fill_window();
    assert_window(255, 255, 255, 255);
    glTranslatef(0, 0, -0.5f);
    fill_window();
    assert_window(0, 0, 0, 255);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(diffuse_light_follows_the_transformed_normal),
        gl_test(colour_material_outlasts_its_switch),
        gl_test(separate_specular_is_added_after_texturing),
        gl_test(environments_depend_on_the_base_format),
        gl_test(a_combiner_reads_another_units_texture),
        gl_test(fog_uses_the_eye_distance_or_the_coordinate),
        gl_test(clip_planes_are_fixed_in_eye_space),
        gl_test(assembly_programs_see_state_and_parameters),
        gl_test(an_ati_shader_replaces_the_environments),
        gl_test(glsl_reads_built_in_state),
        gl_test(a_program_sees_a_primitives_materials_after_its_end),
        gl_test(a_combiner_brings_signed_texels_into_range),
        gl_test_in(es1_takes_fixed_point, GL_TEST_ES1),
        gl_test(fog_with_no_depth_is_a_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
