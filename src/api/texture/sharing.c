/* Each user of a shared image holds a reference to it. Defining a level again gives that level a new image, which is
 * what EGL calls orphaning. */
#include "api/texture/sharing.h"

#include "api/framebuffer/commands.h"

static _Atomic(sharing_lookup *) egl_lookup;

void sharing_set_lookup(sharing_lookup *lookup)
{
    atomic_store(&egl_lookup, lookup);
}

static enum sharing_status export_level(struct context *ctx, const struct texture_level *level, int layer,
                                        struct shared_image *shared)
{
    if (!level->image || level->blocks || level->form.samples || layer < 0 || layer >= level->form.depth)
        return SHARING_BAD_PARAMETER;
    renderer_flush(ctx->renderer);
    *shared = (struct shared_image){object_retain(level->image), level->form.format->storage, level->layer + layer};
    return SHARING_DONE;
}

enum sharing_status sharing_export(struct context *ctx, GLenum target, GLuint name, int level, int layer,
                                   struct shared_image *shared)
{
    if (target == GL_RENDERBUFFER) {
        const struct renderbuffer *renderbuffer = names_find(context_names(ctx, OBJECT_RENDERBUFFER), name);
        return renderbuffer ? export_level(ctx, &renderbuffer->level, 0, shared) : SHARING_BAD_PARAMETER;
    }
    struct texture *texture = names_find(context_names(ctx, OBJECT_TEXTURE), name);
    struct texture_place place;
    if (!decode_target(ctx, target, BIT(TEXTURE_2D) | BIT(TEXTURE_3D) | TARGET_FACES, &place) || !texture ||
        texture->shape != place.shape || !texture->view.level_count || (level > 0 && !texture->mipmap_complete))
        return SHARING_BAD_PARAMETER;
    if (level < texture->base_level || level > MAX(texture->base_level, texture->last_level))
        return SHARING_BAD_LEVEL;
    texture->shares_images = true;
    return export_level(ctx, &texture->levels[place.face][level], layer, shared);
}

bool sharing_bind_texture(struct context *ctx, GLenum target, struct image *image, enum format format)
{
    struct texture_place place;
    if (!decode_target(ctx, target, BIT(TEXTURE_2D) | BIT(TEXTURE_RECTANGLE), &place) || (image && image->samples > 1))
        return false;
    struct texture *texture = texture_state_bound(&ctx->texture, ctx->texture.active_unit, place.shape);
    if (texture->immutable)
        return false;
    texture_adopt(texture, (struct surface){image, format, 0});
    texture_changed(ctx, texture);
    return texels_follow_base(ctx, texture, 0);
}

/* The caller releases the image. */
static bool find_egl_image(struct context *ctx, void *egl_image, struct surface *surface)
{
    sharing_lookup *lookup = atomic_load(&egl_lookup);
    struct shared_image shared;
    if (!egl_image || !lookup || !lookup(egl_image, &shared))
        return api_error(ctx, GL_INVALID_VALUE, "image is not an EGLImage");
    *surface = (struct surface){shared.image, shared.format, shared.layer};
    return true;
}

void texture_api_adopt(struct context *ctx, struct reference reference, void *egl_image, bool immutable,
                       const GLint *attributes)
{
    struct texture_place place;
    struct surface surface;
    const unsigned flat = BIT(TEXTURE_2D) | BIT(TEXTURE_EXTERNAL);
    if (!find_texture(ctx, reference, immutable ? TARGET_ALL_SHAPES : flat, &place))
        return;
    struct texture *texture = place.texture;
    if (attributes && attributes[0] != GL_NONE) {
        api_error(ctx, GL_INVALID_VALUE, "attrib_list is not empty");
    } else if (!(flat & BIT(place.shape))) {
        api_error(ctx, GL_INVALID_OPERATION, "an EGLImage is one 2D image, which this target cannot be");
    } else if (texture->immutable) {
        api_error(ctx, GL_INVALID_OPERATION, "the texture's storage is immutable");
    } else if (check_no_handles(ctx, &texture->handles) && check_not_pinned(ctx, texture) &&
               find_egl_image(ctx, egl_image, &surface)) {
        texture_adopt(texture, surface);
        object_release(surface.image);
        texture->immutable = texture->is_egl_image = immutable;
        texture->immutable_levels = texture->reported_levels = texture->view_layers = immutable;
        texture_changed(ctx, texture);
    }
}

void api_EGLImageTargetRenderbufferStorageOES(struct context *ctx, GLenum target, GLeglImageOES image)
{
    struct renderbuffer *renderbuffer = find_renderbuffer(ctx, (struct reference){BY_TARGET, 0, target});
    struct surface surface;
    if (!renderbuffer || !check_not_pinned(ctx, renderbuffer) || !find_egl_image(ctx, image, &surface))
        return;
    texture_level_release(&renderbuffer->level);
    renderbuffer->level = texture_level_of_surface(surface);
    object_release(surface.image);
    renderbuffer_changed(ctx);
}
