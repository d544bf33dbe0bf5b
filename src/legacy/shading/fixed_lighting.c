/* The lighting equation (GL 4.6 §12.2.1), as IR. Each light's geometry is worked out once and serves both sides. */
#include <float.h>

#include "legacy/shading/fixed_builder.h"

struct lighting {
    struct fixed_builder *f;
    const struct lighting_key *key;
    struct vector position, to_viewer, normal;
};

/* How one light meets the front of a vertex. */
struct incidence {
    ir_value strength; /* attenuation times the spotlight factor */
    ir_value normal_dot_light, normal_dot_half;
};

static bool varies(const struct lighting *l, unsigned material)
{
    return (l->key->tracked_materials | l->key->varying_materials) & BIT(material);
}

static struct vector material_value(const struct lighting *l, unsigned material)
{
    if (l->key->tracked_materials & BIT(material))
        return fixed_attribute(l->f, ATTRIBUTE_COLOR);
    if (l->key->varying_materials & BIT(material))
        return fixed_attribute(l->f, MATERIAL_ATTRIBUTE(material));
    return fixed_state(l->f, VALUE_MATERIAL, 0, material);
}

static struct vector light_product(const struct lighting *l, unsigned light, unsigned material)
{
    if (!varies(l, material))
        return fixed_state(l->f, VALUE_LIGHT_PRODUCT, light, material);
    struct vector color = fixed_state(l->f, VALUE_LIGHT_COLOR, light, material % MATERIAL_PROPERTY_COUNT);
    return vector_apply(l->f->b, ir_fmul, color, material_value(l, material));
}

/* Of a base that is clamped to zero from below. Zero to the power of zero is one. */
static ir_value clamped_power(struct ir_builder *b, ir_value base, ir_value exponent)
{
    ir_value zero = ir_float(b, 0);
    ir_value at_zero = ir_select(b, ir_feq(b, exponent, zero), ir_float(b, 1), zero);
    return ir_select(b, ir_fgt(b, base, zero), ir_pow(b, base, exponent), at_zero);
}

static ir_value spot_factor(const struct lighting *l, unsigned light, struct vector to_light)
{
    struct ir_builder *b = l->f->b;
    struct vector spot = fixed_state(l->f, VALUE_LIGHT_SPOT_UNIT, light, 0);
    ir_value cosine = ir_fneg(b, vector_dot3(b, to_light, spot));
    ir_value exponent = fixed_state(l->f, VALUE_LIGHT_ATTENUATION, light, 0).c[3];
    return ir_select(b, ir_fge(b, cosine, spot.c[3]), clamped_power(b, cosine, exponent), ir_float(b, 0));
}

static struct incidence light_incidence(const struct lighting *l, unsigned light)
{
    struct ir_builder *b = l->f->b;
    struct incidence result = {.strength = ir_float(b, 1)};
    struct vector to_light = fixed_state(l->f, VALUE_LIGHT_POINT, light, 0);
    if (l->key->positional & BIT(light)) {
        to_light = vector_apply(b, ir_fsub, to_light, l->position);
        ir_value square = ir_fmax(b, vector_dot3(b, to_light, to_light), ir_float(b, FLT_MIN));
        ir_value inverse_distance = ir_inverse_sqrt(b, square);
        to_light = vector_scale(b, to_light, inverse_distance);
        if (l->key->attenuated & BIT(light)) {
            struct vector k = fixed_state(l->f, VALUE_LIGHT_ATTENUATION, light, 0);
            ir_value distance = ir_fmul(b, square, inverse_distance);
            result.strength =
                ir_fdiv(b, result.strength, ir_fma(b, k.c[2], square, ir_fma(b, k.c[1], distance, k.c[0])));
        }
    }
    if (l->key->spot & BIT(light))
        result.strength = ir_fmul(b, result.strength, spot_factor(l, light, to_light));
    result.normal_dot_light = vector_dot3(b, l->normal, to_light);
    struct vector half = vector_normalize(b, vector_apply(b, ir_fadd, to_light, l->to_viewer));
    result.normal_dot_half = vector_dot3(b, l->normal, half);
    return result;
}

