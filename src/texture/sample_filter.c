/* Filtering, from the inside out: within a level, over the probes of an anisotropic footprint, and between levels.
 *
 * Formats of 8-bit unsigned channels are filtered in fixed point, two channels to a lane. The first step turns bytes
 * into numbers with 8 more bits of fraction, exactly, and later steps keep that form. sRGB is decoded to that form. */
#include "texture/sampling.h"
#include "texture/sheet.h"

#define FIXED_POINT_ONE (255.0f * WEIGHT_ONE)
/* Patterns that put the low byte of a word in both halves: as their low byte, or as their high one. */
#define TO_LOW_BYTES 0x80008000u
#define TO_HIGH_BYTES 0x00800080u

/* The lower of the levels to read, and the weight of the next one: an integer, or IR_NONE. */
struct level_choice {
    ir_value level, weight;
};

static ir_value mix_bytes(struct ir_builder *b, ir_value x, ir_value y, ir_value weight)
{
    ir_value second = ir_shuffle_bytes(b, weight, TO_LOW_BYTES);
    ir_value first = ir_sub16(b, ir_int(b, WEIGHT_ONE * 0x00010001), second);
    return ir_add16(b, ir_mul16(b, x, first), ir_mul16(b, y, second));
}

static ir_value mix_fixed_point(struct ir_builder *b, ir_value x, ir_value y, ir_value weight)
{
    ir_value second = ir_shuffle_bytes(b, weight, TO_HIGH_BYTES);
    return ir_add16(b, ir_sub16(b, x, ir_umul_high16(b, x, second)), ir_umul_high16(b, y, second));
}

ir_value sampling_mix_floats(const struct sampling *s, ir_value x, ir_value y, ir_value weight)
{
    struct ir_builder *b = s->b;
    /* A texel with no weight must have no effect, even if it is infinite or NaN. Subtracting zero keeps x's sign. */
    ir_value has_weight = ir_fne(b, weight, ir_float(b, 0.0f));
    if (s->key->reduction != REDUCE_AVERAGE)
        return ir_select(b, has_weight, (s->key->reduction == REDUCE_MINIMUM ? ir_fmin : ir_fmax)(b, x, y), x);
    if (format_info(s->key->format)->type != FORMAT_FLOAT || s->reference)
        return ir_fma(b, weight, ir_fsub(b, y, x), x);
    return ir_fma(b, ir_fneg(b, weight), ir_select(b, has_weight, ir_fsub(b, x, y), ir_float(b, 0.0f)), x);
}

static struct texel mix(const struct sampling *s, struct texel x, struct texel y, ir_value weight, bool bytes)
{
    for_each_bit (i, sampling_values(s)) {
        if (!s->fixed_point)
            x.values[i] = sampling_mix_floats(s, x.values[i], y.values[i], weight);
        else if (bytes)
            x.values[i] = mix_bytes(s->b, x.values[i], y.values[i], weight);
        else
            x.values[i] = mix_fixed_point(s->b, x.values[i], y.values[i], weight);
    }
    return x;
}

static struct texel from_fixed_point(const struct sampling *s, struct texel pairs)
{
    struct ir_builder *b = s->b;
    const struct format_info *info = format_info(s->key->format);
    struct texel texel = {{IR_NONE}};
    for_each_bit (channel, s->channels) {
        unsigned byte = info->shift[channel] / 8;
        ir_value pair = pairs.values[info->size == 4 ? byte & 1 : 0];
        bool high = byte >= (info->size == 4 ? 2 : 1);
        ir_value half = high ? ir_ushr(b, pair, ir_int(b, 16)) : ir_and(b, pair, ir_int(b, 0xffff));
        texel.values[channel] = ir_fmul(b, ir_int_to_float(b, half), ir_float(b, 1.0f / FIXED_POINT_ONE));
    }
    return texel;
}

