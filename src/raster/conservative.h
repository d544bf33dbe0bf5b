/* Conservative rasterization (NV_conservative_raster). A convex shape touches a pixel, sides and corners included, if
 * its box does and no edge has the whole pixel outside. So each edge moves out by as much as it can vary over half a
 * pixel, and the pixel's centre is tested as usual. */
#pragma once

#include "raster/binner.h"

#define CONSERVATIVE_MAX_CORNERS 24

/* For a point or a line that lies in that box of subpixels. It gains a subpixel for the rounding of its set-up. */
void conservative_widen(struct shape *shape, struct bounds box);
/* Twice a polygon's area, at the precision that the bias gives it. */
int64_t conservative_area(const struct raster_setup *setup, const struct corner *corners, unsigned count);
/* A convex polygon, of which each pixel makes one fragment. */
void conservative_add_polygon(struct binner *binner, const struct shape_source *source, const struct corner *corners,
                              unsigned count);
