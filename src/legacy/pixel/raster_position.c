/* The raster position is a point sent through the vertex stage, to a sink. Text is placed with it glyph by glyph, so
 * plain fixed function, with no lighting or generated coordinates, is worked out here instead. */
#include <math.h>
#include <string.h>

#include "legacy/machine.h"
#include "legacy/pixel/pixel_path.h"

static void copy_color(struct context *ctx, float result[4], const float color[4])
{
    bool clamp = context_clamps_now(ctx, ctx->legacy.lighting.clamp_vertex_color);
    for (unsigned i = 0; i < 4; i++)
        result[i] = clamp ? CLAMP(color[i], 0.0f, 1.0f) : color[i];
}

static void take_current_values(struct context *ctx, float distance)
{
    struct raster_position *raster = &ctx->legacy.raster;
    raster->valid = true;
    raster->distance = ctx->legacy.fog.source == GL_FOG_COORD ? ctx->current[ATTRIBUTE_FOG].floats[0] : distance;
    raster->index = ctx->current[ATTRIBUTE_COLOR_INDEX].floats[0];
    copy_color(ctx, raster->colors[0], ctx->current[ATTRIBUTE_COLOR].floats);
    copy_color(ctx, raster->colors[1], ctx->current[ATTRIBUTE_SECONDARY_COLOR].floats);
    for (unsigned unit = 0; unit < MAX_TEXTURE_COORDINATES; unit++)
        memcpy(raster->coordinates[unit], ctx->current[ATTRIBUTE_TEXTURE0 + unit].floats, sizeof(float[4]));
}

static float window_depth(const struct context *ctx, double depth)
{
    const double *range = ctx->viewport.depth_ranges[0];
    return (float)(range[0] + CLAMP(depth, 0.0, 1.0) * (range[1] - range[0]));
}

void raster_position_set_window(struct context *ctx, const float window[4])
{
    take_current_values(ctx, 0);
    memcpy(ctx->legacy.raster.window, window, sizeof(float[4]));
    ctx->legacy.raster.window[2] = window_depth(ctx, window[2]);
}

static bool survives_clipping(const struct context *ctx, const float eye[4], const float clip[4])
{
    const struct transform_group *transform = &ctx->transform;
    float w = clip[3], nearest = transform->clip_depth_mode == GL_ZERO_TO_ONE ? 0 : -w;
    for_each_bit (index, transform->clip_enables) {
        const float *plane = ctx->legacy.transform.eye_planes[index];
        if (plane[0] * eye[0] + plane[1] * eye[1] + plane[2] * eye[2] + plane[3] * eye[3] < 0)
            return false;
    }
    return (ctx->legacy.transform.unclipped_raster_position || (fabsf(clip[0]) <= w && fabsf(clip[1]) <= w)) &&
           (transform->depth_clamp_near || clip[2] >= nearest) && (transform->depth_clamp_far || clip[2] <= w);
}

static void transform_plainly(struct context *ctx, const float object[4])
{
    const struct matrix_stack *matrices = ctx->legacy.matrices;
    struct raster_position *raster = &ctx->legacy.raster;
    float eye[4], clip[4];
    matrix_transform(eye, &matrices[MATRIX_MODELVIEW].top, object);
    matrix_transform(clip, &matrices[MATRIX_PROJECTION].top, eye);
    if (!survives_clipping(ctx, eye, clip))
        return;
    take_current_values(ctx, sqrtf(eye[0] * eye[0] + eye[1] * eye[1] + eye[2] * eye[2]));
    for (unsigned unit = 0; unit < MAX_TEXTURE_COORDINATES; unit++)
        matrix_transform(raster->coordinates[unit], &matrices[MATRIX_TEXTURE0 + unit].top, raster->coordinates[unit]);

    const float *box = ctx->viewport.boxes[0];
    double w = clip[3] == 0 ? 1 : clip[3], depth = clip[2] / w;
    double y = ctx->transform.clip_origin == GL_UPPER_LEFT ? -clip[1] : clip[1];
    raster->window[0] = (float)(box[0] + (clip[0] / w + 1) * box[2] / 2);
    raster->window[1] = (float)(box[1] + (y / w + 1) * box[3] / 2);
    raster->window[2] = window_depth(ctx, ctx->transform.clip_depth_mode == GL_ZERO_TO_ONE ? depth : (depth + 1) / 2);
    raster->window[3] = clip[3];
}

static void take_point(void *data, const struct sink_vertex *vertex, UNUSED unsigned count, UNUSED bool reset)
{
    struct raster_position *raster = data;
    raster->valid = true;
    memcpy(raster->window, vertex->window, sizeof(raster->window));
    memcpy(raster->colors[0], vertex->varyings[VARYING_COLOR], sizeof(raster->colors[0]));
    memcpy(raster->colors[1], vertex->varyings[VARYING_SECONDARY_COLOR], sizeof(raster->colors[1]));
    memcpy(raster->coordinates, vertex->varyings[VARYING_TEXTURE0], sizeof(raster->coordinates));
    raster->distance = vertex->varyings[VARYING_FOG][0];
    raster->index = vertex->varyings[VARYING_COLOR][0];
}

/* The point is no primitive: later stages, queries and transform feedback do not see it. */
static void run_vertex_stage(struct context *ctx, slot_value position)
{
    struct draw_state *state = &ctx->draw;
    struct window_draw saved;
    struct primitive_sink sink = {take_point, &ctx->legacy.raster};
    struct vertex_array array = {.format = {VERTEX_FLOAT, 4, VERTEX_TO_FLOAT, false},
                                 .range.data = (uint8_t *)&position};
    window_draw_save(&saved, ctx);
    state->raster.discard = false;
    state->sink = &sink;
    draw_submit_arrays(ctx, BIT(ATTRIBUTE_GENERIC0), &array,
                       &(struct draw_call){.primitive = PRIMITIVE_POINTS, .count = 1, .instance_count = 1});
    window_draw_end(&saved);
}

static bool is_plain(struct context *ctx)
{
    bool plain = ctx->legacy.machine->stages.fixed_vertex && !ctx->legacy.lighting.enabled;
    for (unsigned i = 0; i < 4 * MAX_TEXTURE_COORDINATES; i++)
        plain &= !ctx->legacy.units[i / 4].generators[i % 4].enabled;
    return plain;
}

void raster_position_transform(struct context *ctx, slot_value position)
{
    struct legacy_stages *stages = &ctx->legacy.machine->stages;
    ctx->legacy.raster.valid = false;
    if (window_draw_prepare(ctx, 0).code != GL_NO_ERROR || is_plain(ctx)) {
        transform_plainly(ctx, (const float *)&position);
    } else {
        bitmap_flush(ctx);
        stages->all_outputs = true;
        ctx->dirty |= DIRTY_FIXED_FUNCTION;
        if (window_draw_prepare(ctx, 0).code == GL_NO_ERROR)
            run_vertex_stage(ctx, position);
        stages->all_outputs = false;
        ctx->dirty |= DIRTY_FIXED_FUNCTION;
    }
}
