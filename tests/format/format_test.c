/* The format table, and the codecs in C and as IR. */
#include <math.h>
#include <string.h>

#include "format/format.h"
#include "format/harness.h"

static uint32_t pack_floats(enum format format, float red, float green, float blue, float alpha)
{
    uint32_t words[4];
    format_pack(format, &(union color){.f = {red, green, blue, alpha}}, words);
    return words[0];
}

static void packs_known_texels(UNUSED void **state)
{
    assert_int_equal(pack_floats(FORMAT_RGBA8_UNORM, 1, 0.5f, -3, 2), 0xff0080ff);
    assert_int_equal(pack_floats(FORMAT_RGBX8_UNORM, 0, 0, 1, 1), 0x00ff0000);
    assert_int_equal(pack_floats(FORMAT_RGBA8_SRGB, 0.5f, 0.002f, 1, 0.5f), 0x80ff07bc);
    assert_int_equal(pack_floats(FORMAT_RG8_SNORM, -2, 1, 0, 0), 0x7f81);
    assert_int_equal(pack_floats(FORMAT_LA8_UNORM, 1, 0, 0, 0.2f), 0x33ff);
    assert_int_equal(pack_floats(FORMAT_RGB565_UNORM, 1, 0, 0, 0), 0xf800);
    assert_int_equal(pack_floats(FORMAT_RGB10_A2_UNORM, 0, 1, 0, 1), 0xc00ffc00);
    assert_int_equal(pack_floats(FORMAT_RG16_FLOAT, -2, 65520, 0, 0), 0x7c00c000);
    assert_int_equal(pack_floats(FORMAT_R11G11B10_FLOAT, 1, -1, 1e9f, 0), 0x3c0 | 0x3dfu << 22);
    assert_int_equal(pack_floats(FORMAT_RGB9_E5_FLOAT, 1, 0.5f, 0, 0), 256 | 128 << 9 | 16u << 27);
    assert_int_equal(pack_floats(FORMAT_D24, 1, 0, 0, 0), 0xffffff);
    assert_int_equal(pack_floats(FORMAT_D32, 1, 0, 0, 0), 0xffffffff);
}

static void integers_clamp_and_missing_channels_fill_in(UNUSED void **state)
{
    uint32_t words[4];
    union color color;
    format_pack(FORMAT_RG8_SINT, &(union color){.i = {-300, 300, 5, 5}}, words);
    format_unpack(FORMAT_RG8_SINT, words, &color);
    assert_memory_equal(color.i, ((int32_t[]){-128, 127, 0, 1}), sizeof(color));
    format_unpack(FORMAT_I8_UNORM, (uint32_t[4]){255}, &color);
    assert_memory_equal(color.f, ((float[]){1, 1, 1, 1}), sizeof(color));
    format_unpack(FORMAT_A8_UNORM, (uint32_t[4]){0}, &color);
    assert_memory_equal(color.f, ((float[]){0, 0, 0, 0}), sizeof(color));
    format_channel_mask(FORMAT_D32_FLOAT_S8, BIT(1), words);
    assert_memory_equal(words, ((uint32_t[]){0, 0xff, 0, 0}), sizeof(words));
    assert_int_equal(format_find(FORMAT_BASE_RGB, 32, FORMAT_UINT, false), FORMAT_RGB32_UINT);
    assert_int_equal(format_find(FORMAT_BASE_ALPHA, 8, FORMAT_FLOAT, false), FORMAT_NONE);
}

static float srgb_decode(uint8_t code)
{
    union color color;
    format_unpack_row(FORMAT_R8_SRGB, &code, &color, 1);
    return color.f[0];
}

static uint8_t srgb_encode(float linear)
{
    uint8_t code;
    format_pack_row(FORMAT_R8_SRGB, &(union color){.f = {linear}}, &code, 1);
    return code;
}

static void srgb_follows_the_curve(UNUSED void **state)
{
    for (unsigned code = 0; code < 256; code++) {
        double value = code / 255.0, linear = code <= 10 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
        assert_true(fabs(srgb_decode(code) - linear) < 1e-5);
        assert_int_equal(srgb_encode(srgb_decode(code)), code);
    }
    assert_true(srgb_decode(255) == 1.0f);
}

