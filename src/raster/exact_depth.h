/* Snapping moves a corner and leaves its depth, which tilts the triangle's plane by more than a floating-point depth
 * buffer can hide. For such a buffer, the plane goes through the corners as they were before. */
#pragma once

#include "raster/primitive.h"

/* Corrects the planes of a triangle, or of a piece of one, whose snapped corners are `corners`. It may move the origin
 * by whole pixels. */
void exact_depth_refine(struct interpolants *triangle, const struct viewport_setup *viewport, const uint8_t *vertices,
                        const struct window_position *const corners[3]);
