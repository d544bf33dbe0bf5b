/* Immediate mode and display lists. */
#include "scene.h"

static void pending_vertices_keep_their_colour(UNUSED void **state)
{
    use_pixel_coordinates();
    for (int i = 0; i < GL_TEST_SIZE; i++) {
        glColor3ub((GLubyte)(i / 20 * 60), 0, 255);
        glBegin(i % 3 ? GL_QUADS : GL_POLYGON);
        quad_vertices((float)i, 0, (float)i + 1, 8);
        glEnd();
    }
    glColor3f(0, 1, 0);
    for (int i = 0; i < GL_TEST_SIZE; i++)
        assert_rect(i, 0, 1, 8, i / 20 * 60, 0, 255, 255);
}

static void an_attribute_may_first_change_inside_a_primitive(UNUSED void **state)
{
    glColor3f(1, 0, 0);
    glBegin(GL_QUADS);
    quad_vertices(-1, -1, 0, 1);
    glColor3f(0, 1, 0);
    quad_vertices(0, -1, 1, 1);
    glVertex2f(0, 0);
    glEnd();
    assert_rect(0, 0, 32, 64, 255, 0, 0, 255);
    assert_rect(32, 0, 32, 64, 0, 255, 0, 255);
    assert_floats(GL_CURRENT_COLOR, (float[]){0, 1, 0, 1}, 4);
}

static void a_long_primitive_loses_nothing(UNUSED void **state)
{
    use_pixel_coordinates();
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < 4 * GL_TEST_SIZE * GL_TEST_SIZE; i++) {
        float x = (float)(i % GL_TEST_SIZE), y = (float)(i / GL_TEST_SIZE % GL_TEST_SIZE);
        glColor4ub(10, 0, (GLubyte)(i >> 12), 0);
        glVertex2f(x, y);
        glVertex2f(x + 1.4f, y);
        glVertex2f(x, y + 1.4f);
    }
    glEnd();
    assert_rect(0, 0, GL_TEST_SIZE, GL_TEST_SIZE, 40, 0, 6, 0);
}

static void draw_two_materials(void)
{
    glBegin(GL_QUADS);
    glMaterialfv(GL_FRONT, GL_EMISSION, (float[]){1, 0, 0, 1});
    quad_vertices(-1, -1, 0, 1);
    glMaterialfv(GL_FRONT, GL_EMISSION, (float[]){0, 0, 1, 1});
    quad_vertices(0, -1, 1, 1);
    glEnd();
}

static void materials_vary_within_a_primitive(UNUSED void **state)
{
    glEnable(GL_LIGHTING);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (float[]){0, 0, 0, 1});
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    draw_two_materials();
    glEndList();
    for (int pass = 0; pass < 2; pass++) {
        assert_pixel(8, 8, 255, 0, 0, 255);
        assert_pixel(56, 8, 0, 0, 255, 255);
        glClear(GL_COLOR_BUFFER_BIT);
        glCallList(1);
    }
}

static void begin_and_end_must_pair(UNUSED void **state)
{
    glEnd();
    assert_gl_error(GL_INVALID_OPERATION);
    glBegin(0x7777);
    assert_gl_error(GL_INVALID_ENUM);
    glBegin(GL_POINTS);
    glEnable(GL_FOG);
    glEnd();
    assert_gl_error(GL_INVALID_OPERATION);
    assert_false(glIsEnabled(GL_FOG));
}

static void a_list_takes_unset_attributes_from_its_caller(UNUSED void **state)
{
    glNewList(1, GL_COMPILE);
    glBegin(GL_QUADS);
    quad_vertices(-1, -1, 0, 1);
    glColor3f(0, 0, 1);
    quad_vertices(0, -1, 1, 1);
    glEnd();
    glEndList();
    assert_floats(GL_CURRENT_COLOR, (float[]){1, 1, 1, 1}, 4);
    glColor3f(1, 1, 0);
    glCallList(1);
    assert_pixel(8, 8, 255, 255, 0, 255);
    assert_pixel(56, 8, 0, 0, 255, 255);
    assert_floats(GL_CURRENT_COLOR, (float[]){0, 0, 1, 1}, 4);
}

static void a_list_may_hold_part_of_a_primitive(UNUSED void **state)
{
    glNewList(1, GL_COMPILE);
    glColor3f(0, 1, 0);
    quad_vertices(-1, -1, 1, 1);
    glEndList();
    glBegin(GL_QUADS);
    glCallList(1);
    glEnd();
    assert_window(0, 255, 0, 255);
}

