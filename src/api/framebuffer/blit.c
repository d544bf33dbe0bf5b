/* glBlitFramebuffer (GL 4.6 §18.3.1; ES 3.2 §16.2.1). */
#include "render/transfers.h"

#include <stdlib.h>

#include "api/framebuffer/commands.h"

#define ALL_BUFFERS (GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)

struct blit_request {
    struct framebuffer *read, *draw;
    struct blit_span source_x, source_y, target_x, target_y;
    GLbitfield mask;
    GLenum filter;
};

static bool is_scaled_resolve(GLenum filter)
{
    return filter == GL_SCALED_RESOLVE_FASTEST_EXT || filter == GL_SCALED_RESOLVE_NICEST_EXT;
}

static bool spans_are_equal(struct blit_span a, struct blit_span b, bool in_place)
{
    if (in_place)
        return a.from == b.from && a.to == b.to;
    return llabs((long long)a.to - a.from) == llabs((long long)b.to - b.from);
}

static bool check_sampling(struct context *ctx, const struct blit_request *request)
{
    unsigned from = framebuffer_explicit_samples(request->read), to = framebuffer_explicit_samples(request->draw);
    bool es = context_is(ctx, IN_ES);
    if (is_scaled_resolve(request->filter))
        return (from && !to) ||
               api_error(ctx, GL_INVALID_OPERATION, "a scaled resolve goes from several samples to one");
    if (to && (es || (from && from != to)))
        return api_error(ctx, GL_INVALID_OPERATION, "%u samples cannot be copied to %u", from, to);
    return (!from && !to) ||
           (spans_are_equal(request->source_x, request->target_x, es) &&
            spans_are_equal(request->source_y, request->target_y, es)) ||
           api_error(ctx, GL_INVALID_OPERATION, "the rectangles of a multisampled blit differ");
}

static unsigned all_draw_slots(const struct framebuffer *framebuffer)
{
    unsigned slots = 0;
    for (unsigned index = 0; index < MAX_DRAW_BUFFERS; index++)
        slots |= framebuffer_draw_slots(framebuffer, index);
    return slots;
}

static bool check_distinct(struct context *ctx, const struct blit_request *request, unsigned from, unsigned to)
{
    if (!context_is(ctx, IN_ES))
        return true;
    struct surface source = framebuffer_surface(request->read, from), target = framebuffer_surface(request->draw, to);
    return source.image != target.image || source.layer != target.layer ||
           api_error(ctx, GL_INVALID_OPERATION, "the source and the destination are one buffer");
}

static bool check_colors(struct context *ctx, const struct blit_request *request)
{
    unsigned read_slot = framebuffer_read_slot(request->read);
    const struct internal_format *source = framebuffer_format(request->read, read_slot);
    if (!source || !(request->mask & GL_COLOR_BUFFER_BIT))
        return true;
    const struct format_info *from = format_info(source->storage);
    for_each_bit (slot, all_draw_slots(request->draw)) {
        const struct format_info *to = format_info(framebuffer_format(request->draw, slot)->storage);
        if ((from->type >= FORMAT_UINT || to->type >= FORMAT_UINT) && from->type != to->type)
            return api_error(ctx, GL_INVALID_OPERATION, "integers can only be copied to integers of the same sign");
        if (from->type >= FORMAT_UINT && request->filter != GL_NEAREST)
            return api_error(ctx, GL_INVALID_OPERATION, "integers cannot be filtered");
        if (context_is(ctx, IN_ES) && framebuffer_explicit_samples(request->read) && from->linear != to->linear)
            return api_error(ctx, GL_INVALID_OPERATION, "a resolve cannot change the format");
        if (!check_distinct(ctx, request, read_slot, slot))
            return false;
    }
    return true;
}

/* In desktop GL only the part that is copied must match; and the other too, where both buffers have it. */
static bool check_depth_stencil(struct context *ctx, const struct blit_request *request, GLbitfield bit, unsigned slot)
{
    const struct internal_format *source = framebuffer_format(request->read, slot);
    const struct internal_format *target = framebuffer_format(request->draw, slot);
    if (!(request->mask & bit) || !source || !target)
        return true;
    const struct format_info *from = format_info(source->storage), *to = format_info(target->storage);
    bool depths_differ =
        from->depth_bits && to->depth_bits && (from->depth_bits != to->depth_bits || from->type != to->type);
    if (depths_differ || (context_is(ctx, IN_ES) && from != to))
        return api_error(ctx, GL_INVALID_OPERATION, "the depth and stencil formats differ");
    return check_distinct(ctx, request, slot, slot);
}

