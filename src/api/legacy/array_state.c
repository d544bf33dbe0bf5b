/* Enabling and querying the fixed-function vertex arrays, in the bound vertex array object or in a named one. */
#include "api/legacy/array_state.h"

#include "api/legacy/variants.h"

enum array_property {
    ARRAY_ENABLED,
    ARRAY_SIZE,
    ARRAY_TYPE,
    ARRAY_STRIDE,
    ARRAY_POINTER,
    ARRAY_BUFFER,
    ARRAY_PROPERTY_COUNT
};

struct array_names {
    uint8_t attribute, apis;
    uint16_t names[ARRAY_PROPERTY_COUNT]; /* 0 where there is none */
};

#define NAMES(array, size, type, suffix)                                                                               \
    {                                                                                                                  \
        GL_##array##_ARRAY##suffix, size, type, GL_##array##_ARRAY_STRIDE##suffix, GL_##array##_ARRAY_POINTER##suffix, \
            GL_##array##_ARRAY_BUFFER_BINDING##suffix                                                                  \
    }

static const struct array_names array_names[] = {
    {ARRAY_POSITION, IN_FIXED, NAMES(VERTEX, GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE, )},
    {ATTRIBUTE_NORMAL, IN_FIXED, NAMES(NORMAL, 0, GL_NORMAL_ARRAY_TYPE, )},
    {ATTRIBUTE_COLOR, IN_FIXED, NAMES(COLOR, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE, )},
    {ATTRIBUTE_TEXTURE0, IN_FIXED, NAMES(TEXTURE_COORD, GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE, )},
    {ATTRIBUTE_SECONDARY_COLOR, IN_COMPATIBILITY,
     NAMES(SECONDARY_COLOR, GL_SECONDARY_COLOR_ARRAY_SIZE, GL_SECONDARY_COLOR_ARRAY_TYPE, )},
    {ATTRIBUTE_FOG, IN_COMPATIBILITY, NAMES(FOG_COORD, 0, GL_FOG_COORD_ARRAY_TYPE, )},
    {ATTRIBUTE_COLOR_INDEX, IN_COMPATIBILITY, NAMES(INDEX, 0, GL_INDEX_ARRAY_TYPE, )},
    {ATTRIBUTE_EDGE_FLAG, IN_COMPATIBILITY, NAMES(EDGE_FLAG, 0, 0, )},
    {ATTRIBUTE_POINT_SIZE, IN_ES1, NAMES(POINT_SIZE, 0, GL_POINT_SIZE_ARRAY_TYPE_OES, _OES)},
};

static int find_property(const struct context *ctx, GLenum name, unsigned unit, enum array_property property)
{
    for (const struct array_names *row = array_names; name && row < array_names + ARRAY_LENGTH(array_names); row++) {
        if (row->names[property] == name && context_is(ctx, row->apis))
            return row->attribute + (row->attribute == ATTRIBUTE_TEXTURE0 ? (int)unit : 0);
    }
    return -1;
}

int array_state_find(const struct context *ctx, GLenum name, unsigned unit)
{
    return find_property(ctx, name, unit, ARRAY_ENABLED);
}

static bool get_property(const struct vertex_array_object *arrays, unsigned index, enum array_property property,
                         struct get_value *value)
{
    const struct array_attribute *attribute = &arrays->attributes[index];
    const int64_t numbers[ARRAY_PROPERTY_COUNT] = {
        [ARRAY_ENABLED] = arrays->enabled >> index & 1,
        [ARRAY_SIZE] = attribute->format.size,
        [ARRAY_TYPE] = attribute->format.type,
        [ARRAY_STRIDE] = attribute->given_stride,
        [ARRAY_BUFFER] = object_name(arrays->bindings[attribute->binding].buffer),
    };
    if (property == ARRAY_POINTER)
        return get_set_pointer(value, attribute->pointer);
    return get_set_ints(value, property == ARRAY_TYPE ? GET_AS_ENUM : GET_AS_INT, &numbers[property], 1);
}

bool array_state_get(struct context *ctx, const struct vertex_array_object *arrays, unsigned unit, GLenum pname,
                     struct get_value *value)
{
    for (unsigned property = 0; property < ARRAY_PROPERTY_COUNT; property++) {
        int index = find_property(ctx, pname, unit, property);
        if (index >= 0)
            return get_property(arrays, (unsigned)index, property, value);
    }
    return false;
}

static void switch_array(struct context *ctx, struct vertex_array_object *arrays, GLenum name, unsigned unit,
                         bool enabled)
{
    int index = array_state_find(ctx, name, unit);
    if (name == GL_PRIMITIVE_RESTART_NV && context_is(ctx, IN_COMPATIBILITY))
        ctx->restart.enabled = enabled;
    else if (index < 0)
        api_bad_enum(ctx, "array", name);
    else
        api_set_capability(
            ctx, &(struct capability){.word = &arrays->enabled, .bits = BIT(index), .dirty = DIRTY_VERTEX_ARRAY},
            enabled);
}

void api_EnableClientState(struct context *ctx, GLenum array)
{
    switch_array(ctx, ctx->vertex_array, array, ctx->legacy.client_active_unit, true);
}

void api_DisableClientState(struct context *ctx, GLenum array)
{
    switch_array(ctx, ctx->vertex_array, array, ctx->legacy.client_active_unit, false);
}

static void switch_coordinates(struct context *ctx, GLenum array, GLuint index, bool enabled)
{
    if (check_one_of(ctx, "array", array, GL_TEXTURE_COORD_ARRAY) &&
        check_index(ctx, "index", index, MAX_TEXTURE_COORDINATES))
        switch_array(ctx, ctx->vertex_array, array, index, enabled);
}

