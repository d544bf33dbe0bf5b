/* Fixed-function vertex processing (GL 4.6 chapter 12), as IR. */
#include "legacy/shading/fixed_builder.h"

struct vertex_builder {
    struct fixed_builder f;
    const struct vertex_key *key;
    /* The last two are built when first needed, so that a shader has only the uniforms that it reads. */
    struct vector object, eye, normal;
};

static struct vector eye_position(struct vertex_builder *v)
{
    if (!v->eye.c[0])
        v->eye = fixed_transform(&v->f, VALUE_MATRIX, MATRIX_MODELVIEW, v->object);
    return v->eye;
}

static struct vector eye_normal(struct vertex_builder *v)
{
    if (v->normal.c[0])
        return v->normal;
    v->normal = fixed_transform(&v->f, VALUE_NORMAL_MATRIX, 0, fixed_attribute(&v->f, ATTRIBUTE_NORMAL));
    if (v->key->normalize)
        v->normal = vector_normalize(v->f.b, v->normal);
    else if (v->key->rescale_normal)
        v->normal = vector_scale(v->f.b, v->normal, fixed_state(&v->f, VALUE_NORMAL_SCALE, 0, 0).c[0]);
    return v->normal;
}

static struct vector reflection(struct vertex_builder *v)
{
    struct ir_builder *b = v->f.b;
    struct vector incident = vector_normalize(b, eye_position(v)), normal = eye_normal(v);
    ir_value factor = ir_fmul(b, vector_dot3(b, normal, incident), ir_float(b, -2));
    return vector_fma(b, normal, vector_splat(factor), incident);
}

static ir_value generate_coordinate(struct vertex_builder *v, unsigned unit, unsigned coordinate)
{
    struct ir_builder *b = v->f.b;
    switch (v->key->generation[unit][coordinate]) {
    case GENERATE_OBJECT: return ir_dot(b, fixed_state(&v->f, VALUE_OBJECT_PLANE, unit, coordinate).c, v->object.c, 4);
    case GENERATE_EYE: {
        struct vector eye = eye_position(v);
        return ir_dot(b, fixed_state(&v->f, VALUE_EYE_PLANE, unit, coordinate).c, eye.c, 4);
    }
    case GENERATE_SPHERE: {
        struct vector r = reflection(v);
        ir_value half = ir_float(b, 0.5f);
        r.c[2] = ir_fadd(b, r.c[2], ir_float(b, 1));
        return ir_fma(b, vector_normalize(b, r).c[coordinate], half, half);
    }
    case GENERATE_REFLECTION: return reflection(v).c[coordinate];
    case GENERATE_NORMAL: return eye_normal(v).c[coordinate];
    default: return fixed_attribute(&v->f, ATTRIBUTE_TEXTURE0 + unit).c[coordinate];
    }
}

static void build_coordinates(struct vertex_builder *v, unsigned unit)
{
    struct vector coordinates;
    for (unsigned i = 0; i < 4; i++)
        coordinates.c[i] = generate_coordinate(v, unit, i);
    if (v->key->matrices & BIT(unit))
        coordinates = fixed_transform(&v->f, VALUE_MATRIX, MATRIX_TEXTURE0 + unit, coordinates);
    fixed_output(&v->f, VARYING_TEXTURE0 + unit, coordinates, 4);
}

static void build_colors(struct vertex_builder *v)
{
    const struct vertex_key *key = v->key;
    struct lit_colors sides[2];
    if (key->lighting) {
        struct vector eye = key->lights.positional || key->lights.local_viewer ? eye_position(v) : v->object;
        fixed_lighting_build(&v->f, key, eye, eye_normal(v), sides);
    } else {
        if (key->primary_color)
            sides[0].primary = fixed_attribute(&v->f, key->color_index ? ATTRIBUTE_COLOR_INDEX : ATTRIBUTE_COLOR);
        if (key->secondary_color)
            sides[0].secondary = fixed_attribute(&v->f, ATTRIBUTE_SECONDARY_COLOR);
    }
    for (unsigned side = 0; side <= key->lights.two_sided; side++) {
        if (key->primary_color)
            fixed_output(&v->f, side ? VARYING_BACK_COLOR : VARYING_COLOR, sides[side].primary, 4);
        if (key->secondary_color)
            fixed_output(&v->f, side ? VARYING_BACK_SECONDARY_COLOR : VARYING_SECONDARY_COLOR, sides[side].secondary,
                         4);
    }
}

