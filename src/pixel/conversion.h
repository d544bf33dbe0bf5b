/* Conversions between stored formats, and from and to the program's pixels, as generated code. They give the bits of
 * the C code in pixel_route.c, which serves small rectangles and the pixel transfer operations. */
#pragma once

#include "pixel/pixel_route.h"
#include "texture/image_routine.h"

/* A job of fewer pixels than this is over too soon to repay compiling, even if many are alike. */
#define CONVERSION_MIN_PIXELS 1024

/* Begins a routine for a row_conversion. False if the route can have none, or memory runs out. */
bool conversion_begin(struct image_routine *routine, const struct pixel_route *route, bool upload);

/* Turns the words of one stored format into those of another. Of depth and stencil, what is not copied comes from this
 * batch's target block. */
void conversion_build_texels(struct ir_builder *b, enum format source, enum format target, bool depth, bool stencil,
                             ir_value words[4]);
