/* Asking about generic attributes and vertex array objects (§10.5). */
#include <string.h>

#include "api/context/get.h"
#include "api/vertex/vertex_arrays.h"

static unsigned apis_with(GLenum pname)
{
    switch (pname) {
    case GL_VERTEX_ATTRIB_ARRAY_LONG: return IN_DESKTOP;
    case GL_VERTEX_ATTRIB_ARRAY_INTEGER: return IN_DESKTOP | IN_ES3;
    case GL_VERTEX_ATTRIB_BINDING:
    case GL_VERTEX_ATTRIB_RELATIVE_OFFSET: return IN_DESKTOP | IN_ES31;
    default: return IN_ALL;
    }
}

bool vertex_arrays_get(struct context *ctx, const struct vertex_array_object *array, GLuint index, GLenum pname,
                       GLint64 *value)
{
    if (!array || !check_index(ctx, "index", index, MAX_VERTEX_ATTRIBUTES))
        return false;
    const struct array_attribute *attribute = &array->attributes[index];
    const struct array_binding *binding = &array->bindings[attribute->binding];
    switch (context_is(ctx, apis_with(pname)) ? pname : GL_NONE) {
    case GL_VERTEX_ATTRIB_ARRAY_ENABLED: *value = array->enabled >> index & 1; return true;
    case GL_VERTEX_ATTRIB_ARRAY_SIZE: *value = attribute->format.size; return true;
    case GL_VERTEX_ATTRIB_ARRAY_STRIDE: *value = attribute->given_stride; return true;
    case GL_VERTEX_ATTRIB_ARRAY_TYPE: *value = attribute->format.type; return true;
    case GL_VERTEX_ATTRIB_ARRAY_NORMALIZED: *value = attribute->format.normalized; return true;
    case GL_VERTEX_ATTRIB_ARRAY_INTEGER: *value = attribute->format.integer; return true;
    case GL_VERTEX_ATTRIB_ARRAY_LONG: *value = attribute->format.doubles; return true;
    case GL_VERTEX_ATTRIB_ARRAY_DIVISOR: *value = binding->divisor; return true;
    case GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING: *value = object_name(binding->buffer); return true;
    case GL_VERTEX_ATTRIB_BINDING: *value = attribute->binding; return true;
    case GL_VERTEX_ATTRIB_RELATIVE_OFFSET: *value = attribute->relative_offset; return true;
    default: return api_bad_enum(ctx, "pname", pname);
    }
}

/* What a query of an attribute gives: its current value, or else one number. Neither, after an error. */
struct answer {
    const union attribute_value *current;
    bool has_number;
    GLint64 number;
};

static struct answer ask(struct context *ctx, GLuint index, GLenum pname)
{
    struct answer answer = {0};
    if (pname != GL_CURRENT_VERTEX_ATTRIB)
        answer.has_number = vertex_arrays_get(ctx, ctx->vertex_array, index, pname, &answer.number);
    else if (index == 0 && context_is(ctx, IN_COMPATIBILITY))
        api_error(ctx, GL_INVALID_OPERATION, "attribute 0 is the position, and has no current value");
    else if (check_index(ctx, "index", index, MAX_VERTEX_ATTRIBUTES))
        answer.current = &ctx->current[index];
    return answer;
}

void api_GetVertexAttribfv(struct context *ctx, GLuint index, GLenum pname, GLfloat *params)
{
    struct answer answer = ask(ctx, index, pname);
    if (answer.current)
        memcpy(params, answer.current->floats, sizeof(answer.current->floats));
    if (answer.has_number)
        *params = (GLfloat)answer.number;
}

void api_GetVertexAttribdv(struct context *ctx, GLuint index, GLenum pname, GLdouble *params)
{
    struct answer answer = ask(ctx, index, pname);
    for (size_t i = 0; answer.current && i < 4; i++)
        params[i] = answer.current->floats[i];
    if (answer.has_number)
        *params = (GLdouble)answer.number;
}

