/* The raster position, and the rectangles of pixels that are drawn there (GL 4.6 §14.8, §18.1, §18.3.1). */
#pragma once

#include "legacy/pixel/window_draw.h"

void raster_position_transform(struct context *ctx, slot_value position);
void raster_position_set_window(struct context *ctx, const float window[4]);

/* Pixels in memory, and where they go. */
struct pixel_rectangle {
    const struct pixel_layout *layout;
    const void *pixels;
    int width, height;
    double origin[2], zoom[2];
    const struct pixel_transfer *transfer; /* may be NULL */
    bool direct;                           /* colours skip shading, and all but WINDOW_COLOR's operations */
};

/* The functions below need a complete framebuffer with the buffers that they name, and are false if memory runs out. */

bool pixel_path_draw(struct context *ctx, const struct pixel_rectangle *rectangle);
/* `type` is one that glCopyPixels takes. */
bool pixel_path_copy(struct context *ctx, struct rect source, GLenum type);
/* OES_draw_texture: x, y, z, width and height. */
bool pixel_path_draw_texture(struct context *ctx, const float box[5]);
bool accumulation_run(struct context *ctx, GLenum operation, float value);
