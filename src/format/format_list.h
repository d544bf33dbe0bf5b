/* Every stored format, as rows for three macros that the reader supplies:
 *
 *   EVEN(name, base, bits, type, linear)    channels of one width, in order from bit 0
 *   PACKED(name, base, type, size, bits of red, green, blue and alpha, then their shifts)
 *   DEPTH(name, type, size, depth bits, stencil bits, stencil shift)
 *
 * Names follow one pattern: R, RG, RGBX (RGB32 has no padding), RGBA, A, L, LA or I, then the width, then the type. */
#pragma once

#define FORMAT_PLAIN(EVEN, prefix, base, bits, type) \
    EVEN(prefix##bits##_##type, base, bits, type, prefix##bits##_##type)

#define FORMAT_FAMILY(EVEN, rgb, bits, type)            \
    FORMAT_PLAIN(EVEN, R, RED, bits, type)              \
    FORMAT_PLAIN(EVEN, RG, RG, bits, type)              \
    FORMAT_PLAIN(EVEN, rgb, RGB, bits, type)            \
    FORMAT_PLAIN(EVEN, RGBA, RGBA, bits, type)          \
    FORMAT_PLAIN(EVEN, A, ALPHA, bits, type)            \
    FORMAT_PLAIN(EVEN, L, LUMINANCE, bits, type)        \
    FORMAT_PLAIN(EVEN, LA, LUMINANCE_ALPHA, bits, type) \
    FORMAT_PLAIN(EVEN, I, INTENSITY, bits, type)

/* The packed layouts are those of GL's types 3_3_2, 5_6_5, 4_4_4_4, 5_5_5_1, and the _REV ones of 32 bits. */
#define FORMAT_LIST(EVEN, PACKED, DEPTH)                                 \
    FORMAT_FAMILY(EVEN, RGBX, 8, UNORM)                                  \
    FORMAT_FAMILY(EVEN, RGBX, 8, SNORM)                                  \
    FORMAT_FAMILY(EVEN, RGBX, 8, UINT)                                   \
    FORMAT_FAMILY(EVEN, RGBX, 8, SINT)                                   \
    FORMAT_FAMILY(EVEN, RGBX, 16, UNORM)                                 \
    FORMAT_FAMILY(EVEN, RGBX, 16, SNORM)                                 \
    FORMAT_FAMILY(EVEN, RGBX, 16, UINT)                                  \
    FORMAT_FAMILY(EVEN, RGBX, 16, SINT)                                  \
    FORMAT_FAMILY(EVEN, RGBX, 16, FLOAT)                                 \
    FORMAT_FAMILY(EVEN, RGB, 32, UINT)                                   \
    FORMAT_FAMILY(EVEN, RGB, 32, SINT)                                   \
    FORMAT_FAMILY(EVEN, RGB, 32, FLOAT)                                  \
    EVEN(R8_SRGB, RED, 8, UNORM, R8_UNORM)                               \
    EVEN(RG8_SRGB, RG, 8, UNORM, RG8_UNORM)                              \
    EVEN(RGBX8_SRGB, RGB, 8, UNORM, RGBX8_UNORM)                         \
    EVEN(RGBA8_SRGB, RGBA, 8, UNORM, RGBA8_UNORM)                        \
    EVEN(L8_SRGB, LUMINANCE, 8, UNORM, L8_UNORM)                         \
    EVEN(LA8_SRGB, LUMINANCE_ALPHA, 8, UNORM, LA8_UNORM)                 \
    PACKED(R3G3B2_UNORM, RGB, UNORM, 1, 3, 3, 2, 0, 5, 2, 0, 0)          \
    PACKED(RGB565_UNORM, RGB, UNORM, 2, 5, 6, 5, 0, 11, 5, 0, 0)         \
    PACKED(RGBX4_UNORM, RGB, UNORM, 2, 4, 4, 4, 0, 12, 8, 4, 0)          \
    PACKED(RGBA4_UNORM, RGBA, UNORM, 2, 4, 4, 4, 4, 12, 8, 4, 0)         \
    PACKED(RGB5_X1_UNORM, RGB, UNORM, 2, 5, 5, 5, 0, 11, 6, 1, 0)        \
    PACKED(RGB5_A1_UNORM, RGBA, UNORM, 2, 5, 5, 5, 1, 11, 6, 1, 0)       \
    PACKED(RGB10_X2_UNORM, RGB, UNORM, 4, 10, 10, 10, 0, 0, 10, 20, 0)   \
    PACKED(RGB10_A2_UNORM, RGBA, UNORM, 4, 10, 10, 10, 2, 0, 10, 20, 30) \
    PACKED(RGB10_A2_UINT, RGBA, UINT, 4, 10, 10, 10, 2, 0, 10, 20, 30)   \
    PACKED(R11G11B10_FLOAT, RGB, FLOAT, 4, 11, 11, 10, 0, 0, 11, 22, 0)  \
    PACKED(RGB9_E5_FLOAT, RGB, FLOAT, 4, 9, 9, 9, 0, 0, 9, 18, 0)        \
    DEPTH(D16, UNORM, 2, 16, 0, 0)                                       \
    DEPTH(D24, UNORM, 4, 24, 0, 0)                                       \
    DEPTH(D24_S8, UNORM, 4, 24, 8, 24)                                   \
    DEPTH(D32, UNORM, 4, 32, 0, 0)                                       \
    DEPTH(D32_FLOAT, FLOAT, 4, 32, 0, 0)                                 \
    DEPTH(D32_FLOAT_S8, FLOAT, 8, 32, 8, 32)                             \
    DEPTH(S8, UINT, 1, 0, 8, 0)
