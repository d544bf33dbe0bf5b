/* The pixel store modes (GL 4.6 §8.4.1), and access to pixels through them. */
#include "api/texture/pixels.h"
#include "api/context/strict.h"

static unsigned format_apis(const struct pixel_code *code)
{
    switch (code->format) {
    case GL_ALPHA:
    case GL_LUMINANCE:
    case GL_LUMINANCE_ALPHA: return IN_COMPATIBILITY | IN_ES;
    case GL_COLOR_INDEX:
    case GL_ALPHA_INTEGER:
    case GL_LUMINANCE_INTEGER_EXT:
    case GL_LUMINANCE_ALPHA_INTEGER_EXT: return IN_COMPATIBILITY;
    case GL_RGB:
    case GL_RGBA:
    case GL_BGRA: return IN_ALL;
    case GL_BGR:
    case GL_RED:
    case GL_RG:
    case GL_DEPTH_COMPONENT:
    case GL_DEPTH_STENCIL:
    case GL_STENCIL_INDEX: return IN_SHADERS;
    case GL_RED_INTEGER:
    case GL_RG_INTEGER:
    case GL_RGB_INTEGER:
    case GL_RGBA_INTEGER: return IN_DESKTOP | IN_ES3;
    default: return IN_DESKTOP;
    }
}

static unsigned type_apis(GLenum type)
{
    switch (type) {
    case GL_BITMAP: return IN_COMPATIBILITY;
    case GL_HALF_FLOAT_OES: return IN_ES2;
    case GL_UNSIGNED_BYTE:
    case GL_UNSIGNED_SHORT_5_6_5:
    case GL_UNSIGNED_SHORT_4_4_4_4:
    case GL_UNSIGNED_SHORT_5_5_5_1:
    case GL_UNSIGNED_SHORT_4_4_4_4_REV:
    case GL_UNSIGNED_SHORT_1_5_5_5_REV: return IN_ALL;
    case GL_UNSIGNED_BYTE_3_3_2:
    case GL_UNSIGNED_BYTE_2_3_3_REV:
    case GL_UNSIGNED_SHORT_5_6_5_REV:
    case GL_UNSIGNED_INT_8_8_8_8:
    case GL_UNSIGNED_INT_8_8_8_8_REV:
    case GL_UNSIGNED_INT_10_10_10_2: return IN_DESKTOP;
    default: return IN_SHADERS;
    }
}

static bool has_format(struct context *ctx, const struct pixel_code *code)
{
    return context_is(ctx, format_apis(code)) ||
           (context_is(ctx, IN_CORE) && code->format != GL_COLOR_INDEX && strict_tolerate(ctx, LENIENCY_PIXELS));
}

static bool has_type(struct context *ctx, GLenum type)
{
    return context_is(ctx, type_apis(type)) ||
           (type == GL_HALF_FLOAT_OES && context_is(ctx, IN_DESKTOP) && strict_tolerate(ctx, LENIENCY_PIXELS));
}

bool check_pixel_code(struct context *ctx, GLenum format, GLenum type, struct pixel_code *code)
{
    *code = (struct pixel_code){0};
    /* EXT_texture_type_2_10_10_10_REV has that type for RGB too, with the two bits unused. */
    bool spare_alpha = context_is(ctx, IN_ES) && format == GL_RGB && type == GL_UNSIGNED_INT_2_10_10_10_REV;
    GLenum error = pixel_code_init(code, spare_alpha ? GL_RGBA : format, type);
    code->format = format;
    if (!code->components || !has_format(ctx, code) || !has_type(ctx, type))
        return api_error(ctx, GL_INVALID_ENUM, "format is 0x%04x and type is 0x%04x; one of them is not known", format,
                         type);
    if (error && (context_is(ctx, IN_ES) || (context_is(ctx, IN_CORE) && code->kind == PIXEL_INTEGER)))
        error = GL_INVALID_OPERATION;
    return !error || api_error(ctx, error, "format is 0x%04x, which does not go with type 0x%04x", format, type);
}

static bool find_bytes(struct context *ctx, enum pixel_direction direction, struct client_memory memory, size_t end,
                       unsigned alignment, struct buffer_range *range)
{
    bool packs = direction == PIXELS_PACK;
    struct buffer *buffer = ctx->buffers.bound[packs ? BUFFER_PIXEL_PACK : BUFFER_PIXEL_UNPACK];
    *range = (struct buffer_range){0};
    if (memory.size < 0)
        return api_error(ctx, GL_INVALID_VALUE, "bufSize is negative");
    if (!buffer) {
        if (end > (uint64_t)memory.size)
            return api_error(ctx, GL_INVALID_OPERATION, "the pixels need %zu bytes, and bufSize is less", end);
        range->data = end ? (uint8_t *)memory.pointer : NULL;
        return true;
    }
    uintptr_t offset = (uintptr_t)memory.pointer;
    if (offset % alignment)
        return api_error(ctx, GL_INVALID_OPERATION, "the offset in the pixel buffer is not a multiple of %u",
                         alignment);
    if (!check_buffer_use(ctx, packs ? "pixel pack buffer" : "pixel unpack buffer", buffer, end ? offset : 0, end))
        return false;
    if (end)
        *range = buffer_command_range(buffer, offset, end);
    return true;
}

