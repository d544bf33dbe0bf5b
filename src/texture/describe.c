/* Splits a view and a sampler into a key and a descriptor. Numbers go in the descriptor, so that changing them compiles
 * nothing; and states that sample alike get one key. */
#include <math.h>
#include <string.h>

#include "texture/shape.h"

_Static_assert(FORMAT_COUNT <= UINT8_MAX, "a key holds a format in a byte");

static void describe_border(const struct sampler_state *sampler, const struct texture_key *key,
                            struct texture_descriptor *descriptor)
{
    const struct format_info *info = format_info(key->format);
    uint32_t words[4];
    format_pack(key->format, &sampler->border, words);
    descriptor->border_word = words[0];
    descriptor->border = sampler->border;
    if (key->stencil) {
        descriptor->border.u[0] = MIN(sampler->border.u[0], UINT8_MAX);
    } else if (format_is_integer(key->format)) {
        format_unpack(key->format, words, &descriptor->border);
    } else if (info->type != FORMAT_FLOAT) {
        float lowest = info->type == FORMAT_SNORM ? -1.0f : 0.0f;
        for (unsigned channel = 0; channel < 4; channel++)
            descriptor->border.f[channel] = CLAMP(sampler->border.f[channel], lowest, 1.0f);
    }
}

static void describe_wraps(const struct image *base, const struct sampler_state *sampler, struct texture_key *key,
                           struct texture_descriptor *descriptor)
{
    const int sizes[3] = {base->width, base->height, base->layers};
    bool border = false;
    key->framed = base->frame;
    key->seamless = sampler->seamless && shape_is_cube(key->shape);
    for (unsigned axis = 0; axis < shape_axes(key->shape); axis++) {
        /* A rectangle cannot be told to repeat, but a sampler object can be. */
        bool clamped = key->seamless || (key->shape == TEXTURE_RECTANGLE && wrap_repeats(sampler->wrap[axis]));
        key->wrap[axis] = clamped ? WRAP_CLAMP_TO_EDGE : sampler->wrap[axis];
        if (wrap_repeats(key->wrap[axis]) && (sizes[axis] & (sizes[axis] - 1)) == 0)
            key->power_of_two |= BIT(axis);
        border |= wrap_reaches_border(key->wrap[axis]);
    }
    if (border)
        describe_border(sampler, key, descriptor);
}

static void describe_filters(const struct sampler_state *sampler, struct texture_key *key,
                             struct texture_descriptor *descriptor)
{
    key->min_filter = sampler->min_filter;
    key->mag_filter = sampler->mag_filter;
    key->mip_filter = key->mipmapped ? sampler->mip_filter : FILTER_NONE;
    if (key->stencil || format_is_integer(key->format)) {
        key->min_filter = key->mag_filter = FILTER_NEAREST;
        key->mip_filter = key->mip_filter == FILTER_NONE ? FILTER_NONE : FILTER_NEAREST;
    }
    key->anisotropic = sampler->max_anisotropy > 1.0f && key->min_filter == FILTER_LINEAR &&
                       key->mip_filter != FILTER_NONE && shape_axes(key->shape) == 2;
    key->reduction = sampler->reduction;
    key->compare_enabled = sampler->compare_enabled && format_info(key->format)->depth_bits && !key->stencil;
    key->compare = key->compare_enabled ? sampler->compare : 0;

    float last = key->mip_filter == FILTER_NONE ? 0.0f : (float)descriptor->last_level;
    descriptor->min_level = CLAMP(sampler->min_lod, 0.0f, last);
    descriptor->max_level = CLAMP(sampler->max_lod, 0.0f, last);
    descriptor->magnify_limit = sampler->max_lod <= 0.0f ? INFINITY : sampler->min_lod > 0.0f ? -INFINITY : 0.0f;
    descriptor->lod_bias = CLAMP(sampler->lod_bias, -MAX_TEXTURE_LOD_BIAS, MAX_TEXTURE_LOD_BIAS);
    descriptor->max_anisotropy = CLAMP(sampler->max_anisotropy, 1.0f, MAX_TEXTURE_ANISOTROPY);
}

static bool is_complete(const struct texture_view *view)
{
    if (view->shape == TEXTURE_BUFFER)
        return view->buffer_data && view->format != FORMAT_NONE;
    int needed_layers = shape_is_cube(view->shape) ? 6 : shape_is_array(view->shape) ? 1 : 0;
    return view->level_count > 0 && view->format != FORMAT_NONE && view->layer_count >= needed_layers;
}

void texture_describe(const struct texture_view *view, const struct sampler_state *sampler, struct texture_key *key,
                      struct texture_descriptor *descriptor)
{
    memset(key, 0, sizeof(*key));
    memset(descriptor, 0, sizeof(*descriptor));
    key->shape = view->shape;
    if (!is_complete(view))
        return;

    const struct format_info *info = format_info(view->format);
    key->format = sampler && sampler->skips_decode ? info->linear : view->format;
    key->fetched_format = key->format == view->format ? FORMAT_NONE : view->format;
    key->stencil = info->stencil_bits && (view->stencil || !info->depth_bits);
    for (unsigned channel = 0; channel < 4; channel++)
        key->swizzle[channel] = sampler ? view->swizzle[channel] : channel;
    if (view->shape == TEXTURE_BUFFER) {
        descriptor->buffer = view->buffer_data;
        descriptor->layer_count = MIN(view->buffer_texels, BIT(31) / info->size);
        return;
    }

    key->far = image_is_far(view->levels[0]->frame ? view->levels[0]->frame : view->levels[0]);
    key->mipmapped = view->level_count > 1;
    key->skips_layers = view->first_layer > 0 && view->shape != TEXTURE_3D;
    for (unsigned level = 0; level < view->level_count; level++)
        descriptor->levels[level] = view->levels[level];
    descriptor->last_level = view->level_count - 1;
    descriptor->first_layer = view->first_layer;
    descriptor->layer_count = view->layer_count;
    int elements = shape_is_cube(view->shape) ? view->layer_count / 6 : view->layer_count;
    descriptor->last_element = (float)(elements - 1);
    if (sampler && shape_is_filtered(view->shape)) {
        describe_filters(sampler, key, descriptor);
        describe_wraps(view->levels[0], sampler, key, descriptor);
    }
}

bool texture_has_byte_channels(enum format format)
{
    const struct format_info *info = format_info(format);
    return info->type == FORMAT_UNORM && !info->srgb && (info->bits[0] ? info->bits[0] : info->bits[3]) == 8;
}

/* A border colour is not rounded as texels are. */
bool texture_filters_linearized(const struct texture_key *key)
{
    const struct format_info *info = format_info(key->format);
    return info->srgb && info->size == 4 && !wrap_reaches_border(key->wrap[0]) && !wrap_reaches_border(key->wrap[1]) &&
           !wrap_reaches_border(key->wrap[2]);
}
