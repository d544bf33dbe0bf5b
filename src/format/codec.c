/* Packing and unpacking in C. Each step mirrors one in codec_build.c, so that both give the same bits. */
#include "format/codec.h"

#include <math.h>
#include <string.h>

#include "util/float_state.h"

#define HALF_SHIFT (FLOAT_MANTISSA_BITS - 10)
#define HALF_REBIAS ((uint32_t)(FLOAT_BIAS - 15) << FLOAT_MANTISSA_BITS)
#define FLOAT_INFINITY 0x7f800000u
#define FLOAT_QUIET_NAN 0x7fc00000u

/* value >> shift, with ties to even. */
static uint32_t shift_rounding(uint32_t value, unsigned shift)
{
    return (value + BIT(shift - 1) - 1 + (value >> shift & 1)) >> shift;
}

uint16_t format_float_to_half(float value)
{
    uint32_t bits = float_to_bits(value), sign = bits >> 16 & 0x8000, magnitude = bits & INT32_MAX;
    if (magnitude > FLOAT_INFINITY)
        return sign | HALF_QUIET_NAN | (magnitude >> HALF_SHIFT & 0x3ff);
    if (magnitude >= HALF_REBIAS + BIT(FLOAT_MANTISSA_BITS))
        return sign | MIN(shift_rounding(magnitude - HALF_REBIAS, HALF_SHIFT), HALF_INFINITY);
    unsigned shift = FLOAT_BIAS - 1 - (magnitude >> FLOAT_MANTISSA_BITS);
    uint32_t mantissa = (magnitude & (BIT(FLOAT_MANTISSA_BITS) - 1)) | BIT(FLOAT_MANTISSA_BITS);
    return sign | (shift < 32 ? shift_rounding(mantissa, shift) : 0);
}

float format_half_to_float(uint16_t half)
{
    uint32_t sign = (uint32_t)(half & 0x8000) << 16, magnitude = half & 0x7fff;
    if (magnitude >= HALF_INFINITY)
        return float_from_bits(sign | (magnitude > HALF_INFINITY ? FLOAT_QUIET_NAN : FLOAT_INFINITY) |
                               magnitude << HALF_SHIFT);
    if (magnitude >= BIT(10))
        return float_from_bits(sign | ((magnitude << HALF_SHIFT) + HALF_REBIAS));
    return float_from_bits(sign | float_to_bits((float)magnitude * 0x1p-24f));
}

static uint32_t encode_float(struct format_field field, float value)
{
    if (field.bits == 32)
        return float_to_bits(value);
    if (field.bits == HALF_BITS)
        return format_float_to_half(value);
    if (isnan(value))
        return field.mask;
    float finite = CLAMP(value, 0.0f, small_float_max(field));
    return shift_rounding(format_float_to_half(value == INFINITY ? value : finite), small_float_shift(field));
}

static ALWAYS_INLINE uint32_t encode(struct format_field field, uint32_t bits)
{
    float value = float_from_bits(bits);
    int32_t largest = (int32_t)(field.mask >> 1);
    switch (field.type) {
    case FORMAT_UNORM:
        if (field.srgb)
            return format_srgb_encode(value);
        value = CLAMP(value, 0.0f, 1.0f) * normalized_max(field);
        return field.bits < 32 ? (uint32_t)lrintf(value) : (uint32_t)MIN((int64_t)value, (int64_t)UINT32_MAX);
    case FORMAT_SNORM: return (uint32_t)lrintf(CLAMP(value, -1.0f, 1.0f) * normalized_max(field)) & field.mask;
    case FORMAT_FLOAT: return encode_float(field, value);
    case FORMAT_UINT: return MIN(bits, field.mask);
    default: return (uint32_t)CLAMP((int32_t)bits, -largest - 1, largest) & field.mask;
    }
}

static ALWAYS_INLINE uint32_t decode(struct format_field field, uint32_t code)
{
    int32_t signed_code = (int32_t)(code << (32 - field.bits)) >> (32 - field.bits);
    switch (field.type) {
    case FORMAT_UNORM:
        if (field.srgb)
            return float_to_bits(format_srgb_decode(code));
        if (field.bits == 24)
            return float_to_bits((float)code / normalized_max(field));
        return float_to_bits((float)code * (1.0f / normalized_max(field)));
    case FORMAT_SNORM: return float_to_bits(MAX((float)signed_code * (1.0f / normalized_max(field)), -1.0f));
    case FORMAT_FLOAT:
        if (field.bits == 32)
            return code;
        return float_to_bits(format_half_to_float(field.bits == HALF_BITS ? code : code << small_float_shift(field)));
    case FORMAT_UINT: return code;
    default: return (uint32_t)signed_code;
    }
}

