/* The built-in types are two constant tables, indexed by what tells them apart. A hole has no name. */
#include "program/type.h"

#include <string.h>

const struct qualifiers qualifiers_none = {
    .location = -1,
    .component = -1,
    .index = -1,
    .binding = -1,
    .offset = -1,
    .align = -1,
    .stream = -1,
    .xfb_buffer = -1,
    .xfb_offset = -1,
    .xfb_stride = -1,
};

#define NUMERIC(kind, row_count, column_count, text) \
    [(column_count)-1][(row_count)-1] = {.base = (kind), .name = (text), .rows = (row_count), .columns = (column_count)}
#define VECTORS(kind, scalar, prefix)                                                                    \
    NUMERIC(kind, 1, 1, scalar), NUMERIC(kind, 2, 1, prefix "vec2"), NUMERIC(kind, 3, 1, prefix "vec3"), \
        NUMERIC(kind, 4, 1, prefix "vec4")
#define MATRICES(kind, prefix)                                                                                      \
    NUMERIC(kind, 2, 2, prefix "mat2"), NUMERIC(kind, 3, 2, prefix "mat2x3"), NUMERIC(kind, 4, 2, prefix "mat2x4"), \
        NUMERIC(kind, 2, 3, prefix "mat3x2"), NUMERIC(kind, 3, 3, prefix "mat3"),                                   \
        NUMERIC(kind, 4, 3, prefix "mat3x4"), NUMERIC(kind, 2, 4, prefix "mat4x2"),                                 \
        NUMERIC(kind, 3, 4, prefix "mat4x3"), NUMERIC(kind, 4, 4, prefix "mat4")

static const struct type bool_types[1][4] = {VECTORS(TYPE_BOOL, "bool", "b")};
static const struct type int_types[1][4] = {VECTORS(TYPE_INT, "int", "i")};
static const struct type uint_types[1][4] = {VECTORS(TYPE_UINT, "uint", "u")};
static const struct type int64_types[1][4] = {VECTORS(TYPE_INT64, "int64_t", "i64")};
static const struct type uint64_types[1][4] = {VECTORS(TYPE_UINT64, "uint64_t", "u64")};
static const struct type float_types[4][4] = {VECTORS(TYPE_FLOAT, "float", ""), MATRICES(TYPE_FLOAT, "")};
static const struct type double_types[4][4] = {VECTORS(TYPE_DOUBLE, "double", "d"), MATRICES(TYPE_DOUBLE, "d")};

#define OPAQUE(kind, form, texel, compares, text) \
    [form] = {.base = (kind),                     \
              .name = (text),                     \
              .rows = 1,                          \
              .columns = 1,                       \
              .shape = (form),                    \
              .sampled = (texel),                 \
              .shadow = (compares)}
#define SHAPES(kind, texel, prefix)                                                                                   \
    OPAQUE(kind, TEXTURE_1D, texel, false, prefix "1D"), OPAQUE(kind, TEXTURE_2D, texel, false, prefix "2D"),         \
        OPAQUE(kind, TEXTURE_3D, texel, false, prefix "3D"), OPAQUE(kind, TEXTURE_CUBE, texel, false, prefix "Cube"), \
        OPAQUE(kind, TEXTURE_RECTANGLE, texel, false, prefix "2DRect"),                                               \
        OPAQUE(kind, TEXTURE_1D_ARRAY, texel, false, prefix "1DArray"),                                               \
        OPAQUE(kind, TEXTURE_2D_ARRAY, texel, false, prefix "2DArray"),                                               \
        OPAQUE(kind, TEXTURE_CUBE_ARRAY, texel, false, prefix "CubeArray"),                                           \
        OPAQUE(kind, TEXTURE_BUFFER, texel, false, prefix "Buffer"),                                                  \
        OPAQUE(kind, TEXTURE_2D_MULTISAMPLE, texel, false, prefix "2DMS"),                                            \
        OPAQUE(kind, TEXTURE_2D_MULTISAMPLE_ARRAY, texel, false, prefix "2DMSArray")
#define SHADOW(form, text) OPAQUE(TYPE_SAMPLER, form, TYPE_FLOAT, true, "sampler" text "Shadow")

enum { FAMILY_SAMPLERS = 0, FAMILY_IMAGES = 3, FAMILY_SHADOW = 6, FAMILY_COUNT };

static const struct type opaque_types[FAMILY_COUNT][TEXTURE_SHAPE_COUNT] = {
    {SHAPES(TYPE_SAMPLER, TYPE_FLOAT, "sampler"),
     OPAQUE(TYPE_SAMPLER, TEXTURE_EXTERNAL, TYPE_FLOAT, false, "samplerExternalOES")},
    {SHAPES(TYPE_SAMPLER, TYPE_INT, "isampler")},
    {SHAPES(TYPE_SAMPLER, TYPE_UINT, "usampler")},
    {SHAPES(TYPE_IMAGE, TYPE_FLOAT, "image")},
    {SHAPES(TYPE_IMAGE, TYPE_INT, "iimage")},
    {SHAPES(TYPE_IMAGE, TYPE_UINT, "uimage")},
    {SHADOW(TEXTURE_1D, "1D"), SHADOW(TEXTURE_2D, "2D"), SHADOW(TEXTURE_CUBE, "Cube"),
     SHADOW(TEXTURE_RECTANGLE, "2DRect"), SHADOW(TEXTURE_1D_ARRAY, "1DArray"), SHADOW(TEXTURE_2D_ARRAY, "2DArray"),
     SHADOW(TEXTURE_CUBE_ARRAY, "CubeArray")},
};

static const struct type *unless_hole(const struct type *type)
{
    return type->name ? type : NULL;
}

