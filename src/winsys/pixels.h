/* Copies between Kiln's images and the plain rows of pixels that window systems and programs hold. */
#pragma once

#include "texture/image.h"

/* Unsigned normalised channels in a little-endian word of one to four bytes. A size of 0 means the image's own texels,
 * whatever they are. */
struct pixel_layout {
    uint8_t size;
    uint8_t bits[4], shift[4]; /* of red, green, blue and alpha */
};

#define PIXEL_LAYOUT_BGRA ((struct pixel_layout){4, {8, 8, 8, 8}, {16, 8, 0, 24}})
#define PIXEL_LAYOUT_RGB ((struct pixel_layout){3, {8, 8, 8, 0}, {0, 8, 16, 0}})

struct pixel_rows {
    uint8_t *bottom;
    ptrdiff_t stride;
    struct pixel_layout layout;
};

static inline struct pixel_rows pixel_rows_top_down(void *top, size_t stride, int height, struct pixel_layout layout)
{
    return (struct pixel_rows){(uint8_t *)top + stride * (size_t)(height - 1), -(ptrdiff_t)stride, layout};
}

static inline struct rect pixels_whole(const struct image *image)
{
    return (struct rect){0, 0, image->width, image->height};
}

/* `rows` holds just `rect`. Samples are averaged, and an alpha that the source lacks is 1. */
void pixels_export(struct image *image, struct rect rect, struct pixel_rows rows);
/* Sets every sample of an image whose format is unsigned normalised, unless `rows` holds its own texels. */
void pixels_import(struct image *image, struct rect rect, struct pixel_rows rows);
