/* Holds the generated conversions and blits to the C code, which is what small pieces of the same job go through, and
 * filtered blits to a model. KILN_TEST_ALL_PAIRS=1 tries every pair of formats in place of a spread of them. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "pixel/conversion.h"
#include "transfer/blit.h"
#include "util/float_state.h"

#include <cmocka.h>

enum { WIDTH = 141, HEIGHT = 67, MAX_BYTES = (WIDTH + 3) * HEIGHT * 16, MARGIN = 7, PIECE_HEIGHT = 7 };
_Static_assert((WIDTH * HEIGHT) >= 4 * CONVERSION_MIN_PIXELS && (WIDTH * PIECE_HEIGHT) < CONVERSION_MIN_PIXELS,
               "the whole must be large, even if clipped, and a piece small");

static uint8_t noise[4 * MAX_BYTES];

static uint32_t next_random(void)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005 + 1442695040888963407;
    return (uint32_t)(state >> 32);
}

static bool is_chosen(unsigned one_in)
{
    return getenv("KILN_TEST_ALL_PAIRS") || next_random() % one_in == 0;
}

/* Any bits, mixed with small integers, and the floats at which rounding and clamping go wrong. */
static int make_noise(UNUSED void **state)
{
    static const float special[] = {0, -0.0f, 0.5f, -0.5f, 1, -1, INFINITY, -INFINITY, NAN, 1e-40f, 65520};
    static const float largest_codes[] = {1, 3, 7, 15, 31, 63, 127, 255, 1023, 32767, 65535};
    for (size_t i = 0; i < sizeof(noise); i += 4) {
        uint32_t word = next_random(), kind = next_random() % 5;
        float largest = largest_codes[word % ARRAY_LENGTH(largest_codes)];
        if (kind == 0)
            word = float_to_bits(special[word % ARRAY_LENGTH(special)]);
        else if (kind == 1)
            word = float_to_bits(((float)(next_random() % (uint32_t)largest) + 0.5f) / largest) + next_random() % 3 - 1;
        else if (kind == 2)
            word = (uint32_t)((int32_t)word >> next_random() % 32);
        memcpy(noise + i, &word, sizeof(word));
    }
    return 0;
}

static struct rect whole(const struct image *image)
{
    return (struct rect){0, 0, image->width, image->height};
}

/* Its first tile holds a noted clear. */
static struct surface noisy_surface(enum format format, int width, int height, unsigned samples)
{
    static const uint32_t words[4] = {0x12, 0x3456, 0x789a, 0xbc}, mask[4] = {~0u, ~0u, ~0u, ~0u};
    struct image *image = image_create(format, width, height, 1, samples);
    for (unsigned sample = 0; sample < samples; sample++)
        image_write(image, 0, sample, whole(image), noise + 52 * sample, width * format_info(format)->size);
    image_clear(image, 0, rect_intersect(whole(image), (struct rect){0, 0, 64, 64}), words, mask);
    return (struct surface){image, format, 0};
}

/* Releases them too. */
static bool same_images(struct image *first, struct image *second)
{
    image_settle(first);
    image_settle(second);
    bool same = memcmp(first->data, second->data, first->layer_stride) == 0;
    resource_release(&first->resource);
    resource_release(&second->resource);
    return same;
}

static struct box piece_of(struct box box, int first_row)
{
    box.y += first_row;
    box.height = MIN(PIECE_HEIGHT, HEIGHT - first_row);
    return box;
}

static bool uploads_agree(enum format format, const struct pixel_layout *layout, struct box box)
{
    struct surface at_once = noisy_surface(format, WIDTH + MARGIN, HEIGHT + MARGIN, 1);
    struct surface in_pieces = noisy_surface(format, WIDTH + MARGIN, HEIGHT + MARGIN, 1);
    uint8_t *pixels = memcpy(malloc(layout->end), noise + 1000, layout->end);
    pixel_upload(&at_once, box, layout, pixels, NULL);
    for (int y = 0; y < HEIGHT; y += PIECE_HEIGHT)
        pixel_upload(&in_pieces, piece_of(box, y), layout, pixels + y * layout->row_stride, NULL);
    free(pixels);
    return same_images(at_once.image, in_pieces.image);
}

