/* Block-compressed formats. Nothing samples them directly: they are decoded to an ordinary format when uploaded. */
#pragma once

#include "format/format.h"

#define COMPRESSION_ASTC_SIZES(ROW) \
    ROW(4, 4)                       \
    ROW(5, 4)                       \
    ROW(5, 5)                       \
    ROW(6, 5)                       \
    ROW(6, 6) ROW(8, 5) ROW(8, 6) ROW(8, 8) ROW(10, 5) ROW(10, 6) ROW(10, 8) ROW(10, 10) ROW(12, 10) ROW(12, 12)
#define COMPRESSION_ASTC_NAMES(width, height) \
    COMPRESSION_ASTC_##width##X##height, COMPRESSION_ASTC_##width##X##height##_SRGB,

enum compression {
    COMPRESSION_NONE,
    COMPRESSION_DXT1_RGB,
    COMPRESSION_DXT1_RGB_SRGB,
    COMPRESSION_DXT1_RGBA,
    COMPRESSION_DXT1_RGBA_SRGB,
    COMPRESSION_DXT3,
    COMPRESSION_DXT3_SRGB,
    COMPRESSION_DXT5,
    COMPRESSION_DXT5_SRGB,
    COMPRESSION_RGTC1,
    COMPRESSION_RGTC1_SIGNED,
    COMPRESSION_RGTC2,
    COMPRESSION_RGTC2_SIGNED,
    COMPRESSION_LATC1,
    COMPRESSION_LATC1_SIGNED,
    COMPRESSION_LATC2, /* also ATI's 3DC */
    COMPRESSION_LATC2_SIGNED,
    COMPRESSION_BPTC,
    COMPRESSION_BPTC_SRGB,
    COMPRESSION_BPTC_FLOAT,
    COMPRESSION_BPTC_FLOAT_SIGNED,
    COMPRESSION_FXT1_RGB,
    COMPRESSION_FXT1_RGBA,
    COMPRESSION_ETC2_RGB, /* also ETC1 */
    COMPRESSION_ETC2_RGB_SRGB,
    COMPRESSION_ETC2_RGB_A1,
    COMPRESSION_ETC2_RGB_A1_SRGB,
    COMPRESSION_ETC2_RGBA,
    COMPRESSION_ETC2_RGBA_SRGB,
    COMPRESSION_EAC_R11,
    COMPRESSION_EAC_R11_SIGNED,
    COMPRESSION_EAC_RG11,
    COMPRESSION_EAC_RG11_SIGNED,
    /* COMPRESSION_ASTC_4X4, COMPRESSION_ASTC_4X4_SRGB, COMPRESSION_ASTC_5X4, ... */
    COMPRESSION_ASTC_SIZES(COMPRESSION_ASTC_NAMES) COMPRESSION_COUNT
};

struct compression_info {
    uint8_t block_width, block_height, block_size;
    bool can_encode; /* all but ETC2, EAC and ASTC */
    uint16_t format; /* enum format: what it decodes to */
};

const struct compression_info *compression_info(enum compression compression);

/* Between rows of blocks, `block_stride` bytes apart, and `width` x `height` texels of the decoded format in plain
 * rows. The last blocks may be partly outside. Any bits are safe to decode. Large images use the thread pool. */
void compression_decode(enum compression compression, const void *blocks, size_t block_stride, int width, int height,
                        void *rows, ptrdiff_t stride);
void compression_encode(enum compression compression, void *blocks, size_t block_stride, int width, int height,
                        const void *rows, ptrdiff_t stride);

/* Paletted images: looks `count` indices of 4 or 8 bits up in a palette whose entries are `entry_size` bytes. */
void compression_expand_palette(const void *palette, unsigned entry_size, const void *indices, unsigned index_bits,
                                size_t count, void *texels);
