/* BPTC for half floats. End points are interpolated as integers, which are nearly the bits of halves. Most modes store
 * the first end point in full and the others as differences, with their bits scattered as the table says. */
#include "format/compressed/bptc.h"

#define HALF_SIGN 0x8000
#define HALF_MAX 0x7bff
#define PARTITION_BITS 5
/* What the encoder writes: one subset, and end points in full. */
#define PLAIN_MODE 3
#define PLAIN_BITS 10

/* The next `count` bits of the block go to one channel of an end point, from bit `first` up. */
struct run {
    uint16_t channel : 2, end : 2, first : 4, count : 4;
};

#define R(end, first, count) \
    {                        \
        0, end, first, count \
    }
#define G(end, first, count) \
    {                        \
        1, end, first, count \
    }
#define B(end, first, count) \
    {                        \
        2, end, first, count \
    }

static const struct mode {
    uint8_t number, subsets, bits, other_bits[3];
    struct run runs[24];
} modes[] = {
    {0,
     2,
     10,
     {5, 5, 5},
     {G(2, 4, 1), B(2, 4, 1), B(3, 4, 1), R(0, 0, 10), G(0, 0, 10), B(0, 0, 10), R(1, 0, 5), G(3, 4, 1), G(2, 0, 4),
      G(1, 0, 5), B(3, 0, 1), G(3, 0, 4), B(1, 0, 5), B(3, 1, 1), B(2, 0, 4), R(2, 0, 5), B(3, 2, 1), R(3, 0, 5),
      B(3, 3, 1)}},
    {1, 2, 7, {6, 6, 6}, {G(2, 5, 1), G(3, 4, 1), G(3, 5, 1), R(0, 0, 7), B(3, 0, 1), B(3, 1, 1),
                          B(2, 4, 1), G(0, 0, 7), B(2, 5, 1), B(3, 2, 1), G(2, 4, 1), B(0, 0, 7),
                          B(3, 3, 1), B(3, 5, 1), B(3, 4, 1), R(1, 0, 6), G(2, 0, 4), G(1, 0, 6),
                          G(3, 0, 4), B(1, 0, 6), B(2, 0, 4), R(2, 0, 6), R(3, 0, 6)}},
    {2,
     2,
     11,
     {5, 4, 4},
     {R(0, 0, 10), G(0, 0, 10), B(0, 0, 10), R(1, 0, 5), R(0, 10, 1), G(2, 0, 4), G(1, 0, 4), G(0, 10, 1), B(3, 0, 1),
      G(3, 0, 4), B(1, 0, 4), B(0, 10, 1), B(3, 1, 1), B(2, 0, 4), R(2, 0, 5), B(3, 2, 1), R(3, 0, 5), B(3, 3, 1)}},
    {6, 2, 11, {4, 5, 4}, {R(0, 0, 10), G(0, 0, 10), B(0, 0, 10), R(1, 0, 4), R(0, 10, 1), G(3, 4, 1), G(2, 0, 4),
                           G(1, 0, 5),  G(0, 10, 1), G(3, 0, 4),  B(1, 0, 4), B(0, 10, 1), B(3, 1, 1), B(2, 0, 4),
                           R(2, 0, 4),  B(3, 0, 1),  B(3, 2, 1),  R(3, 0, 4), G(2, 4, 1),  B(3, 3, 1)}},
    {10, 2, 11, {4, 4, 5}, {R(0, 0, 10), G(0, 0, 10), B(0, 0, 10), R(1, 0, 4), R(0, 10, 1), B(2, 4, 1),  G(2, 0, 4),
                            G(1, 0, 4),  G(0, 10, 1), B(3, 0, 1),  G(3, 0, 4), B(1, 0, 5),  B(0, 10, 1), B(2, 0, 4),
                            R(2, 0, 4),  B(3, 1, 1),  B(3, 2, 1),  R(3, 0, 4), B(3, 4, 1),  B(3, 3, 1)}},
    {14,
     2,
     9,
     {5, 5, 5},
     {R(0, 0, 9), B(2, 4, 1), G(0, 0, 9), G(2, 4, 1), B(0, 0, 9), B(3, 4, 1), R(1, 0, 5), G(3, 4, 1), G(2, 0, 4),
      G(1, 0, 5), B(3, 0, 1), G(3, 0, 4), B(1, 0, 5), B(3, 1, 1), B(2, 0, 4), R(2, 0, 5), B(3, 2, 1), R(3, 0, 5),
      B(3, 3, 1)}},
    {18,
     2,
     8,
     {6, 5, 5},
     {R(0, 0, 8), G(3, 4, 1), B(2, 4, 1), G(0, 0, 8), B(3, 2, 1), G(2, 4, 1), B(0, 0, 8), B(3, 3, 1), B(3, 4, 1),
      R(1, 0, 6), G(2, 0, 4), G(1, 0, 5), B(3, 0, 1), G(3, 0, 4), B(1, 0, 5), B(3, 1, 1), B(2, 0, 4), R(2, 0, 6),
      R(3, 0, 6)}},
    {22, 2, 8, {5, 6, 5}, {R(0, 0, 8), B(3, 0, 1), B(2, 4, 1), G(0, 0, 8), G(2, 5, 1), G(2, 4, 1), B(0, 0, 8),
                           G(3, 5, 1), B(3, 4, 1), R(1, 0, 5), G(3, 4, 1), G(2, 0, 4), G(1, 0, 6), G(3, 0, 4),
                           B(1, 0, 5), B(3, 1, 1), B(2, 0, 4), R(2, 0, 5), B(3, 2, 1), R(3, 0, 5), B(3, 3, 1)}},
    {26, 2, 8, {5, 5, 6}, {R(0, 0, 8), B(3, 1, 1), B(2, 4, 1), G(0, 0, 8), B(2, 5, 1), G(2, 4, 1), B(0, 0, 8),
                           B(3, 5, 1), B(3, 4, 1), R(1, 0, 5), G(3, 4, 1), G(2, 0, 4), G(1, 0, 5), B(3, 0, 1),
                           G(3, 0, 4), B(1, 0, 6), B(2, 0, 4), R(2, 0, 5), B(3, 2, 1), R(3, 0, 5), B(3, 3, 1)}},
    {30, 2, 6, {6, 6, 6}, {R(0, 0, 6), G(3, 4, 1), B(3, 0, 1), B(3, 1, 1), B(2, 4, 1), G(0, 0, 6),
                           G(2, 5, 1), B(2, 5, 1), B(3, 2, 1), G(2, 4, 1), B(0, 0, 6), G(3, 5, 1),
                           B(3, 3, 1), B(3, 5, 1), B(3, 4, 1), R(1, 0, 6), G(2, 0, 4), G(1, 0, 6),
                           G(3, 0, 4), B(1, 0, 6), B(2, 0, 4), R(2, 0, 6), R(3, 0, 6)}},
    {3, 1, 10, {10, 10, 10}, {R(0, 0, 10), G(0, 0, 10), B(0, 0, 10), R(1, 0, 10), G(1, 0, 10), B(1, 0, 10)}},
    {7,
     1,
     11,
     {9, 9, 9},
     {R(0, 0, 10), G(0, 0, 10), B(0, 0, 10), R(1, 0, 9), R(0, 10, 1), G(1, 0, 9), G(0, 10, 1), B(1, 0, 9),
      B(0, 10, 1)}},
    {11,
     1,
     12,
     {8, 8, 8},
     {R(0, 0, 10), G(0, 0, 10), B(0, 0, 10), R(1, 0, 8), R(0, 11, 1), R(0, 10, 1), G(1, 0, 8), G(0, 11, 1), G(0, 10, 1),
      B(1, 0, 8), B(0, 11, 1), B(0, 10, 1)}},
    {15, 1, 16, {4, 4, 4}, {R(0, 0, 10), G(0, 0, 10), B(0, 0, 10), R(1, 0, 4),  R(0, 15, 1), R(0, 14, 1),
                            R(0, 13, 1), R(0, 12, 1), R(0, 11, 1), R(0, 10, 1), G(1, 0, 4),  G(0, 15, 1),
                            G(0, 14, 1), G(0, 13, 1), G(0, 12, 1), G(0, 11, 1), G(0, 10, 1), B(1, 0, 4),
                            B(0, 15, 1), B(0, 14, 1), B(0, 13, 1), B(0, 12, 1), B(0, 11, 1), B(0, 10, 1)}},
};

