#include "fragops/model.h"

#include <math.h>

static double clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

static bool holds(GLenum function, double a, double b)
{
    switch (function) {
    case GL_NEVER: return false;
    case GL_LESS: return a < b;
    case GL_EQUAL: return a == b;
    case GL_LEQUAL: return a <= b;
    case GL_GREATER: return a > b;
    case GL_NOTEQUAL: return a != b;
    case GL_GEQUAL: return a >= b;
    default: return true;
    }
}

static void update_stencil(const struct model_stencil *face, GLenum operation, unsigned *stencil)
{
    unsigned old = *stencil, next = old;
    switch (operation) {
    case GL_ZERO: next = 0; break;
    case GL_REPLACE: next = face->reference; break;
    case GL_INCR: next = old == 255 ? 255 : old + 1; break;
    case GL_DECR: next = old == 0 ? 0 : old - 1; break;
    case GL_INVERT: next = 255 - old; break;
    case GL_INCR_WRAP: next = (old + 1) % 256; break;
    case GL_DECR_WRAP: next = (old + 255) % 256; break;
    default: break;
    }
    *stencil = (next & face->write_mask) | (old & ~face->write_mask);
}

static bool drop(struct model_sample *sample, const char *fate)
{
    sample->fate = fate;
    return false;
}

static bool test_depth_stencil(const struct model_state *state, const struct model_draw *draw,
                               struct model_sample *sample)
{
    const struct model_stencil *face = &state->stencil[draw->back];
    bool stencil_test = state->stencil_test && state->has_stencil, depth_test = state->depth_test && state->has_depth;
    if (stencil_test && !holds(face->function, face->reference & face->read_mask, sample->stencil & face->read_mask)) {
        update_stencil(face, face->fail, &sample->stencil);
        return drop(sample, "stencil");
    }
    bool passes = !depth_test || holds(state->depth_function, draw->depth, sample->depth);
    if (stencil_test)
        update_stencil(face, passes ? face->pass : face->depth_fail, &sample->stencil);
    if (passes && depth_test && state->depth_write)
        sample->depth = draw->depth;
    return passes || drop(sample, "depth");
}

struct operands {
    double source[4], second[4], destination[4], constant[4];
};

static double factor(GLenum name, const struct operands *in, int channel)
{
    switch (name) {
    case GL_ZERO: return 0;
    case GL_ONE: return 1;
    case GL_SRC_COLOR: return in->source[channel];
    case GL_ONE_MINUS_SRC_COLOR: return 1 - in->source[channel];
    case GL_SRC_ALPHA: return in->source[3];
    case GL_ONE_MINUS_SRC_ALPHA: return 1 - in->source[3];
    case GL_DST_COLOR: return in->destination[channel];
    case GL_ONE_MINUS_DST_COLOR: return 1 - in->destination[channel];
    case GL_DST_ALPHA: return in->destination[3];
    case GL_ONE_MINUS_DST_ALPHA: return 1 - in->destination[3];
    case GL_CONSTANT_COLOR: return in->constant[channel];
    case GL_ONE_MINUS_CONSTANT_COLOR: return 1 - in->constant[channel];
    case GL_CONSTANT_ALPHA: return in->constant[3];
    case GL_ONE_MINUS_CONSTANT_ALPHA: return 1 - in->constant[3];
    case GL_SRC1_COLOR: return in->second[channel];
    case GL_ONE_MINUS_SRC1_COLOR: return 1 - in->second[channel];
    case GL_SRC1_ALPHA: return in->second[3];
    case GL_ONE_MINUS_SRC1_ALPHA: return 1 - in->second[3];
    default: return channel == 3 ? 1 : fmin(in->source[3], 1 - in->destination[3]);
    }
}

static double blend(const struct model_blend *ops, const struct operands *in, int channel)
{
    int part = channel == 3;
    double source = in->source[channel] * factor(ops->source[part], in, channel);
    double destination = in->destination[channel] * factor(ops->destination[part], in, channel);
    switch (ops->equation[part]) {
    case GL_FUNC_ADD: return source + destination;
    case GL_FUNC_SUBTRACT: return source - destination;
    case GL_FUNC_REVERSE_SUBTRACT: return destination - source;
    case GL_MIN: return fmin(in->source[channel], in->destination[channel]);
    default: return fmax(in->source[channel], in->destination[channel]);
    }
}

static long logic_op(GLenum name, long s, long d)
{
    switch (name) {
    case GL_CLEAR: return 0;
    case GL_AND: return s & d;
    case GL_AND_REVERSE: return s & ~d;
    case GL_COPY: return s;
    case GL_AND_INVERTED: return ~s & d;
    case GL_NOOP: return d;
    case GL_XOR: return s ^ d;
    case GL_OR: return s | d;
    case GL_NOR: return ~(s | d);
    case GL_EQUIV: return ~(s ^ d);
    case GL_INVERT: return ~d;
    case GL_OR_REVERSE: return s | ~d;
    case GL_COPY_INVERTED: return ~s;
    case GL_OR_INVERTED: return ~s | d;
    case GL_NAND: return ~(s & d);
    default: return ~0L;
    }
}

