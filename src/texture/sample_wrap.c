/* From a coordinate to the taps along one axis: scale it to texels, split it into an index and a weight, and wrap the
 * indices. Whatever the coordinate, even NaN, the last step leaves them inside the level. */
#include "texture/sampling.h"

/* A coordinate that is beyond the last texel, whatever the level and the offset. */
#define FAR_OUTSIDE 256.0f
#define FAR_OUTSIDE_RECTANGLE 65536.0f

/* A position this near a texel's centre counts as on it, so that rounding does not blur a copy. */
#define CENTER_REACH 0x1p-10f

struct axis {
    enum wrap wrap;
    bool masked;   /* it repeats after a power of two */
    bool confined; /* it clamps to the edge, and that is done to the position rather than to the taps */
    ir_value size, extent;
};

static struct axis axis_of(const struct sampling *s, struct level level, unsigned which)
{
    return (struct axis){
        .wrap = s->key->wrap[which],
        .masked = s->key->power_of_two & BIT(which),
        .confined = s->key->wrap[which] == WRAP_CLAMP_TO_EDGE && !s->key->seamless && s->request->kind != SAMPLE_GATHER,
        .size = sampling_size(s, level, which),
        .extent = sampling_extent(s, level, which),
    };
}

static bool stops_at_edge(const struct sampling *s, enum wrap wrap)
{
    return wrap == WRAP_CLAMP || wrap == WRAP_MIRROR_CLAMP || s->key->seamless;
}

static ir_value position_in_texels(const struct sampling *s, struct axis axis, ir_value coordinate, ir_value offset)
{
    struct ir_builder *b = s->b;
    bool reduced = wrap_repeats(axis.wrap) && !axis.masked;
    ir_value period = axis.extent, scale = axis.extent;
    if (reduced && axis.wrap == WRAP_MIRRORED_REPEAT) {
        coordinate = ir_fmul(b, coordinate, ir_float(b, 0.5f));
        scale = period = ir_fadd(b, axis.extent, axis.extent);
    }
    if (reduced)
        coordinate = ir_fsub(b, coordinate, ir_floor(b, coordinate));
    ir_value position = s->key->shape == TEXTURE_RECTANGLE ? coordinate : ir_fmul(b, coordinate, scale);
    if (offset) {
        position = ir_fadd(b, position, ir_int_to_float(b, ir_as_int(b, offset)));
        if (reduced)
            position = ir_fma(b, ir_floor(b, ir_fdiv(b, position, period)), ir_fneg(b, period), position);
    }

    if (axis.wrap == WRAP_CLAMP)
        return ir_fclamp(b, position, ir_float(b, 0.0f), axis.extent);
    if (axis.wrap == WRAP_MIRROR_CLAMP)
        return ir_fclamp(b, position, ir_fneg(b, axis.extent), axis.extent);
    return position;
}

/* Where positions stop at the far edge, that edge belongs to the last texel. */
static ir_value nearest_texel(const struct sampling *s, struct axis axis, ir_value position)
{
    ir_value whole = ir_floor(s->b, position);
    if (stops_at_edge(s, axis.wrap))
        return ir_fmin(s->b, whole, ir_fsub(s->b, axis.extent, ir_float(s->b, 1.0f)));
    return whole;
}

/* Stops a position, counted from the first texel's centre in steps of `unit` to a texel, at the last one's. */
static ir_value confine(struct ir_builder *b, struct axis axis, ir_value position, float unit)
{
    if (!axis.confined)
        return position;
    return ir_fclamp(b, position, ir_float(b, 0.0f), ir_fma(b, axis.extent, ir_float(b, unit), ir_float(b, -unit)));
}

/* The first of two taps for the position `value * scale`. */
static ir_value split_fixed_point(struct ir_builder *b, struct axis axis, ir_value value, ir_value scale,
                                  ir_value *weight)
{
    scale = ir_fmul(b, scale, ir_float(b, WEIGHT_ONE));
    ir_value position = ir_fma(b, value, scale, ir_float(b, WEIGHT_ONE * -0.5f));
    *weight = ir_round_to_int(b, confine(b, axis, position, WEIGHT_ONE));
    return ir_ishr(b, *weight, ir_int(b, WEIGHT_BITS));
}

