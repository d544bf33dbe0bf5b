/* Block decoders and encoders. */
#include <math.h>
#include <string.h>

#include "format/compression.h"
#include "format/harness.h"

#define WIDTH 29
#define HEIGHT 14

static uint32_t decoded_texel(enum compression compression, const uint8_t *block, unsigned texel)
{
    const struct compression_info *info = compression_info(compression);
    size_t size = format_info(info->format)->size;
    uint8_t texels[12 * 12 * 4];
    uint32_t word = 0;
    compression_decode(compression, block, 0, info->block_width, info->block_height, texels,
                       (ptrdiff_t)size * info->block_width);
    memcpy(&word, texels + texel * size, MIN(size, sizeof(word)));
    return word;
}

static void decodes_blocks_worked_out_from_the_specifications(UNUSED void **state)
{
    const uint8_t red_to_blue[] = {0x00, 0xf8, 0x1f, 0x00, 0xe4, 0, 0, 0},
                  blue_to_red[] = {0x1f, 0x00, 0x00, 0xf8, 0xe4, 0, 0, 0};
    assert_int_equal(decoded_texel(COMPRESSION_DXT1_RGBA, red_to_blue, 0), 0xff0000ff);
    assert_int_equal(decoded_texel(COMPRESSION_DXT1_RGBA, red_to_blue, 3), 0xffaa0055);
    assert_int_equal(decoded_texel(COMPRESSION_DXT1_RGBA, blue_to_red, 3), 0);

    const uint8_t extremes[] = {0x80, 0x10, 0xf0, 0x01, 0, 0, 0, 0};
    assert_int_equal(decoded_texel(COMPRESSION_RGTC1_SIGNED, extremes, 0), 0x81);
    assert_int_equal(decoded_texel(COMPRESSION_RGTC1_SIGNED, extremes, 1), 0x81);
    assert_int_equal(decoded_texel(COMPRESSION_RGTC1_SIGNED, extremes, 2), 0x7f);

    const uint8_t two_halves[] = {0x80, 0x00, 0x0f, 0x1c, 0, 0, 0, 0};
    assert_int_equal(decoded_texel(COMPRESSION_ETC2_RGB, two_halves, 0), 0xff02028a);
    assert_int_equal(decoded_texel(COMPRESSION_ETC2_RGB, two_halves, 3), 0xffff2f2f);

    const uint8_t constant[16] = {0xfc, 0xfd, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0, 0x11, 0, 0x22, 0, 0x33, 0, 0x44},
                  zeros[16] = {0};
    assert_int_equal(decoded_texel(COMPRESSION_ASTC_10X6, constant, 59), 0x44332211);
    assert_int_equal(decoded_texel(COMPRESSION_ASTC_4X4, zeros, 0), 0xffff00ff);
    assert_int_equal(decoded_texel(COMPRESSION_BPTC, zeros, 0), 0);
}

/* The sums are of decoders whose output for random blocks was compared with Mesa's. */
static void random_blocks_decode_as_before(UNUSED void **state)
{
    static const struct {
        enum compression compression;
        uint32_t sum;
    } cases[] = {
        {COMPRESSION_DXT3, 0x3c09d687},
        {COMPRESSION_DXT5, 0x73f732e8},
        {COMPRESSION_BPTC, 0xaf324c5f},
        {COMPRESSION_BPTC_FLOAT, 0xc7a94692},
        {COMPRESSION_BPTC_FLOAT_SIGNED, 0x2c4e32ba},
        {COMPRESSION_FXT1_RGBA, 0x0e05ee22},
        {COMPRESSION_ETC2_RGB_A1, 0x079b5cef},
        {COMPRESSION_ETC2_RGBA, 0x8e9fb1f3},
        {COMPRESSION_EAC_R11, 0x4bcbf221},
        {COMPRESSION_EAC_RG11_SIGNED, 0x5cd439ca},
        {COMPRESSION_ASTC_6X5, 0xeabcef78},
        {COMPRESSION_ASTC_12X12, 0xea923234},
    };
    enum { BLOCKS = 2000 };
    static uint8_t blocks[BLOCKS * 16], texels[BLOCKS * 12 * 12 * 4];
    for (unsigned i = 0; i < ARRAY_LENGTH(cases); i++) {
        const struct compression_info *info = compression_info(cases[i].compression);
        size_t stride = (size_t)info->block_width * format_info(info->format)->size;
        uint64_t seed = i;
        fill_randomly(&seed, blocks, sizeof(blocks));
        compression_decode(cases[i].compression, blocks, info->block_size, info->block_width,
                           BLOCKS * info->block_height, texels, (ptrdiff_t)stride);
        uint32_t sum = 0;
        for (size_t byte = 0; byte < stride * BLOCKS * info->block_height; byte++)
            sum = sum * 31 + texels[byte];
        assert_int_equal(sum, cases[i].sum);
    }
}

