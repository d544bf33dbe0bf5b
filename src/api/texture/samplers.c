/* Sampler objects (GL 4.6 §8.2), and the parameters that they share with textures (§8.10). */
#include <string.h>

#include "api/context/strict.h"
#include "api/texture/commands.h"

static unsigned parameter_apis(GLenum pname)
{
    switch (pname) {
    case GL_TEXTURE_MIN_FILTER:
    case GL_TEXTURE_MAG_FILTER:
    case GL_TEXTURE_WRAP_S:
    case GL_TEXTURE_WRAP_T:
    case GL_TEXTURE_MAX_ANISOTROPY: return IN_ALL;
    case GL_TEXTURE_WRAP_R:
    case GL_TEXTURE_COMPARE_MODE:
    case GL_TEXTURE_COMPARE_FUNC:
    case GL_TEXTURE_BORDER_COLOR: return IN_SHADERS;
    case GL_TEXTURE_MIN_LOD:
    case GL_TEXTURE_MAX_LOD:
    case GL_TEXTURE_SRGB_DECODE_EXT: return IN_DESKTOP | IN_ES3;
    case GL_TEXTURE_LOD_BIAS:
    case GL_TEXTURE_CUBE_MAP_SEAMLESS: return IN_DESKTOP;
    case GL_TEXTURE_REDUCTION_MODE_ARB: return IN_SHADERS;
    default: return 0;
    }
}

static bool has_parameter(struct context *ctx, GLenum pname)
{
    return context_is(ctx, parameter_apis(pname)) ||
           (pname == GL_TEXTURE_LOD_BIAS && context_is(ctx, IN_ES3) && strict_tolerate(ctx, LENIENCY_PARAMETER));
}

static GLenum *enum_parameter(struct sampler_parameters *parameters, GLenum pname)
{
    switch (pname) {
    case GL_TEXTURE_MIN_FILTER: return &parameters->min_filter;
    case GL_TEXTURE_MAG_FILTER: return &parameters->mag_filter;
    case GL_TEXTURE_WRAP_S: return &parameters->wrap[0];
    case GL_TEXTURE_WRAP_T: return &parameters->wrap[1];
    case GL_TEXTURE_WRAP_R: return &parameters->wrap[2];
    case GL_TEXTURE_COMPARE_MODE: return &parameters->compare_mode;
    case GL_TEXTURE_COMPARE_FUNC: return &parameters->compare_function;
    case GL_TEXTURE_SRGB_DECODE_EXT: return &parameters->srgb_decode;
    case GL_TEXTURE_REDUCTION_MODE_ARB: return &parameters->reduction;
    default: return NULL;
    }
}

static float *float_parameter(struct sampler_parameters *parameters, GLenum pname)
{
    switch (pname) {
    case GL_TEXTURE_MIN_LOD: return &parameters->min_lod;
    case GL_TEXTURE_MAX_LOD: return &parameters->max_lod;
    case GL_TEXTURE_LOD_BIAS: return &parameters->lod_bias;
    case GL_TEXTURE_MAX_ANISOTROPY: return &parameters->max_anisotropy;
    default: return NULL;
    }
}

static bool takes_wrap(const struct context *ctx, enum texture_shape shape, GLenum wrap)
{
    bool repeats = shape != TEXTURE_RECTANGLE && shape != TEXTURE_EXTERNAL;
    switch (wrap) {
    case GL_CLAMP_TO_EDGE: return true;
    case GL_CLAMP: return context_is(ctx, IN_COMPATIBILITY);
    case GL_CLAMP_TO_BORDER: return context_is(ctx, IN_SHADERS) && shape != TEXTURE_EXTERNAL;
    case GL_REPEAT:
    case GL_MIRRORED_REPEAT: return repeats;
    case GL_MIRROR_CLAMP_TO_EDGE: return repeats && context_is(ctx, IN_SHADERS);
    case GL_MIRROR_CLAMP_EXT:
    case GL_MIRROR_CLAMP_TO_BORDER_EXT: return repeats && context_is(ctx, IN_DESKTOP);
    default: return false;
    }
}

static bool takes_enum(const struct context *ctx, enum texture_shape shape, GLenum pname, GLenum value)
{
    bool plain_filter = value == GL_NEAREST || value == GL_LINEAR;
    switch (pname) {
    case GL_TEXTURE_MIN_FILTER:
        return plain_filter || (texture_shape_levels(shape) > 1 && value >= GL_NEAREST_MIPMAP_NEAREST &&
                                value <= GL_LINEAR_MIPMAP_LINEAR);
    case GL_TEXTURE_MAG_FILTER: return plain_filter;
    case GL_TEXTURE_COMPARE_MODE: return value == GL_NONE || value == GL_COMPARE_REF_TO_TEXTURE;
    case GL_TEXTURE_COMPARE_FUNC: return value >= GL_NEVER && value <= GL_ALWAYS;
    case GL_TEXTURE_SRGB_DECODE_EXT: return value == GL_DECODE_EXT || value == GL_SKIP_DECODE_EXT;
    case GL_TEXTURE_REDUCTION_MODE_ARB: return value == GL_WEIGHTED_AVERAGE_ARB || value == GL_MIN || value == GL_MAX;
    default: return takes_wrap(ctx, shape, value);
    }
}

