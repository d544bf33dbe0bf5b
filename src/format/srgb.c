/* The sRGB curve as minimax polynomials, evaluated in the same steps in C and in IR.
 *
 * Decoding is a polynomial in code - 255, so that white is exactly 1; it is within 8e-6 of the curve. Encoding is one
 * in the fourth root, where the curve is nearly a parabola; it is within 0.01 of a code. */
#include <math.h>

#include "format/format.h"
#include "ir/math_library.h"

#define LAST_LINEAR_CODE 10
#define LAST_LINEAR_VALUE 0.0031308f
#define CODES_PER_LINEAR_UNIT (12.92f * 255.0f)

/* Highest power first. */
static const float decoding[] = {1.27432495e-18f, 9.17350129e-16f, 2.91205671e-13f, 3.74601743e-11f,
                                 1.50290996e-08f, 2.33464127e-05f, 0.0089228508f,   1.0f};
static const float encoding[] = {20.7391541f, -85.552922f, 286.283835f, 50.0146382f, -16.4759411f};

static float polynomial(const float *coefficients, unsigned count, float x)
{
    float sum = coefficients[0];
    for (unsigned i = 1; i < count; i++)
        sum = fmaf(sum, x, coefficients[i]);
    return sum;
}

static ir_value build_polynomial(struct ir_builder *b, const float *coefficients, unsigned count, ir_value x)
{
    ir_value sum = ir_float(b, coefficients[0]);
    for (unsigned i = 1; i < count; i++)
        sum = ir_fma(b, sum, x, ir_float(b, coefficients[i]));
    return sum;
}

float format_srgb_decode(uint8_t code)
{
    if (code <= LAST_LINEAR_CODE)
        return (float)code * (1.0f / CODES_PER_LINEAR_UNIT);
    return polynomial(decoding, ARRAY_LENGTH(decoding), (float)code - 255.0f);
}

ir_value format_build_srgb_decode(struct ir_builder *b, ir_value code)
{
    ir_value value = ir_int_to_float(b, code);
    ir_value line = ir_fmul(b, value, ir_float(b, 1.0f / CODES_PER_LINEAR_UNIT));
    ir_value curve = build_polynomial(b, decoding, ARRAY_LENGTH(decoding), ir_fsub(b, value, ir_float(b, 255.0f)));
    return ir_select(b, ir_igt(b, code, ir_int(b, LAST_LINEAR_CODE)), curve, line);
}

uint8_t format_srgb_encode(float linear)
{
    linear = CLAMP(linear, 0.0f, 1.0f);
    if (linear <= LAST_LINEAR_VALUE)
        return (uint8_t)lrintf(linear * CODES_PER_LINEAR_UNIT);
    return (uint8_t)lrintf(polynomial(encoding, ARRAY_LENGTH(encoding), sqrtf(sqrtf(linear))));
}

ir_value format_build_srgb_encode(struct ir_builder *b, ir_value linear)
{
    linear = ir_saturate(b, linear);
    ir_value line = ir_fmul(b, linear, ir_float(b, CODES_PER_LINEAR_UNIT));
    ir_value curve = build_polynomial(b, encoding, ARRAY_LENGTH(encoding), ir_sqrt(b, ir_sqrt(b, linear)));
    return ir_round_to_int(b, ir_select(b, ir_fle(b, linear, ir_float(b, LAST_LINEAR_VALUE)), line, curve));
}
