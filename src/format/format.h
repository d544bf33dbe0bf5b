/* How texels are stored. One table describes every format; the codecs, in C and as IR, are driven by it.
 *
 * A stored texel is 1 or 2 bytes, or one to four 32-bit words. Three-channel formats of 8 or 16 bits are padded. */
#pragma once

#include "ir/ir.h"

enum format {
    FORMAT_NONE,
    FORMAT_R8_UNORM,
    FORMAT_RGBA8_UNORM,
    FORMAT_RGBX8_UNORM,
    FORMAT_RGBA8_SRGB,
    FORMAT_RGBX8_SRGB,
    FORMAT_RGB565_UNORM,
    FORMAT_RGB10_A2_UNORM,
    FORMAT_RGB10_X2_UNORM,
    FORMAT_RGBA16_SNORM,
    FORMAT_RGBA16_FLOAT,
    FORMAT_RGBA32_FLOAT,
    FORMAT_RGBA32_UINT,
    FORMAT_D16,
    FORMAT_D24,    /* depth in the low 24 bits, and zero above */
    FORMAT_D24_S8, /* stencil in the high 8 */
    FORMAT_D32,
    FORMAT_D32_FLOAT,
    FORMAT_D32_FLOAT_S8, /* stencil in the low 8 bits of the second word */
    FORMAT_S8,
    FORMAT_COUNT,
};

enum format_type { FORMAT_UNORM, FORMAT_SNORM, FORMAT_FLOAT, FORMAT_UINT, FORMAT_SINT };

struct format_info {
    const char *name;
    uint8_t size;     /* bytes in a stored texel */
    uint8_t type;     /* enum format_type, of the colour or depth */
    uint8_t bits[4];  /* of the stored field that red, green, blue and alpha are written to; 0 if there is none */
    uint8_t shift[4]; /* the field's first bit, counted across words */
    uint8_t depth_bits, stencil_bits;
    bool srgb;
    uint16_t linear; /* enum format: the same bits without the sRGB curve; for other formats, itself */
};

const struct format_info *format_info(enum format format);

/* Floats, or integers for the integer formats. Depth is f[0] and stencil is u[1]. */
union color {
    float f[4];
    int32_t i[4];
    uint32_t u[4];
};

/* Packing clamps to the format's range and applies the sRGB curve. Missing channels unpack as 0, 0, 0, 1. The C and IR
 * forms give the same bits. */
void format_pack(enum format format, const union color *color, uint32_t words[4]);
void format_unpack(enum format format, const uint32_t words[4], union color *color);
void format_build_pack(struct ir_builder *b, enum format format, const ir_value color[4], ir_value words[4]);
void format_build_unpack(struct ir_builder *b, enum format format, const ir_value words[4], ir_value color[4]);

/* The stored bits that belong to the channels in `channels`. Red and depth are bit 0; green and stencil are bit 1. */
void format_channel_mask(enum format format, unsigned channels, uint32_t words[4]);
