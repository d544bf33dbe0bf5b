/* Query objects and conditional rendering (§4.2, §4.3, §10.9). */
#include "query/queries.h"

#include <string.h>

#include "api/buffer/buffers.h"
#include "api/context/strict.h"
#include "render/transfers.h"

struct query_target {
    uint16_t name;
    int8_t slot; /* that of index 0 */
    uint8_t indices, apis;
};

static const struct query_target targets[] = {
    {GL_SAMPLES_PASSED, COUNTER_SAMPLES, 1, IN_DESKTOP},
    {GL_ANY_SAMPLES_PASSED, COUNTER_SAMPLES, 1, IN_SHADERS},
    {GL_ANY_SAMPLES_PASSED_CONSERVATIVE, COUNTER_SAMPLES, 1, IN_SHADERS},
    {GL_TIME_ELAPSED, QUERY_SLOT_TIME, 1, IN_SHADERS},
    {GL_TIMESTAMP, QUERY_SLOT_NONE, 1, IN_SHADERS},
    {GL_PRIMITIVES_GENERATED, COUNTER_GENERATED, MAX_VERTEX_STREAMS, IN_DESKTOP | IN_ES31},
    {GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, COUNTER_CAPTURED, MAX_VERTEX_STREAMS, IN_DESKTOP | IN_ES3},
    {GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW, COUNTER_OVERFLOWED, MAX_VERTEX_STREAMS, IN_DESKTOP},
    {GL_TRANSFORM_FEEDBACK_OVERFLOW, QUERY_SLOT_ANY_OVERFLOW, 1, IN_DESKTOP},
    {GL_VERTICES_SUBMITTED, COUNTER_VERTICES, 1, IN_DESKTOP},
    {GL_PRIMITIVES_SUBMITTED, COUNTER_PRIMITIVES, 1, IN_DESKTOP},
    {GL_VERTEX_SHADER_INVOCATIONS, COUNTER_INVOCATIONS + STAGE_VERTEX, 1, IN_DESKTOP},
    {GL_TESS_CONTROL_SHADER_PATCHES, COUNTER_INVOCATIONS + STAGE_CONTROL, 1, IN_DESKTOP},
    {GL_TESS_EVALUATION_SHADER_INVOCATIONS, COUNTER_INVOCATIONS + STAGE_EVALUATION, 1, IN_DESKTOP},
    {GL_GEOMETRY_SHADER_INVOCATIONS, COUNTER_INVOCATIONS + STAGE_GEOMETRY, 1, IN_DESKTOP},
    {GL_FRAGMENT_SHADER_INVOCATIONS, COUNTER_INVOCATIONS + STAGE_FRAGMENT, 1, IN_DESKTOP},
    {GL_COMPUTE_SHADER_INVOCATIONS, COUNTER_INVOCATIONS + STAGE_COMPUTE, 1, IN_DESKTOP},
    {GL_GEOMETRY_SHADER_PRIMITIVES_EMITTED, COUNTER_GEOMETRY_PRIMITIVES, 1, IN_DESKTOP},
    {GL_CLIPPING_INPUT_PRIMITIVES, COUNTER_CLIPPER_INPUT, 1, IN_DESKTOP},
    {GL_CLIPPING_OUTPUT_PRIMITIVES, COUNTER_CLIPPER_OUTPUT, 1, IN_DESKTOP},
};

/* The slot is QUERY_SLOT_NONE for GL_TIMESTAMP, which is a target only if `any`. False after an error. */
static bool find_slot(struct context *ctx, GLenum name, GLuint index, bool any, int *slot)
{
    for (const struct query_target *target = targets; target < targets + ARRAY_LENGTH(targets); target++) {
        if (target->name == name && context_is(ctx, target->apis) && (any || name != GL_TIMESTAMP)) {
            *slot = target->slot + (int)(index % target->indices);
            return check_index(ctx, "index", index, target->indices);
        }
    }
    return api_bad_enum(ctx, "target", name);
}

