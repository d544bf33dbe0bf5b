/* glBegin, glEnd and glRect (GL 4.6 §10.7, §10.8). */
#include "api/legacy/begin_end.h"

#include "api/legacy/attribute.h"
#include "api/legacy/lists.h"
#include "api/legacy/variants.h"

bool check_outside_begin_end(struct context *ctx)
{
    return !(ctx->gate & GATE_BEGIN_END) || api_error(ctx, GL_INVALID_OPERATION, "it is between glBegin and glEnd");
}

bool begin_execute(struct context *ctx, GLenum mode)
{
    bitmap_flush(ctx);
    /* No state has changed while vertices are pending, so their check still holds. */
    bool checked = ctx->gate & GATE_VERTICES && mode == ctx->legacy.machine->immediate.mode;
    if (!check_outside_begin_end(ctx) || !(checked || api_prepare_draw(ctx, mode)))
        return false;
    immediate_begin(ctx, mode);
    return true;
}

static bool check_inside_begin_end(struct context *ctx)
{
    return ctx->gate & GATE_BEGIN_END || api_error(ctx, GL_INVALID_OPERATION, "there has been no glBegin");
}

void end_execute(struct context *ctx)
{
    if (check_inside_begin_end(ctx) && !immediate_end(ctx))
        api_out_of_memory(ctx);
}

static bool record(struct context *ctx, unsigned call, GLenum mode)
{
    if (!(ctx->gate & GATE_RECORDING))
        return true;
    if (call == CALL_BEGIN)
        ctx->legacy.machine->compiler.primitive = mode;
    return list_add_vertex_call(ctx, (struct vertex_call){.slot = call, .mode = mode});
}

void api_Begin(struct context *ctx, GLenum mode)
{
    if (record(ctx, CALL_BEGIN, mode))
        begin_execute(ctx, mode);
}

void api_End(struct context *ctx)
{
    if (record(ctx, CALL_END, GL_NONE))
        end_execute(ctx);
}

void api_PrimitiveRestartNV(struct context *ctx)
{
    struct legacy_machine *machine = ctx->legacy.machine;
    bool recording = ctx->gate & GATE_RECORDING;
    if (!recording && !check_inside_begin_end(ctx))
        return;
    api_End(ctx);
    api_Begin(ctx, recording ? machine->compiler.primitive : machine->immediate.mode);
}

void family_Rect(struct context *ctx, struct numbers numbers)
{
    float corners[4];
    numbers_read(numbers, corners, 4);
    if (ctx->gate & GATE_BEGIN_END && ctx->gate & GATE_RECORDING)
        list_add_error(ctx, GL_INVALID_OPERATION, "glRect is between glBegin and glEnd");
    if (!check_outside_begin_end(ctx))
        return;
    /* A rectangle is a polygon, whose first vertex is the provoking one. All its vertices are alike but in position,
     * so a quad serves, and quads batch better. */
    api_Begin(ctx, GL_QUADS);
    if (!(ctx->gate & (GATE_BEGIN_END | GATE_RECORDING)))
        return;
    attribute_set_position(ctx, (slot_value){corners[0], corners[1], 0, 1});
    attribute_set_position(ctx, (slot_value){corners[2], corners[1], 0, 1});
    attribute_set_position(ctx, (slot_value){corners[2], corners[3], 0, 1});
    attribute_set_position(ctx, (slot_value){corners[0], corners[3], 0, 1});
    api_End(ctx);
}
