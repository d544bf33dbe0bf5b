/* Finding, loading and unpacking single texels. */
#include "texture/blocks.h"
#include "texture/sampling.h"

/* The part of an offset that depends on a coordinate's place in its block, by the coordinate's low bits. The entry for
 * x also takes back what multiplying all of x by a block's size over 4 adds. */
#define IN_BLOCK_X(size, x) (((x)&1 ? 1 : 0) + ((x)&2) * 2) * MIN(size, 4) - (x)*4 * (size)
#define IN_BLOCK_Y(size, y) (((y)&1) * 2 + ((y)&2) * 4) * MIN(size, 4)
#define FOUR(entry, size) entry(size, 0), entry(size, 1), entry(size, 2), entry(size, 3)
#define SIXTEEN(entry, size)                                                       \
    {                                                                              \
        FOUR(entry, size), FOUR(entry, size), FOUR(entry, size), FOUR(entry, size) \
    }
#define TABLES(size)                                         \
    {                                                        \
        SIXTEEN(IN_BLOCK_X, size), SIXTEEN(IN_BLOCK_Y, size) \
    }

/* NOLINTNEXTLINE(misc-redundant-expression): MIN compares two constants. */
static const _Alignas(64) int32_t in_block_offsets[][2][16] = {TABLES(1), TABLES(2),  TABLES(4),
                                                               TABLES(8), TABLES(12), TABLES(16)};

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
        level.data = ir_offset(b, level.data, sampling_axis_offset(s, level, 2, DESCRIPTOR(s, IR_I32, first_layer)));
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

static ir_value multiply(struct ir_builder *b, ir_value x, unsigned factor)
{
    return factor & (factor - 1) ? ir_imul(b, x, ir_int(b, factor)) : ir_shl(b, x, ir_int(b, __builtin_ctz(factor)));
}

ir_value sampling_axis_offset(const struct sampling *s, struct level level, unsigned axis, ir_value index)
{
    struct ir_builder *b = s->b;
    if (axis == 2)
        return ir_imul(b, index, LEVEL_FIELD(s, level, IR_I32, layer_stride));

    unsigned size = format_info(s->key->format)->size;
    ir_value table = ir_pointer(b, in_block_offsets[size < 4 ? size - 1 : size / 4 + 1][axis]);
    ir_value block = ir_ushr(b, index, ir_int(b, 2)), start;
    if (axis == 1) {
        start = ir_imul(b, block, LEVEL_FIELD(s, level, IR_I32, row_stride));
    } else if (shape_is_multisampled(s->key->shape)) {
        start = ir_imul(b, block, LEVEL_FIELD(s, level, IR_I32, block_size));
        start = ir_iadd(b, start, multiply(b, ir_and(b, index, ir_int(b, 3)), 4 * size));
    } else {
        start = multiply(b, index, 4 * size);
    }
    return ir_iadd(b, start, ir_lookup_periodic(b, table, 0, index));
}

int32_t sampling_word_step(const struct sampling *s)
{
    return s->key->shape == TEXTURE_BUFFER ? 4 : 4 * 16;
}

void sampling_load(const struct sampling *s, ir_value data, ir_value offset, enum ir_memory kind, ir_value words[4])
{
    unsigned unit_size = block_unit_size(format_info(s->key->format)->size);
    for (unsigned word = 0; word < format_word_count(s->key->format); word++)
        words[word] = ir_gather(s->b, unit_size, data, offset, (int32_t)word * sampling_word_step(s), kind);
}

/* A tile is drawn a row at a time, and the rows are too short for the CPU to notice that one follows another. */
void sampling_prefetch(const struct sampling *s, struct level level, ir_value pointer, unsigned rows)
{
    struct ir_builder *b = s->b;
    ir_value stride = ir_join64(b, LEVEL_FIELD(s, level, IR_I32, row_stride), ir_int(b, 0));
    int32_t next_block = 16 * format_info(s->key->format)->size;
    ir_prefetch(b, ir_isub(b, pointer, stride), next_block, IR_CONSTANT);
    while (rows--)
        pointer = ir_iadd(b, pointer, stride);
    ir_prefetch(b, pointer, next_block, IR_CONSTANT);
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
