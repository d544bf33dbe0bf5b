/* The program's pixels: layouts, codes, and the routes between them and images. */
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "pixel/internal_format.h"
#include "pixel/pixel_route.h"

#include <cmocka.h>

static struct pixel_layout make_layout(GLenum format, GLenum type, struct pixel_store store, int width, int height)
{
    struct pixel_code code;
    struct pixel_layout layout;
    assert_int_equal(pixel_code_init(&code, format, type), GL_NO_ERROR);
    pixel_layout_init(&layout, &code, &store, 2, width, height, 1);
    return layout;
}

static void fill_randomly(uint8_t *bytes, size_t count)
{
    static uint32_t seed = 1;
    for (size_t i = 0; i < count; i++) {
        seed = seed * 1664525 + 1013904223;
        bytes[i] = seed >> 24;
    }
}

static void bad_pairs_earn_their_errors(UNUSED void **state)
{
    struct pixel_code code;
    assert_int_equal(pixel_code_init(&code, GL_RGBA8, GL_FLOAT), GL_INVALID_ENUM);
    assert_int_equal(pixel_code_init(&code, GL_RGBA, GL_DOUBLE), GL_INVALID_ENUM);
    assert_int_equal(pixel_code_init(&code, GL_RGBA, GL_BITMAP), GL_INVALID_ENUM);
    assert_int_equal(pixel_code_init(&code, GL_RGBA, GL_UNSIGNED_SHORT_5_6_5), GL_INVALID_OPERATION);
    assert_int_equal(pixel_code_init(&code, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT_24_8), GL_INVALID_OPERATION);
}

static void store_modes_place_rows(UNUSED void **state)
{
    struct pixel_store store = {.row_length = 5, .skip_pixels = 1, .skip_rows = 2, .alignment = 4};
    struct pixel_layout layout = make_layout(GL_RGB, GL_UNSIGNED_BYTE, store, 3, 2);
    assert_int_equal(layout.row_stride, 16);
    assert_int_equal(layout.offset, 35);
    assert_int_equal(layout.end, 35 + 16 + 9);

    store.invert = true;
    layout = make_layout(GL_RGB, GL_UNSIGNED_BYTE, store, 3, 2);
    assert_int_equal(layout.offset, 35 + 16);
    assert_int_equal(layout.row_stride, -16);

    store.row_length = store.skip_rows = INT32_MAX;
    assert_true(make_layout(GL_RGBA, GL_FLOAT, store, 1, 1).end == SIZE_MAX);
}

static void bitmaps_follow_the_bit_order_and_the_skip(UNUSED void **state)
{
    const uint8_t bits[] = {0x01, 0x80};
    union color pixels[3];
    struct pixel_store store = {.skip_pixels = 6, .row_length = 16, .alignment = 1};
    struct pixel_layout layout = make_layout(GL_COLOR_INDEX, GL_BITMAP, store, 3, 1);
    pixel_unpack(&layout, pixel_row(&layout, bits, 0, 0), 0, 3, pixels);
    assert_true(!pixels[0].u[0] && pixels[1].u[0] && pixels[2].u[0]);
    layout.lsb_first = true;
    pixel_unpack(&layout, pixel_row(&layout, bits, 0, 0), 0, 3, pixels);
    assert_true(!pixels[0].u[0] && !pixels[1].u[0] && !pixels[2].u[0]);
}