const struct type *type_numeric(enum base_type base, unsigned rows, unsigned columns)
{
    bool has_matrices = base == TYPE_FLOAT || base == TYPE_DOUBLE;
    if (rows < 1 || rows > 4 || columns < 1 || columns > (has_matrices ? 4 : 1))
        return NULL;
    switch (base) {
    case TYPE_BOOL: return &bool_types[0][rows - 1];
    case TYPE_INT: return &int_types[0][rows - 1];
    case TYPE_UINT: return &uint_types[0][rows - 1];
    case TYPE_INT64: return &int64_types[0][rows - 1];
    case TYPE_UINT64: return &uint64_types[0][rows - 1];
    case TYPE_FLOAT: return unless_hole(&float_types[columns - 1][rows - 1]);
    case TYPE_DOUBLE: return unless_hole(&double_types[columns - 1][rows - 1]);
    default: return NULL;
    }
}

const struct type *type_opaque(enum base_type base, enum texture_shape shape, enum base_type sampled, bool shadow)
{
    if ((base != TYPE_SAMPLER && base != TYPE_IMAGE) || shape >= TEXTURE_SHAPE_COUNT)
        return NULL;
    if (shadow)
        return base == TYPE_SAMPLER && sampled == TYPE_FLOAT ? unless_hole(&opaque_types[FAMILY_SHADOW][shape]) : NULL;
    unsigned family = base == TYPE_SAMPLER ? FAMILY_SAMPLERS : FAMILY_IMAGES;
    switch (sampled) {
    case TYPE_FLOAT: return unless_hole(&opaque_types[family][shape]);
    case TYPE_INT: return unless_hole(&opaque_types[family + 1][shape]);
    case TYPE_UINT: return unless_hole(&opaque_types[family + 2][shape]);
    default: return NULL;
    }
}

const struct type *type_void(void)
{
    static const struct type type = {.base = TYPE_VOID, .name = "void"};
    return &type;
}

const struct type *type_atomic_counter(void)
{
    static const struct type type = {.base = TYPE_ATOMIC_COUNTER, .name = "atomic_uint", .rows = 1, .columns = 1};
    return &type;
}

const struct type *type_array(struct arena *arena, const struct type *element, uint32_t length)
{
    struct type *type = arena_new(arena, struct type);
    if (!type)
        return NULL;
    /* The new length goes before those of the element: two of float[3] are float[2][3]. */
    const char *inner = element->name ? element->name : "";
    int stem = (int)strcspn(inner, "[");
    const char *name = length ? arena_printf(arena, "%.*s[%u]%s", stem, inner, length, inner + stem)
                              : arena_printf(arena, "%.*s[]%s", stem, inner, inner + stem);
    *type = (struct type){.base = TYPE_ARRAY, .name = name, .element = element, .length = length};
    return name ? type : NULL;
}

static bool names_equal(const char *a, const char *b)
{
    return a == b || (a && b && !strcmp(a, b));
}

bool type_equal(const struct type *a, const struct type *b)
{
    if (a == b)
        return true;
    if (a->base != b->base)
        return false;
    if (a->base == TYPE_ARRAY)
        return a->length == b->length && type_equal(a->element, b->element);
    if (!names_equal(a->name, b->name) || a->field_count != b->field_count)
        return false;
    for (unsigned i = 0; i < a->field_count; i++) {
        if (!names_equal(a->fields[i].name, b->fields[i].name) || !type_equal(a->fields[i].type, b->fields[i].type))
            return false;
    }
    return true;
}

const struct type *type_without_arrays(const struct type *type)
{
    while (type->base == TYPE_ARRAY)
        type = type->element;
    return type;
}

static unsigned saturate(uint64_t count)
{
    return (unsigned)MIN(count, TYPE_COUNT_LIMIT);
}

typedef unsigned leaf_measure(const struct type *leaf, unsigned argument);

static unsigned sum_leaves(const struct type *type, leaf_measure *measure, unsigned argument)
{
    if (type->base == TYPE_ARRAY)
        return saturate((uint64_t)type->length * sum_leaves(type->element, measure, argument));
    if (!type_has_fields(type))
        return measure(type, argument);
    uint64_t sum = 0;
    for (unsigned i = 0; i < type->field_count; i++)
        sum += sum_leaves(type->fields[i].type, measure, argument);
    return saturate(sum);
}

static unsigned leaf_slots(const struct type *leaf, unsigned vertex_input)
{
    return leaf->columns * (!vertex_input && leaf->rows * type_component_words(leaf) > 4 ? 2 : 1);
}

static unsigned leaf_words(const struct type *leaf, UNUSED unsigned argument)
{
    return type_is_plain(leaf) ? leaf->rows * leaf->columns * type_component_words(leaf) : 0;
}

static unsigned leaf_has_base(const struct type *leaf, unsigned base)
{
    return leaf->base == base;
}

unsigned type_slot_count(const struct type *type, bool vertex_input)
{
    return sum_leaves(type, leaf_slots, vertex_input);
}

unsigned type_word_count(const struct type *type)
{
    return sum_leaves(type, leaf_words, 0);
}

unsigned type_count_of(const struct type *type, enum base_type base)
{
    return sum_leaves(type, leaf_has_base, base);
}

unsigned type_element_count(const struct type *type)
{
    return type->base == TYPE_ARRAY ? saturate((uint64_t)type->length * type_element_count(type->element)) : 1;
}

bool type_contains(const struct type *type, unsigned bases)
{
    if (BIT(type->base) & bases)
        return true;
    if (type->base == TYPE_ARRAY)
        return type_contains(type->element, bases);
    for (unsigned i = 0; i < type->field_count; i++) {
        if (type_contains(type->fields[i].type, bases))
            return true;
    }
    return false;
}