static void *create_query(UNUSED struct context *ctx, GLuint name, const void *target)
{
    return query_create(name, *(const GLenum *)target);
}

void api_GenQueries(struct context *ctx, GLsizei n, GLuint *ids)
{
    api_generate_names(ctx, OBJECT_QUERY, n, ids);
}

void api_CreateQueries(struct context *ctx, GLenum target, GLsizei n, GLuint *ids)
{
    int slot;
    if (find_slot(ctx, target, 0, true, &slot))
        api_create_objects(ctx, OBJECT_QUERY, n, ids, create_query, &target);
}

static void end_if_active(struct context *ctx, void *object)
{
    struct query *query = object;
    if (query->slot != QUERY_SLOT_NONE)
        query_end(ctx, query);
}

void api_DeleteQueries(struct context *ctx, GLsizei n, const GLuint *ids)
{
    api_delete_objects(ctx, OBJECT_QUERY, n, ids, end_if_active);
}

GLboolean api_IsQuery(struct context *ctx, GLuint id)
{
    return names_find(context_names(ctx, OBJECT_QUERY), id) != NULL;
}

static bool check_inactive(struct context *ctx, const struct query *query)
{
    return query->slot == QUERY_SLOT_NONE ||
           api_error(ctx, GL_INVALID_OPERATION, "query %u is active", object_name(query));
}

/* The query that is about to measure `target`, or NULL after an error. */
static struct query *find_to_start(struct context *ctx, GLuint name, GLenum target)
{
    struct query *query =
        api_realize_object(ctx, OBJECT_QUERY, name, !context_is(ctx, IN_COMPATIBILITY), create_query, &target);
    if (!query || !check_inactive(ctx, query))
        return NULL;
    if (query->target == target)
        return query;
    api_error(ctx, GL_INVALID_OPERATION, "query %u has another target", name);
    return NULL;
}

void api_BeginQueryIndexed(struct context *ctx, GLenum target, GLuint index, GLuint id)
{
    int slot = 0;
    if (!find_slot(ctx, target, index, false, &slot))
        return;
    if (ctx->queries->active[slot]) {
        api_error(ctx, GL_INVALID_OPERATION, "a query of that kind is active already");
        return;
    }
    struct query *query = find_to_start(ctx, id, target);
    if (query && !query_begin(ctx, query, slot))
        api_out_of_memory(ctx);
}

/* The occlusion targets share a slot. */
static struct query *active_query(struct context *ctx, GLenum target, int slot)
{
    struct query *query = slot == QUERY_SLOT_NONE ? NULL : ctx->queries->active[slot];
    return query && query->target == target ? query : NULL;
}

void api_EndQueryIndexed(struct context *ctx, GLenum target, GLuint index)
{
    int slot = 0;
    if (!find_slot(ctx, target, index, false, &slot))
        return;
    struct query *query = active_query(ctx, target, slot);
    if (query)
        query_end(ctx, query);
    else
        api_error(ctx, GL_INVALID_OPERATION, "no query of that target is active");
}

void api_BeginQuery(struct context *ctx, GLenum target, GLuint id)
{
    api_BeginQueryIndexed(ctx, target, 0, id);
}

void api_EndQuery(struct context *ctx, GLenum target)
{
    api_EndQueryIndexed(ctx, target, 0);
}

void api_QueryCounter(struct context *ctx, GLuint id, GLenum target)
{
    if (target != GL_TIMESTAMP) {
        api_bad_enum(ctx, "target", target);
        return;
    }
    struct query *query = find_to_start(ctx, id, target);
    if (query && !query_stamp_time(ctx, query))
        api_out_of_memory(ctx);
}

