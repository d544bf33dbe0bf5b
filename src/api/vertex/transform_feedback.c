/* Transform feedback objects, and drawing what they captured (§13.3). */
#include "state/transform_feedback.h"

#include <string.h>

#include "api/buffer/buffers.h"
#include "api/vertex/drawing.h"

static void *create_feedback(UNUSED struct context *ctx, GLuint name, UNUSED const void *data)
{
    return transform_feedback_create(name);
}

static struct transform_feedback *look_up(struct context *ctx, GLuint name)
{
    return name ? names_find(context_names(ctx, OBJECT_TRANSFORM_FEEDBACK), name) : ctx->default_feedback;
}

static struct transform_feedback *find_named(struct context *ctx, GLuint name)
{
    return name ? api_find_object(ctx, OBJECT_TRANSFORM_FEEDBACK, "xfb", name) : ctx->default_feedback;
}

static bool require(struct context *ctx, bool condition, const char *otherwise)
{
    return condition || api_error(ctx, GL_INVALID_OPERATION, "%s", otherwise);
}

void api_GenTransformFeedbacks(struct context *ctx, GLsizei n, GLuint *ids)
{
    api_generate_names(ctx, OBJECT_TRANSFORM_FEEDBACK, n, ids);
}

void api_CreateTransformFeedbacks(struct context *ctx, GLsizei n, GLuint *ids)
{
    api_create_objects(ctx, OBJECT_TRANSFORM_FEEDBACK, n, ids, create_feedback, NULL);
}

GLboolean api_IsTransformFeedback(struct context *ctx, GLuint id)
{
    return id && look_up(ctx, id);
}

void api_BindTransformFeedback(struct context *ctx, GLenum target, GLuint id)
{
    if (target != GL_TRANSFORM_FEEDBACK) {
        api_bad_enum(ctx, "target", target);
        return;
    }
    if (!require(ctx, !transform_feedback_is_running(ctx->feedback), "transform feedback is active and not paused"))
        return;
    struct transform_feedback *feedback =
        id ? api_realize_object(ctx, OBJECT_TRANSFORM_FEEDBACK, id, true, create_feedback, NULL)
           : ctx->default_feedback;
    if (feedback) {
        object_assign(&ctx->feedback, feedback);
        ctx->dirty |= DIRTY_FEEDBACK;
    }
}

static void unbind_feedback(struct context *ctx, void *feedback)
{
    if (feedback == ctx->feedback)
        api_BindTransformFeedback(ctx, GL_TRANSFORM_FEEDBACK, 0);
}

void api_DeleteTransformFeedbacks(struct context *ctx, GLsizei n, const GLuint *ids)
{
    for (GLsizei i = 0; ids && i < n; i++) {
        const struct transform_feedback *feedback = ids[i] ? look_up(ctx, ids[i]) : NULL;
        if (!require(ctx, !feedback || !feedback->active, "one of the objects is active"))
            return;
    }
    api_delete_objects(ctx, OBJECT_TRANSFORM_FEEDBACK, n, ids, unbind_feedback);
}

static bool check_buffers(struct context *ctx, const struct capture_layout *layout)
{
    for (size_t i = 0; i < MAX_CAPTURE_BUFFERS; i++) {
        if (layout->strides[i] && !ctx->feedback->bindings[i].buffer)
            return api_error(ctx, GL_INVALID_OPERATION, "the program writes to binding point %zu, which has no buffer",
                             i);
    }
    return true;
}

void api_BeginTransformFeedback(struct context *ctx, GLenum primitiveMode)
{
    if (primitiveMode != GL_POINTS && primitiveMode != GL_LINES && primitiveMode != GL_TRIANGLES) {
        api_bad_enum(ctx, "primitiveMode", primitiveMode);
        return;
    }
    struct transform_feedback *feedback = ctx->feedback;
    struct object *program = NULL;
    const struct capture_layout *layout = shader_state_capture_layout(ctx, &program);
    if (!require(ctx, !feedback->active, "transform feedback is active already") ||
        !require(ctx, layout, "no program in use has outputs to capture") || !check_buffers(ctx, layout))
        return;
    feedback->active = true;
    feedback->mode = primitiveMode;
    feedback->capture = (struct capture){.layout = layout};
    transform_feedback_set_program(feedback, program);
    ctx->dirty |= DIRTY_FEEDBACK;
}

void api_EndTransformFeedback(struct context *ctx)
{
    struct transform_feedback *feedback = ctx->feedback;
    if (!require(ctx, feedback->active, "transform feedback is not active"))
        return;
    feedback->active = feedback->paused = false;
    feedback->ended = true;
    memcpy(feedback->drawn_vertices, feedback->capture.vertices, sizeof(feedback->drawn_vertices));
    transform_feedback_set_program(feedback, NULL);
    ctx->dirty |= DIRTY_FEEDBACK;
}

void api_PauseTransformFeedback(struct context *ctx)
{
    if (require(ctx, transform_feedback_is_running(ctx->feedback), "transform feedback is inactive or paused already"))
        api_set(ctx, feedback->paused, true, DIRTY_FEEDBACK);
}

