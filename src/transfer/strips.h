/* Splits work on a box of an image into strips: parts of one row of 4x4 blocks that fit a buffer on the stack. Each
 * row of tiles is one task for the thread pool, so no two threads touch a tile. */
#pragma once

#include "texture/image.h"

#define STRIP_HEIGHT 4
#define STRIP_ROW_BYTES 4096

static inline int strips_widest(unsigned texel_size)
{
    return (int)(STRIP_ROW_BYTES / texel_size / IMAGE_TILE_SIZE * IMAGE_TILE_SIZE);
}

/* `z` counts from the box's first layer. */
typedef void strip_function(const void *data, struct rect strip, int z);

/* `width` is the widest strip: a multiple of the tile size. `cost` is that of a pixel, where a plain copy is 1. */
void strips_run(strip_function *function, const void *data, struct box box, int width, unsigned cost);