static void packed_types_put_components_in_their_fields(UNUSED void **state)
{
    static const struct {
        GLenum format, type;
        uint32_t expected;
    } cases[] = {
        {GL_RGB, GL_UNSIGNED_BYTE_3_3_2, 0xe0},           {GL_RGB, GL_UNSIGNED_BYTE_2_3_3_REV, 0x07},
        {GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 0xf800},        {GL_BGRA, GL_UNSIGNED_SHORT_1_5_5_5_REV, 0xfc00},
        {GL_RGBA, GL_UNSIGNED_INT_8_8_8_8, 0xff0000ff},   {GL_BGRA, GL_UNSIGNED_INT_10_10_10_2, 0x00000fff},
        {GL_RGB, GL_UNSIGNED_INT_10F_11F_11F_REV, 0x3c0},
    };
    const union color red = {.f = {1, 0, 0, 1}};
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct pixel_layout layout = make_layout(cases[i].format, cases[i].type, PIXEL_STORE_TIGHT, 1, 1);
        uint32_t packed = 0;
        union color back;
        pixel_pack(&layout, (uint8_t *)&packed, 0, 1, &red);
        assert_int_equal(packed, cases[i].expected);
        pixel_unpack(&layout, (uint8_t *)&packed, 0, 1, &back);
        assert_memory_equal(&back, &red, sizeof(red));
    }
}

enum { COUNT = 37 };

static void compare_routes(const struct pixel_layout *layout, enum format format, bool upload)
{
    struct pixel_route quick, general;
    pixel_route_init(&quick, upload, layout, format, NULL, 0);
    general = quick;
    general.kind = ROUTE_GENERAL;
    uint8_t input[COUNT * 16], outputs[2][COUNT * 16] = {0};
    fill_randomly(input, sizeof(input));
    for (unsigned i = 0; i < 2; i++) {
        if (upload)
            pixel_route_upload(i ? &general : &quick, input, 0, COUNT, outputs[i]);
        else
            pixel_route_download(i ? &general : &quick, input, outputs[i], 0, COUNT);
    }
    assert_memory_equal(outputs[0], outputs[1], sizeof(outputs[0]));
}

static void quick_routes_agree_with_the_general_one(UNUSED void **state)
{
    static const GLenum formats[] = {GL_RGBA, GL_BGRA, GL_ABGR_EXT, GL_RGB,       GL_BGR,
                                     GL_RG,   GL_BLUE, GL_ALPHA,    GL_LUMINANCE, GL_LUMINANCE_ALPHA};
    static const GLenum types[] = {
        GL_UNSIGNED_BYTE,        GL_UNSIGNED_SHORT,           GL_UNSIGNED_SHORT_5_6_5,
        GL_UNSIGNED_INT_8_8_8_8, GL_UNSIGNED_INT_8_8_8_8_REV, GL_UNSIGNED_INT_2_10_10_10_REV};
    for (enum format stored = FORMAT_NONE + 1; stored < FORMAT_D16; stored++) {
        for (size_t pair = 0;
             format_info(stored)->type == FORMAT_UNORM && pair < ARRAY_LENGTH(formats) * ARRAY_LENGTH(types); pair++) {
            struct pixel_code code;
            if (pixel_code_init(&code, formats[pair / ARRAY_LENGTH(types)], types[pair % ARRAY_LENGTH(types)]))
                continue;
            for (unsigned mode = 0; mode < 4; mode++) {
                struct pixel_store store = {.alignment = 1, .swap_bytes = mode & 1};
                struct pixel_layout layout = make_layout(code.format, code.type, store, COUNT, 1);
                compare_routes(&layout, stored, mode & 2);
            }
        }
    }
}

static void a_rectangle_across_tiles_comes_back_unchanged(UNUSED void **state)
{
    enum { WIDTH = 1100, HEIGHT = 70 };
    static uint8_t given[WIDTH * HEIGHT * 3], taken[sizeof(given)];
    fill_randomly(given, sizeof(given));
    struct surface surface = {image_create(FORMAT_RGBA8_UNORM, WIDTH + 9, HEIGHT + 9, 2, 1), FORMAT_RGBA8_UNORM, 1};
    struct pixel_layout layout = make_layout(GL_BGR, GL_UNSIGNED_BYTE, PIXEL_STORE_TIGHT, WIDTH, HEIGHT);
    struct box box = {3, 5, 0, WIDTH, HEIGHT, 1};
    pixel_upload(&surface, box, &layout, given, NULL);
    pixel_download(&surface, box, &layout, taken, NULL, 0);
    assert_memory_equal(given, taken, sizeof(given));

    uint8_t texel[4];
    image_read(surface.image, 1, 0, (struct rect){3, 5, 1, 1}, texel, 4);
    assert_memory_equal(texel, ((uint8_t[]){given[2], given[1], given[0], 255}), 4);
    resource_release(&surface.image->resource);
}

