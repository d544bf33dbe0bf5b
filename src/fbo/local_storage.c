/* The memory of pixel local storage (EXT_shader_pixel_local_storage): an image of the context's own, which is zero when
 * the storage is enabled. It is apart from the colour buffer, so writing one leaves the other as it was. */
#include "fbo/framebuffer.h"
#include "state/context.h"

_Static_assert(LOCAL_STORAGE_WORDS == 4, "they are one texel");

struct surface framebuffer_local_storage(struct context *ctx)
{
    struct framebuffer_state *state = &ctx->framebuffer;
    const struct framebuffer *framebuffer = state->bound[FRAMEBUFFER_DRAW];
    if (!state->has_local_storage || framebuffer->samples || rect_is_empty(framebuffer_bounds(framebuffer)))
        return (struct surface){0};
    struct image *image = state->local_storage;
    int layers = MAX(framebuffer->layers, (int)framebuffer->views);
    if (!image || image->width != framebuffer->width || image->height != framebuffer->height ||
        image->layers != layers) {
        object_release(image);
        image = state->local_storage =
            image_create(FORMAT_RGBA32_UINT, framebuffer->width, framebuffer->height, layers, 1);
    }
    if (!image)
        renderer_note_failure(ctx->renderer);
    return (struct surface){image, image ? image->format : FORMAT_NONE, 0};
}

void framebuffer_switch_local_storage(struct context *ctx)
{
    struct image *image = ctx->framebuffer.local_storage;
    ctx->framebuffer.watched = NULL;
    if (image && ctx->framebuffer.has_local_storage)
        renderer_clear(ctx->renderer, &(struct surface){image, image->format, 0}, image->layers,
                       (struct rect){0, 0, image->width, image->height}, (uint32_t[4]){0},
                       (uint32_t[4]){~0u, ~0u, ~0u, ~0u});
}
