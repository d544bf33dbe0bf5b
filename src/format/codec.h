/* Constants that the C and IR codecs must agree on. */
#pragma once

#include "format/format.h"

#define HALF_BITS 16
#define HALF_INFINITY 0x7c00u
#define HALF_QUIET_NAN 0x7e00u
#define FLOAT_MANTISSA_BITS 23
#define FLOAT_BIAS 127

/* A shared exponent e scales 9-bit integers by 2^(e - SHARED_EXPONENT_BIAS). */
#define SHARED_EXPONENT_BIAS 24
#define SHARED_EXPONENT_MAX 65408.0f
/* The float exponent field of the largest values that are stored with e = 0. */
#define SHARED_EXPONENT_FLOOR (FLOAT_BIAS - 16)
/* Half a unit in the ninth significant bit of a float. */
#define SHARED_EXPONENT_ROUNDING BIT(FLOAT_MANTISSA_BITS - 9)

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
