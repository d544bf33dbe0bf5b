/* KHR_blend_equation_advanced. Colours arrive premultiplied. The result mixes the source where only it covers, the
 * destination where only it does, and the equation's colour where they overlap. */
#include "fragops/blend.h"

#include "ir/math_library.h"

#define ALPHA 3

static ir_value inverse(struct ir_builder *b, ir_value x)
{
    return ir_fsub(b, ir_float(b, 1), x);
}

static ir_value twice(struct ir_builder *b, ir_value x)
{
    return ir_fadd(b, x, x);
}

/* Multiplies where `chooser` is dark, and screens where it is light. */
static ir_value hard_light(struct ir_builder *b, ir_value chooser, ir_value other)
{
    return ir_select(b, ir_fle(b, chooser, ir_float(b, 0.5f)), twice(b, ir_fmul(b, chooser, other)),
                     inverse(b, twice(b, ir_fmul(b, inverse(b, chooser), inverse(b, other)))));
}

/* min(1, x / room), where an x of zero wins over a room of zero. */
static ir_value dodge(struct ir_builder *b, ir_value x, ir_value room)
{
    ir_value zero = ir_float(b, 0), one = ir_float(b, 1);
    ir_value ratio = ir_select(b, ir_fgt(b, room, zero), ir_fmin(b, ir_fdiv(b, x, room), one), one);
    return ir_select(b, ir_fle(b, x, zero), zero, ratio);
}

static ir_value soft_light(struct ir_builder *b, ir_value s, ir_value d)
{
    ir_value cubic = ir_fmul(b, d, ir_fma(b, ir_fma(b, d, ir_float(b, 16), ir_float(b, -12)), d, ir_float(b, 3)));
    ir_value lighter = ir_select(b, ir_fle(b, d, ir_float(b, 0.25f)), cubic, ir_fsub(b, ir_sqrt(b, d), d));
    ir_value change = ir_select(b, ir_fle(b, s, ir_float(b, 0.5f)), ir_fmul(b, d, inverse(b, d)), lighter);
    return ir_fma(b, ir_fsub(b, twice(b, s), ir_float(b, 1)), change, d);
}

static ir_value mix_channel(struct ir_builder *b, enum blend_equation equation, ir_value s, ir_value d)
{
    switch (equation) {
    case BLEND_MULTIPLY: return ir_fmul(b, s, d);
    case BLEND_SCREEN: return ir_fsub(b, ir_fadd(b, s, d), ir_fmul(b, s, d));
    case BLEND_OVERLAY: return hard_light(b, d, s);
    case BLEND_DARKEN: return ir_fmin(b, s, d);
    case BLEND_LIGHTEN: return ir_fmax(b, s, d);
    case BLEND_COLOR_DODGE: return dodge(b, d, inverse(b, s));
    case BLEND_COLOR_BURN: return inverse(b, dodge(b, inverse(b, d), s));
    case BLEND_HARD_LIGHT: return hard_light(b, s, d);
    case BLEND_SOFT_LIGHT: return soft_light(b, s, d);
    case BLEND_DIFFERENCE: return ir_fabs(b, ir_fsub(b, d, s));
    default: return ir_fsub(b, ir_fadd(b, s, d), twice(b, ir_fmul(b, s, d)));
    }
}

/* Hue, saturation and luminosity */

struct rgb {
    ir_value channel[3];
};

static ir_value least(struct ir_builder *b, struct rgb c)
{
    return ir_fmin(b, ir_fmin(b, c.channel[0], c.channel[1]), c.channel[2]);
}

static ir_value greatest(struct ir_builder *b, struct rgb c)
{
    return ir_fmax(b, ir_fmax(b, c.channel[0], c.channel[1]), c.channel[2]);
}

static ir_value luminosity(struct ir_builder *b, struct rgb c)
{
    return ir_dot(b, c.channel, (ir_value[]){ir_float(b, 0.30f), ir_float(b, 0.59f), ir_float(b, 0.11f)}, 3);
}

/* Where `when` holds, scales the colour's distance from `grey`. */
static struct rgb pull_to_grey(struct ir_builder *b, struct rgb c, ir_value grey, ir_value when, ir_value scale)
{
    for (unsigned i = 0; i < 3; i++)
        c.channel[i] = ir_select(b, when, ir_fma(b, ir_fsub(b, c.channel[i], grey), scale, grey), c.channel[i]);
    return c;
}

static struct rgb with_luminosity(struct ir_builder *b, struct rgb c, struct rgb from)
{
    ir_value grey = luminosity(b, from), shift = ir_fsub(b, grey, luminosity(b, c));
    for (unsigned i = 0; i < 3; i++)
        c.channel[i] = ir_fadd(b, c.channel[i], shift);
    ir_value low = least(b, c), high = greatest(b, c);
    c = pull_to_grey(b, c, grey, ir_flt(b, low, ir_float(b, 0)), ir_fdiv(b, grey, ir_fsub(b, grey, low)));
    return pull_to_grey(b, c, grey, ir_fgt(b, high, ir_float(b, 1)),
                        ir_fdiv(b, inverse(b, grey), ir_fsub(b, high, grey)));
}

static struct rgb with_saturation(struct ir_builder *b, struct rgb c, struct rgb from)
{
    ir_value zero = ir_float(b, 0), low = least(b, c), spread = ir_fsub(b, greatest(b, c), low);
    ir_value wanted = ir_fsub(b, greatest(b, from), least(b, from));
    ir_value scale = ir_select(b, ir_fgt(b, spread, zero), ir_fdiv(b, wanted, spread), zero);
    for (unsigned i = 0; i < 3; i++)
        c.channel[i] = ir_fmul(b, ir_fsub(b, c.channel[i], low), scale);
    return c;
}

static struct rgb mix(struct ir_builder *b, enum blend_equation equation, struct rgb s, struct rgb d)
{
    switch (equation) {
    case BLEND_HUE: return with_luminosity(b, with_saturation(b, s, d), d);
    case BLEND_SATURATION: return with_luminosity(b, with_saturation(b, d, s), d);
    case BLEND_COLOR: return with_luminosity(b, s, d);
    case BLEND_LUMINOSITY: return with_luminosity(b, d, s);
    default:
        for (unsigned i = 0; i < 3; i++)
            s.channel[i] = mix_channel(b, equation, s.channel[i], d.channel[i]);
        return s;
    }
}

static struct rgb without_alpha(struct ir_builder *b, const ir_value color[4])
{
    ir_value zero = ir_float(b, 0), clear = ir_feq(b, color[ALPHA], zero);
    struct rgb plain;
    for (unsigned i = 0; i < 3; i++)
        plain.channel[i] = ir_select(b, clear, zero, ir_fdiv(b, color[i], color[ALPHA]));
    return plain;
}

void blend_build_advanced(struct ir_builder *b, enum blend_equation equation, const struct blend_inputs *inputs,
                          ir_value result[4])
{
    struct rgb source = without_alpha(b, inputs->source), destination = without_alpha(b, inputs->destination);
    struct rgb mixed = mix(b, equation, source, destination);
    ir_value s = inputs->source[ALPHA], d = inputs->destination[ALPHA];
    ir_value weights[3] = {ir_fmul(b, s, d), ir_fmul(b, s, inverse(b, d)), ir_fmul(b, d, inverse(b, s))};
    for (unsigned i = 0; i < 3; i++)
        result[i] = ir_dot(b, (ir_value[]){mixed.channel[i], source.channel[i], destination.channel[i]}, weights, 3);
    result[ALPHA] = ir_fadd(b, ir_fadd(b, weights[0], weights[1]), weights[2]);
}
