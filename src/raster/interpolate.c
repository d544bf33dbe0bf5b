#include "raster/interpolate.h"

#include "ir/math_library.h"

/* A scattered batch loads 16 bytes for each quad, and spreads one word of them over the quad. */
static ir_value spread(struct ir_builder *b, ir_value words, size_t offset)
{
    unsigned lane = offset / 4 % 4;
    return ir_quad_shuffle(b, words, words, lane, lane, lane, lane);
}

static ir_value primitive_words(struct fragment_builder *f, size_t offset)
{
    return ir_load_quads(f->b, 4, fragment_argument(f, IR_I64, primitives), f->primitive, 0, (int32_t)offset & -16,
                         IR_CONSTANT);
}

ir_value interpolate_primitive_word(struct fragment_builder *f, size_t offset)
{
    if (!f->key->scattered)
        return ir_load(f->b, IR_I32, f->primitive, (int32_t)offset, IR_CONSTANT);
    return spread(f->b, primitive_words(f, offset), offset);
}

static ir_value primitive_float(struct fragment_builder *f, size_t offset)
{
    if (!f->key->scattered)
        return ir_load(f->b, IR_F32, f->primitive, (int32_t)offset, IR_CONSTANT);
    return ir_as_float(f->b, interpolate_primitive_word(f, offset));
}

ir_value interpolate_has_flag(struct fragment_builder *f, enum primitive_flag flag)
{
    struct ir_builder *b = f->b;
    if (flag != PRIMITIVE_IS_BACK && (f->key->kinds == flag || !(f->key->kinds & flag)))
        return ir_bool(b, f->key->kinds == flag);
    return ir_ine(b, ir_and(b, primitive_field(f, flags), ir_int(b, flag)), ir_int(b, 0));
}

/* Planes */

/* `planes` is the offset of a struct planes in the interpolants. */
static ir_value evaluate(struct fragment_builder *f, size_t planes, unsigned plane, struct position at)
{
    size_t offset = planes + plane * sizeof(float);
    ir_value base = primitive_float(f, offset + offsetof(struct planes, base));
    ir_value slope_x = primitive_float(f, offset + offsetof(struct planes, slope_x));
    ir_value slope_y = primitive_float(f, offset + offsetof(struct planes, slope_y));
    return ir_fma(f->b, slope_x, at.x, ir_fma(f->b, slope_y, at.y, base));
}

static ir_value plane_at(struct fragment_builder *f, unsigned plane, struct position at)
{
    return evaluate(f, offsetof(struct interpolants, planes), plane, at);
}

static ir_value extra_at(struct fragment_builder *f, unsigned plane, struct position at)
{
    return evaluate(f, offsetof(struct interpolants, extra), plane, at);
}

ir_value interpolate_extra(struct fragment_builder *f, unsigned plane)
{
    return extra_at(f, plane, f->center);
}

/* A wide line is a thin one along its lower or left side, with each fragment repeated (GL 4.6 §14.5.2.2). */
void interpolate_copy_across_line(struct fragment_builder *f)
{
    struct ir_builder *b = f->b;
    ir_value side = ir_fsub(b, ir_as_float(b, primitive_field(f, radius)), ir_float(b, 0.5f));
    ir_value shift = ir_fsub(b, side, ir_floor(b, interpolate_extra(f, PLANE_COPY)));
    ir_value in_rows = ir_fgt(b, interpolate_extra(f, PLANE_IN_ROWS), ir_float(b, 0));
    ir_value is_line = interpolate_has_flag(f, PRIMITIVE_IS_LINE);
    f->center.x = ir_select(b, ir_and(b, is_line, in_rows), ir_fadd(b, f->center.x, shift), f->center.x);
    f->center.y = ir_select(b, ir_and_not(b, is_line, in_rows), ir_fadd(b, f->center.y, shift), f->center.y);
}

struct fragment_depth interpolate_depth(struct fragment_builder *f)
{
    struct fragment_depth depth = {.center = plane_at(f, PLANE_DEPTH, f->center)};
    if (f->key->multisample) {
        depth.slope_x = primitive_float(f, offsetof(struct interpolants, planes.slope_x));
        depth.slope_y = primitive_float(f, offsetof(struct interpolants, planes.slope_y));
    }
    if (f->key->depth_clamp) {
        depth.low = fragment_argument(f, IR_F32, depth_low);
        depth.high = fragment_argument(f, IR_F32, depth_high);
    }
    return depth;
}

/* Places in the pixel */

static ir_value sample_offset(struct fragment_builder *f, ir_value sample, unsigned axis)
{
    return f->key->multisample ? fragops_sample_offset(&f->ops, sample, axis) : ir_float(f->b, 0);
}

static struct position moved(struct fragment_builder *f, ir_value x, ir_value y)
{
    return (struct position){ir_fadd(f->b, f->center.x, x), ir_fadd(f->b, f->center.y, y)};
}

