#include "state/translate.h"

#include <string.h>

int translate_blend_equation(GLenum equation)
{
    switch (equation) {
    case GL_FUNC_ADD: return BLEND_ADD;
    case GL_FUNC_SUBTRACT: return BLEND_SUBTRACT;
    case GL_FUNC_REVERSE_SUBTRACT: return BLEND_REVERSE_SUBTRACT;
    case GL_MIN: return BLEND_MIN;
    case GL_MAX: return BLEND_MAX;
    case GL_MULTIPLY: return BLEND_MULTIPLY;
    case GL_SCREEN: return BLEND_SCREEN;
    case GL_OVERLAY: return BLEND_OVERLAY;
    case GL_DARKEN: return BLEND_DARKEN;
    case GL_LIGHTEN: return BLEND_LIGHTEN;
    case GL_COLORDODGE: return BLEND_COLOR_DODGE;
    case GL_COLORBURN: return BLEND_COLOR_BURN;
    case GL_HARDLIGHT: return BLEND_HARD_LIGHT;
    case GL_SOFTLIGHT: return BLEND_SOFT_LIGHT;
    case GL_DIFFERENCE: return BLEND_DIFFERENCE;
    case GL_EXCLUSION: return BLEND_EXCLUSION;
    case GL_HSL_HUE: return BLEND_HUE;
    case GL_HSL_SATURATION: return BLEND_SATURATION;
    case GL_HSL_COLOR: return BLEND_COLOR;
    case GL_HSL_LUMINOSITY: return BLEND_LUMINOSITY;
    default: return -1;
    }
}

int translate_blend_factor(GLenum factor)
{
    switch (factor) {
    case GL_ZERO: return BLEND_ZERO;
    case GL_ONE: return BLEND_ONE;
    case GL_SRC_COLOR: return BLEND_SOURCE_COLOR;
    case GL_ONE_MINUS_SRC_COLOR: return BLEND_INVERSE_SOURCE_COLOR;
    case GL_SRC_ALPHA: return BLEND_SOURCE_ALPHA;
    case GL_ONE_MINUS_SRC_ALPHA: return BLEND_INVERSE_SOURCE_ALPHA;
    case GL_DST_COLOR: return BLEND_DESTINATION_COLOR;
    case GL_ONE_MINUS_DST_COLOR: return BLEND_INVERSE_DESTINATION_COLOR;
    case GL_DST_ALPHA: return BLEND_DESTINATION_ALPHA;
    case GL_ONE_MINUS_DST_ALPHA: return BLEND_INVERSE_DESTINATION_ALPHA;
    case GL_CONSTANT_COLOR: return BLEND_CONSTANT_COLOR;
    case GL_ONE_MINUS_CONSTANT_COLOR: return BLEND_INVERSE_CONSTANT_COLOR;
    case GL_CONSTANT_ALPHA: return BLEND_CONSTANT_ALPHA;
    case GL_ONE_MINUS_CONSTANT_ALPHA: return BLEND_INVERSE_CONSTANT_ALPHA;
    case GL_SRC1_COLOR: return BLEND_SECOND_COLOR;
    case GL_ONE_MINUS_SRC1_COLOR: return BLEND_INVERSE_SECOND_COLOR;
    case GL_SRC1_ALPHA: return BLEND_SECOND_ALPHA;
    case GL_ONE_MINUS_SRC1_ALPHA: return BLEND_INVERSE_SECOND_ALPHA;
    case GL_SRC_ALPHA_SATURATE: return BLEND_ALPHA_SATURATE;
    default: return -1;
    }
}

int translate_stencil_op(GLenum op)
{
    switch (op) {
    case GL_KEEP: return STENCIL_KEEP;
    case GL_ZERO: return STENCIL_ZERO;
    case GL_REPLACE: return STENCIL_REPLACE;
    case GL_INCR: return STENCIL_INCREMENT;
    case GL_DECR: return STENCIL_DECREMENT;
    case GL_INVERT: return STENCIL_INVERT;
    case GL_INCR_WRAP: return STENCIL_INCREMENT_WRAP;
    case GL_DECR_WRAP: return STENCIL_DECREMENT_WRAP;
    default: return -1;
    }
}

static struct blend_function translate_blend(GLenum equation, GLenum source, GLenum destination)
{
    return (struct blend_function){(uint8_t)translate_blend_equation(equation), (uint8_t)translate_blend_factor(source),
                                   (uint8_t)translate_blend_factor(destination)};
}

