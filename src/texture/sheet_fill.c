/* Copies an image to its sheet. What is put in the rim is exactly what sampling the image would find there. */
#include <math.h>
#include <string.h>

#include "format/srgb_tables.h"
#include "texture/cube.h"
#include "texture/sheet.h"
#include "texture/tile_note.h"
#include "util/pool.h"

#define PARALLEL_BYTES (256 << 10)
/* Texels that are decoded pass through the stack, in strips this wide. */
#define STRIP_WIDTH 128

struct filling {
    struct image *image;
    size_t texel_size;
    unsigned bands; /* in each layer */
};

/* Any coordinate that the rim has may be -1. */
static uint8_t *texel_at(const struct filling *f, int x, int y, int layer)
{
    const struct sheet *sheet = &f->image->sheet;
    return sheet->data + sheet->origin + layer * (ptrdiff_t)sheet->layer_stride + y * (ptrdiff_t)sheet->row_stride +
           x * (ptrdiff_t)f->texel_size;
}

static void linearize(const uint8_t *codes, uint32_t *words, int count)
{
    const uint16_t *linear = srgb_tables()->linear;
    for (; count > 0; count--, codes += 4, words += 2) {
        words[0] = linear[codes[0]] | (uint32_t)linear[codes[2]] << 16;
        words[1] = linear[codes[1]] | (uint32_t)codes[3] << 24;
    }
}

static void decode_band(const struct filling *f, int layer, struct rect band)
{
    const struct sheet *sheet = &f->image->sheet;
    _Alignas(64) uint8_t rows[4][STRIP_WIDTH * sizeof(union color)];
    for_each_piece (strip, band, STRIP_WIDTH, 4) {
        image_read(f->image, layer, 0, strip, rows, sizeof(rows[0]));
        for (int y = 0; y < strip.height; y++) {
            void *target = texel_at(f, strip.x, strip.y + y, layer);
            if (sheet->texels == SHEET_LINEAR)
                linearize(rows[y], target, strip.width);
            else
                format_unpack_row(sheet->format, rows[y], target, (size_t)strip.width);
        }
    }
}

static void fill_band(void *data, unsigned index, UNUSED unsigned thread)
{
    const struct filling *f = data;
    struct image *image = f->image;
    int layer = (int)(index / f->bands), bottom = (int)(index % f->bands) * IMAGE_TILE_SIZE;
    struct rect band = {0, bottom, image->width, MIN(IMAGE_TILE_SIZE, image->height - bottom)};
    if (format_info(image->format)->size == f->texel_size)
        image_read(image, layer, 0, band, texel_at(f, 0, bottom, layer), image->sheet.row_stride);
    else
        decode_band(f, layer, band);
    for (int y = bottom; y < bottom + band.height; y++) {
        memcpy(texel_at(f, -1, y, layer), texel_at(f, image->width - 1, y, layer), f->texel_size);
        memcpy(texel_at(f, image->width, y, layer), texel_at(f, 0, y, layer), f->texel_size);
    }
}

/* These follow mean_of_three in sample_cube.c. */
static void fill_corner(const struct filling *f, uint8_t *corner, const void *own, const void *one, const void *other)
{
    enum sheet_texels texels = f->image->sheet.texels;
    for (size_t i = 0; texels == SHEET_STORED && i < f->texel_size; i++) {
        unsigned sum = ((const uint8_t *)own)[i] + ((const uint8_t *)one)[i] + ((const uint8_t *)other)[i];
        corner[i] = (uint8_t)((sum + 1) * CUBE_THIRD >> 16);
    }
    for (size_t i = 0; texels == SHEET_LINEAR && i < 4; i++) {
        unsigned x = ((const uint16_t *)own)[i], y = ((const uint16_t *)one)[i], z = ((const uint16_t *)other)[i];
        ((uint16_t *)corner)[i] =
            (uint16_t)(x - 2 * (x * CUBE_THIRD >> 16) + (y * CUBE_THIRD >> 16) + (z * CUBE_THIRD >> 16));
    }
    for (size_t i = 0; texels == SHEET_FLOATS && i < 4; i++) {
        float x = ((const float *)own)[i], y = ((const float *)one)[i], z = ((const float *)other)[i];
        ((float *)corner)[i] = fmaf((y - x) + (z - x), 1.0f / 3.0f, x);
    }
}

static void join_edge(const struct filling *f, int layer, int axis, int side)
{
    int last = f->image->width - 1, outside = side ? last + 1 : -1;
    uint32_t entry = cube_edges[axis][layer % 6 * 2 + side];
    int neighbour = layer - layer % 6 + (int)(entry & EDGE_FACE), across = entry & EDGE_FAR_SIDE ? last : 0;
    for (int i = 0; i <= last; i++) {
        int along = entry & EDGE_REVERSED ? last - i : i;
        memcpy(axis ? texel_at(f, i, outside, layer) : texel_at(f, outside, i, layer),
               entry & EDGE_HORIZONTAL ? texel_at(f, along, across, neighbour) : texel_at(f, across, along, neighbour),
               f->texel_size);
    }
}

static void join_face(const struct filling *f, int layer)
{
    int size = f->image->width;
    for (int edge = 0; edge < 4; edge++)
        join_edge(f, layer, edge / 2, edge % 2);
    for (int corner = 0; corner < 4; corner++) {
        int x = corner % 2 ? size : -1, y = corner / 2 ? size : -1;
        int own_x = CLAMP(x, 0, size - 1), own_y = CLAMP(y, 0, size - 1);
        fill_corner(f, texel_at(f, x, y, layer), texel_at(f, own_x, own_y, layer), texel_at(f, own_x, y, layer),
                    texel_at(f, x, own_y, layer));
    }
}

static void join_rows(const struct filling *f, int layer)
{
    size_t size = ((size_t)f->image->width + 2) * f->texel_size;
    memcpy(texel_at(f, -1, -1, layer), texel_at(f, -1, f->image->height - 1, layer), size);
    memcpy(texel_at(f, -1, f->image->height, layer), texel_at(f, -1, 0, layer), size);
}

void sheet_fill(struct image *image)
{
    const struct sheet *sheet = &image->sheet;
    struct filling f = {image, sheet_texel_size(sheet->texels, sheet->format),
                        DIVIDE_UP((unsigned)image->height, IMAGE_TILE_SIZE)};
    pool_run_if(sheet->size >= PARALLEL_BYTES, fill_band, &f, f.bands * (unsigned)image->layers);
    for (int layer = 0; layer < image->layers; layer++)
        (sheet->rim == RIM_CUBE ? join_face : join_rows)(&f, layer);
    if (sheet->rim == RIM_VOLUME) {
        memcpy(texel_at(&f, -1, -1, -1), texel_at(&f, -1, -1, image->layers - 1), sheet->layer_stride);
        memcpy(texel_at(&f, -1, -1, image->layers), texel_at(&f, -1, -1, 0), sheet->layer_stride);
    }
}
