/* Hands clipped primitives to the draw's sink, for selection, feedback and the raster position. */
#pragma once

#include "geometry/clip.h"

/* The clipper's corners from `first` on, wrapping round: one for a point, two for a line, or a whole polygon. */
void sink_deliver(const struct clipper *clipper, unsigned first, unsigned count, bool back, bool starts_stipple);
