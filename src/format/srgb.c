/* The sRGB curve as IR. */
#include "format/srgb.h"

#include "ir/math_library.h"

static ir_value build_polynomial(struct ir_builder *b, const float *coefficients, unsigned count, ir_value x)
{
    ir_value sum = ir_float(b, coefficients[0]);
    for (unsigned i = 1; i < count; i++)
        sum = ir_fma(b, sum, x, ir_float(b, coefficients[i]));
    return sum;
}

ir_value format_build_srgb_decode(struct ir_builder *b, ir_value code)
{
    ir_value value = ir_int_to_float(b, code);
    ir_value line = ir_fmul(b, value, ir_float(b, 1.0f / SRGB_CODES_PER_UNIT));
    ir_value curve =
        build_polynomial(b, srgb_decoding, ARRAY_LENGTH(srgb_decoding), ir_fsub(b, value, ir_float(b, 255.0f)));
    return ir_select(b, ir_igt(b, code, ir_int(b, SRGB_LAST_LINEAR_CODE)), curve, line);
}

ir_value format_build_srgb_encode(struct ir_builder *b, ir_value linear)
{
    linear = ir_saturate(b, linear);
    ir_value line = ir_fmul(b, linear, ir_float(b, SRGB_CODES_PER_UNIT));
    ir_value curve = build_polynomial(b, srgb_encoding, ARRAY_LENGTH(srgb_encoding), ir_sqrt(b, ir_sqrt(b, linear)));
    return ir_round_to_int(b, ir_select(b, ir_fle(b, linear, ir_float(b, SRGB_LAST_LINEAR_VALUE)), line, curve));
}
