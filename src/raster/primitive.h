/* Primitives as the tiles see them.
 *
 * Varyings get no set-up. A primitive has planes for its depth, for 1/w, and for the weights of its second and third
 * vertices over w; the fragment routine mixes the three vertices' own words by those weights. A piece of a clipped
 * triangle, or an edge of an outlined one, keeps the original vertices and has only its own planes. The first vertex is
 * always the provoking one. */
#pragma once

#include <math.h>

#include "raster/setup.h"
#include "util/vector.h"

enum primitive_flag {
    PRIMITIVE_IS_BACK = BIT(0),
    PRIMITIVE_IS_POINT = BIT(1),
    PRIMITIVE_IS_LINE = BIT(2),
    PRIMITIVE_IS_POLYGON = BIT(3),
};

/* Four linear functions of a pixel's offset from the primitive's origin. */
struct planes {
    f32x4 base, slope_x, slope_y;
};

enum { PLANE_DEPTH, PLANE_INVERSE_W, PLANE_WEIGHT1, PLANE_WEIGHT2 };
enum { PLANE_SPRITE_S, PLANE_SPRITE_T, PLANE_FADE };
enum { PLANE_STIPPLE, PLANE_ACROSS, PLANE_ALONG, PLANE_REMAINING }; /* distances in pixels */
/* A wide line of whole pixels has these instead: a pixel's place in its column or row, and 1 if those are rows. */
enum { PLANE_COPY = PLANE_ACROSS, PLANE_IN_ROWS };

/* A plain triangle or point is set up by each tile that it touches, so that little has to be kept for it. */
struct binned_primitive {
    /* Offsets; or PRIMITIVE_SHAPE and the index of a shape; or PRIMITIVE_POINT, an offset and the bits of its size. */
    uint32_t vertices[3];
    uint32_t id;
};

#define PRIMITIVE_SHAPE UINT32_MAX
#define PRIMITIVE_POINT (UINT32_MAX - 1)

static inline bool binned_is_triangle(const struct binned_primitive *primitive)
{
    return primitive->vertices[0] < PRIMITIVE_POINT;
}

/* What the fragment routine reads of a primitive. */
struct interpolants {
    float x, y; /* the origin, less half a pixel so that whole numbers are pixel centres */
    uint32_t flags;
    float radius; /* of a point, or half a line's width */
    struct planes planes;
    struct binned_primitive source;
    struct planes extra; /* of a point or a line */
};

/* Inside where a * x + b * y + c >= 0, with x and y in subpixels. */
struct edge {
    int32_t a, b;
    int64_t c;
};

#define MAX_EDGES 4

/* Anything but a plain triangle: a convex region. Unused edges are zero. */
struct shape {
    struct interpolants interpolants;
    struct edge edges[MAX_EDGES];
    struct bounds bounds;
    uint16_t layer, viewport;
    bool round; /* only samples within the radius of the origin count */
};

/* A corner of a piece of a primitive, and where it lies between the original vertices. */
struct corner {
    struct window_position window;
    float weight1, weight2;
    float rest[2]; /* what snapping took from x and y, in subpixels; only with a precision bias */
};

/* Twice the area, in square subpixels. Positive if the corners run anticlockwise. */
static ALWAYS_INLINE int64_t triangle_area(const struct window_position *p0, const struct window_position *p1,
                                           const struct window_position *p2)
{
    return (int64_t)(p1->x - p0->x) * (p2->y - p0->y) - (int64_t)(p2->x - p0->x) * (p1->y - p0->y);
}

/* The pixels with a sample point in a box of subpixels, where samples are up to `reach` from a pixel's centre. */
static ALWAYS_INLINE struct bounds pixels_in(struct bounds box, int32_t reach)
{
    int32_t low = SUBPIXELS / 2 - 1 - reach, high = SUBPIXELS / 2 - 1 + reach;
    return (struct bounds){(box.left + low) >> SUBPIXEL_BITS, (box.bottom + low) >> SUBPIXEL_BITS,
                           (box.right + high) >> SUBPIXEL_BITS, (box.top + high) >> SUBPIXEL_BITS};
}

