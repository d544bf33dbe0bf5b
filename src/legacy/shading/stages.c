#include "legacy/shading/stages.h"

#include <string.h>

#include "legacy/legacy.h"
#include "legacy/machine.h"

/* A cache that reaches this size starts afresh. */
#define MAX_CACHED_SHADERS 1024

#define DIRTY_EITHER_KEY (DIRTY_FIXED_FUNCTION | DIRTY_PROGRAM | DIRTY_FRAMEBUFFER)
#define DIRTY_VERTEX_KEY (DIRTY_EITHER_KEY | DIRTY_FIXED_VALUES | DIRTY_RASTER | DIRTY_FEEDBACK)
#define DIRTY_STATE_VALUES (DIRTY_EITHER_KEY | DIRTY_FIXED_VALUES | DIRTY_POINT | DIRTY_VIEWPORT)
#define DIRTY_RASTERIZATION (DIRTY_EITHER_KEY | DIRTY_FIXED_RASTER | DIRTY_POINT | DIRTY_RASTER)

static const char out_of_memory[] = "memory ran out while building a fixed-function shader";

static void clear_cache(struct legacy_stage *stage)
{
    hash_map_for_each (entry, &stage->cache)
        fixed_shader_free(entry->value);
    hash_map_free(&stage->cache);
    stage->cache = (struct hash_map){0};
    stage->fixed = NULL;
}

void stages_free(struct legacy_stages *stages)
{
    clear_cache(&stages->vertex);
    clear_cache(&stages->fragment);
    array_free(&stages->vertex.uniforms);
    array_free(&stages->fragment.uniforms);
    fixed_shader_free(stages->passthrough);
}

static struct fixed_shader *keep_shader(struct legacy_stage *stage, const void *key, size_t size,
                                        struct fixed_shader *fixed)
{
    if (!fixed || hash_map_put(&stage->cache, key, size, fixed))
        return fixed;
    fixed_shader_free(fixed);
    return NULL;
}

struct fixed_shader *stages_fragment_shader(struct context *ctx, const struct fragment_key *key)
{
    struct legacy_stages *stages = &ctx->legacy.machine->stages;
    const struct combiner_code *code = combiner_bound_code(&ctx->legacy.machine->combiner);
    struct fixed_shader *fixed = hash_map_get(&stages->fragment.cache, key, sizeof(*key));
    return fixed ? fixed : keep_shader(&stages->fragment, key, sizeof(*key), fixed_fragment_build(key, code));
}

static struct fixed_shader *vertex_shader(struct legacy_stages *stages, const struct vertex_key *key)
{
    struct fixed_shader *fixed = hash_map_get(&stages->vertex.cache, key, sizeof(*key));
    return fixed ? fixed : keep_shader(&stages->vertex, key, sizeof(*key), fixed_vertex_build(key));
}

static void forget_choice(struct context *ctx, struct legacy_stage *stage)
{
    if (stage->cache.count >= MAX_CACHED_SHADERS)
        clear_cache(stage);
    ctx->draw_changes |= DRAW_SHADERS;
}

static void read_values(struct context *ctx, const struct fixed_shader *fixed, struct uniform_vector *uniforms,
                        bool all)
{
    for (unsigned i = 0; i < fixed->value_count; i++) {
        uint32_t name = fixed->values[i];
        if (all || (ctx->dirty & (state_value_follows_matrices(name) ? DIRTY_MATRICES : DIRTY_STATE_VALUES))) {
            state_value_read(ctx, name, uniforms->values);
            ctx->draw_changes |= DRAW_UNIFORMS;
        }
        uniforms += state_value_vectors(name);
    }
}

static const char *install_fixed(struct context *ctx, struct legacy_stage *stage, struct shader_bindings *bindings)
{
    if (!stage->fixed || !array_reserve(&stage->uniforms, FIXED_MAX_VECTORS))
        return out_of_memory;
    if (bindings->shader != stage->fixed->shader || ctx->dirty & DIRTY_PROGRAM)
        ctx->draw_changes |= DRAW_SHADERS;
    bindings->shader = stage->fixed->shader;
    bindings->uniforms[UNIFORMS_PROGRAM] = NULL;
    bindings->uniforms[UNIFORMS_STATE] = stage->uniforms.items;
    if (ctx->dirty & (DIRTY_MATRICES | DIRTY_STATE_VALUES) || ctx->draw_changes & DRAW_SHADERS)
        read_values(ctx, stage->fixed, stage->uniforms.items, ctx->draw_changes & DRAW_SHADERS);
    return NULL;
}

