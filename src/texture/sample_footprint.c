/* Reads the 1, 2, 4 or 8 texels that a filter needs from one level, puts the border's texels or colour in the place of
 * those outside it, and compares them if the sampler is a shadow one. */
#include "format/srgb_tables.h"
#include "texture/sampling.h"

unsigned sampling_values(const struct sampling *s)
{
    if (s->fixed_point)
        return format_info(s->key->format)->size == 4 ? BIT(0) | BIT(1) : BIT(0);
    return s->channels;
}

enum ir_type sampling_value_type(const struct sampling *s)
{
    return s->fixed_point || s->key->stencil || format_is_integer(s->key->format) ? IR_I32 : IR_F32;
}

static ir_value with_border_word(const struct sampling *s, ir_value word, ir_value outside)
{
    return outside ? ir_select(s->b, outside, DESCRIPTOR(s, IR_I32, border_word), word) : word;
}

static struct texel split_bytes(const struct sampling *s, ir_value word)
{
    switch (format_info(s->key->format)->size) {
    case 1: return (struct texel){{word}};
    case 2: return (struct texel){{ir_shuffle_bytes(s->b, word, 0x80018000)}};
    default: return (struct texel){{ir_and(s->b, word, ir_int(s->b, 0x00ff00ff)), ir_ushr16(s->b, word, 8)}};
    }
}

/* As the bytes would be split, with a fraction below each. */
static struct texel linearize(const struct sampling *s, const ir_value words[4])
{
    struct ir_builder *b = s->b;
    ir_value linear[3];
    for (unsigned channel = 0; channel < 3; channel++) {
        ir_value value = format_build_channel(b, s->key->format, words, channel);
        linear[channel] = ir_round_to_int(b, ir_fmul(b, value, ir_float(b, SRGB_LINEAR_ONE)));
    }
    return (struct texel){{ir_or(b, linear[0], ir_shl(b, linear[2], ir_int(b, 16))),
                           ir_or(b, linear[1], ir_and(b, words[0], ir_int(b, 0xff000000)))}};
}

static struct texel compare(const struct sampling *s, ir_value reference, ir_value depth)
{
    ir_value passes = ir_compare(s->b, s->key->compare, reference, depth);
    return (struct texel){{ir_select(s->b, passes, ir_float(s->b, 1.0f), ir_float(s->b, 0.0f))}};
}

struct texel sampling_convert(const struct sampling *s, const ir_value words[4], ir_value outside)
{
    struct ir_builder *b = s->b;
    if (s->linearized)
        return linearize(s, words);
    if (s->fixed_point)
        return split_bytes(s, with_border_word(s, words[0], outside));
    /* As in the depth test, the reference is rounded as the texels were. */
    struct format_field depth = format_field(s->key->format, 0);
    if (s->reference && depth.bits < 32) {
        ir_value packed[4], stored = ir_and(b, with_border_word(s, words[0], outside), ir_int(b, depth.mask));
        format_build_pack(b, s->key->format, (const ir_value[4]){s->reference}, packed);
        return compare(s, packed[0], stored);
    }

    struct texel texel = sampling_unpack(s, words);
    for_each_bit (channel, outside ? s->channels : 0) {
        ir_value border = DESCRIPTOR(s, sampling_value_type(s), border.u[channel]);
        texel.values[channel] = ir_select(b, outside, border, texel.values[channel]);
    }
    if (!s->reference)
        return texel;
    return compare(s, depth.type == FORMAT_UNORM ? ir_saturate(b, s->reference) : s->reference, texel.values[0]);
}

/* The lanes in which a texel of the footprint is in the border. */
static ir_value in_border(const struct sampling *s, const struct taps taps[3], unsigned texel)
{
    ir_value outside = IR_NONE;
    for (unsigned axis = 0; axis < s->axes && !s->key->seamless; axis++) {
        ir_value own = taps[axis].outside[texel >> axis & 1];
        outside = outside && own ? ir_or(s->b, outside, own) : outside ? outside : own;
    }
    return outside;
}

static ir_value texel_offset(const struct sampling *s, struct level level, ir_value layer, const ir_value indices[3])
{
    ir_value offset = layer ? sampling_axis_offset(s, level, 2, layer) : IR_NONE;
    for (unsigned axis = s->axes; axis-- > 0;) {
        ir_value part = sampling_axis_offset(s, level, axis, indices[axis]);
        offset = offset ? ir_iadd(s->b, offset, part) : part;
    }
    return offset;
}

