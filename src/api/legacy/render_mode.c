/* Selection and feedback (GL 4.6 §21.2, §21.3). */
#include "api/legacy/variants.h"
#include "legacy/machine.h"

static bool check_buffer(struct context *ctx, GLenum mode, GLsizei size, const void *buffer)
{
    if (ctx->legacy.render_mode == mode)
        return api_error(ctx, GL_INVALID_OPERATION, "the render mode is using the buffer");
    return check_not_negative(ctx, "size", size) &&
           (buffer || !size || api_error(ctx, GL_INVALID_VALUE, "buffer is null"));
}

void api_SelectBuffer(struct context *ctx, GLsizei size, GLuint *buffer)
{
    if (check_buffer(ctx, GL_SELECT, size, buffer))
        ctx->legacy.machine->selection = (struct selection){.buffer = buffer, .size = (size_t)size, .has_buffer = true};
}

void api_FeedbackBuffer(struct context *ctx, GLsizei size, GLenum type, GLfloat *buffer)
{
    if (check_buffer(ctx, GL_FEEDBACK, size, buffer) &&
        check_one_of(ctx, "type", type, GL_2D, GL_3D, GL_3D_COLOR, GL_3D_COLOR_TEXTURE, GL_4D_COLOR_TEXTURE))
        ctx->legacy.machine->feedback =
            (struct feedback){.buffer = buffer, .size = (size_t)size, .has_buffer = true, .type = type};
}

static GLint leave_mode(struct context *ctx)
{
    struct selection *selection = &ctx->legacy.machine->selection;
    struct feedback *feedback = &ctx->legacy.machine->feedback;
    GLint result = 0;
    if (ctx->legacy.render_mode == GL_SELECT) {
        selection_record_hit(selection);
        result = selection->used > selection->size ? -1 : selection->hits;
    } else if (ctx->legacy.render_mode == GL_FEEDBACK) {
        result = feedback->used > feedback->size ? -1 : (GLint)feedback->used;
    }
    selection->used = feedback->used = 0;
    selection->depth = 0;
    selection->hits = 0;
    return result;
}

GLint api_RenderMode(struct context *ctx, GLenum mode)
{
    const struct legacy_machine *machine = ctx->legacy.machine;
    if (!check_one_of(ctx, "mode", mode, GL_RENDER, GL_SELECT, GL_FEEDBACK))
        return 0;
    if ((mode == GL_SELECT && !machine->selection.has_buffer) || (mode == GL_FEEDBACK && !machine->feedback.has_buffer))
        return api_error(ctx, GL_INVALID_OPERATION, "the mode has not been given a buffer");
    GLint result = leave_mode(ctx);
    ctx->legacy.render_mode = mode;
    ctx->dirty |= DIRTY_FIXED_RASTER | DIRTY_FIXED_FUNCTION;
    return result;
}

void api_PassThrough(struct context *ctx, GLfloat token)
{
    if (ctx->legacy.render_mode != GL_FEEDBACK)
        return;
    feedback_write(&ctx->legacy.machine->feedback, GL_PASS_THROUGH_TOKEN);
    feedback_write(&ctx->legacy.machine->feedback, token);
}

/* The name stack, once any hit under its present contents is recorded. */
static struct selection *edit_names(struct context *ctx)
{
    selection_record_hit(&ctx->legacy.machine->selection);
    return &ctx->legacy.machine->selection;
}

/* Outside selection the commands are ignored. */
static bool check_names(struct context *ctx, unsigned bad_depth, GLenum error)
{
    return ctx->legacy.render_mode == GL_SELECT &&
           (ctx->legacy.machine->selection.depth != bad_depth ||
            api_error(ctx, error, "the name stack is %s", bad_depth ? "full" : "empty"));
}

void api_InitNames(struct context *ctx)
{
    if (ctx->legacy.render_mode == GL_SELECT)
        edit_names(ctx)->depth = 0;
}

void api_LoadName(struct context *ctx, GLuint name)
{
    if (check_names(ctx, 0, GL_INVALID_OPERATION)) {
        struct selection *selection = edit_names(ctx);
        selection->names[selection->depth - 1] = name;
    }
}

void api_PushName(struct context *ctx, GLuint name)
{
    if (check_names(ctx, MAX_NAME_STACK_DEPTH, GL_STACK_OVERFLOW)) {
        struct selection *selection = edit_names(ctx);
        selection->names[selection->depth++] = name;
    }
}

void api_PopName(struct context *ctx)
{
    if (check_names(ctx, 0, GL_STACK_UNDERFLOW))
        edit_names(ctx)->depth--;
}