static struct position at_sample(struct fragment_builder *f, ir_value sample)
{
    return f->key->multisample ? moved(f, sample_offset(f, sample, 0), sample_offset(f, sample, 1)) : f->center;
}

/* The centre of a pixel that is wholly covered, or is only a helper; otherwise its first covered sample. */
static struct position at_centroid(struct fragment_builder *f)
{
    struct ir_builder *b = f->b;
    if (!f->key->multisample)
        return f->center;
    ir_value partial = ir_ult(b, ir_isub(b, f->rasterized, ir_int(b, 1)), ir_int(b, BIT(f->key->ops.samples) - 2));
    struct position sample = at_sample(f, ir_lowest_bit(b, f->rasterized));
    return (struct position){ir_select(b, partial, sample.x, f->center.x),
                             ir_select(b, partial, sample.y, f->center.y)};
}

/* Turns a step up the window into one along the rows of the surfaces, and back. */
static ir_value upward(struct fragment_builder *f, ir_value step)
{
    return f->key->flip_y ? ir_fneg(f->b, step) : step;
}

static struct position locate(struct fragment_builder *f, enum sample_location location, const ir_value where[2])
{
    switch (location) {
    case AT_SAMPLE: return at_sample(f, ir_as_int(f->b, where[0]));
    case AT_OFFSET: return moved(f, ir_as_float(f->b, where[0]), upward(f, ir_as_float(f->b, where[1])));
    default:
        if (f->key->per_sample)
            return at_sample(f, f->ops.only_sample);
        return location == AT_CENTROID ? at_centroid(f) : f->center;
    }
}

/* Varyings */

/* The word at `offset` in one of the vertices or, if scattered, the four words round it. */
static ir_value load_vertex(struct fragment_builder *f, unsigned vertex, int32_t offset)
{
    struct ir_builder *b = f->b;
    ir_value vertices = fragment_argument(f, IR_I64, vertices);
    if (f->key->scattered)
        return ir_as_float(b, ir_load_quads(b, 4, vertices, primitive_words(f, offsetof(struct interpolants, source)),
                                            vertex, offset & -16, IR_CONSTANT));
    ir_value start =
        interpolate_primitive_word(f, offsetof(struct interpolants, source.vertices) + vertex * sizeof(uint32_t));
    return ir_load(b, IR_F32, ir_offset(b, vertices, start), offset, IR_CONSTANT);
}

static ir_value pick(struct fragment_builder *f, ir_value loaded, int32_t offset)
{
    return f->key->scattered ? spread(f->b, loaded, (size_t)offset) : loaded;
}

static ir_value vertex_weight(struct fragment_builder *f, unsigned vertex, bool perspective, struct position at)
{
    struct ir_builder *b = f->b;
    int32_t w_offset = offsetof(struct vertex, clip[3]);
    ir_value w = perspective ? ir_fdiv(b, ir_float(b, 1), plane_at(f, PLANE_INVERSE_W, at))
                             : pick(f, load_vertex(f, vertex, w_offset), w_offset);
    return ir_fmul(b, plane_at(f, PLANE_WEIGHT1 + vertex - 1, at), w);
}

/* Built from differences, so that a value which the vertices agree on comes through exactly. */
static ir_value mix_vertices(struct fragment_builder *f, unsigned word, enum interpolation interpolation,
                             struct position at)
{
    struct ir_builder *b = f->b;
    int32_t offset = vertex_layout_offset(&f->key->layout, word);
    if (offset == VERTEX_WORD_ABSENT)
        return ir_float(b, vertex_default_word(word));
    ir_value first = load_vertex(f, 0, offset), value = pick(f, first, offset);
    for (unsigned vertex = 1; interpolation != INTERPOLATE_FLAT && vertex < f->key->vertex_count; vertex++) {
        ir_value change = pick(f, ir_fsub(b, load_vertex(f, vertex, offset), first), offset);
        value = ir_fma(b, change, vertex_weight(f, vertex, interpolation != INTERPOLATE_LINEAR, at), value);
    }
    return value;
}

static ir_value sprite_coordinate(struct fragment_builder *f, unsigned component, struct position at)
{
    return component < 2 ? extra_at(f, PLANE_SPRITE_S + component, at) : ir_float(f->b, component == 3 ? 1 : 0);
}

static ir_value interpolate(struct shader_expansion *expansion, unsigned word, enum interpolation interpolation,
                            enum sample_location location, const ir_value where[2])
{
    struct fragment_builder *f = CONTAINER_OF(expansion, struct fragment_builder, shader);
    const struct fragment_key *key = f->key;
    unsigned slot = word / 4;
    if (slot == VARYING_PRIMITIVE_ID && !key->layout.components[slot])
        return ir_iadd(f->b, primitive_field(f, source.id), fragment_argument(f, IR_I32, first_id));
    if (interpolation == INTERPOLATE_COLOR)
        interpolation = key->flat_shade ? INTERPOLATE_FLAT : INTERPOLATE_SMOOTH;

