/* The table of formats, expanded from format_list.h. */
#include "format/format.h"

#define IS(base, name) (FORMAT_BASE_##base == FORMAT_BASE_##name)
#define HAS_GREEN(base) (IS(base, RG) || HAS_BLUE(base))
#define HAS_BLUE(base) (IS(base, RGB) || IS(base, RGBA))
#define HAS_ALPHA(base) (IS(base, RGBA) || IS(base, ALPHA) || IS(base, LUMINANCE_ALPHA))
#define FIELDS(base, width) \
    (IS(base, RGB) && (width) == 32 ? 3 : HAS_BLUE(base) ? 4 : IS(base, RG) || IS(base, LUMINANCE_ALPHA) ? 2 : 1)

#define EVEN(id, channels, width, kind, plain)                                                                \
    [FORMAT_##id] = {                                                                                         \
        .name = #id,                                                                                          \
        .base = FORMAT_BASE_##channels,                                                                       \
        .size = FIELDS(channels, width) * (width) / 8,                                                        \
        .type = FORMAT_##kind,                                                                                \
        .bits = {!IS(channels, ALPHA) * (width), HAS_GREEN(channels) * (width), HAS_BLUE(channels) * (width), \
                 HAS_ALPHA(channels) * (width)},                                                              \
        .shift = {0, HAS_GREEN(channels) * (width), HAS_BLUE(channels) * 2 * (width),                         \
                  HAS_ALPHA(channels) * (FIELDS(channels, width) - 1) * (width)},                             \
        .srgb = FORMAT_##id != FORMAT_##plain,                                                                \
        .linear = FORMAT_##plain,                                                                             \
    },

#define PACKED(id, channels, kind, bytes, red, green, blue, alpha, ...) \
    [FORMAT_##id] = {                                                   \
        .name = #id,                                                    \
        .base = FORMAT_BASE_##channels,                                 \
        .size = (bytes),                                                \
        .type = FORMAT_##kind,                                          \
        .bits = {red, green, blue, alpha},                              \
        .shift = {__VA_ARGS__},                                         \
        .linear = FORMAT_##id,                                          \
    },

#define DEPTH(id, kind, bytes, depth, stencil, first_stencil_bit) \
    [FORMAT_##id] = {                                             \
        .name = #id,                                              \
        .base = FORMAT_BASE_DEPTH_STENCIL,                        \
        .size = (bytes),                                          \
        .type = FORMAT_##kind,                                    \
        .depth_bits = (depth),                                    \
        .stencil_bits = (stencil),                                \
        .stencil_shift = (first_stencil_bit),                     \
        .linear = FORMAT_##id,                                    \
    },

/* NOLINTNEXTLINE(misc-redundant-expression): the rows compare their own arguments with constants. */
const struct format_info format_table[FORMAT_COUNT] = {[FORMAT_NONE] = {.name = "NONE"},
                                                       FORMAT_LIST(EVEN, PACKED, DEPTH)};

enum format format_find(enum format_base base, unsigned bits, enum format_type type, bool srgb)
{
    for (unsigned format = FORMAT_NONE + 1; format < FORMAT_COUNT; format++) {
        const struct format_info *info = &format_table[format];
        if (info->base != base || info->type != type || info->srgb != srgb)
            continue;
        bool even = true;
        for (unsigned channel = 0; channel < 4; channel++)
            even &= info->bits[channel] == 0 || info->bits[channel] == bits;
        if (even)
            return format;
    }
    return FORMAT_NONE;
}

struct format_field format_field(enum format format, unsigned channel)
{
    const struct format_info *info = format_info(format);
    unsigned bits = info->bits[channel], shift = info->shift[channel];
    enum format_type type = info->type;
    if (info->base == FORMAT_BASE_DEPTH_STENCIL && channel == 0) {
        bits = info->depth_bits;
    } else if (info->base == FORMAT_BASE_DEPTH_STENCIL && channel == 1) {
        bits = info->stencil_bits;
        shift = info->stencil_shift;
        type = FORMAT_UINT;
    }
    return (struct format_field){
        .bits = bits,
        .word = shift / 32,
        .shift = shift % 32,
        .type = type,
        .srgb = info->srgb && channel < 3,
        .mask = bits ? UINT32_MAX >> (32 - bits) : 0,
    };
}

unsigned format_source_channel(enum format format, unsigned channel)
{
    enum format_base base = format_info(format)->base;
    bool luminance = base == FORMAT_BASE_LUMINANCE || base == FORMAT_BASE_LUMINANCE_ALPHA;
    return base == FORMAT_BASE_INTENSITY || (luminance && channel < 3) ? 0 : channel;
}

void format_channel_mask(enum format format, unsigned channels, uint32_t words[4])
{
    words[0] = words[1] = words[2] = words[3] = 0;
    for_each_bit (channel, channels & 0xf) {
        struct format_field field = format_field(format, channel);
        words[field.word] |= field.mask << field.shift;
    }
    /* The shared exponent belongs to every channel. */
    if (format == FORMAT_RGB9_E5_FLOAT && words[0])
        words[0] |= UINT32_MAX << FORMAT_EXPONENT_SHIFT;
}
