/* A bitmap is cut into cells, each drawn as one quad whose vertices carry its bits to a shader that discards. Text is a
 * call for each glyph, so cells are batched until some other command needs them drawn. A fragment program cannot be
 * made to discard, so for one, each run of set bits is a quad. */
#include "legacy/pixel/bitmap.h"

#include <math.h>
#include <string.h>

#include "fbo/framebuffer.h"
#include "legacy/machine.h"
#include "util/float_state.h"

struct bitmap {
    const struct pixel_layout *layout;
    const void *bits;
    int left, bottom; /* in the window */
};

static uint32_t reverse_byte(uint32_t byte)
{
    byte = (byte & 0x0f) << 4 | byte >> 4;
    byte = (byte & 0x33) << 2 | (byte >> 2 & 0x33);
    return (byte & 0x55) << 1 | (byte >> 1 & 0x55);
}

/* Up to 16 bits from a position in the window. The first is bit 15, and those past `count` are zero. */
static uint32_t read_bits(const struct bitmap *bitmap, int x, int y, unsigned count)
{
    size_t first = (size_t)(x - bitmap->left) + bitmap->layout->first_bit;
    const uint8_t *bytes = pixel_row(bitmap->layout, bitmap->bits, y - bitmap->bottom, 0) + first / 8;
    uint32_t bits = 0;
    for (unsigned i = 0; 8 * i < first % 8 + count; i++)
        bits |= (bitmap->layout->lsb_first ? reverse_byte(bytes[i]) : bytes[i]) << (16 - 8 * i);
    return bits >> (8 - first % 8) & (0xffff0000u >> count & 0xffff);
}

static bool draw_runs(struct context *ctx, const struct bitmap *bitmap, struct rect visible)
{
    struct window_draw draw;
    if (!window_draw_begin(&draw, ctx, WINDOW_ALL))
        return false;
    int right = visible.x + visible.width;
    for (int y = visible.y; y < visible.y + visible.height; y++) {
        for (int first = visible.x, x = first; x <= right; x++) {
            if (x < right && read_bits(bitmap, x, y, 1))
                continue;
            window_draw_rect(&draw, (struct rect){first, y, x - first, 1});
            first = x + 1;
        }
    }
    window_draw_end(&draw);
    return true;
}

static bool draw_cells(struct context *ctx, const struct bitmap_batch *batch)
{
    struct window_draw draw;
    if (window_draw_prepare(ctx, PIXELS_BITMAP).code != GL_NO_ERROR || !window_draw_begin(&draw, ctx, WINDOW_ALL))
        return false;
    draw.position = &batch->position;
    for (const struct bitmap_cell *cell = batch->cells; cell < batch->cells + batch->count; cell++) {
        draw.color = cell->color;
        draw.depth = cell->depth;
        memcpy(draw.source, cell->rows, sizeof(draw.source));
        window_draw_rect(&draw, cell->rect);
    }
    window_draw_end(&draw);
    return true;
}

void bitmap_flush(struct context *ctx)
{
    if (!(ctx->gate & GATE_BITMAPS))
        return;
    struct bitmap_batch *batch = &ctx->legacy.machine->bitmaps;
    float_state host = float_state_enter();
    if (!draw_cells(ctx, batch))
        renderer_note_failure(ctx->renderer);
    float_state_leave(host);
    batch->count = 0;
    ctx->gate &= ~GATE_BITMAPS;
}

static void add_cell(struct context *ctx, const struct bitmap *bitmap, struct rect rect)
{
    struct bitmap_batch *batch = &ctx->legacy.machine->bitmaps;
    struct bitmap_cell *cell = &batch->cells[batch->count];
    uint32_t any = 0;
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        uint32_t bits = read_bits(bitmap, rect.x, y, rect.width);
        cell->rows[y % BITMAP_CELL_SIZE] = (uint16_t)((bits << 16 | bits) >> rect.x % BITMAP_CELL_SIZE);
        any |= bits;
    }
    if (!any)
        return;
    cell->rect = rect;
    cell->color = window_raster_color(ctx);
    cell->depth = ctx->legacy.raster.window[2];
    if (batch->count++ == 0)
        batch->position = ctx->legacy.raster;
    ctx->gate |= GATE_BITMAPS;
    if (batch->count == BITMAP_MAX_CELLS)
        bitmap_flush(ctx);
}

/* The distance changes with each glRasterPos, but only fog reads it. */
static bool can_join_batch(const struct context *ctx)
{
    const struct raster_position *a = &ctx->legacy.machine->bitmaps.position, *b = &ctx->legacy.raster;
    return (!ctx->legacy.fog.enabled || float_to_bits(a->distance) == float_to_bits(b->distance)) &&
           memcmp(a->colors[1], b->colors[1], sizeof(a->colors[1])) == 0 &&
           memcmp(a->coordinates, b->coordinates, sizeof(a->coordinates)) == 0;
}

bool bitmap_draw(struct context *ctx, const struct pixel_layout *layout, const void *bits, int width, int height,
                 const float origin[2])
{
    const struct raster_position *position = &ctx->legacy.raster;
    struct bitmap bitmap = {layout, bits,
                            window_first_pixel(floor(window_snap((double)position->window[0] - origin[0]))),
                            window_first_pixel(floor(window_snap((double)position->window[1] - origin[1])))};
    struct rect visible = rect_intersect((struct rect){bitmap.left, bitmap.bottom, width, height},
                                         framebuffer_draw_area(ctx, ctx->framebuffer.bound[FRAMEBUFFER_DRAW]));
    if (!ctx->legacy.machine->stages.fixed_fragment)
        return draw_runs(ctx, &bitmap, visible);

    if (!can_join_batch(ctx))
        bitmap_flush(ctx);
    for (int y = 0; y < visible.height; y += BITMAP_CELL_SIZE) {
        for (int x = 0; x < visible.width; x += BITMAP_CELL_SIZE) {
            struct rect cell = {visible.x + x, visible.y + y, BITMAP_CELL_SIZE, BITMAP_CELL_SIZE};
            add_cell(ctx, &bitmap, rect_intersect(cell, visible));
        }
    }
    return true;
}
