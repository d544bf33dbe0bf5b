/* Fixed-function fragment processing (GL 4.6 chapter 16), as IR: texture environments, colour sum and fog. The pixel
 * path's fragments take the same road, but start from a texel of the image that is being drawn. */
#include <math.h>

#include "legacy/shading/fixed_builder.h"

struct fragment_builder {
    struct fixed_builder f;
    const struct fragment_key *key;
    const struct combiner_code *code;
    struct vector primary, previous;
    struct vector texels[MAX_TEXTURE_COORDINATES]; /* sampled when first needed */
};

static struct vector sample_unit(struct fragment_builder *p, unsigned unit)
{
    struct ir_builder *b = p->f.b;
    const struct unit_key *key = &p->key->units[unit];
    struct vector coordinates = fixed_varying(&p->f, VARYING_TEXTURE0 + unit, INTERPOLATE_SMOOTH);
    if (key->shape != TEXTURE_CUBE)
        coordinates = vector_scale(b, coordinates, ir_fdiv(b, ir_float(b, 1), coordinates.c[3]));

    struct sample_request request = {.kind = SAMPLE_IMPLICIT};
    unsigned count = key->shape == TEXTURE_1D ? 1 : key->shape == TEXTURE_3D || key->shape == TEXTURE_CUBE ? 3 : 2;
    for (unsigned i = 0; i < count; i++)
        request.coordinates[i] = coordinates.c[i];
    if (key->shape != TEXTURE_3D)
        request.reference = coordinates.c[key->shape == TEXTURE_CUBE ? 3 : 2];
    return fixed_sample(&p->f, unit, &request);
}

static struct vector source_value(struct fragment_builder *p, unsigned unit, unsigned source)
{
    switch (source) {
    case SOURCE_CONSTANT: return fixed_state(&p->f, VALUE_ENVIRONMENT_COLOR, unit, 0);
    case SOURCE_PRIMARY: return p->primary;
    case SOURCE_PREVIOUS: return p->previous;
    case SOURCE_ZERO: return vector_splat(ir_float(p->f.b, 0));
    case SOURCE_ONE: return vector_splat(ir_float(p->f.b, 1));
    default:
        if (!p->texels[source].c[0])
            p->texels[source] = sample_unit(p, source);
        return p->texels[source];
    }
}

static struct vector argument_value(struct fragment_builder *p, unsigned unit, unsigned argument)
{
    struct vector value = source_value(p, unit, argument & SOURCE_MASK);
    if (argument & OPERAND_ALPHA)
        value = vector_splat(value.c[3]);
    if (argument & OPERAND_INVERSE)
        value = vector_apply(p->f.b, ir_fsub, vector_splat(ir_float(p->f.b, 1)), value);
    return value;
}

static struct vector combine(struct ir_builder *b, enum combine_function function, const struct vector a[4])
{
    struct vector half = vector_splat(ir_float(b, 0.5f));
    switch (function) {
    case COMBINE_REPLACE: return a[0];
    case COMBINE_MODULATE: return vector_apply(b, ir_fmul, a[0], a[1]);
    case COMBINE_ADD: return vector_apply(b, ir_fadd, a[0], a[1]);
    case COMBINE_SUBTRACT: return vector_apply(b, ir_fsub, a[0], a[1]);
    case COMBINE_INTERPOLATE: return vector_fma(b, vector_apply(b, ir_fsub, a[0], a[1]), a[2], a[1]);
    case COMBINE_MODULATE_ADD: return vector_fma(b, a[0], a[2], a[1]);
    case COMBINE_MODULATE_SUBTRACT: return vector_fma(b, a[0], a[2], vector_scale(b, a[1], ir_float(b, -1)));
    case COMBINE_ADD_PRODUCTS: return vector_fma(b, a[0], a[1], vector_apply(b, ir_fmul, a[2], a[3]));
    case COMBINE_ADD_SIGNED: return vector_apply(b, ir_fsub, combine(b, COMBINE_ADD, a), half);
    case COMBINE_MODULATE_SIGNED_ADD: return vector_apply(b, ir_fsub, combine(b, COMBINE_MODULATE_ADD, a), half);
    case COMBINE_ADD_PRODUCTS_SIGNED: return vector_apply(b, ir_fsub, combine(b, COMBINE_ADD_PRODUCTS, a), half);
    default: {
        ir_value dot = vector_dot3(b, vector_apply(b, ir_fsub, a[0], half), vector_apply(b, ir_fsub, a[1], half));
        return vector_splat(ir_fmul(b, dot, ir_float(b, 4)));
    }
    }
}