void api_GetQueryIndexediv(struct context *ctx, GLenum target, GLuint index, GLenum pname, GLint *params)
{
    int slot = 0;
    if (!find_slot(ctx, target, index, true, &slot))
        return;
    bool is_timer = target == GL_TIME_ELAPSED || target == GL_TIMESTAMP;
    if (pname == GL_CURRENT_QUERY)
        *params = (GLint)object_name(active_query(ctx, target, slot));
    else if (pname == GL_QUERY_COUNTER_BITS &&
             (is_timer || context_is(ctx, IN_DESKTOP) || strict_tolerate(ctx, LENIENCY_QUERY)))
        *params = query_is_boolean(target) ? 1 : 64;
    else
        api_bad_enum(ctx, "pname", pname);
}

void api_GetQueryiv(struct context *ctx, GLenum target, GLenum pname, GLint *params)
{
    api_GetQueryIndexediv(ctx, target, 0, pname, params);
}

static const struct query *find_to_read(struct context *ctx, GLuint name, GLenum pname)
{
    const struct query *query = api_find_object(ctx, OBJECT_QUERY, "id", name);
    bool is_desktops = pname == GL_QUERY_RESULT_NO_WAIT || pname == GL_QUERY_TARGET;
    bool is_known =
        is_desktops ? context_is(ctx, IN_DESKTOP) : pname == GL_QUERY_RESULT || pname == GL_QUERY_RESULT_AVAILABLE;
    return query && check_inactive(ctx, query) && (is_known || api_bad_enum(ctx, "pname", pname)) ? query : NULL;
}

static size_t result_size(uint64_t largest)
{
    return largest > UINT32_MAX ? sizeof(uint64_t) : sizeof(uint32_t);
}

static void give_value(void *place, uint64_t value, uint64_t largest)
{
    value = MIN(value, largest);
    uint32_t narrow = (uint32_t)value;
    if (place)
        memcpy(place, result_size(largest) == sizeof(narrow) ? (void *)&narrow : &value, result_size(largest));
}

/* A write to a buffer takes its turn after the query's own work, and so always finds the result available. */
static void write_to_buffer(struct context *ctx, const struct query *query, GLenum pname, struct buffer *buffer,
                            GLintptr offset, uint64_t largest)
{
    size_t size = result_size(largest);
    if (!check_not_negative(ctx, "offset", offset) ||
        !check_buffer_use(ctx, "query buffer", buffer, (uint64_t)offset, size))
        return;
    struct buffer_range target = buffer_command_range(buffer, (size_t)offset, size);
    if (pname == GL_QUERY_RESULT || pname == GL_QUERY_RESULT_NO_WAIT)
        query_store_result(ctx, query, target, largest);
    else
        renderer_fill_bytes(ctx->renderer, target,
                            (const uint32_t[4]){pname == GL_QUERY_TARGET ? query->target : GL_TRUE}, size);
}

/* `place` is an offset if there is a buffer. `largest` tells the type of the result, which is clamped to fit. */
static void get_object(struct context *ctx, GLuint name, GLenum pname, struct buffer *buffer, void *place,
                       uint64_t largest)
{
    if (ctx->gate & GATE_LOST) {
        if (pname != GL_QUERY_RESULT_AVAILABLE)
            api_error(ctx, GL_CONTEXT_LOST, "the context has been reset");
        else if (!buffer)
            give_value(place, GL_TRUE, largest);
        return;
    }
    const struct query *query = find_to_read(ctx, name, pname);
    if (!query)
        return;
    if (buffer)
        write_to_buffer(ctx, query, pname, buffer, (GLintptr)place, largest);
    else if (pname == GL_QUERY_TARGET)
        give_value(place, query->target, largest);
    else if (pname == GL_QUERY_RESULT_AVAILABLE)
        give_value(place, query_is_done(ctx, query), largest);
    else if (pname == GL_QUERY_RESULT || query_is_done(ctx, query))
        give_value(place, query_result(ctx, query), largest);
}

