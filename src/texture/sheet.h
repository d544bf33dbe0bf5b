/* A *sheet* is a second copy of an image, laid out for linear filtering: plain rows, inside a rim one texel wide. A
 * filter's taps are then side by side, so a lane needs one address and one load for each row, however the image wraps.
 * Texels that are costly to decode are kept decoded.
 *
 * Sampling gives the same bits from a sheet as from the image, so an image has one only while that saves time. */
#pragma once

#include "texture/sample.h"

enum sheet_texels {
    SHEET_NONE,
    SHEET_STORED, /* as in the image */
    SHEET_LINEAR, /* sRGB, as the two words that it is filtered in */
    SHEET_FLOATS, /* a union color */
};

enum sheet_rim {
    RIM_PLANE,  /* each layer's opposite edges */
    RIM_VOLUME, /* those, and the opposite layers */
    RIM_CUBE,   /* the neighbouring faces */
};

/* What a sheet for that key holds, if one can serve it. */
enum sheet_texels sheet_texels_for(const struct texture_key *key);
unsigned sheet_texel_size(enum sheet_texels texels, enum format format);

/* Sets the key's `sheet` if sampling from sheets is likely to pay, and there is memory for them. Each invocation of the
 * shader makes `lookups` filtered lookups. Gives the number of levels that need sheet_refresh before each pass. */
unsigned sheet_choose(struct texture_key *key, struct texture_descriptor *descriptor, unsigned lookups);
/* Copies the image again if it has changed. Nothing may write it meanwhile. */
void sheet_refresh(struct image *image);
/* Notes that so many invocations had these textures, for sheet_choose to go by. */
void sheet_count(const struct texture_descriptor *descriptors, unsigned count, uint32_t invocations);
void sheet_free(struct image *image);

/* sheet_fill.c */
void sheet_fill(struct image *image);
