/* Reduces fixed-function state to keys. State that cannot affect the result is left out, so that few shaders are built.
 */
#include <string.h>

#include "legacy/machine.h"
#include "state/legacy/lighting.h"
#include "state/texture/texture.h"

static bool is_black(const float color[4])
{
    return color[0] == 0 && color[1] == 0 && color[2] == 0;
}

static void lighting_key(const struct context *ctx, struct lighting_key *key)
{
    const struct legacy_lighting *lighting = &ctx->legacy.lighting;
    key->two_sided = lighting->two_sided;
    key->tracked_materials = lighting_tracked_materials(lighting);
    key->varying_materials = ctx->legacy.machine->stages.varying_materials & ~key->tracked_materials;
    bool shiny = ctx->draw.target.color_index;
    for (unsigned side = 0; side <= key->two_sided; side++) {
        unsigned material = side * MATERIAL_PROPERTY_COUNT + MATERIAL_SPECULAR;
        shiny |= (key->tracked_materials | key->varying_materials) & BIT(material) ||
                 !is_black(lighting->materials[material]);
    }
    for (unsigned i = 0; i < MAX_LIGHTS; i++) {
        const struct light *light = &lighting->lights[i];
        if (!lighting->light_enabled[i])
            continue;
        bool positional = light->position[3] != 0;
        const float *k = light->attenuation;
        key->enabled |= BIT(i);
        key->positional |= positional << i;
        key->attenuated |= (positional && (k[0] != 1 || k[1] != 0 || k[2] != 0)) << i;
        key->spot |= (light->spot_cutoff != 180) << i;
        key->specular |= (shiny && !is_black(light->colors[MATERIAL_SPECULAR])) << i;
    }
    key->local_viewer = key->specular && lighting->local_viewer;
    key->separate_specular = key->specular && lighting->color_control == GL_SEPARATE_SPECULAR_COLOR;
}

static enum generation generation_of(const struct texture_generator *generator)
{
    switch (generator->enabled ? generator->mode : GL_NONE) {
    case GL_OBJECT_LINEAR: return GENERATE_OBJECT;
    case GL_EYE_LINEAR: return GENERATE_EYE;
    case GL_SPHERE_MAP: return GENERATE_SPHERE;
    case GL_REFLECTION_MAP: return GENERATE_REFLECTION;
    case GL_NORMAL_MAP: return GENERATE_NORMAL;
    default: return GENERATE_NONE;
    }
}

static enum fog_distance fog_distance_of(const struct legacy_fog *fog)
{
    if (fog->source == GL_FOG_COORD)
        return FOG_COORDINATE;
    if (fog->distance_mode == GL_EYE_RADIAL_NV)
        return FOG_EYE_RADIAL;
    return fog->distance_mode == GL_EYE_PLANE ? FOG_EYE_PLANE : FOG_EYE_PLANE_ABSOLUTE;
}

static bool reads(const struct shader *consumer, unsigned varying)
{
    return !consumer || consumer->inputs[varying];
}

void fixed_vertex_key(struct context *ctx, const struct shader *consumer, struct vertex_key *key)
{
    const struct legacy_state *state = &ctx->legacy;
    const float *k = state->point.attenuation;
    memset(key, 0, sizeof(*key));
    key->color_index = ctx->draw.target.color_index;
    key->primary_color = reads(consumer, VARYING_COLOR);
    key->secondary_color = reads(consumer, VARYING_SECONDARY_COLOR);
    key->lighting = state->lighting.enabled && (key->primary_color || key->secondary_color);
    if (key->lighting)
        lighting_key(ctx, &key->lights);
    key->fog = reads(consumer, VARYING_FOG) ? fog_distance_of(&state->fog) : FOG_NONE;
    key->clip_vertex = ctx->transform.clip_enables != 0;
    key->point_attenuation = k[0] != 1 || k[1] != 0 || k[2] != 0;
    key->point_size_array = context_is(ctx, IN_ES1) && ctx->vertex_array->enabled & BIT(ATTRIBUTE_POINT_SIZE);

    bool needs_normal = key->lighting;
    for (unsigned unit = 0; unit < MAX_TEXTURE_COORDINATES; unit++) {
        if (!reads(consumer, VARYING_TEXTURE0 + unit))
            continue;
        key->coordinates |= BIT(unit);
        key->matrices |= !matrix_is_identity(&state->matrices[MATRIX_TEXTURE0 + unit].top) << unit;
        for (unsigned i = 0; i < 4; i++) {
            key->generation[unit][i] = generation_of(&state->units[unit].generators[i]);
            needs_normal |= key->generation[unit][i] >= GENERATE_SPHERE;
        }
    }
    key->normalize = needs_normal && state->transform.normalize;
    key->rescale_normal = needs_normal && !key->normalize && state->transform.rescale_normal;
}

