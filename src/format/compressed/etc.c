/* ETC2 and EAC. Blocks are big-endian, and number their texels by columns.
 *
 * A colour block normally gives each of its halves a base colour, which each texel makes lighter or darker. ETC2 uses
 * differences that overflow in red, green or blue to select three more modes: T, H and planar. */
#include "format/compressed/block.h"

#define FLIP_BIT 32
/* In a block with holes this says instead that there are none. */
#define DIFFERENTIAL_BIT 33
#define HOLE_INDEX 2

/* Bits `high` down to `low`. */
static unsigned field(uint64_t block, unsigned high, unsigned low)
{
    return bits_at(block, low, high - low + 1);
}

static unsigned by_columns(unsigned texel)
{
    return texel % 4 * 4 + texel / 4;
}

static struct rgba brighten(struct rgba color, int amount)
{
    for (unsigned i = 0; i < 3; i++)
        color.c[i] = CLAMP(color.c[i] + amount, 0, 255);
    return color;
}

static struct rgba from_444(unsigned color)
{
    return (struct rgba){{widen(color >> 8, 4, 8), widen(color >> 4 & 15, 4, 8), widen(color & 15, 4, 8), 255}};
}

static void paired_palette(uint64_t block, bool h_mode, struct rgba palette[4])
{
    static const uint8_t distances[8] = {3, 6, 11, 16, 23, 32, 41, 64};
    unsigned first, second, choice;
    if (h_mode) {
        first = field(block, 62, 56) << 5 | field(block, 52, 51) << 3 | field(block, 49, 47);
        second = field(block, 46, 35);
        choice = field(block, 34, 34) << 2 | field(block, 32, 32) << 1 | (first >= second);
    } else {
        first = field(block, 60, 59) << 10 | field(block, 57, 48);
        second = field(block, 47, 36);
        choice = field(block, 35, 34) << 1 | field(block, 32, 32);
    }
    int distance = distances[choice];
    palette[0] = brighten(from_444(first), h_mode ? distance : 0);
    palette[1] = h_mode ? brighten(from_444(first), -distance) : brighten(from_444(second), distance);
    palette[2] = brighten(from_444(second), h_mode ? distance : 0);
    palette[3] = brighten(from_444(second), -distance);
}

static void decode_planar(uint64_t block, struct rgba texels[16])
{
    const unsigned corners[3][3] = {
        {field(block, 62, 57), field(block, 38, 34) << 1 | field(block, 32, 32), field(block, 18, 13)},
        {field(block, 56, 56) << 6 | field(block, 54, 49), field(block, 31, 25), field(block, 12, 6)},
        {field(block, 48, 48) << 5 | field(block, 44, 43) << 3 | field(block, 41, 39), field(block, 24, 19),
         field(block, 5, 0)},
    };
    for (unsigned channel = 0; channel < 3; channel++) {
        unsigned bits = channel == 1 ? 7 : 6;
        int origin = (int)widen(corners[channel][0], bits, 8);
        int across = (int)widen(corners[channel][1], bits, 8) - origin,
            up = (int)widen(corners[channel][2], bits, 8) - origin;
        for (int i = 0; i < 16; i++) {
            int value = (4 * origin + i % 4 * across + i / 4 * up + 2) >> 2;
            texels[i].c[channel] = CLAMP(value, 0, 255);
            texels[i].c[3] = 255;
        }
    }
}

/* Returns the first channel that overflows, or 3. */
static unsigned base_colors(uint64_t block, bool differential, struct rgba bases[2])
{
    bases[0].c[3] = bases[1].c[3] = 255;
    for (unsigned channel = 0; channel < 3; channel++) {
        unsigned byte = bits_at(block, 56 - 8 * channel, 8), bits = differential ? 5 : 4;
        unsigned first = byte >> (8 - bits), second = differential ? first + sign_extend(byte, 3) : byte & 15;
        if (second > 31)
            return channel;
        bases[0].c[channel] = widen(first, bits, 8);
        bases[1].c[channel] = widen(second, bits, 8);
    }
    return 3;
}

void etc2_decode(uint64_t block, bool cutout, struct rgba texels[16])
{
    static const uint8_t amounts[8][2] = {{2, 8}, {5, 17}, {9, 29}, {13, 42}, {18, 60}, {24, 80}, {33, 106}, {47, 183}};
    block = __builtin_bswap64(block);
    bool flag = bits_at(block, DIFFERENTIAL_BIT, 1), holes = cutout && !flag;
    struct rgba bases[2], palettes[2][4];
    unsigned overflow = base_colors(block, cutout || flag, bases);
    if (overflow == 2) {
        decode_planar(block, texels);
        return;
    }
    for (unsigned half = 0; half < 2; half++) {
        if (overflow < 2)
            paired_palette(block, overflow == 1, palettes[half]);
        for (unsigned index = 0; overflow == 3 && index < 4; index++) {
            int amount = holes && index == 0 ? 0 : amounts[bits_at(block, 37 - 3 * half, 3)][index & 1];
            palettes[half][index] = brighten(bases[half], index & 2 ? -amount : amount);
        }
        if (holes)
            palettes[half][HOLE_INDEX] = (struct rgba){{0}};
    }
    for (unsigned i = 0; i < 16; i++) {
        unsigned half = (bits_at(block, FLIP_BIT, 1) ? i / 4 : i % 4) / 2;
        texels[i] = palettes[half][bits_at(block, 16 + by_columns(i), 1) << 1 | bits_at(block, by_columns(i), 1)];
    }
}

static int eac_modifier(uint64_t block, unsigned texel)
{
    /* The negative modifiers are the complements of these. */
    static const uint8_t positive[16][4] = {
        {2, 5, 8, 14}, {2, 6, 9, 12}, {1, 4, 7, 12}, {1, 3, 5, 12}, {2, 5, 7, 11}, {2, 6, 8, 10},
        {3, 6, 7, 10}, {2, 4, 7, 10}, {1, 5, 7, 9},  {1, 4, 7, 9},  {1, 3, 7, 9},  {1, 4, 6, 9},
        {2, 3, 6, 9},  {0, 1, 2, 9},  {3, 5, 7, 8},  {2, 4, 6, 8},
    };
    unsigned index = bits_at(block, 45 - 3 * by_columns(texel), 3);
    int modifier = positive[field(block, 51, 48)][index & 3];
    return index & 4 ? modifier : ~modifier;
}

void eac_decode_alpha(uint64_t block, struct rgba texels[16])
{
    block = __builtin_bswap64(block);
    for (unsigned i = 0; i < 16; i++) {
        int value = (int)field(block, 63, 56) + (int)field(block, 55, 52) * eac_modifier(block, i);
        texels[i].c[3] = CLAMP(value, 0, 255);
    }
}

void eac_decode_channel(uint64_t block, bool is_signed, uint16_t *texels, size_t step)
{
    block = __builtin_bswap64(block);
    unsigned code = field(block, 63, 56);
    int base = is_signed ? MAX(sign_extend(code, 8), -127) * 8 : (int)code * 8 + 4;
    int multiplier = MAX((int)field(block, 55, 52) * 8, 1);
    for (unsigned i = 0; i < 16; i++) {
        int value = base + multiplier * eac_modifier(block, i);
        if (!is_signed)
            texels[i * step] = widen(CLAMP(value, 0, 2047), 11, 16);
        else
            texels[i * step] = value < 0 ? -widen(MIN(-value, 1023), 10, 15) : widen(MIN(value, 1023), 10, 15);
    }
}
