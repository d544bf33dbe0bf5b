/* The glGet values of the compatibility profile and OpenGL ES 1 (GL 4.6 §23). */
#include "api/legacy/array_state.h"
#include "api/legacy/matrices.h"
#include "api/legacy/pixel_modes.h"
#include "legacy/machine.h"

static bool get_matrix(struct context *ctx, GLenum mode, bool transposed, struct get_value *value)
{
    int index = matrices_find(ctx, mode);
    if (index < 0)
        return api_error(ctx, GL_INVALID_OPERATION, "the active texture unit has no matrix");
    struct matrix matrix = ctx->legacy.matrices[index].top;
    if (transposed)
        matrix_transpose(&matrix, &matrix);
    return get_set_floats(value, GET_AS_FLOAT, matrix.m, 16);
}

static bool get_depth(struct context *ctx, GLenum mode, struct get_value *value)
{
    int index = matrices_find(ctx, mode);
    if (index < 0)
        return api_error(ctx, GL_INVALID_OPERATION, "the active texture unit has no matrix");
    return GET_LIST(get_set_ints, GET_AS_INT, int64_t, ctx->legacy.matrices[index].pushed + 1);
}

#define GET_MATRIX(name, depth_name, mode, apis)                                        \
    GET_ROW(GL_##name, apis, get_matrix(ctx, mode, false, value));                      \
    GET_ROW(GL_TRANSPOSE_##name, IN_COMPATIBILITY, get_matrix(ctx, mode, true, value)); \
    GET_ROW(GL_##depth_name, apis, get_depth(ctx, mode, value))

static bool get_transform(struct context *ctx, GLenum pname, struct get_value *value)
{
    GLenum mode = ctx->legacy.transform.matrix_mode;
    switch (pname) {
        GET_ENUM(GL_MATRIX_MODE, IN_FIXED, mode);
        GET_MATRIX(MODELVIEW_MATRIX, MODELVIEW_STACK_DEPTH, GL_MODELVIEW, IN_FIXED);
        GET_MATRIX(PROJECTION_MATRIX, PROJECTION_STACK_DEPTH, GL_PROJECTION, IN_FIXED);
        GET_MATRIX(TEXTURE_MATRIX, TEXTURE_STACK_DEPTH, GL_TEXTURE, IN_FIXED);
        GET_MATRIX(CURRENT_MATRIX_ARB, CURRENT_MATRIX_STACK_DEPTH_ARB, mode, IN_COMPATIBILITY);
    }
    return false;
}

static bool get_limit(struct context *ctx, GLenum pname, struct get_value *value)
{
    switch (pname) {
        GET_INT(GL_MAX_MODELVIEW_STACK_DEPTH, IN_FIXED, MAX_MATRIX_DEPTH);
        GET_INT(GL_MAX_PROJECTION_STACK_DEPTH, IN_FIXED, MAX_MATRIX_DEPTH);
        GET_INT(GL_MAX_TEXTURE_STACK_DEPTH, IN_FIXED, MAX_MATRIX_DEPTH);
        GET_INT(GL_MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB, IN_COMPATIBILITY, MAX_MATRIX_DEPTH);
        GET_INT(GL_MAX_PROGRAM_MATRICES_ARB, IN_COMPATIBILITY, MAX_PROGRAM_MATRICES);
        GET_INT(GL_MAX_LIGHTS, IN_FIXED, MAX_LIGHTS);
        GET_INT(GL_MAX_SHININESS_NV, IN_COMPATIBILITY, MAX_LIGHT_EXPONENT);
        GET_INT(GL_MAX_SPOT_EXPONENT_NV, IN_COMPATIBILITY, MAX_LIGHT_EXPONENT);
        GET_INT(GL_MAX_TEXTURE_UNITS, IN_FIXED, MAX_TEXTURE_COORDINATES);
        GET_INT(GL_MAX_TEXTURE_COORDS, IN_COMPATIBILITY, MAX_TEXTURE_COORDINATES);
        GET_INT(GL_MAX_LIST_NESTING, IN_COMPATIBILITY, MAX_LIST_NESTING);
        GET_INT(GL_MAX_EVAL_ORDER, IN_COMPATIBILITY, MAX_EVALUATOR_ORDER);
        GET_INT(GL_MAX_NAME_STACK_DEPTH, IN_COMPATIBILITY, MAX_NAME_STACK_DEPTH);
        GET_INT(GL_MAX_PIXEL_MAP_TABLE, IN_COMPATIBILITY, MAX_PIXEL_MAP_SIZE);
        GET_INT(GL_MAX_ATTRIB_STACK_DEPTH, IN_COMPATIBILITY, MAX_ATTRIBUTE_STACK_DEPTH);
        GET_INT(GL_MAX_CLIENT_ATTRIB_STACK_DEPTH, IN_COMPATIBILITY, MAX_ATTRIBUTE_STACK_DEPTH);

        GET_INT(GL_NUM_FRAGMENT_REGISTERS_ATI, IN_COMPATIBILITY, COMBINER_REGISTERS);
        GET_INT(GL_NUM_FRAGMENT_CONSTANTS_ATI, IN_COMPATIBILITY, COMBINER_CONSTANTS);
        GET_INT(GL_NUM_PASSES_ATI, IN_COMPATIBILITY, COMBINER_PASSES);
        GET_INT(GL_NUM_INSTRUCTIONS_PER_PASS_ATI, IN_COMPATIBILITY, COMBINER_PAIRS);
        GET_INT(GL_NUM_INSTRUCTIONS_TOTAL_ATI, IN_COMPATIBILITY, COMBINER_PASSES * COMBINER_PAIRS);
        GET_INT(GL_COLOR_ALPHA_PAIRING_ATI, IN_COMPATIBILITY, true);
        GET_INT(GL_NUM_LOOPBACK_COMPONENTS_ATI, IN_COMPATIBILITY, 3);
        GET_INT(GL_NUM_INPUT_INTERPOLATOR_COMPONENTS_ATI, IN_COMPATIBILITY, 3);
    }
    return false;
}

static bool check_coordinate_unit(struct context *ctx)
{
    return ctx->texture.active_unit < MAX_TEXTURE_COORDINATES ||
           api_error(ctx, GL_INVALID_OPERATION, "the active texture unit has no coordinates");
}

static bool get_current(struct context *ctx, GLenum pname, struct get_value *value)
{
    const union attribute_value *current = ctx->current;
    const struct raster_position *raster = &ctx->legacy.raster;
    size_t unit = ctx->texture.active_unit;
    switch (pname) {
        GET_COLOR(GL_CURRENT_COLOR, IN_FIXED, current[ATTRIBUTE_COLOR].floats);
        GET_COLOR(GL_CURRENT_SECONDARY_COLOR, IN_COMPATIBILITY, current[ATTRIBUTE_SECONDARY_COLOR].floats);
        GET_ROW(GL_CURRENT_NORMAL, IN_FIXED,
                get_set_floats(value, GET_AS_NORMALIZED, current[ATTRIBUTE_NORMAL].floats, 3));
        GET_FLOAT(GL_CURRENT_FOG_COORD, IN_COMPATIBILITY, current[ATTRIBUTE_FOG].floats[0]);
        GET_FLOAT(GL_CURRENT_INDEX, IN_COMPATIBILITY, current[ATTRIBUTE_COLOR_INDEX].floats[0]);
        GET_INT(GL_EDGE_FLAG, IN_COMPATIBILITY, current[ATTRIBUTE_EDGE_FLAG].floats[0] != 0);
        GET_ROW(GL_CURRENT_TEXTURE_COORDS, IN_FIXED,
                check_coordinate_unit(ctx) &&
                    get_set_floats(value, GET_AS_FLOAT, current[ATTRIBUTE_TEXTURE0 + unit].floats, 4));

        GET_FLOATS(GL_CURRENT_RASTER_POSITION, IN_COMPATIBILITY, raster->window, 4);
        GET_INT(GL_CURRENT_RASTER_POSITION_VALID, IN_COMPATIBILITY, raster->valid);
        GET_FLOAT(GL_CURRENT_RASTER_DISTANCE, IN_COMPATIBILITY, raster->distance);
        GET_FLOAT(GL_CURRENT_RASTER_INDEX, IN_COMPATIBILITY, raster->index);
        GET_COLOR(GL_CURRENT_RASTER_COLOR, IN_COMPATIBILITY, raster->colors[0]);
        GET_COLOR(GL_CURRENT_RASTER_SECONDARY_COLOR, IN_COMPATIBILITY, raster->colors[1]);
        GET_ROW(GL_CURRENT_RASTER_TEXTURE_COORDS, IN_COMPATIBILITY,
                check_coordinate_unit(ctx) && get_set_floats(value, GET_AS_FLOAT, raster->coordinates[unit], 4));

        GET_ENUM(GL_CLIENT_ACTIVE_TEXTURE, IN_FIXED, GL_TEXTURE0 + ctx->legacy.client_active_unit);
        GET_INT(GL_ARRAY_ELEMENT_LOCK_FIRST_EXT, IN_COMPATIBILITY, ctx->legacy.locked_first);
        GET_INT(GL_ARRAY_ELEMENT_LOCK_COUNT_EXT, IN_COMPATIBILITY, ctx->legacy.locked_count);
        /* EXT_vertex_array's counts are hints that are not kept. */
        GET_INT(GL_VERTEX_ARRAY_COUNT_EXT, IN_COMPATIBILITY, 0);
        GET_INT(GL_NORMAL_ARRAY_COUNT_EXT, IN_COMPATIBILITY, 0);
        GET_INT(GL_COLOR_ARRAY_COUNT_EXT, IN_COMPATIBILITY, 0);
        GET_INT(GL_INDEX_ARRAY_COUNT_EXT, IN_COMPATIBILITY, 0);
        GET_INT(GL_TEXTURE_COORD_ARRAY_COUNT_EXT, IN_COMPATIBILITY, 0);
        GET_INT(GL_EDGE_FLAG_ARRAY_COUNT_EXT, IN_COMPATIBILITY, 0);
    }
    return array_state_get(ctx, ctx->vertex_array, ctx->legacy.client_active_unit, pname, value);
}

static bool get_fragment_color(struct context *ctx, const float color[4], unsigned count, struct get_value *value)
{
    float clamped[4];
    legacy_state_clamp_color(ctx, color, clamped);
    return get_set_floats(value, GET_AS_NORMALIZED, clamped, count);
}

static bool get_shading(struct context *ctx, GLenum pname, struct get_value *value)
{
    const struct legacy_state *state = &ctx->legacy;
    const struct legacy_lighting *lighting = &state->lighting;
    switch (pname) {
        GET_ENUM(GL_SHADE_MODEL, IN_FIXED, lighting->shade_model);
        GET_ENUM(GL_CLAMP_VERTEX_COLOR, IN_COMPATIBILITY, lighting->clamp_vertex_color);
        GET_ENUM(GL_COLOR_MATERIAL_FACE, IN_COMPATIBILITY, lighting->color_material_face);
        GET_ENUM(GL_COLOR_MATERIAL_PARAMETER, IN_COMPATIBILITY, lighting->color_material_mode);
        GET_COLOR(GL_LIGHT_MODEL_AMBIENT, IN_FIXED, lighting->ambient);
        GET_INT(GL_LIGHT_MODEL_LOCAL_VIEWER, IN_COMPATIBILITY, lighting->local_viewer);
        GET_INT(GL_LIGHT_MODEL_TWO_SIDE, IN_FIXED, lighting->two_sided);
        GET_ENUM(GL_LIGHT_MODEL_COLOR_CONTROL, IN_COMPATIBILITY, lighting->color_control);

        GET_ENUM(GL_FOG_MODE, IN_FIXED, state->fog.mode);
        GET_ENUM(GL_FOG_COORD_SRC, IN_COMPATIBILITY, state->fog.source);
        GET_ENUM(GL_FOG_DISTANCE_MODE_NV, IN_COMPATIBILITY, state->fog.distance_mode);
        GET_ROW(GL_FOG_COLOR, IN_FIXED, get_fragment_color(ctx, state->fog.color, 4, value));
        GET_FLOAT(GL_FOG_DENSITY, IN_FIXED, state->fog.density);
        GET_FLOAT(GL_FOG_START, IN_FIXED, state->fog.start);
        GET_FLOAT(GL_FOG_END, IN_FIXED, state->fog.end);
        GET_FLOAT(GL_FOG_INDEX, IN_COMPATIBILITY, state->fog.index);

        GET_FLOAT(GL_POINT_SIZE_MIN, IN_FIXED, state->point.size_min);
        GET_FLOAT(GL_POINT_SIZE_MAX, IN_FIXED, state->point.size_max);
        GET_FLOATS(GL_POINT_DISTANCE_ATTENUATION, IN_FIXED, state->point.attenuation, 3);
        GET_INT(GL_LINE_STIPPLE_PATTERN, IN_COMPATIBILITY, state->line.pattern);
        GET_INT(GL_LINE_STIPPLE_REPEAT, IN_COMPATIBILITY, state->line.repeat);

        GET_ENUM(GL_ALPHA_TEST_FUNC, IN_FIXED, state->color.alpha_function);
        GET_ROW(GL_ALPHA_TEST_REF, IN_FIXED,
                get_fragment_color(ctx, (float[4]){state->color.alpha_reference}, 1, value));
        GET_ENUM(GL_CLAMP_FRAGMENT_COLOR, IN_COMPATIBILITY, state->color.clamp_fragment_color);
        GET_INT(GL_INDEX_WRITEMASK, IN_COMPATIBILITY, (GLint)state->color.index_mask);
        GET_FLOAT(GL_INDEX_CLEAR_VALUE, IN_COMPATIBILITY, state->color.clear_index);
        GET_COLOR(GL_ACCUM_CLEAR_VALUE, IN_COMPATIBILITY, state->clear_accumulation);
    }
    return false;
}

static bool get_pixel_mode(struct context *ctx, GLenum pname, struct get_value *value)
{
    struct pixel_transfer *transfer = &ctx->texture.transfer;
    switch (pname) {
        GET_INT(GL_MAP_COLOR, IN_COMPATIBILITY, transfer->modes.map_color);
        GET_INT(GL_MAP_STENCIL, IN_COMPATIBILITY, transfer->modes.map_stencil);
        GET_INT(GL_INDEX_SHIFT, IN_COMPATIBILITY, transfer->modes.index_shift);
        GET_INT(GL_INDEX_OFFSET, IN_COMPATIBILITY, transfer->modes.index_offset);
        GET_FLOAT(GL_ZOOM_X, IN_COMPATIBILITY, ctx->legacy.zoom[0]);
        GET_FLOAT(GL_ZOOM_Y, IN_COMPATIBILITY, ctx->legacy.zoom[1]);
        GET_INT(GL_PIXEL_MAP_I_TO_I_SIZE... GL_PIXEL_MAP_A_TO_A_SIZE, IN_COMPATIBILITY,
                transfer->maps[pname - GL_PIXEL_MAP_I_TO_I_SIZE].size);
    }
    const float *factor = pixel_modes_factor(&transfer->modes, pname);
    return factor && context_is(ctx, IN_COMPATIBILITY) && get_set_floats(value, GET_AS_FLOAT, factor, 1);
}

static bool get_special(struct context *ctx, GLenum pname, struct get_value *value)
{
    const struct legacy_machine *machine = ctx->legacy.machine;
    const struct legacy_evaluation *grid = &ctx->legacy.evaluation;
    switch (pname) {
        GET_INT(GL_MAP1_GRID_SEGMENTS, IN_COMPATIBILITY, grid->segments1);
        GET_INT(GL_MAP2_GRID_SEGMENTS, IN_COMPATIBILITY, grid->segments2[0], grid->segments2[1]);
        GET_FLOATS(GL_MAP1_GRID_DOMAIN, IN_COMPATIBILITY, grid->domain1, 2);
        GET_FLOATS(GL_MAP2_GRID_DOMAIN, IN_COMPATIBILITY, grid->domain2, 4);

        GET_ENUM(GL_RENDER_MODE, IN_COMPATIBILITY, ctx->legacy.render_mode);
        GET_INT(GL_NAME_STACK_DEPTH, IN_COMPATIBILITY, machine->selection.depth);
        GET_INT(GL_SELECTION_BUFFER_SIZE, IN_COMPATIBILITY, (int64_t)machine->selection.size);
        GET_POINTER(GL_SELECTION_BUFFER_POINTER, IN_COMPATIBILITY, machine->selection.buffer);
        GET_INT(GL_FEEDBACK_BUFFER_SIZE, IN_COMPATIBILITY, (int64_t)machine->feedback.size);
        GET_ENUM(GL_FEEDBACK_BUFFER_TYPE, IN_COMPATIBILITY, machine->feedback.type);
        GET_POINTER(GL_FEEDBACK_BUFFER_POINTER, IN_COMPATIBILITY, machine->feedback.buffer);

        GET_INT(GL_LIST_BASE, IN_COMPATIBILITY, ctx->legacy.list_base);
        GET_INT(GL_LIST_INDEX, IN_COMPATIBILITY, object_name(machine->compiler.list));
        GET_ENUM(GL_LIST_MODE, IN_COMPATIBILITY, machine->compiler.mode);
        GET_INT(GL_ATTRIB_STACK_DEPTH, IN_COMPATIBILITY, machine->stacks.server_depth);
        GET_INT(GL_CLIENT_ATTRIB_STACK_DEPTH, IN_COMPATIBILITY, machine->stacks.client_depth);

        GET_INT(GL_PROGRAM_ERROR_POSITION_ARB, IN_COMPATIBILITY, machine->assembly.error.position);
        GET_POINTER(GL_PROGRAM_ERROR_STRING_ARB, IN_COMPATIBILITY, machine->assembly.error.message);
    }
    return false;
}

bool get_legacy_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    return get_transform(ctx, pname, value) || get_limit(ctx, pname, value) || get_shading(ctx, pname, value) ||
           get_special(ctx, pname, value) || get_pixel_mode(ctx, pname, value) || get_current(ctx, pname, value);
}
