/* The types of the shading language, shared by the front ends and the linker. */
#pragma once

#include "texture/sample.h"
#include "util/arena.h"

enum base_type {
    TYPE_VOID,
    TYPE_BOOL,
    TYPE_INT,
    TYPE_UINT,
    TYPE_INT64,
    TYPE_UINT64,
    TYPE_FLOAT,
    TYPE_DOUBLE,
    TYPE_HANDLE, /* a sampler or an image as a 64-bit value */
    TYPE_SAMPLER,
    TYPE_IMAGE,
    TYPE_ATOMIC_COUNTER,
    TYPE_SUBROUTINE,
    TYPE_STRUCT,
    TYPE_BLOCK,
    TYPE_ARRAY,
};

enum precision { PRECISION_NONE, PRECISION_LOW, PRECISION_MEDIUM, PRECISION_HIGH };
enum packing { PACKING_SHARED, PACKING_PACKED, PACKING_STD140, PACKING_STD430, PACKING_EXPLICIT /* SPIR-V */ };

enum memory_qualifier {
    MEMORY_COHERENT = BIT(0),
    MEMORY_VOLATILE = BIT(1),
    MEMORY_RESTRICT = BIT(2),
    MEMORY_READ_ONLY = BIT(3),
    MEMORY_WRITE_ONLY = BIT(4),
};

/* Of a variable or a block member, with the block's and the shader's defaults applied. A number not given is -1. */
struct qualifiers {
    int location, component, index, binding, offset, align, stream, xfb_buffer, xfb_offset, xfb_stride;
    uint8_t interpolation; /* enum interpolation */
    bool has_interpolation, centroid, sample, patch, invariant, precise, row_major;
    uint8_t precision, memory;
    uint32_t image_format; /* the GL internal format, or 0 */
};

extern const struct qualifiers qualifiers_none;

struct field {
    const char *name;
    const struct type *type;
    struct qualifiers qualifiers;
    uint32_t matrix_stride; /* with PACKING_EXPLICIT */
};

struct type {
    enum base_type base;
    const char *name;
    uint8_t rows, columns; /* a vector has one column */

    /* Samplers, images and handles. */
    enum texture_shape shape;
    enum base_type sampled;
    bool shadow;
    const struct type *opaque; /* what a handle stands for */

    /* Arrays. The length is 0 if it is not given. */
    const struct type *element;
    uint32_t length;
    uint32_t stride; /* with PACKING_EXPLICIT */

    /* Structs and blocks. */
    const struct field *fields;
    uint32_t field_count;
    enum packing packing;
};

/* Built-in types are static, so their addresses can be compared. NULL if there is no such type. */
const struct type *type_numeric(enum base_type base, unsigned rows, unsigned columns);
const struct type *type_opaque(enum base_type base, enum texture_shape shape, enum base_type sampled, bool shadow);
const struct type *type_void(void);
const struct type *type_atomic_counter(void);
const struct type *type_array(struct arena *arena, const struct type *element, uint32_t length);
/* By structure and names, as the linker matches types. */
bool type_equal(const struct type *a, const struct type *b);
const struct type *type_without_arrays(const struct type *type);
/* The varying slots that a value takes. A vertex input takes one for any vector. */
unsigned type_slot_count(const struct type *type, bool vertex_input);
/* The 32-bit words of a value, tightly packed. Opaque types have none. Like the other counts, it saturates. */
unsigned type_word_count(const struct type *type);
/* The product of all array lengths; 1 for a type that is no array. */
unsigned type_element_count(const struct type *type);
/* How many values of that base type a value holds, in any array or field. */
unsigned type_count_of(const struct type *type, enum base_type base);
/* Whether the type or any part of it has a base type among `bases`, a mask of BIT(enum base_type). */
bool type_contains(const struct type *type, unsigned bases);

#define TYPE_COUNT_LIMIT (1u << 28)
#define TYPES_64_BIT (BIT(TYPE_INT64) | BIT(TYPE_UINT64) | BIT(TYPE_DOUBLE) | BIT(TYPE_HANDLE))
#define TYPES_LOOKUP (BIT(TYPE_SAMPLER) | BIT(TYPE_IMAGE))
#define TYPES_OPAQUE (BIT(TYPE_SAMPLER) | BIT(TYPE_IMAGE) | BIT(TYPE_ATOMIC_COUNTER) | BIT(TYPE_SUBROUTINE))

/* A scalar, a vector or a matrix, of booleans too. */
static inline bool type_is_numeric(const struct type *type)
{
    return type->base >= TYPE_BOOL && type->base <= TYPE_DOUBLE;
}

/* One of those, or a handle: it is made of scalars, and of nothing else. */
static inline bool type_is_plain(const struct type *type)
{
    return type_is_numeric(type) || type->base == TYPE_HANDLE;
}

static inline const struct type *type_as_opaque(const struct type *type)
{
    return type->opaque ? type->opaque : type;
}

static inline bool type_has_fields(const struct type *type)
{
    return type->base == TYPE_STRUCT || type->base == TYPE_BLOCK;
}

/* The words of one component. */
static inline unsigned type_component_words(const struct type *type)
{
    return BIT(type->base) & TYPES_64_BIT ? 2 : 1;
}
