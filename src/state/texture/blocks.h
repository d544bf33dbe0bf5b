/* The blocks of a compressed level, and the images decoded from them. */
#pragma once

#include "format/compression.h"
#include "texture/image.h"

struct renderer;

/* A view may read the blocks as the other format of their class, and each class has two. */
#define MAX_DECODINGS 2

struct texture_blocks {
    struct resource resource;
    uint8_t *data;
    size_t row_stride, layer_stride;
    struct decoding {
        enum compression compression;
        struct image *image;
    } decodings[MAX_DECODINGS];
};

/* Zeroed blocks, whose first decoding is `image`. NULL if memory runs out, as the others are false. */
struct texture_blocks *blocks_create(enum compression compression, struct image *image);
/* The image that `compression` decodes to, made on first use. */
struct image *blocks_decoding(struct renderer *renderer, struct texture_blocks *blocks, enum compression compression);

/* Boxes are in texels, start at the corner of a block, and end at one or at the image's edge. */
uint8_t *blocks_at(const struct texture_blocks *blocks, int x, int y, int layer);
/* After the blocks were written. */
bool blocks_decode(struct renderer *renderer, struct texture_blocks *blocks, struct box box);
/* After one decoded image was written. Without an encoder for the format, the blocks stay as they were. */
bool blocks_encode(struct renderer *renderer, struct texture_blocks *blocks, struct image *image, struct box box);