static struct vector build_combiner(struct fragment_builder *p, unsigned unit, const struct combiner_key *key)
{
    struct ir_builder *b = p->f.b;
    struct vector arguments[MAX_COMBINER_ARGUMENTS];
    for (unsigned i = 0; i < MAX_COMBINER_ARGUMENTS; i++)
        arguments[i] = argument_value(p, unit, key->arguments[i]);
    struct vector result = combine(b, key->function, arguments);
    if (key->shift)
        result = vector_scale(b, result, ir_float(b, (float)BIT(key->shift)));
    bool stays_in_range = !key->shift && !p->key->unbounded_texels &&
                          (key->function <= COMBINE_MODULATE || key->function == COMBINE_INTERPOLATE);
    return p->key->clamp && !stays_in_range ? vector_saturate(b, result) : result;
}

static struct vector build_environment(struct fragment_builder *p, unsigned unit)
{
    const struct combiner_key *combiners = p->key->units[unit].combiners;
    struct vector result = build_combiner(p, unit, &combiners[0]);
    if (combiners[0].function != COMBINE_DOT3_RGBA)
        result.c[3] = build_combiner(p, unit, &combiners[1]).c[3];
    return result;
}

/* One where there is no fog. */
static ir_value fog_factor(struct fixed_builder *f, enum fog_mode mode)
{
    struct ir_builder *b = f->b;
    ir_value distance = fixed_varying(f, VARYING_FOG, INTERPOLATE_SMOOTH).c[0];
    struct vector parameters = fixed_state(f, VALUE_FOG_PARAMETERS, 0, 0);
    if (mode == FOG_LINEAR)
        return ir_saturate(b, ir_fmul(b, ir_fsub(b, parameters.c[2], distance), parameters.c[3]));
    ir_value depth = ir_fmul(b, distance, parameters.c[0]);
    if (mode == FOG_EXP2)
        depth = ir_fmul(b, depth, depth);
    return ir_saturate(b, ir_exp2(b, ir_fmul(b, depth, ir_float(b, (float)-M_LOG2E))));
}

static struct vector apply_fog(struct fixed_builder *f, enum fog_mode mode, struct vector color)
{
    struct vector fog = fixed_state(f, VALUE_FOG_COLOR, 0, 0);
    struct vector factor = vector_splat(fog_factor(f, mode));
    struct vector result = vector_fma(f->b, vector_apply(f->b, ir_fsub, color, fog), factor, fog);
    result.c[3] = color.c[3];
    return result;
}

static struct vector shade_color(struct fragment_builder *p)
{
    struct ir_builder *b = p->f.b;
    const struct fragment_key *key = p->key;
    if (key->unbounded_primary && key->clamp)
        p->primary = vector_saturate(b, p->primary);
    p->previous = p->primary;
    if (key->combiner_serial) {
        p->previous = combiner_shader_build(&p->f, key, p->code, p->primary);
        if (key->clamp)
            p->previous = vector_saturate(b, p->previous);
    } else {
        for_each_bit (unit, key->enabled)
            p->previous = build_environment(p, unit);
    }

    struct vector color = p->previous;
    if (key->color_sum) {
        color = vector_apply(b, ir_fadd, color, fixed_varying(&p->f, VARYING_SECONDARY_COLOR, INTERPOLATE_COLOR));
        if (key->clamp)
            color = vector_saturate(b, color);
        color.c[3] = p->previous.c[3];
    }
    return key->fog ? apply_fog(&p->f, key->fog, color) : color;
}

static struct vector shade_index(struct fragment_builder *p)
{
    struct ir_builder *b = p->f.b;
    ir_value index = p->primary.c[0];
    if (p->key->fog) {
        ir_value amount = ir_fsub(b, ir_float(b, 1), fog_factor(&p->f, p->key->fog));
        index = ir_fma(b, amount, fixed_state(&p->f, VALUE_FOG_INDEX, 0, 0).c[0], index);
    }
    return vector_splat(index);
}

