/* The pixel transfer operations of the compatibility profile (GL 4.6 §8.4.5): scale and bias, shift and offset, maps.
 */
#pragma once

#include "format/format.h"

#define MAX_PIXEL_MAP_SIZE 256

enum pixel_kind { PIXEL_COLOR, PIXEL_INTEGER, PIXEL_INDEX, PIXEL_DEPTH, PIXEL_STENCIL, PIXEL_DEPTH_STENCIL };

/* In the order of GL's names, from GL_PIXEL_MAP_I_TO_I. */
enum pixel_map_name {
    PIXEL_MAP_INDEX,
    PIXEL_MAP_STENCIL,
    PIXEL_MAP_INDEX_TO_RED,                     /* then green, blue and alpha */
    PIXEL_MAP_RED = PIXEL_MAP_INDEX_TO_RED + 4, /* likewise */
    PIXEL_MAP_COUNT = PIXEL_MAP_RED + 4,
};

struct pixel_map {
    int size; /* at least 1; a power of two for the maps of indices */
    float values[MAX_PIXEL_MAP_SIZE];
};

/* The part that belongs to GL_PIXEL_MODE_BIT. */
struct pixel_modes {
    float scale[4], bias[4], depth_scale, depth_bias;
    int index_shift, index_offset;
    bool map_color, map_stencil;
};

struct pixel_transfer {
    struct pixel_modes modes;
    struct pixel_map maps[PIXEL_MAP_COUNT];
};

/* `transfer` starts zeroed. */
void pixel_transfer_init(struct pixel_transfer *transfer);
/* False if pixels of that kind would come out unchanged, or `transfer` is NULL. */
bool pixel_transfer_is_active(const struct pixel_transfer *transfer, enum pixel_kind kind);

/* Values are as pixel_unpack gives them. Nothing is clamped, and indices stay indices. */
void pixel_transfer_apply(const struct pixel_transfer *transfer, enum pixel_kind kind, union color *values, int count);
/* Shifts and offsets colour indices, and looks their colours up. */
void pixel_transfer_index_to_color(const struct pixel_transfer *transfer, union color *values, int count);
uint32_t pixel_transfer_stencil(const struct pixel_transfer *transfer, uint32_t stencil);
