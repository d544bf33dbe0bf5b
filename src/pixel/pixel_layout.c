/* Decodes a format and type (GL 4.6 §8.4.4.2), and applies the pixel store modes to find each row (§8.4.4.1). */
#include "pixel/pixel_route.h"

enum { R, G, B, A, L = PIXEL_LUMINANCE };

static const struct client_format {
    uint16_t name;
    uint8_t kind, components, channels[4];
} client_formats[] = {
    {GL_RGBA, PIXEL_COLOR, 4, {R, G, B, A}},
    {GL_BGRA, PIXEL_COLOR, 4, {B, G, R, A}},
    {GL_RGB, PIXEL_COLOR, 3, {R, G, B}},
    {GL_BGR, PIXEL_COLOR, 3, {B, G, R}},
    {GL_RG, PIXEL_COLOR, 2, {R, G}},
    {GL_RED, PIXEL_COLOR, 1, {R}},
    {GL_GREEN, PIXEL_COLOR, 1, {G}},
    {GL_BLUE, PIXEL_COLOR, 1, {B}},
    {GL_ALPHA, PIXEL_COLOR, 1, {A}},
    {GL_ABGR_EXT, PIXEL_COLOR, 4, {A, B, G, R}},
    {GL_LUMINANCE, PIXEL_COLOR, 1, {L}},
    {GL_LUMINANCE_ALPHA, PIXEL_COLOR, 2, {L, A}},
    {GL_RGBA_INTEGER, PIXEL_INTEGER, 4, {R, G, B, A}},
    {GL_BGRA_INTEGER, PIXEL_INTEGER, 4, {B, G, R, A}},
    {GL_RGB_INTEGER, PIXEL_INTEGER, 3, {R, G, B}},
    {GL_BGR_INTEGER, PIXEL_INTEGER, 3, {B, G, R}},
    {GL_RG_INTEGER, PIXEL_INTEGER, 2, {R, G}},
    {GL_RED_INTEGER, PIXEL_INTEGER, 1, {R}},
    {GL_GREEN_INTEGER, PIXEL_INTEGER, 1, {G}},
    {GL_BLUE_INTEGER, PIXEL_INTEGER, 1, {B}},
    {GL_ALPHA_INTEGER, PIXEL_INTEGER, 1, {A}},
    {GL_LUMINANCE_INTEGER_EXT, PIXEL_INTEGER, 1, {L}},
    {GL_LUMINANCE_ALPHA_INTEGER_EXT, PIXEL_INTEGER, 2, {L, A}},
    {GL_COLOR_INDEX, PIXEL_INDEX, 1, {0}},
    {GL_DEPTH_COMPONENT, PIXEL_DEPTH, 1, {0}},
    {GL_STENCIL_INDEX, PIXEL_STENCIL, 1, {1}},
    {GL_DEPTH_STENCIL, PIXEL_DEPTH_STENCIL, 2, {0, 1}},
};

enum { SIGNED = BIT(0), FLOATING = BIT(1), REVERSED = BIT(2) /* the first component is in the lowest bits */ };

static const struct client_type {
    uint16_t name;
    uint8_t size, flags;
    uint8_t components, bits[4]; /* of a packed type */
} client_types[] = {
    {GL_UNSIGNED_BYTE, 1, 0, 0, {0}},
    {GL_FLOAT, 4, SIGNED | FLOATING, 0, {0}},
    {GL_BYTE, 1, SIGNED, 0, {0}},
    {GL_UNSIGNED_SHORT, 2, 0, 0, {0}},
    {GL_SHORT, 2, SIGNED, 0, {0}},
    {GL_UNSIGNED_INT, 4, 0, 0, {0}},
    {GL_INT, 4, SIGNED, 0, {0}},
    {GL_HALF_FLOAT, 2, SIGNED | FLOATING, 0, {0}},
    {GL_HALF_FLOAT_OES, 2, SIGNED | FLOATING, 0, {0}},
    {GL_BITMAP, 0, 0, 0, {0}},
    {GL_UNSIGNED_BYTE_3_3_2, 1, 0, 3, {3, 3, 2}},
    {GL_UNSIGNED_BYTE_2_3_3_REV, 1, REVERSED, 3, {3, 3, 2}},
    {GL_UNSIGNED_SHORT_5_6_5, 2, 0, 3, {5, 6, 5}},
    {GL_UNSIGNED_SHORT_5_6_5_REV, 2, REVERSED, 3, {5, 6, 5}},
    {GL_UNSIGNED_SHORT_4_4_4_4, 2, 0, 4, {4, 4, 4, 4}},
    {GL_UNSIGNED_SHORT_4_4_4_4_REV, 2, REVERSED, 4, {4, 4, 4, 4}},
    {GL_UNSIGNED_SHORT_5_5_5_1, 2, 0, 4, {5, 5, 5, 1}},
    {GL_UNSIGNED_SHORT_1_5_5_5_REV, 2, REVERSED, 4, {5, 5, 5, 1}},
    {GL_UNSIGNED_INT_8_8_8_8, 4, 0, 4, {8, 8, 8, 8}},
    {GL_UNSIGNED_INT_8_8_8_8_REV, 4, REVERSED, 4, {8, 8, 8, 8}},
    {GL_UNSIGNED_INT_10_10_10_2, 4, 0, 4, {10, 10, 10, 2}},
    {GL_UNSIGNED_INT_2_10_10_10_REV, 4, REVERSED, 4, {10, 10, 10, 2}},
    {GL_UNSIGNED_INT_10F_11F_11F_REV, 4, REVERSED | FLOATING, 3, {11, 11, 10}},
    {GL_UNSIGNED_INT_5_9_9_9_REV, 4, REVERSED | FLOATING, 3, {9, 9, 9}},
    {GL_UNSIGNED_INT_24_8, 4, 0, 2, {24, 8}},
    {GL_FLOAT_32_UNSIGNED_INT_24_8_REV, 8, REVERSED | FLOATING, 2, {32, 8}},
};