bool set_sampler_parameter(struct context *ctx, enum texture_shape shape, struct sampler_parameters *parameters,
                           GLenum pname, struct parameter_value value)
{
    if (!has_parameter(ctx, pname) || (pname == GL_TEXTURE_BORDER_COLOR && !value.is_array))
        return api_bad_enum(ctx, "pname", pname);
    GLenum *choice = enum_parameter(parameters, pname);
    float *number = float_parameter(parameters, pname);
    if (choice) {
        *choice = (GLenum)value_get_int(value, 0);
        return takes_enum(ctx, shape, pname, *choice) || api_bad_enum(ctx, "param", *choice);
    }
    if (number)
        *number = value_get_float(value);
    else if (pname == GL_TEXTURE_BORDER_COLOR)
        parameters->border = value_get_color(value);
    else if (value_get_int(value, 0) & ~1)
        return api_error(ctx, GL_INVALID_VALUE, "param is neither GL_TRUE nor GL_FALSE");
    else
        parameters->seamless = value_get_int(value, 0);
    if (!(parameters->max_anisotropy >= 1))
        return api_error(ctx, GL_INVALID_VALUE, "the anisotropy is less than 1");
    parameters->max_anisotropy = MIN(parameters->max_anisotropy, MAX_TEXTURE_ANISOTROPY);
    return true;
}

void get_sampler_parameter(struct context *ctx, struct sampler_parameters *parameters, GLenum pname,
                           struct parameter_value value)
{
    if (!has_parameter(ctx, pname))
        api_bad_enum(ctx, "pname", pname);
    else if (enum_parameter(parameters, pname))
        value_set_int(value, 0, *enum_parameter(parameters, pname));
    else if (float_parameter(parameters, pname))
        value_set_float(value, *float_parameter(parameters, pname));
    else if (pname == GL_TEXTURE_CUBE_MAP_SEAMLESS)
        value_set_int(value, 0, parameters->seamless);
    else if (value.type == VALUE_PURE_INT || value.type == VALUE_PURE_UINT)
        memcpy(value.data, &parameters->border, sizeof(parameters->border));
    else
        for (unsigned i = 0; i < 4; i++)
            value_set_normalized(value, i, parameters->border.f[i]);
}

void sampler_api_set_parameter(struct context *ctx, GLuint name, GLenum pname, struct parameter_value value)
{
    struct sampler *sampler = api_find_object(ctx, OBJECT_SAMPLER, "sampler", name);
    if (!sampler || !check_no_handles(ctx, &sampler->handles))
        return;
    struct sampler_parameters parameters = sampler->parameters;
    if (set_sampler_parameter(ctx, TEXTURE_2D, &parameters, pname, value) &&
        memcmp(&parameters, &sampler->parameters, sizeof(parameters)) != 0) {
        sampler->parameters = parameters;
        sampler_changed(ctx, sampler);
    }
}

void sampler_api_get_parameter(struct context *ctx, GLuint name, GLenum pname, struct parameter_value value)
{
    struct sampler *sampler = api_find_object(ctx, OBJECT_SAMPLER, "sampler", name);
    if (sampler)
        get_sampler_parameter(ctx, &sampler->parameters, pname, value);
}

static void *create_sampler(UNUSED struct context *ctx, GLuint name, UNUSED const void *data)
{
    return sampler_create(name);
}

void api_CreateSamplers(struct context *ctx, GLsizei n, GLuint *samplers)
{
    api_create_objects(ctx, OBJECT_SAMPLER, n, samplers, create_sampler, NULL);
}

/* Every command that takes a sampler's name would make the object, glIsSampler too. */
void api_GenSamplers(struct context *ctx, GLsizei count, GLuint *samplers)
{
    api_CreateSamplers(ctx, count, samplers);
}

static void unbind_sampler(struct context *ctx, void *sampler)
{
    texture_state_unbind(ctx, sampler);
}

void api_DeleteSamplers(struct context *ctx, GLsizei count, const GLuint *samplers)
{
    api_delete_objects(ctx, OBJECT_SAMPLER, count, samplers, unbind_sampler);
}

GLboolean api_IsSampler(struct context *ctx, GLuint sampler)
{
    return names_find(context_names(ctx, OBJECT_SAMPLER), sampler) != NULL;
}

void api_BindSampler(struct context *ctx, GLuint unit, GLuint sampler)
{
    if (!check_index(ctx, "unit", unit, MAX_TEXTURE_UNITS))
        return;
    struct sampler *object = sampler ? api_find_object(ctx, OBJECT_SAMPLER, "sampler", sampler) : NULL;
    if (object || !sampler)
        texture_state_bind_sampler(ctx, unit, object);
}

void api_BindSamplers(struct context *ctx, GLuint first, GLsizei count, const GLuint *samplers)
{
    if (!check_binding_range(ctx, first, count, MAX_TEXTURE_UNITS))
        return;
    for (GLsizei i = 0; i < count; i++)
        api_BindSampler(ctx, first + i, samplers ? samplers[i] : 0);
}
