/* The pixels of textures, renderbuffers and windows, which all share one layout.
 *
 * A layer is rows of 4x4 blocks, bottom row first. A block is four 2x2 quads, so that texel n of a block is lane n of
 * a vector. A texel of several words is split into planes: 16 first words, then 16 second words. A multisampled block
 * is one such block per sample.
 *
 * Clears are lazy: a 64x64 tile only notes its new value until something needs its memory. */
#pragma once

#include "format/format.h"
#include "util/capacities.h"
#include "util/rect.h"
#include "util/resource.h"

#define IMAGE_TILE_SIZE 64
/* A square of this many blocks a side can be read from any block, though it may overhang the image. */
#define IMAGE_WINDOW_BLOCKS 3
/* Generated code reaches this far with a 32-bit offset. An image that is larger is *far*. */
#define IMAGE_REACH (((size_t)1 << 31) - 4096)

enum sheet_change { SHEET_STALE = BIT(0), SHEET_COUNT_IS_OLD = BIT(1) };
enum sheet_verdict { SHEET_UNTRIED, SHEET_PAYS, SHEET_WASTES };

/* An image's copy for filtering: see sheet.h. Once `state` says that it is there, the fields before that are fixed. */
struct sheet {
    uint8_t *data;
    uint32_t origin; /* the offset of texel 0 */
    uint32_t row_stride, layer_stride, size;
    uint8_t texels, format, rim;
    atomic_uint state, changes, verdict;
    atomic_bool is_filling;
    _Atomic uint64_t lookups; /* since the image last changed */
};

/* One mipmap level. Layers are array layers, cube faces or a volume's planes. */
struct image {
    struct resource resource;
    enum format format;
    int width, height, layers;
    unsigned samples;    /* 1 if not multisampled */
    uint32_t block_size; /* bytes, for all samples */
    uint32_t row_stride; /* bytes from one row of blocks to the next */
    size_t layer_stride;
    uint8_t *data;
    float extent[3]; /* the width, height and layers again, for samplers */
    /* A level with border texels owns a second image, a texel larger on each side along the axes that are filtered.
     * Only its rim is ever read. It holds no noted clears, and is in use whenever this one is. */
    struct image *frame;
    struct sheet sheet;
    /* The implicit samples of a texture keep a reference to its image. A pass that draws to them resolves each tile
     * into that, from this layer on. */
    struct image *resolves_to;
    int resolve_layer;
    /* Noted clears: see tile_note.h. */
    atomic_uint note_state;
    atomic_bool may_hold_notes;
    struct tile_note *notes;
    _Atomic uint64_t *pending_groups, *noted_groups;
};

/* All zero. NULL if memory runs out. */
struct image *image_create(enum format format, int width, int height, int layers, unsigned samples);
/* The memory that its texels would take. */
size_t image_size_for(enum format format, int width, int height, int layers, unsigned samples);

static inline bool image_is_far(const struct image *image)
{
    return image->layer_stride * (size_t)image->layers > IMAGE_REACH;
}

static inline unsigned image_lane(unsigned x, unsigned y)
{
    return (x & 1) | (y & 1) << 1 | (x & 2) << 1 | (y & 2) << 2;
}

static inline uint8_t *image_block(const struct image *image, int layer, int x, int y)
{
    return image->data + (size_t)layer * image->layer_stride + (size_t)(y / 4) * image->row_stride +
           (size_t)(x / 4) * image->block_size;
}

/* Nothing below waits for the renderer: the caller does. Rectangles lie inside the image. Threads may work on different
 * tiles of an image at once. */

/* Sets the bits of `mask` to those of `words` in every sample. Tiles that `rect` covers are only noted. */
void image_clear(struct image *image, int layer, struct rect rect, const uint32_t words[4], const uint32_t mask[4]);
/* Carries out noted clears, as anyone must before reading `data`. Both are cheap if there are none. */
void image_settle(struct image *image);
void image_settle_rect(struct image *image, int layer, struct rect rect);
/* The same, for anyone who may write it. */
void image_prepare_write(struct image *image);
void image_prepare_write_rect(struct image *image, int layer, struct rect rect);

/* Copies stored texels from and to plain rows, bottom row first; a stride may be negative. These see noted clears, and
 * use the thread pool for large rectangles. */
void image_read(struct image *image, int layer, unsigned sample, struct rect rect, void *rows, ptrdiff_t stride);
void image_write(struct image *image, int layer, unsigned sample, struct rect rect, const void *rows, ptrdiff_t stride);
/* For presenting an 8-bit RGBA or RGBX image: as image_read, with red and blue exchanged and samples averaged. */
void image_read_bgra(struct image *image, struct rect rect, void *rows, ptrdiff_t stride);

/* Copies stored bits, for every sample, between images of one texel size and sample count. Regions may overlap. */
void image_copy(struct image *target, int target_layer, int x, int y, struct image *source, int source_layer,
                struct rect rect);
/* As image_read, with the samples averaged as `format`, which has the image's texel size. An sRGB format averages
 * linear values. Integer, depth and stencil formats give sample 0. This and what follows are false if memory runs out.
 */
bool image_read_resolved(struct image *image, enum format format, int layer, struct rect rect, void *rows,
                         ptrdiff_t stride);
/* The same, into a single-sampled image of that texel size. */
bool image_resolve(struct image *target, int target_layer, int x, int y, struct image *source, int source_layer,
                   struct rect rect, enum format format);

/* Fills layers of `target` from the same layers of the next larger level, reading and writing texels as `format`. If
 * `volume`, the layers shrink too, and the range is ignored. */
bool image_generate_mipmap(struct image *target, struct image *source, enum format format, int first_layer,
                           int layer_count, bool volume);
