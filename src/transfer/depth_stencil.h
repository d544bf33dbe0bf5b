/* Depth and stencil values on their way between formats. A double carries 32 bits of depth without loss. */
#pragma once

#include "transfer/pixel_transfer.h"

struct depth_stencil {
    double depth;
    uint32_t stencil;
};

/* Rows of stored texels. Packing clamps depth to [0, 1], and leaves the part that is not asked for as it was. */
void depth_stencil_unpack_texels(enum format format, const void *texels, struct depth_stencil *values, int count);
void depth_stencil_pack_texels(enum format format, const struct depth_stencil *values, void *texels, int count,
                               bool depth, bool stencil);

void depth_stencil_transfer(const struct pixel_transfer *transfer, struct depth_stencil *values, int count);