static bool downloads_agree(enum format format, const struct pixel_layout *layout, struct box box)
{
    static uint8_t at_once[MAX_BYTES], in_pieces[MAX_BYTES];
    /* Which of two NaNs a sum gives is not defined. */
    unsigned samples = format_info(format)->type != FORMAT_FLOAT && next_random() % 8 == 0 ? 2 : 1;
    struct surface surface = noisy_surface(format, WIDTH + MARGIN, HEIGHT + MARGIN, samples);
    unsigned flags = next_random() & (DOWNLOAD_CLAMP | DOWNLOAD_SUM_LUMINANCE);
    assert_true(pixel_download(&surface, box, layout, at_once, NULL, flags));
    for (int y = 0; y < HEIGHT; y += PIECE_HEIGHT)
        assert_true(
            pixel_download(&surface, piece_of(box, y), layout, in_pieces + y * layout->row_stride, NULL, flags));
    resource_release(&surface.image->resource);
    return memcmp(at_once, in_pieces, MAX_BYTES) == 0;
}

static bool can_transfer(const struct pixel_code *code, const struct format_info *info)
{
    if (code->kind >= PIXEL_DEPTH)
        return code->kind == PIXEL_STENCIL ? info->stencil_bits : info->depth_bits;
    return info->base != FORMAT_BASE_DEPTH_STENCIL && (code->kind == PIXEL_INTEGER) == (info->type >= FORMAT_UINT);
}

static void compare_transfers(const struct pixel_code *code)
{
    for (enum format format = FORMAT_NONE + 1; format < FORMAT_COUNT; format++) {
        if (!can_transfer(code, format_info(format)) || !is_chosen(code->kind >= PIXEL_DEPTH ? 1 : 16))
            continue;
        struct pixel_store store = {
            .alignment = 1 << next_random() % 4, .swap_bytes = next_random() % 4 == 0, .invert = next_random() % 2};
        struct pixel_layout layout;
        pixel_layout_init(&layout, code, &store, 2, WIDTH, HEIGHT, 1);
        struct box box = {next_random() % MARGIN, next_random() % MARGIN, 0, WIDTH, HEIGHT, 1};
        if (next_random() % 2)
            box.x = box.y = 0;
        if (!uploads_agree(format, &layout, box))
            fail_msg("uploading %#x, %#x to %s", code->format, code->type, format_info(format)->name);
        if (!downloads_agree(format, &layout, box))
            fail_msg("downloading %#x, %#x from %s", code->format, code->type, format_info(format)->name);
    }
}

static void large_transfers_give_the_bits_of_small_ones(UNUSED void **state)
{
    /* Every name is tried as a format, and then as a type. */
    struct pixel_code code;
    for (GLenum format = 0; format <= UINT16_MAX; format++) {
        if (pixel_code_init(&code, format, GL_UNSIGNED_INT_24_8) == GL_INVALID_ENUM)
            continue;
        for (GLenum type = 0; type <= UINT16_MAX; type++)
            if (pixel_code_init(&code, format, type) == GL_NO_ERROR && code.size && code.kind != PIXEL_INDEX)
                compare_transfers(&code);
    }
}

static void stencil_does_not_leak_into_a_format_without_it(UNUSED void **state)
{
    struct pixel_code code;
    struct pixel_layout layout;
    pixel_code_init(&code, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8);
    pixel_layout_init(&layout, &code, &PIXEL_STORE_TIGHT, 2, 1, 1, 1);
    uint32_t pixel = 0x123400ff, texel = 0;
    pixel_row_to_texels(&layout, (const uint8_t *)&pixel, 1, FORMAT_D24, &texel, NULL);
    assert_int_equal(texel, 0x123400);
}

