/* glGet* and glEnable as tables. Each part of the state has one function of each kind below, whose body is a switch of
 * rows followed by `return false`:
 *
 *     bool get_texture_value(struct context *ctx, GLenum pname, struct get_value *value)
 *     {
 *         switch (pname) {
 *             GET_INT(GL_MAX_TEXTURE_SIZE, IN_ALL, MAX_TEXTURE_SIZE);
 *         }
 *         return false;
 *     }
 *
 * The rows rely on those parameter names. glGet* also answers for every capability, so one needs no GET row. */
#pragma once

#include "api/api.h"

#define GET_MAX_VALUES 128

/* How a value converts to the type that was asked for (§2.2.2). Booleans are integers. */
enum get_type { GET_AS_INT, GET_AS_ENUM, GET_AS_FLOAT, GET_AS_NORMALIZED, GET_AS_POINTER };

struct get_value {
    enum get_type type;
    unsigned count;
    GLuint limit; /* of the index of an indexed value */
    union {
        int64_t ints[GET_MAX_VALUES];
        double floats[GET_MAX_VALUES];
        const void *pointer;
    };
};

/* Each returns true. */
bool get_set_ints(struct get_value *value, enum get_type type, const int64_t *ints, size_t count);
bool get_set_doubles(struct get_value *value, enum get_type type, const double *doubles, size_t count);
bool get_set_floats(struct get_value *value, enum get_type type, const float *floats, size_t count);
bool get_set_pointer(struct get_value *value, const void *pointer);

/* To the nearest integer that there is. */
int64_t get_round(double number);

#define GET_LIST(setter, type, element, ...) \
    setter(value, type, (const element[]){__VA_ARGS__}, ARRAY_LENGTH(((const element[]){__VA_ARGS__})))

/* `answer` is an expression that fills in `value` and gives true. */
#define GET_ROW(pname, apis, answer) \
    case pname: return context_is(ctx, apis) && (answer)

/* These take one expression or several. */
#define GET_INT(pname, apis, ...) GET_ROW(pname, apis, GET_LIST(get_set_ints, GET_AS_INT, int64_t, __VA_ARGS__))
#define GET_ENUM(pname, apis, ...) GET_ROW(pname, apis, GET_LIST(get_set_ints, GET_AS_ENUM, int64_t, __VA_ARGS__))
#define GET_FLOAT(pname, apis, ...) GET_ROW(pname, apis, GET_LIST(get_set_doubles, GET_AS_FLOAT, double, __VA_ARGS__))
/* Colours, normals and depths, which glGetIntegerv scales to its whole range. */
#define GET_NORMALIZED(pname, apis, ...) \
    GET_ROW(pname, apis, GET_LIST(get_set_doubles, GET_AS_NORMALIZED, double, __VA_ARGS__))
/* These take an array of float. */
#define GET_FLOATS(pname, apis, array, count) GET_ROW(pname, apis, get_set_floats(value, GET_AS_FLOAT, array, count))
#define GET_COLOR(pname, apis, array) GET_ROW(pname, apis, get_set_floats(value, GET_AS_NORMALIZED, array, 4))
/* For glGetPointerv. */
#define GET_POINTER(pname, apis, address) GET_ROW(pname, apis, get_set_pointer(value, address))

/* Rows of an indexed function. Their expressions may use `index`, and run only if it is below `count`. */
#define GET_ROW_AT(pname, apis, count, answer) \
    GET_ROW(pname, apis, (value->limit = (count), index >= (count) || (answer)))
#define GET_INT_AT(pname, apis, count, ...) \
    GET_ROW_AT(pname, apis, count, GET_LIST(get_set_ints, GET_AS_INT, int64_t, __VA_ARGS__))

typedef bool get_function(struct context *ctx, GLenum pname, struct get_value *value);
typedef bool get_indexed_function(struct context *ctx, GLenum pname, GLuint index, struct get_value *value);

get_function get_core_value, get_texture_value, get_framebuffer_value, get_shader_value, get_legacy_value;
get_indexed_function get_core_indexed, get_texture_indexed, get_shader_indexed;

/* Where a capability is kept: in a bool, or in bits of a word. */
struct capability {
    bool *flag;
    uint32_t *word;
    uint32_t bits;
    unsigned count; /* how many indices glEnablei takes; 0 if it takes none */
    unsigned dirty;
    bool client;                          /* switched by glEnableClientState, and not by glEnable */
    void (*changed)(struct context *ctx); /* optional */
    bool (*check)(struct context *ctx);   /* optional: false, with an error, if it cannot be enabled now */
};

#define ENABLE_ROW(cap, apis, ...) \
    case cap: return context_is(ctx, apis) && (*capability = (struct capability){__VA_ARGS__}, true)
/* `place` is a bool, and for the others a uint32_t. */
#define ENABLE(cap, apis, place, mark) ENABLE_ROW(cap, apis, .flag = &(place), .dirty = (mark))
#define ENABLE_BIT(cap, apis, place, bit, mark) \
    ENABLE_ROW(cap, apis, .word = &(place), .bits = BIT(bit), .dirty = (mark))
#define ENABLE_INDEXED(cap, apis, place, indices, mark) \
    ENABLE_ROW(cap, apis, .word = &(place), .bits = BIT(indices) - 1, .count = (indices), .dirty = (mark))
#define ENABLE_ARRAY(cap, apis, attribute)                                                                          \
    ENABLE_ROW(cap, apis, .word = &ctx->vertex_array->enabled, .bits = BIT(attribute), .dirty = DIRTY_VERTEX_ARRAY, \
               .client = true)

typedef bool capability_function(struct context *ctx, GLenum cap, struct capability *capability);

capability_function find_core_capability, find_texture_capability, find_framebuffer_capability, find_legacy_capability;

/* Looks in every table. */
capability_function api_find_capability;
void api_set_capability(struct context *ctx, const struct capability *capability, bool enabled);
bool capability_is_enabled(const struct capability *capability);

/* NULL if the context has no such hint. */
GLenum *api_find_hint(struct context *ctx, GLenum target);