static ALWAYS_INLINE struct bounds triangle_bounds(const struct window_position *p0, const struct window_position *p1,
                                                   const struct window_position *p2, int32_t reach)
{
    int32_t left = MIN(p0->x, p1->x), bottom = MIN(p0->y, p1->y), right = MAX(p0->x, p1->x), top = MAX(p0->y, p1->y);
    return pixels_in((struct bounds){MIN(left, p2->x), MIN(bottom, p2->y), MAX(right, p2->x), MAX(top, p2->y)}, reach);
}

/* The edge through (x, y) that has the direction (a, b) pointing inwards. A sample exactly on it belongs to the region
 * on its right or, if the edge is level, above it: the top-left rule for an image stored bottom row first. */
static ALWAYS_INLINE struct edge edge_through(int32_t x, int32_t y, int32_t a, int32_t b)
{
    bool owns_boundary = (a > 0) | ((a == 0) & (b > 0));
    return (struct edge){a, b, -(int64_t)a * x - (int64_t)b * y - !owns_boundary};
}

static ALWAYS_INLINE void triangle_edges(const struct window_position *p0, const struct window_position *p1,
                                         const struct window_position *p2, int64_t area, struct edge edges[3])
{
    const struct window_position *second = area > 0 ? p1 : p2, *third = area > 0 ? p2 : p1;
    edges[0] = edge_through(p0->x, p0->y, p0->y - second->y, second->x - p0->x);
    edges[1] = edge_through(second->x, second->y, second->y - third->y, third->x - second->x);
    edges[2] = edge_through(third->x, third->y, third->y - p0->y, p0->x - third->x);
}

static ALWAYS_INLINE f32x4 corner_values(const struct corner *corner)
{
    float inverse_w = corner->window.inverse_w;
    return (f32x4){corner->window.z, inverse_w, corner->weight1 * inverse_w, corner->weight2 * inverse_w};
}

static ALWAYS_INLINE void interpolants_set_origin(struct interpolants *interpolants, int32_t x, int32_t y)
{
    int32_t half = SUBPIXELS / 2;
    interpolants->x = (float)(x - half) * (1.0f / SUBPIXELS);
    interpolants->y = (float)(y - half) * (1.0f / SUBPIXELS);
}

/* The planes that take `values` at the corners, with the first corner as origin. */
static ALWAYS_INLINE struct planes triangle_planes(const struct window_position *p0, const struct window_position *p1,
                                                   const struct window_position *p2, const f32x4 values[3],
                                                   int64_t area)
{
    float scale = SUBPIXELS / (float)area;
    f32x4 change1 = values[1] - values[0], change2 = values[2] - values[0];
    return (struct planes){
        values[0],
        (change1 * (float)(p2->y - p0->y) - change2 * (float)(p1->y - p0->y)) * scale,
        (change2 * (float)(p1->x - p0->x) - change1 * (float)(p2->x - p0->x)) * scale,
    };
}

/* GL 4.6 §14.6.5. `depth` is the largest of the polygon's. */
static inline float polygon_offset(const struct raster_setup *setup, const struct planes *planes, float depth)
{
    const struct raster_state *state = &setup->state;
    float slope = MAX(fabsf(planes->slope_x[PLANE_DEPTH]), fabsf(planes->slope_y[PLANE_DEPTH]));
    float unit =
        setup->depth_unit != 0 ? setup->depth_unit : float_from_bits(float_to_bits(depth) & 0x7f800000) * 0x1p-23f;
    float offset = slope * state->offset_factor + unit * state->offset_units;
    if (state->offset_clamp > 0)
        return MIN(offset, state->offset_clamp);
    return state->offset_clamp < 0 ? MAX(offset, state->offset_clamp) : offset;
}
