/* The draw commands whose arguments come from the program (§10.4). */
#include "api/vertex/drawing.h"

#include <string.h>

#include "api/context/strict.h"
#include "state/draw_rules.h"
#include "state/transform_feedback.h"

#define MODES_BASIC (BIT(GL_TRIANGLE_FAN + 1) - 1)
#define MODES_LEGACY (BIT(GL_QUADS) | BIT(GL_QUAD_STRIP) | BIT(GL_POLYGON))
#define MODES_ALL (BIT(GL_PATCHES + 1) - 1)

bool check_primitive(struct context *ctx, GLenum mode)
{
    uint32_t modes = MODES_BASIC;
    if (context_is(ctx, IN_DESKTOP | IN_ES31))
        modes = context_is(ctx, IN_COMPATIBILITY) ? MODES_ALL : MODES_ALL & ~MODES_LEGACY;
    return (mode <= GL_PATCHES && (modes & BIT(mode))) || api_bad_enum(ctx, "mode", mode);
}

bool api_prepare_draw(struct context *ctx, GLenum mode)
{
    if (!check_primitive(ctx, mode))
        return false;
    struct draw_error error = draw_prepare(ctx, mode);
    return error.code == GL_NO_ERROR || api_error(ctx, error.code, "%s", error.reason);
}

bool drawing_start_arrays(struct context *ctx, GLenum mode, struct draw_call *call)
{
    *call = (struct draw_call){.primitive = mode, .instance_count = 1};
    if (!api_prepare_draw(ctx, mode))
        return false;
    const char *error = draw_check_arrays(ctx);
    if (error)
        return api_error(ctx, GL_INVALID_OPERATION, "%s", error);
    return !ctx->draw_cache->has_mapped_array || strict_tolerate(ctx, LENIENCY_MAPPED_ARRAY);
}

bool drawing_start_elements(struct context *ctx, GLenum mode, GLenum type, struct draw_call *call)
{
    if (type != GL_UNSIGNED_BYTE && type != GL_UNSIGNED_SHORT && type != GL_UNSIGNED_INT)
        return api_bad_enum(ctx, "type", type);
    if (!drawing_start_arrays(ctx, mode, call))
        return false;
    if (buffer_is_locked(ctx->vertex_array->element_buffer))
        strict_tolerate(ctx, LENIENCY_MAPPED_ARRAY);
    if (ctx->draw.capture && draw_rules_narrow_feedback(ctx))
        return api_error(ctx, GL_INVALID_OPERATION, "transform feedback cannot capture an indexed draw");

    const struct restart_group *restart = &ctx->restart;
    call->index_size = type == GL_UNSIGNED_BYTE ? 1 : type == GL_UNSIGNED_SHORT ? 2 : 4;
    call->restart = (restart->enabled || restart->fixed_index) && mode != GL_PATCHES;
    call->restart_index = restart->fixed_index ? UINT32_MAX >> (32 - 8 * call->index_size) : restart->index;
    return true;
}

void drawing_submit_elements(struct context *ctx, struct draw_call *call, uintptr_t indices)
{
    const struct buffer *buffer = ctx->vertex_array->element_buffer;
    call->indices =
        buffer ? buffer_get_range(buffer, indices, SIZE_MAX) : (struct buffer_range){.data = (uint8_t *)indices};
    if (call->indices.data)
        draw_submit(ctx, call);
}

/* In ES 3.0, a draw that transform feedback has no room for is an error (§2.15.2). */
static bool check_capture_room(struct context *ctx, GLenum mode, uint64_t count, uint64_t instances)
{
    const struct capture *capture = ctx->draw.capture;
    if (!capture || !draw_rules_narrow_feedback(ctx))
        return true;
    uint64_t vertices = (count - count % (mode == GL_TRIANGLES ? 3 : mode == GL_LINES ? 2 : 1)) * instances;
    for (size_t i = 0; i < MAX_CAPTURE_BUFFERS; i++) {
        uint32_t stride = capture->layout->strides[i];
        if (stride && vertices > (capture->buffers[i].size - capture->written[i]) / stride)
            return api_error(ctx, GL_INVALID_OPERATION, "transform feedback buffer %zu has too little room", i);
    }
    return true;
}

void api_DrawArraysInstancedBaseInstance(struct context *ctx, GLenum mode, GLint first, GLsizei count,
                                         GLsizei instancecount, GLuint baseinstance)
{
    struct draw_call call;
    if (!check_not_negative(ctx, "first", first) || !check_not_negative(ctx, "count", count) ||
        !check_not_negative(ctx, "instancecount", instancecount) || !drawing_start_arrays(ctx, mode, &call) ||
        !check_capture_room(ctx, mode, (uint64_t)count, (uint64_t)instancecount))
        return;
    call.first = (uint32_t)first;
    call.count = (uint32_t)count;
    call.instance_count = (uint32_t)instancecount;
    call.base_instance = baseinstance;
    draw_submit(ctx, &call);
}

void api_DrawArraysInstanced(struct context *ctx, GLenum mode, GLint first, GLsizei count, GLsizei instancecount)
{
    api_DrawArraysInstancedBaseInstance(ctx, mode, first, count, instancecount, 0);
}

void api_DrawArrays(struct context *ctx, GLenum mode, GLint first, GLsizei count)
{
    api_DrawArraysInstancedBaseInstance(ctx, mode, first, count, 1, 0);
}