static int expand(int value, unsigned bits, bool is_signed)
{
    int magnitude = value < 0 ? -value : value, largest = (int)BIT(bits - is_signed) - 1;
    if (bits >= 15u + is_signed || value == 0)
        return value;
    magnitude = magnitude >= largest ? 0xffff >> is_signed : ((magnitude << 15) + 0x4000) >> (bits - 1);
    return value < 0 ? -magnitude : magnitude;
}

static uint16_t to_half(int value, bool is_signed)
{
    return value < 0 ? HALF_SIGN | -value * 31 >> 5 : value * 31 >> (6 - is_signed);
}

static void take_end_points(block_bits *block, const struct mode *mode, bool is_signed, int ends[4][3])
{
    unsigned codes[4][3] = {{0}};
    for (const struct run *run = mode->runs; run < mode->runs + ARRAY_LENGTH(mode->runs); run++)
        codes[run->end][run->channel] |= bits_take(block, run->count) << run->first;
    for (unsigned end = 0; end < 4; end++) {
        for (unsigned channel = 0; channel < 3; channel++) {
            unsigned code = codes[end][channel], bits = mode->other_bits[channel];
            if (end > 0 && bits < mode->bits)
                code = (codes[0][channel] + sign_extend(code, bits)) & (BIT(mode->bits) - 1);
            ends[end][channel] = expand(is_signed ? sign_extend(code, mode->bits) : (int)code, mode->bits, is_signed);
        }
    }
}

