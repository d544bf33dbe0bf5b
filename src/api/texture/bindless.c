/* Texture and image handles, and their residency (ARB_bindless_texture). */
#include "api/texture/commands.h"
#include "state/texture/residency.h"

static void *find_subject(struct context *ctx, enum object_kind kind, const char *argument, GLuint name)
{
    void *object = names_find(context_names(ctx, kind), name);
    if (!object)
        api_error(ctx, GL_INVALID_VALUE, "%s is %u, which names no such object", argument, name);
    return object;
}

/* A buffer texture counts as complete even with no buffer. */
static bool check_complete(struct context *ctx, const struct texture *texture, const struct sampler *sampler)
{
    return texture->shape == TEXTURE_BUFFER || texture_is_complete(ctx, texture, sampler) ||
           api_error(ctx, GL_INVALID_OPERATION, "texture %u is not complete", texture->object.name);
}

/* Black or white, and clear or opaque. */
static bool check_border(struct context *ctx, const struct texture *texture, const struct sampler *sampler)
{
    const union color *border = sampler ? &sampler->parameters.border : &texture->parameters.sampler.border;
    bool is_integer = texture->view.stencil || format_is_integer(texture->view.format), is_allowed = true;
    float values[4];
    for (unsigned i = 0; i < 4; i++) {
        values[i] = is_integer ? (float)border->u[i] : border->f[i];
        is_allowed &= (values[i] == 0 || values[i] == 1) && (i == 3 || values[i] == values[0]);
    }
    return is_allowed || api_error(ctx, GL_INVALID_OPERATION,
                                   "the border colour must be black or white, with an alpha of zero or one");
}

static GLuint64 get_handle(struct context *ctx, struct handle_subject subject)
{
    GLuint64 handle = residency_handle(ctx, subject);
    if (!handle)
        api_out_of_memory(ctx);
    return handle;
}

static GLuint64 get_texture_handle(struct context *ctx, struct texture *texture, struct sampler *sampler)
{
    if (!texture || !check_complete(ctx, texture, sampler) || !check_border(ctx, texture, sampler))
        return 0;
    return get_handle(ctx, (struct handle_subject){.texture = texture, .sampler = sampler});
}

GLuint64 api_GetTextureHandleARB(struct context *ctx, GLuint texture)
{
    return get_texture_handle(ctx, find_subject(ctx, OBJECT_TEXTURE, "texture", texture), NULL);
}

GLuint64 api_GetTextureSamplerHandleARB(struct context *ctx, GLuint texture, GLuint sampler)
{
    struct texture *object = find_subject(ctx, OBJECT_TEXTURE, "texture", texture);
    struct sampler *state = object ? find_subject(ctx, OBJECT_SAMPLER, "sampler", sampler) : NULL;
    return state ? get_texture_handle(ctx, object, state) : 0;
}

static bool check_image(struct context *ctx, const struct handle_subject *image)
{
    const struct texture *texture = image->texture;
    if (!check_level(ctx, texture->shape, image->level))
        return false;
    const struct texture_level *level = &texture->levels[0][image->level];
    int layers = MAX(level_form_layers(texture->shape, &level->form), 1);
    if (!image->layered && !check_index(ctx, "layer", image->layer, layers))
        return false;
    if (!image->format)
        return api_error(ctx, GL_INVALID_VALUE, "format is not one that an image can have");
    if (image->layered && !texture_has_layers(texture))
        return api_error(ctx, GL_INVALID_OPERATION, "layered is GL_TRUE, and the texture has no layers");
    return check_complete(ctx, texture, NULL) &&
           (level->image || texture->shape == TEXTURE_BUFFER ||
            api_error(ctx, GL_INVALID_VALUE, "level is %d, which has no image", image->level));
}

GLuint64 api_GetImageHandleARB(struct context *ctx, GLuint texture, GLint level, GLboolean layered, GLint layer,
                               GLenum format)
{
    struct handle_subject image = {
        .texture = find_subject(ctx, OBJECT_TEXTURE, "texture", texture),
        .format = find_image_format(ctx, format),
        .level = level,
        .layer = layered ? 0 : layer,
        .layered = layered,
    };
    return image.texture && check_image(ctx, &image) ? get_handle(ctx, image) : 0;
}

static enum residence find_residence(struct context *ctx, enum bindless_kind kind, GLuint64 handle)
{
    enum residence residence = residency_of(ctx, kind, handle);
    if (residence == RESIDENCE_INVALID)
        api_error(ctx, GL_INVALID_OPERATION, "handle is 0x%llx, which is not %s handle", (unsigned long long)handle,
                  kind == BINDLESS_IMAGES ? "an image" : "a texture");
    return residence;
}

static void make_resident(struct context *ctx, enum bindless_kind kind, GLuint64 handle, bool is_writable)
{
    enum residence residence = find_residence(ctx, kind, handle);
    if (residence == RESIDENCE_PRESENT)
        api_error(ctx, GL_INVALID_OPERATION, "the handle is already resident");
    else if (residence == RESIDENCE_ABSENT && !residency_add(ctx, kind, handle, is_writable))
        api_out_of_memory(ctx);
}

static void make_non_resident(struct context *ctx, enum bindless_kind kind, GLuint64 handle)
{
    enum residence residence = find_residence(ctx, kind, handle);
    if (residence == RESIDENCE_ABSENT)
        api_error(ctx, GL_INVALID_OPERATION, "the handle is not resident");
    else if (residence == RESIDENCE_PRESENT)
        residency_remove(ctx, kind, handle);
}

void api_MakeTextureHandleResidentARB(struct context *ctx, GLuint64 handle)
{
    make_resident(ctx, BINDLESS_TEXTURES, handle, false);
}

void api_MakeImageHandleResidentARB(struct context *ctx, GLuint64 handle, GLenum access)
{
    if (access == GL_READ_ONLY || access == GL_WRITE_ONLY || access == GL_READ_WRITE)
        make_resident(ctx, BINDLESS_IMAGES, handle, access != GL_READ_ONLY);
    else
        api_bad_enum(ctx, "access", access);
}

void api_MakeTextureHandleNonResidentARB(struct context *ctx, GLuint64 handle)
{
    make_non_resident(ctx, BINDLESS_TEXTURES, handle);
}

void api_MakeImageHandleNonResidentARB(struct context *ctx, GLuint64 handle)
{
    make_non_resident(ctx, BINDLESS_IMAGES, handle);
}

GLboolean api_IsTextureHandleResidentARB(struct context *ctx, GLuint64 handle)
{
    return find_residence(ctx, BINDLESS_TEXTURES, handle) == RESIDENCE_PRESENT;
}

GLboolean api_IsImageHandleResidentARB(struct context *ctx, GLuint64 handle)
{
    return find_residence(ctx, BINDLESS_IMAGES, handle) == RESIDENCE_PRESENT;
}

bool check_no_handles(struct context *ctx, const struct handle_list *handles)
{
    return !handles->first ||
           api_error(ctx, GL_INVALID_OPERATION, "a handle refers to the object, so it cannot be changed");
}
