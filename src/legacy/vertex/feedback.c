#include "legacy/vertex/feedback.h"

#include "legacy/machine.h"

static void selection_write(struct selection *selection, GLuint value)
{
    if (selection->used < selection->size)
        selection->buffer[selection->used] = value;
    selection->used++;
}

static GLuint scale_depth(float depth)
{
    return (GLuint)(CLAMP(depth, 0.0f, 1.0f) * (double)UINT32_MAX + 0.5);
}

void selection_record_hit(struct selection *selection)
{
    if (!selection->hit)
        return;
    selection_write(selection, selection->depth);
    selection_write(selection, scale_depth(selection->nearest));
    selection_write(selection, scale_depth(selection->farthest));
    for (unsigned i = 0; i < selection->depth; i++)
        selection_write(selection, selection->names[i]);
    selection->hits++;
    selection->hit = false;
}

static void selection_note_depth(struct selection *selection, float depth)
{
    selection->nearest = selection->hit ? MIN(selection->nearest, depth) : depth;
    selection->farthest = selection->hit ? MAX(selection->farthest, depth) : depth;
    selection->hit = true;
}

void feedback_write(struct feedback *feedback, float value)
{
    if (feedback->used < feedback->size)
        feedback->buffer[feedback->used] = value;
    feedback->used++;
}

static void write_values(struct feedback *feedback, const float *values, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        feedback_write(feedback, values[i]);
}

static void write_vertex(struct context *ctx, const float window[4], const float color[4], const float coordinates[4])
{
    struct feedback *feedback = &ctx->legacy.machine->feedback;
    write_values(feedback, window, feedback->type == GL_2D ? 2 : feedback->type == GL_4D_COLOR_TEXTURE ? 4 : 3);
    if (feedback->type >= GL_3D_COLOR)
        write_values(feedback, color, ctx->draw.target.color_index ? 1 : 4);
    if (feedback->type >= GL_3D_COLOR_TEXTURE)
        write_values(feedback, coordinates, 4);
}

void feedback_take_primitive(void *data, const struct sink_vertex *vertices, unsigned count, bool reset)
{
    struct context *ctx = data;
    struct legacy_machine *machine = ctx->legacy.machine;
    if (ctx->legacy.render_mode == GL_SELECT) {
        for (unsigned i = 0; i < count; i++)
            selection_note_depth(&machine->selection, vertices[i].window[2]);
        return;
    }
    GLenum line = reset ? GL_LINE_RESET_TOKEN : GL_LINE_TOKEN;
    feedback_write(&machine->feedback, count == 1 ? GL_POINT_TOKEN : count == 2 ? line : GL_POLYGON_TOKEN);
    if (count > 2)
        feedback_write(&machine->feedback, count);
    for (unsigned i = 0; i < count; i++)
        write_vertex(ctx, vertices[i].window, vertices[i].varyings[VARYING_COLOR],
                     vertices[i].varyings[VARYING_TEXTURE0]);
}

void feedback_take_raster_position(struct context *ctx, GLenum token)
{
    const struct raster_position *raster = &ctx->legacy.raster;
    struct legacy_machine *machine = ctx->legacy.machine;
    if (token == GL_NONE) {
        if (ctx->legacy.render_mode == GL_SELECT)
            selection_note_depth(&machine->selection, raster->window[2]);
    } else if (ctx->legacy.render_mode == GL_FEEDBACK) {
        feedback_write(&machine->feedback, token);
        write_vertex(ctx, raster->window, ctx->draw.target.color_index ? &raster->index : raster->colors[0],
                     raster->coordinates[0]);
    }
}