static bool check_request(struct context *ctx, const struct blit_request *request)
{
    GLenum filter = request->filter;
    if (!check_single_view(ctx, request->read) || !check_complete(ctx, request->draw))
        return false;
    if (filter != GL_NEAREST && filter != GL_LINEAR && !(is_scaled_resolve(filter) && context_is(ctx, IN_DESKTOP)))
        return api_bad_enum(ctx, "filter", filter);
    if (request->mask & ~ALL_BUFFERS)
        return api_error(ctx, GL_INVALID_VALUE, "mask has bits 0x%x, which name no buffer",
                         request->mask & ~ALL_BUFFERS);
    if ((request->mask & ~GL_COLOR_BUFFER_BIT) && filter != GL_NEAREST)
        return api_error(ctx, GL_INVALID_OPERATION, "depth and stencil cannot be filtered");
    return check_sampling(ctx, request) && check_colors(ctx, request) &&
           check_depth_stencil(ctx, request, GL_DEPTH_BUFFER_BIT, SLOT_DEPTH) &&
           check_depth_stencil(ctx, request, GL_STENCIL_BUFFER_BIT, SLOT_STENCIL);
}

static struct blit_span stored_rows(const struct framebuffer *framebuffer, struct blit_span span)
{
    return framebuffer->flip_y ? blit_span_mirror(span, framebuffer->height) : span;
}

static void blit_slot(struct context *ctx, const struct blit_request *request, unsigned from, unsigned to,
                      GLbitfield mask)
{
    struct blit blit = {
        .source = framebuffer_surface(request->read, from),
        .target = framebuffer_surface(request->draw, to),
        .source_x = request->source_x,
        .source_y = stored_rows(request->read, request->source_y),
        .target_x = request->target_x,
        .target_y = stored_rows(request->draw, request->target_y),
        .source_bounds = framebuffer_bounds(request->read),
        .linear = request->filter != GL_NEAREST,
        .depth = mask & GL_DEPTH_BUFFER_BIT,
        .stencil = mask & GL_STENCIL_BUFFER_BIT,
    };
    if (!blit.source.image || !blit.target.image)
        return;
    if (!ctx->color.srgb) {
        blit.source.format = format_info(blit.source.format)->linear;
        blit.target.format = format_info(blit.target.format)->linear;
    }
    struct window_pieces pieces;
    framebuffer_draw_pieces(ctx, request->draw, &pieces);
    for (unsigned i = 0; i < pieces.count; i++) {
        blit.clip = pieces.items[i];
        if (!renderer_blit(ctx->renderer, &blit))
            api_out_of_memory(ctx);
    }
    framebuffer_note_written(ctx, request->draw, to);
}

static void blit_framebuffer(struct context *ctx, const struct blit_request *request)
{
    if (!check_request(ctx, request) || !context_should_render(ctx))
        return;
    GLbitfield mask = request->mask;
    for_each_bit (slot, mask & GL_COLOR_BUFFER_BIT ? all_draw_slots(request->draw) : 0)
        blit_slot(ctx, request, framebuffer_read_slot(request->read), slot, GL_COLOR_BUFFER_BIT);
    mask &= ~GL_COLOR_BUFFER_BIT;
    if (mask == (GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT) && framebuffer_packs_stencil(request->read) &&
        framebuffer_packs_stencil(request->draw)) {
        blit_slot(ctx, request, SLOT_DEPTH, SLOT_DEPTH, mask);
        return;
    }
    if (mask & GL_DEPTH_BUFFER_BIT)
        blit_slot(ctx, request, SLOT_DEPTH, SLOT_DEPTH, GL_DEPTH_BUFFER_BIT);
    if (mask & GL_STENCIL_BUFFER_BIT)
        blit_slot(ctx, request, SLOT_STENCIL, SLOT_STENCIL, GL_STENCIL_BUFFER_BIT);
}

void api_BlitFramebuffer(struct context *ctx, GLint srcX0, GLint srcY0, GLint srcX1, GLint srcY1, GLint dstX0,
                         GLint dstY0, GLint dstX1, GLint dstY1, GLbitfield mask, GLenum filter)
{
    struct framebuffer *const *bound = ctx->framebuffer.bound;
    blit_framebuffer(ctx, &(struct blit_request){bound[FRAMEBUFFER_READ],
                                                 bound[FRAMEBUFFER_DRAW],
                                                 {srcX0, srcX1},
                                                 {srcY0, srcY1},
                                                 {dstX0, dstX1},
                                                 {dstY0, dstY1},
                                                 mask,
                                                 filter});
}

void api_BlitNamedFramebuffer(struct context *ctx, GLuint readFramebuffer, GLuint drawFramebuffer, GLint srcX0,
                              GLint srcY0, GLint srcX1, GLint srcY1, GLint dstX0, GLint dstY0, GLint dstX1, GLint dstY1,
                              GLbitfield mask, GLenum filter)
{
    struct framebuffer *read = find_framebuffer(ctx, (struct reference){BY_NAME, readFramebuffer, GL_READ_FRAMEBUFFER});
    struct framebuffer *draw = find_framebuffer(ctx, (struct reference){BY_NAME, drawFramebuffer, GL_DRAW_FRAMEBUFFER});
    if (read && draw)
        blit_framebuffer(ctx,
                         &(struct blit_request){
                             read, draw, {srcX0, srcX1}, {srcY0, srcY1}, {dstX0, dstX1}, {dstY0, dstY1}, mask, filter});
}
