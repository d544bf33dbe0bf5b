/* Setting and querying the parameters of a texture (GL 4.6 §8.10, §8.11.2) and of its levels (§8.11.3). */
#include <string.h>

#include "api/texture/commands.h"

#define PARAMETER_TARGETS (TARGET_ALL_SHAPES & ~BIT(TEXTURE_BUFFER))

/* 0 for the sampler's parameters, and for names that are none. */
static unsigned parameter_apis(GLenum pname)
{
    switch (pname) {
    case GL_TEXTURE_MAX_LEVEL: return IN_ALL;
    case GL_TEXTURE_BASE_LEVEL:
    case GL_TEXTURE_SWIZZLE_R:
    case GL_TEXTURE_SWIZZLE_G:
    case GL_TEXTURE_SWIZZLE_B:
    case GL_TEXTURE_SWIZZLE_A: return IN_DESKTOP | IN_ES3;
    case GL_TEXTURE_SWIZZLE_RGBA: return IN_DESKTOP;
    case GL_DEPTH_STENCIL_TEXTURE_MODE: return IN_DESKTOP | IN_ES31;
    case GL_DEPTH_TEXTURE_MODE:
    case GL_TEXTURE_PRIORITY: return IN_COMPATIBILITY;
    case GL_GENERATE_MIPMAP: return IN_FIXED;
    case GL_TEXTURE_CROP_RECT_OES: return IN_ES1;
    default: return 0;
    }
}

static bool set_swizzle(struct context *ctx, GLenum *swizzle, GLenum value)
{
    *swizzle = value;
    return value == GL_ZERO || value == GL_ONE || (value >= GL_RED && value <= GL_ALPHA) ||
           api_bad_enum(ctx, "param", value);
}

static bool set_parameter(struct context *ctx, enum texture_shape shape, struct texture_parameters *parameters,
                          GLenum pname, struct parameter_value value)
{
    GLint number = value_get_int(value, 0);
    if (!value.is_array && (pname == GL_TEXTURE_SWIZZLE_RGBA || pname == GL_TEXTURE_CROP_RECT_OES))
        return api_bad_enum(ctx, "pname", pname);
    switch (pname) {
    case GL_TEXTURE_BASE_LEVEL:
        parameters->base_level = number;
        return check_not_negative(ctx, "param", number) &&
               (!number || texture_shape_levels(shape) > 1 ||
                api_error(ctx, GL_INVALID_OPERATION, "param is %d, and this target has only level 0", number));
    case GL_TEXTURE_MAX_LEVEL: parameters->max_level = number; return check_not_negative(ctx, "param", number);
    case GL_DEPTH_STENCIL_TEXTURE_MODE:
        parameters->depth_stencil_mode = number;
        return number == GL_DEPTH_COMPONENT || number == GL_STENCIL_INDEX || api_bad_enum(ctx, "param", number);
    case GL_DEPTH_TEXTURE_MODE:
        parameters->depth_mode = number;
        return number == GL_RED || number == GL_LUMINANCE || number == GL_INTENSITY || number == GL_ALPHA ||
               api_bad_enum(ctx, "param", number);
    case GL_TEXTURE_PRIORITY: parameters->priority = CLAMP(value_get_float(value), 0.0f, 1.0f); return true;
    case GL_GENERATE_MIPMAP: parameters->generate_mipmap = value_get_float(value) != 0; return true;
    case GL_TEXTURE_CROP_RECT_OES:
        for (unsigned i = 0; i < 4; i++)
            parameters->crop[i] = value_get_int(value, i);
        return true;
    case GL_TEXTURE_SWIZZLE_RGBA:
        for (unsigned i = 0; i < 4; i++)
            if (!set_swizzle(ctx, &parameters->swizzle[i], value_get_int(value, i)))
                return false;
        return true;
    default: return set_swizzle(ctx, &parameters->swizzle[pname - GL_TEXTURE_SWIZZLE_R], number);
    }
}

