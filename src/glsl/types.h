/* Questions about types that only the GLSL front end asks. */
#pragma once

#include "program/type.h"

#define TYPES_INTEGER (BIT(TYPE_INT) | BIT(TYPE_UINT) | BIT(TYPE_INT64) | BIT(TYPE_UINT64))
#define TYPES_REAL (BIT(TYPE_FLOAT) | BIT(TYPE_DOUBLE))
#define TYPES_NUMBER (TYPES_INTEGER | TYPES_REAL)
#define TYPES_32_BIT_INTEGER (BIT(TYPE_INT) | BIT(TYPE_UINT))

static inline bool glsl_is(const struct type *type, unsigned bases)
{
    return BIT(type->base) & bases;
}

static inline bool glsl_is_wide(enum base_type base)
{
    return BIT(base) & TYPES_64_BIT;
}

static inline bool glsl_is_signed(enum base_type base)
{
    return base == TYPE_INT || base == TYPE_INT64;
}

static inline bool glsl_is_scalar(const struct type *type)
{
    return type_is_numeric(type) && type->rows == 1;
}

static inline bool glsl_is_matrix(const struct type *type)
{
    return type_is_numeric(type) && type->columns > 1;
}

static inline bool glsl_is_unsized(const struct type *type)
{
    return type->base == TYPE_ARRAY && !type->length;
}

static inline bool glsl_is_multisampled(const struct type *type)
{
    return type->shape == TEXTURE_2D_MULTISAMPLE || type->shape == TEXTURE_2D_MULTISAMPLE_ARRAY;
}

/* Or an array of them. */
static inline bool glsl_is_image(const struct type *type)
{
    return type_as_opaque(type_without_arrays(type))->base == TYPE_IMAGE;
}

static inline bool glsl_is_image_handle(const struct type *type)
{
    return glsl_is_image(type) && type_without_arrays(type)->base == TYPE_HANDLE;
}

static inline const struct type *glsl_vector(enum base_type base, unsigned size)
{
    return type_numeric(base, size, 1);
}

static inline struct field glsl_field(const char *name, const struct type *type, struct qualifiers qualifiers)
{
    return (struct field){.name = name, .type = type, .qualifiers = qualifiers};
}

/* The numbers, booleans and handles in a value; opaque types have none. It saturates, above GLSL_MAX_TYPE_SCALARS. */
uint32_t glsl_scalar_count(const struct type *type);
/* What indexing an array, a matrix or a vector gives. */
const struct type *glsl_element_type(const struct type *type);
uint32_t glsl_element_count(const struct type *type);
bool glsl_has_unsized_dimension(const struct type *type);
/* A built-in type of any version, or NULL. */
const struct type *glsl_type_by_name(const char *name);

/* The coordinates of a sampler or an image, without and with the layer. */
unsigned glsl_dimension_count(const struct type *type);
unsigned glsl_coordinate_count(const struct type *type);
