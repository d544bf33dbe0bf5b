/* Vertex array objects and the generic attributes' arrays (§10.3). A function that takes the object does nothing if it
 * is NULL, which is what the look-ups give after an error. */
#include "api/vertex/vertex_arrays.h"

#include "api/buffer/buffers.h"
#include "api/context/strict.h"

#define TYPES_SHORT (TYPE_BIT(BYTE) | TYPE_BIT(UNSIGNED_BYTE) | TYPE_BIT(SHORT) | TYPE_BIT(UNSIGNED_SHORT))
#define TYPES_INTEGER (TYPES_SHORT | TYPE_BIT(INT) | TYPE_BIT(UNSIGNED_INT))
#define TYPES_ES2 (TYPES_SHORT | TYPE_BIT(HALF) | TYPE_BIT(FLOAT) | TYPE_BIT(FIXED))
#define TYPES_ES3 (TYPES_ES2 | TYPES_INTEGER | TYPES_PACKED)
#define TYPES_ALL (TYPES_ES3 | TYPE_BIT(DOUBLE) | TYPE_BIT(FLOAT_10_11_11))
#define SIZES_ALL (BIT(1) | BIT(2) | BIT(3) | BIT(4))
#define SIZE_BGRA BIT(0)

static void *create_vertex_array(UNUSED struct context *ctx, GLuint name, UNUSED const void *data)
{
    return vertex_array_create(name);
}

struct vertex_array_object *api_realize_vertex_array(struct context *ctx, GLuint name)
{
    return api_realize_object(ctx, OBJECT_VERTEX_ARRAY, name, true, create_vertex_array, NULL);
}

struct vertex_array_object *vertex_arrays_named(struct context *ctx, GLuint name)
{
    if (!name && context_is(ctx, IN_COMPATIBILITY))
        return ctx->default_vertex_array;
    return api_find_object(ctx, OBJECT_VERTEX_ARRAY, "vaobj", name);
}

/* The bound object. In `strict_apis`, the default one will not do. */
static struct vertex_array_object *bound_array(struct context *ctx, unsigned strict_apis)
{
    if (ctx->vertex_array != ctx->default_vertex_array || !context_is(ctx, strict_apis))
        return ctx->vertex_array;
    api_error(ctx, GL_INVALID_OPERATION, "no vertex array object is bound");
    return NULL;
}

/* The same for the commands that Mesa lets change the core profile's default one. */
static struct vertex_array_object *tolerated_array(struct context *ctx)
{
    if (ctx->vertex_array == ctx->default_vertex_array && context_is(ctx, IN_CORE))
        strict_tolerate(ctx, LENIENCY_NO_ARRAY_OBJECT);
    return ctx->vertex_array;
}

static void note_change(struct context *ctx, const struct vertex_array_object *array)
{
    if (array == ctx->vertex_array)
        ctx->dirty |= DIRTY_VERTEX_ARRAY;
}

void api_GenVertexArrays(struct context *ctx, GLsizei n, GLuint *arrays)
{
    api_generate_names(ctx, OBJECT_VERTEX_ARRAY, n, arrays);
}

void api_CreateVertexArrays(struct context *ctx, GLsizei n, GLuint *arrays)
{
    api_create_objects(ctx, OBJECT_VERTEX_ARRAY, n, arrays, create_vertex_array, NULL);
}

void api_BindVertexArray(struct context *ctx, GLuint array)
{
    struct vertex_array_object *object = array ? api_realize_vertex_array(ctx, array) : ctx->default_vertex_array;
    if (object && object != ctx->vertex_array) {
        object_assign(&ctx->vertex_array, object);
        ctx->dirty |= DIRTY_VERTEX_ARRAY;
    }
}

static void unbind_vertex_array(struct context *ctx, void *array)
{
    if (array == ctx->vertex_array)
        api_BindVertexArray(ctx, 0);
}

void api_DeleteVertexArrays(struct context *ctx, GLsizei n, const GLuint *arrays)
{
    api_delete_objects(ctx, OBJECT_VERTEX_ARRAY, n, arrays, unbind_vertex_array);
}

GLboolean api_IsVertexArray(struct context *ctx, GLuint array)
{
    return names_find(context_names(ctx, OBJECT_VERTEX_ARRAY), array) != NULL;
}

