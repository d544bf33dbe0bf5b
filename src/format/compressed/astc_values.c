/* ASTC's integer sequences. Five base-3 digits share 8 bits, and three base-5 digits share 7; those bits are dealt out
 * between the plain bits of the same integers. */
#include "format/compressed/astc.h"

struct astc_range astc_range(unsigned number)
{
    if (number == 0)
        return (struct astc_range){1, 1};
    unsigned octave = number / 3;
    switch (number % 3) {
    case 0: return (struct astc_range){5, octave - 1};
    case 1: return (struct astc_range){3, octave};
    default: return (struct astc_range){1, octave + 2};
    }
}

unsigned astc_sequence_size(struct astc_range range, unsigned count)
{
    return count * range.bits + (range.base == 3   ? DIVIDE_UP(8 * count, 5)
                                 : range.base == 5 ? DIVIDE_UP(7 * count, 3)
                                                   : 0);
}

static void unpack_base_3(unsigned packed, uint8_t digits[5])
{
    unsigned rest = packed & 31, fourth = packed >> 5 & 3, top = packed >> 7;
    if (rest >> 2 == 7) {
        rest = (packed >> 5) << 2 | (packed & 3);
        digits[3] = digits[4] = 2;
    } else {
        digits[3] = fourth == 3 ? top : fourth;
        digits[4] = fourth == 3 ? 2 : top;
    }
    unsigned low = rest & 3, middle = rest >> 2 & 3, high = rest >> 4;
    digits[0] = low == 3 ? MIN(middle, 2) : low;
    digits[1] = low == 3 ? high : MIN(middle, 2);
    digits[2] = low == 3 || middle == 3 ? 2 : high;
}

static void unpack_base_5(unsigned packed, uint8_t digits[5])
{
    unsigned low = packed & 7, middle = packed >> 3 & 3, high = packed >> 5;
    if (low >= 6 && high == 0) {
        digits[0] = digits[1] = 4;
        digits[2] = low & 1 ? 4 : middle;
        return;
    }
    digits[2] = low >= 6 ? 4 : high;
    if (low >= 6)
        low = (3 - high) << 1 | (low & 1);
    digits[0] = low == 5 ? middle : low;
    digits[1] = low == 5 ? 4 : middle;
}

static void read_sequence(block_bits bits, struct astc_range range, unsigned count, uint8_t *values)
{
    static const uint8_t shares[3][5] = {{0}, {2, 2, 1, 2, 1}, {3, 2, 2}};
    unsigned group = range.base == 5 ? 3 : 5;
    bits &= ((block_bits)1 << astc_sequence_size(range, count)) - 1;
    for (unsigned first = 0; first < count; first += group) {
        uint8_t plain[5], digits[5] = {0};
        unsigned packed = 0, filled = 0;
        for (unsigned i = 0; i < group; i++) {
            plain[i] = bits_take(&bits, range.bits);
            packed |= bits_take(&bits, shares[range.base / 2][i]) << filled;
            filled += shares[range.base / 2][i];
        }
        if (range.base > 1)
            (range.base == 3 ? unpack_base_3 : unpack_base_5)(packed, digits);
        for (unsigned i = 0; i < group && first + i < count; i++)
            values[first + i] = digits[i] << range.bits | plain[i];
    }
}

/* The digit counts `step` each. The plain bits but the lowest are spread over the sum by a multiplication and a shift.
 */
struct scaling {
    uint16_t step, spread, shift;
};

/* Scales a value that has a digit and plain bits to `width` bits. The lowest plain bit mirrors the result. */
static unsigned scale(unsigned value, struct astc_range range, unsigned width, struct scaling scaling)
{
    unsigned mirror = value & 1 ? BIT(width + 1) - 1 : 0, rest = (value & (BIT(range.bits) - 1)) >> 1;
    unsigned sum = (value >> range.bits) * scaling.step + (rest * scaling.spread >> scaling.shift);
    return (mirror & BIT(width - 1)) | (sum ^ mirror) >> 2;
}

