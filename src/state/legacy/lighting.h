/* Colour material (GL 4.6 §12.2.3). While it is enabled, the tracked material values are read from the current colour,
 * and are stored only when the tracking ends or moves. */
#pragma once

#include "state/context.h"

/* The material values that a face and a parameter name stand for, a bit for each. Zero if either is invalid. */
unsigned lighting_material_mask(GLenum face, GLenum pname);

static inline unsigned lighting_tracked_materials(const struct legacy_lighting *lighting)
{
    if (!lighting->color_material)
        return 0;
    return lighting_material_mask(lighting->color_material_face, lighting->color_material_mode);
}

const float *lighting_material(const struct context *ctx, unsigned material);
/* Copies the current colour to the values that glColorMaterial names, whether or not it is enabled. */
void lighting_store_tracked(struct context *ctx);