static void translate_color(const struct color_group *color, struct fragment_ops *ops)
{
    for (unsigned i = 0; i < MAX_DRAW_BUFFERS; i++) {
        const struct blend_state *blend = &color->blend[i];
        struct color_ops *buffer = &ops->color[i];
        *buffer = (struct color_ops){.blend = color->blend_enables & BIT(i), .write_mask = color->write_masks[i]};
        if (buffer->blend) {
            buffer->rgb = translate_blend(blend->equation_rgb, blend->source_rgb, blend->destination_rgb);
            buffer->alpha = translate_blend(blend->equation_alpha, blend->source_alpha, blend->destination_alpha);
        }
    }
    memcpy(ops->blend_color, color->blend_color, sizeof(ops->blend_color));
    ops->srgb = color->srgb;
    ops->dither = color->dither;
    ops->logic_op_enabled = color->logic_op_enabled;
    ops->logic_op = (uint8_t)(color->logic_op - GL_CLEAR);
}

static struct stencil_ops translate_stencil_face(const struct stencil_face *face)
{
    return (struct stencil_ops){
        .compare = (uint8_t)(face->function - GL_NEVER),
        .fail = (uint8_t)translate_stencil_op(face->fail),
        .depth_fail = (uint8_t)translate_stencil_op(face->depth_fail),
        .pass = (uint8_t)translate_stencil_op(face->pass),
        .reference = (uint8_t)CLAMP(face->reference, 0, UINT8_MAX),
        .read_mask = (uint8_t)face->read_mask,
        .write_mask = (uint8_t)face->write_mask,
    };
}

static void translate_depth_stencil(const struct context *ctx, struct fragment_ops *ops)
{
    const struct stencil_group *stencil = &ctx->stencil;
    ops->depth_test = ctx->depth.test;
    ops->depth_write = ctx->depth.write;
    ops->depth_compare = (uint8_t)(ctx->depth.function - GL_NEVER);
    ops->depth_bounds_test = ctx->depth.bounds_test;
    ops->depth_bounds[0] = (float)ctx->depth.bounds[0];
    ops->depth_bounds[1] = (float)ctx->depth.bounds[1];
    ops->stencil_test = stencil->test;
    ops->stencil[0] = translate_stencil_face(&stencil->faces[STENCIL_FRONT]);
    ops->stencil[1] = translate_stencil_face(&stencil->faces[stencil->two_side ? STENCIL_TWO_SIDE_BACK : STENCIL_BACK]);
}

static uint32_t coverage_mask(const struct multisample_group *group, unsigned samples)
{
    uint32_t mask = group->mask_enabled ? group->mask : ~0u;
    if (group->coverage_enabled) {
        uint32_t covered = BIT((unsigned)(group->coverage * (float)samples + 0.5f)) - 1;
        mask &= group->coverage_invert ? ~covered : covered;
    }
    return mask;
}

/* None of it applies without a multisample buffer (§17.3.3). */
static void translate_multisample(const struct multisample_group *group, struct draw_state *draw)
{
    bool on = group->enabled && draw->target.samples > 1;
    draw->raster.multisample = on;
    draw->raster.min_sample_shading = on && group->sample_shading ? group->min_sample_shading : 0;
    draw->fragment.alpha_to_coverage = on && group->alpha_to_coverage;
    draw->fragment.dither_coverage = group->coverage_dither == GL_ALPHA_TO_COVERAGE_DITHER_ENABLE_NV;
    draw->fragment.alpha_to_one = on && group->alpha_to_one;
    draw->fragment.sample_mask = on ? coverage_mask(group, draw->target.samples) : ~0u;
}

/* Where there is fixed function, its hook adjusts these afterwards. */
static void translate_point(const struct context *ctx, struct raster_state *raster)
{
    raster->point_size = ctx->point.size;
    raster->point_fade_threshold = context_is(ctx, IN_ES2) ? 0 : ctx->point.fade_threshold;
    raster->sprite_origin_lower_left = ctx->point.sprite_origin == GL_LOWER_LEFT;
    raster->program_point_size = ctx->point.program_size || context_is(ctx, IN_ES2);
    if (!context_is(ctx, IN_FIXED)) {
        raster->point_sprite = true;
        raster->point_size_min = 1;
        raster->point_size_max = MAX_POINT_SIZE;
    }
}

