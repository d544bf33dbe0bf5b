/* How much of the program's memory a listed command reads, and how its images are kept. */
#include "api/legacy/lists.h"
#include "api/texture/commands.h"

unsigned list_parameter_count(GLenum pname)
{
    switch (pname) {
    case GL_AMBIENT:
    case GL_DIFFUSE:
    case GL_SPECULAR:
    case GL_POSITION:
    case GL_LIGHT_MODEL_AMBIENT:
    case GL_FOG_COLOR:
    case GL_TEXTURE_ENV_COLOR:
    case GL_OBJECT_PLANE:
    case GL_EYE_PLANE:
    case GL_TEXTURE_BORDER_COLOR:
    case GL_TEXTURE_SWIZZLE_RGBA:
    case GL_PATCH_DEFAULT_OUTER_LEVEL:
    case GL_COLOR: return 4;
    case GL_SPOT_DIRECTION:
    case GL_POINT_DISTANCE_ATTENUATION: return 3;
    case GL_PATCH_DEFAULT_INNER_LEVEL: return 2;
    default: return 1;
    }
}

bool list_is_proxy(GLenum target)
{
    switch (target) {
    case GL_PROXY_TEXTURE_1D:
    case GL_PROXY_TEXTURE_2D:
    case GL_PROXY_TEXTURE_3D:
    case GL_PROXY_TEXTURE_CUBE_MAP:
    case GL_PROXY_TEXTURE_RECTANGLE:
    case GL_PROXY_TEXTURE_1D_ARRAY:
    case GL_PROXY_TEXTURE_2D_ARRAY:
    case GL_PROXY_TEXTURE_CUBE_MAP_ARRAY: return true;
    default: return false;
    }
}

/* What is skipped at the start is neither read nor kept: the pointer stands that far before the copy. */
static void keep_range(struct context *ctx, struct list_image *image, const uint8_t *address, size_t start, size_t end)
{
    const void *copy = address ? list_keep(ctx, address + start, end - start) : NULL;
    image->pixels = copy ? (const void *)((uintptr_t)copy - start) : NULL;
}

bool list_keep_image(struct context *ctx, struct list_image *image, GLsizei width, GLsizei height, GLsizei depth,
                     GLenum format, GLenum type, const void *pixels)
{
    struct pixel_code code = {0};
    struct client_pixels source;
    *image = (struct list_image){.store = ctx->texture.unpack};
    /* The command will reject these when it runs. */
    if (pixel_code_init(&code, format, type) != GL_NO_ERROR || width <= 0 || height <= 0 ||
        (depth <= 0 && depth != LIST_FLAT))
        return true;
    struct box box = {0, 0, 0, width, height, MAX(depth, 1)};
    if (!check_pixels(ctx, PIXELS_UNPACK, &code, depth == LIST_FLAT ? 2 : 3, box,
                      (struct client_memory){pixels, UNBOUNDED}, &source))
        return false;
    keep_range(ctx, image, source.address, source.layout.offset, source.layout.end);
    return true;
}

bool list_keep_bytes(struct context *ctx, struct list_image *image, size_t size, const void *data)
{
    uint8_t *address;
    *image = (struct list_image){.store = PIXEL_STORE_TIGHT};
    if (!check_pixel_bytes(ctx, PIXELS_UNPACK, (struct client_memory){data, UNBOUNDED}, size, 1, &address))
        return false;
    keep_range(ctx, image, address, 0, size);
    return true;
}

bool list_keep_blocks(struct context *ctx, struct list_image *image, GLsizei width, GLsizei height, GLsizei depth,
                      GLenum format_name, size_t size, const void *data)
{
    const struct internal_format *format = find_internal_format(ctx, format_name);
    struct box box = {0, 0, 0, width, height, depth == LIST_FLAT ? 1 : depth};
    /* The command will reject these when it runs. */
    if (!format || !format->compression || width <= 0 || height <= 0 || box.depth <= 0 ||
        size != internal_format_compressed_size(format, width, height, box.depth))
        return list_keep_bytes(ctx, image, 0, NULL);
    struct block_layout layout;
    uint8_t *address;
    *image = (struct list_image){.store = ctx->texture.unpack};
    if (!check_block_memory(ctx, PIXELS_UNPACK, format, depth == LIST_FLAT ? 2 : 3, box,
                            (struct client_memory){data, UNBOUNDED}, &layout, &address))
        return false;
    keep_range(ctx, image, address, layout.offset, layout.end);
    return true;
}

struct unpack_state list_enter_image(struct context *ctx, const struct list_image *image)
{
    struct unpack_state saved = {ctx->texture.unpack, ctx->buffers.bound[BUFFER_PIXEL_UNPACK]};
    ctx->texture.unpack = image->store;
    ctx->buffers.bound[BUFFER_PIXEL_UNPACK] = NULL;
    return saved;
}

void list_leave_image(struct context *ctx, const struct unpack_state *saved)
{
    ctx->texture.unpack = saved->store;
    ctx->buffers.bound[BUFFER_PIXEL_UNPACK] = saved->buffer;
}
