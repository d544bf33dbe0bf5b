/* Filling a buffer with one value (§6.2.1). */
#include "api/buffer/buffers.h"
#include "pixel/internal_format.h"
#include "pixel/pixel.h"
#include "render/transfers.h"

struct clear_value {
    GLenum internal_format, format, type;
    const void *data;
};

/* Gives the texel's size, or 0 after an error. Three-channel formats of this kind have no padding. */
static size_t pack_value(struct context *ctx, struct clear_value value, uint32_t texel[4])
{
    const struct internal_format *format = internal_format_find(value.internal_format);
    unsigned profile = context_is(ctx, IN_CORE) ? INTERNAL_CORE : INTERNAL_COMPATIBILITY;
    if (!format || !(format->flags & INTERNAL_BUFFER) || !(format->flags & profile))
        return api_bad_enum(ctx, "internalformat", value.internal_format);

    struct pixel_code code;
    if (pixel_code_init(&code, value.format, value.type) != GL_NO_ERROR ||
        (code.kind != PIXEL_COLOR && code.kind != PIXEL_INTEGER))
        return api_error(ctx, GL_INVALID_VALUE, "format and type do not describe a colour");
    if ((code.kind == PIXEL_INTEGER) != internal_format_is_integer(format))
        return api_error(ctx, GL_INVALID_OPERATION, "only one of format and internalformat is an integer format");
    if (value.data) {
        struct pixel_layout layout;
        pixel_layout_init(&layout, &code, &PIXEL_STORE_TIGHT, 1, 1, 1, 1);
        pixel_row_to_texels(&layout, value.data, 1, internal_format_storage(format), texel, NULL);
    }
    return internal_format_texel_size(format);
}

static void clear_range(struct context *ctx, struct buffer *buffer, GLintptr offset, GLsizeiptr size,
                        struct clear_value value)
{
    uint32_t texel[4] = {0};
    size_t texel_size = check_unmapped_range(ctx, buffer, offset, size) ? pack_value(ctx, value, texel) : 0;
    if (!texel_size)
        return;
    if ((size_t)offset % texel_size != 0 || (size_t)size % texel_size != 0) {
        api_error(ctx, GL_INVALID_VALUE, "offset and size must be multiples of the format's %zu bytes", texel_size);
    } else if (size) {
        renderer_fill_bytes(ctx->renderer, buffer_command_target(ctx, buffer, (size_t)offset, (size_t)size), texel,
                            texel_size);
    }
}

static void clear_whole(struct context *ctx, struct buffer *buffer, struct clear_value value)
{
    clear_range(ctx, buffer, 0, buffer ? buffer->size : 0, value);
}

/* Alone among the commands that take a target, these call an empty binding point a bad value. */
static struct buffer *bound_to_clear(struct context *ctx, GLenum target)
{
    struct buffer **slot = buffers_find_slot(ctx, target);
    if (slot && !*slot)
        api_error(ctx, GL_INVALID_VALUE, "no buffer is bound to the target");
    return slot ? *slot : NULL;
}

void api_ClearBufferData(struct context *ctx, GLenum target, GLenum internalformat, GLenum format, GLenum type,
                         const void *data)
{
    clear_whole(ctx, bound_to_clear(ctx, target), (struct clear_value){internalformat, format, type, data});
}

void api_ClearNamedBufferData(struct context *ctx, GLuint buffer, GLenum internalformat, GLenum format, GLenum type,
                              const void *data)
{
    clear_whole(ctx, buffers_named(ctx, buffer), (struct clear_value){internalformat, format, type, data});
}

void api_ClearNamedBufferDataEXT(struct context *ctx, GLuint buffer, GLenum internalformat, GLenum format, GLenum type,
                                 const void *data)
{
    clear_whole(ctx, api_realize_buffer(ctx, buffer), (struct clear_value){internalformat, format, type, data});
}

void api_ClearBufferSubData(struct context *ctx, GLenum target, GLenum internalformat, GLintptr offset, GLsizeiptr size,
                            GLenum format, GLenum type, const void *data)
{
    clear_range(ctx, bound_to_clear(ctx, target), offset, size,
                (struct clear_value){internalformat, format, type, data});
}

void api_ClearNamedBufferSubData(struct context *ctx, GLuint buffer, GLenum internalformat, GLintptr offset,
                                 GLsizeiptr size, GLenum format, GLenum type, const void *data)
{
    clear_range(ctx, buffers_named(ctx, buffer), offset, size,
                (struct clear_value){internalformat, format, type, data});
}

void api_ClearNamedBufferSubDataEXT(struct context *ctx, GLuint buffer, GLenum internalformat, GLintptr offset,
                                    GLsizeiptr size, GLenum format, GLenum type, const void *data)
{
    clear_range(ctx, api_realize_buffer(ctx, buffer), offset, size,
                (struct clear_value){internalformat, format, type, data});
}
