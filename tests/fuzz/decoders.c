/* Decodes an image in every compressed format, and encodes it again where Kiln can. The first two bytes are its size,
 * and the rest, repeated, its blocks. Every texel must be written, and with the same value each time. */
#include <stdlib.h>
#include <string.h>

#include "format/compression.h"
#include "fuzz/fuzz.h"

static bool decodes(enum compression compression, int width, int height, const uint8_t *bytes, size_t size)
{
    const struct compression_info *info = compression_info(compression);
    size_t block_stride = (size_t)DIVIDE_UP(width, info->block_width) * info->block_size;
    size_t blocks_size = block_stride * (size_t)DIVIDE_UP(height, info->block_height);
    ptrdiff_t stride = (ptrdiff_t)width * format_info(info->format)->size;
    size_t rows_size = (size_t)(stride * height);
    uint8_t *blocks = malloc(blocks_size), *rows = calloc(1, rows_size), *again = malloc(rows_size);
    bool same = blocks && rows && again;
    if (same) {
        for (size_t i = 0; i < blocks_size; i++)
            blocks[i] = bytes[i % size];
        compression_decode(compression, blocks, block_stride, width, height, rows, stride);
        compression_decode(compression, blocks, block_stride, width, height, memset(again, 0xa5, rows_size), stride);
        same = !memcmp(rows, again, rows_size);
        if (info->can_encode)
            compression_encode(compression, blocks, block_stride, width, height, rows, stride);
    }
    free(blocks);
    free(rows);
    free(again);
    return same;
}

static bool run(const uint8_t *bytes, size_t size)
{
    if (size < 3)
        return false;
    for (enum compression compression = COMPRESSION_NONE + 1; compression < COMPRESSION_COUNT; compression++) {
        if (!decodes(compression, 1 + bytes[0] % 13, 1 + bytes[1] % 13, bytes + 2, size - 2))
            abort();
    }
    return true;
}

const struct fuzz_target fuzz_target = {run, fuzz_mutate_bytes, 500};
