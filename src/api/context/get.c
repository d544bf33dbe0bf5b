/* glGet*: finds a value in the tables, and converts it to the type that was asked for (§2.2.2). */
#include "api/context/get.h"

#include <math.h>
#include <string.h>

#include "api/context/strict.h"
#include "api/unit_selector.h"

enum result_type { RESULT_BOOLEAN, RESULT_INT, RESULT_INT64, RESULT_FIXED, RESULT_FLOAT, RESULT_DOUBLE };

#define FIXED_ONE 65536.0

bool get_set_ints(struct get_value *value, enum get_type type, const int64_t *ints, size_t count)
{
    value->type = type;
    value->count = (unsigned)count;
    memcpy(value->ints, ints, count * sizeof(*ints));
    return true;
}

bool get_set_doubles(struct get_value *value, enum get_type type, const double *doubles, size_t count)
{
    value->type = type;
    value->count = (unsigned)count;
    memcpy(value->floats, doubles, count * sizeof(*doubles));
    return true;
}

bool get_set_floats(struct get_value *value, enum get_type type, const float *floats, size_t count)
{
    value->type = type;
    value->count = (unsigned)count;
    for (size_t i = 0; i < count; i++)
        value->floats[i] = floats[i];
    return true;
}

bool get_set_pointer(struct get_value *value, const void *pointer)
{
    value->type = GET_AS_POINTER;
    value->pointer = pointer;
    return true;
}

int64_t get_round(double number)
{
    if (isnan(number))
        return 0;
    if (fabs(number) >= 0x1p63)
        return number < 0 ? INT64_MIN : INT64_MAX;
    return (int64_t)round(number);
}

static double as_double(const struct get_value *value, unsigned index)
{
    return value->type >= GET_AS_FLOAT ? value->floats[index] : (double)value->ints[index];
}

static int64_t as_int64(const struct get_value *value, unsigned index)
{
    if (value->type == GET_AS_NORMALIZED)
        return get_round(CLAMP(value->floats[index], -1.0, 1.0) * INT32_MAX);
    return value->type == GET_AS_FLOAT ? get_round(value->floats[index]) : value->ints[index];
}

/* Enumerants and masks keep their bits, where a number that is too large gives the nearest that fits. */
static GLint as_int(const struct get_value *value, unsigned index, bool fixed)
{
    if (value->type == GET_AS_ENUM)
        return (GLint)value->ints[index];
    int64_t number = fixed ? get_round(as_double(value, index) * FIXED_ONE) : as_int64(value, index);
    return (GLint)CLAMP(number, INT32_MIN, INT32_MAX);
}

static void convert(const struct get_value *value, enum result_type type, void *data)
{
    for (unsigned i = 0; data && i < value->count; i++) {
        switch (type) {
        case RESULT_BOOLEAN: ((GLboolean *)data)[i] = as_double(value, i) != 0; break;
        case RESULT_INT: ((GLint *)data)[i] = as_int(value, i, false); break;
        case RESULT_INT64: ((GLint64 *)data)[i] = as_int64(value, i); break;
        case RESULT_FIXED: ((GLfixed *)data)[i] = as_int(value, i, true); break;
        case RESULT_FLOAT: ((GLfloat *)data)[i] = (GLfloat)as_double(value, i); break;
        case RESULT_DOUBLE: ((GLdouble *)data)[i] = as_double(value, i); break;
        }
    }
}

static bool find_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    if (get_core_value(ctx, pname, value) || get_texture_value(ctx, pname, value) ||
        get_framebuffer_value(ctx, pname, value) || get_shader_value(ctx, pname, value) ||
        get_legacy_value(ctx, pname, value))
        return true;
    struct capability capability;
    return api_find_capability(ctx, pname, &capability) &&
           GET_LIST(get_set_ints, GET_AS_INT, int64_t, capability_is_enabled(&capability));
}

/* Mesa's core profile answers all but one of what its compatibility profile does, and its OpenGL ES a few. */
static bool find_old_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    bool in_es = pname == GL_BLEND_SRC || pname == GL_MAX_TEXTURE_COORDS || pname == GL_PACK_IMAGE_HEIGHT ||
                 (pname >= GL_CLAMP_VERTEX_COLOR && pname <= GL_CLAMP_READ_COLOR);
    if (!context_is(ctx, IN_CORE | (in_es ? IN_ES2 : 0)) || pname == GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION)
        return false;
    ctx->gate |= GATE_COMPATIBILITY;
    bool found = find_value(ctx, pname, value);
    ctx->gate &= ~GATE_COMPATIBILITY;
    return found && value->type != GET_AS_POINTER && strict_tolerate(ctx, LENIENCY_QUERY);
}