void texture_api_set_parameter(struct context *ctx, struct reference reference, GLenum pname,
                               struct parameter_value value)
{
    struct texture_place place;
    if (!find_texture(ctx, reference, PARAMETER_TARGETS, &place) || !check_no_handles(ctx, &place.texture->handles))
        return;
    struct texture_parameters parameters = place.texture->parameters;
    bool valid;
    if (context_is(ctx, parameter_apis(pname)))
        valid = set_parameter(ctx, place.shape, &parameters, pname, value);
    else if (shape_is_multisampled(place.shape))
        valid = api_error(ctx, reference.addressing == BY_NAME ? GL_INVALID_OPERATION : GL_INVALID_ENUM,
                          "pname is 0x%04x, which a multisampled texture does not have", pname);
    else
        valid = set_sampler_parameter(ctx, place.shape, &parameters.sampler, pname, value);
    /* ARB_texture_storage clamps a level as it is set. OpenGL ES keeps it, and clamps it only where it is used. */
    if (place.texture->immutable && context_is(ctx, IN_DESKTOP)) {
        int top = MAX(place.texture->immutable_levels - 1, 0);
        if (pname == GL_TEXTURE_BASE_LEVEL)
            parameters.base_level = MIN(parameters.base_level, top);
        else if (pname == GL_TEXTURE_MAX_LEVEL)
            parameters.max_level = MIN(parameters.max_level, top);
    }
    if (valid && memcmp(&parameters, &place.texture->parameters, sizeof(parameters)) != 0) {
        place.texture->parameters = parameters;
        texture_changed(ctx, place.texture);
    }
}

#define ANSWER(pname, apis, number) \
    case pname: return context_is(ctx, apis) && (value_set_int(value, 0, number), true)

static bool get_fixed_property(struct context *ctx, const struct texture *texture, GLenum pname,
                               struct parameter_value value)
{
    switch (pname) {
        ANSWER(GL_TEXTURE_TARGET, IN_DESKTOP, texture_shape_target(texture->shape));
        ANSWER(GL_TEXTURE_RESIDENT, IN_COMPATIBILITY, true);
        ANSWER(GL_TEXTURE_IMMUTABLE_FORMAT, IN_ALL, texture->immutable);
        ANSWER(GL_TEXTURE_IMMUTABLE_LEVELS, IN_DESKTOP | IN_ES3, texture->reported_levels);
        ANSWER(GL_TEXTURE_VIEW_MIN_LEVEL, IN_DESKTOP | IN_ES31, texture->view_first_level);
        ANSWER(GL_TEXTURE_VIEW_NUM_LEVELS, IN_DESKTOP | IN_ES31, texture->immutable_levels);
        ANSWER(GL_TEXTURE_VIEW_MIN_LAYER, IN_DESKTOP | IN_ES31, texture->view_first_layer);
        ANSWER(GL_TEXTURE_VIEW_NUM_LAYERS, IN_DESKTOP | IN_ES31, texture->view_layers);
        ANSWER(GL_IMAGE_FORMAT_COMPATIBILITY_TYPE, IN_DESKTOP | IN_ES31, GL_IMAGE_FORMAT_COMPATIBILITY_BY_SIZE);
        ANSWER(GL_REQUIRED_TEXTURE_IMAGE_UNITS_OES, IN_ES, 1);
    default: return false;
    }
}

static void get_parameter(const struct texture_parameters *parameters, GLenum pname, struct parameter_value value)
{
    switch (pname) {
    case GL_TEXTURE_BASE_LEVEL: value_set_int(value, 0, parameters->base_level); break;
    case GL_TEXTURE_MAX_LEVEL: value_set_int(value, 0, parameters->max_level); break;
    case GL_DEPTH_STENCIL_TEXTURE_MODE: value_set_int(value, 0, parameters->depth_stencil_mode); break;
    case GL_DEPTH_TEXTURE_MODE: value_set_int(value, 0, parameters->depth_mode); break;
    case GL_TEXTURE_PRIORITY: value_set_normalized(value, 0, parameters->priority); break;
    case GL_GENERATE_MIPMAP: value_set_int(value, 0, parameters->generate_mipmap); break;
    case GL_TEXTURE_CROP_RECT_OES:
        for (unsigned i = 0; i < 4; i++)
            value_set_int(value, i, parameters->crop[i]);
        break;
    case GL_TEXTURE_SWIZZLE_RGBA:
        for (unsigned i = 0; i < 4; i++)
            value_set_int(value, i, parameters->swizzle[i]);
        break;
    default: value_set_int(value, 0, parameters->swizzle[pname - GL_TEXTURE_SWIZZLE_R]); break;
    }
}

void texture_api_get_parameter(struct context *ctx, struct reference reference, GLenum pname,
                               struct parameter_value value)
{
    struct texture_place place;
    if (!find_texture(ctx, reference, PARAMETER_TARGETS, &place) ||
        get_fixed_property(ctx, place.texture, pname, value))
        return;
    struct texture_parameters parameters = place.texture->parameters;
    if (value.type < VALUE_PURE_INT)
        parameters.sampler.border = color_as_queried(ctx, parameters.sampler.border);
    if (context_is(ctx, parameter_apis(pname)))
        get_parameter(&parameters, pname, value);
    else
        get_sampler_parameter(ctx, &parameters.sampler, pname, value);
}

