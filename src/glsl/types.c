#include "glsl/types.h"

#include "glsl/compiler.h"

uint32_t glsl_scalar_count(const struct type *type)
{
    if (type_is_plain(type))
        return type->rows * type->columns;
    uint64_t count = type->base == TYPE_ARRAY ? (uint64_t)type->length * glsl_scalar_count(type->element) : 0;
    for (uint32_t i = 0; i < type->field_count; i++)
        count += glsl_scalar_count(type->fields[i].type);
    return (uint32_t)MIN(count, TYPE_COUNT_LIMIT);
}

const struct type *glsl_element_type(const struct type *type)
{
    return type->base == TYPE_ARRAY ? type->element : glsl_vector(type->base, type->columns > 1 ? type->rows : 1);
}

uint32_t glsl_element_count(const struct type *type)
{
    return type->base == TYPE_ARRAY ? type->length : type->columns > 1 ? type->columns : type->rows;
}

bool glsl_has_unsized_dimension(const struct type *type)
{
    while (type->base == TYPE_ARRAY && type->length)
        type = type->element;
    return type->base == TYPE_ARRAY;
}

static bool is_size(char character)
{
    return character >= '2' && character <= '4';
}

static const struct type *numeric_by_name(enum base_type base, const char *name)
{
    if (glsl_skip_prefix(&name, "vec"))
        return is_size(name[0]) && !name[1] ? glsl_vector(base, (unsigned)(name[0] - '0')) : NULL;
    if (!glsl_skip_prefix(&name, "mat") || !is_size(name[0]))
        return NULL;
    const char *rows = name[1] == 'x' ? name + 2 : name;
    return is_size(rows[0]) && !rows[1] ? type_numeric(base, (unsigned)(rows[0] - '0'), (unsigned)(name[0] - '0'))
                                        : NULL;
}

static const struct type *opaque_by_name(enum base_type sampled, const char *name, const char *whole_name)
{
    enum base_type base = glsl_skip_prefix(&name, "sampler") ? TYPE_SAMPLER
                          : glsl_skip_prefix(&name, "image") ? TYPE_IMAGE
                                                             : TYPE_VOID;
    for (unsigned shape = 0; base != TYPE_VOID && shape < TEXTURE_SHAPE_COUNT; shape++) {
        const struct type *type = type_opaque(base, shape, sampled, strstr(name, "Shadow") != NULL);
        if (type && !strcmp(type->name, whole_name))
            return type;
    }
    return NULL;
}

/* This runs for every new identifier, so it takes the name apart instead of searching all the types. */
const struct type *glsl_type_by_name(const char *name)
{
    static const struct {
        char scalar[9], prefix[4];
        uint8_t base;
    } families[] = {
        {"float", "", TYPE_FLOAT},        {"int", "i", TYPE_INT},       {"uint", "u", TYPE_UINT},
        {"bool", "b", TYPE_BOOL},         {"double", "d", TYPE_DOUBLE}, {"int64_t", "i64", TYPE_INT64},
        {"uint64_t", "u64", TYPE_UINT64},
    };
    for (unsigned i = 0; i < ARRAY_LENGTH(families); i++) {
        const char *rest = name;
        if (glsl_same_text(families[i].scalar, name))
            return glsl_vector(families[i].base, 1);
        if (*families[i].prefix && !glsl_skip_prefix(&rest, families[i].prefix))
            continue;
        const struct type *type = numeric_by_name(families[i].base, rest);
        if (type || (type = opaque_by_name(families[i].base, rest, name)))
            return type;
    }
    return glsl_same_text("void", name)          ? type_void()
           : glsl_same_text("atomic_uint", name) ? type_atomic_counter()
                                                 : NULL;
}

unsigned glsl_dimension_count(const struct type *type)
{
    switch (type->shape) {
    case TEXTURE_1D:
    case TEXTURE_1D_ARRAY:
    case TEXTURE_BUFFER: return 1;
    case TEXTURE_3D:
    case TEXTURE_CUBE:
    case TEXTURE_CUBE_ARRAY: return 3;
    default: return 2;
    }
}

unsigned glsl_coordinate_count(const struct type *type)
{
    /* An image counts the faces of a cube array as layers. */
    bool layered = type->shape == TEXTURE_1D_ARRAY || type->shape == TEXTURE_2D_ARRAY ||
                   type->shape == TEXTURE_2D_MULTISAMPLE_ARRAY ||
                   (type->shape == TEXTURE_CUBE_ARRAY && !glsl_is_image(type));
    return glsl_dimension_count(type) + layered;
}
