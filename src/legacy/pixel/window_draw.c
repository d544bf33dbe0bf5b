#include "legacy/pixel/window_draw.h"

#include <math.h>
#include <string.h>

#include "fbo/framebuffer.h"
#include "legacy/machine.h"

#define SUBPIXELS 256
#define FARTHEST_PIXEL (1 << 29)

double window_snap(double coordinate)
{
    return round(coordinate * SUBPIXELS) / SUBPIXELS;
}

int window_first_pixel(double edge)
{
    return (int)ceil(CLAMP(edge - 0.5, -FARTHEST_PIXEL, FARTHEST_PIXEL));
}

slot_value window_raster_color(const struct context *ctx)
{
    const float *color = ctx->legacy.raster.colors[0];
    return (slot_value){ctx->draw.target.color_index ? ctx->legacy.raster.index : color[0], color[1], color[2],
                        color[3]};
}

struct draw_error window_draw_prepare(struct context *ctx, unsigned pixels)
{
    struct legacy_stages *stages = &ctx->legacy.machine->stages;
    stages->pixels = pixels;
    if (pixels)
        ctx->dirty |= DIRTY_FIXED_FUNCTION;
    struct draw_error error = draw_prepare(ctx, GL_POINTS);
    stages->pixels = 0;
    if (pixels)
        ctx->dirty |= DIRTY_FIXED_FUNCTION;
    return error.reason == ctx->draw_cache->mode_rule ? (struct draw_error){GL_NO_ERROR, NULL} : error;
}

static void replace_raster_state(struct raster_state *raster)
{
    raster->window_space = true;
    raster->origin_upper_left = raster->front_is_clockwise = raster->two_sided_color = false;
    raster->clamp_vertex_color = raster->polygon_smooth = raster->polygon_stipple = raster->conservative = false;
    raster->clip_enables = raster->cull = 0;
    raster->polygon_mode[0] = raster->polygon_mode[1] = POLYGON_FILL;
    raster->offset_enabled[POLYGON_FILL] = false;
}

static void replace_operations(struct context *ctx, enum window_operations operations)
{
    struct fragment_ops *ops = &ctx->draw.fragment, old = *ops;
    *ops = (struct fragment_ops){.sample_mask = UINT32_MAX, .dither = old.dither, .clamp_color = old.clamp_color};
    ops->window_rectangles = old.window_rectangles;
    if (operations == WINDOW_COLOR) {
        for (unsigned i = 0; i < MAX_DRAW_BUFFERS; i++)
            ops->color[i].write_mask = old.color[i].write_mask;
        return;
    }
    ops->stencil_test = true;
    ops->stencil[0] = ops->stencil[1] = (struct stencil_ops){
        .compare = COMPARE_ALWAYS,
        .pass = STENCIL_REPLACE,
        .write_mask = (uint8_t)ctx->stencil.faces[STENCIL_FRONT].write_mask,
    };
    ops->depth_test = ops->depth_write = operations == WINDOW_DEPTH_STENCIL && ctx->depth.write;
    ops->depth_compare = COMPARE_ALWAYS;
}

void window_draw_save(struct window_draw *draw, struct context *ctx)
{
    struct draw_state *state = &ctx->draw;
    draw->ctx = ctx;
    draw->position = &ctx->legacy.raster;
    draw->quad_count = 0;
    for (unsigned stage = 0; stage < STAGE_COMPUTE; stage++)
        draw->shaders[stage] = state->stages[stage].shader;
    draw->raster = state->raster;
    draw->fragment = state->fragment;
    memcpy(draw->counters, state->counters, sizeof(draw->counters));
    draw->capture = state->capture;
    draw->sink = state->sink;

    for (unsigned stage = STAGE_CONTROL; stage < STAGE_FRAGMENT; stage++)
        state->stages[stage].shader = NULL;
    memset(state->counters, 0, sizeof(state->counters));
    state->capture = NULL;
    state->sink = NULL;
    ctx->draw_changes = DRAW_ALL;
}

static struct fixed_shader *plain_shader(struct context *ctx, enum window_operations operations)
{
    struct fragment_key key;
    memset(&key, 0, sizeof(key));
    key.pixels = operations == WINDOW_COLOR ? PIXELS_COLOR : PIXELS_STENCIL;
    if (operations == WINDOW_DEPTH_STENCIL)
        key.pixels |= PIXELS_DEPTH;
    return stages_fragment_shader(ctx, &key);
}

