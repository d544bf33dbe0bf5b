/* Clears (GL 4.6 §17.4.3). A value is packed once, and the write masks become a mask of stored bits. */
#include "fbo/framebuffer.h"
#include "state/context.h"

static void clear_slot(struct context *ctx, const struct framebuffer *framebuffer, unsigned slot,
                       const struct surface *surface, const uint32_t words[4], const uint32_t mask[4])
{
    const struct attachment *attachment = &framebuffer->attachments[slot];
    struct rect area = framebuffer_draw_area(ctx, framebuffer);
    if (!surface->image || rect_is_empty(area) || !(mask[0] | mask[1] | mask[2] | mask[3]))
        return;
    int layers =
        attachment->layered ? level_form_layers(attachment->texture->shape, &attachment_level(attachment)->form) : 1;
    renderer_clear(ctx->renderer, surface, layers, framebuffer_stored_rect(framebuffer, area), words, mask);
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
}

static void clear_depth_stencil_slot(struct context *ctx, const struct framebuffer *framebuffer, unsigned slot,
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
