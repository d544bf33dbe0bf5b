/* Multisampled rendering to a texture that has no samples (EXT_multisampled_render_to_texture).
 *
 * The framebuffer keeps a multisampled image beside the texture's. Clears go to both, and a pass resolves each tile
 * that it has drawn, so the texture is always up to date. The samples last until the framebuffer is unbound or
 * something else writes the texture. The next draw then loads all of a pixel's samples from its texel. */
#include "fbo/framebuffer.h"
#include "render/transfers.h"
#include "state/context.h"

static bool make_buffer(struct implicit_buffer *buffer, const struct attachment *attachment, struct surface stored)
{
    if (buffer->image && buffer->image->resolves_to == stored.image && buffer->image->resolve_layer == stored.layer)
        return true;
    struct image *image = image_create(stored.image->format, stored.image->width, stored.image->height,
                                       (int)MAX(attachment->views, 1u), attachment->samples);
    if (!image)
        return false;
    image->resolves_to = object_retain(stored.image);
    image->resolve_layer = stored.layer;
    object_release(buffer->image);
    *buffer = (struct implicit_buffer){.image = image};
    return true;
}

static bool load_samples(struct context *ctx, struct image *image)
{
    const struct format_info *info = format_info(image->format);
    for (int layer = 0; layer < image->layers; layer++) {
        struct surface source = {image->resolves_to, info->linear, image->resolve_layer + layer};
        struct blit blit = blit_describe_copy((struct surface){image, info->linear, layer}, 0, 0, source,
                                              (struct rect){0, 0, image->width, image->height});
        blit.depth = info->depth_bits;
        blit.stencil = info->stencil_bits;
        if (!renderer_blit(ctx->renderer, &blit))
            return false;
    }
    return true;
}

struct surface framebuffer_draw_surface(struct context *ctx, struct framebuffer *framebuffer, unsigned slot,
                                        bool overwrites)
{
    struct surface stored = framebuffer_surface(framebuffer, slot);
    if (!stored.image || !framebuffer->attachments[slot].samples)
        return stored;
    if (slot == SLOT_STENCIL && framebuffer_packs_stencil(framebuffer))
        slot = SLOT_DEPTH;
    struct implicit_buffer *buffer = &framebuffer->implicit[slot];
    uint32_t revision = stored.image->resource.revision;
    if (!make_buffer(buffer, &framebuffer->attachments[slot], stored) ||
        !(overwrites || (buffer->is_loaded && buffer->revision == revision) || load_samples(ctx, buffer->image))) {
        renderer_note_failure(ctx->renderer);
        return (struct surface){0};
    }
    buffer->is_loaded = true;
    buffer->revision = revision;
    return (struct surface){buffer->image, stored.format, 0};
}

void framebuffer_keep_samples(struct framebuffer *framebuffer, const struct image *image, uint32_t revision)
{
    for (struct implicit_buffer *buffer = framebuffer->implicit; buffer < framebuffer->implicit + SLOT_COUNT;
         buffer++) {
        if (buffer->image && buffer->image->resolves_to == image && buffer->revision == revision)
            buffer->revision = image->resource.revision;
    }
}
