/* The stored side of depth and stencil conversion. The program's side is in pixel/pixel_codec.c. */
#include "transfer/depth_stencil.h"

#include <string.h>

#include "format/codec.h"
#include "ir/instruction.h"

static ALWAYS_INLINE uint64_t load_texel(const uint8_t *texel, unsigned size)
{
    uint64_t bits = 0;
    switch (size) {
    case 1: memcpy(&bits, texel, 1); break;
    case 2: memcpy(&bits, texel, 2); break;
    case 4: memcpy(&bits, texel, 4); break;
    default: memcpy(&bits, texel, 8); break;
    }
    return bits;
}

void depth_stencil_unpack_texels(enum format format, const void *texels, struct depth_stencil *values, int count)
{
    const struct format_info *info = format_info(format);
    uint32_t depth_mask = (uint32_t)(BIT64(info->depth_bits) - 1);
    for (int i = 0; i < count; i++) {
        uint64_t bits = load_texel((const uint8_t *)texels + (size_t)i * info->size, info->size);
        uint32_t depth = (uint32_t)bits & depth_mask;
        if (info->type == FORMAT_FLOAT && (depth & INT32_MAX) > FLOAT_INFINITY)
            depth = IR_FLOAT_NAN;
        values[i].depth = info->type == FORMAT_FLOAT ? float_from_bits(depth) : depth / (double)MAX(depth_mask, 1u);
        values[i].stencil = (uint32_t)(bits >> info->stencil_shift) & (BIT(info->stencil_bits) - 1);
    }
}

void depth_stencil_pack_texels(enum format format, const struct depth_stencil *values, void *texels, int count,
                               bool depth, bool stencil)
{
    const struct format_info *info = format_info(format);
    uint64_t depth_mask = BIT64(info->depth_bits) - 1;
    uint64_t stencil_mask = (BIT64(info->stencil_bits) - 1) << info->stencil_shift;
    uint64_t written = (depth ? depth_mask : 0) | (stencil ? stencil_mask : 0);
    uint64_t kept = (depth_mask | stencil_mask) & ~written;
    for (int i = 0; i < count; i++) {
        uint8_t *texel = (uint8_t *)texels + (size_t)i * info->size;
        double clamped = CLAMP(values[i].depth, 0.0, 1.0);
        uint64_t bits =
            info->type == FORMAT_FLOAT ? float_to_bits((float)clamped) : (uint32_t)(clamped * (double)depth_mask + 0.5);
        bits = (bits | ((uint64_t)values[i].stencil << info->stencil_shift & stencil_mask)) & written;
        if (kept)
            bits |= load_texel(texel, info->size) & kept;
        memcpy(texel, &bits, info->size);
    }
}

void depth_stencil_transfer(const struct pixel_transfer *transfer, struct depth_stencil *values, int count)
{
    if (!pixel_transfer_is_active(transfer, PIXEL_DEPTH_STENCIL))
        return;
    for (int i = 0; i < count; i++) {
        double depth = values[i].depth * transfer->modes.depth_scale + transfer->modes.depth_bias;
        values[i] = (struct depth_stencil){CLAMP(depth, 0.0, 1.0), pixel_transfer_stencil(transfer, values[i].stencil)};
    }
}
