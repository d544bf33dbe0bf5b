/* Reading a texture's texels back (GL 4.6 §8.11.4). */
#include "api/texture/commands.h"

static bool find_texture_to_read(struct context *ctx, struct reference reference, int level,
                                 struct texture_place *place)
{
    unsigned targets = image_targets(1) | image_targets(2) | image_targets(3);
    return find_texture(ctx, reference, targets | (reference.addressing == BY_NAME ? BIT(TEXTURE_CUBE) : 0), place) &&
           check_level(ctx, place->shape, level);
}

static unsigned dimensions_of(const struct texture_place *place)
{
    bool whole_cube = place->shape == TEXTURE_CUBE && !place->is_face;
    return whole_cube || (image_targets(3) & BIT(place->shape)) ? 3 : 2;
}

static bool find_box(struct context *ctx, const struct texture_place *place, int level, const struct box *region,
                     struct box *box)
{
    bool whole_cube = place->shape == TEXTURE_CUBE && !place->is_face;
    if (whole_cube && !texture_faces_agree(place->texture, level))
        return api_error(ctx, GL_INVALID_OPERATION, "the cube map's faces differ at level %d", level);
    *box = region ? *region : level_form_box(place->shape, &place_level(place, level)->form);
    if (!region && whole_cube)
        box->depth = CUBE_FACES;
    return check_box(ctx, place, level, box, GL_INVALID_VALUE);
}

static bool format_gives_pixels(const struct internal_format *format, enum pixel_kind kind)
{
    switch (kind) {
    case PIXEL_DEPTH: return internal_format_has_depth(format);
    case PIXEL_STENCIL: return internal_format_has_stencil(format);
    case PIXEL_DEPTH_STENCIL: return format->base == GL_DEPTH_STENCIL;
    default: return internal_format_is_color(format) && internal_format_is_integer(format) == (kind == PIXEL_INTEGER);
    }
}

void texture_api_get_image(struct context *ctx, struct reference reference, int level, const struct box *region,
                           GLenum format, GLenum type, struct client_memory memory)
{
    struct texture_place place;
    struct pixel_code code;
    struct box box;
    if (!find_texture_to_read(ctx, reference, level, &place) || !check_pixel_code(ctx, format, type, &code) ||
        !find_box(ctx, &place, level, region, &box))
        return;
    const struct internal_format *stored = place_level(&place, level)->form.format;
    struct client_pixels pixels;
    if (code.kind == PIXEL_INDEX)
        api_bad_enum(ctx, "format", format);
    else if (stored && !format_gives_pixels(stored, code.kind))
        api_error(ctx, GL_INVALID_OPERATION, "format is 0x%04x, which internal format 0x%04x cannot give", format,
                  stored->name);
    else if (check_command_pixels(ctx, PIXELS_PACK, &code, dimensions_of(&place), box, memory, &pixels) &&
             pixels.address)
        texels_read(ctx, place.texture, level, box, &pixels);
}

void texture_api_get_compressed_image(struct context *ctx, struct reference reference, int level,
                                      const struct box *region, struct client_memory memory)
{
    struct texture_place place;
    struct box box;
    if (!find_texture_to_read(ctx, reference, level, &place) || !find_box(ctx, &place, level, region, &box))
        return;
    const struct level_form *form = &place_level(&place, level)->form;
    struct block_layout layout;
    uint8_t *data;
    if (!form->format || !form->format->compression)
        api_error(ctx, GL_INVALID_OPERATION, "level %d is not compressed", level);
    else if (check_block_alignment(ctx, form, box, GL_INVALID_VALUE) &&
             check_block_memory(ctx, PIXELS_PACK, form->format, dimensions_of(&place), box, memory, &layout, &data) &&
             data)
        texels_read_blocks(place.texture, level, box, &layout, data);
}
