/* glTexImage and glTexSubImage (GL 4.6 §8.5, §8.6), and which pixels each internal format accepts. */
#include "api/context/strict.h"
#include "api/texture/commands.h"

/* ES 3.2 table 8.2 has each sized format with the pixels that hold it exactly. It and OES_required_internalformat have
 * these others too. */
static bool es_takes_type(GLenum internal, GLenum exact_type, GLenum type)
{
    if (type == exact_type && internal != GL_RGB10)
        return true;
    switch (internal) {
    case GL_RGBA4: return type == GL_UNSIGNED_BYTE;
    case GL_RGB565:
    case GL_RGB5_A1: return type == GL_UNSIGNED_BYTE || type == GL_UNSIGNED_INT_2_10_10_10_REV;
    case GL_RGB8:
    case GL_RGB10: return type == GL_UNSIGNED_INT_2_10_10_10_REV;
    case GL_R11F_G11F_B10F:
    case GL_RGB9_E5: return type == GL_FLOAT || type == GL_HALF_FLOAT;
    case GL_DEPTH_COMPONENT16: return type == GL_UNSIGNED_INT;
    default: return exact_type == GL_HALF_FLOAT && (type == GL_FLOAT || type == GL_HALF_FLOAT_OES);
    }
}

/* The storage of an unsized format, which is also the pixels' format. FORMAT_NONE if ES has no such pair. */
static enum format es_effective_storage(const struct internal_format *unsized, GLenum type)
{
    enum format_base base = format_info(unsized->storage)->base;
    if (unsized->base == GL_DEPTH_STENCIL)
        return type == GL_UNSIGNED_INT_24_8 ? FORMAT_D24_S8 : FORMAT_NONE;
    if (unsized->base == GL_DEPTH_COMPONENT)
        return type == GL_UNSIGNED_SHORT ? FORMAT_D16 : type == GL_UNSIGNED_INT ? FORMAT_D24 : FORMAT_NONE;
    if (unsized->name == GL_BGRA && type != GL_UNSIGNED_BYTE)
        return FORMAT_NONE;
    switch (type) {
    case GL_UNSIGNED_BYTE: return unsized->storage;
    case GL_UNSIGNED_SHORT_5_6_5: return FORMAT_RGB565_UNORM;
    case GL_UNSIGNED_SHORT_4_4_4_4: return FORMAT_RGBA4_UNORM;
    case GL_UNSIGNED_SHORT_5_5_5_1: return FORMAT_RGB5_A1_UNORM;
    case GL_UNSIGNED_INT_2_10_10_10_REV: return base == FORMAT_BASE_RGB ? FORMAT_RGB10_X2_UNORM : FORMAT_RGB10_A2_UNORM;
    case GL_HALF_FLOAT_OES: return format_find(base, 16, FORMAT_FLOAT, false);
    case GL_FLOAT: return format_find(base, 32, FORMAT_FLOAT, false);
    default: return FORMAT_NONE;
    }
}

static bool es_takes_pixels(const struct pixel_code *code, struct level_form *form)
{
    const struct internal_format *requested = internal_format_find(form->requested);
    /* MESA_bgra: bytes may come in the other order. */
    if (code->type == GL_UNSIGNED_BYTE && (code->format == GL_BGR || code->format == GL_BGRA) &&
        requested->name != GL_BGRA)
        return format_info(requested->storage)->linear ==
               (code->format == GL_BGR ? FORMAT_RGBX8_UNORM : FORMAT_RGBA8_UNORM);
    if (requested->flags & INTERNAL_UNSIZED) {
        form->format = internal_format_for_storage(es_effective_storage(requested, code->type));
        return form->format && code->format == requested->name;
    }
    GLenum format, type;
    internal_format_client_form(requested, &format, &type);
    if (requested->name == GL_BGRA8_EXT)
        format = GL_BGRA;
    /* The extensions for compression let ES compress texels too. Only that of BPTC says from what. */
    if (requested->compression)
        return requested->view_class == GL_VIEW_CLASS_BPTC_UNORM || requested->view_class == GL_VIEW_CLASS_BPTC_FLOAT
                   ? code->format == format && code->type == (type == GL_HALF_FLOAT ? GL_FLOAT : type)
                   : code->kind == PIXEL_COLOR;
    return code->format == format && es_takes_type(requested->name, type, code->type);
}