/* The type's bit, or none if the context's API has no such type. */
static unsigned type_bit(const struct context *ctx, GLenum type)
{
    int index = vertex_array_type(type);
    if (index < 0 || (type == GL_HALF_FLOAT_OES && !context_is(ctx, IN_ES2)) ||
        (type == GL_HALF_FLOAT && !context_is(ctx, IN_DESKTOP | IN_ES3)))
        return 0;
    return BIT(index) & (context_is(ctx, IN_DESKTOP) ? TYPES_ALL : context_is(ctx, IN_ES3) ? TYPES_ES3 : TYPES_ES2);
}

static bool check_format(struct context *ctx, struct array_rules rules, struct array_format format)
{
    bool is_foreign_half = format.type == GL_HALF_FLOAT_OES && context_is(ctx, IN_DESKTOP);
    unsigned type = type_bit(ctx, is_foreign_half ? GL_HALF_FLOAT : format.type) & rules.types;
    if (type && is_foreign_half)
        strict_tolerate(ctx, LENIENCY_ARRAY);
    if (format.type == GL_UNSIGNED_INT64_ARB && !format.doubles)
        type = 0;
    if (!type)
        return api_bad_enum(ctx, "type", format.type);
    if (format.size == GL_BGRA && (rules.sizes & SIZE_BGRA) && !context_is(ctx, IN_ES1)) {
        if (!(type & (TYPE_BIT(UNSIGNED_BYTE) | TYPES_PACKED)) || !format.normalized)
            return api_error(ctx, GL_INVALID_OPERATION, "GL_BGRA needs normalized unsigned bytes or a packed type");
        return context_is(ctx, IN_DESKTOP) || strict_tolerate(ctx, LENIENCY_ARRAY);
    }
    if (format.size < 1 || format.size > 4 || !(rules.sizes & BIT(format.size)))
        return api_error(ctx, GL_INVALID_VALUE, "size cannot be %d", format.size);
    if ((type & TYPES_PACKED) && format.size != 4 && rules.sizes != BIT(3))
        return api_error(ctx, GL_INVALID_OPERATION, "a packed type needs a size of 4 or GL_BGRA");
    if (type == TYPE_BIT(FLOAT_10_11_11) && format.size != 3)
        return api_error(ctx, GL_INVALID_OPERATION, "GL_UNSIGNED_INT_10F_11F_11F_REV needs a size of 3");
    return true;
}

static bool check_stride(struct context *ctx, GLsizei stride)
{
    bool limited = context_is(ctx, IN_ES31) || ctx->version >= 44;
    return check_not_negative(ctx, "stride", stride) &&
           (!limited || check_index(ctx, "stride", (GLuint)stride, MAX_VERTEX_STRIDE + 1));
}

void api_set_pointer(struct context *ctx, struct vertex_array_object *array, unsigned attribute,
                     struct array_rules rules, struct array_format format, GLsizei stride, struct buffer *buffer,
                     const void *pointer)
{
    if (!array || !check_stride(ctx, stride) || !check_format(ctx, rules, format))
        return;
    if (pointer && !buffer && array != ctx->default_vertex_array) {
        api_error(ctx, GL_INVALID_OPERATION, "the arrays of a vertex array object must be in buffers");
        return;
    }
    vertex_array_set_pointer(array, attribute, format, stride, buffer, pointer);
    note_change(ctx, array);
}

static struct array_rules generic_rules(struct array_format format)
{
    if (format.doubles)
        return (struct array_rules){TYPE_BIT(DOUBLE), SIZES_ALL};
    if (format.integer)
        return (struct array_rules){TYPES_INTEGER, SIZES_ALL};
    return (struct array_rules){TYPES_ALL, SIZES_ALL | SIZE_BGRA};
}

static bool check_attribute(struct context *ctx, const struct vertex_array_object *array, GLuint index)
{
    return array && check_index(ctx, "the attribute index", index, MAX_VERTEX_ATTRIBUTES);
}

static bool check_binding(struct context *ctx, const struct vertex_array_object *array, GLuint index)
{
    return array && check_index(ctx, "bindingindex", index, MAX_VERTEX_ATTRIBUTES);
}

static void set_pointer(struct context *ctx, GLuint index, struct array_format format, GLsizei stride,
                        const void *pointer)
{
    if (check_attribute(ctx, ctx->vertex_array, index))
        api_set_pointer(ctx, bound_array(ctx, IN_CORE), index, generic_rules(format), format, stride,
                        ctx->buffers.bound[BUFFER_ARRAY], pointer);
}

