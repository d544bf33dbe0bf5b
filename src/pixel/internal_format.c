/* The table of internal formats (GL 4.6 §8.5.1, and the extensions that add to it). */
#include "pixel/internal_format.h"

#define COMPATIBILITY INTERNAL_COMPATIBILITY
#define DESKTOP (INTERNAL_CORE | INTERNAL_COMPATIBILITY)
#define EVERYWHERE (DESKTOP | INTERNAL_ES)
#define UNSIZED INTERNAL_UNSIZED
#define RENDER INTERNAL_RENDERABLE
#define RENDER_ES (INTERNAL_RENDERABLE | INTERNAL_ES_RENDERABLE)
#define BUFFER INTERNAL_BUFFER
#define IMAGE INTERNAL_IMAGE
#define ALL_USES (EVERYWHERE | RENDER_ES | BUFFER | IMAGE)
#define GENERIC (INTERNAL_UNSIZED | INTERNAL_GENERIC_COMPRESSED)

#define GL_VIEW_CLASS_0_BITS 0
#define GL_VIEW_CLASS_NONE 0

#define ROW(name, base, storage, class_bits, flags) \
    {name, GL_##base, GL_VIEW_CLASS_##class_bits##_BITS, flags, FORMAT_##storage, COMPRESSION_NONE},
#define COMPRESSED(name, base, compression, view_class, flags) \
    {name, GL_##base, GL_VIEW_CLASS_##view_class, flags, FORMAT_NONE, COMPRESSION_##compression},

/* The four colour formats of one width and type. `uses` is for all but RGB, which has `rgb_uses`. */
#define COLORS(suffix, rgb, storage, r_bits, rg_bits, rgb_bits, rgba_bits, uses, rgb_uses) \
    ROW(GL_RGBA##suffix, RGBA, RGBA##storage, rgba_bits, uses)                             \
    ROW(GL_RGB##suffix, RGB, rgb##storage, rgb_bits, rgb_uses)                             \
    ROW(GL_RG##suffix, RG, RG##storage, rg_bits, uses)                                     \
    ROW(GL_R##suffix, RED, R##storage, r_bits, uses)
#define COLORS_8(suffix, type, uses, rgb_uses) COLORS(8##suffix, RGBX, 8_##type, 8, 16, 24, 32, uses, rgb_uses)
#define COLORS_16(suffix, type, uses, rgb_uses) COLORS(16##suffix, RGBX, 16_##type, 16, 32, 48, 64, uses, rgb_uses)
#define COLORS_32(suffix, type, uses, rgb_uses) COLORS(32##suffix, RGB, 32_##type, 32, 64, 96, 128, uses, rgb_uses)

/* The same for alpha, luminance and intensity. Luminance with alpha is not named regularly. */
#define GRAYS(suffix, luminance_alpha, storage, uses)                                                     \
    ROW(GL_ALPHA##suffix, ALPHA, A##storage, 0, COMPATIBILITY | RENDER | (uses))                          \
    ROW(GL_LUMINANCE##suffix, LUMINANCE, L##storage, 0, COMPATIBILITY | RENDER | (uses))                  \
    ROW(GL_INTENSITY##suffix, INTENSITY, I##storage, 0, COMPATIBILITY | RENDER | ((uses) & ~INTERNAL_ES)) \
    ROW(luminance_alpha, LUMINANCE_ALPHA, LA##storage, 0, COMPATIBILITY | RENDER | (uses))
#define WIDE_GRAYS(suffix, storage) GRAYS(suffix, GL_LUMINANCE_ALPHA##suffix, storage, BUFFER)

#define ASTC(width, height)                                                                                    \
    COMPRESSED(GL_COMPRESSED_RGBA_ASTC_##width##x##height##_KHR, RGBA, ASTC_##width##X##height,                \
               ASTC_##width##x##height##_RGBA, EVERYWHERE)                                                     \
    COMPRESSED(GL_COMPRESSED_SRGB8_ALPHA8_ASTC_##width##x##height##_KHR, RGBA, ASTC_##width##X##height##_SRGB, \
               ASTC_##width##x##height##_RGBA, EVERYWHERE)

/* Searched in order: common formats come first, and so does the sized format that best names each stored one. */
/* clang-format off */
static const struct internal_format internal_formats[] = {
    ROW(GL_RGBA, RGBA, RGBA8_UNORM, 0, EVERYWHERE | UNSIZED | RENDER_ES)
    ROW(GL_RGB, RGB, RGBX8_UNORM, 0, EVERYWHERE | UNSIZED | RENDER_ES)
    COLORS_8(, UNORM, ALL_USES, EVERYWHERE | RENDER_ES)
    ROW(GL_DEPTH_COMPONENT16, DEPTH_COMPONENT, D16, 0, EVERYWHERE | RENDER_ES)
    ROW(GL_DEPTH_COMPONENT24, DEPTH_COMPONENT, D24, 0, EVERYWHERE | RENDER_ES)
    ROW(GL_DEPTH_COMPONENT32, DEPTH_COMPONENT, D32, 0, DESKTOP | RENDER)
    ROW(GL_DEPTH_COMPONENT32F, DEPTH_COMPONENT, D32_FLOAT, 0, EVERYWHERE | RENDER_ES)
    ROW(GL_DEPTH24_STENCIL8, DEPTH_STENCIL, D24_S8, 0, EVERYWHERE | RENDER_ES)
    ROW(GL_DEPTH32F_STENCIL8, DEPTH_STENCIL, D32_FLOAT_S8, 0, EVERYWHERE | RENDER_ES)
    ROW(GL_STENCIL_INDEX8, STENCIL_INDEX, S8, 0, EVERYWHERE | RENDER_ES)
    ROW(GL_SRGB8_ALPHA8, RGBA, RGBA8_SRGB, 32, EVERYWHERE | RENDER_ES)
    ROW(GL_SRGB8, RGB, RGBX8_SRGB, 24, EVERYWHERE | RENDER)
    ROW(GL_SRG8_EXT, RG, RG8_SRGB, 16, EVERYWHERE)
    ROW(GL_SR8_EXT, RED, R8_SRGB, 8, EVERYWHERE)
    COLORS_16(F, FLOAT, ALL_USES, EVERYWHERE | RENDER_ES)
    COLORS_32(F, FLOAT, ALL_USES, EVERYWHERE | RENDER | BUFFER)
    COLORS_16(, UNORM, ALL_USES, EVERYWHERE | RENDER)
    COLORS_8(_SNORM, SNORM, EVERYWHERE | RENDER_ES | IMAGE, EVERYWHERE | RENDER)
    COLORS_16(_SNORM, SNORM, EVERYWHERE | RENDER_ES | IMAGE, EVERYWHERE | RENDER)
    COLORS_8(UI, UINT, ALL_USES, EVERYWHERE | RENDER)
    COLORS_8(I, SINT, ALL_USES, EVERYWHERE | RENDER)
    COLORS_16(UI, UINT, ALL_USES, EVERYWHERE | RENDER)
    COLORS_16(I, SINT, ALL_USES, EVERYWHERE | RENDER)
    COLORS_32(UI, UINT, ALL_USES, EVERYWHERE | RENDER | BUFFER)
    COLORS_32(I, SINT, ALL_USES, EVERYWHERE | RENDER | BUFFER)
    ROW(GL_RGB10_A2, RGBA, RGB10_A2_UNORM, 32, EVERYWHERE | RENDER_ES | IMAGE)
    ROW(GL_RGB10_A2UI, RGBA, RGB10_A2_UINT, 32, EVERYWHERE | RENDER_ES | IMAGE)
    ROW(GL_R11F_G11F_B10F, RGB, R11G11B10_FLOAT, 32, EVERYWHERE | RENDER_ES | IMAGE)
    ROW(GL_RGB9_E5, RGB, RGB9_E5_FLOAT, 32, EVERYWHERE)
    ROW(GL_RGB565, RGB, RGB565_UNORM, 0, EVERYWHERE | RENDER_ES)
    ROW(GL_RGBA4, RGBA, RGBA4_UNORM, 0, EVERYWHERE | RENDER_ES)
    ROW(GL_RGB5_A1, RGBA, RGB5_A1_UNORM, 0, EVERYWHERE | RENDER_ES)
    ROW(GL_RGB10, RGB, RGB10_X2_UNORM, 0, EVERYWHERE | RENDER)
    ROW(GL_R3_G3_B2, RGB, R3G3B2_UNORM, 0, DESKTOP | RENDER)
    ROW(GL_RGB4, RGB, RGBX4_UNORM, 0, DESKTOP | RENDER)
    ROW(GL_RGB5, RGB, RGB5_X1_UNORM, 0, DESKTOP | RENDER)
    ROW(GL_RGB12, RGB, RGBX16_UNORM, 0, DESKTOP | RENDER)
    ROW(GL_RGBA2, RGBA, RGBA4_UNORM, 0, DESKTOP | RENDER)
    ROW(GL_RGBA12, RGBA, RGBA16_UNORM, 0, DESKTOP | RENDER)
    ROW(GL_BGRA8_EXT, RGBA, RGBA8_UNORM, 0, INTERNAL_ES | RENDER_ES)
    ROW(GL_STENCIL_INDEX1, STENCIL_INDEX, S8, 0, DESKTOP | RENDER)
    ROW(GL_STENCIL_INDEX4, STENCIL_INDEX, S8, 0, DESKTOP | RENDER)
    ROW(GL_STENCIL_INDEX16, STENCIL_INDEX, S8, 0, DESKTOP | RENDER)

    ROW(GL_RED, RED, R8_UNORM, 0, EVERYWHERE | UNSIZED | RENDER_ES)
    ROW(GL_RG, RG, RG8_UNORM, 0, EVERYWHERE | UNSIZED | RENDER_ES)
    ROW(GL_BGRA, RGBA, RGBA8_UNORM, 0, INTERNAL_ES | UNSIZED | RENDER_ES)
    ROW(GL_DEPTH_COMPONENT, DEPTH_COMPONENT, D24, 0, EVERYWHERE | UNSIZED | RENDER_ES)
    ROW(GL_DEPTH_STENCIL, DEPTH_STENCIL, D24_S8, 0, EVERYWHERE | UNSIZED | RENDER_ES)
    ROW(GL_STENCIL_INDEX, STENCIL_INDEX, S8, 0, DESKTOP | UNSIZED | RENDER)
    ROW(GL_SRGB, RGB, RGBX8_SRGB, 0, DESKTOP | UNSIZED | RENDER)
    ROW(GL_SRGB_ALPHA, RGBA, RGBA8_SRGB, 0, DESKTOP | UNSIZED | RENDER)
    ROW(GL_RED_SNORM, RED, R8_SNORM, 0, DESKTOP | UNSIZED | RENDER)
    ROW(GL_RG_SNORM, RG, RG8_SNORM, 0, DESKTOP | UNSIZED | RENDER)
    ROW(GL_RGB_SNORM, RGB, RGBX8_SNORM, 0, DESKTOP | UNSIZED | RENDER)
    ROW(GL_RGBA_SNORM, RGBA, RGBA8_SNORM, 0, DESKTOP | UNSIZED | RENDER)

    GRAYS(, GL_LUMINANCE_ALPHA, 8_UNORM, UNSIZED | INTERNAL_ES)
    GRAYS(8, GL_LUMINANCE8_ALPHA8, 8_UNORM, BUFFER | INTERNAL_ES)
    GRAYS(16, GL_LUMINANCE16_ALPHA16, 16_UNORM, BUFFER)
    ROW(GL_ALPHA4, ALPHA, A8_UNORM, 0, COMPATIBILITY | RENDER)
    ROW(GL_LUMINANCE4, LUMINANCE, L8_UNORM, 0, COMPATIBILITY | RENDER)
    ROW(GL_INTENSITY4, INTENSITY, I8_UNORM, 0, COMPATIBILITY | RENDER)
    ROW(GL_LUMINANCE4_ALPHA4, LUMINANCE_ALPHA, LA8_UNORM, 0, COMPATIBILITY | RENDER | INTERNAL_ES)
    GRAYS(12, GL_LUMINANCE12_ALPHA12, 16_UNORM, 0)
    GRAYS(_SNORM, GL_LUMINANCE_ALPHA_SNORM, 8_SNORM, UNSIZED)
    GRAYS(8_SNORM, GL_LUMINANCE8_ALPHA8_SNORM, 8_SNORM, 0)
    GRAYS(16_SNORM, GL_LUMINANCE16_ALPHA16_SNORM, 16_SNORM, 0)
    WIDE_GRAYS(16F_ARB, 16_FLOAT)
    WIDE_GRAYS(32F_ARB, 32_FLOAT)
    WIDE_GRAYS(8UI_EXT, 8_UINT)
    WIDE_GRAYS(8I_EXT, 8_SINT)
    WIDE_GRAYS(16UI_EXT, 16_UINT)
    WIDE_GRAYS(16I_EXT, 16_SINT)
    WIDE_GRAYS(32UI_EXT, 32_UINT)
    WIDE_GRAYS(32I_EXT, 32_SINT)
    ROW(GL_LUMINANCE6_ALPHA2, LUMINANCE_ALPHA, LA8_UNORM, 0, COMPATIBILITY | RENDER)
    ROW(GL_LUMINANCE12_ALPHA4, LUMINANCE_ALPHA, LA16_UNORM, 0, COMPATIBILITY | RENDER)
    ROW(GL_SLUMINANCE8, LUMINANCE, L8_SRGB, 0, COMPATIBILITY)
    ROW(GL_SLUMINANCE8_ALPHA8, LUMINANCE_ALPHA, LA8_SRGB, 0, COMPATIBILITY)
    ROW(GL_SLUMINANCE, LUMINANCE, L8_SRGB, 0, COMPATIBILITY | UNSIZED)
    ROW(GL_SLUMINANCE_ALPHA, LUMINANCE_ALPHA, LA8_SRGB, 0, COMPATIBILITY | UNSIZED)
    ROW(1, LUMINANCE, L8_UNORM, 0, COMPATIBILITY | UNSIZED | RENDER)
    ROW(2, LUMINANCE_ALPHA, LA8_UNORM, 0, COMPATIBILITY | UNSIZED | RENDER)
    ROW(3, RGB, RGBX8_UNORM, 0, COMPATIBILITY | UNSIZED | RENDER)
    ROW(4, RGBA, RGBA8_UNORM, 0, COMPATIBILITY | UNSIZED | RENDER)

    ROW(GL_COMPRESSED_RED, RED, R8_UNORM, 0, DESKTOP | GENERIC)
    ROW(GL_COMPRESSED_RG, RG, RG8_UNORM, 0, DESKTOP | GENERIC)
    ROW(GL_COMPRESSED_RGB, RGB, RGBX8_UNORM, 0, DESKTOP | GENERIC)
    ROW(GL_COMPRESSED_RGBA, RGBA, RGBA8_UNORM, 0, DESKTOP | GENERIC)
    ROW(GL_COMPRESSED_SRGB, RGB, RGBX8_SRGB, 0, DESKTOP | GENERIC)
    ROW(GL_COMPRESSED_SRGB_ALPHA, RGBA, RGBA8_SRGB, 0, DESKTOP | GENERIC)
    ROW(GL_COMPRESSED_ALPHA, ALPHA, A8_UNORM, 0, COMPATIBILITY | GENERIC)
    ROW(GL_COMPRESSED_LUMINANCE, LUMINANCE, L8_UNORM, 0, COMPATIBILITY | GENERIC)
    ROW(GL_COMPRESSED_LUMINANCE_ALPHA, LUMINANCE_ALPHA, LA8_UNORM, 0, COMPATIBILITY | GENERIC)
    ROW(GL_COMPRESSED_INTENSITY, INTENSITY, I8_UNORM, 0, COMPATIBILITY | GENERIC)
    ROW(GL_COMPRESSED_SLUMINANCE, LUMINANCE, L8_SRGB, 0, COMPATIBILITY | GENERIC)
    ROW(GL_COMPRESSED_SLUMINANCE_ALPHA, LUMINANCE_ALPHA, LA8_SRGB, 0, COMPATIBILITY | GENERIC)

    COMPRESSED(GL_COMPRESSED_RGB_S3TC_DXT1_EXT, RGB, DXT1_RGB, S3TC_DXT1_RGB, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SRGB_S3TC_DXT1_EXT, RGB, DXT1_RGB_SRGB, S3TC_DXT1_RGB, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, RGBA, DXT1_RGBA, S3TC_DXT1_RGBA, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT, RGBA, DXT1_RGBA_SRGB, S3TC_DXT1_RGBA, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, RGBA, DXT3, S3TC_DXT3_RGBA, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT, RGBA, DXT3_SRGB, S3TC_DXT3_RGBA, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, RGBA, DXT5, S3TC_DXT5_RGBA, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, RGBA, DXT5_SRGB, S3TC_DXT5_RGBA, EVERYWHERE)
    COMPRESSED(GL_RGB_S3TC, RGB, DXT1_RGB, NONE, DESKTOP | UNSIZED)
    COMPRESSED(GL_RGB4_S3TC, RGB, DXT1_RGB, NONE, DESKTOP | UNSIZED)
    COMPRESSED(GL_RGBA_S3TC, RGBA, DXT3, NONE, DESKTOP | UNSIZED)
    COMPRESSED(GL_RGBA4_S3TC, RGBA, DXT3, NONE, DESKTOP | UNSIZED)
    COMPRESSED(GL_COMPRESSED_RED_RGTC1, RED, RGTC1, RGTC1_RED, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SIGNED_RED_RGTC1, RED, RGTC1_SIGNED, RGTC1_RED, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_RG_RGTC2, RG, RGTC2, RGTC2_RG, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SIGNED_RG_RGTC2, RG, RGTC2_SIGNED, RGTC2_RG, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_LUMINANCE_LATC1_EXT, LUMINANCE, LATC1, NONE, COMPATIBILITY)
    COMPRESSED(GL_COMPRESSED_SIGNED_LUMINANCE_LATC1_EXT, LUMINANCE, LATC1_SIGNED, NONE, COMPATIBILITY)
    COMPRESSED(GL_COMPRESSED_LUMINANCE_ALPHA_LATC2_EXT, LUMINANCE_ALPHA, LATC2, NONE, COMPATIBILITY)
    COMPRESSED(GL_COMPRESSED_SIGNED_LUMINANCE_ALPHA_LATC2_EXT, LUMINANCE_ALPHA, LATC2_SIGNED, NONE, COMPATIBILITY)
    COMPRESSED(GL_COMPRESSED_LUMINANCE_ALPHA_3DC_ATI, LUMINANCE_ALPHA, LATC2, NONE, COMPATIBILITY)
    COMPRESSED(GL_COMPRESSED_RGBA_BPTC_UNORM, RGBA, BPTC, BPTC_UNORM, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SRGB_ALPHA_BPTC_UNORM, RGBA, BPTC_SRGB, BPTC_UNORM, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT, RGB, BPTC_FLOAT, BPTC_FLOAT, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT, RGB, BPTC_FLOAT_SIGNED, BPTC_FLOAT, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_RGB_FXT1_3DFX, RGB, FXT1_RGB, NONE, DESKTOP)
    COMPRESSED(GL_COMPRESSED_RGBA_FXT1_3DFX, RGBA, FXT1_RGBA, NONE, DESKTOP)
    COMPRESSED(GL_COMPRESSED_RGB8_ETC2, RGB, ETC2_RGB, ETC2_RGB, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SRGB8_ETC2, RGB, ETC2_RGB_SRGB, ETC2_RGB, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, RGBA, ETC2_RGB_A1, ETC2_RGBA, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2, RGBA, ETC2_RGB_A1_SRGB, ETC2_RGBA, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_RGBA8_ETC2_EAC, RGBA, ETC2_RGBA, ETC2_EAC_RGBA, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SRGB8_ALPHA8_ETC2_EAC, RGBA, ETC2_RGBA_SRGB, ETC2_EAC_RGBA, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_R11_EAC, RED, EAC_R11, EAC_R11, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SIGNED_R11_EAC, RED, EAC_R11_SIGNED, EAC_R11, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_RG11_EAC, RG, EAC_RG11, EAC_RG11, EVERYWHERE)
    COMPRESSED(GL_COMPRESSED_SIGNED_RG11_EAC, RG, EAC_RG11_SIGNED, EAC_RG11, EVERYWHERE)
    COMPRESSED(GL_ETC1_RGB8_OES, RGB, ETC2_RGB, NONE, INTERNAL_ES)
    COMPRESSION_ASTC_SIZES(ASTC)
};
/* clang-format on */

_Static_assert(FORMAT_COUNT <= UINT8_MAX, "a stored format must fit struct internal_format");

const struct internal_format *internal_format_find(GLenum name)
{
    for (size_t i = 0; i < ARRAY_LENGTH(internal_formats); i++)
        if (internal_formats[i].name == name)
            return &internal_formats[i];
    return NULL;
}

const struct internal_format *internal_format_for_storage(enum format format)
{
    for (size_t i = 0; format != FORMAT_NONE && i < ARRAY_LENGTH(internal_formats); i++)
        if (internal_formats[i].storage == format && !(internal_formats[i].flags & INTERNAL_UNSIZED))
            return &internal_formats[i];
    return NULL;
}

static unsigned stored_bits(const struct internal_format *format, enum component component)
{
    enum format storage = internal_format_storage(format);
    const struct format_info *info = format_info(storage);
    bool luminance = format->base == GL_LUMINANCE || format->base == GL_LUMINANCE_ALPHA;
    bool intensity = format->base == GL_INTENSITY;
    switch (component) {
    case COMPONENT_LUMINANCE: return luminance ? info->bits[0] : 0;
    case COMPONENT_INTENSITY: return intensity ? info->bits[0] : 0;
    case COMPONENT_DEPTH: return info->depth_bits;
    case COMPONENT_STENCIL: return info->stencil_bits;
    case COMPONENT_SHARED_EXPONENT: return storage == FORMAT_RGB9_E5_FLOAT ? 32 - FORMAT_EXPONENT_SHIFT : 0;
    case COMPONENT_ALPHA: return intensity ? 0 : info->bits[3];
    default: return luminance || intensity ? 0 : info->bits[component];
    }
}

/* A compressed format reports the sizes that would give about its quality (§8.11.3), not those that it decodes to. */
unsigned internal_format_bits(const struct internal_format *format, enum component component)
{
    enum compression compression = format->compression;
    unsigned bits = stored_bits(format, component);
    if ((compression >= COMPRESSION_DXT1_RGB && compression <= COMPRESSION_DXT5_SRGB) ||
        compression == COMPRESSION_FXT1_RGB || compression == COMPRESSION_FXT1_RGBA)
        return MIN(bits, 4u);
    return compression >= COMPRESSION_EAC_R11 && compression <= COMPRESSION_EAC_RG11_SIGNED ? MIN(bits, 11u) : bits;
}

GLenum internal_format_type(const struct internal_format *format, enum component component)
{
    static const uint16_t types[] = {
        [FORMAT_UNORM] = GL_UNSIGNED_NORMALIZED,
        [FORMAT_SNORM] = GL_SIGNED_NORMALIZED,
        [FORMAT_FLOAT] = GL_FLOAT,
        [FORMAT_UINT] = GL_UNSIGNED_INT,
        [FORMAT_SINT] = GL_INT,
    };
    if (!internal_format_bits(format, component))
        return GL_NONE;
    return component == COMPONENT_STENCIL ? GL_UNSIGNED_INT : types[format_info(internal_format_storage(format))->type];
}

unsigned internal_format_texel_size(const struct internal_format *format)
{
    if (format->compression)
        return compression_info(format->compression)->block_size;
    const struct format_info *info = format_info(format->storage);
    bool padded = info->base == FORMAT_BASE_RGB && (info->bits[0] == 8 || info->bits[0] == 16);
    return padded ? info->size / 4 * 3 : info->size;
}

uint64_t internal_format_compressed_size(const struct internal_format *format, int width, int height, int depth)
{
    const struct compression_info *info = compression_info(format->compression);
    uint64_t blocks = DIVIDE_UP((uint64_t)width, info->block_width) * DIVIDE_UP((uint64_t)height, info->block_height);
    uint64_t size;
    return __builtin_mul_overflow(blocks, (uint64_t)depth * info->block_size, &size) ? UINT64_MAX : size;
}

static GLenum client_type(enum format format)
{
    switch (format) {
    case FORMAT_R3G3B2_UNORM: return GL_UNSIGNED_BYTE_3_3_2;
    case FORMAT_RGB565_UNORM: return GL_UNSIGNED_SHORT_5_6_5;
    case FORMAT_RGBA4_UNORM: return GL_UNSIGNED_SHORT_4_4_4_4;
    case FORMAT_RGB5_A1_UNORM: return GL_UNSIGNED_SHORT_5_5_5_1;
    case FORMAT_RGB10_A2_UNORM:
    case FORMAT_RGB10_A2_UINT: return GL_UNSIGNED_INT_2_10_10_10_REV;
    case FORMAT_R11G11B10_FLOAT: return GL_UNSIGNED_INT_10F_11F_11F_REV;
    case FORMAT_RGB9_E5_FLOAT: return GL_UNSIGNED_INT_5_9_9_9_REV;
    case FORMAT_D24_S8: return GL_UNSIGNED_INT_24_8;
    case FORMAT_D32_FLOAT_S8: return GL_FLOAT_32_UNSIGNED_INT_24_8_REV;
    default: break;
    }
    const struct format_info *info = format_info(format);
    unsigned bits = MAX(MAX(info->bits[0], info->bits[3]), info->depth_bits);
    if (info->type == FORMAT_FLOAT)
        return bits == 16 ? GL_HALF_FLOAT : GL_FLOAT;
    if (info->type == FORMAT_SNORM || info->type == FORMAT_SINT)
        return bits <= 8 ? GL_BYTE : bits <= 16 ? GL_SHORT : GL_INT;
    return bits <= 8 ? GL_UNSIGNED_BYTE : bits <= 16 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_INT;
}

void internal_format_client_form(const struct internal_format *format, GLenum *client_format, GLenum *type)
{
    bool integer = internal_format_is_integer(format);
    *type = client_type(internal_format_storage(format));
    switch (format->base) {
    case GL_INTENSITY:
    case GL_RED: *client_format = integer ? GL_RED_INTEGER : GL_RED; break;
    case GL_RG: *client_format = integer ? GL_RG_INTEGER : GL_RG; break;
    case GL_RGB: *client_format = integer ? GL_RGB_INTEGER : GL_RGB; break;
    case GL_RGBA: *client_format = integer ? GL_RGBA_INTEGER : GL_RGBA; break;
    case GL_ALPHA: *client_format = integer ? GL_ALPHA_INTEGER : GL_ALPHA; break;
    case GL_LUMINANCE: *client_format = integer ? GL_LUMINANCE_INTEGER_EXT : GL_LUMINANCE; break;
    case GL_LUMINANCE_ALPHA: *client_format = integer ? GL_LUMINANCE_ALPHA_INTEGER_EXT : GL_LUMINANCE_ALPHA; break;
    default: *client_format = format->base; break;
    }
}
