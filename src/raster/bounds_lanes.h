/* The bounds of a vector of triangles, as primitive.h finds those of one. */
#pragma once

#include "raster/setup.h"
#include "util/lanes.h"

struct bounds_lanes {
    ints left, bottom, right, top;
};

static ALWAYS_INLINE struct bounds_lanes bounds_lanes_of(const ints x[3], const ints y[3])
{
    return (struct bounds_lanes){lanes_min(lanes_min(x[0], x[1]), x[2]), lanes_min(lanes_min(y[0], y[1]), y[2]),
                                 lanes_max(lanes_max(x[0], x[1]), x[2]), lanes_max(lanes_max(y[0], y[1]), y[2])};
}

/* A bit for each box that is wider or higher than `extent`. */
static ALWAYS_INLINE uint32_t bounds_lanes_exceed(const struct bounds_lanes *box, uint32_t extent)
{
    return lanes_signs(((uints)box->right - (uints)box->left > extent) |
                       ((uints)box->top - (uints)box->bottom > extent));
}

/* The visible pixels with a sample point in each box of subpixels. */
static ALWAYS_INLINE struct bounds_lanes bounds_lanes_pixels(const struct bounds_lanes *box, int32_t reach,
                                                             struct bounds visible)
{
    uint32_t low = (uint32_t)(SUBPIXELS / 2 - 1 - reach), high = (uint32_t)(SUBPIXELS / 2 - 1 + reach);
    ints left = (ints)((uints)box->left + low) >> SUBPIXEL_BITS,
         bottom = (ints)((uints)box->bottom + low) >> SUBPIXEL_BITS;
    ints right = (ints)((uints)box->right + high) >> SUBPIXEL_BITS,
         top = (ints)((uints)box->top + high) >> SUBPIXEL_BITS;
    return (struct bounds_lanes){lanes_max(left, lanes_all(visible.left)), lanes_max(bottom, lanes_all(visible.bottom)),
                                 lanes_min(right, lanes_all(visible.right)), lanes_min(top, lanes_all(visible.top))};
}
