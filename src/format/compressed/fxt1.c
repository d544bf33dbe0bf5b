/* FXT1. A block is two 4x4 halves side by side. Its top bits choose how the colours that follow the indices make a
 * palette for each half. The encoder tries the modes that need no search, and keeps the closest. */
#include <limits.h>

#include "format/compressed/block.h"

#define MODE_SHIFT 125
/* In the mixed mode it allows holes; in the alpha mode it asks for interpolation. */
#define VARIANT_BIT 124
#define COLOR_BITS 15
#define FIRST_COLOR 64
#define FIRST_HIGH_COLOR 96
#define FIRST_ALPHA 109

/* The high mode has only two bits, and the mixed mode one. */
enum mode { MODE_HIGH = 0, MODE_CHROMA = 2, MODE_ALPHA = 3, MODE_MIXED = 4 };

static unsigned index_bits(block_bits block)
{
    return bits_at(block, MODE_SHIFT, 3) < MODE_CHROMA ? 3 : 2;
}

static struct rgba color_at(block_bits block, unsigned first)
{
    unsigned color = bits_at(block, first, COLOR_BITS);
    return (struct rgba){{widen(color >> 10, 5, 8), widen(color >> 5 & 31, 5, 8), widen(color & 31, 5, 8), 255}};
}

static void fill_ramp(struct rgba from, struct rgba to, unsigned steps, struct rgba *palette)
{
    for (unsigned step = 0; step <= steps; step++)
        palette[step] = rgba_between(from, to, step, steps);
}

static struct rgba with_green_bit(struct rgba color, unsigned bit)
{
    color.c[1] = widen((color.c[1] >> 3) << 1 | bit, 6, 8);
    return color;
}

/* Entries that a mode leaves alone are transparent black. */
static void make_palette(block_bits block, unsigned half, struct rgba palette[8])
{
    unsigned mode = bits_at(block, MODE_SHIFT, 3);
    bool variant = bits_at(block, VARIANT_BIT, 1);
    struct rgba colors[4];
    for (unsigned i = 0; i < 4; i++) {
        colors[i] = color_at(block, FIRST_COLOR + COLOR_BITS * i);
        if (mode == MODE_ALPHA && i < 3)
            colors[i].c[3] = widen(bits_at(block, FIRST_ALPHA + 5 * i, 5), 5, 8);
    }
    memset(palette, 0, 8 * sizeof(*palette));
    struct rgba own = colors[half ? 2 : 0];
    if (mode < MODE_CHROMA) {
        fill_ramp(color_at(block, FIRST_HIGH_COLOR), color_at(block, FIRST_HIGH_COLOR + COLOR_BITS), 6, palette);
    } else if (mode >= MODE_MIXED) {
        unsigned green = bits_at(block, MODE_SHIFT + half, 1);
        own = variant ? own : with_green_bit(own, green ^ bits_at(block, 32 * half + 1, 1));
        fill_ramp(own, with_green_bit(colors[half ? 3 : 1], green), variant ? 2 : 3, palette);
    } else if (mode == MODE_ALPHA && variant) {
        fill_ramp(own, colors[1], 3, palette);
    } else {
        memcpy(palette, colors, (mode == MODE_ALPHA ? 3 : 4) * sizeof(*colors));
    }
}

static unsigned texel_of_index(unsigned index)
{
    return index / 16 * 4 + index % 16 / 4 * 8 + index % 4;
}

void fxt1_decode(block_bits block, struct rgba texels[32])
{
    struct rgba palette[8];
    unsigned bits = index_bits(block);
    for (unsigned i = 0; i < 32; i++) {
        if (i % 16 == 0)
            make_palette(block, i / 16, palette);
        texels[texel_of_index(i)] = palette[bits_at(block, i * bits, bits)];
    }
}

static block_bits place_colors(const struct rgba *colors, unsigned count, unsigned first, bool with_alpha)
{
    block_bits block = 0;
    for (unsigned i = 0; i < count; i++) {
        const uint8_t *c = colors[i].c;
        block |= bits_placed(narrow(c[0], 5) << 10 | narrow(c[1], 5) << 5 | narrow(c[2], 5), first + COLOR_BITS * i);
        block |= with_alpha ? bits_placed(narrow(c[3], 5), FIRST_ALPHA + 5 * i) : 0;
    }
    return block;
}

static block_bits with_indices(block_bits block, const struct rgba texels[32], unsigned *error)
{
    struct rgba palette[8];
    unsigned bits = index_bits(block);
    for (unsigned i = 0; i < 32; i++) {
        if (i % 16 == 0)
            make_palette(block, i / 16, palette);
        block |= bits_placed(rgba_nearest(palette, BIT(bits), texels[texel_of_index(i)], error), i * bits);
    }
    return block;
}

block_bits fxt1_encode(const struct rgba texels[32])
{
    struct rgba picks[4];
    rgba_pick_extremes(texels, 32, picks, 4);
    const struct rgba ramps[3] = {picks[0], picks[1], picks[0]};
    const block_bits candidates[] = {
        place_colors(picks, 2, FIRST_HIGH_COLOR, false) | bits_placed(MODE_HIGH, MODE_SHIFT),
        place_colors(picks, 4, FIRST_COLOR, false) | bits_placed(MODE_CHROMA, MODE_SHIFT),
        place_colors(picks, 3, FIRST_COLOR, true) | bits_placed(MODE_ALPHA, MODE_SHIFT),
        place_colors(ramps, 3, FIRST_COLOR, true) | bits_placed(MODE_ALPHA, MODE_SHIFT) | bits_placed(1, VARIANT_BIT),
    };
    block_bits best = 0;
    unsigned least = UINT_MAX;
    for (unsigned i = 0; i < ARRAY_LENGTH(candidates); i++) {
        unsigned error = 0;
        block_bits block = with_indices(candidates[i], texels, &error);
        best = error < least ? block : best;
        least = MIN(least, error);
    }
    return best;
}
