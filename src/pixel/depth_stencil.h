/* Depth and stencil values on their way between formats. A double carries 32 bits of depth without loss. */
#pragma once

#include "pixel/pixel.h"

struct depth_stencil {
    double depth;
    uint32_t stencil;
};

/* Rows of stored texels. Packing clamps depth to [0, 1], and leaves the part that is not asked for as it was. */
void depth_stencil_unpack_texels(enum format format, const void *texels, struct depth_stencil *values, int count);
void depth_stencil_pack_texels(enum format format, const struct depth_stencil *values, void *texels, int count,
                               bool depth, bool stencil);

/* Rows of the program's pixels, of a depth or stencil kind. */
void depth_stencil_unpack_pixels(const struct pixel_layout *layout, const uint8_t *row, int x, int count,
                                 struct depth_stencil *values);
void depth_stencil_pack_pixels(const struct pixel_layout *layout, uint8_t *row, int x, int count,
                               const struct depth_stencil *values);

void depth_stencil_transfer(const struct pixel_transfer *transfer, struct depth_stencil *values, int count);