static void set_offset(struct context *ctx, GLuint array_name, GLuint buffer_name, GLuint index,
                       struct array_format format, GLsizei stride, GLintptr offset)
{
    struct vertex_array_object *array = api_realize_vertex_array(ctx, array_name);
    struct buffer *buffer;
    if (check_attribute(ctx, array, index) && buffers_to_bind(ctx, buffer_name, &buffer) &&
        (!buffer || check_not_negative(ctx, "offset", offset)))
        api_set_pointer(ctx, array, index, generic_rules(format), format, stride, buffer, (const void *)offset);
}

static void set_format(struct context *ctx, struct vertex_array_object *array, GLuint index, struct array_format format,
                       GLuint offset)
{
    if (!check_attribute(ctx, array, index) || !check_format(ctx, generic_rules(format), format) ||
        !check_index(ctx, "relativeoffset", offset, MAX_VERTEX_RELATIVE_OFFSET + 1))
        return;
    vertex_array_set_format(array, index, format, offset);
    note_change(ctx, array);
}

static void set_enabled(struct context *ctx, struct vertex_array_object *array, GLuint index, bool enabled)
{
    if (!check_attribute(ctx, array, index) || enabled == (array->enabled >> index & 1))
        return;
    array->enabled ^= BIT(index);
    note_change(ctx, array);
}

static void set_binding(struct context *ctx, struct vertex_array_object *array, GLuint index, GLuint binding)
{
    if (!check_attribute(ctx, array, index) || !check_binding(ctx, array, binding))
        return;
    array->attributes[index].binding = (uint8_t)binding;
    note_change(ctx, array);
}

static void set_binding_divisor(struct context *ctx, struct vertex_array_object *array, GLuint binding, GLuint divisor)
{
    if (!check_binding(ctx, array, binding))
        return;
    array->bindings[binding].divisor = divisor;
    note_change(ctx, array);
}

static void set_attribute_divisor(struct context *ctx, struct vertex_array_object *array, GLuint index, GLuint divisor)
{
    if (!check_attribute(ctx, array, index))
        return;
    set_binding(ctx, array, index, index);
    set_binding_divisor(ctx, array, index, divisor);
}

/* Unlike glBindBuffer, this takes only generated names in ES too. */
static void bind_buffer(struct context *ctx, struct vertex_array_object *array, GLuint binding, GLuint name,
                        GLintptr offset, GLsizei stride)
{
    struct buffer *buffer;
    if (!check_binding(ctx, array, binding) || !check_not_negative(ctx, "offset", offset) || !check_stride(ctx, stride))
        return;
    bool may_create = context_is(ctx, IN_COMPATIBILITY) || names_in_use(context_names(ctx, OBJECT_BUFFER), name);
    if (may_create ? buffers_to_bind(ctx, name, &buffer) : buffers_existing(ctx, name, &buffer)) {
        vertex_array_set_buffer(array, binding, buffer, offset, stride);
        note_change(ctx, array);
    }
}

static void bind_buffers(struct context *ctx, struct vertex_array_object *array, GLuint first, GLsizei count,
                         const GLuint *names, const GLintptr *offsets, const GLsizei *strides)
{
    if (!array || !check_binding_span(ctx, first, count, MAX_VERTEX_ATTRIBUTES))
        return;
    for (GLsizei i = 0; i < count; i++) {
        struct buffer *buffer;
        if (!names)
            bind_buffer(ctx, array, first + (GLuint)i, 0, 0, sizeof(GLfloat[4]));
        else if (buffers_existing(ctx, names[i], &buffer))
            bind_buffer(ctx, array, first + (GLuint)i, names[i], offsets[i], strides[i]);
    }
}

void api_VertexArrayElementBuffer(struct context *ctx, GLuint vaobj, GLuint buffer)
{
    struct vertex_array_object *array = vertex_arrays_named(ctx, vaobj);
    struct buffer *object;
    if (array && buffers_existing(ctx, buffer, &object))
        object_assign(&array->element_buffer, object);
}

void api_PrimitiveRestartIndex(struct context *ctx, GLuint index)
{
    ctx->restart.index = index;
}

void api_VertexAttribPointer(struct context *ctx, GLuint index, GLint size, GLenum type, GLboolean normalized,
                             GLsizei stride, const void *pointer)
{
    set_pointer(ctx, index, (struct array_format){size, type, .normalized = normalized}, stride, pointer);
}

void api_VertexArrayVertexAttribOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLuint index, GLint size,
                                          GLenum type, GLboolean normalized, GLsizei stride, GLintptr offset)
{
    set_offset(ctx, vaobj, buffer, index, (struct array_format){size, type, .normalized = normalized}, stride, offset);
}