void api_GetVertexAttribiv(struct context *ctx, GLuint index, GLenum pname, GLint *params)
{
    struct answer answer = ask(ctx, index, pname);
    for (size_t i = 0; answer.current && i < 4; i++)
        params[i] = (GLint)CLAMP(get_round(answer.current->floats[i]), INT32_MIN, INT32_MAX);
    if (answer.has_number)
        *params = (GLint)answer.number;
}

void api_GetVertexAttribIiv(struct context *ctx, GLuint index, GLenum pname, GLint *params)
{
    struct answer answer = ask(ctx, index, pname);
    if (answer.current)
        memcpy(params, answer.current->ints, sizeof(answer.current->ints));
    if (answer.has_number)
        *params = (GLint)answer.number;
}

void api_GetVertexAttribIuiv(struct context *ctx, GLuint index, GLenum pname, GLuint *params)
{
    api_GetVertexAttribIiv(ctx, index, pname, (GLint *)params);
}

void api_GetVertexAttribLdv(struct context *ctx, GLuint index, GLenum pname, GLdouble *params)
{
    struct answer answer = ask(ctx, index, pname);
    if (answer.current)
        memcpy(params, answer.current->doubles, sizeof(answer.current->doubles));
    if (answer.has_number)
        *params = (GLdouble)answer.number;
}

void api_GetVertexAttribLui64vARB(struct context *ctx, GLuint index, GLenum pname, GLuint64EXT *params)
{
    struct answer answer = ask(ctx, index, pname);
    if (answer.current)
        memcpy(params, answer.current->doubles, sizeof(answer.current->doubles));
    if (answer.has_number)
        *params = (GLuint64EXT)answer.number;
}

void api_GetVertexAttribPointerv(struct context *ctx, GLuint index, GLenum pname, void **pointer)
{
    if (!check_index(ctx, "index", index, MAX_VERTEX_ATTRIBUTES))
        return;
    if (pname == GL_VERTEX_ATTRIB_ARRAY_POINTER)
        *pointer = (void *)ctx->vertex_array->attributes[index].pointer;
    else
        api_bad_enum(ctx, "pname", pname);
}

void api_GetVertexArrayiv(struct context *ctx, GLuint vaobj, GLenum pname, GLint *param)
{
    const struct vertex_array_object *array = vertex_arrays_named(ctx, vaobj);
    if (array && pname == GL_ELEMENT_ARRAY_BUFFER_BINDING)
        *param = (GLint)object_name(array->element_buffer);
    else if (array)
        api_bad_enum(ctx, "pname", pname);
}

static bool get_indexed(struct context *ctx, const struct vertex_array_object *array, GLuint index, GLenum pname,
                        GLint64 *value)
{
    if (!array || !check_index(ctx, "index", index, MAX_VERTEX_ATTRIBUTES))
        return false;
    const struct array_binding *binding = &array->bindings[index];
    switch (pname) {
    case GL_VERTEX_BINDING_BUFFER: *value = object_name(binding->buffer); return true;
    case GL_VERTEX_BINDING_OFFSET: *value = binding->offset; return true;
    case GL_VERTEX_BINDING_STRIDE: *value = binding->stride; return true;
    case GL_VERTEX_BINDING_DIVISOR: *value = binding->divisor; return true;
    default: return vertex_arrays_get(ctx, array, index, pname, value);
    }
}

void api_GetVertexArrayIndexediv(struct context *ctx, GLuint vaobj, GLuint index, GLenum pname, GLint *param)
{
    GLint64 value = 0;
    if (get_indexed(ctx, vertex_arrays_named(ctx, vaobj), index, pname, &value))
        *param = (GLint)value;
}

void api_GetVertexArrayIndexed64iv(struct context *ctx, GLuint vaobj, GLuint index, GLenum pname, GLint64 *param)
{
    const struct vertex_array_object *array = vertex_arrays_named(ctx, vaobj);
    if (array && pname != GL_VERTEX_BINDING_OFFSET)
        api_bad_enum(ctx, "pname", pname);
    else
        get_indexed(ctx, array, index, pname, param);
}