void bptc_float_decode(block_bits block, bool is_signed, uint16_t texels[16][4])
{
    memset(texels, 0, 16 * sizeof(*texels));
    unsigned number = bits_take(&block, bits_at(block, 1, 1) ? 5 : 2);
    const struct mode *mode = modes;
    while (mode->number != number) {
        if (++mode == modes + ARRAY_LENGTH(modes))
            return;
    }

    int ends[4][3];
    uint8_t weights[16];
    take_end_points(&block, mode, is_signed, ends);
    struct bptc_partition partition =
        bptc_partition(mode->subsets, mode->subsets > 1 ? bits_take(&block, PARTITION_BITS) : 0);
    bptc_take_weights(&block, mode->subsets > 1 ? 3 : 4, partition.anchors, weights);
    for (unsigned i = 0; i < 16; i++) {
        unsigned first = 2 * (partition.subsets >> 2 * i & 3);
        for (unsigned channel = 0; channel < 3; channel++)
            texels[i][channel] =
                to_half(bptc_mix(ends[first][channel], ends[first + 1][channel], weights[i]), is_signed);
    }
}

/* The inverse of to_half, within what the format can hold. */
static int from_half(uint16_t half, bool is_signed)
{
    int magnitude = DIVIDE_UP(MIN(half & ~HALF_SIGN, HALF_MAX) << (6 - is_signed), 31);
    return !(half & HALF_SIGN) ? magnitude : is_signed ? -magnitude : 0;
}

static unsigned search(int colors[16][3], const int from[3], bool farthest)
{
    unsigned best = 0;
    int64_t record = INT64_MIN;
    for (unsigned i = 0; i < 16; i++) {
        int64_t score = 0;
        for (unsigned channel = 0; channel < 3; channel++)
            score += (int64_t)(colors[i][channel] - from[channel]) * (colors[i][channel] - from[channel]);
        score = farthest ? score : -score;
        best = score > record ? i : best;
        record = MAX(record, score);
    }
    return best;
}

block_bits bptc_float_encode(uint16_t texels[16][4], bool is_signed)
{
    int colors[16][3], codes[2][3], palette[16][3];
    for (unsigned i = 0; i < 16 * 3; i++)
        colors[i / 3][i % 3] = from_half(texels[i / 3][i % 3], is_signed);
    unsigned first = search(colors, colors[0], true), second = search(colors, colors[first], true);
    for (unsigned channel = 0; channel < 3; channel++) {
        codes[0][channel] = colors[first][channel] / (1 << (16 - PLAIN_BITS));
        codes[1][channel] = colors[second][channel] / (1 << (16 - PLAIN_BITS));
        int from = expand(codes[0][channel], PLAIN_BITS, is_signed),
            to = expand(codes[1][channel], PLAIN_BITS, is_signed);
        for (unsigned index = 0; index < 16; index++)
            palette[index][channel] = bptc_mix(from, to, bptc_weight(index, 4));
    }

    uint8_t indices[16];
    for (unsigned i = 0; i < 16; i++)
        indices[i] = search(palette, colors[i], false);
    bool swapped;
    block_bits block = PLAIN_MODE | bptc_pack_indices(indices, 4, &swapped) << (5 + 6 * PLAIN_BITS);
    for (unsigned i = 0; i < 6; i++)
        block |= bits_placed(codes[i / 3 ^ swapped][i % 3] & (BIT(PLAIN_BITS) - 1), 5 + i * PLAIN_BITS);
    return block;
}
