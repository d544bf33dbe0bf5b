/* A fragment's colours on their way to the buffers: blend, dither, logic op and write masks (GL 4.6 §17.3.8 on). */
#include "fragops/blend.h"
#include "fragops/trace_build.h"

#include "ir/math_library.h"

/* One buffer's part of the work. */
struct color_writer {
    struct fragops_builder *f;
    unsigned buffer, word_count;
    enum format format;
    const struct format_info *info;
    const ir_value *output;
    struct blend_inputs inputs;
    ir_value write_masks[4];
};

static unsigned word_count(const struct format_info *info)
{
    return DIVIDE_UP(info->size, 4u);
}

static void load_words(struct fragops_builder *f, unsigned buffer, ir_value sample, ir_value words[4])
{
    for (unsigned word = 0; word < word_count(format_info(f->key->formats[buffer])); word++)
        words[word] = fragops_load(f, buffer, sample, word);
}

void fragops_fetch_color(struct fragops_builder *f, unsigned buffer, ir_value color[4])
{
    if (buffer >= MAX_DRAW_BUFFERS || !f->key->formats[buffer]) {
        color[0] = color[1] = color[2] = color[3] = ir_int(f->b, 0);
        return;
    }
    ir_value words[4] = {0};
    load_words(f, buffer, f->only_sample ? f->only_sample : ir_int(f->b, 0), words);
    format_build_unpack(f->b, f->key->formats[buffer], words, color);
}

/* A value as it enters blending. Packing clamps too, so a buffer that does not blend needs only the program's clamp. */
static ir_value clamp_input(const struct color_writer *writer, ir_value value, bool from_shader)
{
    struct ir_builder *b = writer->f->b;
    const struct fragops_key *key = writer->f->key;
    bool blends = key->color[writer->buffer].blend;
    value = ir_as_float(b, value);
    if (writer->info->type == FORMAT_UNORM)
        return blends ? ir_saturate(b, value) : value;
    if (key->clamp_color && from_shader)
        return ir_saturate(b, value);
    return blends && writer->info->type == FORMAT_SNORM ? ir_fclamp(b, value, ir_float(b, -1), ir_float(b, 1)) : value;
}

/* It is built from the bits of x ^ y and y. */
ir_value fragops_dither_offset(struct fragops_builder *f)
{
    struct ir_builder *b = f->b;
    ir_value one = ir_int(b, 1), two = ir_int(b, 2), y = f->pixel_y, mixed = ir_xor(b, f->pixel_x, y);
    ir_value coarse = ir_or(b, ir_shl(b, ir_and(b, mixed, one), ir_int(b, 3)), ir_shl(b, ir_and(b, y, one), two));
    ir_value fine = ir_or(b, ir_and(b, mixed, two), ir_ushr(b, ir_and(b, y, two), one));
    return ir_fma(b, ir_int_to_float(b, ir_or(b, coarse, fine)), ir_float(b, 1 / 16.0f), ir_float(b, -15 / 32.0f));
}

static void dither(const struct color_writer *writer, ir_value color[4])
{
    struct ir_builder *b = writer->f->b;
    const uint8_t *bits = writer->info->bits;
    if (!writer->f->key->dither || writer->info->type != FORMAT_UNORM || bits[0] >= 8)
        return;
    for (unsigned channel = 0; channel < 4; channel++) {
        if (bits[channel] && bits[channel] < 8)
            color[channel] = ir_fma(b, fragops_dither_offset(writer->f),
                                    ir_float(b, 1.0f / (float)(BIT(bits[channel]) - 1)), color[channel]);
    }
}

/* GL numbers the operations by their truth tables: from bit 0, the results for s d = 11, 10, 01 and 00. */
static ir_value logic_op(struct ir_builder *b, unsigned table, ir_value source, ir_value destination)
{
    ir_value by_destination[4] = {ir_int(b, 0), destination, ir_not(b, destination), ir_int(b, ~0u)};
    return ir_or(b, ir_and(b, by_destination[table & 3], source), ir_and_not(b, by_destination[table >> 2], source));
}

static void pack(const struct color_writer *writer, const ir_value color[4], ir_value words[4])
{
    ir_value dithered[4] = {color[0], color[1], color[2], color[3]};
    dither(writer, dithered);
    format_build_pack(writer->f->b, writer->format, dithered, words);
}