void api_ResumeTransformFeedback(struct context *ctx)
{
    struct object *program = NULL;
    const struct capture_layout *layout = shader_state_capture_layout(ctx, &program);
    if (require(ctx, ctx->feedback->paused, "transform feedback is not paused") &&
        require(ctx, layout == ctx->feedback->capture.layout, "the program that it began with is not in use"))
        api_set(ctx, feedback->paused, false, DIRTY_FEEDBACK);
}

static void bind_buffer(struct context *ctx, GLuint name, GLuint index, GLuint buffer_name, GLintptr offset,
                        GLsizeiptr size, bool ranged)
{
    struct transform_feedback *feedback = find_named(ctx, name);
    struct buffer *buffer = names_find(context_names(ctx, OBJECT_BUFFER), buffer_name);
    if (feedback && buffer_name && !buffer) {
        api_error(ctx, GL_INVALID_VALUE, "buffer is %u, which names no buffer", buffer_name);
        return;
    }
    if (!feedback || !require(ctx, !feedback->active, "transform feedback is active") ||
        !check_index(ctx, "index", index, MAX_CAPTURE_BUFFERS) || (ranged && !check_bound_range(ctx, offset, size, 4)))
        return;
    if (size % 4 != 0)
        api_error(ctx, GL_INVALID_VALUE, "size is %td, which is no multiple of 4", size);
    else
        buffer_bind_range(&feedback->bindings[index], buffer, offset, size);
}

void api_TransformFeedbackBufferBase(struct context *ctx, GLuint xfb, GLuint index, GLuint buffer)
{
    bind_buffer(ctx, xfb, index, buffer, 0, 0, false);
}

void api_TransformFeedbackBufferRange(struct context *ctx, GLuint xfb, GLuint index, GLuint buffer, GLintptr offset,
                                      GLsizeiptr size)
{
    bind_buffer(ctx, xfb, index, buffer, offset, size, true);
}

void api_GetTransformFeedbackiv(struct context *ctx, GLuint xfb, GLenum pname, GLint *param)
{
    const struct transform_feedback *feedback = find_named(ctx, xfb);
    if (feedback && (pname == GL_TRANSFORM_FEEDBACK_ACTIVE || pname == GL_TRANSFORM_FEEDBACK_PAUSED))
        *param = pname == GL_TRANSFORM_FEEDBACK_ACTIVE ? feedback->active : feedback->paused;
    else if (feedback)
        api_bad_enum(ctx, "pname", pname);
}

static const struct buffer_binding *find_binding(struct context *ctx, GLuint name, GLuint index)
{
    const struct transform_feedback *feedback = find_named(ctx, name);
    return feedback && check_index(ctx, "index", index, MAX_CAPTURE_BUFFERS) ? &feedback->bindings[index] : NULL;
}

void api_GetTransformFeedbacki_v(struct context *ctx, GLuint xfb, GLenum pname, GLuint index, GLint *param)
{
    const struct buffer_binding *binding = find_binding(ctx, xfb, index);
    if (binding && pname == GL_TRANSFORM_FEEDBACK_BUFFER_BINDING)
        *param = (GLint)object_name(binding->buffer);
    else if (binding)
        api_bad_enum(ctx, "pname", pname);
}

void api_GetTransformFeedbacki64_v(struct context *ctx, GLuint xfb, GLenum pname, GLuint index, GLint64 *param)
{
    const struct buffer_binding *binding = find_binding(ctx, xfb, index);
    if (binding && (pname == GL_TRANSFORM_FEEDBACK_BUFFER_START || pname == GL_TRANSFORM_FEEDBACK_BUFFER_SIZE))
        *param = pname == GL_TRANSFORM_FEEDBACK_BUFFER_START ? binding->offset : binding->size;
    else if (binding)
        api_bad_enum(ctx, "pname", pname);
}

void api_DrawTransformFeedbackStreamInstanced(struct context *ctx, GLenum mode, GLuint id, GLuint stream,
                                              GLsizei instancecount)
{
    const struct transform_feedback *feedback = look_up(ctx, id);
    struct draw_call call;
    if (!check_primitive(ctx, mode) ||
        (!feedback && !api_error(ctx, GL_INVALID_VALUE, "id is %u, which names no transform feedback object", id)) ||
        !check_index(ctx, "stream", stream, MAX_VERTEX_STREAMS) ||
        !check_not_negative(ctx, "instancecount", instancecount) ||
        !require(ctx, feedback->ended, "the object has never ended a capture") ||
        !drawing_start_arrays(ctx, mode, &call))
        return;
    call.count = feedback->drawn_vertices[stream];
    call.instance_count = (uint32_t)instancecount;
    draw_submit(ctx, &call);
}

void api_DrawTransformFeedbackStream(struct context *ctx, GLenum mode, GLuint id, GLuint stream)
{
    api_DrawTransformFeedbackStreamInstanced(ctx, mode, id, stream, 1);
}

void api_DrawTransformFeedbackInstanced(struct context *ctx, GLenum mode, GLuint id, GLsizei instancecount)
{
    api_DrawTransformFeedbackStreamInstanced(ctx, mode, id, 0, instancecount);
}

void api_DrawTransformFeedback(struct context *ctx, GLenum mode, GLuint id)
{
    api_DrawTransformFeedbackStreamInstanced(ctx, mode, id, 0, 1);
}