static void a_list_copies_arrays_and_images(UNUSED void **state)
{
    GLfloat corners[] = {-1, -1, 1, -1, 1, 1, -1, 1};
    GLubyte texels[] = {0, 0, 0, 0, 10, 20, 30, 40};
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1);
    glNewList(1, GL_COMPILE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glEnable(GL_TEXTURE_2D);
    glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1, 2, 3});
    glEndList();
    corners[0] = texels[4] = 0;
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 0);
    assert_false(glIsEnabled(GL_TEXTURE_2D));
    glCallList(1);
    assert_window(10, 20, 30, 40);
}

static void errors_wait_until_the_list_runs(UNUSED void **state)
{
    glNewList(1, GL_COMPILE);
    glLineWidth(-1);
    glEndList();
    assert_gl_error(GL_NO_ERROR);
    glCallList(1);
    assert_gl_error(GL_INVALID_VALUE);
}

static void recursion_stops_at_the_nesting_limit(UNUSED void **state)
{
    glNewList(7, GL_COMPILE);
    glTranslatef(1, 0, 0);
    glCallList(7);
    glEndList();
    glListBase(5);
    glCallLists(1, GL_2_BYTES, (GLubyte[]){0, 2});
    float matrix[16];
    glGetFloatv(GL_MODELVIEW_MATRIX, matrix);
    assert_int_equal(matrix[12], get_integer(GL_MAX_LIST_NESTING));
}

static void interleaved_arrays_feed_array_elements(UNUSED void **state)
{
    struct {
        GLubyte color[4];
        GLfloat position[2];
    } vertices[] = {{{9, 8, 7, 6}, {-1, -1}}, {{9, 8, 7, 6}, {3, -1}}, {{9, 8, 7, 6}, {-1, 3}}};
    glInterleavedArrays(GL_C4UB_V2F, 0, vertices);
    assert_int_equal(get_integer(GL_VERTEX_ARRAY_STRIDE), sizeof(vertices[0]));
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < 3; i++)
        glArrayElement(i);
    glEnd();
    assert_window(9, 8, 7, 6);
}

static void a_list_takes_blocks_as_the_store_modes_say(UNUSED void **state)
{
    GLubyte blocks[6][8], stored[2][8];
    for (int i = 0; i < 48; i++)
        blocks[i / 8][i % 8] = (GLubyte)i;
    glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_SIZE, 8);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 12);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 8);
    glNewList(1, GL_COMPILE);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 8, 0, sizeof(stored), blocks);
    glEndList();
    glPopClientAttrib();
    glCallList(1);
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, stored);
    assert_memory_equal(stored[0], blocks[2], 8);
    assert_memory_equal(stored[1], blocks[5], 8);
}

static void a_vast_range_of_lists_is_refused(void **state)
{
    (void)state;
    assert_int_equal(glGenLists(INT32_MAX), 0);
    assert_gl_error(GL_OUT_OF_MEMORY);
    assert_int_equal(glGenLists(70000), 1);
}

static void a_vast_range_of_lists_is_deleted(void **state)
{
    (void)state;
    static const GLuint names[] = {1, 2, 65536, 70000, 1000000000, 1u << 31, (1u << 31) + 1};
    for (int i = 0; i < 7; i++) {
        glNewList(names[i], GL_COMPILE);
        glEndList();
    }
    glDeleteLists(2, INT32_MAX);
    for (int i = 0; i < 7; i++)
        assert_int_equal(glIsList(names[i]), i == 0 || i == 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(pending_vertices_keep_their_colour),
        gl_test(an_attribute_may_first_change_inside_a_primitive),
        gl_test(a_long_primitive_loses_nothing),
        gl_test(materials_vary_within_a_primitive),
        gl_test(begin_and_end_must_pair),
        gl_test(a_list_takes_unset_attributes_from_its_caller),
        gl_test(a_list_may_hold_part_of_a_primitive),
        gl_test(a_list_copies_arrays_and_images),
        gl_test(errors_wait_until_the_list_runs),
        gl_test(recursion_stops_at_the_nesting_limit),
        gl_test(interleaved_arrays_feed_array_elements),
        gl_test(a_list_takes_blocks_as_the_store_modes_say),
        gl_test(a_vast_range_of_lists_is_refused),
        gl_test(a_vast_range_of_lists_is_deleted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