static uint32_t pack_shared_exponent(const union color *color)
{
    float values[3], largest = 0.0f;
    for (unsigned channel = 0; channel < 3; channel++) {
        values[channel] = CLAMP(color->f[channel], 0.0f, SHARED_EXPONENT_MAX);
        largest = MAX(largest, values[channel]);
    }
    uint32_t exponent = (float_to_bits(largest) + SHARED_EXPONENT_ROUNDING) >> FLOAT_MANTISSA_BITS;
    exponent = MAX(exponent, SHARED_EXPONENT_FLOOR) - SHARED_EXPONENT_FLOOR;
    float scale = float_from_bits((FLOAT_BIAS + SHARED_EXPONENT_BIAS - exponent) << FLOAT_MANTISSA_BITS);
    uint32_t word = exponent << FORMAT_EXPONENT_SHIFT;
    for (unsigned channel = 0; channel < 3; channel++)
        word |= (uint32_t)(values[channel] * scale + 0.5f) << 9 * channel;
    return word;
}

static union color unpack_shared_exponent(uint32_t word)
{
    uint32_t exponent = word >> FORMAT_EXPONENT_SHIFT;
    float scale = float_from_bits((exponent + FLOAT_BIAS - SHARED_EXPONENT_BIAS) << FLOAT_MANTISSA_BITS);
    union color color = {.f[3] = 1.0f};
    for (unsigned channel = 0; channel < 3; channel++)
        color.f[channel] = (float)(word >> 9 * channel & 0x1ff) * scale;
    return color;
}

/* Rows are converted a channel at a time, which keeps the choice of rule out of the inner loops. A field is reached
 * through the smallest unit that holds it: the texel, or one of its words. */

static ALWAYS_INLINE uint32_t load_unit(const uint8_t *unit, size_t texel_size)
{
    uint16_t half;
    uint32_t word;
    switch (texel_size) {
    case 1: return *unit;
    case 2: memcpy(&half, unit, sizeof(half)); return half;
    default: memcpy(&word, unit, sizeof(word)); return word;
    }
}

static ALWAYS_INLINE void store_unit(uint8_t *unit, size_t texel_size, uint32_t word)
{
    uint16_t half = word;
    switch (texel_size) {
    case 1: *unit = word; break;
    case 2: memcpy(unit, &half, sizeof(half)); break;
    default: memcpy(unit, &word, sizeof(word)); break;
    }
}

static void pack_channel(enum format format, unsigned channel, const union color *colors, uint8_t *texels, size_t count)
{
    struct format_field field = format_field(format, channel);
    size_t size = format_info(format)->size;
    uint8_t *unit = texels + field.word * sizeof(uint32_t);
    for (size_t i = 0; field.bits && i < count; i++, unit += size)
        store_unit(unit, size, load_unit(unit, size) | encode(field, colors[i].u[channel]) << field.shift);
}

static void unpack_channel(enum format format, unsigned channel, const uint8_t *texels, union color *colors,
                           size_t count)
{
    struct format_field field = format_field(format, format_source_channel(format, channel));
    size_t size = format_info(format)->size;
    const uint8_t *unit = texels + field.word * sizeof(uint32_t);
    uint32_t missing = missing_channel(format, channel);
    for (size_t i = 0; i < count; i++, unit += size)
        colors[i].u[channel] = field.bits ? decode(field, load_unit(unit, size) >> field.shift & field.mask) : missing;
}

void format_pack_row(enum format format, const union color *colors, void *texels, size_t count)
{
    float_state saved = float_state_enter();
    if (format == FORMAT_RGB9_E5_FLOAT) {
        for (size_t i = 0; i < count; i++)
            store_unit((uint8_t *)texels + 4 * i, 4, pack_shared_exponent(&colors[i]));
    } else {
        memset(texels, 0, count * format_info(format)->size);
        for (unsigned channel = 0; channel < 4; channel++)
            pack_channel(format, channel, colors, texels, count);
    }
    float_state_leave(saved);
}

void format_unpack_row(enum format format, const void *texels, union color *colors, size_t count)
{
    float_state saved = float_state_enter();
    if (format == FORMAT_RGB9_E5_FLOAT) {
        for (size_t i = 0; i < count; i++)
            colors[i] = unpack_shared_exponent(load_unit((const uint8_t *)texels + 4 * i, 4));
    } else {
        for (unsigned channel = 0; channel < 4; channel++)
            unpack_channel(format, channel, texels, colors, count);
    }
    float_state_leave(saved);
}

void format_pack(enum format format, const union color *color, uint32_t words[4])
{
    uint32_t packed[4] = {0};
    format_pack_row(format, color, packed, 1);
    memcpy(words, packed, sizeof(packed));
}

void format_unpack(enum format format, const uint32_t words[4], union color *color)
{
    union color unpacked;
    format_unpack_row(format, words, &unpacked, 1);
    *color = unpacked;
}