static struct combiner_key combiner(enum combine_function function, unsigned a0, unsigned a1, unsigned a2)
{
    return (struct combiner_key){.function = function, .arguments = {a0, a1, a2, SOURCE_ZERO}};
}

#define PASS_THROUGH combiner(COMBINE_REPLACE, SOURCE_PREVIOUS, SOURCE_ZERO, SOURCE_ZERO)

/* Tables 16.2 and 16.3, for the colour or the alpha of a texture that has it. */
static struct combiner_key classic_combiner(GLenum mode, unsigned texture)
{
    switch (mode) {
    case GL_REPLACE: return combiner(COMBINE_REPLACE, texture, SOURCE_ZERO, SOURCE_ZERO);
    case GL_DECAL: return combiner(COMBINE_INTERPOLATE, texture, SOURCE_PREVIOUS, texture | OPERAND_ALPHA);
    case GL_BLEND: return combiner(COMBINE_INTERPOLATE, SOURCE_CONSTANT, SOURCE_PREVIOUS, texture);
    case GL_ADD: return combiner(COMBINE_ADD, texture, SOURCE_PREVIOUS, SOURCE_ZERO);
    default: return combiner(COMBINE_MODULATE, texture, SOURCE_PREVIOUS, SOURCE_ZERO);
    }
}

static void classic_environment(GLenum mode, GLenum base, unsigned unit, struct combiner_key combiners[2])
{
    bool has_alpha = base == GL_ALPHA || base == GL_LUMINANCE_ALPHA || base == GL_INTENSITY || base == GL_RGBA;
    bool is_gray = base == GL_LUMINANCE || base == GL_LUMINANCE_ALPHA || base == GL_INTENSITY;
    combiners[0] = combiners[1] = PASS_THROUGH;
    if (base != GL_ALPHA && !(mode == GL_DECAL && is_gray))
        combiners[0] = classic_combiner(mode == GL_DECAL && !has_alpha ? GL_REPLACE : mode, unit);
    if (has_alpha && mode != GL_DECAL)
        combiners[1] = classic_combiner(mode == GL_REPLACE || base == GL_INTENSITY ? mode : GL_MODULATE, unit);
}

static enum combine_function function_of(GLenum function, bool four_arguments)
{
    switch (function) {
    case GL_REPLACE: return COMBINE_REPLACE;
    case GL_MODULATE: return COMBINE_MODULATE;
    case GL_ADD: return four_arguments ? COMBINE_ADD_PRODUCTS : COMBINE_ADD;
    case GL_ADD_SIGNED: return four_arguments ? COMBINE_ADD_PRODUCTS_SIGNED : COMBINE_ADD_SIGNED;
    case GL_INTERPOLATE: return COMBINE_INTERPOLATE;
    case GL_SUBTRACT: return COMBINE_SUBTRACT;
    case GL_MODULATE_ADD_ATI: return COMBINE_MODULATE_ADD;
    case GL_MODULATE_SIGNED_ADD_ATI: return COMBINE_MODULATE_SIGNED_ADD;
    case GL_MODULATE_SUBTRACT_ATI: return COMBINE_MODULATE_SUBTRACT;
    case GL_DOT3_RGB:
    case GL_DOT3_RGB_EXT: return COMBINE_DOT3;
    default: return COMBINE_DOT3_RGBA;
    }
}

static unsigned argument_count(enum combine_function function)
{
    if (function >= COMBINE_ADD_PRODUCTS)
        return 4;
    return function == COMBINE_REPLACE                                           ? 1
           : function == COMBINE_INTERPOLATE || function >= COMBINE_MODULATE_ADD ? 3
                                                                                 : 2;
}

static unsigned source_of(GLenum source, unsigned unit)
{
    switch (source) {
    case GL_TEXTURE: return unit;
    case GL_CONSTANT: return SOURCE_CONSTANT;
    case GL_PRIMARY_COLOR: return SOURCE_PRIMARY;
    case GL_PREVIOUS: return SOURCE_PREVIOUS;
    case GL_ZERO: return SOURCE_ZERO;
    case GL_ONE: return SOURCE_ONE;
    default: return source - GL_TEXTURE0;
    }
}

