/* The table of compressed formats, and the walk over an image's blocks. Each row of blocks is a task. */
#include "format/compression.h"

#include "format/compressed/block.h"
#include "util/pool.h"

#define PARALLEL_TEXELS 32768

#define COLOR(name, size, can_encode, format)                                 \
    [COMPRESSION_##name] = {4, 4, size, can_encode, FORMAT_##format##_UNORM}, \
    [COMPRESSION_##name##_SRGB] = {4, 4, size, can_encode, FORMAT_##format##_SRGB}
#define CHANNELS(name, size, can_encode, format)                              \
    [COMPRESSION_##name] = {4, 4, size, can_encode, FORMAT_##format##_UNORM}, \
    [COMPRESSION_##name##_SIGNED] = {4, 4, size, can_encode, FORMAT_##format##_SNORM}
#define ASTC(width, height)                                                                 \
    [COMPRESSION_ASTC_##width##X##height] = {width, height, 16, false, FORMAT_RGBA8_UNORM}, \
    [COMPRESSION_ASTC_##width##X##height##_SRGB] = {width, height, 16, false, FORMAT_RGBA8_SRGB},

static const struct compression_info table[COMPRESSION_COUNT] = {
    COLOR(DXT1_RGB, 8, true, RGBX8),
    COLOR(DXT1_RGBA, 8, true, RGBA8),
    COLOR(DXT3, 16, true, RGBA8),
    COLOR(DXT5, 16, true, RGBA8),
    CHANNELS(RGTC1, 8, true, R8),
    CHANNELS(RGTC2, 16, true, RG8),
    CHANNELS(LATC1, 8, true, L8),
    CHANNELS(LATC2, 16, true, LA8),
    COLOR(BPTC, 16, true, RGBA8),
    [COMPRESSION_BPTC_FLOAT] = {4, 4, 16, true, FORMAT_RGBX16_FLOAT},
    [COMPRESSION_BPTC_FLOAT_SIGNED] = {4, 4, 16, true, FORMAT_RGBX16_FLOAT},
    [COMPRESSION_FXT1_RGB] = {8, 4, 16, true, FORMAT_RGBX8_UNORM},
    [COMPRESSION_FXT1_RGBA] = {8, 4, 16, true, FORMAT_RGBA8_UNORM},
    COLOR(ETC2_RGB, 8, false, RGBX8),
    COLOR(ETC2_RGB_A1, 8, false, RGBA8),
    COLOR(ETC2_RGBA, 16, false, RGBA8),
    CHANNELS(EAC_R11, 8, false, R16),
    CHANNELS(EAC_RG11, 16, false, RG16),
    COMPRESSION_ASTC_SIZES(ASTC)};

union block_texels {
    struct rgba colors[BLOCK_MAX_TEXELS];
    uint16_t halves[16][4];
    uint16_t shorts[16 * 2];
    uint8_t bytes[BLOCK_MAX_TEXELS * 4];
};

struct work {
    enum compression compression;
    uint8_t *blocks, *rows;
    size_t block_stride;
    ptrdiff_t stride;
    int width, height;
};

const struct compression_info *compression_info(enum compression compression)
{
    return &table[compression];
}

static enum s3tc_mode s3tc_mode_of(enum compression compression)
{
    return (compression - COMPRESSION_DXT1_RGB) / 2;
}

static void decode_block(enum compression compression, block_bits block, union block_texels *texels)
{
    const struct compression_info *info = &table[compression];
    const struct format_info *format = format_info(info->format);
    unsigned halves = info->block_size / 8;
    switch (compression) {
    case COMPRESSION_DXT1_RGB ... COMPRESSION_DXT5_SRGB:
        s3tc_decode(block, s3tc_mode_of(compression), texels->colors);
        break;
    case COMPRESSION_RGTC1 ... COMPRESSION_LATC2_SIGNED:
        for (unsigned i = 0; i < halves; i++)
            rgtc_decode((uint64_t)(block >> 64 * i), format->type == FORMAT_SNORM, texels->bytes + i, halves);
        break;
    case COMPRESSION_BPTC ... COMPRESSION_BPTC_SRGB: bptc_decode(block, texels->colors); break;
    case COMPRESSION_BPTC_FLOAT ... COMPRESSION_BPTC_FLOAT_SIGNED:
        bptc_float_decode(block, compression == COMPRESSION_BPTC_FLOAT_SIGNED, texels->halves);
        break;
    case COMPRESSION_FXT1_RGB ... COMPRESSION_FXT1_RGBA: fxt1_decode(block, texels->colors); break;
    case COMPRESSION_ETC2_RGB ... COMPRESSION_ETC2_RGB_A1_SRGB:
        etc2_decode((uint64_t)block, format->bits[3], texels->colors);
        break;
    case COMPRESSION_ETC2_RGBA ... COMPRESSION_ETC2_RGBA_SRGB:
        etc2_decode((uint64_t)(block >> 64), false, texels->colors);
        eac_decode_alpha((uint64_t)block, texels->colors);
        break;
    case COMPRESSION_EAC_R11 ... COMPRESSION_EAC_RG11_SIGNED:
        for (unsigned i = 0; i < halves; i++)
            eac_decode_channel((uint64_t)(block >> 64 * i), format->type == FORMAT_SNORM, texels->shorts + i, halves);
        break;
    default: astc_decode(block, info->block_width, info->block_height, format->srgb, texels->colors); break;
    }
}

static block_bits encode_block(enum compression compression, union block_texels *texels)
{
    const struct format_info *format = format_info(table[compression].format);
    block_bits block = 0;
    switch (compression) {
    case COMPRESSION_DXT1_RGB ... COMPRESSION_DXT5_SRGB: return s3tc_encode(texels->colors, s3tc_mode_of(compression));
    case COMPRESSION_RGTC1 ... COMPRESSION_LATC2_SIGNED:
        for (unsigned i = 0; i < format->size; i++)
            block |= (block_bits)rgtc_encode(texels->bytes + i, format->size, format->type == FORMAT_SNORM) << 64 * i;
        return block;
    case COMPRESSION_BPTC ... COMPRESSION_BPTC_SRGB: return bptc_encode(texels->colors);
    case COMPRESSION_BPTC_FLOAT ... COMPRESSION_BPTC_FLOAT_SIGNED:
        return bptc_float_encode(texels->halves, compression == COMPRESSION_BPTC_FLOAT_SIGNED);
    case COMPRESSION_FXT1_RGB ... COMPRESSION_FXT1_RGBA:
        for (unsigned i = 0; i < 32 && !format->bits[3]; i++)
            texels->colors[i].c[3] = 255;
        return fxt1_encode(texels->colors);
    default: return 0;
    }
}

static void decode_row(void *data, unsigned row, UNUSED unsigned thread)
{
    const struct work *work = data;
    const struct compression_info *info = &table[work->compression];
    size_t size = format_info(info->format)->size;
    int bottom = (int)row * info->block_height, height = MIN(info->block_height, work->height - bottom);
    const uint8_t *source = work->blocks + row * work->block_stride;
    for (int left = 0; left < work->width; left += info->block_width, source += info->block_size) {
        block_bits block = 0;
        union block_texels texels;
        memcpy(&block, source, info->block_size);
        decode_block(work->compression, block, &texels);
        for (int y = 0; y < height; y++)
            memcpy(work->rows + (bottom + y) * work->stride + left * size, texels.bytes + size * y * info->block_width,
                   MIN(info->block_width, work->width - left) * size);
    }
}

/* Texels beyond the image repeat the nearest one inside it. */
static void encode_row(void *data, unsigned row, UNUSED unsigned thread)
{
    const struct work *work = data;
    const struct compression_info *info = &table[work->compression];
    size_t size = format_info(info->format)->size;
    uint8_t *target = work->blocks + row * work->block_stride;
    for (int left = 0; left < work->width; left += info->block_width, target += info->block_size) {
        union block_texels texels;
        for (int i = 0; i < info->block_width * info->block_height; i++) {
            int x = MIN(left + i % info->block_width, work->width - 1);
            int y = MIN((int)row * info->block_height + i / info->block_width, work->height - 1);
            memcpy(texels.bytes + i * size, work->rows + y * work->stride + x * size, size);
        }
        block_bits block = encode_block(work->compression, &texels);
        memcpy(target, &block, info->block_size);
    }
}

static void run_work(pool_task *task, struct work work)
{
    unsigned rows = DIVIDE_UP(work.height, table[work.compression].block_height);
    pool_run_if((size_t)work.width * work.height >= PARALLEL_TEXELS, task, &work, rows);
}

void compression_decode(enum compression compression, const void *blocks, size_t block_stride, int width, int height,
                        void *rows, ptrdiff_t stride)
{
    run_work(decode_row, (struct work){compression, (uint8_t *)blocks, rows, block_stride, stride, width, height});
}

void compression_encode(enum compression compression, void *blocks, size_t block_stride, int width, int height,
                        const void *rows, ptrdiff_t stride)
{
    run_work(encode_row, (struct work){compression, blocks, (uint8_t *)rows, block_stride, stride, width, height});
}

void compression_expand_palette(const void *palette, unsigned entry_size, const void *indices, unsigned index_bits,
                                size_t count, void *texels)
{
    const uint8_t *bytes = indices;
    for (size_t i = 0; i < count; i++) {
        size_t index = index_bits == 8 ? bytes[i] : i % 2 ? bytes[i / 2] & 15 : bytes[i / 2] >> 4;
        memcpy((uint8_t *)texels + i * entry_size, (const uint8_t *)palette + index * entry_size, entry_size);
    }
}