double model_step(const struct model_format *format, int channel)
{
    if (format->type == MODEL_UINT || !format->bits[channel])
        return 1;
    return 1 / (ldexp(1, format->bits[channel] - (format->type == MODEL_SNORM)) - 1);
}

static double clamp_to_format(const struct model_format *format, double value)
{
    if (format->type == MODEL_FLOAT || format->type == MODEL_UINT)
        return value;
    return clamp(value, format->type == MODEL_SNORM ? -1 : 0, 1);
}

static double to_linear(double value)
{
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

static double to_srgb(double value)
{
    return value < 0.0031308 ? value * 12.92 : 1.055 * pow(value, 1 / 2.4) - 0.055;
}

static void write_color(const struct model_state *state, const struct model_draw *draw, int buffer, double stored[4])
{
    const struct model_format *format = state->formats[buffer];
    const struct model_blend *ops = &state->blend[buffer];
    bool curve = format->type == MODEL_SRGB && state->srgb;
    struct operands in;
    for (int channel = 0; channel < 4; channel++) {
        in.source[channel] = clamp_to_format(format, draw->color[channel]);
        in.second[channel] = clamp_to_format(format, draw->second[channel]);
        in.constant[channel] = clamp_to_format(format, state->blend_color[channel]);
        in.destination[channel] = curve && channel < 3 ? to_linear(stored[channel]) : stored[channel];
    }
    bool blends = ops->enabled && !state->logic_op_enabled && format->type != MODEL_UINT;
    for (int channel = 0; channel < 4; channel++) {
        double value = blends ? clamp_to_format(format, blend(ops, &in, channel)) : in.source[channel];
        if (curve && channel < 3)
            value = to_srgb(value);
        if (state->logic_op_enabled && format->type != MODEL_FLOAT && !curve) {
            double step = model_step(format, channel);
            long bits = logic_op(state->logic_op, lrint(value / step), lrint(stored[channel] / step));
            value = (double)(bits & ((1L << format->bits[channel]) - 1)) * step;
        }
        if (ops->write[channel] && format->bits[channel])
            stored[channel] = value;
    }
}

static bool is_in_box(const int box[4], int x, int y)
{
    return x >= box[0] && y >= box[1] && x < box[0] + box[2] && y < box[1] + box[3];
}

bool model_owns_pixel(const struct model_state *state, int x, int y)
{
    bool inside = false;
    for (int i = 0; i < state->rectangle_count; i++)
        inside |= is_in_box(state->rectangles[i], x, y);
    return inside == state->inclusive && (!state->scissor_test || is_in_box(state->scissor, x, y));
}

static bool covers(const struct model_draw *draw, double x, double y, double reach)
{
    return x + reach >= draw->left && x - reach <= draw->right && y + reach >= draw->bottom && y - reach <= draw->top;
}

/*
 * GL leaves the choice of samples open. Kiln keeps the first ones. With dither, their number follows Bayer's matrix,
 * and odd pixels count from the other end.
 */
static bool alpha_keeps_sample(const struct model_state *state, double alpha, int x, int y, int index)
{
    static const int bayer[4][4] = {{0, 8, 2, 10}, {12, 4, 14, 6}, {3, 11, 1, 9}, {15, 7, 13, 5}};
    double rounding = state->dither_coverage ? (bayer[y % 4][x % 4] + 0.5) / 16 : 0.5;
    int place = state->dither_coverage && (x + y) % 2 ? state->samples - 1 - index : index;
    return place < (int)floor(clamp(alpha, 0, 1) * state->samples + rounding);
}

bool model_draw_sample(const struct model_state *state, const struct model_draw *draw, int x, int y, int index,
                       const float position[2], struct model_sample *sample)
{
    bool multisample = state->multisample && state->samples, has_alpha = state->formats[0]->type != MODEL_UINT;
    double at_x = x + (multisample ? (double)position[0] : 0.5), at_y = y + (multisample ? (double)position[1] : 0.5);
    if (!(state->conservative ? covers(draw, x + 0.5, y + 0.5, 0.5) : covers(draw, at_x, at_y, 0)))
        return drop(sample, NULL);
    if (!model_owns_pixel(state, x, y))
        return drop(sample, "scissor");
    if (multisample && state->sample_mask && !(state->sample_bits >> index & 1))
        return drop(sample, "coverage");
    if (draw->discards && (x + y) % 3 == 0)
        return drop(sample, "discard");

    struct model_draw shaded = *draw;
    if (multisample && has_alpha && state->alpha_to_coverage && !alpha_keeps_sample(state, draw->color[3], x, y, index))
        return drop(sample, "coverage");
    if (multisample && has_alpha && state->alpha_to_one)
        shaded.color[3] = shaded.second[3] = 1;
    if (has_alpha && state->alpha_test && !holds(state->alpha_function, shaded.color[3], state->alpha_reference))
        return drop(sample, "alpha");
    if (!test_depth_stencil(state, draw, sample))
        return false;
    sample->fate = "passed";
    sample->local = sample->local * 256 + (unsigned)fabs(draw->color[0]);
    for (int buffer = 0; buffer < MODEL_BUFFERS && state->formats[buffer]; buffer++)
        write_color(state, &shaded, buffer, sample->color[buffer]);
    return true;
}
