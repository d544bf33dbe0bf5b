/* Blits between images, and a drawable's buffers. */
#include <setjmp.h>
#include <stdarg.h>

#include "fbo/drawable.h"
#include "transfer/blit.h"

#include <cmocka.h>

static struct surface make_surface(enum format format, int width, int height, unsigned samples)
{
    return (struct surface){image_create(format, width, height, 1, samples), format, 0};
}

static void put(struct image *image, int x, int y, unsigned sample, uint32_t texel)
{
    image_write(image, 0, sample, (struct rect){x, y, 1, 1}, &texel, 4);
}

static uint32_t get(struct image *image, int x, int y, unsigned sample)
{
    uint32_t texel = 0;
    image_read(image, 0, sample, (struct rect){x, y, 1, 1}, &texel, 4);
    return texel;
}

/* Maps all of the source to all of the target. */
static struct blit stretch(struct surface target, struct surface source)
{
    struct blit blit =
        blit_describe_copy(target, 0, 0, source, (struct rect){0, 0, source.image->width, source.image->height});
    blit.target_x.to = target.image->width;
    blit.target_y.to = target.image->height;
    return blit;
}

static void release(const struct blit *blit)
{
    resource_release(&blit->source.image->resource);
    resource_release(&blit->target.image->resource);
}

static void nearest_scales_flips_and_clips(UNUSED void **state)
{
    struct blit blit = stretch(make_surface(FORMAT_R32_UINT, 140, 210, 1), make_surface(FORMAT_R32_UINT, 70, 70, 1));
    for (int i = 0; i < 70 * 70; i++)
        put(blit.source.image, i % 70, i / 70, 0, i + 1);
    blit.target_y = (struct blit_span){210, 0};
    blit.clip.width = 135;
    blit.source_bounds.height = 69;
    assert_true(blit_run(&blit));
    for (int y = 0; y < 210; y++)
        for (int x = 0; x < 140; x++)
            assert_int_equal(get(blit.target.image, x, y, 0), x >= 135 || y < 3 ? 0 : (209 - y) / 3 * 70 + x / 2 + 1);
    release(&blit);
}

static void an_unscaled_blit_flips_and_converts_within_its_clip(UNUSED void **state)
{
    struct blit blit = stretch(make_surface(FORMAT_R16_UINT, 70, 70, 1), make_surface(FORMAT_R32_UINT, 70, 70, 1));
    for (int i = 0; i < 70 * 70; i++)
        put(blit.source.image, i % 70, i / 70, 0, i + 1);
    blit.source_y = (struct blit_span){70, 0};
    blit.clip = (struct rect){1, 3, 69, 62};
    assert_true(blit_run(&blit));
    for (int y = 0; y < 70; y++)
        for (int x = 0; x < 70; x++)
            assert_int_equal(get(blit.target.image, x, y, 0), x < 1 || y < 3 || y >= 65 ? 0 : (69 - y) * 70 + x + 1);
    release(&blit);
}

static void linear_interpolates_and_clamps_at_the_edge(UNUSED void **state)
{
    static const enum format formats[] = {FORMAT_RGBA8_UNORM, FORMAT_R8_UNORM};
    for (size_t i = 0; i < ARRAY_LENGTH(formats); i++) {
        struct blit blit = stretch(make_surface(formats[i], 4, 1, 1), make_surface(formats[i], 2, 1, 1));
        put(blit.source.image, 0, 0, 0, 40);
        put(blit.source.image, 1, 0, 0, 200);
        blit.linear = true;
        assert_true(blit_run(&blit));
        for (int x = 0; x < 4; x++)
            assert_int_equal(get(blit.target.image, x, 0, 0), ((int[]){40, 80, 160, 200})[x]);
        release(&blit);
    }
}

static void extreme_rectangles_do_not_overflow(UNUSED void **state)
{
    struct blit blit = stretch(make_surface(FORMAT_R32_UINT, 4, 1, 1), make_surface(FORMAT_R32_UINT, 2, 1, 1));
    put(blit.source.image, 1, 0, 0, 9);
    blit.source_x = blit.target_x = (struct blit_span){INT32_MIN, INT32_MAX};
    assert_true(blit_run(&blit));
    assert_int_equal(get(blit.target.image, 1, 0, 0), 9);
    assert_int_equal(get(blit.target.image, 2, 0, 0), 0);
    release(&blit);
}

static void a_resolve_can_flip_and_convert(UNUSED void **state)
{
    struct blit blit = stretch(make_surface(FORMAT_R8_UNORM, 2, 1, 1), make_surface(FORMAT_RGBA8_UNORM, 2, 1, 4));
    put(blit.source.image, 0, 0, 2, 200);
    blit.target_x = (struct blit_span){2, 0};
    assert_true(blit_run(&blit));
    assert_int_equal(get(blit.target.image, 1, 0, 0), 50);
    release(&blit);
}

static void samples_stay_apart_and_stencil_stays_when_only_depth_is_copied(UNUSED void **state)
{
    struct blit blit = stretch(make_surface(FORMAT_D24_S8, 1, 1, 2), make_surface(FORMAT_D24_S8, 1, 1, 2));
    for (unsigned sample = 0; sample < 2; sample++) {
        put(blit.source.image, 0, 0, sample, 0x11123456 + sample);
        put(blit.target.image, 0, 0, sample, (0x77 + sample) << 24);
    }
    blit.stencil = false;
    assert_true(blit_run(&blit));
    assert_int_equal(get(blit.target.image, 0, 0, 0), 0x77123456);
    assert_int_equal(get(blit.target.image, 0, 0, 1), 0x78123457);
    release(&blit);
}

static void a_swap_leaves_the_frame_in_both_buffers_and_a_resize_keeps_it(UNUSED void **state)
{
    struct visual visual = {.color = FORMAT_RGBA8_UNORM, .samples = 1, .double_buffered = true};
    struct drawable *drawable = drawable_create(&visual, 8, 8, NULL, NULL);
    assert_null(drawable_image(drawable, DRAWABLE_DEPTH_STENCIL));
    put(drawable_image(drawable, DRAWABLE_BACK_LEFT), 1, 2, 0, 5);
    drawable_swap(drawable);
    drawable_swap(drawable);
    drawable_resize(drawable, 20, 4);
    assert_int_equal(get(drawable_image(drawable, DRAWABLE_BACK_LEFT), 1, 2, 0), 5);
    put(drawable_image(drawable, DRAWABLE_BACK_LEFT), 1, 2, 0, 6);
    assert_int_equal(get(drawable_image(drawable, DRAWABLE_FRONT_LEFT), 1, 2, 0), 5);
    assert_int_equal(drawable_image(drawable, DRAWABLE_FRONT_LEFT)->width, 20);
    resource_release(&drawable->resource);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nearest_scales_flips_and_clips),
        cmocka_unit_test(linear_interpolates_and_clamps_at_the_edge),
        cmocka_unit_test(an_unscaled_blit_flips_and_converts_within_its_clip),
        cmocka_unit_test(extreme_rectangles_do_not_overflow),
        cmocka_unit_test(a_resolve_can_flip_and_convert),
        cmocka_unit_test(samples_stay_apart_and_stencil_stays_when_only_depth_is_copied),
        cmocka_unit_test(a_swap_leaves_the_frame_in_both_buffers_and_a_resize_keeps_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
