/* Chooses the fragment routines for a draw. */
#include "raster/fragment.h"

#include <string.h>

#include "raster/primitive.h"

_Static_assert(sizeof(struct fragment_key) <= ROUTINE_MAX_KEY_SIZE, "the key must fit the routine cache");

_Static_assert(offsetof(struct fragment_key, part) == 0, "a key starts with its variant");

/* In IR instructions. */
#define COSTLY_SHADER 60
#define SHORT_SHADER 300

static void describe_primitives(struct fragment_key *key, const struct raster_setup *setup, const struct shader *shader)
{
    const struct raster_state *state = &setup->state;
    if (key->kinds & PRIMITIVE_IS_POINT) {
        key->point_fade = setup->multisample && state->point_fade_threshold > 0;
        key->point_smooth = setup->point_smooth;
        key->conservative_discs = state->conservative && !state->point_sprite;
        key->sprite_coordinates = state->point_sprite ? state->sprite_coordinates : 0;
    }
    if (key->kinds & PRIMITIVE_IS_LINE) {
        key->line_smooth = setup->line_smooth;
        key->wide_lines = state->line_width >= 1.5f && !setup->line_smooth && !setup->exact_sizes;
        key->line_stipple = state->line_stipple && !state->conservative;
    }
    if (key->kinds & PRIMITIVE_IS_POLYGON) {
        key->polygon_smooth = setup->polygon_smooth;
        key->polygon_stipple = state->polygon_stipple;
    }
    if (shader->inputs[VARYING_COLOR] || shader->inputs[VARYING_SECONDARY_COLOR]) {
        key->flat_shade = state->flat_shade;
        key->two_sided_color = state->two_sided_color;
    }
}

static bool shades_each_sample(const struct raster_setup *setup, const struct shader *shader, unsigned samples)
{
    bool asked = shader->layout.per_sample || setup->state.min_sample_shading * (float)samples > 1;
    return samples > 1 &&
           (shader->reads_outputs || shader_reads_depth_stencil(shader) || (asked && setup->multisample));
}

/* Whether the shader's results depend on which samples are covered, or decide that. */
static bool meddles_with_coverage(const struct shader *shader)
{
    return shader->discards || shader->uses_centroid || shader->outputs[OUTPUT_DEPTH] ||
           shader->outputs[OUTPUT_STENCIL] || shader->outputs[OUTPUT_SAMPLE_MASK] ||
           shader->system_values & (BIT(SYSTEM_SAMPLE_MASK) | BIT(SYSTEM_HELPER_INVOCATION));
}

static uint32_t find_opaque_surfaces(const struct fragment_key *key, const struct shader *shader)
{
    const struct fragops_key *ops = &key->ops;
    if (!ops->depth_write || ops->alpha_test || ops->alpha_to_coverage || ops->logic_op_enabled || ops->color_index ||
        key->per_sample || key->count_invocations || key->traced || key->multisample != (ops->samples > 1) ||
        key->point_smooth || key->line_smooth || key->polygon_smooth || shader->writes_memory ||
        shader->reads_outputs || shader_reads_depth_stencil(shader) || shader_uses_local_storage(shader) ||
        meddles_with_coverage(shader))
        return 0;
    uint32_t surfaces = 0;
    for (unsigned buffer = 0; buffer < MAX_DRAW_BUFFERS; buffer++) {
        if (!ops->formats[buffer])
            continue;
        if (ops->color[buffer].blend || ops->color[buffer].write_mask != 0xf ||
            !shader->outputs[fragment_output_of(key, shader, buffer)])
            return 0;
        surfaces |= BIT(buffer);
    }
    return surfaces;
}

void fragment_pipeline_init(struct fragment_pipeline *pipeline, const struct fragment_request *request)
{
    const struct raster_setup *setup = request->setup;
    const struct shader *shader = request->stage->shader;
    struct fragment_key key;
    memset(&key, 0, sizeof(key));
    fragops_describe(request->ops, request->target, setup->multisample, &key.ops, &pipeline->constants);
    if (shader_reads_depth_stencil(shader))
        fragops_describe_fetch(request->target, &key.ops);
    if (shader_uses_local_storage(shader))
        key.ops.formats[SURFACE_LOCAL] = request->target->local.format;
    key.flip_y = request->target->flip_y;
    key.layout = *request->layout;
    key.kinds = (uint8_t)request->kinds;
    key.vertex_count = (uint8_t)request->vertex_count;
    key.multisample = setup->multisample;
    key.per_sample = shades_each_sample(setup, shader, key.ops.samples);
    key.depth_clamp = setup->state.depth_clamp_near || setup->state.depth_clamp_far;
    key.count_samples = request->samples_passed != NULL;
    key.count_invocations = request->invocations != NULL;
    key.traced = request->trace != NULL;
    key.has_map = request->trace && request->trace->map;
    describe_primitives(&key, setup, shader);

    pipeline->shader = shader;
    pipeline->samples_passed = request->samples_passed;
    pipeline->invocations = request->invocations;
    pipeline->trace = request->trace;
    pipeline->surfaces = 0;
    for (unsigned surface = 0; surface < SURFACE_COUNT; surface++)
        pipeline->surfaces |= key.ops.formats[surface] ? BIT(surface) : 0;
    pipeline->opaque_surfaces = find_opaque_surfaces(&key, shader);
    pipeline->is_short = ir_function_size(shader->function) <= SHORT_SHADER && !ir_function_has_loop(shader->function);
    pipeline->needs_blocks = shader->layout.interlocks_pixels && setup->multisample;
    pipeline->is_costly =
        shader->textures || shader->handle_kinds || ir_function_size(shader->function) >= COSTLY_SHADER;

    pipeline->block_routine = routine_find(request->stage, fragment_generate, NULL, &key, sizeof(key), NULL);
    key.scattered = true;
    pipeline->quad_routine = routine_find(request->stage, fragment_generate, NULL, &key, sizeof(key), NULL);
}
