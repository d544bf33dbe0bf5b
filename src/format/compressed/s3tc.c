/* S3TC and RGTC. A half block is two end points and an index for each texel into a palette between them. The order
 * of the end points chooses between a full palette, and a shorter one with room for extremes. */
#include "format/compressed/block.h"

#define CUTOUT_THRESHOLD 128

static struct rgba from_565(unsigned color)
{
    return (struct rgba){{widen(color >> 11, 5, 8), widen(color >> 5 & 63, 6, 8), widen(color & 31, 5, 8), 255}};
}

static unsigned to_565(struct rgba color)
{
    return narrow(color.c[0], 5) << 11 | narrow(color.c[1], 6) << 5 | narrow(color.c[2], 5);
}

static void color_palette(unsigned first, unsigned second, enum s3tc_mode mode, struct rgba palette[4])
{
    palette[0] = from_565(first);
    palette[1] = from_565(second);
    bool full = first > second || mode > S3TC_CUTOUT;
    palette[2] = rgba_between(palette[0], palette[1], 1, full ? 3 : 2);
    palette[3] = full ? rgba_between(palette[0], palette[1], 2, 3) : (struct rgba){{0}};
}

void s3tc_decode(block_bits block, enum s3tc_mode mode, struct rgba texels[16])
{
    uint64_t alpha = (uint64_t)block, color = (uint64_t)(mode > S3TC_CUTOUT ? block >> 64 : block);
    struct rgba palette[4];
    color_palette(color & 0xffff, color >> 16 & 0xffff, mode, palette);
    for (unsigned i = 0; i < 16; i++) {
        texels[i] = palette[color >> (32 + 2 * i) & 3];
        if (mode == S3TC_EXPLICIT_ALPHA)
            texels[i].c[3] = widen(alpha >> 4 * i & 15, 4, 8);
    }
    if (mode == S3TC_INTERPOLATED_ALPHA)
        rgtc_decode(alpha, false, (uint8_t *)texels + 3, sizeof(*texels));
}

static uint64_t encode_colors(const struct rgba texels[16], enum s3tc_mode mode)
{
    struct rgba opaque[16] = {{{0}}}, ends[2], palette[4];
    unsigned count = 0, holes = 0, error = 0;
    for (unsigned i = 0; i < 16; i++) {
        if (mode == S3TC_CUTOUT && texels[i].c[3] < CUTOUT_THRESHOLD)
            holes |= BIT(i);
        else
            opaque[count++] = (struct rgba){{texels[i].c[0], texels[i].c[1], texels[i].c[2], 255}};
    }
    rgba_pick_extremes(opaque, count, ends, 2);
    unsigned low = MIN(to_565(ends[0]), to_565(ends[1])), high = MAX(to_565(ends[0]), to_565(ends[1]));
    unsigned first = holes ? low : high, second = holes ? high : low;
    color_palette(first, second, mode, palette);

    uint64_t block = first | second << 16;
    for (unsigned i = 0, next = 0; i < 16; i++) {
        uint64_t index = holes & BIT(i) ? 3 : rgba_nearest(palette, first > second ? 4 : 3, opaque[next++], &error);
        block |= index << (32 + 2 * i);
    }
    return block;
}

block_bits s3tc_encode(const struct rgba texels[16], enum s3tc_mode mode)
{
    block_bits colors = encode_colors(texels, mode);
    if (mode <= S3TC_CUTOUT)
        return colors;
    if (mode == S3TC_INTERPOLATED_ALPHA)
        return colors << 64 | rgtc_encode((const uint8_t *)texels + 3, sizeof(*texels), false);
    block_bits block = colors << 64;
    for (unsigned i = 0; i < 16; i++)
        block |= bits_placed(narrow(texels[i].c[3], 4), 4 * i);
    return block;
}

/* Signed bytes are worked on as their distance from -128, and -128 itself means -127. */
static unsigned to_unsigned(uint8_t byte, bool is_signed)
{
    return is_signed ? MAX(byte ^ 0x80u, 1u) : byte;
}

void rgtc_decode(uint64_t block, bool is_signed, uint8_t *texels, size_t step)
{
    unsigned bias = is_signed ? 0x80 : 0, first = to_unsigned(block, is_signed),
             second = to_unsigned(block >> 8, is_signed);
    unsigned steps = ((block & 0xff) ^ bias) > ((block >> 8 & 0xff) ^ bias) ? 7 : 5;
    uint8_t palette[8] = {first, second, [6] = is_signed, [7] = 255};
    for (unsigned i = 1; i < steps; i++)
        palette[i + 1] = (first * (steps - i) + second * i + steps / 2) / steps;
    for (unsigned i = 0; i < 16; i++)
        texels[i * step] = palette[block >> (16 + 3 * i) & 7] ^ bias;
}

uint64_t rgtc_encode(const uint8_t *texels, size_t step, bool is_signed)
{
    unsigned values[16], low = 255, high = 0, bias = is_signed ? 0x80 : 0;
    for (unsigned i = 0; i < 16; i++) {
        values[i] = to_unsigned(texels[i * step], is_signed);
        low = MIN(low, values[i]);
        high = MAX(high, values[i]);
    }
    uint64_t block = (high ^ bias) | (low ^ bias) << 8;
    for (unsigned i = 0; i < 16 && high > low; i++) {
        unsigned place = ((high - values[i]) * 7 + (high - low) / 2) / (high - low);
        block |= (uint64_t)(place == 0 ? 0 : place == 7 ? 1 : place + 1) << (16 + 3 * i);
    }
    return block;
}
