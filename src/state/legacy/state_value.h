/* Names for the values that shaders read from GL state. GLSL's built-in uniforms, the state bindings of assembly
 * programs and the fixed-function shaders all use them, and legacy_state_read_uniform gives each one's value. */
#pragma once

#include "state/legacy/legacy_state.h"

/* Each is four floats, but for the first two. */
enum state_value_kind {
    VALUE_MATRIX = 1, /* index: enum matrix_index, or the product below; detail: enum matrix_form */
    VALUE_NORMAL_MATRIX,
    VALUE_NORMAL_SCALE,
    VALUE_DEPTH_RANGE, /* near, far, their difference, 1 */
    VALUE_CLIP_PLANE,
    VALUE_POINT_SIZE, /* size, least, greatest, fade threshold */
    VALUE_POINT_ATTENUATION,
    VALUE_MATERIAL,      /* detail: the material value */
    VALUE_LIGHT_COLOR,   /* detail: enum material_property */
    VALUE_LIGHT_PRODUCT, /* detail: the material value; alpha is the material's */
    VALUE_LIGHT_POSITION,
    VALUE_LIGHT_POINT, /* the position divided by w, or the unit vector towards a directional light */
    VALUE_LIGHT_HALF_VECTOR,
    VALUE_LIGHT_SPOT,        /* direction, cosine of the cutoff */
    VALUE_LIGHT_SPOT_UNIT,   /* the same, with the direction normalised */
    VALUE_LIGHT_ATTENUATION, /* three factors, spot exponent */
    VALUE_LIGHT_CUTOFF,
    VALUE_AMBIENT,
    VALUE_SCENE_COLOR, /* index: the side */
    VALUE_ENVIRONMENT_COLOR,
    VALUE_EYE_PLANE, /* detail: the coordinate */
    VALUE_OBJECT_PLANE,
    VALUE_FOG_COLOR,
    VALUE_FOG_PARAMETERS, /* density, start, end, 1 / (end - start) */
    VALUE_FOG_INDEX,
    VALUE_COMBINER_CONSTANT,
};

#define MATRIX_MODELVIEW_PROJECTION MATRIX_COUNT

enum matrix_form { FORM_INVERSE = BIT(0), FORM_TRANSPOSE = BIT(1) };

/* The four bytes of a name. The first `skip` floats of the value are left out. */
union state_value {
    uint32_t name;
    struct {
        uint8_t kind, index, detail, skip;
    };
};

static inline uint32_t state_value(enum state_value_kind kind, unsigned index, unsigned detail)
{
    return (union state_value){.kind = kind, .index = index, .detail = detail}.name;
}

static inline unsigned state_value_vectors(uint32_t name)
{
    enum state_value_kind kind = (union state_value){name}.kind;
    return kind == VALUE_MATRIX ? 4 : kind == VALUE_NORMAL_MATRIX ? 3 : 1;
}

/* Whether the value depends on the matrix stacks. It then depends on nothing else. */
static inline bool state_value_follows_matrices(uint32_t name)
{
    return (union state_value){name}.kind <= VALUE_NORMAL_SCALE;
}

/* Writes exactly state_value_vectors(name) vectors. `skip` is ignored. */
void state_value_read(struct context *ctx, uint32_t name, float *values);
