/* Sets up a vector of plain points at once, for one sample a pixel. This is part of coverage.c. It does the sums of
 * point_shape in shapes.c; such a point's square has no edges that its bounds do not say. */
#pragma once

#include "raster/small_triangles.h"

/* In subpixels: the side of each square, halved. It moves the centres if they are to be snapped. */
static ALWAYS_INLINE ints small_point_radii(const struct raster_setup *setup, floats size, ints *x, ints *y)
{
    const int32_t half = SUBPIXELS / 2;
    if (setup->point_smooth || setup->state.point_sprite) {
        ints radius = (ints)(size * (float)half + 0x1.8p23f) - (int32_t)float_to_bits(0x1.8p23f);
        return setup->point_smooth ? radius + half : radius;
    }
    ints whole = __builtin_convertvector(size + 0.5f, ints), odd = (whole & 1) * half;
    *x = ((*x + half - odd) & -SUBPIXELS) + odd;
    *y = ((*y + half - odd) & -SUBPIXELS) + odd;
    return whole * half;
}

/* Takes LANES interpolants whose sources are binned points, and fills them in. Gives their bounds in the tile. */
static ALWAYS_INLINE struct bounds_lanes small_points_set_up(const struct tile_worker *worker,
                                                             struct interpolants *interpolants, struct bounds visible)
{
    const struct raster_setup *setup = worker->chunk->draw->setup;
    const uint32_t stride = sizeof(*interpolants);
    ints source[4], window[4], zero = {0}, places = LANE_NUMBERS * (int32_t)stride;
    lanes_load_records((const uint8_t *)&interpolants->source, (const uint32_t *)&places, 1, source);
    lanes_load_records(worker->arguments.vertices, &interpolants->source.vertices[1], stride / sizeof(uint32_t),
                       window);
    ints x = window[0] - worker->arguments.tile_x * SUBPIXELS, y = window[1] - worker->arguments.tile_y * SUBPIXELS;
    floats size = (floats)source[2], least = (floats){0} + (setup->point_smooth ? 1.0f / SUBPIXELS : 1);
    size = (floats)lanes_select(size > least, (ints)size, (ints)least);
    size = (floats)lanes_min((ints)size, lanes_all((int32_t)float_to_bits(MAX_POINT_SIZE)));

    floats step = 1 / size, up = setup->state.sprite_origin_lower_left ? step : -step;
    ints head[4] = {(ints)(to_floats(x - SUBPIXELS / 2) * (1.0f / SUBPIXELS)),
                    (ints)(to_floats(y - SUBPIXELS / 2) * (1.0f / SUBPIXELS)), lanes_all(PRIMITIVE_IS_POINT),
                    (ints)(size / 2)};
    lanes_store_records(interpolants, stride, head);
    lanes_store_records(&interpolants->planes.base, stride, (ints[]){window[2], window[3], zero, zero});
    lanes_store_records(&interpolants->source, stride, (ints[]){source[1], source[1], source[1], source[3]});
    for (unsigned lane = 0; lane < LANES; lane++) {
        struct interpolants *point = &interpolants[lane];
        point->planes.slope_x = point->planes.slope_y = (f32x4){0};
        point->extra = (struct planes){{0.5f, 0.5f, 1}, {step[lane]}, {0, up[lane]}};
    }

    ints radius = small_point_radii(setup, size, &x, &y);
    return bounds_lanes_pixels(&(struct bounds_lanes){x - radius, y - radius, x + radius, y + radius}, 0, visible);
}
