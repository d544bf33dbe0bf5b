/* The enumerant that GL gives each type of the shading language. */
#include "api/shader/shader_api.h"

#define VECTORS(name)                                                   \
    {                                                                   \
        GL_##name, GL_##name##_VEC2, GL_##name##_VEC3, GL_##name##_VEC4 \
    }
#define WIDE_VECTORS(name)                                                                \
    {                                                                                     \
        GL_##name##_ARB, GL_##name##_VEC2_ARB, GL_##name##_VEC3_ARB, GL_##name##_VEC4_ARB \
    }
#define MATRICES(name)                                                                                     \
    {                                                                                                      \
        {name##2, name##2x3, name##2x4}, {name##3x2, name##3, name##3x4}, {name##4x2, name##4x3, name##4}, \
    }
/* In the order of enum texture_shape. */
#define SHAPES(name)                                                                                \
    name##_1D, name##_2D, name##_3D, name##_CUBE, name##_2D_RECT, name##_1D_ARRAY, name##_2D_ARRAY, \
        name##_CUBE_MAP_ARRAY, name##_BUFFER, name##_2D_MULTISAMPLE, name##_2D_MULTISAMPLE_ARRAY

static const uint16_t vector_enums[][4] = {
    [TYPE_BOOL] = VECTORS(BOOL),
    [TYPE_INT] = VECTORS(INT),
    [TYPE_UINT] = VECTORS(UNSIGNED_INT),
    [TYPE_INT64] = WIDE_VECTORS(INT64),
    [TYPE_UINT64] = WIDE_VECTORS(UNSIGNED_INT64),
    [TYPE_FLOAT] = VECTORS(FLOAT),
    [TYPE_DOUBLE] = VECTORS(DOUBLE),
};

static const uint16_t matrix_enums[2][3][3] = {MATRICES(GL_FLOAT_MAT), MATRICES(GL_DOUBLE_MAT)};

static const uint16_t opaque_enums[2][3][TEXTURE_SHAPE_COUNT] = {
    {{SHAPES(GL_SAMPLER), GL_SAMPLER_EXTERNAL_OES}, {SHAPES(GL_INT_SAMPLER)}, {SHAPES(GL_UNSIGNED_INT_SAMPLER)}},
    {{SHAPES(GL_IMAGE)}, {SHAPES(GL_INT_IMAGE)}, {SHAPES(GL_UNSIGNED_INT_IMAGE)}},
};

static const uint16_t shadow_enums[TEXTURE_SHAPE_COUNT] = {
    [TEXTURE_1D] = GL_SAMPLER_1D_SHADOW,
    [TEXTURE_2D] = GL_SAMPLER_2D_SHADOW,
    [TEXTURE_CUBE] = GL_SAMPLER_CUBE_SHADOW,
    [TEXTURE_RECTANGLE] = GL_SAMPLER_2D_RECT_SHADOW,
    [TEXTURE_1D_ARRAY] = GL_SAMPLER_1D_ARRAY_SHADOW,
    [TEXTURE_2D_ARRAY] = GL_SAMPLER_2D_ARRAY_SHADOW,
    [TEXTURE_CUBE_ARRAY] = GL_SAMPLER_CUBE_MAP_ARRAY_SHADOW,
};

GLenum api_type_enum(const struct type *type)
{
    if (!type)
        return GL_NONE;
    type = type_as_opaque(type);
    if (type->base == TYPE_ATOMIC_COUNTER)
        return GL_UNSIGNED_INT_ATOMIC_COUNTER;
    if (type->base == TYPE_SAMPLER || type->base == TYPE_IMAGE) {
        unsigned texel = type->sampled == TYPE_FLOAT ? 0 : type->sampled == TYPE_INT ? 1 : 2;
        return type->shadow ? shadow_enums[type->shape] : opaque_enums[type->base == TYPE_IMAGE][texel][type->shape];
    }
    if (!type_is_numeric(type))
        return GL_NONE;
    if (type->columns > 1)
        return matrix_enums[type->base == TYPE_DOUBLE][type->columns - 2][type->rows - 2];
    return vector_enums[type->base][type->rows - 1];
}
