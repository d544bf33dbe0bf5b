/* A recorded draw: immutable copies of the state, in the form that the geometry stages use.
 *
 * Draws share the parts that did not change between them. All of it lives until their batch has run. */
#pragma once

#include "geometry/draw_state.h"
#include "raster/scene.h"

#define GEOMETRY_STAGE_COUNT STAGE_FRAGMENT

/* Shapes how a stage stores its vertices. The rest of the fields matter only in the last stage. */
struct output_key {
    struct vertex_layout layout;
    bool last;
    bool hides_nans; /* its floats go only into arithmetic, so the bits of a NaN do not matter */
    bool window_space, depth_zero_to_one, clip_near, clip_far, clamp_color;
    uint8_t clip_enables;
};

/* Of a tessellation or geometry stage. */
struct stage_key {
    struct output_key output;
    struct vertex_layout input;
    uint8_t input_corners;
};

struct vertex_key {
    struct output_key output;
    struct vertex_format formats[ATTRIBUTE_COUNT];
    uint32_t attributes, constant_arrays, instanced_arrays;
};

struct pipeline {
    const struct shader *shaders[GEOMETRY_STAGE_COUNT];
    struct stage_key keys[GEOMETRY_STAGE_COUNT];
    uint32_t strides[GEOMETRY_STAGE_COUNT]; /* of each stage's vertices */
    enum stage last;
    unsigned input_corners, output_corners; /* of the primitives that enter the first stage, and leave the last */
    unsigned kinds;                         /* enum primitive_flag: what the rasterizer gets */
    unsigned shapes;                        /* that the rasterizer sets up for each primitive, unless it is clipped */
    uint32_t job_size;                      /* in input primitives */
    uint32_t amplification;                 /* a guess at the vertices that come out for each one that goes in */
    uint32_t attributes;                    /* the vertex arrays that are read */
    bool plain_triangles, plain_points;     /* filled if triangles, and all for the first layer and viewport */

    /* Where the last stage's vertices have these, or VERTEX_WORD_ABSENT. */
    int32_t point_size, layer, viewport, edge_flag, clip_distances[MAX_CLIP_DISTANCES];

    const struct raster_setup *setup;
    float default_outer_levels[4], default_inner_levels[2];
    struct counter *counters[COUNTER_KIND_COUNT];
    struct capture *capture;
    const struct primitive_sink *sink;
};

/* `fragment` stands in for the state's fragment shader. `trace` may be NULL. NULL if memory runs out. */
struct pipeline *pipeline_describe(struct arena *arena, const struct draw_state *state, const struct shader *fragment,
                                   enum primitive primitive, struct fragment_trace *trace);

static inline void pipeline_count(const struct pipeline *pipeline, enum counter_kind kind, uint64_t amount)
{
    if (UNLIKELY(pipeline->counters[kind]))
        atomic_fetch_add_explicit(&pipeline->counters[kind]->value, amount, memory_order_relaxed);
}

/* Element n is at data + (n - first) * stride, if n - first is below count. */
struct fetch_array {
    const uint8_t *data;
    uint64_t count;
    uint32_t stride, first, divisor;
    uint8_t element_size;
    bool by_place; /* it has an element for each of the draw's indices, not for each vertex */
};

struct fetch_arrays {
    bool routine_can_fetch; /* otherwise each job makes arrays of its own */
    unsigned count;
    struct fetch_array items[];
};

struct draw {
    struct raster_draw raster;
    const struct pipeline *pipeline;
    struct draw_call call;             /* its indices start at the first one */
    const struct fetch_arrays *arrays; /* one for each of the pipeline's attributes */
    struct routine *routines[GEOMETRY_STAGE_COUNT];
    struct shader_arguments arguments[GEOMETRY_STAGE_COUNT];
};