static struct texel filter_footprint(const struct sampling *s, struct footprint *footprint)
{
    if (s->sheet == SHEET_FLOATS)
        return sampling_filter_float_sheet(s, footprint);
    struct texel texels[8];
    sampling_read_footprint(s, footprint, texels);
    for (unsigned axis = 0; s->linear && axis < s->axes; axis++) {
        for (size_t i = 0; i < BIT(s->axes - axis - 1); i++)
            texels[i] =
                mix(s, texels[2 * i], texels[2 * i + 1], footprint->taps[axis].weight, axis == 0 && !s->linearized);
    }
    return texels[0];
}

/* If there is a window, every lane must fit it. */
static struct texel first_texel(const struct sampling *s, struct footprint footprint)
{
    struct sampling single = *s;
    single.linear = false;
    if (!footprint.window.fits)
        return filter_footprint(&single, &footprint);
    ir_value words[4];
    for (unsigned word = 0; word < format_word_count(s->key->format); word++)
        words[word] = sampling_pick(s, &footprint.window, 0, word);
    return sampling_convert(s, words, IR_NONE);
}

/* Interfaces and full-screen passes draw a texel to a pixel, and then only the first tap has any weight. */
static struct texel copy_or_filter(const struct sampling *s, struct footprint footprint)
{
    struct ir_builder *b = s->b;
    struct texel_variable result = texel_declare(b, sampling_value_type(s), sampling_values(s));
    ir_value weights = ir_or(b, ir_loose_bits(b, footprint.taps[0].weight), ir_loose_bits(b, footprint.taps[1].weight));
    if (s->fixed_point)
        weights = ir_and(b, weights, ir_int(b, WEIGHT_ONE - 1));
    ir_value centered = ir_ieq(b, weights, ir_int(b, 0)), fits = footprint.window.fits;
    struct footprint filtered = footprint;
    ir_if(b, ir_not(b, ir_all(b, fits ? ir_and(b, fits, centered) : centered)));
    texel_set(b, result, filter_footprint(s, &filtered));
    ir_else(b);
    struct texel first = first_texel(s, footprint);
    for_each_bit (i, s->fixed_point && !s->linearized ? sampling_values(s) : 0)
        first.values[i] = ir_shl16(b, first.values[i], WEIGHT_BITS);
    texel_set(b, result, first);
    ir_end_if(b);
    return texel_get(b, result);
}

static struct texel filter_level(const struct sampling *s, ir_value level)
{
    struct footprint footprint = sampling_place_footprint(s, level);
    return s->may_copy ? copy_or_filter(s, footprint) : filter_footprint(s, &footprint);
}

/* A weight of 8 bits, as `mix` takes it. */
static ir_value mixing_weight(const struct sampling *s, ir_value weight)
{
    return s->fixed_point ? weight : ir_fmul(s->b, ir_int_to_float(s->b, weight), ir_float(s->b, 1.0f / WEIGHT_ONE));
}

/* The probes are at the middles of equal parts of the line, and a smaller level needs fewer. Each moves the mean of
 * those before it, so that equal texels give exactly their value. */
static struct texel average_probes(const struct sampling *s, ir_value level, const struct level_of_detail *detail)
{
    struct ir_builder *b = s->b;
    ir_value one = ir_float(b, 1.0f);
    ir_value shrink = ir_as_float(b, ir_isub(b, ir_as_int(b, one), ir_shl(b, level, ir_int(b, 23))));
    ir_value count = ir_fclamp(b, ir_ceil(b, ir_fmul(b, detail->spaced_probes, shrink)), one, detail->probes);
    ir_value share = ir_fdiv(b, one, count);
    struct texel_variable mean = texel_declare(b, sampling_value_type(s), sampling_values(s));
    ir_variable done = ir_declare(b, IR_F32);

