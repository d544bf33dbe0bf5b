/* Sheets give the bits that images do, and are chosen only where they pay. */
#include <math.h>
#include <string.h>

#include "texture/sample_fixture.h"
#include "texture/sheet.h"

static void spoil_some_texels(struct fixture *f, uint64_t *seed)
{
    static const float odd[] = {INFINITY, -INFINITY, NAN, -0.0f, 3e38f, -3e38f};
    struct image *image = f->view.levels[0];
    for (unsigned i = 0; i < ARRAY_LENGTH(odd) && format_info(image->format)->type == FORMAT_FLOAT; i++) {
        uint32_t words[4];
        format_pack(image->format, &(union color){.f = {odd[i], odd[i], 0, odd[i]}}, words);
        image_write(image, next_below(seed, image->layers), 0,
                    (struct rect){next_below(seed, image->width), next_below(seed, image->height), 1, 1}, words, 0);
    }
}

static void spoil_some_coordinates(struct fixture *f, uint64_t *seed)
{
    static const float odd[] = {NAN, INFINITY, -INFINITY, 3e38f, -3e9f, 0, 1, -1, 0.5f, 8388608.0f, -1e-30f};
    for (int i = 0; i < 24; i++)
        f->f[ROW_COORDINATES + i % 3][next_below(seed, IR_LANES)] = odd[next_below(seed, ARRAY_LENGTH(odd))];
}

static void sheets_give_the_bits_of_images(UNUSED void **state)
{
    static const uint8_t wraps[] = {WRAP_REPEAT,        WRAP_REPEAT,          WRAP_CLAMP_TO_EDGE,
                                    WRAP_CLAMP_TO_EDGE, WRAP_CLAMP_TO_BORDER, WRAP_CLAMP};
    static struct fixture f;
    unsigned compared = 0;
    for (unsigned round = 0; round < 1000; round++) {
        uint64_t seed = round;
        random_texture(&f, &seed);
        spoil_some_texels(&f, &seed);
        for (unsigned axis = 0; axis < 3; axis++)
            f.sampler.wrap[axis] = wraps[next_below(&seed, ARRAY_LENGTH(wraps) - (round % 4 ? 2 : 0))];
        f.sampler.max_anisotropy = round % 3 ? 1 : 8;
        f.from_sheets = true;
        enum sample_kind kind = round % 2 ? SAMPLE_LOD : SAMPLE_IMPLICIT;
        struct jit_routine *sheets = compile_request(&f, kind), *images = NULL;
        if (f.from_sheets) {
            f.from_sheets = false;
            images = compile_request(&f, kind);
            compared++;
        }
        for (unsigned batch = 0; images && batch < 16; batch++) {
            int32_t expected[4][IR_LANES];
            random_coordinates(&f, &seed);
            if (batch % 4 == 0)
                spoil_some_coordinates(&f, &seed);
            run_batch(images, &f);
            memcpy(expected, f.i[ROW_RESULT], sizeof(expected));
            run_batch(sheets, &f);
            for (unsigned i = 0; i < 4 * IR_LANES; i++) {
                if (f.i[ROW_RESULT + i % 4][i / 4] != expected[i % 4][i / 4])
                    fail_msg("round %u, batch %u, shape %d, %s, lane %u: %08x should be %08x", round, batch,
                             f.view.shape, format_info(f.view.format)->name, i / 4, f.i[ROW_RESULT + i % 4][i / 4],
                             expected[i % 4][i / 4]);
            }
        }
        jit_free(sheets);
        jit_free(images);
        free_texture(&f);
    }
    assert_true(compared > 100);
}

#define SIDE 256

/* As a draw does, and gives whether it would use the sheet. */
static bool draw_with(struct image *image, uint32_t invocations)
{
    struct texture_view view = {.shape = TEXTURE_2D, .format = image->format, .level_count = 1, .levels = {image}};
    struct sampler_state sampler = {.min_filter = FILTER_LINEAR, .mag_filter = FILTER_LINEAR};
    struct texture_key key;
    struct texture_descriptor descriptor;
    texture_describe(&view, &sampler, &key, &descriptor);
    if (sheet_choose(&key, &descriptor, 1))
        sheet_refresh(image);
    sheet_count(&descriptor, 1, invocations);
    return key.sheet;
}

static void a_sheet_is_used_while_it_pays(UNUSED void **state)
{
    struct image *image = image_create(FORMAT_RGBA16_FLOAT, SIDE, SIDE, 1, 1);
    for (int frame = 0; frame < 4; frame++) {
        image_prepare_write(image);
        assert_false(draw_with(image, SIDE * SIDE));
    }
    assert_null(image->sheet.data);
    assert_false(draw_with(image, SIDE * SIDE));
    for (int frame = 0; frame < 4; frame++) {
        image_prepare_write(image);
        assert_true(draw_with(image, 9 * SIDE * SIDE));
    }
    for (int frame = 0; frame < 4; frame++) {
        image_prepare_write(image);
        assert_int_equal(draw_with(image, 100), frame < 2);
    }
    resource_release(&image->resource);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sheets_give_the_bits_of_images),
        cmocka_unit_test(a_sheet_is_used_while_it_pays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