/* The image holds a colour, or a depth in its red and a stencil value in its green. */
static struct vector fetch_pixel(struct fixed_builder *f)
{
    struct ir_builder *b = f->b;
    struct vector placement = fixed_varying(f, VARYING_GENERIC0, INTERPOLATE_FLAT);
    struct sample_request request = {.kind = SAMPLE_QUERY_SIZE, .lod = ir_int(b, 0)};
    struct vector size = fixed_sample(f, PIXEL_TEXTURE_SLOT, &request);
    request.kind = SAMPLE_FETCH;
    for (unsigned i = 0; i < 2; i++) {
        ir_value pixel = ir_as_float(b, shader_system_value(f->shader, b, SYSTEM_FRAGMENT_COORDINATE, i));
        ir_value center = ir_fadd(b, ir_floor(b, pixel), ir_float(b, 0.5f)), zoom = placement.c[2 + i];
        ir_value position = ir_fdiv(b, ir_fsub(b, center, placement.c[i]), zoom);
        /* A centre on the edge between two source pixels belongs to the one to its right or above it. */
        ir_value mirrored = ir_fsub(b, ir_ceil(b, position), ir_float(b, 1));
        position = ir_select(b, ir_flt(b, zoom, ir_float(b, 0)), mirrored, position);
        ir_value last = ir_isub(b, ir_as_int(b, size.c[i]), ir_int(b, 1));
        request.coordinates[i] = ir_iclamp(b, ir_trunc_to_int(b, position), ir_int(b, 0), last);
    }
    return fixed_sample(f, PIXEL_TEXTURE_SLOT, &request);
}

static void discard_outside_bitmap(struct fixed_builder *f)
{
    struct ir_builder *b = f->b;
    ir_value position[2], words[8];
    for (unsigned i = 0; i < 2; i++) {
        ir_value pixel = ir_as_float(b, shader_system_value(f->shader, b, SYSTEM_FRAGMENT_COORDINATE, i));
        position[i] = ir_and(b, ir_trunc_to_int(b, pixel), ir_int(b, BITMAP_CELL_SIZE - 1));
        struct vector rows = fixed_varying(f, VARYING_GENERIC0 + i, INTERPOLATE_FLAT);
        for (unsigned word = 0; word < 4; word++)
            words[4 * i + word] = ir_as_int(b, rows.c[word]);
    }
    /* Each word has two rows. Every step keeps the half of the words that a bit of y picks. */
    for (unsigned half = 4; half > 0; half /= 2) {
        ir_value upper = ir_ine(b, ir_and(b, position[1], ir_int(b, 2 * half)), ir_int(b, 0));
        for (unsigned word = 0; word < half; word++)
            words[word] = ir_select(b, upper, words[word + half], words[word]);
    }
    ir_value row = ir_ushr(b, words[0], ir_shl(b, position[1], ir_int(b, 4)));
    ir_value bit = ir_and(b, ir_shl(b, row, position[0]), ir_int(b, BIT(BITMAP_CELL_SIZE - 1)));
    ir_if(b, ir_ieq(b, bit, ir_int(b, 0)));
    shader_discard(f->shader, b);
    ir_end_if(b);
}

struct fixed_shader *fixed_fragment_build(const struct fragment_key *key, const struct combiner_code *code)
{
    struct fragment_builder p = {.key = key, .code = code};
    struct fixed_builder *f = &p.f;
    if (!fixed_begin(f, STAGE_FRAGMENT))
        return NULL;
    f->shader->layout.broadcast_color = true;
    struct vector pixel = key->pixels & ~PIXELS_BITMAP ? fetch_pixel(f) : (struct vector){0};
    if (key->pixels & PIXELS_DEPTH)
        fixed_output(f, OUTPUT_DEPTH, pixel, 1);
    if (key->pixels & PIXELS_STENCIL) {
        fixed_output(f, OUTPUT_STENCIL, vector_splat(ir_trunc_to_int(f->b, pixel.c[1])), 1);
    } else {
        p.primary = key->pixels & PIXELS_COLOR ? pixel : fixed_varying(f, VARYING_COLOR, INTERPOLATE_COLOR);
        fixed_output(f, OUTPUT_COLOR0, key->color_index ? shade_index(&p) : shade_color(&p), 4);
    }
    if (key->pixels & PIXELS_BITMAP)
        discard_outside_bitmap(f);
    return fixed_finish(f);
}