static void translate_polygon(const struct polygon_group *polygon, struct raster_state *raster)
{
    unsigned culled =
        (polygon->cull_face != GL_BACK ? FACE_FRONT : 0) | (polygon->cull_face != GL_FRONT ? FACE_BACK : 0);
    raster->cull = polygon->cull ? (uint8_t)culled : 0;
    raster->front_is_clockwise = polygon->front_face == GL_CW;
    raster->polygon_smooth = polygon->smooth;
    raster->polygon_mode[0] = (uint8_t)(polygon->modes[0] - GL_POINT);
    raster->polygon_mode[1] = (uint8_t)(polygon->modes[1] - GL_POINT);
    memcpy(raster->offset_enabled, polygon->offset_enabled, sizeof(raster->offset_enabled));
    raster->offset_factor = polygon->offset_factor;
    raster->offset_units = polygon->offset_units;
    raster->offset_clamp = polygon->offset_clamp;
}

static void translate_raster(const struct context *ctx, struct draw_state *draw)
{
    struct raster_state *raster = &draw->raster;
    raster->discard = ctx->transform.discard;
    raster->origin_upper_left = ctx->transform.clip_origin == GL_UPPER_LEFT;
    raster->clips_pixels = context_is(ctx, IN_ES2);
    raster->depth_zero_to_one = ctx->transform.clip_depth_mode == GL_ZERO_TO_ONE;
    raster->depth_clamp_near = ctx->transform.depth_clamp_near;
    raster->depth_clamp_far = ctx->transform.depth_clamp_far;
    raster->clip_enables = (uint8_t)ctx->transform.clip_enables;
    raster->first_vertex_provokes = ctx->shading.provoking_vertex == GL_FIRST_VERTEX_CONVENTION;
    raster->conservative = ctx->conservative.enabled;
    memcpy(raster->precision_bias, ctx->conservative.precision_bias, sizeof(raster->precision_bias));
    raster->line_smooth = ctx->line.smooth;
    raster->line_width = MIN(ctx->line.width, MAX_LINE_WIDTH);
    translate_polygon(&ctx->polygon, raster);
    draw->patch_vertices = (unsigned)ctx->patch.vertices;
    memcpy(draw->default_outer_levels, ctx->patch.outer_levels, sizeof(draw->default_outer_levels));
    memcpy(draw->default_inner_levels, ctx->patch.inner_levels, sizeof(draw->default_inner_levels));
}

static void translate_viewports(const struct context *ctx, struct draw_state *draw)
{
    struct raster_state *raster = &draw->raster;
    draw->fragment.window_rectangles = ctx->window_rectangles;
    raster->scissor = ctx->scissor;
    for (size_t i = 0; i < MAX_VIEWPORTS; i++) {
        const float *box = ctx->viewport.boxes[i];
        const double *depths = ctx->viewport.depth_ranges[i];
        raster->viewports[i] = (struct viewport){box[0], box[1], box[2], box[3], (float)depths[0], (float)depths[1]};
    }
}

void translate_groups(struct context *ctx)
{
    uint32_t dirty = ctx->dirty;
    if (dirty & DIRTY_COLOR)
        translate_color(&ctx->color, &ctx->draw.fragment);
    if (dirty & DIRTY_DEPTH_STENCIL)
        translate_depth_stencil(ctx, &ctx->draw.fragment);
    if (dirty & (DIRTY_MULTISAMPLE | DIRTY_FRAMEBUFFER))
        translate_multisample(&ctx->multisample, &ctx->draw);
    if (dirty & DIRTY_POINT)
        translate_point(ctx, &ctx->draw.raster);
    if (dirty & DIRTY_RASTER)
        translate_raster(ctx, &ctx->draw);
    if (dirty & DIRTY_VIEWPORT)
        translate_viewports(ctx, &ctx->draw);

    if (dirty & (DIRTY_COLOR | DIRTY_DEPTH_STENCIL | DIRTY_MULTISAMPLE | DIRTY_FRAMEBUFFER | DIRTY_VIEWPORT))
        ctx->draw_changes |= DRAW_FRAGMENT;
    if (dirty & (DIRTY_MULTISAMPLE | DIRTY_FRAMEBUFFER | DIRTY_POINT | DIRTY_RASTER | DIRTY_VIEWPORT))
        ctx->draw_changes |= DRAW_RASTER;
}
