/* Clearing and invalidating texels (GL 4.6 §8.20, §8.21). */
#include "api/texture/commands.h"

static struct box whole_level(const struct texture_place *place, int level)
{
    struct box box = level_form_box(place->shape, &place_level(place, level)->form);
    if (place->shape == TEXTURE_CUBE)
        box.depth = CUBE_FACES;
    return box;
}

static bool check_clear_value(struct context *ctx, const struct texture_place *place, int level, GLenum format,
                              GLenum type, struct pixel_code *code)
{
    struct level_form form = place_level(place, level)->form;
    if (!texture_faces_agree(place->texture, level))
        return api_error(ctx, GL_INVALID_OPERATION, "level %d is not defined, or not alike in all faces", level);
    if (form.format->compression || (form.format->flags & INTERNAL_GENERIC_COMPRESSED))
        return api_error(ctx, GL_INVALID_OPERATION, "a compressed texture cannot be cleared");
    if ((form.format->base == GL_DEPTH_STENCIL) != (format == GL_DEPTH_STENCIL))
        return api_error(ctx, GL_INVALID_OPERATION, "only one of the texture and format has both depth and stencil");
    if (!check_pixel_code(ctx, format, type, code))
        return false;
    return pixels_are_of_kind(code, form.format) ||
           api_error(ctx, GL_INVALID_OPERATION, "format 0x%04x does not go with internal format 0x%04x", code->format,
                     form.requested);
}

static void clear_texture(struct context *ctx, GLuint name, int level, const struct box *region, GLenum format,
                          GLenum type, const void *data)
{
    struct texture_place place;
    struct pixel_code code;
    if (!find_texture(ctx, (struct reference){BY_NAME, name, 0}, TARGET_ALL_SHAPES & ~BIT(TEXTURE_BUFFER), &place) ||
        !check_level(ctx, place.shape, level) || !check_clear_value(ctx, &place, level, format, type, &code))
        return;
    struct box box = region ? *region : whole_level(&place, level);
    if (!check_box(ctx, &place, level, &box, GL_INVALID_OPERATION))
        return;
    struct pixel_layout layout;
    pixel_layout_init(&layout, &code, &PIXEL_STORE_TIGHT, 1, 1, 1, 1);
    texels_clear(ctx, place.texture, level, box, &layout, data);
}

void api_ClearTexImage(struct context *ctx, GLuint texture, GLint level, GLenum format, GLenum type, const void *data)
{
    clear_texture(ctx, texture, level, NULL, format, type, data);
}

void api_ClearTexSubImage(struct context *ctx, GLuint texture, GLint level, GLint xoffset, GLint yoffset, GLint zoffset,
                          GLsizei width, GLsizei height, GLsizei depth, GLenum format, GLenum type, const void *data)
{
    clear_texture(ctx, texture, level, &(struct box){xoffset, yoffset, zoffset, width, height, depth}, format, type,
                  data);
}

/* Invalidated texels keep their values, which makes them the same on every run. */
static bool check_invalidation(struct context *ctx, GLuint name, int level, struct texture_place *place)
{
    struct texture *texture = names_find(context_names(ctx, OBJECT_TEXTURE), name);
    if (!texture)
        return api_error(ctx, GL_INVALID_VALUE, "texture is %u, which is not a texture", name);
    *place = (struct texture_place){.texture = texture, .shape = texture->shape};
    return check_level(ctx, texture->shape, level);
}

void api_InvalidateTexImage(struct context *ctx, GLuint texture, GLint level)
{
    struct texture_place place;
    check_invalidation(ctx, texture, level, &place);
}

void api_InvalidateTexSubImage(struct context *ctx, GLuint texture, GLint level, GLint xoffset, GLint yoffset,
                               GLint zoffset, GLsizei width, GLsizei height, GLsizei depth)
{
    struct texture_place place;
    if (check_invalidation(ctx, texture, level, &place) && place.shape != TEXTURE_BUFFER)
        check_box(ctx, &place, level, &(struct box){xoffset, yoffset, zoffset, width, height, depth}, GL_INVALID_VALUE);
}
