/* Clears (GL 4.6 §17.4.3). A value is packed once, and the write masks become a mask of stored bits. */
#include <string.h>

#include "fbo/framebuffer.h"
#include "state/context.h"

static void clear_pieces(struct context *ctx, const struct window_pieces *pieces, struct surface surface, int layers,
                         const uint32_t words[4], const uint32_t mask[4])
{
    for (unsigned i = 0; surface.image && i < pieces->count; i++)
        renderer_clear(ctx->renderer, &surface, layers, pieces->items[i], words, mask);
}

static bool overwrites_image(const struct surface *surface, const struct window_pieces *pieces, const uint32_t mask[4])
{
    uint32_t all[4] = {0};
    format_channel_mask(surface->format, 0xf, all);
    return pieces->items[0].width == surface->image->width && pieces->items[0].height == surface->image->height &&
           !memcmp(mask, all, sizeof(all));
}

static void clear_slot(struct context *ctx, struct framebuffer *framebuffer, unsigned slot,
                       const struct surface *surface, const uint32_t words[4], const uint32_t mask[4])
{
    const struct attachment *attachment = &framebuffer->attachments[slot];
    struct window_pieces pieces;
    framebuffer_draw_pieces(ctx, framebuffer, &pieces);
    if (!surface->image || !pieces.count || !(mask[0] | mask[1] | mask[2] | mask[3]))
        return;
    int layers = attachment->layered
                     ? level_form_layers(attachment->texture->shape, &attachment_level(attachment)->form)
                     : (int)MAX(attachment->views, 1u);
    if (!attachment->samples) {
        clear_pieces(ctx, &pieces, *surface, layers, words, mask);
        return;
    }
    uint32_t revision = surface->image->resource.revision;
    struct surface samples = framebuffer_draw_surface(ctx, framebuffer, slot, overwrites_image(surface, &pieces, mask));
    clear_pieces(ctx, &pieces, samples, layers, words, mask);
    clear_pieces(ctx, &pieces, *surface, layers, words, mask);
    if (samples.image)
        framebuffer_keep_samples(framebuffer, surface->image, revision);
}

/* On a GPU it shares the colour buffer's memory, so programs clear that to make it zero. */
static void clear_local_storage(struct context *ctx, const struct framebuffer *framebuffer)
{
    struct surface surface = framebuffer_local_storage(ctx);
    struct window_pieces pieces;
    framebuffer_draw_pieces(ctx, framebuffer, &pieces);
    if (surface.image)
        clear_pieces(ctx, &pieces, surface, surface.image->layers, (uint32_t[4]){0}, (uint32_t[4]){~0u, ~0u, ~0u, ~0u});
}

static bool replaces_all(const struct context *ctx, const struct framebuffer *framebuffer, unsigned channels)
{
    return channels == 0xf && !framebuffer->drawable->visual.color_index &&
           framebuffer_is_covered(framebuffer, framebuffer_draw_area(ctx, framebuffer));
}

void framebuffer_clear_color(struct context *ctx, struct framebuffer *framebuffer, unsigned draw_buffer,
                             const union color *color)
{
    struct drawable *drawable = framebuffer->drawable;
    unsigned channels = ctx->color.write_masks[draw_buffer];
    for_each_bit (slot, framebuffer_draw_slots(framebuffer, draw_buffer)) {
        if (drawable && replaces_all(ctx, framebuffer, channels))
            drawable_discard(drawable, slot);
        struct surface surface = framebuffer_surface(framebuffer, slot);
        if (!surface.image)
            continue;
        uint32_t words[4] = {0}, mask[4] = {0};
        if (drawable && drawable->visual.color_index) {
            words[0] = color->u[0];
            mask[0] = ctx->legacy.color.index_mask;
        } else {
            format_pack(ctx->color.srgb ? surface.format : format_info(surface.format)->linear, color, words);
            format_channel_mask(surface.format, channels, mask);
        }
        clear_slot(ctx, framebuffer, slot, &surface, words, mask);
        framebuffer_note_written(ctx, framebuffer, slot);
    }
    if (ctx->framebuffer.has_local_storage && draw_buffer == 0 && channels)
        clear_local_storage(ctx, framebuffer);
}

static void clear_depth_stencil_slot(struct context *ctx, struct framebuffer *framebuffer, unsigned slot,
                                     const union color *value, bool depth, uint32_t stencil_mask)
{
    struct surface surface = framebuffer_surface(framebuffer, slot);
    if (!surface.image)
        return;
    uint32_t words[4] = {0}, mask[4] = {0};
    format_pack(surface.format, value, words);
    format_channel_mask(surface.format, depth ? BIT(0) : 0, mask);
    struct format_field stencil = format_field(surface.format, 1);
    if (stencil.bits)
        mask[stencil.word] |= (stencil_mask & stencil.mask) << stencil.shift;
    clear_slot(ctx, framebuffer, slot, &surface, words, mask);
}

void framebuffer_clear_depth_stencil(struct context *ctx, struct framebuffer *framebuffer, const double *depth,
                                     const GLint *stencil)
{
    /* Depth is rounded as a fragment's would be, so that the two can compare equal. */
    union color value = {.f = {depth ? (float)CLAMP(*depth, 0.0, 1.0) : 0}};
    value.u[1] = stencil ? *stencil & UINT8_MAX : 0;
    bool writes_depth = depth && ctx->depth.write;
    uint32_t stencil_mask = stencil ? ctx->stencil.faces[STENCIL_FRONT].write_mask : 0;
    if (writes_depth && stencil_mask && framebuffer_packs_stencil(framebuffer)) {
        clear_depth_stencil_slot(ctx, framebuffer, SLOT_DEPTH, &value, true, stencil_mask);
        return;
    }
    if (writes_depth)
        clear_depth_stencil_slot(ctx, framebuffer, SLOT_DEPTH, &value, true, 0);
    if (stencil_mask)
        clear_depth_stencil_slot(ctx, framebuffer, SLOT_STENCIL, &value, false, stencil_mask);
}

void framebuffer_clear_accumulation(struct context *ctx, struct framebuffer *framebuffer, const float color[4])
{
    struct image *image = framebuffer->drawable ? drawable_image(framebuffer->drawable, DRAWABLE_ACCUMULATION) : NULL;
    struct rect area = framebuffer_draw_area(ctx, framebuffer);
    if (!image || rect_is_empty(area))
        return;
    uint32_t words[4] = {0}, mask[4] = {0};
    format_pack(image->format, &(union color){.f = {color[0], color[1], color[2], color[3]}}, words);
    format_channel_mask(image->format, 0xf, mask);
    renderer_clear(ctx->renderer, &(struct surface){image, image->format, 0}, 1, area, words, mask);
}
