/* A long, slanting primitive touches few of the tiles in its box. Those that it may touch lie between two parallel
 * lines, where |x * column + y * row + constant| is at most 1. A zeroed corridor holds every tile. */
#pragma once

#include "raster/scene.h"

struct corridor {
    float x, y, constant;
};

struct corridor corridor_of_triangle(const uint8_t *vertices, const struct binned_primitive *triangle);
struct corridor corridor_of_shape(const struct shape *shape);
/* As scene_mark, for the tiles of the box that are in the corridor. */
unsigned corridor_mark(struct corridor corridor, struct scene *scene, unsigned chunk, struct tile_box box);
