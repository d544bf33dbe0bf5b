#include "fragops/trace_build.h"

#include "ir/math_library.h"

#define NOTE_WORDS (NOTE_HEAD_WORDS + 8)

#define trace_field(field) ((int32_t)offsetof(struct trace_arguments, field))

static ir_value load_word(struct fragops_builder *f, int32_t offset)
{
    return ir_load(f->b, IR_I32, f->tracer->arguments, offset, IR_CONSTANT);
}

static ir_value bit_if(struct ir_builder *b, ir_value mask, ir_value sample)
{
    return ir_select(b, mask, ir_shl(b, ir_int(b, 1), sample), ir_int(b, 0));
}

static ir_value sample_bits(struct fragops_builder *f, ir_value coverage)
{
    return f->key->samples > 1 ? coverage : bit_if(f->b, coverage, ir_int(f->b, 0));
}

/* Combines a value with each lane's word of an array in the arguments. */
static void accumulate(struct fragops_builder *f, int32_t offset, ir_binary_function *combine, ir_value value,
                       ir_value mask)
{
    ir_value array = f->tracer->arguments, old = ir_load_lanes(f->b, 4, array, offset, IR_MUTABLE);
    ir_store_lanes(f->b, 4, array, offset, combine(f->b, old, value), mask);
}

static void note(struct fragops_builder *f, unsigned kind, ir_value samples, unsigned buffer, const ir_value *values,
                 unsigned count)
{
    struct ir_builder *b = f->b;
    ir_if(b, ir_and(b, f->tracer->watched, ir_ine(b, samples, ir_int(b, 0))));
    ir_value words[NOTE_WORDS] = {f->tracer->place, ir_int(b, kind), samples, ir_int(b, buffer)};
    for (unsigned i = 0; i < NOTE_WORDS - NOTE_HEAD_WORDS; i++)
        words[NOTE_HEAD_WORDS + i] = i < count && values[i] ? ir_as_int(b, values[i]) : ir_int(b, 0);
    ir_call(b, trace_take_note, f->tracer->arguments, words, NOTE_WORDS, NULL, 0);
    ir_end_if(b);
}

static void count_fate(struct fragops_builder *f, enum fate fate, ir_value samples)
{
    int32_t counts = trace_field(counts) + (int32_t)(fate * sizeof(uint32_t[IR_LANES]));
    accumulate(f, counts, ir_iadd, f->key->samples > 1 ? ir_bit_count(f->b, samples) : samples, IR_NONE);
    note(f, fate, samples, 0, NULL, 0);
}

void trace_fate(struct fragops_builder *f, enum fate fate, ir_value coverage)
{
    count_fate(f, fate, sample_bits(f, coverage));
}

void trace_sample_fate(struct fragops_builder *f, enum fate fate, ir_value sample, ir_value mask)
{
    count_fate(f, fate, bit_if(f->b, mask, sample));
}

void trace_test(struct fragops_builder *f, enum trace_note kind, ir_value sample, ir_value mask, ir_value x, ir_value y,
                ir_value z)
{
    note(f, kind, bit_if(f->b, mask, sample), 0, (ir_value[]){x, y, z}, 3);
}

void trace_alpha(struct fragops_builder *f, ir_value alpha, ir_value reference)
{
    note(f, NOTE_ALPHA, sample_bits(f, ir_get(f->b, f->coverage)), 0, (ir_value[]){alpha, reference}, 2);
}

void trace_outputs(struct fragops_builder *f, ir_value coverage, const struct fragment_colors *colors)
{
    for (unsigned buffer = 0; buffer < MAX_DRAW_BUFFERS; buffer++) {
        if (colors->color[buffer][0] && (f->key->formats[buffer] || !buffer))
            note(f, NOTE_OUTPUT, sample_bits(f, coverage), buffer, colors->color[buffer], 4);
    }
}

/* The map is drawn to as a colour buffer would be. */
static void add_to_map(struct fragops_builder *f, unsigned channel)
{
    if (!f->tracer->has_map)
        return;
    struct ir_builder *b = f->b;
    struct fragops_builder map = *f;
    struct fragops_key key = {.formats = {FORMAT_RGBA8_UNORM}, .samples = 1};
    map.key = &key;
    map.surfaces = ir_offset(b, f->tracer->arguments, ir_int(b, trace_field(map)));
    ir_value zero = ir_int(b, 0), first = ir_and(b, sample_bits(f, ir_get(b, f->coverage)), ir_int(b, 1));
    ir_value sum = ir_uadd_saturate8(b, fragops_load(&map, 0, zero, 0), ir_int(b, BIT(8 * channel)));
    fragops_store(&map, 0, zero, 0, sum, ir_ine(b, first, zero));
}

