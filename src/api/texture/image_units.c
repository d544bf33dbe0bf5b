/* Binding levels to image units (GL 4.6 §8.26). */
#include "api/texture/commands.h"

const struct internal_format *find_image_format(const struct context *ctx, GLenum name)
{
    const struct internal_format *format = find_internal_format(ctx, name);
    return format && (format->flags & INTERNAL_IMAGE) ? format : NULL;
}

void api_BindImageTexture(struct context *ctx, GLuint unit, GLuint texture, GLint level, GLboolean layered, GLint layer,
                          GLenum access, GLenum format)
{
    if (!check_index(ctx, "unit", unit, MAX_IMAGE_UNITS) || !check_not_negative(ctx, "level", level) ||
        !check_not_negative(ctx, "layer", layer))
        return;
    struct texture *object = names_find(context_names(ctx, OBJECT_TEXTURE), texture);
    const struct internal_format *image_format = find_image_format(ctx, format);
    if (access != GL_READ_ONLY && access != GL_WRITE_ONLY && access != GL_READ_WRITE)
        api_error(ctx, context_is(ctx, IN_ES) ? GL_INVALID_ENUM : GL_INVALID_VALUE,
                  "access is 0x%04x, which is not known", access);
    else if (!image_format)
        api_error(ctx, GL_INVALID_VALUE, "format is 0x%04x, which an image unit cannot have", format);
    else if (texture && !object)
        api_error(ctx, GL_INVALID_VALUE, "texture is %u, which is not a texture", texture);
    else if (object && context_is(ctx, IN_ES) && !object->immutable && object->shape != TEXTURE_BUFFER &&
             object->shape != TEXTURE_EXTERNAL)
        api_error(ctx, GL_INVALID_OPERATION, "texture %u is not immutable", texture);
    else
        texture_state_bind_image(ctx, unit, (struct image_unit){object, image_format, level, layer, access, layered});
}

static void bind_whole_texture(struct context *ctx, GLuint unit, GLuint name)
{
    struct texture *texture = api_find_object(ctx, OBJECT_TEXTURE, "a texture", name);
    if (!texture)
        return;
    const struct texture_level *level = &texture->levels[0][0];
    const struct internal_format *format = find_image_format(ctx, level->form.requested);
    if (!format || (!level->image && texture->shape != TEXTURE_BUFFER))
        api_error(ctx, GL_INVALID_OPERATION, "level 0 of texture %u is empty, or has no image unit's format", name);
    else
        texture_state_bind_image(
            ctx, unit, (struct image_unit){texture, format, 0, 0, GL_READ_WRITE, texture_has_layers(texture)});
}

void api_BindImageTextures(struct context *ctx, GLuint first, GLsizei count, const GLuint *textures)
{
    if (!check_binding_range(ctx, first, count, MAX_IMAGE_UNITS))
        return;
    for (GLsizei i = 0; i < count; i++) {
        if (textures && textures[i])
            bind_whole_texture(ctx, first + i, textures[i]);
        else
            texture_state_bind_image(ctx, first + i, (struct image_unit){0});
    }
}
