#include "state/draw_rules.h"

#include "state/draw.h"
#include "state/transform_feedback.h"

#define MODE(name) BIT(PRIMITIVE_##name)
#define LINE_MODES (MODE(LINES) | MODE(LINE_LOOP) | MODE(LINE_STRIP))
#define TRIANGLE_MODES (MODE(TRIANGLES) | MODE(TRIANGLE_STRIP) | MODE(TRIANGLE_FAN))
#define QUAD_MODES (MODE(QUADS) | MODE(QUAD_STRIP) | MODE(POLYGON))
#define LINE_ADJACENCY_MODES (MODE(LINES_ADJACENCY) | MODE(LINE_STRIP_ADJACENCY))
#define TRIANGLE_ADJACENCY_MODES (MODE(TRIANGLES_ADJACENCY) | MODE(TRIANGLE_STRIP_ADJACENCY))

/* §11.3.1 */
static uint32_t geometry_input_modes(enum primitive input)
{
    switch (input) {
    case PRIMITIVE_LINES: return LINE_MODES;
    case PRIMITIVE_TRIANGLES: return TRIANGLE_MODES;
    case PRIMITIVE_LINES_ADJACENCY: return LINE_ADJACENCY_MODES;
    case PRIMITIVE_TRIANGLES_ADJACENCY: return TRIANGLE_ADJACENCY_MODES;
    default: return MODE(POINTS);
    }
}

/* §13.3.2 */
static uint32_t feedback_modes(GLenum mode)
{
    switch (mode) {
    case GL_LINES: return LINE_MODES | LINE_ADJACENCY_MODES;
    case GL_TRIANGLES: return TRIANGLE_MODES | QUAD_MODES | TRIANGLE_ADJACENCY_MODES;
    default: return MODE(POINTS);
    }
}

static uint32_t tessellator_output(const struct shader_layout *layout)
{
    return layout->point_mode ? MODE(POINTS) : layout->domain == PRIMITIVE_LINES ? MODE(LINES) : MODE(TRIANGLES);
}

bool draw_rules_narrow_feedback(const struct context *ctx)
{
    return context_is(ctx, IN_ES) && transform_feedback_is_running(ctx->feedback) && !context_is(ctx, IN_ES32) &&
           !context_has(ctx, OES_geometry_shader);
}

uint32_t draw_rules_modes(const struct context *ctx, const char **rule)
{
    const struct shader *evaluation = ctx->draw.stages[STAGE_EVALUATION].shader;
    const struct shader *geometry = ctx->draw.stages[STAGE_GEOMETRY].shader;
    uint32_t modes = evaluation ? MODE(PATCHES) : MODE(PATCHES) - 1;
    /* What leaves the stages so far, once that no longer depends on the mode. */
    uint32_t made = evaluation ? tessellator_output(&evaluation->layout) : 0;
    *rule = "GL_PATCHES is drawn with a tessellation evaluation shader, and nothing else is";

    if (geometry) {
        uint32_t accepted = geometry_input_modes(geometry->layout.input_primitive);
        modes &= !made ? accepted : made & accepted ? modes : 0;
        made = BIT(geometry->layout.output_primitive);
        *rule = "the geometry shader takes another kind of primitive";
    }
    if (transform_feedback_is_running(ctx->feedback)) {
        GLenum mode = ctx->feedback->mode;
        uint32_t accepted = draw_rules_narrow_feedback(ctx) ? BIT(mode) : feedback_modes(mode);
        modes &= !made ? accepted : made & accepted ? modes : 0;
        *rule = "the primitives do not suit the shaders, or the mode of the active transform feedback";
    }
    return modes;
}

static bool uses_second_source(struct blend_function function)
{
    return (function.source >= BLEND_SECOND_COLOR && function.source <= BLEND_INVERSE_SECOND_ALPHA) ||
           (function.destination >= BLEND_SECOND_COLOR && function.destination <= BLEND_INVERSE_SECOND_ALPHA);
}

static const char *check_blending(struct context *ctx)
{
    const struct render_target *target = &ctx->draw.target;
    bool beyond_first = false;
    for (size_t i = 1; i < MAX_DRAW_BUFFERS; i++)
        beyond_first |= target->color[i].image != NULL;

    for_each_bit (i, ctx->color.blend_enables) {
        const struct color_ops *ops = &ctx->draw.fragment.color[i];
        if (!target->color[i].image)
            continue;
        if (beyond_first && !target->single_output && (uses_second_source(ops->rgb) || uses_second_source(ops->alpha)))
            return "dual-source blending works only with draw buffer 0 alone";
        if (ops->rgb.equation < BLEND_MULTIPLY)
            continue;
        if (beyond_first || ctx->framebuffer.names_more_buffers)
            return "an advanced blend equation works only with draw buffer 0 alone";
        if (!(shader_state_blend_equations(ctx) & BIT(ops->rgb.equation)))
            return "the fragment shader does not declare support for the advanced blend equation";
    }
    return NULL;
}

static bool has_integer_color(const struct render_target *target)
{
    for (size_t i = 0; i < MAX_DRAW_BUFFERS && !target->color_index; i++) {
        if (target->color[i].image && format_is_integer(target->color[i].format))
            return true;
    }
    return false;
}

/* Fixed function declares no number of views, and draws the same in each. */
static const char *check_views(const struct context *ctx)
{
    const struct shader_bindings *stages = ctx->draw.stages;
    unsigned views = ctx->draw.target.views;
    if (ctx->draw_cache->program_stages & BIT(STAGE_VERTEX) &&
        MAX(stages[STAGE_VERTEX].shader->layout.views, 1u) != MAX(views, 1u))
        return "the vertex shader's num_views is not the framebuffer's number of views";
    if (views && (stages[STAGE_EVALUATION].shader || stages[STAGE_GEOMETRY].shader))
        return "a multiview framebuffer takes no tessellation or geometry shader";
    if (views && transform_feedback_is_running(ctx->feedback))
        return "a multiview framebuffer cannot be drawn to during transform feedback";
    return NULL;
}

const char *draw_rules_check_state(struct context *ctx)
{
    bool control = ctx->draw.stages[STAGE_CONTROL].shader, evaluation = ctx->draw.stages[STAGE_EVALUATION].shader;
    if (control && !evaluation)
        return "there is a tessellation control shader and no evaluation shader";
    if (evaluation && !control && context_is(ctx, IN_ES))
        return "there is a tessellation evaluation shader and no control shader";
    if (context_is(ctx, IN_COMPATIBILITY) && !(ctx->draw_cache->program_stages & BIT(STAGE_FRAGMENT)) &&
        has_integer_color(&ctx->draw.target))
        return "an integer colour buffer needs a fragment shader";
    const struct shader *fragment = ctx->draw.stages[STAGE_FRAGMENT].shader;
    if (fragment && shader_uses_local_storage(fragment) && !ctx->framebuffer.has_local_storage)
        return "the fragment shader uses pixel local storage, which is not enabled";
    const char *error = check_views(ctx);
    return !error && ctx->color.blend_enables ? check_blending(ctx) : error;
}
