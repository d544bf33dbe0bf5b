/* What the C and IR codecs must agree on. The C functions here have no branches, so that loops of them become vector
 * code. */
#pragma once

#include "format/format.h"

#define HALF_BITS 16
#define HALF_INFINITY 0x7c00u
#define HALF_QUIET_NAN 0x7e00u
#define FLOAT_MANTISSA_BITS 23
#define FLOAT_BIAS 127
#define FLOAT_INFINITY 0x7f800000u
#define FLOAT_QUIET_NAN 0x7fc00000u
#define HALF_SHIFT (FLOAT_MANTISSA_BITS - 10)
#define HALF_REBIAS ((uint32_t)(FLOAT_BIAS - 15) << FLOAT_MANTISSA_BITS)

/* A shared exponent e scales 9-bit integers by 2^(e - SHARED_EXPONENT_BIAS). */
#define SHARED_EXPONENT_BIAS 24
#define SHARED_EXPONENT_MAX 65408.0f
/* The float exponent field of the largest values that are stored with e = 0. */
#define SHARED_EXPONENT_FLOOR (FLOAT_BIAS - 16)
/* Half a unit in the ninth significant bit of a float. */
#define SHARED_EXPONENT_ROUNDING BIT(FLOAT_MANTISSA_BITS - 9)

typedef void codec_packer(enum format format, const union color *colors, uint8_t *texels, size_t count);
typedef void codec_unpacker(enum format format, const uint8_t *texels, union color *colors, size_t count);

/* As `?:`, but both sides are always worked out. */
static inline uint32_t choose(bool condition, uint32_t if_true, uint32_t if_false)
{
    return (if_true & -(uint32_t)condition) | (if_false & ((uint32_t)condition - 1));
}

static inline float choose_float(bool condition, float if_true, float if_false)
{
    return float_from_bits(choose(condition, float_to_bits(if_true), float_to_bits(if_false)));
}

/* NaN gives `low`. */
static inline float clamp_float(float value, float low, float high)
{
    value = choose_float(value > low, value, low);
    return choose_float(value < high, value, high);
}

/* Below 2^22, adding this constant leaves the nearest integer in the low bits. */
static inline uint32_t round_small(float value)
{
    return float_to_bits(value + 0x1.8p23f) - float_to_bits(0x1.8p23f);
}

/* value >> shift, with ties to even. */
static inline uint32_t shift_rounding(uint32_t value, uint32_t shift)
{
    return (value + (INT32_MAX >> (32 - shift)) + (value >> shift & 1)) >> shift;
}

/* These two take and give bits. */
static inline uint32_t half_from_float(uint32_t bits)
{
    uint32_t magnitude = bits & INT32_MAX, exponent = magnitude >> FLOAT_MANTISSA_BITS;
    uint32_t mantissa = (magnitude & (BIT(FLOAT_MANTISSA_BITS) - 1)) | BIT(FLOAT_MANTISSA_BITS);
    bool normal = magnitude >= HALF_REBIAS + BIT(FLOAT_MANTISSA_BITS);
    uint32_t shift = choose(normal, HALF_SHIFT, FLOAT_BIAS - 1 - exponent);
    uint32_t half = shift_rounding(choose(normal, magnitude - HALF_REBIAS, mantissa), MIN(shift, 31));
    uint32_t not_a_number = HALF_QUIET_NAN | (magnitude >> HALF_SHIFT & 0x3ff);
    return (bits >> 16 & 0x8000) | choose(magnitude > FLOAT_INFINITY, not_a_number, MIN(half, HALF_INFINITY));
}

static inline uint32_t half_as_float(uint32_t half)
{
    uint32_t magnitude = half & 0x7fff, tiny = float_to_bits((float)(int32_t)magnitude * 0x1p-24f);
    uint32_t special = choose(magnitude > HALF_INFINITY, FLOAT_QUIET_NAN, FLOAT_INFINITY) | magnitude << HALF_SHIFT;
    uint32_t finite = choose(magnitude >= BIT(10), (magnitude << HALF_SHIFT) + HALF_REBIAS, tiny);
    return (half & 0x8000) << 16 | choose(magnitude >= HALF_INFINITY, special, finite);
}

/* The unsigned floats of 10 and 11 bits are halves with no sign and fewer mantissa bits: this many fewer. */
static inline unsigned small_float_shift(struct format_field field)
{
    return HALF_BITS - 1 - field.bits;
}

static inline float small_float_max(struct format_field field)
{
    return format_half_to_float(HALF_INFINITY - BIT(small_float_shift(field)));
}

/* The code that stands for 1. For 32 bits this rounds up to 2^32. */
static inline float normalized_max(struct format_field field)
{
    return (float)(field.type == FORMAT_SNORM ? field.mask >> 1 : field.mask);
}

/* What a channel that is not stored reads as. */
static inline uint32_t missing_channel(enum format format, unsigned channel)
{
    return channel < 3 ? 0 : format_is_integer(format) ? 1 : float_to_bits(1.0f);
}
