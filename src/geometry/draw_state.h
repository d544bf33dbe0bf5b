/* All that describes a draw, with no GL in it. */
#pragma once

#include "fragops/fragops.h"
#include "raster/raster_state.h"
#include "shader/bindings.h"

enum vertex_type {
    VERTEX_BYTE,
    VERTEX_UNSIGNED_BYTE,
    VERTEX_SHORT,
    VERTEX_UNSIGNED_SHORT,
    VERTEX_INT,
    VERTEX_UNSIGNED_INT,
    VERTEX_HALF,
    VERTEX_FLOAT,
    VERTEX_DOUBLE,
    VERTEX_FIXED,
    VERTEX_INT_2_10_10_10,
    VERTEX_UNSIGNED_2_10_10_10,
    VERTEX_FLOAT_10_11_11,
};

enum vertex_conversion {
    VERTEX_TO_FLOAT,
    VERTEX_NORMALIZE,
    VERTEX_KEEP, /* integers stay integers, and a double stays two words */
};

struct vertex_format {
    uint8_t type, components, conversion;
    bool bgra;
};

/* With no owner the data is the caller's own memory, and each draw copies the elements that it uses. A current value is
 * such an array with a stride of zero. */
struct vertex_array {
    struct vertex_format format;
    struct buffer_range range; /* from the first element; the size counts only with an owner */
    uint32_t stride, divisor;
};

/* A 64-bit input of more than two components reads words 4 to 7 of its array. It does so from slot ATTRIBUTE_COUNT + n,
 * where n is its own location. */
struct vertex_input {
    struct vertex_array arrays[ATTRIBUTE_COUNT];
};

/* Transform feedback */

struct capture_output {
    uint16_t word;   /* of the last stage's outputs */
    uint16_t offset; /* in words, from the start of the vertex */
    uint8_t buffer, stream;
};

struct capture_layout {
    const struct capture_output *outputs;
    unsigned output_count;
    uint32_t strides[MAX_CAPTURE_BUFFERS]; /* in bytes; 0 for a buffer not in use */
    uint8_t streams[MAX_CAPTURE_BUFFERS];
};

/* A draw that captures has finished, and has advanced these counts, when it returns. */
struct capture {
    const struct capture_layout *layout;
    struct buffer_range buffers[MAX_CAPTURE_BUFFERS];
    size_t written[MAX_CAPTURE_BUFFERS]; /* bytes */
    uint32_t vertices[MAX_VERTEX_STREAMS];
};

/* Queries */

enum counter_kind {
    COUNTER_SAMPLES,
    COUNTER_VERTICES,
    COUNTER_PRIMITIVES,
    COUNTER_INVOCATIONS, /* one for each enum stage; for the control stage, patches */
    COUNTER_GEOMETRY_PRIMITIVES = COUNTER_INVOCATIONS + STAGE_COUNT,
    COUNTER_CLIPPER_INPUT,
    COUNTER_CLIPPER_OUTPUT,
    COUNTER_GENERATED, /* these three have one for each stream */
    COUNTER_CAPTURED = COUNTER_GENERATED + MAX_VERTEX_STREAMS,
    COUNTER_OVERFLOWED = COUNTER_CAPTURED + MAX_VERTEX_STREAMS,
    COUNTER_KIND_COUNT = COUNTER_OVERFLOWED + MAX_VERTEX_STREAMS,
};

/* Draws add to it as they run, in any order. Several kinds may share one. It also serves to hold a time. */
struct counter {
    struct resource resource;
    _Atomic uint64_t value;
};

/* Selection, feedback and the raster position: primitives that survive clipping and culling go here, in order and
 * before the draw returns, and are not rasterized. Outlined polygons arrive as lines or points. */
struct sink_vertex {
    float window[4]; /* w is the clip w */
    float varyings[VARYING_GENERIC0][4];
};

struct primitive_sink {
    /* One vertex is a point, two a line, more a polygon. `reset` marks a line that restarts the stipple. */
    void (*take)(void *data, const struct sink_vertex *vertices, unsigned count, bool reset);
    void *data;
};

struct draw_state {
    struct vertex_input input;
    /* A vertex shader is needed. With no fragment shader, no colour is written. */
    struct shader_bindings stages[STAGE_COMPUTE];
    unsigned patch_vertices;
    float default_outer_levels[4], default_inner_levels[2];
    struct raster_state raster;
    struct fragment_ops fragment;
    struct render_target target;
    struct counter *counters[COUNTER_KIND_COUNT];
    struct capture *capture;
    const struct primitive_sink *sink;
};

struct draw_call {
    enum primitive primitive;
    uint32_t first, count; /* vertices, or indices */
    uint32_t instance_count, base_instance, draw_id, view;
    unsigned index_size;         /* 1, 2 or 4; 0 with no indices */
    struct buffer_range indices; /* with no owner, the caller's own memory */
    int32_t base_vertex;
    bool restart;
    uint32_t restart_index;
};
