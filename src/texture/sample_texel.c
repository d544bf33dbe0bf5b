/* Finding levels, and unpacking single texels. */
#include "texture/sampling.h"

struct level sampling_level(const struct sampling *s, ir_value index)
{
    struct ir_builder *b = s->b;
    ir_value entry = s->descriptor;
    uint64_t constant;
    if (s->key->mipmapped && !(ir_is_constant(b, index, &constant) && constant == 0))
        entry = ir_offset(b, entry, ir_shl(b, ir_umin(b, index, DESCRIPTOR(s, IR_I32, last_level)), ir_int(b, 3)));
    struct level level = {.image = ir_load(b, IR_I64, entry, offsetof(struct texture_descriptor, levels), IR_CONSTANT)};
    level.data = LEVEL_FIELD(s, level, IR_I64, data);
    if (s->key->skips_layers)
        level.data =
            sampling_advance(s, level.data, sampling_axis_offset(s, level, 2, DESCRIPTOR(s, IR_I32, first_layer)));
    return level;
}

struct level sampling_frame(const struct sampling *s, struct level level)
{
    struct level frame = {.image = LEVEL_FIELD(s, level, IR_I64, frame)};
    frame.data = LEVEL_FIELD(s, frame, IR_I64, data);
    return frame;
}

ir_value sampling_size(const struct sampling *s, struct level level, unsigned axis)
{
    static const uint8_t fields[] = {offsetof(struct image, width), offsetof(struct image, height),
                                     offsetof(struct image, layers)};
    return ir_load(s->b, IR_I32, level.image, fields[axis], IR_CONSTANT);
}

ir_value sampling_extent(const struct sampling *s, struct level level, unsigned axis)
{
    return LEVEL_FIELD(s, level, IR_F32, extent[axis]);
}

struct texel sampling_unpack(const struct sampling *s, const ir_value words[4])
{
    struct texel texel = {{IR_NONE}};
    for_each_bit (channel, s->channels)
        texel.values[channel] = format_build_channel(s->b, s->key->format, words, s->key->stencil ? 1 : channel);
    return texel;
}

ir_value sampling_component(const struct sampling *s, struct texel texel, unsigned component)
{
    unsigned choice = s->key->swizzle[component];
    if (choice <= SWIZZLE_ALPHA) {
        unsigned channel = format_source_channel(s->key->format, choice);
        if (s->channels & BIT(channel))
            return texel.values[channel];
    }
    bool one = choice == SWIZZLE_ALPHA || choice == SWIZZLE_ONE;
    return s->key->stencil || format_is_integer(s->key->format) ? ir_int(s->b, one) : ir_float(s->b, one);
}

struct texel_variable texel_declare(struct ir_builder *b, enum ir_type type, unsigned values)
{
    struct texel_variable variable = {{IR_NONE}};
    for_each_bit (value, values)
        variable.values[value] = ir_declare(b, type);
    return variable;
}

void texel_set(struct ir_builder *b, struct texel_variable variable, struct texel texel)
{
    for (unsigned value = 0; value < 4; value++) {
        if (variable.values[value])
            ir_set(b, variable.values[value], texel.values[value]);
    }
}

struct texel texel_get(struct ir_builder *b, struct texel_variable variable)
{
    struct texel texel;
    for (unsigned value = 0; value < 4; value++)
        texel.values[value] = variable.values[value] ? ir_get(b, variable.values[value]) : IR_NONE;
    return texel;
}
