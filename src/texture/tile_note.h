/* A clear that a tile has not carried out yet, or that nothing has drawn over since.
 *
 * Only the thread that owns a tile notes a clear, but any number of readers may find the note, and they agree through
 * its state on which of them carries it out. */
#pragma once

#include "texture/image.h"

enum note_state {
    NOTE_NONE,
    NOTE_PENDING,
    NOTE_SETTLING,
    NOTE_HELD, /* the memory has it already, so the same clear again needs no work */
};

struct tile_note {
    atomic_uint state;
    bool complete; /* it sets every bit, so the tile's memory does not matter */
    uint32_t words[4], mask[4];
};

static inline struct tile_note *image_note(const struct image *image, int layer, int x, int y)
{
    size_t columns = DIVIDE_UP(image->width, IMAGE_TILE_SIZE), rows = DIVIDE_UP(image->height, IMAGE_TILE_SIZE);
    return &image->notes[((size_t)layer * rows + (size_t)y / IMAGE_TILE_SIZE) * columns + (size_t)x / IMAGE_TILE_SIZE];
}

/* For reading the tile that holds (x, y): the texel that fills it, or NULL once its memory is up to date. */
const uint32_t *image_prepare_read(struct image *image, int layer, int x, int y);
/* For replacing every sample in `rect`: notes are dropped where it covers a tile, and carried out elsewhere. */
void image_prepare_overwrite(struct image *image, int layer, struct rect rect);

/* The part of `rect` from (x, y) to the edges of the cell there, in a grid of cells of this size. */
static inline struct rect rect_piece(struct rect rect, int x, int y, int width, int height)
{
    int right = MIN(rect.x + rect.width, (x | (width - 1)) + 1),
        top = MIN(rect.y + rect.height, (y | (height - 1)) + 1);
    return (struct rect){x, y, right - x, top - y};
}

static inline struct rect rect_next_piece(struct rect rect, struct rect piece, int width, int height)
{
    if (piece.x + piece.width < rect.x + rect.width)
        return rect_piece(rect, piece.x + piece.width, piece.y, width, height);
    return rect_piece(rect, rect.x, piece.y + piece.height, width, height);
}

/* Cuts `area` along a grid whose cells' sides are powers of two. */
#define for_each_piece(piece, area, cell_width, cell_height)                                                       \
    for (struct rect piece = rect_piece(area, (area).x, (area).y, cell_width, cell_height); !rect_is_empty(piece); \
         piece = rect_next_piece(area, piece, cell_width, cell_height))
