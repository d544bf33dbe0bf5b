/* BPTC for 8-bit colour. The lowest set bit of a block gives its mode, and the mode gives the width of each field. */
#include "format/compressed/bptc.h"

static const struct mode {
    uint8_t subsets, partition_bits, rotation_bits, selector_bits, color_bits, alpha_bits;
    uint8_t ends_per_low_bit; /* how many end points share one more bit, below all their channels; or 0 */
    uint8_t index_bits[2];
} modes[8] = {
    {3, 4, 0, 0, 4, 0, 1, {3, 0}}, {2, 6, 0, 0, 6, 0, 2, {3, 0}}, {3, 6, 0, 0, 5, 0, 0, {2, 0}},
    {2, 6, 0, 0, 7, 0, 1, {2, 0}}, {1, 0, 2, 1, 5, 6, 0, {2, 3}}, {1, 0, 2, 0, 7, 8, 0, {2, 2}},
    {1, 0, 0, 0, 7, 7, 1, {4, 0}}, {2, 6, 0, 0, 5, 5, 1, {2, 0}},
};

/* What the encoder writes. Alpha has indices of its own, and black and white are exact. */
#define SEPARATE_ALPHA_MODE 5

static void take_end_points(block_bits *block, const struct mode *mode, struct rgba ends[6])
{
    for (unsigned channel = 0; channel < 4; channel++) {
        for (unsigned end = 0; end < 2u * mode->subsets; end++)
            ends[end].c[channel] = bits_take(block, channel < 3 ? mode->color_bits : mode->alpha_bits);
    }
    unsigned extra = mode->ends_per_low_bit != 0, low_bit = 0;
    for (unsigned end = 0; end < 2u * mode->subsets; end++) {
        if (extra && end % mode->ends_per_low_bit == 0)
            low_bit = bits_take(block, 1);
        for (unsigned channel = 0; channel < 4; channel++) {
            unsigned bits = channel < 3 ? mode->color_bits : mode->alpha_bits;
            ends[end].c[channel] = bits ? widen(ends[end].c[channel] << extra | low_bit, bits + extra, 8) : 255;
        }
    }
}

void bptc_decode(block_bits block, struct rgba texels[16])
{
    if (bits_at(block, 0, 8) == 0) {
        memset(texels, 0, 16 * sizeof(*texels));
        return;
    }
    unsigned number = (unsigned)__builtin_ctz((unsigned)block);
    const struct mode *mode = &modes[number];
    block >>= number + 1;
    struct bptc_partition partition = bptc_partition(mode->subsets, bits_take(&block, mode->partition_bits));
    unsigned rotation = bits_take(&block, mode->rotation_bits), color_set = bits_take(&block, mode->selector_bits);
    unsigned alpha_set = mode->index_bits[1] ? !color_set : 0;
    struct rgba ends[6];
    uint8_t weights[2][16];
    take_end_points(&block, mode, ends);
    for (unsigned set = 0; set < 2 && mode->index_bits[set]; set++)
        bptc_take_weights(&block, mode->index_bits[set], partition.anchors, weights[set]);

    for (unsigned i = 0; i < 16; i++) {
        const struct rgba *pair = &ends[(size_t)2 * (partition.subsets >> 2 * i & 3)];
        for (unsigned channel = 0; channel < 4; channel++) {
            /* A rotation exchanges alpha with the channel that it names, counting from 1. */
            unsigned target = channel == 3 ? (rotation + 3) % 4 : channel + 1 == rotation ? 3 : channel;
            texels[i].c[target] =
                bptc_mix(pair[0].c[channel], pair[1].c[channel], weights[channel < 3 ? color_set : alpha_set][i]);
        }
    }
}

/* Fits the channels from `first` up to `end`. Their end points go at `*position`, and their indices are returned. */
static block_bits encode_channels(const struct rgba texels[16], unsigned first, unsigned end, unsigned bits,
                                  block_bits *block, unsigned *position)
{
    struct rgba colors[16] = {{{0}}}, ends[2], palette[4];
    for (unsigned i = 0; i < 16; i++)
        memcpy(&colors[i].c[first], &texels[i].c[first], end - first);
    rgba_pick_extremes(colors, 16, ends, 2);
    for (unsigned index = 0; index < 4; index++)
        palette[index] = rgba_between(ends[0], ends[1], index, 3);
    uint8_t indices[16];
    unsigned error = 0;
    for (unsigned i = 0; i < 16; i++)
        indices[i] = rgba_nearest(palette, 4, colors[i], &error);

    bool swapped;
    block_bits packed = bptc_pack_indices(indices, 2, &swapped);
    for (unsigned i = 2 * first; i < 2 * end; i++, *position += bits)
        *block |= bits_placed(narrow(ends[i % 2 ^ swapped].c[i / 2], bits), *position);
    return packed;
}

block_bits bptc_encode(const struct rgba texels[16])
{
    const struct mode *mode = &modes[SEPARATE_ALPHA_MODE];
    block_bits block = BIT(SEPARATE_ALPHA_MODE);
    unsigned position = SEPARATE_ALPHA_MODE + 1 + mode->rotation_bits;
    block_bits color_indices = encode_channels(texels, 0, 3, mode->color_bits, &block, &position);
    block_bits alpha_indices = encode_channels(texels, 3, 4, mode->alpha_bits, &block, &position);
    return block | color_indices << position | alpha_indices << (position + 16 * mode->index_bits[0] - 1);
}