/* Levels */

/* A request for any compression reports what was chosen. */
static GLenum reported_format(const struct level_form *form)
{
    const struct internal_format *format = form->format;
    if (!format)
        return GL_RGBA;
    if (format->compression && (format->flags & INTERNAL_UNSIZED))
        return format->base == GL_RGB ? GL_COMPRESSED_RGB_S3TC_DXT1_EXT : GL_COMPRESSED_RGBA_S3TC_DXT3_EXT;
    return format->flags & INTERNAL_GENERIC_COMPRESSED ? format->base : form->requested;
}

#define COMPONENT(name, apis)                                                                            \
    ANSWER(GL_TEXTURE_##name##_SIZE, apis, format ? internal_format_bits(format, COMPONENT_##name) : 0); \
    ANSWER(GL_TEXTURE_##name##_TYPE, apis, format ? internal_format_type(format, COMPONENT_##name) : GL_NONE)

static bool get_level_parameter(struct context *ctx, const struct texture *texture, const struct level_form *form,
                                GLenum pname, struct parameter_value value)
{
    const struct buffer_binding *range = &texture->buffer;
    const struct internal_format *format = texture->shape != TEXTURE_BUFFER || range->buffer ? form->format : NULL;
    struct box box = level_form_box(texture->shape, form);
    if (texture->shape == TEXTURE_BUFFER)
        box = (struct box){0, 0, 0, (int)texture_buffer_texels(texture), !!range->buffer, !!range->buffer};
    switch (pname) {
        ANSWER(GL_TEXTURE_WIDTH, IN_ALL, box.width);
        ANSWER(GL_TEXTURE_HEIGHT, IN_ALL, box.height);
        ANSWER(GL_TEXTURE_DEPTH, IN_ALL, box.depth);
        ANSWER(GL_TEXTURE_BORDER, IN_COMPATIBILITY, form->border);
        ANSWER(GL_TEXTURE_INTERNAL_FORMAT, IN_ALL, reported_format(form));
        ANSWER(GL_TEXTURE_SAMPLES, IN_ALL, form->samples);
        ANSWER(GL_TEXTURE_FIXED_SAMPLE_LOCATIONS, IN_ALL, !form->varying_locations);
        ANSWER(GL_TEXTURE_COMPRESSED, IN_ALL, format && format->compression);
        COMPONENT(RED, IN_ALL);
        COMPONENT(GREEN, IN_ALL);
        COMPONENT(BLUE, IN_ALL);
        COMPONENT(ALPHA, IN_ALL);
        COMPONENT(DEPTH, IN_ALL);
        COMPONENT(LUMINANCE, IN_COMPATIBILITY);
        COMPONENT(INTENSITY, IN_COMPATIBILITY);
        ANSWER(GL_TEXTURE_STENCIL_SIZE, IN_ALL, format ? internal_format_bits(format, COMPONENT_STENCIL) : 0);
        ANSWER(GL_TEXTURE_SHARED_SIZE, IN_ALL, format ? internal_format_bits(format, COMPONENT_SHARED_EXPONENT) : 0);
        ANSWER(GL_TEXTURE_BUFFER_DATA_STORE_BINDING, IN_ALL, object_name(range->buffer));
        ANSWER(GL_TEXTURE_BUFFER_OFFSET, IN_ALL, range->offset);
        ANSWER(GL_TEXTURE_BUFFER_SIZE, IN_ALL, range->size || !range->buffer ? range->size : range->buffer->size);
    default: return false;
    }
}

void texture_api_get_level_parameter(struct context *ctx, struct reference reference, int level, GLenum pname,
                                     struct parameter_value value)
{
    unsigned targets = (TARGET_ALL_SHAPES & ~BIT(TEXTURE_EXTERNAL)) | TARGET_FACES | TARGET_PROXIES;
    struct texture_place place;
    if (!find_texture(ctx, reference, reference.addressing == BY_TARGET ? targets & ~BIT(TEXTURE_CUBE) : targets,
                      &place) ||
        !check_level(ctx, place.shape, level))
        return;
    const struct level_form *form = &place_level(&place, level)->form;
    if (pname != GL_TEXTURE_COMPRESSED_IMAGE_SIZE) {
        if (!get_level_parameter(ctx, place.texture, form, pname, value))
            api_bad_enum(ctx, "pname", pname);
    } else if (!form->format || !form->format->compression || place.is_proxy) {
        api_error(ctx, GL_INVALID_OPERATION, "level %d is a proxy, or is not compressed", level);
    } else {
        value_set_int(value, 0,
                      (int64_t)internal_format_compressed_size(form->format, form->width, form->height, form->depth));
    }
}