static GLenum pairing_error(const struct client_format *format, const struct client_type *type)
{
    if (type->name == GL_BITMAP)
        return format->kind == PIXEL_INDEX || format->kind == PIXEL_STENCIL ? GL_NO_ERROR : GL_INVALID_ENUM;
    if (format->kind == PIXEL_DEPTH_STENCIL)
        return type->components == 2 ? GL_NO_ERROR : GL_INVALID_ENUM;
    /* This error is the one that EXT_texture_integer names. GL 4.6 names GL_INVALID_OPERATION. */
    if (format->kind == PIXEL_INTEGER && (type->flags & FLOATING))
        return type->components ? GL_INVALID_OPERATION : GL_INVALID_ENUM;
    bool fits = true;
    if (type->components == 2)
        fits = false;
    else if (type->components == 3)
        fits = format->components == 3 && format->channels[0] == R;
    else if (type->components == 4 && format->name == GL_ABGR_EXT)
        fits = type->bits[0] == type->bits[3];
    else if (type->components == 4)
        fits = format->components == 4;
    return fits ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

GLenum pixel_code_init(struct pixel_code *code, GLenum format_name, GLenum type_name)
{
    const struct client_format *format = client_formats;
    while (format->name != format_name)
        if (++format == client_formats + ARRAY_LENGTH(client_formats))
            return GL_INVALID_ENUM;
    const struct client_type *type = client_types;
    while (type->name != type_name)
        if (++type == client_types + ARRAY_LENGTH(client_types))
            return GL_INVALID_ENUM;

    *code = (struct pixel_code){
        .format = format_name,
        .type = type_name,
        .kind = format->kind,
        .components = format->components,
        .element_size = CLAMP(type->size, 1, 4),
        .size = type->components ? type->size : type->size * format->components,
        .is_signed = type->flags & SIGNED,
        .is_float = type->flags & FLOATING,
    };
    for (unsigned i = 0, used = 0; i < 4; used += type->bits[i++]) {
        code->channels[i] = format->channels[i];
        code->bits[i] = type->bits[i];
        if (type->bits[i])
            code->shift[i] = type->flags & REVERSED ? used : type->size * 8 - used - type->bits[i];
    }
    return pairing_error(format, type);
}

enum format_type pixel_code_type(const struct pixel_code *code)
{
    if (code->kind == PIXEL_INTEGER)
        return code->is_signed ? FORMAT_SINT : FORMAT_UINT;
    return code->is_float ? FORMAT_FLOAT : code->is_signed ? FORMAT_SNORM : FORMAT_UNORM;
}

enum format pixel_code_packed_floats(const struct pixel_code *code)
{
    if (code->kind != PIXEL_COLOR || !code->is_float || !code->bits[0])
        return FORMAT_NONE;
    return code->type == GL_UNSIGNED_INT_5_9_9_9_REV ? FORMAT_RGB9_E5_FLOAT : FORMAT_R11G11B10_FLOAT;
}

void pixel_layout_init(struct pixel_layout *layout, const struct pixel_code *code, const struct pixel_store *store,
                       unsigned dimensions, int width, int height, int depth)
{
    /* Products of three GLints and a pixel's size fit. */
    typedef unsigned __int128 wide;
    wide pixel_bits = code->size ? code->size * 8 : 1;
    wide row_bytes = DIVIDE_UP((store->row_length ? store->row_length : width) * pixel_bits, 8);
    wide row_stride = ALIGN_UP(row_bytes, (unsigned)store->alignment);
    wide image_stride = row_stride * (dimensions == 3 && store->image_height ? store->image_height : height);
    wide skipped_bits = store->skip_pixels * pixel_bits;
    wide offset = skipped_bits / 8 + row_stride * store->skip_rows;
    if (dimensions == 3)
        offset += image_stride * store->skip_images;

    *layout = (struct pixel_layout){
        .code = *code,
        .swap_bytes = store->swap_bytes && code->element_size > 1,
        .lsb_first = store->lsb_first,
        .first_bit = (unsigned)(skipped_bits % 8),
        .offset = (size_t)offset,
        .row_stride = (ptrdiff_t)row_stride,
        .image_stride = (size_t)image_stride,
    };
    if (!width || !height || !depth)
        return;
    wide last_row = offset + row_stride * (height - 1);
    wide end = last_row + image_stride * (depth - 1) + DIVIDE_UP(layout->first_bit + width * pixel_bits, 8);
    layout->end = end > PTRDIFF_MAX ? SIZE_MAX : (size_t)end;
    if (store->invert) {
        layout->offset = (size_t)last_row;
        layout->row_stride = -layout->row_stride;
    }
}

void pixel_layout_skip(struct pixel_layout *layout, int x, int y, int z)
{
    layout->offset += (size_t)x * layout->code.size + y * layout->row_stride + z * layout->image_stride;
    if (!layout->code.size)
        layout->first_bit += x;
}