static void write_sample(struct color_writer *writer, const struct sample_loop *loop, const ir_value unblended[4])
{
    struct fragops_builder *f = writer->f;
    struct ir_builder *b = f->b;
    const struct color_ops *ops = &f->key->color[writer->buffer];
    ir_value old[4] = {0}, blended[4];
    load_words(f, writer->buffer, loop->sample, old);
    if (ops->blend) {
        ir_value color[4];
        format_build_unpack(b, writer->format, old, writer->inputs.destination);
        blend_build(b, ops, &writer->inputs, color);
        pack(writer, color, blended);
    }

    bool has_logic_op = f->key->logic_op_enabled && writer->info->type != FORMAT_FLOAT && !writer->info->srgb;
    uint32_t all_bits[4];
    format_channel_mask(writer->format, 0xf, all_bits);
    for (unsigned word = 0; word < writer->word_count; word++) {
        ir_value value = ir_as_int(b, ops->blend ? blended[word] : unblended[word]), mask = writer->write_masks[word];
        uint64_t known = 0;
        bool is_known = ir_is_constant(b, mask, &known);
        if (is_known && !known)
            continue;
        if (has_logic_op)
            value = logic_op(b, f->key->logic_op, value, old[word]);
        if (has_logic_op || !is_known || known != all_bits[word])
            value = ir_or(b, ir_and(b, value, mask), ir_and_not(b, old[word], mask));
        fragops_store(f, writer->buffer, loop->sample, word, value, loop->covered);
    }
    if (f->tracer)
        trace_write(f, writer->buffer, loop, writer->output, old);
}

static void gather_inputs(struct color_writer *writer, const ir_value color[4], const ir_value second[4])
{
    struct fragops_builder *f = writer->f;
    struct ir_builder *b = f->b;
    for (unsigned channel = 0; channel < 4; channel++) {
        if (format_is_integral(writer->info)) {
            writer->inputs.source[channel] = ir_as_int(b, color[channel]);
            continue;
        }
        int32_t constant = (int32_t)(offsetof(struct fragops_constants, blend_color) + channel * sizeof(float));
        writer->inputs.source[channel] = clamp_input(writer, color[channel], true);
        writer->inputs.second[channel] = clamp_input(writer, second[channel], true);
        writer->inputs.constant[channel] =
            clamp_input(writer, ir_load(b, IR_F32, f->constants, constant, IR_CONSTANT), false);
    }
}

static void write_buffer(struct fragops_builder *f, unsigned buffer, const struct fragment_colors *colors)
{
    struct ir_builder *b = f->b;
    struct color_writer writer = {.f = f, .buffer = buffer, .format = f->key->formats[buffer]};
    writer.info = format_info(writer.format);
    writer.output = colors->color[buffer];
    writer.word_count = word_count(writer.info);
    uint32_t masks[4];
    format_channel_mask(writer.format, f->key->color_index ? 1 : f->key->color[buffer].write_mask, masks);
    for (unsigned word = 0; word < writer.word_count; word++)
        writer.write_masks[word] = ir_int(b, masks[word]);
    gather_inputs(&writer, colors->color[buffer], colors->second);

    if (f->key->color_index) {
        ir_value index = ir_round_to_int(b, ir_as_float(b, colors->color[buffer][0]));
        writer.inputs.source[0] = ir_and(b, index, writer.write_masks[0]);
        writer.write_masks[0] = ir_and(b, writer.write_masks[0], fragops_constant(f, IR_I32, index_mask));
    }
    ir_value unblended[4] = {0};
    if (!f->key->color[buffer].blend)
        pack(&writer, writer.inputs.source, unblended);

    struct sample_loop loop = fragops_begin_samples(f);
    write_sample(&writer, &loop, unblended);
    fragops_end_samples(f, &loop, IR_NONE);
}

void fragops_write_colors(struct fragops_builder *f, const struct fragment_colors *colors)
{
    for (unsigned buffer = 0; buffer < MAX_DRAW_BUFFERS; buffer++) {
        bool enabled = f->key->color[buffer].write_mask || f->key->color_index;
        if (f->key->formats[buffer] && enabled && colors->color[buffer][0])
            write_buffer(f, buffer, colors);
    }
}
