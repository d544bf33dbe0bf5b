/* Works out how the stages of a draw fit together. */
#include "geometry/pipeline.h"

#include <string.h>

#include "geometry/assemble.h"

#define JOB_PRIMITIVES 512
/* A job's geometry shaders get room for about this many vertices. */
#define JOB_EMITTED_VERTICES 4096
#define TESSELLATION_AMPLIFICATION 256

_Static_assert(sizeof(struct vertex_key) <= ROUTINE_MAX_KEY_SIZE, "the key must fit the routine cache");

static bool is_outlined(const struct raster_state *raster)
{
    return (!(raster->cull & FACE_FRONT) && raster->polygon_mode[0] != POLYGON_FILL) ||
           (!(raster->cull & FACE_BACK) && raster->polygon_mode[1] != POLYGON_FILL);
}

static unsigned raster_kinds(const struct raster_state *raster, unsigned corners)
{
    static const uint8_t kinds[] = {PRIMITIVE_IS_POINT, PRIMITIVE_IS_LINE, PRIMITIVE_IS_POLYGON};
    if (corners < 3)
        return kinds[corners - 1];
    return (raster->cull & FACE_FRONT ? 0 : kinds[raster->polygon_mode[0]]) |
           (raster->cull & FACE_BACK ? 0 : kinds[raster->polygon_mode[1]]);
}

/* Layouts */

static void want_for_rasterizer(uint8_t wanted[VARYING_COUNT], const struct raster_state *raster,
                                const struct shader *fragment)
{
    memcpy(wanted, fragment->inputs, VARYING_VERTEX_COUNT);
    if (raster->two_sided_color) {
        wanted[VARYING_BACK_COLOR] = wanted[VARYING_COLOR];
        wanted[VARYING_BACK_SECONDARY_COLOR] = wanted[VARYING_SECONDARY_COLOR];
    }
    wanted[VARYING_POINT_SIZE] |= raster->program_point_size;
    wanted[VARYING_LAYER] = wanted[VARYING_VIEWPORT] = 1;
    wanted[VARYING_PRIMITIVE_ID] |= fragment->system_values >> SYSTEM_PRIMITIVE_ID & 1;
    wanted[VARYING_CLIP_DISTANCE] |= raster->clip_enables & 0xf;
    wanted[VARYING_CLIP_DISTANCE + 1] |= raster->clip_enables >> 4;
}

static void describe_last_stage(struct pipeline *pipeline, const struct draw_state *state,
                                const struct shader *fragment, enum primitive primitive)
{
    const struct raster_state *raster = &state->raster;
    const struct shader *shader = pipeline->shaders[pipeline->last];
    struct output_key *key = &pipeline->keys[pipeline->last].output;
    uint8_t *stored = key->layout.components;
    want_for_rasterizer(stored, raster, fragment);
    if (state->sink)
        memset(stored, 0xf, VARYING_GENERIC0);
    for (unsigned i = 0; state->capture && i < state->capture->layout->output_count; i++) {
        unsigned word = state->capture->layout->outputs[i].word;
        stored[word / 4] |= BIT(word % 4);
    }
    for (unsigned slot = 0; slot < VARYING_COUNT; slot++)
        stored[slot] &= shader->outputs[slot];

    key->last = true;
    key->hides_nans = !state->sink && !state->capture && !fragment->takes_inputs_whole &&
                      pipeline->output_corners > 1 && (!raster->flat_shade || raster->clamp_vertex_color) &&
                      !stored[VARYING_LAYER] && !stored[VARYING_VIEWPORT];
    key->window_space = raster->window_space;
    key->clamp_color = raster->clamp_vertex_color;
    if (!raster->window_space) {
        key->depth_zero_to_one = raster->depth_zero_to_one;
        key->clip_near = !raster->depth_clamp_near;
        key->clip_far = !raster->depth_clamp_far;
        uint8_t written = shader->outputs[VARYING_CLIP_DISTANCE] | shader->outputs[VARYING_CLIP_DISTANCE + 1] << 4;
        key->clip_enables = written ? raster->clip_enables & written : raster->clip_enables;
        stored[VARYING_CLIP_DISTANCE] |= key->clip_enables & 0xf;
        stored[VARYING_CLIP_DISTANCE + 1] |= key->clip_enables >> 4;
    }
    bool has_edge_flags =
        primitive == PRIMITIVE_TRIANGLES || primitive == PRIMITIVE_QUADS || primitive == PRIMITIVE_POLYGON;
    stored[VARYING_EDGE_FLAG] = pipeline->last == STAGE_VERTEX && has_edge_flags && is_outlined(raster) &&
                                state->input.arrays[ATTRIBUTE_EDGE_FLAG].range.data;
}