    ir_label loop = ir_loop(b);
    struct sampling moved = *s;
    ir_value before = ir_get(b, done), after = ir_fadd(b, before, one);
    ir_value place = ir_fma(b, ir_fadd(b, before, ir_float(b, 0.5f)), share, ir_float(b, -0.5f));
    for (unsigned axis = 0; axis < 2; axis++) {
        ir_value coordinate = ir_fma(b, place, detail->line[axis], s->coordinates[axis]);
        moved.coordinates[axis] = s->face ? ir_saturate(b, coordinate) : coordinate;
    }
    ir_value weight = mixing_weight(s, ir_round_to_int(b, ir_fdiv(b, ir_float(b, WEIGHT_ONE), after)));
    struct texel texel = filter_level(&moved, level), mixed = mix(s, texel_get(b, mean), texel, weight, false);
    for_each_bit (i, sampling_values(s))
        ir_set(b, mean.values[i], ir_select(b, ir_feq(b, after, one), texel.values[i], mixed.values[i]));
    ir_set(b, done, after);
    ir_leave_if(b, loop, ir_fge(b, after, count));
    ir_end_loop(b);
    return texel_get(b, mean);
}

/* Each trip serves every lane that next wants the level that the first of them does. A lane takes its upper level
 * first, and none if that has no weight, so one copy of the filter serves both. */
static struct texel filter_levels(const struct sampling *s, struct level_choice choice,
                                  const struct level_of_detail *detail)
{
    struct ir_builder *b = s->b;
    struct texel_variable lower = texel_declare(b, sampling_value_type(s), sampling_values(s));
    struct texel_variable upper = texel_declare(b, sampling_value_type(s), choice.weight ? sampling_values(s) : 0);
    ir_variable next = ir_declare(b, IR_I32);
    ir_set(b, next, choice.weight ? ir_iadd(b, choice.level, ir_umin(b, choice.weight, ir_int(b, 1))) : choice.level);

    ir_label loop = ir_loop(b);
    ir_value wanted = choice.weight ? ir_get(b, next) : choice.level, current = ir_first_lane(b, wanted);
    /* Predicting the level lets the CPU go on to its texels while the level of detail is still being worked out. */
    ir_value level = ir_predict(b, current);
    struct texel texel = detail->probes ? average_probes(s, level, detail) : filter_level(s, level);
    /* A lane's last trip is the one for its lower level, so earlier ones may overwrite that freely. */
    texel_set(b, lower, texel);
    ir_value served = ir_ieq(b, wanted, current);
    ir_leave_if(b, loop, choice.weight ? ir_and(b, served, ir_ieq(b, wanted, choice.level)) : served);
    if (choice.weight) {
        struct texel kept = texel_get(b, upper);
        for_each_bit (i, sampling_values(s))
            ir_set(b, upper.values[i], ir_select(b, served, texel.values[i], kept.values[i]));
        ir_set(b, next, ir_select(b, served, choice.level, wanted));
    }
    ir_end_loop(b);

    if (!choice.weight)
        return texel_get(b, lower);
    return mix(s, texel_get(b, lower), texel_get(b, upper), mixing_weight(s, choice.weight), false);
}

/* The level as a float: a whole one, unless levels are blended. Half way between two, the lower is nearer. */
static ir_value accessed_level(const struct sampling *s, ir_value lambda)
{
    struct ir_builder *b = s->b;
    ir_value level = ir_fclamp(b, lambda, DESCRIPTOR(s, IR_F32, min_level), DESCRIPTOR(s, IR_F32, max_level));
    return s->key->mip_filter == FILTER_NEAREST ? ir_ceil(b, ir_fsub(b, level, ir_float(b, 0.5f))) : level;
}

static struct level_choice choose_levels(const struct sampling *s, ir_value lambda)
{
    struct ir_builder *b = s->b;
    if (s->key->mip_filter == FILTER_NONE)
        return (struct level_choice){IR_NONE, IR_NONE};
    ir_value level = accessed_level(s, lambda);
    if (s->key->mip_filter == FILTER_NEAREST)
        return (struct level_choice){ir_trunc_to_int(b, level), IR_NONE};
    level = ir_round_to_int(b, ir_fmul(b, level, ir_float(b, WEIGHT_ONE)));
    return (struct level_choice){ir_ushr(b, level, ir_int(b, WEIGHT_BITS)),
                                 ir_and(b, level, ir_int(b, WEIGHT_ONE - 1))};
}