static const char *prepare_fixed_fragment(struct context *ctx, struct legacy_stages *stages)
{
    struct legacy_stage *stage = &stages->fragment;
    if (ctx->dirty & (DIRTY_EITHER_KEY | DIRTY_TEXTURES) || !stage->fixed) {
        struct fragment_key key;
        fixed_fragment_key(ctx, &key);
        if (!stage->fixed || memcmp(&key, &stages->fragment_key, sizeof(key)) != 0) {
            forget_choice(ctx, stage);
            memcpy(&stages->fragment_key, &key, sizeof(key));
            stage->fixed = stages_fragment_shader(ctx, &key);
        }
    }
    return install_fixed(ctx, stage, &ctx->draw.stages[STAGE_FRAGMENT]);
}

static const struct shader *vertex_consumer(const struct context *ctx, const struct legacy_stages *stages)
{
    const struct shader_bindings *bound = ctx->draw.stages;
    if (stages->all_outputs || ctx->legacy.render_mode == GL_FEEDBACK || bound[STAGE_EVALUATION].shader ||
        bound[STAGE_GEOMETRY].shader)
        return NULL;
    return bound[STAGE_FRAGMENT].shader;
}

static const char *prepare_fixed_vertex(struct context *ctx, struct legacy_stages *stages)
{
    struct legacy_stage *stage = &stages->vertex;
    unsigned dirty = context_is(ctx, IN_ES1) ? DIRTY_VERTEX_KEY | DIRTY_VERTEX_ARRAY : DIRTY_VERTEX_KEY;
    if (ctx->dirty & dirty || ctx->draw_changes & DRAW_SHADERS || !stage->fixed) {
        struct vertex_key key;
        fixed_vertex_key(ctx, vertex_consumer(ctx, stages), &key);
        if (!stage->fixed || memcmp(&key, &stages->vertex_key, sizeof(key)) != 0) {
            forget_choice(ctx, stage);
            memcpy(&stages->vertex_key, &key, sizeof(key));
            stage->fixed = vertex_shader(stages, &key);
        }
    }
    return install_fixed(ctx, stage, &ctx->draw.stages[STAGE_VERTEX]);
}

/* A shader that writes no clip vertex is clipped by its position. For an assembly program the planes go through the
 * projection too; GLSL leaves the case undefined, and its users expect them not to. */
static void write_clip_planes(struct context *ctx, bool project)
{
    struct raster_state *raster = &ctx->draw.raster;
    struct matrix inverse = MATRIX_IDENTITY;
    if (project)
        matrix_invert(&inverse, &ctx->legacy.matrices[MATRIX_PROJECTION].top);
    for_each_bit (plane, ctx->transform.clip_enables) {
        memcpy(raster->eye_planes[plane], ctx->legacy.transform.eye_planes[plane], sizeof(float[4]));
        matrix_transform_row(raster->clip_space_planes[plane], raster->eye_planes[plane], &inverse);
    }
    ctx->draw_changes |= DRAW_RASTER;
}