static ir_value within(struct fragops_builder *f, ir_value place, int32_t start, int32_t length)
{
    return ir_ult(f->b, ir_isub(f->b, place, load_word(f, start)), load_word(f, length));
}

void trace_begin_batch(struct fragops_builder *f, struct traced_primitive primitive)
{
    struct ir_builder *b = f->b;
    struct fragops_tracer *tracer = f->tracer;
    ir_value zero = ir_int(b, 0), is_back = bit_if(b, f->back_facing, zero);
    tracer->place = ir_or(b, f->pixel_x, ir_shl(b, f->pixel_y, ir_int(b, 16)));
    tracer->watched = ir_bool(b, false);
    for (int32_t i = 0; i < MAX_WATCHED_PIXELS; i++)
        tracer->watched =
            ir_or(b, tracer->watched, ir_ieq(b, tracer->place, load_word(f, trace_field(places) + 4 * i)));
    note(f, NOTE_BEGIN, sample_bits(f, ir_get(b, f->coverage)), 0, (ir_value[]){primitive.id, is_back}, 2);

    fragops_keep_lanes(f, ir_ieq(b, ir_and(b, primitive.face, load_word(f, trace_field(culled_faces))), zero),
                       FATE_CULLED);
    ir_value across = within(f, f->pixel_x, trace_field(scissor.x), trace_field(scissor.width));
    ir_value along = within(f, f->pixel_y, trace_field(scissor.y), trace_field(scissor.height));
    fragops_keep_lanes(f, ir_and(b, across, along), FATE_SCISSOR);

    accumulate(f, trace_field(lowest), ir_umax16, ir_not(b, tracer->place), fragops_live(f));
    accumulate(f, trace_field(highest), ir_umax16, tracer->place, fragops_live(f));
    add_to_map(f, MAP_RASTERIZED);
}

/* NaNs */

static ir_value is_nan(struct ir_builder *b, ir_value value)
{
    return ir_fne(b, ir_as_float(b, value), ir_as_float(b, value));
}

static void note_nans(struct fragops_builder *f, unsigned surface, ir_value mask)
{
    ir_if(f->b, mask);
    ir_call(f->b, trace_take_nan, f->tracer->arguments, (ir_value[]){f->tracer->place, ir_int(f->b, surface)}, 2, NULL,
            0);
    ir_end_if(f->b);
}

/* Those that the shader gives, whatever the format makes of them, and those that blending makes. */
static ir_value find_nans(struct fragops_builder *f, unsigned buffer, const ir_value output[4], const ir_value words[8])
{
    struct ir_builder *b = f->b;
    const struct color_ops *ops = &f->key->color[buffer];
    const struct format_info *format = format_info(f->key->formats[buffer]);
    ir_value found = ops->blend ? is_nan(b, output[3]) : ir_bool(b, false), before[4], after[4];
    format_build_unpack(b, f->key->formats[buffer], words, before);
    format_build_unpack(b, f->key->formats[buffer], words + 4, after);
    for_each_bit (channel, ops->write_mask) {
        if (format->bits[channel])
            found = ir_or(b, found, is_nan(b, output[channel]));
        if (format->type == FORMAT_FLOAT)
            found = ir_or(b, found, ir_and_not(b, is_nan(b, after[channel]), is_nan(b, before[channel])));
    }
    return found;
}

void trace_write(struct fragops_builder *f, unsigned buffer, const struct sample_loop *loop, const ir_value output[4],
                 const ir_value before[4])
{
    ir_value words[8] = {0};
    for (unsigned word = 0; word < format_word_count(f->key->formats[buffer]); word++) {
        words[word] = before[word];
        words[4 + word] = fragops_load(f, buffer, loop->sample, word);
    }
    note(f, NOTE_WRITE, bit_if(f->b, loop->covered, loop->sample), buffer, words, 8);
    if (!format_is_integer(f->key->formats[buffer]))
        note_nans(f, buffer, ir_and(f->b, loop->covered, find_nans(f, buffer, output, words)));
}

void trace_finish_batch(struct fragops_builder *f, ir_value depth)
{
    trace_fate(f, FATE_PASSED, ir_get(f->b, f->coverage));
    add_to_map(f, MAP_PASSED);
    if (depth && f->key->depth_write)
        note_nans(f, SURFACE_DEPTH, ir_and(f->b, fragops_live(f), is_nan(f->b, depth)));
}