/* A control shader can read its outputs back, so all of them are kept. */
static void connect(struct pipeline *pipeline, enum stage from, enum stage to, unsigned corners)
{
    const struct shader *producer = pipeline->shaders[from], *consumer = pipeline->shaders[to];
    uint8_t *stored = pipeline->keys[from].output.layout.components;
    for (unsigned slot = 0; slot < VARYING_COUNT; slot++)
        stored[slot] = producer->outputs[slot] & (from == STAGE_CONTROL ? 0xf : consumer->inputs[slot]);
    if (to == STAGE_EVALUATION) {
        stored[VARYING_OUTER_LEVEL] = 0xf;
        stored[VARYING_INNER_LEVEL] = 0x3;
    }
    pipeline->keys[to].input = pipeline->keys[from].output.layout;
    pipeline->keys[to].input_corners = (uint8_t)corners;
}

static unsigned corners_leaving(const struct shader *shader)
{
    const struct shader_layout *layout = &shader->layout;
    if (shader->stage == STAGE_CONTROL)
        return layout->patch_vertices;
    if (shader->stage == STAGE_EVALUATION)
        return layout->point_mode ? 1 : layout->domain == PRIMITIVE_LINES ? 2 : 3;
    return assemble_corner_count(layout->output_primitive, false);
}

static void connect_stages(struct pipeline *pipeline)
{
    unsigned corners = pipeline->input_corners;
    for (enum stage stage = STAGE_CONTROL; stage < GEOMETRY_STAGE_COUNT; stage++) {
        if (pipeline->shaders[stage]) {
            connect(pipeline, pipeline->last, stage, corners);
            corners = corners_leaving(pipeline->shaders[stage]);
            pipeline->last = stage;
        }
    }
    pipeline->output_corners = corners;
}

static void locate_outputs(struct pipeline *pipeline)
{
    for (enum stage stage = STAGE_VERTEX; stage < GEOMETRY_STAGE_COUNT; stage++) {
        if (pipeline->shaders[stage])
            pipeline->strides[stage] = vertex_layout_size(&pipeline->keys[stage].output.layout);
    }
    const struct output_key *key = &pipeline->keys[pipeline->last].output;
    pipeline->point_size = vertex_layout_offset(&key->layout, VARYING_POINT_SIZE * 4);
    pipeline->layer = vertex_layout_offset(&key->layout, VARYING_LAYER * 4);
    pipeline->viewport = vertex_layout_offset(&key->layout, VARYING_VIEWPORT * 4);
    pipeline->edge_flag = vertex_layout_offset(&key->layout, VARYING_EDGE_FLAG * 4);
    for (unsigned plane = 0; plane < MAX_CLIP_DISTANCES; plane++)
        pipeline->clip_distances[plane] = vertex_layout_offset(&key->layout, VARYING_CLIP_DISTANCE * 4 + plane);
}

/* The rest */

