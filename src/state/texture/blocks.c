/* Keeps a compressed level's blocks and its decoded images in step, a band of rows at a time. */
#include "state/texture/blocks.h"

#include "render/renderer.h"
#include "util/memory.h"

/* A multiple of every block height. */
#define BAND_HEIGHT 240

static void destroy_blocks(struct resource *resource)
{
    struct texture_blocks *blocks = CONTAINER_OF(resource, struct texture_blocks, resource);
    memory_free_storage(blocks->data, blocks->layer_stride * blocks->decodings[0].image->layers);
    for (unsigned i = 0; i < MAX_DECODINGS; i++)
        resource_release((struct resource *)blocks->decodings[i].image);
    memory_free(blocks);
}

struct texture_blocks *blocks_create(enum compression compression, struct image *image)
{
    const struct compression_info *info = compression_info(compression);
    struct texture_blocks *blocks = memory_alloc(sizeof(*blocks));
    if (!blocks)
        return NULL;
    blocks->row_stride = DIVIDE_UP((size_t)image->width, info->block_width) * info->block_size;
    blocks->layer_stride = DIVIDE_UP((size_t)image->height, info->block_height) * blocks->row_stride;
    blocks->data = memory_alloc_storage(blocks->layer_stride * image->layers);
    if (!blocks->data) {
        memory_free(blocks);
        return NULL;
    }
    resource_init(&blocks->resource, destroy_blocks);
    resource_retain(&image->resource);
    blocks->decodings[0] = (struct decoding){compression, image};
    return blocks;
}

uint8_t *blocks_at(const struct texture_blocks *blocks, int x, int y, int layer)
{
    const struct compression_info *info = compression_info(blocks->decodings[0].compression);
    return blocks->data + layer * blocks->layer_stride + y / info->block_height * blocks->row_stride +
           (size_t)(x / info->block_width) * info->block_size;
}

static bool convert(struct renderer *renderer, struct texture_blocks *blocks, struct decoding decoding, struct box box,
                    bool encode)
{
    if (box.width <= 0 || box.height <= 0)
        return true;
    ptrdiff_t stride = (ptrdiff_t)box.width * format_info(decoding.image->format)->size;
    uint8_t *rows = memory_resize(NULL, stride * MIN(box.height, BAND_HEIGHT));
    if (!rows)
        return false;
    renderer_sync(renderer, &decoding.image->resource, ACCESS_WRITE);
    for (int layer = box.z; layer < box.z + box.depth; layer++) {
        for (int y = box.y; y < box.y + box.height; y += BAND_HEIGHT) {
            struct rect band = {box.x, y, box.width, MIN(BAND_HEIGHT, box.y + box.height - y)};
            uint8_t *first = blocks_at(blocks, band.x, band.y, layer);
            if (encode) {
                image_read(decoding.image, layer, 0, band, rows, stride);
                compression_encode(decoding.compression, first, blocks->row_stride, band.width, band.height, rows,
                                   stride);
            } else {
                compression_decode(decoding.compression, first, blocks->row_stride, band.width, band.height, rows,
                                   stride);
                image_write(decoding.image, layer, 0, band, rows, stride);
            }
        }
    }
    memory_free(rows);
    return true;
}

struct image *blocks_decoding(struct renderer *renderer, struct texture_blocks *blocks, enum compression compression)
{
    for (unsigned i = 0; i < MAX_DECODINGS; i++)
        if (blocks->decodings[i].compression == compression)
            return blocks->decodings[i].image;
    const struct image *first = blocks->decodings[0].image;
    struct decoding added = {
        compression,
        image_create(compression_info(compression)->format, first->width, first->height, first->layers, 1),
    };
    struct box whole = {0, 0, 0, first->width, first->height, first->layers};
    if (!added.image || !convert(renderer, blocks, added, whole, false)) {
        resource_release((struct resource *)added.image);
        return NULL;
    }
    blocks->decodings[1] = added;
    return added.image;
}

bool blocks_decode(struct renderer *renderer, struct texture_blocks *blocks, struct box box)
{
    for (unsigned i = 0; i < MAX_DECODINGS; i++)
        if (blocks->decodings[i].image && !convert(renderer, blocks, blocks->decodings[i], box, false))
            return false;
    return true;
}

bool blocks_encode(struct renderer *renderer, struct texture_blocks *blocks, struct image *image, struct box box)
{
    struct decoding decoding = blocks->decodings[blocks->decodings[0].image == image ? 0 : 1];
    if (!compression_info(decoding.compression)->can_encode)
        return true;
    return convert(renderer, blocks, decoding, box, true) && blocks_decode(renderer, blocks, box);
}