void api_EnableClientStateIndexedEXT(struct context *ctx, GLenum array, GLuint index)
{
    switch_coordinates(ctx, array, index, true);
}

void api_DisableClientStateIndexedEXT(struct context *ctx, GLenum array, GLuint index)
{
    switch_coordinates(ctx, array, index, false);
}

void api_EnableClientStateiEXT(struct context *ctx, GLenum array, GLuint index)
{
    switch_coordinates(ctx, array, index, true);
}

void api_DisableClientStateiEXT(struct context *ctx, GLenum array, GLuint index)
{
    switch_coordinates(ctx, array, index, false);
}

static void switch_named(struct context *ctx, GLuint vaobj, GLenum name, bool enabled)
{
    struct vertex_array_object *arrays = api_realize_vertex_array(ctx, vaobj);
    if (arrays && name - GL_TEXTURE0 < MAX_TEXTURE_COORDINATES)
        switch_array(ctx, arrays, GL_TEXTURE_COORD_ARRAY, name - GL_TEXTURE0, enabled);
    else if (arrays)
        switch_array(ctx, arrays, name, ctx->legacy.client_active_unit, enabled);
}

void api_EnableVertexArrayEXT(struct context *ctx, GLuint vaobj, GLenum array)
{
    switch_named(ctx, vaobj, array, true);
}

void api_DisableVertexArrayEXT(struct context *ctx, GLuint vaobj, GLenum array)
{
    switch_named(ctx, vaobj, array, false);
}

static bool get_named(struct context *ctx, GLuint vaobj, GLenum pname, struct get_value *value)
{
    const struct vertex_array_object *arrays = api_realize_vertex_array(ctx, vaobj);
    if (!arrays)
        return false;
    switch (pname) {
        GET_ENUM(GL_CLIENT_ACTIVE_TEXTURE, IN_ALL, GL_TEXTURE0 + ctx->legacy.client_active_unit);
        GET_INT(GL_ELEMENT_ARRAY_BUFFER_BINDING, IN_ALL, object_name(arrays->element_buffer));
        GET_INT(GL_ARRAY_BUFFER_BINDING, IN_ALL, object_name(ctx->buffers.bound[BUFFER_ARRAY]));
    }
    return array_state_get(ctx, arrays, ctx->legacy.client_active_unit, pname, value) ||
           api_bad_enum(ctx, "pname", pname);
}

void api_GetVertexArrayIntegervEXT(struct context *ctx, GLuint vaobj, GLenum pname, GLint *param)
{
    struct get_value value;
    if (get_named(ctx, vaobj, pname, &value))
        *param = value.type == GET_AS_POINTER ? (GLint)(intptr_t)value.pointer : (GLint)value.ints[0];
}

static void write_pointer(struct context *ctx, GLenum pname, const struct get_value *value, void **param)
{
    if (value->type == GET_AS_POINTER)
        *param = (void *)value->pointer;
    else
        api_bad_enum(ctx, "pname", pname);
}

void api_GetVertexArrayPointervEXT(struct context *ctx, GLuint vaobj, GLenum pname, void **param)
{
    struct get_value value;
    if (get_named(ctx, vaobj, pname, &value))
        write_pointer(ctx, pname, &value, param);
}

static bool get_coordinates(struct context *ctx, const struct vertex_array_object *arrays, GLuint index, GLenum pname,
                            struct get_value *value)
{
    return check_index(ctx, "index", index, MAX_TEXTURE_COORDINATES) &&
           check_one_of(ctx, "pname", pname, GL_TEXTURE_COORD_ARRAY, GL_TEXTURE_COORD_ARRAY_SIZE,
                        GL_TEXTURE_COORD_ARRAY_TYPE, GL_TEXTURE_COORD_ARRAY_STRIDE,
                        GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING, GL_TEXTURE_COORD_ARRAY_POINTER) &&
           array_state_get(ctx, arrays, index, pname, value);
}

void api_GetVertexArrayIntegeri_vEXT(struct context *ctx, GLuint vaobj, GLuint index, GLenum pname, GLint *param)
{
    struct vertex_array_object *arrays = api_realize_vertex_array(ctx, vaobj), *bound = ctx->vertex_array;
    struct get_value value;
    if (!arrays)
        return;
    if (array_state_get(ctx, arrays, 0, pname, &value)) {
        if (get_coordinates(ctx, arrays, index, pname, &value))
            *param = value.type == GET_AS_POINTER ? (GLint)(intptr_t)value.pointer : (GLint)value.ints[0];
    } else if (pname == GL_CURRENT_VERTEX_ATTRIB) {
        api_bad_enum(ctx, "pname", pname);
    } else {
        ctx->vertex_array = arrays;
        api_GetVertexAttribiv(ctx, index, pname, param);
        ctx->vertex_array = bound;
    }
}

void api_GetVertexArrayPointeri_vEXT(struct context *ctx, GLuint vaobj, GLuint index, GLenum pname, void **param)
{
    const struct vertex_array_object *arrays = api_realize_vertex_array(ctx, vaobj);
    struct get_value value;
    if (arrays && pname == GL_VERTEX_ATTRIB_ARRAY_POINTER) {
        if (check_index(ctx, "index", index, MAX_VERTEX_ATTRIBUTES))
            *param = (void *)arrays->attributes[ATTRIBUTE_GENERIC0 + index].pointer;
    } else if (arrays && get_coordinates(ctx, arrays, index, pname, &value)) {
        write_pointer(ctx, pname, &value, param);
    }
}