static void get(struct context *ctx, GLenum pname, enum result_type type, void *data)
{
    struct get_value value;
    if (find_value(ctx, pname, &value) ? value.type != GET_AS_POINTER : find_old_value(ctx, pname, &value))
        convert(&value, type, data);
    else
        api_bad_enum(ctx, "pname", pname);
}

static bool find_indexed(struct context *ctx, GLenum pname, GLuint index, struct get_value *value)
{
    if (get_core_indexed(ctx, pname, index, value) || get_texture_indexed(ctx, pname, index, value) ||
        get_shader_indexed(ctx, pname, index, value))
        return true;
    struct capability capability;
    if (api_find_capability(ctx, pname, &capability) && capability.count) {
        value->limit = capability.count;
        return GET_LIST(get_set_ints, GET_AS_INT, int64_t, index < capability.count && (*capability.word & BIT(index)));
    }
    value->limit = unit_selector_count(ctx, pname);
    if (index >= value->limit)
        return value->limit > 0;
    GLenum before = unit_selector_switch(ctx, pname, GL_TEXTURE0 + index);
    bool found = find_value(ctx, pname, value);
    unit_selector_switch(ctx, pname, before);
    return found;
}

static bool check_indexed(struct context *ctx, GLenum pname, GLuint index, bool pointer, struct get_value *value)
{
    value->type = pointer ? GET_AS_POINTER : GET_AS_INT;
    if (!find_indexed(ctx, pname, index, value) || (value->type == GET_AS_POINTER) != pointer)
        return api_bad_enum(ctx, "target", pname);
    return check_index(ctx, "index", index, value->limit);
}

static void get_indexed(struct context *ctx, GLenum pname, GLuint index, enum result_type type, void *data)
{
    struct get_value value;
    if (check_indexed(ctx, pname, index, false, &value))
        convert(&value, type, data);
}

void api_GetBooleanv(struct context *ctx, GLenum pname, GLboolean *data)
{
    get(ctx, pname, RESULT_BOOLEAN, data);
}

void api_GetBooleani_v(struct context *ctx, GLenum target, GLuint index, GLboolean *data)
{
    get_indexed(ctx, target, index, RESULT_BOOLEAN, data);
}

void api_GetIntegerv(struct context *ctx, GLenum pname, GLint *data)
{
    get(ctx, pname, RESULT_INT, data);
}

void api_GetIntegeri_v(struct context *ctx, GLenum target, GLuint index, GLint *data)
{
    get_indexed(ctx, target, index, RESULT_INT, data);
}

void api_GetInteger64v(struct context *ctx, GLenum pname, GLint64 *data)
{
    get(ctx, pname, RESULT_INT64, data);
}

void api_GetInteger64i_v(struct context *ctx, GLenum target, GLuint index, GLint64 *data)
{
    get_indexed(ctx, target, index, RESULT_INT64, data);
}

void api_GetFixedv(struct context *ctx, GLenum pname, GLfixed *params)
{
    get(ctx, pname, RESULT_FIXED, params);
}

void api_GetFloatv(struct context *ctx, GLenum pname, GLfloat *data)
{
    get(ctx, pname, RESULT_FLOAT, data);
}

void api_GetFloati_v(struct context *ctx, GLenum target, GLuint index, GLfloat *data)
{
    get_indexed(ctx, target, index, RESULT_FLOAT, data);
}

void api_GetDoublev(struct context *ctx, GLenum pname, GLdouble *data)
{
    get(ctx, pname, RESULT_DOUBLE, data);
}

void api_GetDoublei_v(struct context *ctx, GLenum target, GLuint index, GLdouble *data)
{
    get_indexed(ctx, target, index, RESULT_DOUBLE, data);
}

void api_GetPointerv(struct context *ctx, GLenum pname, void **params)
{
    struct get_value value;
    if (!find_value(ctx, pname, &value) || value.type != GET_AS_POINTER || pname == GL_PROGRAM_ERROR_STRING_ARB)
        api_bad_enum(ctx, "pname", pname);
    else if (params)
        *params = (void *)value.pointer;
}

void api_GetPointeri_vEXT(struct context *ctx, GLenum pname, GLuint index, void **params)
{
    struct get_value value;
    if (check_indexed(ctx, pname, index, true, &value) && params)
        *params = (void *)value.pointer;
}

void api_GetPointerIndexedvEXT(struct context *ctx, GLenum target, GLuint index, void **data)
{
    api_GetPointeri_vEXT(ctx, target, index, data);
}
