/* The raster state, worked into the form that clipping, set-up and the tiles use. */
#pragma once

#include "fragops/fragops.h"
#include "raster/raster_state.h"
#include "raster/vertex.h"

/* Pixels from (left, bottom) up to but not including (right, top). */
struct bounds {
    int32_t left, bottom, right, top;
};

static inline struct bounds bounds_intersect(struct bounds a, struct bounds b)
{
    return (struct bounds){MAX(a.left, b.left), MAX(a.bottom, b.bottom), MIN(a.right, b.right), MIN(a.top, b.top)};
}

static inline bool bounds_are_empty(struct bounds bounds)
{
    return (bounds.left >= bounds.right) | (bounds.bottom >= bounds.top);
}

struct viewport_setup {
    float scale[3], offset[3];   /* x and y in subpixels */
    float depth_low, depth_high; /* the clamp on a fragment's depth */
    struct bounds scissor;       /* and the target's size */
    struct bounds triangles;     /* and the viewport, since triangles are not clipped to it */
};

struct raster_setup {
    struct raster_state state; /* without its viewports */
    bool multisample;
    bool
        exact_sizes; /* multisampling's rules hold: points and lines are not rounded to pixels, and nothing is smooth */
    bool point_smooth, line_smooth, polygon_smooth;
    bool positive_is_back;         /* the facing of a triangle with a positive area */
    unsigned coverage_samples;     /* the points that a pixel is tested at */
    struct sample_offsets offsets; /* of those, from its centre */
    int32_t reach;                 /* how far they may lie from it, in subpixels */
    float depth_unit;              /* of polygon offset; 0 if the depth buffer is floating-point */
    int layers;
    int32_t guard_band; /* its width and height, in subpixels */
    struct viewport_setup viewports[];
};

static inline bool raster_has_float_depth(const struct raster_setup *setup)
{
    return setup->depth_unit == 0;
}

#define SMOOTH_POLYGON_SAMPLES 16

static inline size_t raster_setup_size(unsigned viewport_count)
{
    return sizeof(struct raster_setup) + viewport_count * sizeof(struct viewport_setup);
}

/* `filled` says that the draw is made of filled polygons alone. `flip_y` is the target's, unless the primitives go to a
 * sink. */
void raster_setup_init(struct raster_setup *setup, const struct raster_state *state, const struct render_target *target,
                       unsigned viewport_count, bool filled, bool flip_y);

struct fragment_trace;

/* Moves the scissor test, and the culling of filled polygons, from the state to the trace, whose routine does them. */
void raster_leave_tests_to_trace(struct raster_state *state, const struct render_target *target,
                                 struct fragment_trace *trace);