static void encoders_keep_a_gradient(UNUSED void **state)
{
    for (enum compression compression = COMPRESSION_NONE + 1; compression < COMPRESSION_COUNT; compression++) {
        const struct compression_info *info = compression_info(compression);
        if (!info->can_encode)
            continue;
        enum format format = format_info(info->format)->linear;
        static union color colors[WIDTH * HEIGHT], before[WIDTH * HEIGHT], after[WIDTH * HEIGHT];
        static uint8_t texels[WIDTH * HEIGHT * 8], blocks[8 * 4 * 16];
        for (unsigned i = 0; i < WIDTH * HEIGHT; i++) {
            unsigned diagonal = i % WIDTH + i / WIDTH;
            float t = (float)diagonal / (WIDTH + HEIGHT);
            colors[i] =
                (union color){.f = {0.1f + 0.8f * t, 1 - 0.7f * t, 0.3f, compression < COMPRESSION_DXT3 ? 1 : t}};
        }
        ptrdiff_t stride = WIDTH * format_info(format)->size;
        format_pack_row(format, colors, texels, WIDTH * HEIGHT);
        format_unpack_row(format, texels, before, WIDTH * HEIGHT);
        compression_encode(compression, blocks, 8 * 16, WIDTH, HEIGHT, texels, stride);
        memset(texels, 0, sizeof(texels));
        compression_decode(compression, blocks, 8 * 16, WIDTH, HEIGHT, texels, stride);
        format_unpack_row(format, texels, after, WIDTH * HEIGHT);
        for (unsigned i = 0; i < WIDTH * HEIGHT * 4; i++) {
            if (fabsf(before[i / 4].f[i % 4] - after[i / 4].f[i % 4]) > 0.05f)
                fail_msg("compression %d changes %f to %f", compression, before[i / 4].f[i % 4], after[i / 4].f[i % 4]);
        }
    }
}

static void cutouts_stay_transparent(UNUSED void **state)
{
    uint32_t texels[16] = {0xff0000ff, 0x10ffffff, 0xffff0000};
    uint8_t block[8];
    compression_encode(COMPRESSION_DXT1_RGBA, block, 0, 4, 4, texels, 16);
    assert_int_equal(decoded_texel(COMPRESSION_DXT1_RGBA, block, 0), 0xff0000ff);
    assert_int_equal(decoded_texel(COMPRESSION_DXT1_RGBA, block, 1), 0);
    assert_int_equal(decoded_texel(COMPRESSION_DXT1_RGBA, block, 2), 0xffff0000);
}

static void palette_indices_start_in_the_high_nibble(UNUSED void **state)
{
    uint16_t palette[16] = {[1] = 0x1111, [2] = 0x2222, [15] = 0xffff}, texels[3];
    compression_expand_palette(palette, 2, (uint8_t[]){0x12, 0xf0}, 4, 3, texels);
    assert_memory_equal(texels, ((uint16_t[]){0x1111, 0x2222, 0xffff}), sizeof(texels));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decodes_blocks_worked_out_from_the_specifications),
        cmocka_unit_test(random_blocks_decode_as_before),
        cmocka_unit_test(encoders_keep_a_gradient),
        cmocka_unit_test(cutouts_stay_transparent),
        cmocka_unit_test(palette_indices_start_in_the_high_nibble),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