void api_DrawElementsInstancedBaseVertexBaseInstance(struct context *ctx, GLenum mode, GLsizei count, GLenum type,
                                                     const void *indices, GLsizei instancecount, GLint basevertex,
                                                     GLuint baseinstance)
{
    struct draw_call call;
    if (!check_not_negative(ctx, "count", count) || !check_not_negative(ctx, "instancecount", instancecount) ||
        !drawing_start_elements(ctx, mode, type, &call))
        return;
    call.count = (uint32_t)count;
    call.instance_count = (uint32_t)instancecount;
    call.base_vertex = basevertex;
    call.base_instance = baseinstance;
    drawing_submit_elements(ctx, &call, (uintptr_t)indices);
}

void api_DrawElementsInstancedBaseVertex(struct context *ctx, GLenum mode, GLsizei count, GLenum type,
                                         const void *indices, GLsizei instancecount, GLint basevertex)
{
    api_DrawElementsInstancedBaseVertexBaseInstance(ctx, mode, count, type, indices, instancecount, basevertex, 0);
}

void api_DrawElementsInstancedBaseInstance(struct context *ctx, GLenum mode, GLsizei count, GLenum type,
                                           const void *indices, GLsizei instancecount, GLuint baseinstance)
{
    api_DrawElementsInstancedBaseVertexBaseInstance(ctx, mode, count, type, indices, instancecount, 0, baseinstance);
}

void api_DrawElementsInstanced(struct context *ctx, GLenum mode, GLsizei count, GLenum type, const void *indices,
                               GLsizei instancecount)
{
    api_DrawElementsInstancedBaseVertexBaseInstance(ctx, mode, count, type, indices, instancecount, 0, 0);
}

void api_DrawElementsBaseVertex(struct context *ctx, GLenum mode, GLsizei count, GLenum type, const void *indices,
                                GLint basevertex)
{
    api_DrawElementsInstancedBaseVertexBaseInstance(ctx, mode, count, type, indices, 1, basevertex, 0);
}

void api_DrawElements(struct context *ctx, GLenum mode, GLsizei count, GLenum type, const void *indices)
{
    api_DrawElementsInstancedBaseVertexBaseInstance(ctx, mode, count, type, indices, 1, 0, 0);
}

/* Programs get the range wrong often enough that it is not trusted. */
void api_DrawRangeElementsBaseVertex(struct context *ctx, GLenum mode, GLuint start, GLuint end, GLsizei count,
                                     GLenum type, const void *indices, GLint basevertex)
{
    if (end < start)
        api_error(ctx, GL_INVALID_VALUE, "end is %u, which is less than start, %u", end, start);
    else
        api_DrawElementsBaseVertex(ctx, mode, count, type, indices, basevertex);
}

void api_DrawRangeElements(struct context *ctx, GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type,
                           const void *indices)
{
    api_DrawRangeElementsBaseVertex(ctx, mode, start, end, count, type, indices, 0);
}

static bool check_all_not_negative(struct context *ctx, const char *argument, const GLint *values, GLsizei count)
{
    for (GLsizei i = 0; i < count; i++) {
        if (!check_not_negative(ctx, argument, values[i]))
            return false;
    }
    return check_not_negative(ctx, "drawcount", count);
}

void api_MultiDrawArrays(struct context *ctx, GLenum mode, const GLint *first, const GLsizei *count, GLsizei drawcount)
{
    struct draw_call call;
    if (!check_all_not_negative(ctx, "a count", count, drawcount) ||
        !check_all_not_negative(ctx, "a first", first, drawcount) || !drawing_start_arrays(ctx, mode, &call))
        return;
    for (; call.draw_id < (uint32_t)drawcount; call.draw_id++) {
        call.first = (uint32_t)first[call.draw_id];
        call.count = (uint32_t)count[call.draw_id];
        if (check_capture_room(ctx, mode, call.count, 1))
            draw_submit(ctx, &call);
    }
}

void api_MultiDrawElementsBaseVertex(struct context *ctx, GLenum mode, const GLsizei *count, GLenum type,
                                     const void *const *indices, GLsizei drawcount, const GLint *basevertex)
{
    struct draw_call call;
    if (!check_all_not_negative(ctx, "a count", count, drawcount) || !drawing_start_elements(ctx, mode, type, &call))
        return;
    for (; call.draw_id < (uint32_t)drawcount; call.draw_id++) {
        call.count = (uint32_t)count[call.draw_id];
        call.base_vertex = basevertex ? basevertex[call.draw_id] : 0;
        drawing_submit_elements(ctx, &call, (uintptr_t)indices[call.draw_id]);
    }
}

void api_MultiDrawElements(struct context *ctx, GLenum mode, const GLsizei *count, GLenum type,
                           const void *const *indices, GLsizei drawcount)
{
    api_MultiDrawElementsBaseVertex(ctx, mode, count, type, indices, drawcount, NULL);
}

GLenum drawing_mode_at(const GLenum *modes, GLsizei index, GLint stride)
{
    GLenum mode;
    memcpy(&mode, (const char *)modes + (ptrdiff_t)index * stride, sizeof(mode));
    return mode;
}

void api_MultiModeDrawArraysIBM(struct context *ctx, const GLenum *mode, const GLint *first, const GLsizei *count,
                                GLsizei primcount, GLint modestride)
{
    for (GLsizei i = 0; i < primcount; i++) {
        if (count[i] > 0)
            api_DrawArrays(ctx, drawing_mode_at(mode, i, modestride), first[i], count[i]);
    }
}

void api_MultiModeDrawElementsIBM(struct context *ctx, const GLenum *mode, const GLsizei *count, GLenum type,
                                  const void *const *indices, GLsizei primcount, GLint modestride)
{
    for (GLsizei i = 0; i < primcount; i++) {
        if (count[i] > 0)
            api_DrawElements(ctx, drawing_mode_at(mode, i, modestride), count[i], type, indices[i]);
    }
}
