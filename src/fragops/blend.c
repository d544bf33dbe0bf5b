/* The blend equations and factors of GL 4.6 §17.3.8. */
#include "fragops/blend.h"

#define ALPHA 3

static ir_value factor_value(struct ir_builder *b, enum blend_factor factor, const struct blend_inputs *in,
                             unsigned channel)
{
    ir_value one = ir_float(b, 1);
    if (factor & 1)
        return ir_fsub(b, one, factor_value(b, factor - 1, in, channel));
    switch (factor) {
    case BLEND_SOURCE_COLOR: return in->source[channel];
    case BLEND_SOURCE_ALPHA: return in->source[ALPHA];
    case BLEND_DESTINATION_COLOR: return in->destination[channel];
    case BLEND_DESTINATION_ALPHA: return in->destination[ALPHA];
    case BLEND_CONSTANT_COLOR: return in->constant[channel];
    case BLEND_CONSTANT_ALPHA: return in->constant[ALPHA];
    case BLEND_SECOND_COLOR: return in->second[channel];
    case BLEND_SECOND_ALPHA: return in->second[ALPHA];
    case BLEND_ALPHA_SATURATE:
        return channel == ALPHA ? one : ir_fmin(b, in->source[ALPHA], ir_fsub(b, one, in->destination[ALPHA]));
    default: return ir_float(b, 0);
    }
}

/* sum + value * factor, where an absent sum is zero. A factor of zero drops even an infinity or a NaN. */
static ir_value add_term(struct ir_builder *b, ir_value sum, ir_value value, enum blend_factor factor,
                         const struct blend_inputs *in, unsigned channel)
{
    if (factor == BLEND_ZERO)
        return sum;
    if (factor == BLEND_ONE)
        return sum ? ir_fadd(b, value, sum) : value;
    ir_value weight = factor_value(b, factor, in, channel);
    return sum ? ir_fma(b, value, weight, sum) : ir_fmul(b, value, weight);
}

static ir_value blend_channel(struct ir_builder *b, struct blend_function function, const struct blend_inputs *in,
                              unsigned channel)
{
    ir_value source = in->source[channel], destination = in->destination[channel];
    switch (function.equation) {
    case BLEND_MIN: return ir_fmin(b, source, destination);
    case BLEND_MAX: return ir_fmax(b, source, destination);
    case BLEND_SUBTRACT: destination = ir_fneg(b, destination); break;
    case BLEND_REVERSE_SUBTRACT: source = ir_fneg(b, source); break;
    default: break;
    }
    ir_value sum = add_term(b, IR_NONE, source, function.source, in, channel);
    sum = add_term(b, sum, destination, function.destination, in, channel);
    return sum ? sum : ir_float(b, 0);
}

void blend_build(struct ir_builder *b, const struct color_ops *ops, const struct blend_inputs *inputs,
                 ir_value result[4])
{
    if (ops->rgb.equation >= BLEND_MULTIPLY) {
        blend_build_advanced(b, ops->rgb.equation, inputs, result);
        return;
    }
    for (unsigned channel = 0; channel < 4; channel++)
        result[channel] = blend_channel(b, channel == ALPHA ? ops->alpha : ops->rgb, inputs, channel);
}
