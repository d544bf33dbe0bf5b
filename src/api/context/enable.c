/* glEnable and its relatives, the capabilities that every profile has, and hints. */
#include "api/unit_selector.h"
#include "state/debug.h"

static void clamp_both_ends(struct context *ctx)
{
    ctx->transform.depth_clamp_far = ctx->transform.depth_clamp_near;
}

bool find_core_capability(struct context *ctx, GLenum cap, struct capability *capability)
{
    struct multisample_group *multisample = &ctx->multisample;
    switch (cap) {
        ENABLE_INDEXED(GL_BLEND, IN_ALL, ctx->color.blend_enables, MAX_DRAW_BUFFERS, DIRTY_COLOR);
        ENABLE(GL_BLEND_ADVANCED_COHERENT_KHR, IN_SHADERS, ctx->color.coherent_blend, DIRTY_COLOR);
        ENABLE(GL_DITHER, IN_ALL, ctx->color.dither, DIRTY_COLOR);
        ENABLE(GL_COLOR_LOGIC_OP, IN_DESKTOP | IN_ES1, ctx->color.logic_op_enabled, DIRTY_COLOR);
        ENABLE(GL_FRAMEBUFFER_SRGB, IN_SHADERS, ctx->color.srgb, DIRTY_COLOR);

        ENABLE(GL_DEPTH_TEST, IN_ALL, ctx->depth.test, DIRTY_DEPTH_STENCIL);
        ENABLE(GL_DEPTH_BOUNDS_TEST_EXT, IN_DESKTOP, ctx->depth.bounds_test, DIRTY_DEPTH_STENCIL);
        ENABLE(GL_STENCIL_TEST, IN_ALL, ctx->stencil.test, DIRTY_DEPTH_STENCIL);
        ENABLE(GL_STENCIL_TEST_TWO_SIDE_EXT, IN_COMPATIBILITY, ctx->stencil.two_side, DIRTY_DEPTH_STENCIL);
        ENABLE_INDEXED(GL_SCISSOR_TEST, IN_ALL, ctx->scissor.enables, MAX_VIEWPORTS, DIRTY_VIEWPORT);

        ENABLE(GL_MULTISAMPLE, IN_DESKTOP | IN_ES1, multisample->enabled, DIRTY_MULTISAMPLE);
        ENABLE(GL_SAMPLE_ALPHA_TO_COVERAGE, IN_ALL, multisample->alpha_to_coverage, DIRTY_MULTISAMPLE);
        ENABLE(GL_SAMPLE_ALPHA_TO_ONE, IN_DESKTOP | IN_ES1, multisample->alpha_to_one, DIRTY_MULTISAMPLE);
        ENABLE(GL_SAMPLE_COVERAGE, IN_ALL, multisample->coverage_enabled, DIRTY_MULTISAMPLE);
        ENABLE(GL_SAMPLE_MASK, IN_DESKTOP | IN_ES31, multisample->mask_enabled, DIRTY_MULTISAMPLE);
        ENABLE(GL_SAMPLE_SHADING, IN_DESKTOP | IN_ES3, multisample->sample_shading, DIRTY_MULTISAMPLE);

        ENABLE(GL_PROGRAM_POINT_SIZE, IN_DESKTOP, ctx->point.program_size, DIRTY_POINT);
        ENABLE(GL_LINE_SMOOTH, IN_DESKTOP | IN_ES1, ctx->line.smooth, DIRTY_RASTER);
        ENABLE(GL_CULL_FACE, IN_ALL, ctx->polygon.cull, DIRTY_RASTER);
        ENABLE(GL_POLYGON_SMOOTH, IN_DESKTOP, ctx->polygon.smooth, DIRTY_RASTER);
        ENABLE(GL_POLYGON_OFFSET_POINT, IN_DESKTOP, ctx->polygon.offset_enabled[POLYGON_POINT], DIRTY_RASTER);
        ENABLE(GL_POLYGON_OFFSET_LINE, IN_DESKTOP, ctx->polygon.offset_enabled[POLYGON_LINE], DIRTY_RASTER);
        ENABLE(GL_POLYGON_OFFSET_FILL, IN_ALL, ctx->polygon.offset_enabled[POLYGON_FILL], DIRTY_RASTER);
        ENABLE(GL_CONSERVATIVE_RASTERIZATION_NV, IN_SHADERS, ctx->conservative.enabled, DIRTY_RASTER);
        ENABLE(GL_RASTERIZER_DISCARD, IN_DESKTOP | IN_ES3, ctx->transform.discard, DIRTY_RASTER);
        ENABLE_BIT(GL_CLIP_DISTANCE0... GL_CLIP_DISTANCE0 + MAX_CLIP_DISTANCES - 1, IN_DESKTOP | IN_ES1 | IN_ES3,
                   ctx->transform.clip_enables, cap - GL_CLIP_DISTANCE0, DIRTY_RASTER);
        ENABLE_ROW(GL_DEPTH_CLAMP, IN_SHADERS, .flag = &ctx->transform.depth_clamp_near, .dirty = DIRTY_RASTER,
                   .changed = clamp_both_ends);

        ENABLE(GL_PRIMITIVE_RESTART, IN_DESKTOP, ctx->restart.enabled, 0);
        ENABLE(GL_PRIMITIVE_RESTART_FIXED_INDEX, IN_DESKTOP | IN_ES3, ctx->restart.fixed_index, 0);
        ENABLE_ROW(GL_PRIMITIVE_RESTART_NV, IN_COMPATIBILITY, .flag = &ctx->restart.enabled, .client = true);

        ENABLE(GL_DEBUG_OUTPUT, IN_ALL, ctx->debug->output, 0);
        ENABLE(GL_DEBUG_OUTPUT_SYNCHRONOUS, IN_ALL, ctx->debug->synchronous, 0);
    }
    return false;
}