void api_VertexAttribFormat(struct context *ctx, GLuint attribindex, GLint size, GLenum type, GLboolean normalized,
                            GLuint relativeoffset)
{
    set_format(ctx, bound_array(ctx, IN_CORE | IN_ES31), attribindex,
               (struct array_format){size, type, .normalized = normalized}, relativeoffset);
}

void api_VertexArrayAttribFormat(struct context *ctx, GLuint vaobj, GLuint attribindex, GLint size, GLenum type,
                                 GLboolean normalized, GLuint relativeoffset)
{
    set_format(ctx, vertex_arrays_named(ctx, vaobj), attribindex,
               (struct array_format){size, type, .normalized = normalized}, relativeoffset);
}

void api_VertexArrayVertexAttribFormatEXT(struct context *ctx, GLuint vaobj, GLuint attribindex, GLint size,
                                          GLenum type, GLboolean normalized, GLuint relativeoffset)
{
    set_format(ctx, api_realize_vertex_array(ctx, vaobj), attribindex,
               (struct array_format){size, type, .normalized = normalized}, relativeoffset);
}

void api_VertexAttribIPointer(struct context *ctx, GLuint index, GLint size, GLenum type, GLsizei stride,
                              const void *pointer)
{
    set_pointer(ctx, index, (struct array_format){size, type, .integer = true}, stride, pointer);
}

void api_VertexArrayVertexAttribIOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLuint index, GLint size,
                                           GLenum type, GLsizei stride, GLintptr offset)
{
    set_offset(ctx, vaobj, buffer, index, (struct array_format){size, type, .integer = true}, stride, offset);
}

void api_VertexAttribIFormat(struct context *ctx, GLuint attribindex, GLint size, GLenum type, GLuint relativeoffset)
{
    set_format(ctx, bound_array(ctx, IN_CORE | IN_ES31), attribindex,
               (struct array_format){size, type, .integer = true}, relativeoffset);
}

void api_VertexArrayAttribIFormat(struct context *ctx, GLuint vaobj, GLuint attribindex, GLint size, GLenum type,
                                  GLuint relativeoffset)
{
    set_format(ctx, vertex_arrays_named(ctx, vaobj), attribindex, (struct array_format){size, type, .integer = true},
               relativeoffset);
}

void api_VertexArrayVertexAttribIFormatEXT(struct context *ctx, GLuint vaobj, GLuint attribindex, GLint size,
                                           GLenum type, GLuint relativeoffset)
{
    set_format(ctx, api_realize_vertex_array(ctx, vaobj), attribindex,
               (struct array_format){size, type, .integer = true}, relativeoffset);
}

void api_VertexAttribLPointer(struct context *ctx, GLuint index, GLint size, GLenum type, GLsizei stride,
                              const void *pointer)
{
    set_pointer(ctx, index, (struct array_format){size, type, .doubles = true}, stride, pointer);
}

void api_VertexArrayVertexAttribLOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLuint index, GLint size,
                                           GLenum type, GLsizei stride, GLintptr offset)
{
    set_offset(ctx, vaobj, buffer, index, (struct array_format){size, type, .doubles = true}, stride, offset);
}

void api_VertexAttribLFormat(struct context *ctx, GLuint attribindex, GLint size, GLenum type, GLuint relativeoffset)
{
    set_format(ctx, bound_array(ctx, IN_CORE | IN_ES31), attribindex,
               (struct array_format){size, type, .doubles = true}, relativeoffset);
}

void api_VertexArrayAttribLFormat(struct context *ctx, GLuint vaobj, GLuint attribindex, GLint size, GLenum type,
                                  GLuint relativeoffset)
{
    set_format(ctx, vertex_arrays_named(ctx, vaobj), attribindex, (struct array_format){size, type, .doubles = true},
               relativeoffset);
}

void api_VertexArrayVertexAttribLFormatEXT(struct context *ctx, GLuint vaobj, GLuint attribindex, GLint size,
                                           GLenum type, GLuint relativeoffset)
{
    set_format(ctx, api_realize_vertex_array(ctx, vaobj), attribindex,
               (struct array_format){size, type, .doubles = true}, relativeoffset);
}

void api_EnableVertexAttribArray(struct context *ctx, GLuint index)
{
    set_enabled(ctx, tolerated_array(ctx), index, true);
}