    struct position at = locate(f, location, where);
    ir_value value = mix_vertices(f, word, interpolation, at);
    if (key->two_sided_color && (slot == VARYING_COLOR || slot == VARYING_SECONDARY_COLOR)) {
        unsigned back = word + (VARYING_BACK_COLOR - VARYING_COLOR) * 4;
        if (key->layout.components[back / 4])
            value = ir_select(f->b, f->ops.back_facing, mix_vertices(f, back, interpolation, at), value);
    }
    if (slot >= VARYING_TEXTURE0 && slot < VARYING_GENERIC0 && key->sprite_coordinates & BIT(slot - VARYING_TEXTURE0))
        value = ir_select(f->b, interpolate_has_flag(f, PRIMITIVE_IS_POINT), sprite_coordinate(f, word % 4, at), value);
    return value;
}

static ir_value load_input(struct shader_expansion *expansion, unsigned word, UNUSED ir_value vertex)
{
    return interpolate(expansion, word, INTERPOLATE_FLAT, AT_CENTER, NULL);
}

/* System values */

static ir_value own_sample(struct fragment_builder *f)
{
    return f->key->per_sample && f->key->multisample ? f->ops.only_sample : ir_int(f->b, 0);
}

static ir_value sample_position(struct fragment_builder *f, unsigned axis)
{
    ir_value center = ir_float(f->b, 0.5f);
    return f->key->per_sample ? ir_fadd(f->b, sample_offset(f, own_sample(f), axis), center) : center;
}

static ir_value fragment_coordinate(struct fragment_builder *f, unsigned component)
{
    struct ir_builder *b = f->b;
    const struct shader_layout *layout = &f->shader.shader->layout;
    if (component == 3)
        return plane_at(f, PLANE_INVERSE_W, locate(f, AT_CENTER, NULL));
    if (component == 2) {
        struct fragment_depth depth = interpolate_depth(f);
        ir_value z = plane_at(f, PLANE_DEPTH, locate(f, AT_CENTER, NULL));
        return depth.low ? ir_fclamp(b, z, depth.low, depth.high) : z;
    }
    ir_value pixel = component == 0 ? ir_iadd(b, f->ops.pixel_x, fragment_argument(f, IR_I32, tile_x))
                                    : ir_iadd(b, f->ops.pixel_y, fragment_argument(f, IR_I32, tile_y));
    ir_value coordinate = ir_fadd(b, ir_int_to_float(b, pixel), sample_position(f, component));
    if (component == 1 && layout->origin_upper_left != f->key->flip_y)
        coordinate = ir_fsub(b, fragment_argument(f, IR_F32, height), coordinate);
    return layout->pixel_center_integer ? ir_fsub(b, coordinate, ir_float(b, 0.5f)) : coordinate;
}

static ir_value system_value(struct shader_expansion *expansion, enum system_value value, unsigned component)
{
    struct fragment_builder *f = CONTAINER_OF(expansion, struct fragment_builder, shader);
    struct ir_builder *b = f->b;
    switch (value) {
    case SYSTEM_FRAGMENT_COORDINATE: return fragment_coordinate(f, component);
    case SYSTEM_FRONT_FACING: return ir_select(b, f->ops.back_facing, ir_int(b, 0), ir_int(b, 1));
    case SYSTEM_POINT_COORDINATE:
        return ir_select(b, interpolate_has_flag(f, PRIMITIVE_IS_POINT),
                         sprite_coordinate(f, component, locate(f, AT_CENTER, NULL)), ir_float(b, 0));
    case SYSTEM_PRIMITIVE_ID: return load_input(expansion, VARYING_PRIMITIVE_ID * 4, IR_NONE);
    case SYSTEM_SAMPLE_ID: return own_sample(f);
    case SYSTEM_SAMPLE_POSITION:
        return component && f->key->flip_y ? ir_fsub(b, ir_float(b, 1), sample_position(f, component))
                                           : sample_position(f, component);
    case SYSTEM_Y_DIRECTION: return upward(f, ir_float(b, 1));
    case SYSTEM_STORED_DEPTH: return fragops_fetch_depth(&f->ops);
    case SYSTEM_STORED_STENCIL: return fragops_fetch_stencil(&f->ops);
    case SYSTEM_LOCAL_STORAGE: return fragops_fetch_local(&f->ops, component);
    case SYSTEM_VIEW: return fragment_argument(f, IR_I32, view);
    case SYSTEM_SAMPLE_MASK: return f->sample_mask_in;
    case SYSTEM_SAMPLE_COUNT: return ir_int(b, f->key->ops.samples);
    default: return ir_int(b, 0);
    }
}

static void fetch_framebuffer(struct shader_expansion *expansion, unsigned buffer, ir_value color[4])
{
    fragops_fetch_color(&CONTAINER_OF(expansion, struct fragment_builder, shader)->ops, buffer, color);
}

const struct shader_hooks interpolate_hooks = {
    .system_value = system_value,
    .load_input = load_input,
    .interpolate = interpolate,
    .fetch_framebuffer = fetch_framebuffer,
};
