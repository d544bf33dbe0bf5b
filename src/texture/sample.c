/* Hands each kind of request to the code that builds it, and answers queries and incomplete textures itself. */
#include "texture/sampling.h"

static unsigned stored_channels(enum format format)
{
    const struct format_info *info = format_info(format);
    unsigned channels = info->base == FORMAT_BASE_DEPTH_STENCIL ? BIT(0) : 0;
    for (unsigned channel = 0; channel < 4; channel++)
        channels |= info->bits[channel] ? BIT(channel) : 0;
    return channels;
}

static void query_size(const struct sampling *s, ir_value result[4])
{
    struct ir_builder *b = s->b;
    if (s->key->shape == TEXTURE_BUFFER) {
        result[0] = DESCRIPTOR(s, IR_I32, layer_count);
        return;
    }
    struct level base = sampling_level(s, ir_int(b, 0));
    ir_value level = sampling_int(s, shape_is_filtered(s->key->shape) ? s->request->lod : IR_NONE);
    for (unsigned axis = 0; axis < s->axes; axis++)
        result[axis] = ir_umax(b, ir_ushr(b, sampling_size(s, base, axis), level), ir_int(b, 1));
    if (shape_is_array(s->key->shape))
        result[s->axes] = ir_iadd(b, ir_trunc_to_int(b, DESCRIPTOR(s, IR_F32, last_element)), ir_int(b, 1));
}

static ir_value query_samples(const struct sampling *s)
{
    if (!shape_is_multisampled(s->key->shape))
        return ir_int(s->b, 1);
    return LEVEL_FIELD(s, sampling_level(s, ir_int(s->b, 0)), IR_I32, samples);
}

/* Textures read as (0, 0, 0, 1). Everything else about them, and about an image unit, is zero. */
static void sample_incomplete(const struct sampling *s, ir_value result[4])
{
    const struct sample_request *request = s->request;
    if (request->kind == SAMPLE_GATHER && request->component == 3)
        result[0] = result[1] = result[2] = result[3] = ir_float(s->b, 1.0f);
    else if (request->kind <= SAMPLE_FETCH && s->key->shape != TEXTURE_BUFFER)
        result[3] = ir_float(s->b, 1.0f);
}

static bool needs_filter(enum sample_kind kind)
{
    return kind <= SAMPLE_QUERY_LOD && kind != SAMPLE_FETCH;
}

void sample_build(struct ir_builder *b, const struct texture_key *key, ir_value descriptor,
                  const struct sample_request *request, ir_value result[4])
{
    struct texture_key decoding;
    if (request->kind == SAMPLE_FETCH && key->fetched_format != FORMAT_NONE) {
        decoding = *key;
        decoding.format = key->fetched_format;
        key = &decoding;
    }
    struct sampling s = {
        .b = b,
        .key = key,
        .request = request,
        .descriptor = descriptor,
        .axes = shape_axes(key->shape),
        .channels = stored_channels(key->format),
    };
    result[0] = result[1] = result[2] = result[3] = ir_int(b, 0);
    if (key->format == FORMAT_NONE || (needs_filter(request->kind) && !shape_is_filtered(key->shape))) {
        sample_incomplete(&s, result);
        return;
    }
    switch (request->kind) {
    case SAMPLE_IMPLICIT:
    case SAMPLE_LOD:
    case SAMPLE_GRADIENT: sampling_filter(&s, result); break;
    case SAMPLE_GATHER: sampling_gather(&s, result); break;
    case SAMPLE_QUERY_LOD: sampling_query_lod(&s, result); break;
    case SAMPLE_QUERY_SIZE: query_size(&s, result); break;
    case SAMPLE_QUERY_LEVELS: result[0] = ir_iadd(b, DESCRIPTOR(&s, IR_I32, last_level), ir_int(b, 1)); break;
    case SAMPLE_QUERY_SAMPLES: result[0] = query_samples(&s); break;
    case SAMPLE_FETCH:
    case SAMPLE_IMAGE_LOAD: sampling_fetch(&s, result); break;
    case SAMPLE_IMAGE_STORE: sampling_store(&s); break;
    case SAMPLE_IMAGE_ATOMIC: result[0] = sampling_atomic(&s); break;
    }
}
