/* Conversions from and to the program's pixels, as generated code. They give the bits of
 * the C code in pixel_route.c, which serves small rectangles and the pixel transfer operations. */
#pragma once

#include "pixel/pixel_route.h"
#include "texture/image_routine.h"
#include "transfer/convert.h"

/* Begins a routine for a row_conversion. False if the route can have none, or memory runs out. */
bool conversion_begin(struct image_routine *routine, const struct pixel_route *route, bool upload);
