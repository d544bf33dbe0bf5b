/* glBitmap (GL 4.6 §14.8). */
#pragma once

#include "legacy/pixel/window_draw.h"
#include "legacy/shading/fixed_shader.h"
#include "pixel/pixel.h"

#define BITMAP_MAX_CELLS 256

/* A part of a bitmap that is at most BITMAP_CELL_SIZE on a side. */
struct bitmap_cell {
    struct rect rect;
    slot_value color;
    float depth;
    uint16_t rows[BITMAP_CELL_SIZE]; /* see PIXELS_BITMAP */
};

/* Cells that wait to be drawn, while GATE_BITMAPS is set. */
struct bitmap_batch {
    struct raster_position position; /* gives them all but their place, depth and primary colour */
    unsigned count;
    struct bitmap_cell cells[BITMAP_MAX_CELLS];
};

/* After window_draw_prepare. False if memory runs out. */
bool bitmap_draw(struct context *ctx, const struct pixel_layout *layout, const void *bits, int width, int height,
                 const float origin[2]);
void bitmap_flush(struct context *ctx);