static void uploading_depth_keeps_stencil(UNUSED void **state)
{
    struct surface surface = {image_create(FORMAT_D24_S8, 1, 1, 1, 1), FORMAT_D24_S8, 0};
    struct pixel_layout both = make_layout(GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, PIXEL_STORE_TIGHT, 1, 1);
    struct pixel_layout depth = make_layout(GL_DEPTH_COMPONENT, GL_FLOAT, PIXEL_STORE_TIGHT, 1, 1);
    struct box box = {0, 0, 0, 1, 1, 1};
    uint32_t word = 0xabcdef42;
    pixel_upload(&surface, box, &both, &word, NULL);
    pixel_download(&surface, box, &both, &word, NULL, 0);
    assert_int_equal(word, 0xabcdef42);
    pixel_upload(&surface, box, &depth, &(float){7}, NULL);
    pixel_download(&surface, box, &both, &word, NULL, 0);
    assert_int_equal(word, 0xffffff42);
    resource_release(&surface.image->resource);
}

static void integers_clamp_when_their_sign_changes(UNUSED void **state)
{
    struct pixel_layout layout = make_layout(GL_RG_INTEGER, GL_INT, PIXEL_STORE_TIGHT, 1, 1);
    uint8_t texel[2];
    pixel_row_to_texels(&layout, (const uint8_t *)(int32_t[]){-5, 300}, 1, FORMAT_RG8_UINT, texel, NULL);
    assert_memory_equal(texel, ((uint8_t[]){0, 255}), 2);
}

static void transfer_scales_then_maps(UNUSED void **state)
{
    static struct pixel_transfer transfer;
    pixel_transfer_init(&transfer);
    assert_false(pixel_transfer_is_active(&transfer, PIXEL_COLOR));
    transfer.modes.scale[0] = 2;
    transfer.modes.map_color = true;
    transfer.maps[PIXEL_MAP_RED] = (struct pixel_map){3, {0.1f, 0.2f, 0.3f}};
    union color color = {.f = {0.25f, 1, 1, 1}};
    pixel_transfer_apply(&transfer, PIXEL_COLOR, &color, 1);
    assert_true(color.f[0] == 0.2f && color.f[1] == 0);

    transfer.modes.index_shift = -1;
    transfer.modes.index_offset = 3;
    assert_int_equal(pixel_transfer_stencil(&transfer, 9), 7);
}

static void every_stored_format_has_a_name_and_an_exact_client_form(UNUSED void **state)
{
    for (enum format stored = FORMAT_NONE + 1; stored < FORMAT_COUNT; stored++) {
        const struct internal_format *format = internal_format_for_storage(stored);
        assert_non_null(format);
        assert_ptr_equal(internal_format_find(format->name), format);
        GLenum client_format, type;
        struct pixel_code code;
        internal_format_client_form(format, &client_format, &type);
        assert_int_equal(pixel_code_init(&code, client_format, type), GL_NO_ERROR);
        assert_true(code.size >= internal_format_texel_size(format));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_pairs_earn_their_errors),
        cmocka_unit_test(store_modes_place_rows),
        cmocka_unit_test(bitmaps_follow_the_bit_order_and_the_skip),
        cmocka_unit_test(packed_types_put_components_in_their_fields),
        cmocka_unit_test(quick_routes_agree_with_the_general_one),
        cmocka_unit_test(a_rectangle_across_tiles_comes_back_unchanged),
        cmocka_unit_test(uploading_depth_keeps_stencil),
        cmocka_unit_test(integers_clamp_when_their_sign_changes),
        cmocka_unit_test(transfer_scales_then_maps),
        cmocka_unit_test(every_stored_format_has_a_name_and_an_exact_client_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
