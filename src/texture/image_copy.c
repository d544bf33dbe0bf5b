/* Copies from one image to another. Where the two regions sit alike in their blocks, whole blocks are copied as they
 * are; everything else passes through a few plain rows on the stack. Tasks are bands of the target's tiles. */
#include <string.h>

#include "texture/tile_note.h"
#include "util/pool.h"

#define PARALLEL_BYTES ((size_t)1 << 20)
#define STRIP_BYTES 16384
#define STRIP_HEIGHT 4

struct copy {
    struct image *target, *source;
    int target_layer, source_layer;
    struct rect rect;       /* in the target */
    int shift_x, shift_y;   /* from there to the source */
    enum format resolve_as; /* FORMAT_NONE to copy each sample */
    atomic_bool failed;
};

static struct rect source_of(const struct copy *copy, struct rect piece)
{
    return (struct rect){piece.x + copy->shift_x, piece.y + copy->shift_y, piece.width, piece.height};
}

/* A power of two. */
static int strip_width(const struct copy *copy)
{
    unsigned size = format_info(copy->target->format)->size;
    return STRIP_BYTES / STRIP_HEIGHT / (size > 8 ? 16 : (int)size);
}

static void copy_strip(struct copy *copy, struct rect strip)
{
    _Alignas(64) uint8_t rows[STRIP_BYTES];
    ptrdiff_t stride = (ptrdiff_t)strip.width * format_info(copy->target->format)->size;
    for (unsigned sample = 0; sample < copy->target->samples; sample++) {
        if (copy->resolve_as == FORMAT_NONE) {
            image_read(copy->source, copy->source_layer, sample, source_of(copy, strip), rows, stride);
        } else if (!image_read_resolved(copy->source, copy->resolve_as, copy->source_layer, source_of(copy, strip),
                                        rows, stride)) {
            copy->failed = true;
            return;
        }
        image_write(copy->target, copy->target_layer, sample, strip, rows, stride);
    }
}

static void copy_band(void *data, unsigned index, UNUSED unsigned thread)
{
    struct copy *copy = data;
    int y = MAX(copy->rect.y, (copy->rect.y & -IMAGE_TILE_SIZE) + (int)index * IMAGE_TILE_SIZE);
    struct rect band = rect_piece(copy->rect, copy->rect.x, y, MAX_TEXTURE_SIZE, IMAGE_TILE_SIZE);
    bool aligned = copy->resolve_as == FORMAT_NONE && (band.x | copy->shift_x | copy->shift_y) % 4 == 0;
    if (aligned)
        image_settle_rect(copy->source, copy->source_layer, source_of(copy, band));
    /* A resolve can fail, and must then leave the target's notes alone. */
    if (copy->resolve_as == FORMAT_NONE)
        image_prepare_overwrite(copy->target, copy->target_layer, band);

    for_each_piece (strip, band, strip_width(copy), STRIP_HEIGHT) {
        int blocks = aligned && strip.height == 4 ? strip.width / 4 : 0;
        struct rect from = source_of(copy, strip),
                    rest = {strip.x + 4 * blocks, strip.y, strip.width - 4 * blocks, strip.height};
        memcpy(image_block(copy->target, copy->target_layer, strip.x, strip.y),
               image_block(copy->source, copy->source_layer, from.x, from.y),
               (size_t)blocks * copy->target->block_size);
        if (rest.width > 0)
            copy_strip(copy, rest);
    }
}

/* As memmove does, starts from the side that the region moves towards. */
static void copy_overlapping(struct copy *copy)
{
    struct rect rect = copy->rect;
    for (int row = 0; row < rect.height; row += STRIP_HEIGHT) {
        for (int column = 0; column < rect.width; column += strip_width(copy)) {
            int width = MIN(strip_width(copy), rect.width - column), height = MIN(STRIP_HEIGHT, rect.height - row);
            int x = copy->shift_x < 0 ? rect.width - column - width : column;
            int y = copy->shift_y < 0 ? rect.height - row - height : row;
            copy_strip(copy, (struct rect){rect.x + x, rect.y + y, width, height});
        }
    }
}

static bool run_copy(struct image *target, int target_layer, int x, int y, struct image *source, int source_layer,
                     struct rect rect, enum format resolve_as)
{
    struct copy copy = {
        .target = target,
        .source = source,
        .target_layer = target_layer,
        .source_layer = source_layer,
        .rect = {x, y, rect.width, rect.height},
        .shift_x = rect.x - x,
        .shift_y = rect.y - y,
        .resolve_as = resolve_as,
    };
    if (rect_is_empty(rect))
        return true;
    if (target == source && target_layer == source_layer) {
        copy_overlapping(&copy);
    } else {
        size_t bytes = (size_t)rect.width * rect.height * source->block_size / 16;
        pool_run_if(bytes >= PARALLEL_BYTES, copy_band, &copy,
                    DIVIDE_UP(y % IMAGE_TILE_SIZE + rect.height, IMAGE_TILE_SIZE));
    }
    return !copy.failed;
}

void image_copy(struct image *target, int target_layer, int x, int y, struct image *source, int source_layer,
                struct rect rect)
{
    run_copy(target, target_layer, x, y, source, source_layer, rect, FORMAT_NONE);
}

bool image_resolve(struct image *target, int target_layer, int x, int y, struct image *source, int source_layer,
                   struct rect rect, enum format format)
{
    return run_copy(target, target_layer, x, y, source, source_layer, rect, format);
}
