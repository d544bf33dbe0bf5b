/* What glEnable switches in the compatibility profile and OpenGL ES 1. */
#include "api/legacy/array_state.h"
#include "state/legacy/lighting.h"

static void generate_all_coordinates(struct context *ctx)
{
    struct texture_generator *generators =
        ctx->legacy.units[MIN(ctx->texture.active_unit, MAX_TEXTURE_COORDINATES)].generators;
    generators[1].enabled = generators[2].enabled = generators[0].enabled;
}

static bool find_unit_capability(struct context *ctx, GLenum cap, struct capability *capability)
{
    struct legacy_unit *unit = &ctx->legacy.units[MIN(ctx->texture.active_unit, MAX_TEXTURE_COORDINATES)];
    switch (cap) {
        ENABLE(GL_TEXTURE_1D, IN_COMPATIBILITY, unit->enabled[TEXTURE_1D], DIRTY_FIXED_FUNCTION);
        ENABLE(GL_TEXTURE_2D, IN_FIXED, unit->enabled[TEXTURE_2D], DIRTY_FIXED_FUNCTION);
        ENABLE(GL_TEXTURE_3D, IN_COMPATIBILITY, unit->enabled[TEXTURE_3D], DIRTY_FIXED_FUNCTION);
        ENABLE(GL_TEXTURE_CUBE_MAP, IN_FIXED, unit->enabled[TEXTURE_CUBE], DIRTY_FIXED_FUNCTION);
        ENABLE(GL_TEXTURE_RECTANGLE, IN_COMPATIBILITY, unit->enabled[TEXTURE_RECTANGLE], DIRTY_FIXED_FUNCTION);
        ENABLE(GL_TEXTURE_EXTERNAL_OES, IN_ES, unit->enabled[TEXTURE_EXTERNAL], DIRTY_FIXED_FUNCTION);
        ENABLE(GL_TEXTURE_GEN_S... GL_TEXTURE_GEN_Q, IN_COMPATIBILITY, unit->generators[cap - GL_TEXTURE_GEN_S].enabled,
               DIRTY_FIXED_FUNCTION);
        ENABLE_ROW(GL_TEXTURE_GEN_STR_OES, IN_ES1, .flag = &unit->generators[0].enabled, .dirty = DIRTY_FIXED_FUNCTION,
                   .changed = generate_all_coordinates);
    }
    return false;
}

static bool find_array_capability(struct context *ctx, GLenum cap, struct capability *capability)
{
    int array = array_state_find(ctx, cap, ctx->legacy.client_active_unit);
    if (array >= 0)
        *capability = (struct capability){
            .word = &ctx->vertex_array->enabled, .bits = BIT(array), .dirty = DIRTY_VERTEX_ARRAY, .client = true};
    return array >= 0;
}

bool find_legacy_capability(struct context *ctx, GLenum cap, struct capability *capability)
{
    struct legacy_state *state = &ctx->legacy;
    switch (cap) {
        ENABLE(GL_NORMALIZE, IN_FIXED, state->transform.normalize, DIRTY_FIXED_FUNCTION);
        ENABLE(GL_RESCALE_NORMAL, IN_FIXED, state->transform.rescale_normal, DIRTY_FIXED_FUNCTION);
        ENABLE(GL_RASTER_POSITION_UNCLIPPED_IBM, IN_COMPATIBILITY, state->transform.unclipped_raster_position, 0);
        ENABLE(GL_LIGHTING, IN_FIXED, state->lighting.enabled, DIRTY_FIXED_FUNCTION);
        ENABLE(GL_LIGHT0... GL_LIGHT0 + MAX_LIGHTS - 1, IN_FIXED, state->lighting.light_enabled[cap - GL_LIGHT0],
               DIRTY_FIXED_FUNCTION);
        ENABLE_ROW(GL_COLOR_MATERIAL, IN_FIXED, .flag = &state->lighting.color_material, .dirty = DIRTY_FIXED_FUNCTION,
                   .changed = lighting_store_tracked);
        ENABLE(GL_FOG, IN_FIXED, state->fog.enabled, DIRTY_FIXED_FUNCTION);
        ENABLE(GL_COLOR_SUM, IN_COMPATIBILITY, state->fog.color_sum, DIRTY_FIXED_FUNCTION);

        ENABLE(GL_POINT_SMOOTH, IN_FIXED, state->point.smooth, DIRTY_FIXED_RASTER);
        ENABLE(GL_POINT_SPRITE, IN_FIXED, state->point.sprite, DIRTY_FIXED_RASTER);
        ENABLE(GL_LINE_STIPPLE, IN_COMPATIBILITY, state->line.stipple, DIRTY_FIXED_RASTER);
        ENABLE(GL_POLYGON_STIPPLE, IN_COMPATIBILITY, state->polygon_stipple, DIRTY_FIXED_RASTER);
        ENABLE(GL_ALPHA_TEST, IN_FIXED, state->color.alpha_test, DIRTY_FIXED_RASTER);
        ENABLE(GL_INDEX_LOGIC_OP, IN_COMPATIBILITY, state->color.index_logic_op, DIRTY_COLOR);

        ENABLE(GL_AUTO_NORMAL, IN_COMPATIBILITY, state->evaluation.auto_normal, 0);
        ENABLE(GL_MAP1_COLOR_4... GL_MAP1_VERTEX_4, IN_COMPATIBILITY,
               state->evaluation.enabled[0][cap - GL_MAP1_COLOR_4], 0);
        ENABLE(GL_MAP2_COLOR_4... GL_MAP2_VERTEX_4, IN_COMPATIBILITY,
               state->evaluation.enabled[1][cap - GL_MAP2_COLOR_4], 0);

        ENABLE(GL_VERTEX_PROGRAM_ARB, IN_COMPATIBILITY, state->assembly_enabled[ASSEMBLY_VERTEX], DIRTY_PROGRAM);
        ENABLE(GL_FRAGMENT_PROGRAM_ARB, IN_COMPATIBILITY, state->assembly_enabled[ASSEMBLY_FRAGMENT], DIRTY_PROGRAM);
        ENABLE(GL_FRAGMENT_SHADER_ATI, IN_COMPATIBILITY, state->combiner_shader_enabled, DIRTY_FIXED_FUNCTION);
        ENABLE(GL_VERTEX_PROGRAM_TWO_SIDE, IN_COMPATIBILITY, state->program_two_sided, DIRTY_FIXED_RASTER);
    }
    if (!find_unit_capability(ctx, cap, capability))
        return find_array_capability(ctx, cap, capability);
    return ctx->texture.active_unit < MAX_TEXTURE_COORDINATES || cap < GL_TEXTURE_GEN_S || cap > GL_TEXTURE_GEN_Q ||
           api_error(ctx, GL_INVALID_OPERATION, "the active texture unit has no coordinates");
}