static ir_value eye_distance(struct vertex_builder *v)
{
    struct vector eye = eye_position(v);
    return ir_sqrt(v->f.b, vector_dot3(v->f.b, eye, eye));
}

static ir_value fog_distance(struct vertex_builder *v)
{
    switch (v->key->fog) {
    case FOG_COORDINATE: return fixed_attribute(&v->f, ATTRIBUTE_FOG).c[0];
    case FOG_EYE_PLANE: return eye_position(v).c[2];
    case FOG_EYE_RADIAL: return eye_distance(v);
    default: return ir_fabs(v->f.b, eye_position(v).c[2]);
    }
}

static ir_value point_size(struct vertex_builder *v)
{
    struct ir_builder *b = v->f.b;
    struct vector limits = fixed_state(&v->f, VALUE_POINT_SIZE, 0, 0);
    ir_value size = v->key->point_size_array ? fixed_attribute(&v->f, ATTRIBUTE_POINT_SIZE).c[0] : limits.c[0];
    if (v->key->point_attenuation) {
        struct vector k = fixed_state(&v->f, VALUE_POINT_ATTENUATION, 0, 0);
        ir_value distance = eye_distance(v);
        ir_value divisor = ir_fma(b, ir_fma(b, k.c[2], distance, k.c[1]), distance, k.c[0]);
        size = ir_fmul(b, size, ir_inverse_sqrt(b, divisor));
    }
    return ir_fclamp(b, size, limits.c[1], limits.c[2]);
}

struct fixed_shader *fixed_vertex_build(const struct vertex_key *key)
{
    struct vertex_builder v = {.key = key};
    struct fixed_builder *f = &v.f;
    if (!fixed_begin(f, STAGE_VERTEX))
        return NULL;
    v.object = fixed_attribute(f, ATTRIBUTE_GENERIC0);
    fixed_output(f, VARYING_POSITION, fixed_transform(f, VALUE_MATRIX, MATRIX_MODELVIEW_PROJECTION, v.object), 4);
    if (key->clip_vertex)
        fixed_output(f, VARYING_CLIP_VERTEX, eye_position(&v), 4);
    build_colors(&v);
    for_each_bit (unit, key->coordinates)
        build_coordinates(&v, unit);
    if (key->fog)
        fixed_output(f, VARYING_FOG, vector_splat(fog_distance(&v)), 1);
    if (key->point_attenuation || key->point_size_array)
        fixed_output(f, VARYING_POINT_SIZE, vector_splat(point_size(&v)), 1);
    return fixed_finish(f);
}

struct fixed_shader *fixed_passthrough_build(void)
{
    struct fixed_builder f;
    if (!fixed_begin(&f, STAGE_VERTEX))
        return NULL;
    fixed_output(&f, VARYING_POSITION, fixed_attribute(&f, ATTRIBUTE_GENERIC0), 4);
    for (unsigned i = 0; i < 2; i++)
        fixed_output(&f, VARYING_GENERIC0 + i, fixed_attribute(&f, ATTRIBUTE_GENERIC0 + 1 + i), 4);
    fixed_output(&f, VARYING_COLOR, fixed_attribute(&f, ATTRIBUTE_COLOR), 4);
    fixed_output(&f, VARYING_SECONDARY_COLOR, fixed_attribute(&f, ATTRIBUTE_SECONDARY_COLOR), 4);
    fixed_output(&f, VARYING_FOG, fixed_attribute(&f, ATTRIBUTE_FOG), 1);
    for (unsigned unit = 0; unit < MAX_TEXTURE_COORDINATES; unit++)
        fixed_output(&f, VARYING_TEXTURE0 + unit, fixed_attribute(&f, ATTRIBUTE_TEXTURE0 + unit), 4);
    return fixed_finish(&f);
}