/* Scales that need each size of window, and none. */
static struct blit_span random_span(int length, int source_length)
{
    static const float scales[] = {1, 1, 0.3f, 0.625f, 1.4f, 2, 3.1f};
    int size = MIN((int)((float)length * scales[next_random() % ARRAY_LENGTH(scales)]), source_length);
    int from = (int)(next_random() % 2 * (next_random() % 9)) - 2;
    return next_random() % 3 ? (struct blit_span){from, from + size} : (struct blit_span){from + size, from};
}

static struct blit random_blit(enum format source, unsigned source_samples)
{
    bool wide = next_random() % 2;
    struct blit blit = {.source = noisy_surface(source, (wide ? 3 : 1) * WIDTH + MARGIN,
                                                (wide ? 1 : 3) * HEIGHT + MARGIN, source_samples)};
    int x = (int)(next_random() % 2 * (next_random() % 4)), y = (int)(next_random() % 2 * (next_random() % 4));
    blit.source_bounds = whole(blit.source.image);
    blit.source_x = random_span(WIDTH, blit.source.image->width);
    blit.source_y = random_span(HEIGHT, blit.source.image->height);
    blit.target_x = (struct blit_span){x, x + WIDTH};
    blit.target_y = (struct blit_span){y, y + HEIGHT};
    blit.clip = (struct rect){0, 0, WIDTH + MARGIN, HEIGHT + MARGIN};
    return blit;
}

static bool nearest_blits_agree(enum format source, enum format target)
{
    unsigned samples = next_random() % 4 ? 1 : 2;
    struct blit blit = random_blit(source, format_info(source)->type == FORMAT_FLOAT || next_random() % 4 ? 1 : 2);
    unsigned parts = 1 + next_random() % 3;
    blit.depth = parts & 1;
    blit.stencil = parts & 2;
    struct blit piece = blit;
    blit.target = noisy_surface(target, WIDTH + MARGIN, HEIGHT + MARGIN, samples);
    piece.target = noisy_surface(target, WIDTH + MARGIN, HEIGHT + MARGIN, samples);
    assert_true(blit_run(&blit));
    piece.clip.height = PIECE_HEIGHT;
    for (; piece.clip.y < blit.target_y.to; piece.clip.y += PIECE_HEIGHT)
        assert_true(blit_run(&piece));
    resource_release(&blit.source.image->resource);
    return same_images(blit.target.image, piece.target.image);
}

static bool is_depth_stencil(enum format format)
{
    return format_info(format)->base == FORMAT_BASE_DEPTH_STENCIL;
}

static void large_blits_give_the_bits_of_small_ones(UNUSED void **state)
{
    for (enum format source = FORMAT_NONE + 1; source < FORMAT_COUNT; source++) {
        for (enum format target = FORMAT_NONE + 1; target < FORMAT_COUNT; target++) {
            bool depth = is_depth_stencil(source);
            if (depth != is_depth_stencil(target) || (!depth && format_is_integer(source) != format_is_integer(target)))
                continue;
            if ((depth || source == target || is_chosen(24)) && !nearest_blits_agree(source, target))
                fail_msg("from %s to %s", format_info(source)->name, format_info(target)->name);
        }
    }
}

struct model_taps {
    int texels[2];
    float weights[2];
    bool inside;
};

static struct model_taps model_taps(struct blit_span source, struct blit_span target, int pixel, int size)
{
    double position = source.from + (pixel + 0.5 - target.from) * (source.to - source.from) / (target.to - target.from);
    int first = (int)floor(position - 0.5);
    float weight = (float)(position - 0.5 - first);
    return (struct model_taps){{CLAMP(first, 0, size - 1), CLAMP(first + 1, 0, size - 1)},
                               {1 - weight, weight},
                               pixel >= target.from && pixel < target.to && position >= 0 && position < size};
}

static bool is_bytes(enum format format)
{
    return format == FORMAT_RGBA8_UNORM || format == FORMAT_RGBX8_UNORM;
}