static void get_to_buffer(struct context *ctx, GLuint name, GLuint buffer_name, GLenum pname, GLintptr offset,
                          uint64_t largest)
{
    struct buffer *buffer = buffers_named(ctx, buffer_name);
    if (buffer)
        get_object(ctx, name, pname, buffer, (void *)offset, largest);
}

void api_GetQueryObjectiv(struct context *ctx, GLuint id, GLenum pname, GLint *params)
{
    get_object(ctx, id, pname, ctx->buffers.bound[BUFFER_QUERY], params, INT32_MAX);
}

void api_GetQueryBufferObjectiv(struct context *ctx, GLuint id, GLuint buffer, GLenum pname, GLintptr offset)
{
    get_to_buffer(ctx, id, buffer, pname, offset, INT32_MAX);
}

void api_GetQueryObjectuiv(struct context *ctx, GLuint id, GLenum pname, GLuint *params)
{
    get_object(ctx, id, pname, ctx->buffers.bound[BUFFER_QUERY], params, UINT32_MAX);
}

void api_GetQueryBufferObjectuiv(struct context *ctx, GLuint id, GLuint buffer, GLenum pname, GLintptr offset)
{
    get_to_buffer(ctx, id, buffer, pname, offset, UINT32_MAX);
}

void api_GetQueryObjecti64v(struct context *ctx, GLuint id, GLenum pname, GLint64 *params)
{
    get_object(ctx, id, pname, ctx->buffers.bound[BUFFER_QUERY], params, INT64_MAX);
}

void api_GetQueryBufferObjecti64v(struct context *ctx, GLuint id, GLuint buffer, GLenum pname, GLintptr offset)
{
    get_to_buffer(ctx, id, buffer, pname, offset, INT64_MAX);
}

void api_GetQueryObjectui64v(struct context *ctx, GLuint id, GLenum pname, GLuint64 *params)
{
    get_object(ctx, id, pname, ctx->buffers.bound[BUFFER_QUERY], params, UINT64_MAX);
}

void api_GetQueryBufferObjectui64v(struct context *ctx, GLuint id, GLuint buffer, GLenum pname, GLintptr offset)
{
    get_to_buffer(ctx, id, buffer, pname, offset, UINT64_MAX);
}

static bool check_condition(struct context *ctx, const struct query *query, GLuint name, GLenum mode)
{
    if (ctx->queries->conditional)
        return api_error(ctx, GL_INVALID_OPERATION, "conditional rendering has begun already");
    if (!query)
        return api_error(ctx, GL_INVALID_VALUE, "id is %u, which names no query", name);
    bool plain = mode >= GL_QUERY_WAIT && mode <= GL_QUERY_BY_REGION_NO_WAIT;
    bool inverted = mode >= GL_QUERY_WAIT_INVERTED && mode <= GL_QUERY_BY_REGION_NO_WAIT_INVERTED;
    if (!plain && !(inverted && context_is(ctx, IN_DESKTOP)))
        return api_bad_enum(ctx, "mode", mode);
    if (query->target != GL_SAMPLES_PASSED && !query_is_boolean(query->target))
        return api_error(ctx, GL_INVALID_OPERATION, "query %u counts neither samples nor overflow", name);
    return check_inactive(ctx, query);
}

void api_BeginConditionalRender(struct context *ctx, GLuint id, GLenum mode)
{
    struct query *query = names_find(context_names(ctx, OBJECT_QUERY), id);
    if (!check_condition(ctx, query, id, mode))
        return;
    ctx->queries->conditional = true;
    ctx->condition_fails = (query_result(ctx, query) != 0) == (mode >= GL_QUERY_WAIT_INVERTED);
}

void api_EndConditionalRender(struct context *ctx)
{
    if (!ctx->queries->conditional)
        api_error(ctx, GL_INVALID_OPERATION, "conditional rendering has not begun");
    ctx->queries->conditional = ctx->condition_fails = false;
}
