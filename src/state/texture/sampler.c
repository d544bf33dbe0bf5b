/* Sampler objects, and the translation of GL's sampler parameters for the sampling code. */
#include "state/context.h"
#include "state/texture/residency.h"

void sampler_parameters_init(struct sampler_parameters *parameters)
{
    *parameters = (struct sampler_parameters){
        .min_filter = GL_NEAREST_MIPMAP_LINEAR,
        .mag_filter = GL_LINEAR,
        .wrap = {GL_REPEAT, GL_REPEAT, GL_REPEAT},
        .compare_mode = GL_NONE,
        .compare_function = GL_LEQUAL,
        .srgb_decode = GL_DECODE_EXT,
        .reduction = GL_WEIGHTED_AVERAGE_ARB,
        .min_lod = -1000,
        .max_lod = 1000,
        .max_anisotropy = 1,
    };
}

static enum wrap translate_wrap(GLenum wrap)
{
    switch (wrap) {
    case GL_MIRRORED_REPEAT: return WRAP_MIRRORED_REPEAT;
    case GL_CLAMP_TO_EDGE: return WRAP_CLAMP_TO_EDGE;
    case GL_CLAMP_TO_BORDER: return WRAP_CLAMP_TO_BORDER;
    case GL_CLAMP: return WRAP_CLAMP;
    case GL_MIRROR_CLAMP_TO_EDGE: return WRAP_MIRROR_CLAMP_TO_EDGE;
    case GL_MIRROR_CLAMP_TO_BORDER_EXT: return WRAP_MIRROR_CLAMP_TO_BORDER;
    case GL_MIRROR_CLAMP_EXT: return WRAP_MIRROR_CLAMP;
    default: return WRAP_REPEAT;
    }
}

void sampler_translate(const struct sampler_parameters *parameters, struct sampler_state *state)
{
    /* In GL's names of filters, bit 0 says linear within a level, and bit 1 linear between levels. */
    GLenum min_filter = parameters->min_filter;
    bool mipmaps = min_filter != GL_NEAREST && min_filter != GL_LINEAR;
    *state = (struct sampler_state){
        .min_filter = min_filter & 1 ? FILTER_LINEAR : FILTER_NEAREST,
        .mag_filter = parameters->mag_filter == GL_LINEAR ? FILTER_LINEAR : FILTER_NEAREST,
        .mip_filter = !mipmaps         ? FILTER_NONE
                      : min_filter & 2 ? FILTER_LINEAR
                                       : FILTER_NEAREST,
        .compare = parameters->compare_function - GL_NEVER,
        .compare_enabled = parameters->compare_mode != GL_NONE,
        .reduction = parameters->reduction == GL_MIN   ? REDUCE_MINIMUM
                     : parameters->reduction == GL_MAX ? REDUCE_MAXIMUM
                                                       : REDUCE_AVERAGE,
        .seamless = parameters->seamless,
        .skips_decode = parameters->srgb_decode != GL_DECODE_EXT,
        .min_lod = parameters->min_lod,
        .max_lod = parameters->max_lod,
        .lod_bias = parameters->lod_bias,
        .max_anisotropy = parameters->max_anisotropy,
        .border = parameters->border,
    };
    for (unsigned axis = 0; axis < 3; axis++)
        state->wrap[axis] = translate_wrap(parameters->wrap[axis]);
}

static void finish_sampler(struct object *object)
{
    residency_forget(&((struct sampler *)object)->handles);
}

struct sampler *sampler_create(GLuint name)
{
    struct sampler *sampler = object_create(sizeof(*sampler), GL_SAMPLER, name, finish_sampler);
    if (!sampler)
        return NULL;
    sampler_parameters_init(&sampler->parameters);
    sampler_translate(&sampler->parameters, &sampler->state);
    return sampler;
}

void sampler_changed(struct context *ctx, struct sampler *sampler)
{
    sampler_translate(&sampler->parameters, &sampler->state);
    context_object_changed(ctx, DIRTY_TEXTURES);
}
