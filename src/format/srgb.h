/* The sRGB curve as minimax polynomials, evaluated in the same steps in C and in IR.
 *
 * Decoding is a polynomial in code - 255, so that white is exactly 1; it is within 8e-6 of the curve. Encoding is one
 * in the fourth root, where the curve is nearly a parabola; it is within 0.01 of a code. */
#pragma once

#include <math.h>

#include "format/codec.h"

#define SRGB_LAST_LINEAR_CODE 10
#define SRGB_LAST_LINEAR_VALUE 0.0031308f
#define SRGB_CODES_PER_UNIT (12.92f * 255.0f)

/* Highest power first. */
static const float srgb_decoding[] = {1.27432495e-18f, 9.17350129e-16f, 2.91205671e-13f, 3.74601743e-11f,
                                      1.50290996e-08f, 2.33464127e-05f, 0.0089228508f,   1.0f};
static const float srgb_encoding[] = {20.7391541f, -85.552922f, 286.283835f, 50.0146382f, -16.4759411f};

static ALWAYS_INLINE float srgb_polynomial(const float *coefficients, unsigned count, float x)
{
    float sum = coefficients[0];
#pragma GCC unroll 8
    for (unsigned i = 1; i < count; i++)
        sum = fmaf(sum, x, coefficients[i]);
    return sum;
}

static inline float srgb_decode(int32_t code)
{
    float curve = srgb_polynomial(srgb_decoding, ARRAY_LENGTH(srgb_decoding), (float)code - 255.0f);
    return choose_float(code > SRGB_LAST_LINEAR_CODE, curve, (float)code * (1.0f / SRGB_CODES_PER_UNIT));
}

static inline uint32_t srgb_encode(float linear)
{
    linear = clamp_float(linear, 0.0f, 1.0f);
    float curve = srgb_polynomial(srgb_encoding, ARRAY_LENGTH(srgb_encoding), sqrtf(sqrtf(linear)));
    return round_small(choose_float(linear <= SRGB_LAST_LINEAR_VALUE, linear * SRGB_CODES_PER_UNIT, curve));
}
