/* glReadPixels (GL 4.6 §18.2; ES 3.2 §16.1). */
#include "api/context/strict.h"
#include "api/framebuffer/commands.h"
#include "render/transfers.h"

bool find_read_form(struct context *ctx, struct framebuffer *framebuffer, GLenum *format, GLenum *type)
{
    const struct internal_format *stored = framebuffer_format(framebuffer, framebuffer_read_slot(framebuffer));
    if (framebuffer_status(ctx, framebuffer) != GL_FRAMEBUFFER_COMPLETE || !stored)
        return api_error(ctx, GL_INVALID_OPERATION, "the framebuffer is incomplete, or has no read buffer");
    internal_format_client_form(stored, format, type);
    if (*type == GL_HALF_FLOAT && context_is(ctx, GATE_ES20))
        *type = GL_HALF_FLOAT_OES;
    return true;
}

/* ES has one pair for each kind of buffer, the preferred one, and those of EXT_read_format_bgra. */
static bool es_can_read_color(struct context *ctx, struct framebuffer *framebuffer, enum format stored,
                              const struct pixel_code *code)
{
    GLenum format = 0, type = 0;
    find_read_form(ctx, framebuffer, &format, &type);
    if (code->format == format && (code->type == type || (code->type == GL_HALF_FLOAT_OES && type == GL_HALF_FLOAT)))
        return true;
    bool wide = format_info(stored)->bits[0] == 16;
    switch (format_info(stored)->type) {
    case FORMAT_UINT: return code->format == GL_RGBA_INTEGER && code->type == GL_UNSIGNED_INT;
    case FORMAT_SINT: return code->format == GL_RGBA_INTEGER && code->type == GL_INT;
    case FORMAT_FLOAT:
        if (code->format == GL_BGRA && code->type == GL_UNSIGNED_BYTE)
            return strict_tolerate(ctx, LENIENCY_PIXELS);
        return code->format == GL_RGBA && code->type == GL_FLOAT;
    case FORMAT_SNORM: return code->format == GL_RGBA && code->type == (wide ? GL_SHORT : GL_BYTE);
    default:
        if (code->format == GL_BGRA)
            return code->type == GL_UNSIGNED_BYTE || code->type == GL_UNSIGNED_SHORT_4_4_4_4_REV ||
                   code->type == GL_UNSIGNED_SHORT_1_5_5_5_REV;
        return code->format == GL_RGBA && (code->type == GL_UNSIGNED_BYTE || (wide && code->type == GL_UNSIGNED_SHORT));
    }
}

static bool can_read_color(struct context *ctx, struct framebuffer *framebuffer, const struct pixel_code *code)
{
    const struct internal_format *stored = framebuffer_format(framebuffer, framebuffer_read_slot(framebuffer));
    if (!stored)
        return false;
    if (context_is(ctx, IN_ES))
        return es_can_read_color(ctx, framebuffer, stored->storage, code);
    if (framebuffer->drawable && framebuffer->drawable->visual.color_index)
        return code->kind != PIXEL_INTEGER;
    return code->kind == (internal_format_is_integer(stored) ? PIXEL_INTEGER : PIXEL_COLOR);
}

/* NV_read_depth and its kin read a buffer only as its own kind of number. */
static bool es_can_read_depth_stencil(const struct internal_format *depth, const struct pixel_code *code)
{
    if (code->kind == PIXEL_STENCIL)
        return code->type == GL_UNSIGNED_BYTE;
    return format_info(depth->storage)->type == FORMAT_FLOAT
               ? code->type == GL_FLOAT || code->type == GL_FLOAT_32_UNSIGNED_INT_24_8_REV
               : code->type == GL_UNSIGNED_SHORT || code->type == GL_UNSIGNED_INT || code->type == GL_UNSIGNED_INT_24_8;
}

static bool check_source(struct context *ctx, struct framebuffer *framebuffer, const struct pixel_code *code)
{
    bool has_depth = framebuffer_format(framebuffer, SLOT_DEPTH),
         has_stencil = framebuffer_format(framebuffer, SLOT_STENCIL);
    bool can = code->kind == PIXEL_DEPTH           ? has_depth
               : code->kind == PIXEL_STENCIL       ? has_stencil
               : code->kind == PIXEL_DEPTH_STENCIL ? has_depth && has_stencil
                                                   : can_read_color(ctx, framebuffer, code);
    if (can && code->kind >= PIXEL_DEPTH && context_is(ctx, IN_ES))
        can = es_can_read_depth_stencil(framebuffer_format(framebuffer, SLOT_DEPTH), code);
    return can || api_error(ctx, GL_INVALID_OPERATION,
                            "the framebuffer has no buffer that gives format 0x%04x and type 0x%04x", code->format,
                            code->type);
}