void api_EnableVertexArrayAttrib(struct context *ctx, GLuint vaobj, GLuint index)
{
    set_enabled(ctx, vertex_arrays_named(ctx, vaobj), index, true);
}

void api_EnableVertexArrayAttribEXT(struct context *ctx, GLuint vaobj, GLuint index)
{
    set_enabled(ctx, api_realize_vertex_array(ctx, vaobj), index, true);
}

void api_DisableVertexAttribArray(struct context *ctx, GLuint index)
{
    set_enabled(ctx, tolerated_array(ctx), index, false);
}

void api_DisableVertexArrayAttrib(struct context *ctx, GLuint vaobj, GLuint index)
{
    set_enabled(ctx, vertex_arrays_named(ctx, vaobj), index, false);
}

void api_DisableVertexArrayAttribEXT(struct context *ctx, GLuint vaobj, GLuint index)
{
    set_enabled(ctx, api_realize_vertex_array(ctx, vaobj), index, false);
}

void api_VertexAttribBinding(struct context *ctx, GLuint attribindex, GLuint bindingindex)
{
    set_binding(ctx, bound_array(ctx, IN_CORE | IN_ES31), attribindex, bindingindex);
}

void api_VertexArrayAttribBinding(struct context *ctx, GLuint vaobj, GLuint attribindex, GLuint bindingindex)
{
    set_binding(ctx, vertex_arrays_named(ctx, vaobj), attribindex, bindingindex);
}

void api_VertexArrayVertexAttribBindingEXT(struct context *ctx, GLuint vaobj, GLuint attribindex, GLuint bindingindex)
{
    set_binding(ctx, api_realize_vertex_array(ctx, vaobj), attribindex, bindingindex);
}

void api_VertexBindingDivisor(struct context *ctx, GLuint bindingindex, GLuint divisor)
{
    set_binding_divisor(ctx, bound_array(ctx, IN_CORE | IN_ES31), bindingindex, divisor);
}

void api_VertexArrayBindingDivisor(struct context *ctx, GLuint vaobj, GLuint bindingindex, GLuint divisor)
{
    set_binding_divisor(ctx, vertex_arrays_named(ctx, vaobj), bindingindex, divisor);
}

void api_VertexArrayVertexBindingDivisorEXT(struct context *ctx, GLuint vaobj, GLuint bindingindex, GLuint divisor)
{
    set_binding_divisor(ctx, api_realize_vertex_array(ctx, vaobj), bindingindex, divisor);
}

void api_VertexAttribDivisor(struct context *ctx, GLuint index, GLuint divisor)
{
    set_attribute_divisor(ctx, tolerated_array(ctx), index, divisor);
}

void api_VertexArrayVertexAttribDivisorEXT(struct context *ctx, GLuint vaobj, GLuint index, GLuint divisor)
{
    set_attribute_divisor(ctx, api_realize_vertex_array(ctx, vaobj), index, divisor);
}

void api_BindVertexBuffer(struct context *ctx, GLuint bindingindex, GLuint buffer, GLintptr offset, GLsizei stride)
{
    bind_buffer(ctx, bound_array(ctx, IN_CORE | IN_ES31), bindingindex, buffer, offset, stride);
}

void api_VertexArrayVertexBuffer(struct context *ctx, GLuint vaobj, GLuint bindingindex, GLuint buffer, GLintptr offset,
                                 GLsizei stride)
{
    bind_buffer(ctx, vertex_arrays_named(ctx, vaobj), bindingindex, buffer, offset, stride);
}

void api_VertexArrayBindVertexBufferEXT(struct context *ctx, GLuint vaobj, GLuint bindingindex, GLuint buffer,
                                        GLintptr offset, GLsizei stride)
{
    bind_buffer(ctx, api_realize_vertex_array(ctx, vaobj), bindingindex, buffer, offset, stride);
}

void api_BindVertexBuffers(struct context *ctx, GLuint first, GLsizei count, const GLuint *buffers,
                           const GLintptr *offsets, const GLsizei *strides)
{
    bind_buffers(ctx, bound_array(ctx, IN_CORE | IN_ES31), first, count, buffers, offsets, strides);
}

void api_VertexArrayVertexBuffers(struct context *ctx, GLuint vaobj, GLuint first, GLsizei count, const GLuint *buffers,
                                  const GLintptr *offsets, const GLsizei *strides)
{
    bind_buffers(ctx, vertex_arrays_named(ctx, vaobj), first, count, buffers, offsets, strides);
}
