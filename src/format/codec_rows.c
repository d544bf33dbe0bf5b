/* Packing and unpacking in C, built for each instruction set. Each step mirrors one in codec_build.c, so that both give
 * the same bits.
 *
 * A stretch of a row is split into an array for each word or channel. Every rule is then a plain loop over one array,
 * which the compiler turns into vector code. */
#include <string.h>

#include "format/srgb.h"
#include "util/lanes.h"

#define STRETCH 128

/* Replaces each of `values` by an expression of it, which is `x` as an integer and `real` as a float. */
#define MAP(expression)                         \
    for (size_t i = 0; i < count; i++) {        \
        UNUSED uint32_t x = values[i];          \
        UNUSED float real = float_from_bits(x); \
        values[i] = (expression);               \
    }

typedef uint32_t planes[4][STRETCH];

static uint32_t small_float(float value, float largest, uint32_t shift, uint32_t mask)
{
    float limited = choose_float(value == INFINITY, value, clamp_float(value, 0.0f, largest));
    return choose(isnan(value), mask, shift_rounding(half_from_float(float_to_bits(limited)), shift));
}

static void encode(struct format_field field, uint32_t *values, size_t count)
{
    float scale = normalized_max(field);
    int32_t largest = (int32_t)(field.mask >> 1);
    if (field.srgb) {
        MAP(srgb_encode(real))
    } else if (field.type == FORMAT_UNORM && field.bits == 32) {
        MAP((uint32_t)MIN((int64_t)(clamp_float(real, 0.0f, 1.0f) * scale), (int64_t)UINT32_MAX))
    } else if (field.type == FORMAT_UNORM && field.bits == 24) {
        MAP((uint32_t)lrintf(clamp_float(real, 0.0f, 1.0f) * scale))
    } else if (field.type == FORMAT_UNORM || field.type == FORMAT_SNORM) {
        float lowest = field.type == FORMAT_SNORM ? -1.0f : 0.0f;
        MAP(round_small(clamp_float(real, lowest, 1.0f) * scale) & field.mask)
    } else if (field.type == FORMAT_UINT) {
        MAP(MIN(x, field.mask))
    } else if (field.type == FORMAT_SINT) {
        MAP((uint32_t)CLAMP((int32_t)x, -largest - 1, largest) & field.mask)
    } else if (field.bits == HALF_BITS) {
        MAP(half_from_float(x))
    } else if (field.bits < HALF_BITS) {
        float limit = small_float_max(field);
        MAP(small_float(real, limit, small_float_shift(field), field.mask))
    }
}