static void take_border_texel(const struct sampling *s, const struct footprint *footprint, unsigned texel,
                              ir_value words[4])
{
    ir_value outside = in_border(s, footprint->taps, texel), indices[3], border[4];
    if (!outside)
        return;
    for (unsigned axis = 0; axis < s->axes; axis++) {
        const struct taps *taps = &footprint->taps[axis];
        unsigned tap = texel >> axis & 1;
        indices[axis] = ir_iadd(s->b, taps->beyond[tap] ? taps->beyond[tap] : taps->index[tap], ir_int(s->b, 1));
    }
    struct level frame = sampling_frame(s, footprint->level);
    sampling_load(s, frame, texel_offset(s, frame, footprint->layer, indices), IR_CONSTANT, border);
    for (unsigned word = 0; word < format_word_count(s->key->format); word++)
        words[word] = ir_select(s->b, outside, border[word], words[word]);
}

static void gather_words(const struct sampling *s, struct footprint *footprint, ir_value words[8][4])
{
    struct level level = footprint->level;
    struct taps *taps = footprint->taps;
    struct ir_builder *b = s->b;
    unsigned count = s->linear ? BIT(s->axes) : 1;
    for (unsigned axis = 0; axis < s->axes; axis++)
        sampling_wrap(s, level, axis, &taps[axis]);
    ir_value offsets[8];
    for (unsigned texel = 0; texel < count; texel++) {
        ir_value indices[3] = {taps[0].index[texel & 1], taps[1].index[texel >> 1 & 1], taps[2].index[texel >> 2]};
        offsets[texel] = texel_offset(s, level, footprint->layer, indices);
    }
    if (s->key->seamless && s->linear)
        sampling_cross_edges(s, level, taps, offsets);
    if (count == 4 && !footprint->window.fits && !s->key->far)
        sampling_prefetch(s, level, ir_offset(b, level.data, ir_first_lane(b, offsets[0])), 2);
    for (unsigned texel = 0; texel < count; texel++) {
        if (count == 1 && !s->face && s->key->mip_filter == FILTER_NONE)
            sampling_load_quads(s, level, offsets[texel], words[texel]);
        else
            sampling_load(s, level, offsets[texel], IR_CONSTANT, words[texel]);
        if (s->key->framed)
            take_border_texel(s, footprint, texel, words[texel]);
    }
}

/* In a window, no tap is outside. */
static void read_words_in_window(const struct sampling *s, struct footprint *footprint, ir_value words[8][4])
{
    struct taps *taps = footprint->taps;
    struct ir_builder *b = s->b;
    ir_variable outside[4];
    for (unsigned i = 0; i < 4; i++)
        outside[i] = sampling_can_be_outside(s, i / 2) && i % 2 <= s->linear ? ir_declare(b, IR_MASK) : IR_NONE;
    struct window_read read = sampling_begin_window(s, &footprint->window);
    gather_words(s, footprint, words);
    for (unsigned i = 0; i < 4; i++) {
        if (outside[i])
            ir_set(b, outside[i], taps[i / 2].outside[i % 2]);
    }
    sampling_end_window(s, &read, words);
    for (unsigned i = 0; i < 4; i++)
        taps[i / 2].outside[i % 2] = outside[i] ? ir_get(b, outside[i]) : IR_NONE;
}

struct footprint sampling_place_footprint(const struct sampling *s, ir_value level)
{
    struct footprint footprint = {.level = sampling_level(s, level)};
    for (unsigned axis = 0; axis < s->axes; axis++)
        footprint.taps[axis] = sampling_place_taps(s, footprint.level, axis);
    footprint.layer = s->layer && s->face ? ir_iadd(s->b, s->layer, s->face) : s->layer ? s->layer : s->face;
    if (s->sheet)
        sampling_place_in_sheet(s, &footprint);
    else if (sampling_has_window(s))
        footprint.window = sampling_place_window(s, footprint.level, footprint.taps, footprint.layer);
    return footprint;
}

void sampling_read_footprint(const struct sampling *s, struct footprint *footprint, struct texel texels[8])
{
    const struct taps *taps = footprint->taps;
    unsigned count = s->linear ? BIT(s->axes) : 1;
    if (s->sheet) {
        for (unsigned texel = 0; texel < count; texel++)
            texels[texel] = sampling_sheet_texel(s, footprint, texel, in_border(s, taps, texel));
        return;
    }
    ir_value words[8][4];
    if (footprint->window.fits)
        read_words_in_window(s, footprint, words);
    else
        gather_words(s, footprint, words);

    for (unsigned texel = 0; texel < count; texel++)
        texels[texel] = sampling_convert(s, words[texel], s->key->framed ? IR_NONE : in_border(s, taps, texel));
    /* Integers have no mean, so their corners keep the texel of one of the three faces. */
    if (s->key->seamless && s->linear && (s->fixed_point || sampling_value_type(s) == IR_F32))
        sampling_fill_corners(s, taps, texels);
}
