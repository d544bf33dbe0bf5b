/* How texels are stored. One table describes every format; the codecs, in C and as IR, are driven by it.
 *
 * A stored texel is 1 or 2 bytes, or one to four 32-bit words. Three-channel formats of 8 or 16 bits are padded.
 * Depth is in the low bits of the first word. Stencil is in the high 8 bits of D24_S8, and the low 8 of the second word
 * of D32_FLOAT_S8. Padding is packed as zero. */
#pragma once

#include "format/format_list.h"
#include "ir/ir.h"

#define FORMAT_NAME(name, ...) FORMAT_##name,
enum format { FORMAT_NONE, FORMAT_LIST(FORMAT_NAME, FORMAT_NAME, FORMAT_NAME) FORMAT_COUNT };

/* Luminance and intensity are stored from red. They unpack as (L, L, L, 1) and (I, I, I, I). */
enum format_base {
    FORMAT_BASE_RED,
    FORMAT_BASE_RG,
    FORMAT_BASE_RGB,
    FORMAT_BASE_RGBA,
    FORMAT_BASE_ALPHA,
    FORMAT_BASE_LUMINANCE,
    FORMAT_BASE_LUMINANCE_ALPHA,
    FORMAT_BASE_INTENSITY,
    FORMAT_BASE_DEPTH_STENCIL, /* either or both */
};

enum format_type { FORMAT_UNORM, FORMAT_SNORM, FORMAT_FLOAT, FORMAT_UINT, FORMAT_SINT };

struct format_info {
    char name[16];
    uint8_t base;     /* enum format_base */
    uint8_t size;     /* bytes in a stored texel */
    uint8_t type;     /* enum format_type, of the colour or depth */
    uint8_t bits[4];  /* of the stored field that red, green, blue and alpha are written to; 0 if there is none */
    uint8_t shift[4]; /* the field's first bit, counted across words */
    uint8_t depth_bits, stencil_bits, stencil_shift; /* depth and stencil formats have no `bits` */
    bool srgb;
    uint16_t linear; /* enum format: the same bits without the sRGB curve; for other formats, itself */
};

extern const struct format_info format_table[FORMAT_COUNT];

static inline const struct format_info *format_info(enum format format)
{
    return &format_table[format];
}

/* The format whose channels all have `bits` bits, or FORMAT_NONE. */
enum format format_find(enum format_base base, unsigned bits, enum format_type type, bool srgb);

/* True of S8 too. */
static inline bool format_is_integer(enum format format)
{
    return format_info(format)->type >= FORMAT_UINT;
}

static inline unsigned format_word_count(enum format format)
{
    return DIVIDE_UP(format_info(format)->size, 4u);
}

/* Floats, or integers for the integer formats. Depth is f[0] and stencil is u[1]. */
union color {
    float f[4];
    int32_t i[4];
    uint32_t u[4];
};

/* Packing clamps to the format's range and applies the sRGB curve. Missing channels unpack as 0, 0, 0, 1. The C and IR
 * forms give the same bits. In IR, a stored word is an IR_I32, and texels of 1 or 2 bytes are zero-extended. */
void format_pack(enum format format, const union color *color, uint32_t words[4]);
void format_unpack(enum format format, const uint32_t words[4], union color *color);
void format_build_pack(struct ir_builder *b, enum format format, const ir_value color[4], ir_value words[4]);
void format_build_unpack(struct ir_builder *b, enum format format, const ir_value words[4], ir_value color[4]);
ir_value format_build_channel(struct ir_builder *b, enum format format, const ir_value words[4], unsigned channel);

/* The stored bits that belong to the channels in `channels`. Red and depth are bit 0; green and stencil are bit 1. */
void format_channel_mask(enum format format, unsigned channels, uint32_t words[4]);

/* The same for `count` texels that lie side by side in memory, with any alignment. */
void format_pack_row(enum format format, const union color *colors, void *texels, size_t count);
void format_unpack_row(enum format format, const void *texels, union color *colors, size_t count);

/* Ties round to even. */
uint16_t format_float_to_half(float value);
float format_half_to_float(uint16_t half);
ir_value format_build_srgb_decode(struct ir_builder *b, ir_value code);
ir_value format_build_srgb_encode(struct ir_builder *b, ir_value linear);

/* Where one channel is stored, with depth as channel 0 and stencil as channel 1. It has no bits if it is not. */
struct format_field {
    uint8_t bits, word, shift;
    uint8_t type; /* enum format_type */
    bool srgb;
    uint32_t mask; /* before shifting */
};

struct format_field format_field(enum format format, unsigned channel);
/* The channel whose field `channel` unpacks from: red for luminance and intensity, and otherwise itself. */
unsigned format_source_channel(enum format format, unsigned channel);

/* The first bit of RGB9_E5's exponent. */
#define FORMAT_EXPONENT_SHIFT 27
