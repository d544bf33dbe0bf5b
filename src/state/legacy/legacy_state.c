/* The initial values of the compatibility state (GL 4.6 §23). */
#include "state/legacy/legacy_state.h"

#include <string.h>

#include "state/context.h"
#include "util/memory.h"

bool legacy_shared_init(struct share_group *shared)
{
    atomic_init(&shared->legacy.combiner_serial, 0);
    return true;
}

void legacy_shared_free(UNUSED struct share_group *shared)
{
}

static void init_lighting(struct legacy_lighting *lighting)
{
    static const float material[MATERIAL_PROPERTY_COUNT][4] = {
        {0.2f, 0.2f, 0.2f, 1}, {0.8f, 0.8f, 0.8f, 1}, {0, 0, 0, 1}, {0, 0, 0, 1}, {0, 0, 0, 1}, {0, 1, 1, 1},
    };
    *lighting = (struct legacy_lighting){
        .ambient = {0.2f, 0.2f, 0.2f, 1},
        .color_control = GL_SINGLE_COLOR,
        .color_material_face = GL_FRONT_AND_BACK,
        .color_material_mode = GL_AMBIENT_AND_DIFFUSE,
        .shade_model = GL_SMOOTH,
        .clamp_vertex_color = GL_TRUE,
    };
    memcpy(lighting->materials[0], material, sizeof(material));
    memcpy(lighting->materials[MATERIAL_PROPERTY_COUNT], material, sizeof(material));
    for (unsigned i = 0; i < MAX_LIGHTS; i++) {
        float white = i == 0;
        lighting->lights[i] = (struct light){
            .colors = {{0, 0, 0, 1}, {white, white, white, 1}, {white, white, white, 1}},
            .position = {0, 0, 1, 0},
            .spot_direction = {0, 0, -1},
            .spot_cutoff = 180,
            .attenuation = {1, 0, 0},
        };
    }
}

static void init_unit(struct legacy_unit *unit, GLenum generation)
{
    unit->mode = GL_MODULATE;
    for (unsigned i = 0; i < 4; i++) {
        unit->generators[i].mode = generation;
        unit->generators[i].object_plane[i] = unit->generators[i].eye_plane[i] = i < 2;
    }
    for (unsigned alpha = 0; alpha < 2; alpha++) {
        GLenum operand = alpha ? GL_SRC_ALPHA : GL_SRC_COLOR;
        unit->combiners[alpha] = (struct combiner){
            .function = GL_MODULATE,
            .sources = {GL_TEXTURE, GL_PREVIOUS, GL_CONSTANT, GL_ZERO},
            .operands = {operand, operand, GL_SRC_ALPHA, alpha ? GL_ONE_MINUS_SRC_ALPHA : GL_ONE_MINUS_SRC_COLOR},
            .scale = 1,
        };
    }
}

bool legacy_state_init(struct context *ctx)
{
    struct legacy_state *state = &ctx->legacy;
    for (unsigned i = 0; i < MATRIX_COUNT; i++)
        state->matrices[i].top = MATRIX_IDENTITY;
    state->transform.matrix_mode = GL_MODELVIEW;
    init_lighting(&state->lighting);
    state->fog = (struct legacy_fog){
        .mode = GL_EXP, .source = GL_FRAGMENT_DEPTH, .distance_mode = GL_EYE_PLANE_ABSOLUTE_NV, .density = 1, .end = 1};
    for (size_t i = 0; i < ARRAY_LENGTH(state->units); i++)
        init_unit(&state->units[i], context_is(ctx, IN_ES1) ? GL_REFLECTION_MAP : GL_EYE_LINEAR);
    state->point = (struct legacy_point){.size_max = MAX_POINT_SIZE, .attenuation = {1, 0, 0}};
    state->line = (struct legacy_line){.pattern = 0xffff, .repeat = 1};
    state->color = (struct legacy_color){
        .alpha_function = GL_ALWAYS,
        .clamp_fragment_color = context_is(ctx, IN_FIXED) ? GL_FIXED_ONLY : GL_FALSE,
        .index_mask = UINT32_MAX,
    };
    state->raster =
        (struct raster_position){.valid = true, .window[3] = 1, .index = 1, .colors = {{1, 1, 1, 1}, {0, 0, 0, 1}}};
    for (unsigned i = 0; i < MAX_TEXTURE_COORDINATES; i++)
        state->raster.coordinates[i][3] = 1;
    state->evaluation =
        (struct legacy_evaluation){.segments1 = 1, .segments2 = {1, 1}, .domain1 = {0, 1}, .domain2 = {0, 1, 0, 1}};
    memset(state->polygon_pattern, 0xff, sizeof(state->polygon_pattern));
    state->zoom[0] = state->zoom[1] = 1;
    state->render_mode = GL_RENDER;
    return true;
}

void legacy_state_free(struct context *ctx)
{
    for (unsigned i = 0; i < MATRIX_COUNT; i++)
        memory_free(ctx->legacy.matrices[i].below);
}

void legacy_state_clamp_color(struct context *ctx, const float color[4], float result[4])
{
    bool clamp = context_clamps_now(ctx, ctx->legacy.color.clamp_fragment_color);
    for (unsigned i = 0; i < 4; i++)
        result[i] = clamp ? CLAMP(color[i], 0.0f, 1.0f) : color[i];
}