bool pixels_are_of_kind(const struct pixel_code *code, const struct internal_format *format)
{
    switch (code->kind) {
    case PIXEL_DEPTH:
    case PIXEL_DEPTH_STENCIL: return internal_format_has_depth(format);
    case PIXEL_STENCIL: return format->base == GL_STENCIL_INDEX;
    case PIXEL_INTEGER: return internal_format_is_integer(format);
    default: return internal_format_is_color(format) && !internal_format_is_integer(format);
    }
}

/* The pairs that Mesa's OpenGL ES adds for unsized formats. */
static enum format es_tolerated_storage(const struct pixel_code *code, GLenum requested)
{
    if (requested == GL_BGRA)
        return code->kind == PIXEL_COLOR && code->format != GL_BGRA ? FORMAT_RGBA8_UNORM : FORMAT_NONE;
    switch (code->format == requested ? requested : GL_NONE) {
    case GL_RED: return code->type == GL_HALF_FLOAT ? FORMAT_R16_FLOAT : FORMAT_NONE;
    case GL_RG: return code->type == GL_HALF_FLOAT ? FORMAT_RG16_FLOAT : FORMAT_NONE;
    case GL_DEPTH_COMPONENT: return code->type == GL_FLOAT ? FORMAT_D32_FLOAT : FORMAT_NONE;
    case GL_DEPTH_STENCIL: return code->type == GL_FLOAT_32_UNSIGNED_INT_24_8_REV ? FORMAT_D32_FLOAT_S8 : FORMAT_NONE;
    default: return FORMAT_NONE;
    }
}

static bool check_pixels_for_format(struct context *ctx, const struct pixel_code *code, struct level_form *form)
{
    bool takes = context_is(ctx, IN_ES) ? es_takes_pixels(code, form) : pixels_are_of_kind(code, form->format);
    if (!takes && context_is(ctx, IN_ES2) && es_tolerated_storage(code, form->requested) != FORMAT_NONE) {
        form->format = internal_format_for_storage(es_tolerated_storage(code, form->requested));
        return strict_tolerate(ctx, LENIENCY_PIXELS);
    }
    return takes ||
           api_error(ctx, GL_INVALID_OPERATION, "format 0x%04x and type 0x%04x do not go with internal format 0x%04x",
                     code->format, code->type, form->requested);
}

/* The compressed formats of ES's own are for glCompressedTexImage alone. */
static bool is_image_format(const struct context *ctx, const struct internal_format *format)
{
    if (context_is(ctx, IN_ES) && format->compression && !compression_info(format->compression)->can_encode)
        return false;
    return !context_is(ctx, IN_ES1) || internal_format_is_color(format);
}

static bool check_image_format(struct context *ctx, enum texture_shape shape, GLenum format, GLenum type,
                               struct pixel_code *code, struct level_form *form)
{
    form->format = find_internal_format(ctx, form->requested);
    if ((form->requested == GL_BGRA || form->requested == GL_BGRA8_EXT) && context_is(ctx, IN_DESKTOP) &&
        strict_tolerate(ctx, LENIENCY_INTERNAL_FORMAT))
        form->format = internal_format_find(GL_RGBA8);
    if (!form->format || !is_image_format(ctx, form->format))
        return api_error(ctx, GL_INVALID_VALUE, "internalformat is 0x%04x, which this command does not take",
                         form->requested);
    if (!check_pixel_code(ctx, format, type, code) || !check_pixels_for_format(ctx, code, form) ||
        !check_format_shape(ctx, form->format, shape))
        return false;
    return !form->format->compression || !form->border ||
           api_error(ctx, GL_INVALID_OPERATION, "a compressed texture cannot have a border");
}

/* Desktop GL lets glTexImage allocate ETC2 and EAC levels, which it cannot fill. */
static bool only_allocates(const struct context *ctx, const struct internal_format *format, const void *pixels)
{
    return !pixels && context_is(ctx, IN_DESKTOP) && format->compression < COMPRESSION_ASTC_4X4;
}

