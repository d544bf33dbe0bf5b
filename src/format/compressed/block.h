/* What the codecs of single blocks share. A block's texels are side by side in rows, in the decoded format. */
#pragma once

#include <string.h>

#include "format/compression.h"

#define BLOCK_MAX_TEXELS (12 * 12)

/* Bit n is bit n % 8 of byte n / 8. */
__extension__ typedef unsigned __int128 block_bits;

struct rgba {
    uint8_t c[4];
};

static inline unsigned bits_at(block_bits bits, unsigned first, unsigned count)
{
    return (unsigned)(bits >> first) & (BIT(count) - 1);
}

/* Removes the lowest bits, and returns them. */
static inline unsigned bits_take(block_bits *bits, unsigned count)
{
    unsigned value = bits_at(*bits, 0, count);
    *bits >>= count;
    return value;
}

static inline block_bits bits_placed(unsigned value, unsigned first)
{
    return (block_bits)value << first;
}

static inline int sign_extend(unsigned value, unsigned bits)
{
    return (int)(value << (32 - bits)) >> (32 - bits);
}

/* Widens by repeating the bits, so that all ones stay all ones. */
static inline unsigned widen(unsigned value, unsigned from, unsigned to)
{
    value <<= to - from;
    for (; from < to; from *= 2)
        value |= value >> from;
    return value;
}

/* The nearest code of `bits` bits to a byte. */
static inline unsigned narrow(unsigned byte, unsigned bits)
{
    return (byte * (BIT(bits) - 1) + 127) / 255;
}

/* The colour `step` of `steps` of the way from one to the other. */
struct rgba rgba_between(struct rgba from, struct rgba to, unsigned step, unsigned steps);
/* The place in `palette` of the colour nearest `color`, whose squared distance is added to `error`. */
unsigned rgba_nearest(const struct rgba *palette, unsigned count, struct rgba color, unsigned *error);
/* Picks colours that are far from each other. The first two are the ends of a line that the rest lie near. */
void rgba_pick_extremes(const struct rgba *colors, unsigned count, struct rgba *picks, unsigned pick_count);

enum s3tc_mode { S3TC_OPAQUE, S3TC_CUTOUT, S3TC_EXPLICIT_ALPHA, S3TC_INTERPOLATED_ALPHA };

void s3tc_decode(block_bits block, enum s3tc_mode mode, struct rgba texels[16]);
block_bits s3tc_encode(const struct rgba texels[16], enum s3tc_mode mode);
/* One channel, whose bytes are `step` apart. */
void rgtc_decode(uint64_t block, bool is_signed, uint8_t *texels, size_t step);
uint64_t rgtc_encode(const uint8_t *texels, size_t step, bool is_signed);

void bptc_decode(block_bits block, struct rgba texels[16]);
block_bits bptc_encode(const struct rgba texels[16]);
void bptc_float_decode(block_bits block, bool is_signed, uint16_t texels[16][4]);
block_bits bptc_float_encode(uint16_t texels[16][4], bool is_signed);

void fxt1_decode(block_bits block, struct rgba texels[32]);
block_bits fxt1_encode(const struct rgba texels[32]);

void etc2_decode(uint64_t block, bool cutout, struct rgba texels[16]);
void eac_decode_alpha(uint64_t block, struct rgba texels[16]);
void eac_decode_channel(uint64_t block, bool is_signed, uint16_t *texels, size_t step);

void astc_decode(block_bits block, unsigned width, unsigned height, bool srgb, struct rgba *texels);