static void decode(struct format_field field, uint32_t *values, size_t count)
{
    float scale = 1.0f / normalized_max(field);
    uint32_t unused_bits = 32u - field.bits;
    if (field.type == FORMAT_SNORM || field.type == FORMAT_SINT) {
        MAP((uint32_t)((int32_t)(x << unused_bits) >> unused_bits))
    }
    if (field.srgb) {
        MAP(float_to_bits(srgb_decode((int32_t)x)))
    } else if (field.type == FORMAT_UNORM && field.bits == 32) {
        MAP(float_to_bits((float)x * scale))
    } else if (field.type == FORMAT_UNORM && field.bits == 24) {
        MAP(float_to_bits((float)(int32_t)x / (float)field.mask))
    } else if (field.type == FORMAT_UNORM || field.type == FORMAT_SNORM) {
        MAP(float_to_bits(clamp_float((float)(int32_t)x * scale, -1.0f, 1.0f)))
    } else if (field.type == FORMAT_FLOAT && field.bits <= HALF_BITS) {
        uint32_t shift = field.bits == HALF_BITS ? 0 : small_float_shift(field);
        MAP(half_as_float(x << shift))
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

static ALWAYS_INLINE void move_units(uint8_t *restrict bytes, uint32_t (*restrict words)[STRETCH], size_t count,
                                     size_t size, bool splitting)
{
    typedef uint16_t half_unit __attribute__((aligned(1)));
    typedef uint32_t word_unit __attribute__((aligned(1)));
    size_t word_count = DIVIDE_UP(size, 4);
    for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 4
        for (size_t word = 0; word < word_count; word++) {
            uint8_t *unit = bytes + i * size + 4 * word;
            if (splitting)
                words[word][i] = size == 1 ? *unit : size == 2 ? *(half_unit *)unit : *(word_unit *)unit;
            else if (size == 1)
                *unit = words[0][i];
            else if (size == 2)
                *(half_unit *)unit = words[0][i];
            else
                *(word_unit *)unit = words[word][i];
        }
    }
}

static ALWAYS_INLINE void move_texels(uint8_t *bytes, planes words, size_t count, size_t size, bool splitting)
{
    switch (size) {
    case 1: move_units(bytes, words, count, 1, splitting); break;
    case 2: move_units(bytes, words, count, 2, splitting); break;
    case 4: move_units(bytes, words, count, 4, splitting); break;
    case 8: move_units(bytes, words, count, 8, splitting); break;
    case 12: move_units(bytes, words, count, 12, splitting); break;
    case 16: move_units(bytes, words, count, 16, splitting); break;
    default: break;
    }
}

static void split(const void *texels, size_t size, planes words, size_t count)
{
    move_texels((uint8_t *)texels, words, count, size, true);
}

static void join(planes words, void *texels, size_t size, size_t count)
{
    move_texels(texels, words, count, size, false);
}

static void pack_stretch(enum format format, const union color *colors, planes words, size_t count)
{
    if (format == FORMAT_RGB9_E5_FLOAT) {
        for (size_t i = 0; i < count; i++)
            words[0][i] = pack_shared_exponent(&colors[i]);
        return;
    }
    planes channels;
    split(colors, sizeof(*colors), channels, count);
    for (unsigned word = 0; word < format_word_count(format); word++)
        memset(words[word], 0, count * sizeof(uint32_t));
    for (unsigned channel = 0; channel < 4; channel++) {
        struct format_field field = format_field(format, channel);
        if (!field.bits)
            continue;
        encode(field, channels[channel], count);
        for (size_t i = 0; i < count; i++)
            words[field.word][i] |= channels[channel][i] << field.shift;
    }
}

static void unpack_stretch(enum format format, planes words, union color *colors, size_t count)
{
    if (format == FORMAT_RGB9_E5_FLOAT) {
        for (size_t i = 0; i < count; i++)
            colors[i] = unpack_shared_exponent(words[0][i]);
        return;
    }
    planes channels;
    for (unsigned channel = 0; channel < 4; channel++) {
        struct format_field field = format_field(format, format_source_channel(format, channel));
        uint32_t missing = field.bits ? 0 : missing_channel(format, channel);
        for (size_t i = 0; i < count; i++)
            channels[channel][i] = (words[field.word][i] >> field.shift & field.mask) | missing;
        if (field.bits)
            decode(field, channels[channel], count);
    }
    join(channels, colors, sizeof(*colors), count);
}

void VECTOR_NAME(codec_pack)(enum format format, const union color *colors, uint8_t *texels, size_t count)
{
    size_t size = format_info(format)->size;
    for (size_t done = 0; done < count && size; done += STRETCH) {
        planes words;
        pack_stretch(format, colors + done, words, MIN(count - done, STRETCH));
        join(words, texels + done * size, size, MIN(count - done, STRETCH));
    }
}

/* Gives how many texels it did. The instruction has the bits of half_as_float. */
static size_t unpack_halves(UNUSED enum format format, UNUSED const uint8_t *texels, UNUSED union color *colors,
                            UNUSED size_t count)
{
    size_t done = 0;
#ifdef __F16C__
    for (; (format == FORMAT_RGBA16_FLOAT || format == FORMAT_RGBX16_FLOAT) && done + 2 <= count; done += 2) {
        __m256 pair = _mm256_cvtph_ps(_mm_loadu_si128((const __m128i *)(texels + 8 * done)));
        _mm256_storeu_ps(colors[done].f,
                         format == FORMAT_RGBA16_FLOAT ? pair : _mm256_blend_ps(pair, _mm256_set1_ps(1), 0x88));
    }
#endif
    return done;
}

void VECTOR_NAME(codec_unpack)(enum format format, const uint8_t *texels, union color *colors, size_t count)
{
    size_t size = format_info(format)->size;
    for (size_t done = unpack_halves(format, texels, colors, count); done < count && size; done += STRETCH) {
        planes words;
        split(texels + done * size, size, words, MIN(count - done, STRETCH));
        unpack_stretch(format, words, colors + done, MIN(count - done, STRETCH));
    }
}