static void write_raster_state(struct context *ctx, const struct legacy_stages *stages)
{
    const struct legacy_state *state = &ctx->legacy;
    struct raster_state *raster = &ctx->draw.raster;
    raster->flat_shade = state->lighting.shade_model == GL_FLAT;
    raster->two_sided_color =
        stages->fixed_vertex ? state->lighting.enabled && state->lighting.two_sided : state->program_two_sided;
    raster->clamp_vertex_color =
        !ctx->draw.target.color_index && context_clamps(ctx, state->lighting.clamp_vertex_color);
    raster->program_point_size = ctx->point.program_size;
    if (stages->fixed_vertex)
        raster->program_point_size = stages->vertex_key.point_attenuation || stages->vertex_key.point_size_array;
    raster->point_smooth = state->point.smooth;
    raster->point_sprite = state->point.sprite;
    raster->sprite_coordinates = 0;
    for (unsigned unit = 0; unit < MAX_TEXTURE_COORDINATES; unit++)
        raster->sprite_coordinates |= state->point.replace_coordinate[unit] << unit;
    raster->point_size_min = state->point.size_min;
    raster->point_size_max = MIN(state->point.size_max, MAX_POINT_SIZE);
    raster->line_stipple = state->line.stipple;
    raster->line_pattern = state->line.pattern;
    raster->line_repeat = state->line.repeat;
    raster->polygon_stipple = state->polygon_stipple;
    memcpy(raster->polygon_pattern, state->polygon_pattern, sizeof(raster->polygon_pattern));
    ctx->draw_changes |= DRAW_RASTER;
}

static void write_fragment_state(struct context *ctx)
{
    const struct legacy_color *color = &ctx->legacy.color;
    struct fragment_ops *ops = &ctx->draw.fragment;
    bool color_index = ctx->draw.target.color_index;
    ops->clamp_color = !color_index && context_clamps(ctx, color->clamp_fragment_color);
    ops->alpha_test = color->alpha_test && !color_index;
    ops->alpha_compare = color->alpha_function - GL_NEVER;
    ops->alpha_reference = ops->clamp_color ? CLAMP(color->alpha_reference, 0.0f, 1.0f) : color->alpha_reference;
    ops->index_mask = color->index_mask;
    if (color_index)
        ops->logic_op_enabled = color->index_logic_op;
    ctx->draw_changes |= DRAW_FRAGMENT;
}

static void write_other_state(struct context *ctx, struct legacy_stages *stages)
{
    bool shaders_changed = ctx->draw_changes & DRAW_SHADERS;
    if (ctx->dirty & DIRTY_RASTERIZATION || shaders_changed)
        write_raster_state(ctx, stages);
    if (ctx->dirty & (DIRTY_FIXED_RASTER | DIRTY_COLOR | DIRTY_FRAMEBUFFER))
        write_fragment_state(ctx);
    if (ctx->transform.clip_enables) {
        bool project = !stages->fixed_vertex && !(ctx->draw_cache->program_stages & ~BIT(STAGE_FRAGMENT));
        if (ctx->dirty & DIRTY_RASTERIZATION || shaders_changed || (project && ctx->dirty & DIRTY_MATRICES))
            write_clip_planes(ctx, project);
    }
    const struct primitive_sink *sink = ctx->legacy.render_mode == GL_RENDER ? NULL : &stages->sink;
    if (sink != ctx->draw.sink)
        ctx->draw_changes |= DRAW_COUNTERS;
    ctx->draw.sink = sink;
}

const char *legacy_prepare_draw(struct context *ctx, unsigned supplied)
{
    struct legacy_stages *stages = &ctx->legacy.machine->stages;
    const bool *assembly = ctx->legacy.assembly_enabled;
    const char *error = NULL;
    stages->fixed_vertex = !(supplied & BIT(STAGE_VERTEX)) && !assembly[ASSEMBLY_VERTEX];
    stages->fixed_fragment = !(supplied & BIT(STAGE_FRAGMENT)) && !assembly[ASSEMBLY_FRAGMENT];
    stages->has_program = supplied || !stages->fixed_vertex || !stages->fixed_fragment;

    /* The fragment stage comes first, because fixed function computes only the outputs that it reads. */
    if (stages->fixed_fragment)
        error = prepare_fixed_fragment(ctx, stages);
    else if (!(supplied & BIT(STAGE_FRAGMENT)))
        error = assembly_prepare(ctx, ASSEMBLY_FRAGMENT, &stages->fragment);
    if (!error && stages->fixed_vertex)
        error = prepare_fixed_vertex(ctx, stages);
    else if (!error && !(supplied & BIT(STAGE_VERTEX)))
        error = assembly_prepare(ctx, ASSEMBLY_VERTEX, &stages->vertex);
    if (!error)
        write_other_state(ctx, stages);
    return error;
}