bool window_draw_begin(struct window_draw *draw, struct context *ctx, enum window_operations operations)
{
    struct legacy_stages *stages = &ctx->legacy.machine->stages;
    const struct raster_position *position = &ctx->legacy.raster;
    struct draw_state *state = &ctx->draw;
    if (!stages->passthrough)
        stages->passthrough = fixed_passthrough_build();
    struct fixed_shader *plain = operations == WINDOW_ALL ? NULL : plain_shader(ctx, operations);
    if (!stages->passthrough || (operations != WINDOW_ALL && !plain))
        return false;

    window_draw_save(draw, ctx);
    draw->bounds = framebuffer_draw_area(ctx, ctx->framebuffer.bound[FRAMEBUFFER_DRAW]);
    draw->source[0] = draw->source[1] = (slot_value){0, 0, 1, 1};
    draw->color = window_raster_color(ctx);
    draw->depth = position->window[2];
    draw->quad_coordinates = NULL;

    state->stages[STAGE_VERTEX].shader = stages->passthrough->shader;
    replace_raster_state(&state->raster);
    if (plain) {
        state->stages[STAGE_FRAGMENT].shader = plain->shader;
        replace_operations(ctx, operations);
    } else {
        state->counters[COUNTER_SAMPLES] = draw->counters[COUNTER_SAMPLES];
    }
    return true;
}

static struct vertex_array array_at(const void *data, size_t stride)
{
    return (struct vertex_array){
        {VERTEX_FLOAT, 4, VERTEX_TO_FLOAT, false}, {.data = (uint8_t *)data}, (uint32_t)stride, 0};
}

static void flush_quads(struct window_draw *draw)
{
    struct context *ctx = draw->ctx;
    const struct raster_position *position = draw->position;
    struct vertex_array *arrays = ctx->draw.input.arrays;
    const float distance[4] = {position->distance};
    if (!draw->quad_count)
        return;
    arrays[ATTRIBUTE_GENERIC0] = array_at(&draw->vertices[0].position, sizeof(struct window_vertex));
    arrays[ATTRIBUTE_COLOR] = array_at(&draw->vertices[0].color, sizeof(struct window_vertex));
    for (size_t i = 0; i < 2; i++)
        arrays[ATTRIBUTE_GENERIC0 + 1 + i] = array_at(&draw->vertices[0].source[i], sizeof(struct window_vertex));
    arrays[ATTRIBUTE_SECONDARY_COLOR] = array_at(position->colors[1], 0);
    arrays[ATTRIBUTE_FOG] = array_at(distance, 0);
    for (size_t unit = 0; unit < MAX_TEXTURE_COORDINATES; unit++) {
        arrays[ATTRIBUTE_TEXTURE0 + unit] = draw->quad_coordinates
                                                ? array_at(&draw->quad_coordinates[4 * unit], sizeof(slot_value))
                                                : array_at(position->coordinates[unit], 0);
    }
    struct draw_call call = {.primitive = PRIMITIVE_QUADS, .count = 4 * draw->quad_count, .instance_count = 1};
    if (context_should_render(ctx)) {
        renderer_draw(ctx->renderer, &ctx->draw, ctx->draw_changes | DRAW_INPUT, &call);
        ctx->draw_changes = 0;
    }
    draw->quad_count = 0;
}

void window_draw_rect(struct window_draw *draw, struct rect rect)
{
    rect = rect_intersect(rect, draw->bounds);
    if (rect_is_empty(rect))
        return;
    struct window_vertex *vertices = &draw->vertices[4 * draw->quad_count++];
    for (unsigned corner = 0; corner < 4; corner++) {
        int x = rect.x + (corner == 1 || corner == 2 ? rect.width : 0), y = rect.y + (corner >= 2 ? rect.height : 0);
        vertices[corner] = (struct window_vertex){
            {(float)x, (float)y, draw->depth, 1}, draw->color, {draw->source[0], draw->source[1]}};
    }
    if (draw->quad_count == WINDOW_MAX_QUADS)
        flush_quads(draw);
}

void window_draw_set_image(struct window_draw *draw, struct image *image, slot_value placement)
{
    flush_quads(draw);
    draw->source[0] = placement;
    draw->ctx->draw.stages[STAGE_FRAGMENT].textures[PIXEL_TEXTURE_SLOT] = (struct texture_binding){
        .view = {.shape = TEXTURE_2D,
                 .format = image ? image->format : FORMAT_NONE,
                 .swizzle = {SWIZZLE_RED, SWIZZLE_GREEN, SWIZZLE_BLUE, SWIZZLE_ALPHA},
                 .level_count = image != NULL,
                 .levels = {image},
                 .layer_count = 1},
        .sampler = {.mip_filter = FILTER_NONE, .max_anisotropy = 1},
    };
    draw->ctx->draw_changes |= DRAW_RESOURCES;
    /* A program may have had a texture of its own in that slot. */
    draw->ctx->dirty |= DIRTY_TEXTURES;
}

void window_draw_end(struct window_draw *draw)
{
    struct context *ctx = draw->ctx;
    struct draw_state *state = &ctx->draw;
    flush_quads(draw);
    for (unsigned stage = 0; stage < STAGE_COMPUTE; stage++)
        state->stages[stage].shader = draw->shaders[stage];
    state->raster = draw->raster;
    state->fragment = draw->fragment;
    memcpy(state->counters, draw->counters, sizeof(draw->counters));
    state->capture = draw->capture;
    state->sink = draw->sink;
    ctx->draw_changes = DRAW_ALL;
    ctx->draw_cache->arrays_ready = false;
}