static ir_value first_tap(const struct sampling *s, struct axis axis, ir_value position, ir_value *weight)
{
    struct ir_builder *b = s->b;
    if (!s->linear)
        return ir_trunc_to_int(b, axis.confined ? confine(b, axis, position, 1) : nearest_texel(s, axis, position));
    /* At a texel's centre, the linear filter gives that texel alone. */
    if (s->nearest)
        position = ir_select(b, s->nearest, ir_fadd(b, nearest_texel(s, axis, position), ir_float(b, 0.5f)), position);
    if (s->fixed_point)
        return split_fixed_point(b, axis, position, ir_float(b, 1.0f), weight);
    position = confine(b, axis, ir_fsub(b, position, ir_float(b, 0.5f)), 1);
    ir_value whole = ir_floor(b, s->may_copy ? ir_fadd(b, position, ir_float(b, CENTER_REACH)) : position);
    *weight = ir_fsub(b, position, whole);
    if (s->may_copy)
        *weight = ir_select(b, ir_fgt(b, *weight, ir_float(b, CENTER_REACH)), *weight, ir_float(b, 0.0f));
    return ir_trunc_to_int(b, whole);
}

/* Unless the axis is masked, the position was reduced to one period: only the first tap can be before it, and only the
 * second after it. */
static ir_value repeat_index(struct ir_builder *b, struct axis axis, ir_value index, unsigned tap)
{
    bool mirrored = axis.wrap == WRAP_MIRRORED_REPEAT;
    ir_value last = ir_isub(b, mirrored ? ir_iadd(b, axis.size, axis.size) : axis.size, ir_int(b, 1));
    if (axis.masked)
        index = ir_and(b, index, last);
    else if (tap == 0)
        index = ir_umin(b, index, last);
    else
        index = ir_select(b, ir_ule(b, index, last), index, ir_int(b, 0));
    return mirrored ? ir_umin(b, index, ir_isub(b, last, index)) : index;
}

bool sampling_can_be_outside(const struct sampling *s, unsigned axis)
{
    return stops_at_edge(s, s->key->wrap[axis]) ? s->linear : wrap_reaches_border(s->key->wrap[axis]);
}

struct taps sampling_place_taps(const struct sampling *s, struct level level, unsigned which)
{
    struct axis axis = axis_of(s, level, which);
    ir_value offset = s->face ? IR_NONE : s->request->offset[which];
    struct taps taps = {.confined = axis.confined};
    bool plain = !offset && !s->nearest && (axis.masked || axis.wrap == WRAP_CLAMP_TO_EDGE) &&
                 s->key->shape != TEXTURE_RECTANGLE;
    if (plain && s->fixed_point)
        taps.first = split_fixed_point(s->b, axis, s->coordinates[which], axis.extent, &taps.weight);
    else
        taps.first = first_tap(s, axis, position_in_texels(s, axis, s->coordinates[which], offset), &taps.weight);
    return taps;
}

void sampling_wrap(const struct sampling *s, struct level level, unsigned which, struct taps *taps)
{
    struct ir_builder *b = s->b;
    struct axis axis = axis_of(s, level, which);
    ir_value first = taps->first, last = ir_isub(b, axis.size, ir_int(b, 1));
    if (axis.confined) {
        taps->index[0] = first;
        taps->index[1] = ir_umin(b, ir_iadd(b, first, ir_int(b, 1)), last);
        return;
    }
    /* A position too large for an integer became the most negative one, which only this mode tells from the largest. */
    if (axis.wrap == WRAP_CLAMP_TO_EDGE && !s->face) {
        ir_value limit = ir_float(b, s->key->shape == TEXTURE_RECTANGLE ? FAR_OUTSIDE_RECTANGLE : FAR_OUTSIDE);
        first = ir_select(b, ir_fgt(b, s->coordinates[which], limit), last, first);
    }
    for (unsigned tap = 0; tap <= s->linear; tap++) {
        ir_value index = ir_iadd(b, first, ir_int(b, tap));
        if (axis.wrap >= WRAP_MIRROR_CLAMP_TO_EDGE)
            index = ir_xor(b, index, ir_ishr(b, index, ir_int(b, 31)));
        if (sampling_can_be_outside(s, which))
            taps->outside[tap] = ir_ugt(b, index, last);
        if (sampling_can_be_outside(s, which) && s->key->framed)
            taps->beyond[tap] = ir_iclamp(b, index, ir_int(b, -1u), axis.size);
        taps->index[tap] =
            wrap_repeats(axis.wrap) ? repeat_index(b, axis, index, tap) : ir_iclamp(b, index, ir_int(b, 0), last);
    }
}
