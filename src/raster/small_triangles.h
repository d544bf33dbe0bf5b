/* Sets up a vector of triangles at once, in 32-bit arithmetic. This is part of coverage.c. It does the sums of
 * primitive.h, which serve for a triangle too large for these. */
#pragma once

#include "raster/bounds_lanes.h"
#include "raster/tile.h"

/* Up to this width and height, an edge function in square subpixels fits 32 bits within 8 pixels of the triangle. */
#define SMALL_EXTENT (112 * SUBPIXELS)

struct small_triangles {
    struct bounds_lanes bounds; /* in the tile */
    uints a[3], b[3], c[3];     /* in subpixels, from the centre of the tile's first pixel */
    uint32_t too_large;         /* a bit for each lane */
};

struct corner_lanes {
    ints x, y;
    floats z, inverse_w;
};

static ALWAYS_INLINE floats to_floats(ints x)
{
    return __builtin_convertvector(x, floats);
}

static ALWAYS_INLINE void small_bounds(struct small_triangles *out, const struct corner_lanes p[3],
                                       struct bounds visible, int32_t reach)
{
    const int32_t half = SUBPIXELS / 2;
    struct bounds_lanes box = bounds_lanes_of((ints[]){p[0].x + half, p[1].x + half, p[2].x + half},
                                              (ints[]){p[0].y + half, p[1].y + half, p[2].y + half});
    out->too_large = bounds_lanes_exceed(&box, SMALL_EXTENT);
    out->bounds = bounds_lanes_pixels(&box, reach, visible);
}

static ALWAYS_INLINE void small_edges(struct small_triangles *out, const struct corner_lanes p[3], ints area)
{
    ints clockwise = area >> 31;
    for (unsigned e = 0; e < 3; e++) {
        const struct corner_lanes *from = &p[e], *to = &p[(e + 1) % 3];
        ints a = ((from->y - to->y) ^ clockwise) - clockwise, b = ((to->x - from->x) ^ clockwise) - clockwise;
        ints excludes_boundary = (a < 0) | ((a == 0) & (b <= 0));
        out->a[e] = (uints)a;
        out->b[e] = (uints)b;
        out->c[e] = (uints)excludes_boundary - (uints)a * (uints)from->x - (uints)b * (uints)from->y;
    }
}

static ALWAYS_INLINE void small_planes(struct interpolants *out, const struct corner_lanes p[3], ints area)
{
    floats zero = {0}, scale = SUBPIXELS / to_floats(area);
    floats x1 = to_floats(p[1].x - p[0].x), y1 = to_floats(p[1].y - p[0].y);
    floats x2 = to_floats(p[2].x - p[0].x), y2 = to_floats(p[2].y - p[0].y);
    floats change1[4] = {p[1].z - p[0].z, p[1].inverse_w - p[0].inverse_w, p[1].inverse_w, zero};
    floats change2[4] = {p[2].z - p[0].z, p[2].inverse_w - p[0].inverse_w, zero, p[2].inverse_w};
    ints base[4] = {(ints)p[0].z, (ints)p[0].inverse_w, (ints)zero, (ints)zero}, slope_x[4], slope_y[4];
    for (unsigned plane = 0; plane < 4; plane++) {
        slope_x[plane] = (ints)((change1[plane] * y2 - change2[plane] * y1) * scale);
        slope_y[plane] = (ints)((change2[plane] * x1 - change1[plane] * x2) * scale);
    }
    lanes_store_records(&out->planes.base, sizeof(*out), base);
    lanes_store_records(&out->planes.slope_x, sizeof(*out), slope_x);
    lanes_store_records(&out->planes.slope_y, sizeof(*out), slope_y);
}

/* To the same end as exact_depth.h: gives each corner the depth of the place that it was snapped to. A triangle less
 * than a few subpixels wide has no slope to go by. */
static ALWAYS_INLINE void small_exact_depths(struct corner_lanes p[3], ints area, const struct tile_worker *worker,
                                             const struct interpolants *interpolants)
{
    const struct viewport_setup *viewport = worker->chunk->draw->setup->viewports;
    float center_x = viewport->offset[0] - (float)(worker->arguments.tile_x * SUBPIXELS) - SUBPIXELS / 2.0f;
    float center_y = viewport->offset[1] - (float)(worker->arguments.tile_y * SUBPIXELS) - SUBPIXELS / 2.0f;
    floats x1 = to_floats(p[1].x - p[0].x), y1 = to_floats(p[1].y - p[0].y), z1 = p[1].z - p[0].z;
    floats x2 = to_floats(p[2].x - p[0].x), y2 = to_floats(p[2].y - p[0].y), z2 = p[2].z - p[0].z;
    floats size = to_floats(area), scale = 1 / size;
    floats slope_x = (z1 * y2 - z2 * y1) * scale, slope_y = (z2 * x1 - z1 * x2) * scale;
    ints is_wide = size * size > 16 * (x1 * x1 + y1 * y1 + x2 * x2 + y2 * y2);
    for (unsigned corner = 0; corner < 3; corner++) {
        ints clip[4];
        lanes_load_records(worker->arguments.vertices + offsetof(struct vertex, clip),
                           &interpolants->source.vertices[corner], sizeof(*interpolants) / sizeof(uint32_t), clip);
        floats x = (floats)clip[0] * p[corner].inverse_w * viewport->scale[0];
        floats y = (floats)clip[1] * p[corner].inverse_w * viewport->scale[1];
        floats moved_x = to_floats(p[corner].x) - center_x - x, moved_y = to_floats(p[corner].y) - center_y - y;
        p[corner].z += (floats)((ints)(slope_x * moved_x + slope_y * moved_y) & is_wide);
    }
}

/* Takes LANES interpolants whose vertices are set, and fills in the rest of them. `visible` is in the tile. */
static ALWAYS_INLINE void small_triangles_set_up(struct small_triangles *out, const struct tile_worker *worker,
                                                 struct interpolants *interpolants, struct bounds visible)
{
    const struct raster_setup *setup = worker->chunk->draw->setup;
    struct corner_lanes p[3];
    for (unsigned corner = 0; corner < 3; corner++) {
        ints words[4];
        lanes_load_records(worker->arguments.vertices, &interpolants->source.vertices[corner],
                           sizeof(*interpolants) / sizeof(uint32_t), words);
        p[corner] = (struct corner_lanes){words[0] - (worker->arguments.tile_x * SUBPIXELS + SUBPIXELS / 2),
                                          words[1] - (worker->arguments.tile_y * SUBPIXELS + SUBPIXELS / 2),
                                          (floats)words[2], (floats)words[3]};
    }
    ints area = (ints)((uints)(p[1].x - p[0].x) * (uints)(p[2].y - p[0].y) -
                       (uints)(p[2].x - p[0].x) * (uints)(p[1].y - p[0].y));
    small_bounds(out, p, visible, setup->reach);
    small_edges(out, p, area);
    if (raster_has_float_depth(setup))
        small_exact_depths(p, area, worker, interpolants);
    small_planes(interpolants, p, area);

    ints is_back = (area >> 31 ^ -(int32_t)setup->positive_is_back) & PRIMITIVE_IS_BACK;
    ints head[4] = {(ints)(to_floats(p[0].x) * (1.0f / SUBPIXELS)), (ints)(to_floats(p[0].y) * (1.0f / SUBPIXELS)),
                    is_back | PRIMITIVE_IS_POLYGON, lanes_all(0)};
    lanes_store_records(interpolants, sizeof(*interpolants), head);
}