void astc_read_weights(block_bits bits, struct astc_range range, unsigned count, uint8_t *weights)
{
    static const struct scaling scalings[2][3] = {
        {{50, 0, 0}, {23, 0x45, 0}, {11, 0x21, 0}},
        {{28, 0, 0}, {13, 0x42, 0}},
    };
    read_sequence(bits, range, count, weights);
    for (unsigned i = 0; i < count; i++) {
        if (range.bits == 0) {
            weights[i] = weights[i] * 64 / (range.base - 1);
            continue;
        }
        unsigned weight = range.base == 1 ? widen(weights[i], range.bits, 6)
                                          : scale(weights[i], range, 6, scalings[range.base == 5][range.bits - 1]);
        weights[i] = weight + (weight > 32);
    }
}

void astc_read_colors(block_bits bits, struct astc_range range, unsigned count, uint8_t *values)
{
    static const struct scaling scalings[2][6] = {
        {{204, 0, 0}, {93, 0x116, 0}, {44, 0x85, 0}, {22, 0x41, 0}, {11, 0x81, 2}, {5, 0x101, 4}},
        {{113, 0, 0}, {54, 0x10c, 0}, {26, 0x105, 1}, {13, 0x81, 1}, {6, 0x101, 3}},
    };
    read_sequence(bits, range, count, values);
    for (unsigned i = 0; i < count; i++)
        values[i] = range.base == 1 ? widen(values[i], range.bits, 8)
                                    : scale(values[i], range, 8, scalings[range.base == 5][range.bits - 1]);
}

static struct rgba clamped(const int color[4], bool blue_contracted)
{
    struct rgba result;
    for (unsigned i = 0; i < 4; i++) {
        int value = blue_contracted && i < 2 ? (color[i] + color[2]) >> 1 : color[i];
        result.c[i] = CLAMP(value, 0, 255);
    }
    return result;
}

/* The modes that store a pair of values for each channel: both ends, or one and a signed offset to the other. A colour
 * pair stored in falling order is a flag for more precision near grey. */
static void paired_end_points(const uint8_t *values, bool color, bool alpha, bool offsets, struct rgba ends[2])
{
    int pairs[2][4] = {{[3] = 255}, {[3] = 255}}, rise = 0;
    for (unsigned channel = 0; channel < (alpha ? 4 : 3); channel++) {
        const uint8_t *pair = &values[(size_t)2 * (color ? channel : channel / 3)];
        pairs[0][channel] = offsets ? pair[0] >> 1 | (pair[1] & 0x80) : pair[0];
        pairs[1][channel] = offsets ? pairs[0][channel] + sign_extend(pair[1] >> 1, 6) : pair[1];
        rise += channel < 3 ? pairs[1][channel] - pairs[0][channel] : 0;
    }
    bool falling = color && rise < 0;
    ends[0] = clamped(pairs[falling], falling);
    ends[1] = clamped(pairs[!falling], falling);
}

bool astc_end_points(unsigned mode, const uint8_t *values, struct rgba ends[2])
{
    const uint8_t *v = values;
    switch (mode) {
    case 0:
    case 4:
    case 5:
    case 8:
    case 9:
    case 12:
    case 13: paired_end_points(values, mode & 8, mode & 4, mode & 1, ends); return true;
    case 1: {
        uint8_t dark = v[0] >> 2 | (v[1] & 0xc0), light = MIN(dark + (v[1] & 0x3f), 255);
        ends[0] = (struct rgba){{dark, dark, dark, 255}};
        ends[1] = (struct rgba){{light, light, light, 255}};
        return true;
    }
    case 6:
    case 10:
        ends[0] = (struct rgba){{v[0] * v[3] >> 8, v[1] * v[3] >> 8, v[2] * v[3] >> 8, mode == 10 ? v[4] : 255}};
        ends[1] = (struct rgba){{v[0], v[1], v[2], mode == 10 ? v[5] : 255}};
        return true;
    default: return false;
    }
}
