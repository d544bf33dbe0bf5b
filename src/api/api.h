/* What every entry point needs. An entry point is a function `api_Name(ctx, ...)` in a file of `api_sources`: the
 * generator finds it there. Each check returns true if all is well, and otherwise sets the error and returns false. */
#pragma once

#include "state/context.h"

#include "api/prototypes.h"

struct drawable;

/* Sets the error, and reports it with the command's name. Returns false. */
bool api_error(struct context *ctx, GLenum error, const char *format, ...) PRINTF_LIKE(3) __attribute__((cold));
/* GL_INVALID_ENUM for a value that `argument` does not take. Returns false. */
bool api_bad_enum(struct context *ctx, const char *argument, GLenum value) __attribute__((cold));
/* Returns false. */
bool api_out_of_memory(struct context *ctx) __attribute__((cold));
/* A KHR_debug message that is no GL error. */
void api_message(struct context *ctx, GLenum source, GLenum type, GLenum severity, const char *format, ...)
    PRINTF_LIKE(5);

static inline bool check_index(struct context *ctx, const char *argument, GLuint index, GLuint count)
{
    return index < count || api_error(ctx, GL_INVALID_VALUE, "%s is %u, the largest is %u", argument, index, count - 1);
}

static inline bool check_not_negative(struct context *ctx, const char *argument, int64_t value)
{
    return value >= 0 || api_error(ctx, GL_INVALID_VALUE, "%s is %lld, which is negative", argument, (long long)value);
}

static inline bool check_size(struct context *ctx, GLsizei width, GLsizei height)
{
    return check_not_negative(ctx, "width", width) && check_not_negative(ctx, "height", height);
}

/* GL_NEVER to GL_ALWAYS. */
static inline bool check_comparison(struct context *ctx, const char *argument, GLenum function)
{
    return (function >= GL_NEVER && function <= GL_ALWAYS) || api_bad_enum(ctx, argument, function);
}

/* GL_FRONT, GL_BACK or GL_FRONT_AND_BACK. */
static inline bool check_faces(struct context *ctx, const char *argument, GLenum face)
{
    return face == GL_FRONT || face == GL_BACK || face == GL_FRONT_AND_BACK || api_bad_enum(ctx, argument, face);
}

/* Sets a scalar member of the context, and the dirty bits if that changes it. */
#define api_set(ctx, member, value, mark)              \
    do {                                               \
        __typeof__((ctx)->member) new_value = (value); \
        if ((ctx)->member != new_value) {              \
            (ctx)->member = new_value;                 \
            (ctx)->dirty |= (mark);                    \
        }                                              \
    } while (0)

/* Objects */

/* Makes an object with that name, or returns NULL. `data` is the caller's own. */
typedef void *object_factory(struct context *ctx, GLuint name, const void *data);

/* All of a glGen* command. */
void api_generate_names(struct context *ctx, enum object_kind kind, GLsizei count, GLuint *names);
/* All of a glCreate* command that makes several objects. */
void api_create_objects(struct context *ctx, enum object_kind kind, GLsizei count, GLuint *names,
                        object_factory *create, const void *data);
/* All of a glDelete* command. `unbind` runs for each name that has an object, before the name is freed. */
void api_delete_objects(struct context *ctx, enum object_kind kind, GLsizei count, const GLuint *names,
                        void (*unbind)(struct context *ctx, void *object));
/* An existing object, or NULL with GL_INVALID_OPERATION. */
void *api_find_object(struct context *ctx, enum object_kind kind, const char *argument, GLuint name);
/* The object that a glBind* command names, made on first use; `name` is not zero. If `must_be_generated`, a free name
 * gives NULL with GL_INVALID_OPERATION. */
void *api_realize_object(struct context *ctx, enum object_kind kind, GLuint name, bool must_be_generated,
                         object_factory *create, const void *data);
/* GL_INVALID_OPERATION for the draw framebuffer, or for what is attached to it, while pixel local storage is enabled.
 */
bool check_not_pinned(struct context *ctx, const void *object);
bool check_none_pinned(struct context *ctx, enum object_kind kind, GLsizei count, const GLuint *names);
/* A sync object, or NULL with GL_INVALID_VALUE. */
struct object *api_find_sync(struct context *ctx, const void *sync);

/* Buffers */

/* For EXT_direct_state_access: the buffer, made on first use, or NULL with an error. */
struct buffer *api_realize_buffer(struct context *ctx, GLuint name);
/* GL_INVALID_OPERATION unless `buffer` exists, is not locked by a mapping, and holds `size` bytes from `offset`. */
bool check_buffer_use(struct context *ctx, const char *role, const struct buffer *buffer, uint64_t offset,
                      uint64_t size);

/* Vertex arrays and draws */

/* Sets of the types that an array may have. */
#define TYPE_BIT(vertex_type) BIT(VERTEX_##vertex_type)
#define TYPES_PACKED (TYPE_BIT(INT_2_10_10_10) | TYPE_BIT(UNSIGNED_2_10_10_10))

/* What one Pointer command accepts. `sizes` has bit n for a size of n, and bit 0 for GL_BGRA. Types that the context's
 * API lacks are dropped. Packed types need a size of 4 or GL_BGRA, unless 3 is the only size. */
struct array_rules {
    uint16_t types, sizes;
};

/* Validates and carries out any Pointer command, for `attribute` of `array`. */
void api_set_pointer(struct context *ctx, struct vertex_array_object *array, unsigned attribute,
                     struct array_rules rules, struct array_format format, GLsizei stride, struct buffer *buffer,
                     const void *pointer);
/* For EXT_direct_state_access: the vertex array, made on first use, or NULL with an error. */
struct vertex_array_object *api_realize_vertex_array(struct context *ctx, GLuint name);
bool check_primitive(struct context *ctx, GLenum mode);
/* check_primitive, then draw_prepare with its error reported. */
bool api_prepare_draw(struct context *ctx, GLenum mode);