static void size_jobs(struct pipeline *pipeline)
{
    const struct shader *geometry = pipeline->shaders[STAGE_GEOMETRY];
    pipeline->job_size = JOB_PRIMITIVES;
    pipeline->amplification = 1;
    if (geometry) {
        unsigned invocations = MAX(geometry->layout.invocations, 1u);
        pipeline->amplification = invocations * MAX(geometry->layout.max_vertices, 1u);
        pipeline->job_size =
            CLAMP(JOB_EMITTED_VERTICES / pipeline->amplification, DIVIDE_UP(IR_LANES, invocations), JOB_PRIMITIVES);
    }
    /* The control stage runs a patch in each lane of a single batch. */
    if (pipeline->shaders[STAGE_EVALUATION]) {
        pipeline->job_size = DIVIDE_UP(IR_LANES, pipeline->amplification);
        pipeline->amplification *= TESSELLATION_AMPLIFICATION;
    }
}

static uint32_t attributes_read(const struct pipeline *pipeline)
{
    const uint8_t *inputs = pipeline->shaders[STAGE_VERTEX]->inputs;
    uint32_t attributes = pipeline->edge_flag == VERTEX_WORD_ABSENT ? 0 : BIT(ATTRIBUTE_EDGE_FLAG);
    for (unsigned slot = 0; slot < ATTRIBUTE_COUNT + MAX_VERTEX_ATTRIBUTES; slot++)
        attributes |= inputs[slot] ? BIT(slot % ATTRIBUTE_COUNT) : 0;
    return attributes;
}

static bool set_up_rasterizer(struct pipeline *pipeline, struct arena *arena, const struct draw_state *state,
                              struct fragment_trace *trace)
{
    pipeline->kinds = raster_kinds(&state->raster, pipeline->output_corners);
    bool filled = pipeline->output_corners == 3 && !is_outlined(&state->raster);
    if (!state->raster.discard && pipeline->output_corners > 1)
        pipeline->shapes = pipeline->output_corners == 2 ? 1 : !filled ? 3 : state->raster.conservative;
    bool is_plain = !state->sink && pipeline->layer == VERTEX_WORD_ABSENT && pipeline->viewport == VERTEX_WORD_ABSENT;
    pipeline->plain_triangles = is_plain && filled && !state->raster.conservative;
    pipeline->plain_points = is_plain && pipeline->output_corners == 1 && !state->raster.conservative;

    unsigned viewport_count = pipeline->viewport == VERTEX_WORD_ABSENT ? 1 : MAX_VIEWPORTS;
    struct raster_setup *setup = arena_alloc_raw(arena, raster_setup_size(viewport_count), 16);
    struct raster_state traced;
    if (trace) {
        traced = state->raster;
        raster_leave_tests_to_trace(&traced, &state->target, trace);
    }
    if (setup)
        raster_setup_init(setup, trace ? &traced : &state->raster, &state->target, viewport_count, filled,
                          state->target.flip_y && !state->sink);
    pipeline->setup = setup;
    return setup != NULL;
}

struct pipeline *pipeline_describe(struct arena *arena, const struct draw_state *state, const struct shader *fragment,
                                   enum primitive primitive, struct fragment_trace *trace)
{
    struct pipeline *pipeline = arena_new(arena, struct pipeline);
    if (!pipeline)
        return NULL;
    for (enum stage stage = STAGE_VERTEX; stage < GEOMETRY_STAGE_COUNT; stage++)
        pipeline->shaders[stage] = state->stages[stage].shader;
    bool uses_adjacency = pipeline->shaders[STAGE_GEOMETRY] != NULL;
    pipeline->input_corners =
        primitive == PRIMITIVE_PATCHES ? state->patch_vertices : assemble_corner_count(primitive, uses_adjacency);

    connect_stages(pipeline);
    describe_last_stage(pipeline, state, fragment, primitive);
    locate_outputs(pipeline);
    size_jobs(pipeline);
    pipeline->attributes = attributes_read(pipeline);
    memcpy(pipeline->default_outer_levels, state->default_outer_levels, sizeof(state->default_outer_levels));
    memcpy(pipeline->default_inner_levels, state->default_inner_levels, sizeof(state->default_inner_levels));
    memcpy(pipeline->counters, state->counters, sizeof(state->counters));
    pipeline->capture = state->capture;
    pipeline->sink = state->sink;
    return set_up_rasterizer(pipeline, arena, state, trace) ? pipeline : NULL;
}