static void wait_for_bytes(struct context *ctx, enum pixel_direction direction, struct resource *owner)
{
    if (owner)
        renderer_sync(ctx->renderer, owner, direction == PIXELS_PACK ? ACCESS_WRITE : ACCESS_READ);
}

bool check_pixel_bytes(struct context *ctx, enum pixel_direction direction, struct client_memory memory, size_t end,
                       unsigned alignment, uint8_t **address)
{
    struct buffer_range range;
    bool valid = find_bytes(ctx, direction, memory, end, alignment, &range);
    wait_for_bytes(ctx, direction, range.owner);
    *address = range.data;
    return valid;
}

bool check_command_pixels(struct context *ctx, enum pixel_direction direction, const struct pixel_code *code,
                          unsigned dimensions, struct box box, struct client_memory memory,
                          struct client_pixels *pixels)
{
    const struct pixel_store *store = direction == PIXELS_PACK ? &ctx->texture.pack : &ctx->texture.unpack;
    struct buffer_range range;
    pixel_layout_init(&pixels->layout, code, store, dimensions, box.width, box.height, box.depth);
    bool valid = find_bytes(ctx, direction, memory, pixels->layout.end, code->element_size, &range);
    pixels->address = range.data;
    pixels->owner = range.owner;
    return valid;
}

bool check_pixels(struct context *ctx, enum pixel_direction direction, const struct pixel_code *code,
                  unsigned dimensions, struct box box, struct client_memory memory, struct client_pixels *pixels)
{
    bool valid = check_command_pixels(ctx, direction, code, dimensions, box, memory, pixels);
    wait_for_bytes(ctx, direction, pixels->owner);
    return valid;
}

#define MODE(name, apis, field)                                                          \
    case GL_PACK_##name: return context_is(ctx, apis) ? &ctx->texture.pack.field : NULL; \
    case GL_UNPACK_##name: return context_is(ctx, apis) ? &ctx->texture.unpack.field : NULL

int *pixel_store_number(struct context *ctx, GLenum pname)
{
    bool volumes = context_is(ctx, IN_DESKTOP) || (pname != GL_PACK_IMAGE_HEIGHT && pname != GL_PACK_SKIP_IMAGES);
    switch (pname) {
        MODE(ALIGNMENT, IN_ALL, alignment);
        MODE(ROW_LENGTH, IN_SHADERS, row_length);
        MODE(SKIP_PIXELS, IN_SHADERS, skip_pixels);
        MODE(SKIP_ROWS, IN_SHADERS, skip_rows);
        MODE(IMAGE_HEIGHT, volumes ? IN_DESKTOP | IN_ES3 : 0, image_height);
        MODE(SKIP_IMAGES, volumes ? IN_DESKTOP | IN_ES3 : 0, skip_images);
        MODE(COMPRESSED_BLOCK_WIDTH, IN_DESKTOP, block_width);
        MODE(COMPRESSED_BLOCK_HEIGHT, IN_DESKTOP, block_height);
        MODE(COMPRESSED_BLOCK_DEPTH, IN_DESKTOP, block_depth);
        MODE(COMPRESSED_BLOCK_SIZE, IN_DESKTOP, block_size);
    default: return NULL;
    }
}

bool *pixel_store_flag(struct context *ctx, GLenum pname)
{
    switch (pname) {
        MODE(SWAP_BYTES, IN_DESKTOP, swap_bytes);
        MODE(LSB_FIRST, IN_DESKTOP, lsb_first);
    case GL_PACK_INVERT_MESA: return context_is(ctx, IN_DESKTOP) ? &ctx->texture.pack.invert : NULL;
    case GL_PACK_REVERSE_ROW_ORDER_ANGLE: return context_is(ctx, IN_ES2) ? &ctx->texture.pack.invert : NULL;
    default: return NULL;
    }
}

void api_PixelStorei(struct context *ctx, GLenum pname, GLint param)
{
    int *number = pixel_store_number(ctx, pname);
    bool *flag = pixel_store_flag(ctx, pname);
    bool is_alignment = pname == GL_PACK_ALIGNMENT || pname == GL_UNPACK_ALIGNMENT;
    if (!number && context_is(ctx, IN_ES3) && (pname == GL_PACK_IMAGE_HEIGHT || pname == GL_PACK_SKIP_IMAGES) &&
        param >= 0)
        strict_tolerate(ctx, LENIENCY_PARAMETER); /* nothing in ES packs images */
    else if (flag)
        *flag = param;
    else if (!number)
        api_bad_enum(ctx, "pname", pname);
    else if (is_alignment && param != 1 && param != 2 && param != 4 && param != 8)
        api_error(ctx, GL_INVALID_VALUE, "param is %d, and an alignment is 1, 2, 4 or 8", param);
    else if (check_not_negative(ctx, "param", param))
        *number = param;
}

void api_PixelStoref(struct context *ctx, GLenum pname, GLfloat param)
{
    api_PixelStorei(ctx, pname, pixel_store_flag(ctx, pname) ? param != 0 : round_to_int(param));
}