static float mix_bytes(float first, float second, float weight)
{
    double fixed = floor(weight * 256.0 + 0.5) / 256;
    return (float)(floor(round(first * 255.0) * (1 - fixed) + round(second * 255.0) * fixed + 0.5) / 255);
}

static union color model_filter(const struct blit *blit, struct model_taps x, struct model_taps y)
{
    union color corners[4], sum = {{0}};
    for (unsigned i = 0; i < 4; i++) {
        uint32_t words[4] = {0};
        image_read(blit->source.image, 0, 0, (struct rect){x.texels[i % 2], y.texels[i / 2], 1, 1}, words, 0);
        format_unpack(blit->source.format, words, &corners[i]);
        float weight = x.weights[i % 2] * y.weights[i / 2];
        for (unsigned c = 0; c < 4 && weight > 0; c++)
            sum.f[c] = float_settle_nan(sum.f[c] + weight * corners[i].f[c]);
    }
    for (unsigned c = 0; c < 4 && is_bytes(blit->source.format) && is_bytes(blit->target.format); c++)
        sum.f[c] = mix_bytes(mix_bytes(corners[0].f[c], corners[1].f[c], x.weights[1]),
                             mix_bytes(corners[2].f[c], corners[3].f[c], x.weights[1]), y.weights[1]);
    return sum;
}

static void check_filtered(enum format source, enum format target)
{
    struct blit blit = random_blit(source, 1);
    blit.linear = true;
    blit.target = (struct surface){image_create(target, WIDTH + MARGIN, HEIGHT + MARGIN, 1, 1), target, 0};
    if (abs(blit.source_x.to - blit.source_x.from) == WIDTH)
        blit.source_x.to += 1;
    assert_true(blit_run(&blit));
    for (int i = (int)(next_random() % 7); i < (WIDTH + MARGIN) * (HEIGHT + MARGIN); i += 7) {
        struct rect pixel = {i % (WIDTH + MARGIN), i / (WIDTH + MARGIN), 1, 1};
        struct model_taps x = model_taps(blit.source_x, blit.target_x, pixel.x, blit.source.image->width);
        struct model_taps y = model_taps(blit.source_y, blit.target_y, pixel.y, blit.source.image->height);
        uint32_t words[2][4] = {{0}};
        union color colors[2];
        if (x.inside && y.inside) {
            colors[0] = model_filter(&blit, x, y);
            format_pack(target, &colors[0], words[0]);
        }
        image_read(blit.target.image, 0, 0, pixel, words[1], 0);
        format_unpack(target, words[0], &colors[0]);
        format_unpack(target, words[1], &colors[1]);
        for (unsigned c = 0; c < 4; c++)
            if (colors[0].u[c] != colors[1].u[c])
                fail_msg("from %s to %s, (%d, %d) has %a for %a", format_info(source)->name, format_info(target)->name,
                         pixel.x, pixel.y, colors[1].f[c], colors[0].f[c]);
    }
    resource_release(&blit.source.image->resource);
    resource_release(&blit.target.image->resource);
}

static void filtered_blits_follow_the_model(UNUSED void **state)
{
    for (enum format source = FORMAT_NONE + 1; source < FORMAT_D16; source++)
        for (enum format target = FORMAT_NONE + 1; target < FORMAT_D16; target++)
            if (!format_is_integer(source) && !format_is_integer(target) && (source == target || is_chosen(48)))
                check_filtered(source, target);
    for (unsigned i = 0; i < 64; i++)
        check_filtered(i & 1 ? FORMAT_RGBA8_UNORM : FORMAT_RGBX8_UNORM,
                       i & 2 ? FORMAT_RGBA8_UNORM : FORMAT_RGBX8_UNORM);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(large_transfers_give_the_bits_of_small_ones),
        cmocka_unit_test(stencil_does_not_leak_into_a_format_without_it),
        cmocka_unit_test(large_blits_give_the_bits_of_small_ones),
        cmocka_unit_test(filtered_blits_follow_the_model),
    };
    return cmocka_run_group_tests(tests, make_noise, NULL);
}
