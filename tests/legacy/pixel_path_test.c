/* The raster position, and what is drawn there. */
#include <string.h>

#include "scene.h"

static const GLubyte red_and_green[] = {255, 0, 0, 255, 0, 255, 0, 255};

static void the_raster_position_is_transformed_lit_and_clipped(UNUSED void **state)
{
    glRasterPos3f(0.5f, -0.5f, 0.5f);
    assert_floats(GL_CURRENT_RASTER_POSITION, (float[]){48, 16, 0.75f, 1}, 4);
    glEnable(GL_LIGHTING);
    glRasterPos2f(0, 0.5f);
    assert_floats(GL_CURRENT_RASTER_POSITION, (float[]){32, 48, 0.5f, 1}, 4);
    assert_floats(GL_CURRENT_RASTER_COLOR, (float[]){0.04f, 0.04f, 0.04f, 1}, 4);
    glRasterPos2f(1.5f, 0);
    assert_false(get_integer(GL_CURRENT_RASTER_POSITION_VALID));
}

static void a_bitmap_has_the_raster_colour_and_moves_on(UNUSED void **state)
{
    glColor3f(0, 0, 1);
    glWindowPos2i(10, 10);
    glColor3f(1, 0, 0);
    glBitmap(4, 1, 2, 0, 5, 1, (GLubyte[]){0xb0});
    assert_pixel(8, 10, 0, 0, 255, 255);
    assert_pixel(9, 10, 0, 0, 0, 0);
    assert_rect(10, 10, 2, 1, 0, 0, 255, 255);
    assert_floats(GL_CURRENT_RASTER_POSITION, (float[]){15, 11}, 2);
}

/* Sizes, skips and bit orders vary, and later bitmaps cover earlier ones. There are more cells than a batch holds. */
static void check_many_bitmaps(void)
{
    static GLubyte expected[GL_TEST_SIZE][GL_TEST_SIZE][4], actual[GL_TEST_SIZE][GL_TEST_SIZE][4], bits[40][8];
    memset(expected, 0, sizeof(expected));
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 64);
    for (int n = 0; n < 300; n++) {
        int width = 1 + n * 7 % 37, height = 1 + n * 5 % 39, left = n * 13 % 80 - 12, bottom = n * 29 % 83 - 12;
        int skip = n % 19, lsb_first = n % 3 == 0;
        const GLubyte color[4] = {n, 255 - n / 2, 7, 255};
        for (unsigned i = 0; i < sizeof(bits); i++)
            bits[i / 8][i % 8] = (i + 1000u * n) * 2654435761u >> 24 & (i * 31 + n) * 40503 >> 9;
        glPixelStorei(GL_UNPACK_SKIP_PIXELS, skip);
        glPixelStorei(GL_UNPACK_LSB_FIRST, lsb_first);
        glColor4ubv(color);
        glWindowPos2i(left, bottom);
        glBitmap(width, height, 0, 0, 0, 0, bits[0]);
        for (int i = 0; i < width * height; i++) {
            int x = left + i % width, y = bottom + i / width, bit = skip + i % width;
            if (x >= 0 && x < GL_TEST_SIZE && y >= 0 && y < GL_TEST_SIZE &&
                bits[i / width][bit / 8] >> (lsb_first ? bit % 8 : 7 - bit % 8) & 1)
                memcpy(expected[y][x], color, 4);
        }
    }
    glReadPixels(0, 0, GL_TEST_SIZE, GL_TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, actual);
    assert_memory_equal(actual, expected, sizeof(actual));
}

static void bitmaps_set_the_pixels_of_their_bits(UNUSED void **state)
{
    check_many_bitmaps();
    glClear(GL_COLOR_BUFFER_BIT);
    gl_build_program(NULL, "void main() { gl_FragColor = gl_Color; }");
    check_many_bitmaps();
}

static void draw_dot(int x)
{
    glWindowPos2i(x, 0);
    glBitmap(1, 1, 0, 0, 0, 0, (GLubyte[]){0x80});
}