/* Sets the coordinates, layer and reference, and finds the level of detail if that is wanted. */
static struct level_of_detail prepare(struct sampling *s, bool needs_lod)
{
    struct ir_builder *b = s->b;
    const struct sample_request *request = s->request;
    bool cube = shape_is_cube(s->key->shape), cube_gradients = cube && needs_lod && request->kind != SAMPLE_LOD;
    struct gradients gradients = sampling_gradients(s, cube_gradients ? 3 : 0);
    for (unsigned axis = 0; axis < s->axes; axis++)
        s->coordinates[axis] = sampling_float(s, request->coordinates[axis]);
    if (cube)
        sampling_project_cube(s, cube_gradients ? &gradients : NULL);
    if (shape_is_array(s->key->shape)) {
        ir_value element = sampling_float(s, request->coordinates[cube ? 3 : s->axes]);
        element = ir_round_to_int(b, ir_fclamp(b, element, ir_float(b, 0.0f), DESCRIPTOR(s, IR_F32, last_element)));
        s->layer = cube ? ir_imul(b, element, ir_int(b, 6)) : element;
    }
    if (s->key->compare_enabled && request->reference)
        s->reference = ir_as_float(b, request->reference);
    if (!needs_lod)
        return (struct level_of_detail){.lambda = IR_NONE};
    return sampling_level_of_detail(s, cube_gradients ? &gradients : NULL);
}

void sampling_filter(struct sampling *s, ir_value result[4])
{
    struct ir_builder *b = s->b;
    const struct texture_key *key = s->key;
    bool mixed = key->min_filter != key->mag_filter;
    struct level_of_detail detail = prepare(s, mixed || key->mip_filter != FILTER_NONE);
    s->linear = mixed || key->min_filter == FILTER_LINEAR;
    bool averages = s->linear && key->reduction == REDUCE_AVERAGE;
    s->linearized = averages && texture_filters_linearized(key);
    s->fixed_point = s->linearized || (averages && texture_has_byte_channels(key->format));
    s->sheet = key->sheet;
    s->may_copy = s->linear && s->axes == 2 && key->mip_filter == FILTER_NONE && !s->face && !s->reference;
    if (mixed) {
        ir_value limit = DESCRIPTOR(s, IR_F32, magnify_limit);
        ir_value lambda = ir_fmax(b, detail.lambda, ir_float(b, -MAX_TEXTURE_LEVELS));
        s->nearest = key->mag_filter == FILTER_NEAREST ? ir_fle(b, lambda, limit) : ir_fgt(b, lambda, limit);
    }

    struct level_choice choice = choose_levels(s, detail.lambda);
    struct texel texel = choice.level ? filter_levels(s, choice, &detail) : filter_level(s, ir_int(b, 0));
    texel = s->fixed_point ? from_fixed_point(s, texel) : texel;
    for (unsigned component = 0; component < 4; component++)
        result[component] = sampling_component(s, texel, component);
}

void sampling_gather(struct sampling *s, ir_value result[4])
{
    static const uint8_t order[4] = {2, 3, 1, 0};
    prepare(s, false);
    s->linear = true;
    struct footprint footprint = sampling_place_footprint(s, ir_int(s->b, 0));
    struct texel texels[8];
    sampling_read_footprint(s, &footprint, texels);
    for (unsigned i = 0; i < 4; i++) {
        struct texel texel = texels[order[i] % BIT(s->axes)];
        result[i] = s->reference ? texel.values[0] : sampling_component(s, texel, s->request->component);
    }
}

void sampling_query_lod(struct sampling *s, ir_value result[4])
{
    result[1] = prepare(s, true).lambda;
    result[0] = ir_fabs(s->b, accessed_level(s, result[1]));
}
