#include "state/vertex_array.h"

int vertex_array_type(GLenum type)
{
    switch (type) {
    case GL_BYTE: return VERTEX_BYTE;
    case GL_UNSIGNED_BYTE: return VERTEX_UNSIGNED_BYTE;
    case GL_SHORT: return VERTEX_SHORT;
    case GL_UNSIGNED_SHORT: return VERTEX_UNSIGNED_SHORT;
    case GL_INT: return VERTEX_INT;
    case GL_UNSIGNED_INT: return VERTEX_UNSIGNED_INT;
    case GL_HALF_FLOAT:
    case GL_HALF_FLOAT_OES: return VERTEX_HALF;
    case GL_FLOAT: return VERTEX_FLOAT;
    case GL_UNSIGNED_INT64_ARB: /* only where it is kept as it is */
    case GL_DOUBLE: return VERTEX_DOUBLE;
    case GL_FIXED: return VERTEX_FIXED;
    case GL_INT_2_10_10_10_REV: return VERTEX_INT_2_10_10_10;
    case GL_UNSIGNED_INT_2_10_10_10_REV: return VERTEX_UNSIGNED_2_10_10_10;
    case GL_UNSIGNED_INT_10F_11F_11F_REV: return VERTEX_FLOAT_10_11_11;
    default: return -1;
    }
}

unsigned vertex_array_element_size(struct vertex_format format)
{
    static const uint8_t component_sizes[] = {1, 1, 2, 2, 4, 4, 2, 4, 8, 4};
    return format.type < ARRAY_LENGTH(component_sizes) ? component_sizes[format.type] * format.components : 4u;
}

static enum vertex_conversion conversion_of(struct array_format format, enum vertex_type type)
{
    bool is_integer =
        type <= VERTEX_UNSIGNED_INT || type == VERTEX_INT_2_10_10_10 || type == VERTEX_UNSIGNED_2_10_10_10;
    if (format.integer || format.doubles)
        return VERTEX_KEEP;
    return format.normalized && is_integer ? VERTEX_NORMALIZE : VERTEX_TO_FLOAT;
}

void vertex_array_set_format(struct vertex_array_object *array, unsigned attribute, struct array_format format,
                             GLuint relative_offset)
{
    struct array_attribute *changed = &array->attributes[attribute];
    enum vertex_type type = (enum vertex_type)vertex_array_type(format.type);
    bool bgra = format.size == GL_BGRA;
    changed->format = format;
    changed->fetch = (struct vertex_format){type, bgra ? 4 : (uint8_t)format.size, conversion_of(format, type), bgra};
    changed->element_size = (uint8_t)vertex_array_element_size(changed->fetch);
    changed->relative_offset = relative_offset;
}

void vertex_array_set_buffer(struct vertex_array_object *array, unsigned binding, struct buffer *buffer,
                             GLintptr offset, GLsizei stride)
{
    struct array_binding *changed = &array->bindings[binding];
    if (changed->buffer != buffer)
        object_assign(&changed->buffer, buffer);
    changed->offset = offset;
    changed->stride = stride;
    changed->orphaned = !buffer;
}

void vertex_array_set_pointer(struct vertex_array_object *array, unsigned attribute, struct array_format format,
                              GLsizei stride, struct buffer *buffer, const void *pointer)
{
    struct array_attribute *changed = &array->attributes[attribute];
    vertex_array_set_format(array, attribute, format, 0);
    changed->binding = (uint8_t)attribute;
    changed->given_stride = stride;
    changed->pointer = pointer;
    vertex_array_set_buffer(array, attribute, buffer, (GLintptr)pointer, stride ? stride : changed->element_size);
    array->bindings[attribute].orphaned = false;
}

static void finish_vertex_array(struct object *object)
{
    struct vertex_array_object *array = (struct vertex_array_object *)object;
    for (size_t i = 0; i < ATTRIBUTE_COUNT; i++)
        object_release(array->bindings[i].buffer);
    object_release(array->element_buffer);
}

static struct array_format initial_format(unsigned attribute)
{
    switch (attribute) {
    case ATTRIBUTE_NORMAL:
    case ATTRIBUTE_SECONDARY_COLOR: return (struct array_format){.size = 3, .type = GL_FLOAT};
    case ATTRIBUTE_FOG:
    case ATTRIBUTE_COLOR_INDEX:
    case ATTRIBUTE_POINT_SIZE: return (struct array_format){.size = 1, .type = GL_FLOAT};
    case ATTRIBUTE_EDGE_FLAG: return (struct array_format){.size = 1, .type = GL_UNSIGNED_BYTE};
    default: return (struct array_format){.size = 4, .type = GL_FLOAT};
    }
}

struct vertex_array_object *vertex_array_create(GLuint name)
{
    struct vertex_array_object *array = object_create(sizeof(*array), GL_VERTEX_ARRAY, name, finish_vertex_array);
    for (unsigned i = 0; array && i < ATTRIBUTE_COUNT; i++)
        vertex_array_set_pointer(array, i, initial_format(i), 0, NULL, NULL);
    return array;
}

void vertex_array_copy(struct vertex_array_object *to, const struct vertex_array_object *from)
{
    to->enabled = from->enabled;
    for (size_t i = 0; i < ATTRIBUTE_COUNT; i++) {
        object_assign(&to->bindings[i].buffer, from->bindings[i].buffer);
        to->bindings[i] = from->bindings[i];
        to->attributes[i] = from->attributes[i];
    }
    object_assign(&to->element_buffer, from->element_buffer);
}
