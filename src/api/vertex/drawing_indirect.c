/* The draw commands whose arguments are in a buffer (§10.4). The arguments are read when the command is given. */
#include <string.h>

#include "api/vertex/drawing.h"
#include "state/draw_rules.h"

struct arrays_command {
    GLuint count, instance_count, first, base_instance;
};

struct elements_command {
    GLuint count, instance_count, first_index;
    GLint base_vertex;
    GLuint base_instance;
};

/* Several commands, of which there may be fewer than `count` if a parameter buffer says so. */
struct command_list {
    bool indexed;
    GLenum index_type;
    uintptr_t start;
    GLsizei count, stride;
    bool has_count_offset;
    GLintptr count_offset;
};

static bool check_word_multiple(struct context *ctx, const char *argument, uintptr_t value)
{
    return value % sizeof(GLuint) == 0 || api_error(ctx, GL_INVALID_VALUE, "%s must be a multiple of 4", argument);
}

/* ES takes vertices from buffers only (§10.5). */
static bool check_es_sources(struct context *ctx)
{
    const struct vertex_array_object *array = ctx->vertex_array;
    if (array == ctx->default_vertex_array)
        return api_error(ctx, GL_INVALID_OPERATION, "no vertex array object is bound");
    for_each_bit (i, array->enabled) {
        if (!array->bindings[array->attributes[i].binding].buffer)
            return api_error(ctx, GL_INVALID_OPERATION, "enabled array %u has no buffer", (unsigned)i);
    }
    return !draw_rules_narrow_feedback(ctx) ||
           api_error(ctx, GL_INVALID_OPERATION, "transform feedback cannot capture an indirect draw");
}

static bool start(struct context *ctx, GLenum mode, const struct command_list *list, struct draw_call *call)
{
    if (!check_not_negative(ctx, "drawcount", list->count) || !check_not_negative(ctx, "stride", list->stride) ||
        !check_word_multiple(ctx, "stride", (uintptr_t)list->stride) ||
        !check_word_multiple(ctx, "indirect", list->start))
        return false;
    if (!(list->indexed ? drawing_start_elements(ctx, mode, list->index_type, call)
                        : drawing_start_arrays(ctx, mode, call)))
        return false;
    if (list->indexed && !ctx->vertex_array->element_buffer)
        return api_error(ctx, GL_INVALID_OPERATION, "no element array buffer is bound");
    return !context_is(ctx, IN_ES) || check_es_sources(ctx);
}

/* NULL if there is nothing to draw. The compatibility profile also takes commands from the program's memory. */
static const uint8_t *find_commands(struct context *ctx, const struct command_list *list, uint64_t size)
{
    struct buffer *buffer = ctx->buffers.bound[BUFFER_DRAW_INDIRECT];
    if (!buffer && context_is(ctx, IN_COMPATIBILITY) && !list->has_count_offset)
        return (const uint8_t *)list->start;
    if (!check_buffer_use(ctx, "draw indirect buffer", buffer, list->start, size) || !size)
        return NULL;
    return buffer_access(ctx, buffer, ACCESS_READ) + list->start;
}

static GLuint count_commands(struct context *ctx, const struct command_list *list)
{
    GLuint count = (GLuint)list->count;
    if (!list->has_count_offset)
        return count;
    struct buffer *buffer = ctx->buffers.bound[BUFFER_PARAMETER];
    if (!check_word_multiple(ctx, "drawcount", (uintptr_t)list->count_offset) ||
        !check_buffer_use(ctx, "parameter buffer", buffer, (uint64_t)list->count_offset, sizeof(count)))
        return 0;
    memcpy(&count, buffer_access(ctx, buffer, ACCESS_READ) + list->count_offset, sizeof(count));
    return MIN(count, (GLuint)list->count);
}

static void run_arrays_command(struct context *ctx, struct draw_call *call, const uint8_t *bytes)
{
    struct arrays_command command;
    memcpy(&command, bytes, sizeof(command));
    call->first = command.first;
    call->count = command.count;
    call->instance_count = command.instance_count;
    call->base_instance = command.base_instance;
    draw_submit(ctx, call);
}

static void run_elements_command(struct context *ctx, struct draw_call *call, const uint8_t *bytes)
{
    struct elements_command command;
    memcpy(&command, bytes, sizeof(command));
    call->count = command.count;
    call->instance_count = command.instance_count;
    call->base_vertex = command.base_vertex;
    call->base_instance = command.base_instance;
    drawing_submit_elements(ctx, call, (uintptr_t)command.first_index * call->index_size);
}

static void draw_indirect(struct context *ctx, GLenum mode, struct command_list list)
{
    struct draw_call call;
    if (!start(ctx, mode, &list, &call))
        return;
    size_t size = list.indexed ? sizeof(struct elements_command) : sizeof(struct arrays_command);
    size_t stride = list.stride ? (size_t)list.stride : size;
    GLuint count = count_commands(ctx, &list);
    const uint8_t *commands = find_commands(ctx, &list, list.count ? (uint64_t)(list.count - 1) * stride + size : 0);
    for (; commands && call.draw_id < count; call.draw_id++)
        (list.indexed ? run_elements_command : run_arrays_command)(ctx, &call, commands + call.draw_id * stride);
}

void api_DrawArraysIndirect(struct context *ctx, GLenum mode, const void *indirect)
{
    api_MultiDrawArraysIndirect(ctx, mode, indirect, 1, 0);
}

void api_DrawElementsIndirect(struct context *ctx, GLenum mode, GLenum type, const void *indirect)
{
    api_MultiDrawElementsIndirect(ctx, mode, type, indirect, 1, 0);
}

void api_MultiDrawArraysIndirect(struct context *ctx, GLenum mode, const void *indirect, GLsizei drawcount,
                                 GLsizei stride)
{
    draw_indirect(ctx, mode, (struct command_list){false, GL_NONE, (uintptr_t)indirect, drawcount, stride, false, 0});
}

void api_MultiDrawElementsIndirect(struct context *ctx, GLenum mode, GLenum type, const void *indirect,
                                   GLsizei drawcount, GLsizei stride)
{
    draw_indirect(ctx, mode, (struct command_list){true, type, (uintptr_t)indirect, drawcount, stride, false, 0});
}

void api_MultiDrawArraysIndirectCount(struct context *ctx, GLenum mode, const void *indirect, GLintptr drawcount,
                                      GLsizei maxdrawcount, GLsizei stride)
{
    draw_indirect(ctx, mode,
                  (struct command_list){false, GL_NONE, (uintptr_t)indirect, maxdrawcount, stride, true, drawcount});
}

void api_MultiDrawElementsIndirectCount(struct context *ctx, GLenum mode, GLenum type, const void *indirect,
                                        GLintptr drawcount, GLsizei maxdrawcount, GLsizei stride)
{
    draw_indirect(ctx, mode,
                  (struct command_list){true, type, (uintptr_t)indirect, maxdrawcount, stride, true, drawcount});
}