/* Copies a rectangle of separate depth and stencil buffers into a new image. It has none if memory runs out. */
static struct surface join_depth_stencil(struct context *ctx, const struct framebuffer *framebuffer, struct rect rect)
{
    bool fixed = format_info(framebuffer_format(framebuffer, SLOT_DEPTH)->storage)->depth_bits <= 24;
    enum format format = fixed ? FORMAT_D24_S8 : FORMAT_D32_FLOAT_S8;
    struct surface joined = {image_create(format, rect.width, rect.height, 1, 1), format, 0};
    for (unsigned slot = SLOT_DEPTH; joined.image && slot <= SLOT_STENCIL; slot++) {
        struct blit blit = blit_describe_copy(joined, 0, 0, framebuffer_surface(framebuffer, slot), rect);
        blit.depth = slot == SLOT_DEPTH;
        blit.stencil = slot == SLOT_STENCIL;
        if (!renderer_blit(ctx->renderer, &blit)) {
            object_release(joined.image);
            joined.image = NULL;
        }
    }
    return joined;
}

static void read_rect(struct context *ctx, const struct framebuffer *framebuffer, struct rect rect,
                      const struct client_pixels *pixels)
{
    enum pixel_kind kind = pixels->layout.code.kind;
    struct box box = {rect.x, rect.y, 0, rect.width, rect.height, 1};
    bool joins = kind == PIXEL_DEPTH_STENCIL && !framebuffer_packs_stencil(framebuffer);
    unsigned slot = kind < PIXEL_DEPTH      ? framebuffer_read_slot(framebuffer)
                    : kind == PIXEL_STENCIL ? SLOT_STENCIL
                                            : SLOT_DEPTH;
    struct surface surface =
        joins ? join_depth_stencil(ctx, framebuffer, rect) : framebuffer_surface(framebuffer, slot);
    if (!surface.image) {
        api_out_of_memory(ctx);
        return;
    }
    if (joins)
        box.x = box.y = 0;
    unsigned flags = DOWNLOAD_SUM_LUMINANCE | (framebuffer_clamps_reads(ctx, framebuffer) ? DOWNLOAD_CLAMP : 0);
    if (!pixel_submit_download(ctx->renderer, &surface, box, pixels, &ctx->texture.transfer, flags))
        api_out_of_memory(ctx);
    renderer_deliver(ctx->renderer, &surface, box);
    if (joins)
        object_release(surface.image);
}

static void read_pixels(struct context *ctx, struct rect rect, GLenum format, GLenum type, struct client_memory memory)
{
    struct framebuffer *framebuffer = ctx->framebuffer.bound[FRAMEBUFFER_READ];
    struct pixel_code code;
    struct client_pixels pixels;
    /* NV_read_depth has this type for depth alone, with the last byte undefined. */
    if (context_is(ctx, IN_ES) && format == GL_DEPTH_COMPONENT && type == GL_UNSIGNED_INT_24_8)
        type = GL_UNSIGNED_INT;
    if (!check_size(ctx, rect.width, rect.height) || !check_readable(ctx, framebuffer) ||
        !check_pixel_code(ctx, format, type, &code) || !check_source(ctx, framebuffer, &code) ||
        !check_command_pixels(ctx, PIXELS_PACK, &code, 2, (struct box){0, 0, 0, rect.width, rect.height, 1}, memory,
                              &pixels))
        return;
    struct rect inside = rect_intersect(rect, framebuffer_bounds(framebuffer));
    if (!pixels.address || rect_is_empty(inside))
        return;
    pixel_layout_skip(&pixels.layout, inside.x - rect.x, inside.y - rect.y, 0);
    if (framebuffer->flip_y)
        pixel_layout_flip(&pixels.layout, inside.height);
    read_rect(ctx, framebuffer, framebuffer_stored_rect(framebuffer, inside), &pixels);
}

void api_ReadPixels(struct context *ctx, GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type,
                    void *pixels)
{
    read_pixels(ctx, (struct rect){x, y, width, height}, format, type, (struct client_memory){pixels, UNBOUNDED});
}

void api_ReadnPixels(struct context *ctx, GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type,
                     GLsizei bufSize, void *data)
{
    read_pixels(ctx, (struct rect){x, y, width, height}, format, type, (struct client_memory){data, bufSize});
}