void texture_api_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                       struct level_form form, GLenum format, GLenum type, const void *pointer)
{
    struct texture_place place;
    struct pixel_code code;
    struct client_pixels pixels;
    struct box box = {0, 0, 0, form.width, form.height, form.depth};
    if (!find_texture(ctx, reference, image_targets(dimensions) | TARGET_PROXIES, &place) ||
        !check_level(ctx, place.shape, level) || !check_form(ctx, place.shape, &form) ||
        !check_image_format(ctx, place.shape, format, type, &code, &form) ||
        !check_definition(ctx, &place, level, &form) ||
        !check_command_pixels(ctx, PIXELS_UNPACK, &code, dimensions, box, (struct client_memory){pointer, UNBOUNDED},
                              &pixels) ||
        (!only_allocates(ctx, form.format, pixels.address) && !check_encodable(ctx, form.format)))
        return;
    bool overwritten = pixels.address && (form.format->base != GL_DEPTH_STENCIL || code.kind == PIXEL_DEPTH_STENCIL);
    if (define_level(ctx, &place, level, &form, overwritten, &box))
        finish_update(ctx, place.texture, level,
                      !pixels.address || texels_write(ctx, place.texture, level, box, &pixels));
}

void texture_api_sub_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                           struct box box, GLenum format, GLenum type, const void *pointer)
{
    struct texture_place place;
    struct pixel_code code;
    struct client_pixels pixels;
    if (!find_texture_to_update(ctx, reference, dimensions, level, box, &place))
        return;
    const struct level_form *form = &place_level(&place, level)->form;
    struct level_form as_if_new = *form;
    if (check_pixel_code(ctx, format, type, &code) && check_pixels_for_format(ctx, &code, &as_if_new) &&
        check_box(ctx, &place, level, &box, GL_INVALID_VALUE) &&
        check_block_alignment(ctx, form, box, GL_INVALID_OPERATION) && check_encodable(ctx, form->format) &&
        check_command_pixels(ctx, PIXELS_UNPACK, &code, dimensions, box, (struct client_memory){pointer, UNBOUNDED},
                             &pixels) &&
        pixels.address)
        finish_update(ctx, place.texture, level, texels_write(ctx, place.texture, level, box, &pixels));
}

static bool check_mipmap_format(struct context *ctx, const struct level_form *form)
{
    const struct internal_format *format = form->format;
    bool can = !internal_format_is_integer(format) && !internal_format_has_stencil(format) &&
               format->compression < COMPRESSION_ASTC_4X4;
    /* It is NV_generate_mipmap_sRGB that lets in the one sRGB format which cannot be rendered to. */
    if (context_is(ctx, IN_ES)) {
        bool unsized = internal_format_find(form->requested)->flags & INTERNAL_UNSIZED;
        can = can && internal_format_is_color(format) &&
              (unsized || (format->flags & INTERNAL_ES_RENDERABLE) || format->name == GL_SRGB8);
    }
    return can ||
           api_error(ctx, GL_INVALID_OPERATION, "format 0x%04x cannot be filtered into mipmaps", form->requested);
}

void texture_api_generate_mipmap(struct context *ctx, struct reference reference)
{
    unsigned targets = (image_targets(1) | image_targets(2) | image_targets(3) | BIT(TEXTURE_CUBE)) &
                       ~(TARGET_FACES | BIT(TEXTURE_RECTANGLE));
    struct texture_place place;
    if (!find_texture(ctx, reference, targets, &place))
        return;
    struct texture *texture = place.texture;
    if (texture->parameters.base_level >= texture->parameters.max_level)
        return;
    if (!texture_base_format(texture) || !texture_faces_agree(texture, texture->base_level))
        api_error(ctx, GL_INVALID_OPERATION, "the base level is not defined, or not alike in all faces");
    else if (check_mipmap_format(ctx, &place_level(&place, texture->base_level)->form) && texture->view.level_count &&
             !texels_generate_mipmap(ctx, texture))
        api_out_of_memory(ctx);
}