/* The factors of the ambient, diffuse and specular terms. */
static void light_factors(const struct lighting *l, unsigned light, struct incidence incidence, unsigned side,
                          ir_value factors[3])
{
    struct ir_builder *b = l->f->b;
    ir_value zero = ir_float(b, 0);
    ir_value diffuse = side ? ir_fneg(b, incidence.normal_dot_light) : incidence.normal_dot_light;
    factors[MATERIAL_AMBIENT] = incidence.strength;
    factors[MATERIAL_DIFFUSE] = ir_fmul(b, ir_fmax(b, diffuse, zero), incidence.strength);
    factors[MATERIAL_SPECULAR] = IR_NONE;
    if (l->key->specular & BIT(light)) {
        ir_value base = side ? ir_fneg(b, incidence.normal_dot_half) : incidence.normal_dot_half;
        ir_value shininess = material_value(l, side * MATERIAL_PROPERTY_COUNT + MATERIAL_SHININESS).c[0];
        ir_value highlight = ir_fmul(b, clamped_power(b, base, shininess), incidence.strength);
        factors[MATERIAL_SPECULAR] = ir_select(b, ir_fgt(b, diffuse, zero), highlight, zero);
    }
}

static struct lit_colors light_color_side(const struct lighting *l, const struct incidence *incidences, unsigned side)
{
    struct ir_builder *b = l->f->b;
    unsigned first = side * MATERIAL_PROPERTY_COUNT;
    struct lit_colors colors = {.secondary = vector_splat(ir_float(b, 0))};
    colors.primary = vector_fma(b, material_value(l, first + MATERIAL_AMBIENT), fixed_state(l->f, VALUE_AMBIENT, 0, 0),
                                material_value(l, first + MATERIAL_EMISSION));
    for_each_bit (light, l->key->enabled) {
        ir_value factors[3];
        light_factors(l, light, incidences[light], side, factors);
        for (unsigned term = MATERIAL_AMBIENT; term <= MATERIAL_SPECULAR && factors[term]; term++) {
            bool apart = term == MATERIAL_SPECULAR && l->key->separate_specular;
            struct vector *sum = apart ? &colors.secondary : &colors.primary;
            *sum = vector_fma(b, light_product(l, light, first + term), vector_splat(factors[term]), *sum);
        }
    }
    colors.primary.c[3] = material_value(l, first + MATERIAL_DIFFUSE).c[3];
    colors.secondary.c[3] = ir_float(b, 1);
    return colors;
}

/* §12.2.5: the lights' intensities move the index from the ambient one towards the diffuse and specular ones. */
static struct lit_colors light_index_side(const struct lighting *l, const struct incidence *incidences, unsigned side)
{
    struct ir_builder *b = l->f->b;
    struct vector weights = {{ir_float(b, 0.30f), ir_float(b, 0.59f), ir_float(b, 0.11f)}};
    ir_value zero = ir_float(b, 0), one = ir_float(b, 1), sums[3] = {zero, zero, zero};
    for_each_bit (light, l->key->enabled) {
        ir_value factors[3];
        light_factors(l, light, incidences[light], side, factors);
        for (unsigned term = MATERIAL_DIFFUSE; term <= MATERIAL_SPECULAR && factors[term]; term++) {
            ir_value intensity = vector_dot3(b, fixed_state(l->f, VALUE_LIGHT_COLOR, light, term), weights);
            sums[term] = ir_fma(b, factors[term], intensity, sums[term]);
        }
    }
    struct vector indexes = material_value(l, side * MATERIAL_PROPERTY_COUNT + MATERIAL_INDEXES);
    ir_value specular = ir_fmin(b, sums[MATERIAL_SPECULAR], one);
    ir_value diffuse = ir_fmul(b, sums[MATERIAL_DIFFUSE], ir_fsub(b, one, specular));
    ir_value index = ir_fma(b, diffuse, ir_fsub(b, indexes.c[1], indexes.c[0]), indexes.c[0]);
    index = ir_fma(b, specular, ir_fsub(b, indexes.c[2], indexes.c[0]), index);
    return (struct lit_colors){vector_splat(ir_fmin(b, index, indexes.c[2])), vector_splat(zero)};
}

void fixed_lighting_build(struct fixed_builder *f, const struct vertex_key *key, struct vector eye,
                          struct vector normal, struct lit_colors sides[2])
{
    struct ir_builder *b = f->b;
    ir_value zero = ir_float(b, 0), one = ir_float(b, 1);
    struct lighting l = {.f = f, .key = &key->lights, .normal = normal, .to_viewer = {{zero, zero, one, zero}}};
    if (key->lights.positional || key->lights.local_viewer) {
        ir_value w = ir_select(b, ir_feq(b, eye.c[3], zero), one, eye.c[3]);
        l.position = vector_scale(b, eye, ir_fdiv(b, one, w));
    }
    if (key->lights.local_viewer)
        l.to_viewer = vector_scale(b, vector_normalize(b, l.position), ir_float(b, -1));

    struct incidence incidences[MAX_LIGHTS];
    for_each_bit (light, key->lights.enabled)
        incidences[light] = light_incidence(&l, light);
    for (unsigned side = 0; side <= key->lights.two_sided; side++)
        sides[side] = (key->color_index ? light_index_side : light_color_side)(&l, incidences, side);
}