bool api_find_capability(struct context *ctx, GLenum cap, struct capability *capability)
{
    return find_core_capability(ctx, cap, capability) || find_legacy_capability(ctx, cap, capability) ||
           find_texture_capability(ctx, cap, capability) || find_framebuffer_capability(ctx, cap, capability);
}

/* Of several bits, the lowest answers. */
bool capability_is_enabled(const struct capability *capability)
{
    return capability->flag ? *capability->flag : *capability->word & capability->bits & -capability->bits;
}

void api_set_capability(struct context *ctx, const struct capability *capability, bool enabled)
{
    if (capability->flag) {
        if (*capability->flag == enabled || (enabled && capability->check && !capability->check(ctx)))
            return;
        *capability->flag = enabled;
    } else {
        uint32_t word = enabled ? *capability->word | capability->bits : *capability->word & ~capability->bits;
        if (*capability->word == word)
            return;
        *capability->word = word;
    }
    ctx->dirty |= capability->dirty;
    if (capability->changed)
        capability->changed(ctx);
}

/* EXT_vertex_array, which came before glEnableClientState, switches the arrays with glEnable. */
static void switch_capability(struct context *ctx, GLenum cap, bool enabled)
{
    struct capability capability;
    if (api_find_capability(ctx, cap, &capability) &&
        (!capability.client || (capability.word && context_is(ctx, IN_COMPATIBILITY))))
        api_set_capability(ctx, &capability, enabled);
    else
        api_bad_enum(ctx, "cap", cap);
}

void api_Enable(struct context *ctx, GLenum cap)
{
    switch_capability(ctx, cap, true);
}

void api_Disable(struct context *ctx, GLenum cap)
{
    switch_capability(ctx, cap, false);
}

GLboolean api_IsEnabled(struct context *ctx, GLenum cap)
{
    struct capability capability;
    return api_find_capability(ctx, cap, &capability) ? capability_is_enabled(&capability)
                                                      : api_bad_enum(ctx, "cap", cap);
}

static bool find_indexed(struct context *ctx, GLenum target, GLuint index, struct capability *capability)
{
    GLuint units = unit_selector_count(ctx, target);
    if (units) {
        if (!check_index(ctx, "index", index, units))
            return false;
        GLenum before = unit_selector_switch(ctx, target, GL_TEXTURE0 + index);
        bool found = api_find_capability(ctx, target, capability);
        unit_selector_switch(ctx, target, before);
        return found || api_bad_enum(ctx, "target", target);
    }
    if (!api_find_capability(ctx, target, capability) || !capability->count)
        return api_bad_enum(ctx, "target", target);
    if (!check_index(ctx, "index", index, capability->count))
        return false;
    capability->bits = BIT(index);
    return true;
}

void api_Enablei(struct context *ctx, GLenum target, GLuint index)
{
    struct capability capability;
    if (find_indexed(ctx, target, index, &capability))
        api_set_capability(ctx, &capability, true);
}

void api_Disablei(struct context *ctx, GLenum target, GLuint index)
{
    struct capability capability;
    if (find_indexed(ctx, target, index, &capability))
        api_set_capability(ctx, &capability, false);
}

GLboolean api_IsEnabledi(struct context *ctx, GLenum target, GLuint index)
{
    struct capability capability;
    return find_indexed(ctx, target, index, &capability) && capability_is_enabled(&capability);
}

GLenum *api_find_hint(struct context *ctx, GLenum target)
{
    struct hint_group *hint = &ctx->hint;
    switch (target) {
    case GL_PERSPECTIVE_CORRECTION_HINT: return context_is(ctx, IN_FIXED) ? &hint->perspective : NULL;
    case GL_POINT_SMOOTH_HINT: return context_is(ctx, IN_FIXED) ? &hint->point_smooth : NULL;
    case GL_FOG_HINT: return context_is(ctx, IN_FIXED) ? &hint->fog : NULL;
    case GL_LINE_SMOOTH_HINT: return context_is(ctx, IN_DESKTOP | IN_ES1) ? &hint->line_smooth : NULL;
    case GL_POLYGON_SMOOTH_HINT: return context_is(ctx, IN_DESKTOP) ? &hint->polygon_smooth : NULL;
    case GL_TEXTURE_COMPRESSION_HINT: return context_is(ctx, IN_DESKTOP) ? &hint->compression : NULL;
    case GL_GENERATE_MIPMAP_HINT: return !context_is(ctx, IN_CORE) ? &hint->generate_mipmap : NULL;
    case GL_FRAGMENT_SHADER_DERIVATIVE_HINT: return context_is(ctx, IN_SHADERS) ? &hint->derivative : NULL;
    default: return NULL;
    }
}

void api_Hint(struct context *ctx, GLenum target, GLenum mode)
{
    GLenum *hint = api_find_hint(ctx, target);
    if (!hint) {
        api_bad_enum(ctx, "target", target);
    } else if (mode != GL_FASTEST && mode != GL_NICEST && mode != GL_DONT_CARE) {
        api_bad_enum(ctx, "mode", mode);
    } else {
        *hint = mode;
        ctx->dirty |= DIRTY_HINT;
    }
}