static void bitmaps_keep_their_order_and_their_state(UNUSED void **state)
{
    use_pixel_coordinates();
    glNewList(1, GL_COMPILE);
    glRecti(1, 0, 2, 1);
    glEndList();
    for (int x = 0; x < 2; x++) {
        glColor3f(1, 0, 0);
        draw_dot(x);
        glColor3f(0, 1, 0);
        if (x == 0)
            glRecti(0, 0, 1, 1);
        else
            glCallList(1);
    }
    assert_rect(0, 0, 2, 1, 0, 255, 0, 255);

    glEnable(GL_COLOR_SUM);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_DEPTH_BUFFER_BIT);
    draw_dot(2);
    glSecondaryColor3f(0, 0, 1);
    draw_dot(3);
    glColor3f(1, 0, 0);
    glWindowPos3f(3, 0, 0.5f);
    glBitmap(2, 1, 0, 0, 0, 0, (GLubyte[]){0xc0});
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    assert_pixel(2, 0, 0, 255, 0, 255);
    assert_pixel(3, 0, 0, 255, 255, 255);
    assert_pixel(4, 0, 255, 0, 255, 255);
}

static void zoom_scales_and_mirrors(UNUSED void **state)
{
    glWindowPos2i(20, 10);
    glPixelZoom(-3, 2);
    glDrawPixels(2, 1, GL_RGBA, GL_UNSIGNED_BYTE, red_and_green);
    assert_rect(17, 10, 3, 2, 255, 0, 0, 255);
    assert_rect(14, 10, 3, 2, 0, 255, 0, 255);
    assert_pixel(20, 10, 0, 0, 0, 0);
}

static void pixels_pass_through_transfer_and_a_program(UNUSED void **state)
{
    gl_build_program(NULL, "void main() { gl_FragColor = gl_Color.gbra; }");
    glPixelTransferf(GL_BLUE_BIAS, 0.2f);
    glDrawPixels(2, 1, GL_RGBA, GL_UNSIGNED_BYTE, red_and_green);
    glPixelTransferf(GL_BLUE_BIAS, 0);
    assert_pixel(0, 0, 0, 51, 255, 255);
    assert_pixel(1, 0, 255, 51, 0, 255);
}

static void indices_become_colours_through_the_maps(UNUSED void **state)
{
    glPixelMapfv(GL_PIXEL_MAP_I_TO_G, 2, (float[]){0.2f, 1});
    glPixelTransferi(GL_INDEX_OFFSET, 1);
    glDrawPixels(2, 1, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1});
    assert_pixel(0, 0, 0, 255, 0, 0);
    assert_pixel(1, 0, 0, 51, 0, 0);
}

static void stencil_pixels_obey_only_the_write_mask(UNUSED void **state)
{
    GLubyte stencil[4];
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_NEVER, 0, 0);
    glStencilMask(0x0f);
    glDrawPixels(2, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, (GLubyte[]){0x35, 0x7a});
    glWindowPos2i(1, 0);
    glCopyPixels(0, 0, 2, 1, GL_STENCIL);
    glReadPixels(0, 0, 3, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, stencil);
    assert_memory_equal(stencil, ((GLubyte[]){5, 5, 10}), 3);
    assert_pixel(0, 0, 0, 0, 0, 0);
}

static void depth_pixels_are_tested(UNUSED void **state)
{
    glClearDepth(0.5);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glDrawPixels(2, 1, GL_DEPTH_COMPONENT, GL_FLOAT, (float[]){0.75f, 0.25f});
    assert_pixel(0, 0, 0, 0, 0, 0);
    assert_pixel(1, 0, 255, 255, 255, 255);
}

static void a_bad_map_changes_nothing(UNUSED void **state)
{
    glPixelMapuiv(GL_PIXEL_MAP_I_TO_R, 3, (GLuint[]){1, 2, 3});
    assert_gl_error(GL_INVALID_VALUE);
    assert_int_equal(get_integer(GL_PIXEL_MAP_I_TO_R_SIZE), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(the_raster_position_is_transformed_lit_and_clipped),
        gl_test(a_bitmap_has_the_raster_colour_and_moves_on),
        gl_test(bitmaps_set_the_pixels_of_their_bits),
        gl_test(bitmaps_keep_their_order_and_their_state),
        gl_test(zoom_scales_and_mirrors),
        gl_test(pixels_pass_through_transfer_and_a_program),
        gl_test(indices_become_colours_through_the_maps),
        gl_test(stencil_pixels_obey_only_the_write_mask),
        gl_test(depth_pixels_are_tested),
        gl_test(a_bad_map_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