/* False if it names a texture unit that is not enabled. */
static bool translate_combiner(const struct combiner *state, bool four_arguments, unsigned unit, unsigned enabled,
                               struct combiner_key *key)
{
    *key = combiner(function_of(state->function, four_arguments), SOURCE_ZERO, SOURCE_ZERO, SOURCE_ZERO);
    /* The extension's dot products, unlike the core ones, are not scaled. */
    if (state->function != GL_DOT3_RGB_EXT && state->function != GL_DOT3_RGBA_EXT)
        key->shift = (uint8_t)(state->scale / 2);
    for (unsigned i = 0; i < argument_count(key->function); i++) {
        unsigned source = source_of(state->sources[i], unit), operand = state->operands[i] - GL_SRC_COLOR;
        if (source < SOURCE_CONSTANT && !(enabled & BIT(source)))
            return false;
        key->arguments[i] = source | (operand & 1 ? OPERAND_INVERSE : 0) | (operand & 2 ? OPERAND_ALPHA : 0);
    }
    return true;
}

static void environment_key(const struct context *ctx, unsigned unit, struct fragment_key *key)
{
    const struct legacy_unit *state = &ctx->legacy.units[unit];
    struct combiner_key *combiners = key->units[unit].combiners;
    if (state->mode != GL_COMBINE && state->mode != GL_COMBINE4_NV) {
        const struct texture *texture = texture_state_bound(&ctx->texture, unit, key->units[unit].shape);
        const struct internal_format *format = texture_base_format(texture);
        GLenum base = internal_format_has_depth(format) ? texture->parameters.depth_mode : format->base;
        classic_environment(state->mode, base, unit, combiners);
        return;
    }
    for (unsigned alpha = 0; alpha < 2; alpha++) {
        if (alpha && combiners[0].function == COMBINE_DOT3_RGBA)
            return;
        if (!translate_combiner(&state->combiners[alpha], state->mode == GL_COMBINE4_NV, unit, key->enabled,
                                &combiners[alpha])) {
            combiners[0] = combiners[1] = PASS_THROUGH;
            return;
        }
    }
}

/* §16.2: of the enabled targets, the one of highest priority counts, and only if its texture is complete. */
static void enable_unit(struct context *ctx, unsigned unit, struct fragment_key *key)
{
    static const uint8_t shapes[] = {TEXTURE_EXTERNAL,  TEXTURE_CUBE, TEXTURE_3D,
                                     TEXTURE_RECTANGLE, TEXTURE_2D,   TEXTURE_1D};
    for (size_t i = 0; i < ARRAY_LENGTH(shapes); i++) {
        if (!ctx->legacy.units[unit].enabled[shapes[i]])
            continue;
        if (!texture_state_is_complete(ctx, unit, shapes[i]))
            return;
        struct texture_binding *binding = &ctx->draw.stages[STAGE_FRAGMENT].textures[unit];
        texture_state_resolve(ctx, unit, shapes[i], binding);
        ctx->draw_changes |= DRAW_RESOURCES;
        key->enabled |= BIT(unit);
        key->units[unit].shape = shapes[i];
        key->unbounded_texels |= format_info(binding->view.format)->type != FORMAT_UNORM;
        return;
    }
}

void fixed_fragment_key(struct context *ctx, struct fragment_key *key)
{
    const struct legacy_state *state = &ctx->legacy;
    const struct legacy_stages *stages = &state->machine->stages;
    memset(key, 0, sizeof(*key));
    key->pixels = stages->pixels;
    key->color_index = ctx->draw.target.color_index;
    if (state->fog.enabled)
        key->fog = state->fog.mode == GL_LINEAR ? FOG_LINEAR : state->fog.mode == GL_EXP ? FOG_EXP : FOG_EXP2;
    if (key->color_index)
        return;
    key->clamp = context_clamps(ctx, state->color.clamp_fragment_color);
    key->unbounded_primary = key->pixels & PIXELS_COLOR || !context_clamps(ctx, state->lighting.clamp_vertex_color);
    key->color_sum = state->fog.color_sum;
    if (stages->fixed_vertex && state->lighting.enabled)
        key->color_sum = state->lighting.color_control == GL_SEPARATE_SPECULAR_COLOR;
    for (unsigned unit = 0; unit < MAX_TEXTURE_COORDINATES; unit++)
        enable_unit(ctx, unit, key);
    if (state->combiner_shader_enabled)
        key->combiner_serial = combiner_bound_code(&state->machine->combiner)->serial;
    if (key->combiner_serial) {
        key->color_sum = false;
        return;
    }
    for_each_bit (unit, key->enabled)
        environment_key(ctx, unit, key);
}