static void every_half_survives(UNUSED void **state)
{
    for (unsigned half = 0; half <= UINT16_MAX; half++) {
        float value = format_half_to_float(half);
        assert_int_equal(format_float_to_half(value), isnan(value) ? half | 0x200 : half);
    }
}

/* Unpacking may lose what has no value of its own, such as padding, but must settle after that. */
static void unpacked_texels_survive_packing(UNUSED void **state)
{
    uint64_t seed = 1;
    for (enum format format = FORMAT_NONE + 1; format < FORMAT_COUNT; format++) {
        uint8_t texels[64 * 16];
        union color first[64], second[64];
        fill_randomly(&seed, texels, sizeof(texels));
        format_unpack_row(format, texels, first, 64);
        format_pack_row(format, first, texels, 64);
        format_unpack_row(format, texels, second, 64);
        for (unsigned i = 0; i < 64 * 4; i++) {
            if (first[i / 4].u[i % 4] != second[i / 4].u[i % 4] &&
                !(isnan(first[i / 4].f[i % 4]) && isnan(second[i / 4].f[i % 4])))
                fail_msg("%s changes %08x", format_info(format)->name, first[i / 4].u[i % 4]);
        }
    }
}

struct codec_rows {
    uint32_t colors[4][IR_LANES], packed[4][IR_LANES], unpacked[4][IR_LANES];
};

static struct jit_routine *compile_round_trip(enum format format)
{
    struct ir_builder *b = ir_begin("codec");
    ir_value color[4], words[4];
    for (unsigned i = 0; i < 4; i++)
        color[i] = load_row(b, offsetof(struct codec_rows, colors), i);
    format_build_pack(b, format, color, words);
    format_build_unpack(b, format, words, color);
    for (unsigned i = 0; i < 4; i++) {
        store_row(b, offsetof(struct codec_rows, packed), i, words[i]);
        store_row(b, offsetof(struct codec_rows, unpacked), i, color[i]);
    }
    return compile_routine(b);
}

static uint32_t awkward_word(uint64_t *seed)
{
    static const float special[] = {0.0f, -0.0f, 1.0f, -1.0f, INFINITY, -INFINITY, NAN, 65519.0f, 1e-7f, 3e-5f};
    switch (next_below(seed, 4)) {
    case 0: return float_to_bits(special[next_below(seed, ARRAY_LENGTH(special))]);
    case 1: return next_word(seed) >> next_below(seed, 32);
    default: return float_to_bits((float)next_below(seed, 1 << 20) * 0x1.3p-20f - 0.1f);
    }
}

static void ir_gives_the_same_bits(UNUSED void **state)
{
    uint64_t seed = 2;
    for (enum format format = FORMAT_NONE + 1; format < FORMAT_COUNT; format++) {
        struct jit_routine *routine = compile_round_trip(format);
        for (unsigned round = 0; round < 16; round++) {
            struct codec_rows rows;
            for (unsigned i = 0; i < 4 * IR_LANES; i++)
                rows.colors[i % 4][i / 4] = awkward_word(&seed);
            run_batch(routine, &rows);
            for (unsigned lane = 0; lane < IR_LANES; lane++) {
                union color color = {
                    .u = {rows.colors[0][lane], rows.colors[1][lane], rows.colors[2][lane], rows.colors[3][lane]}};
                uint32_t words[4];
                format_pack(format, &color, words);
                format_unpack(format, words, &color);
                for (unsigned i = 0; i < 4; i++) {
                    if (words[i] != rows.packed[i][lane] || color.u[i] != rows.unpacked[i][lane])
                        fail_msg("%s differs in word or channel %u", format_info(format)->name, i);
                }
            }
        }
        jit_free(routine);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(packs_known_texels),
        cmocka_unit_test(integers_clamp_and_missing_channels_fill_in),
        cmocka_unit_test(srgb_follows_the_curve),
        cmocka_unit_test(every_half_survives),
        cmocka_unit_test(unpacked_texels_survive_packing),
        cmocka_unit_test(ir_gives_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
