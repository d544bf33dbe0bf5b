/* Reading a footprint from a sheet. All its texels are at fixed distances from the first, so only the pointer changes
 * from one row to the next. */
#include "texture/sampling.h"
#include "texture/sheet.h"

#define SHEET_FIELD(s, level, type, field) LEVEL_FIELD(s, level, type, sheet.field)

static unsigned texel_size(const struct sampling *s)
{
    return sheet_texel_size(s->sheet, s->key->format);
}

static bool may_start_on_rim(const struct sampling *s, unsigned axis)
{
    return s->key->seamless || wrap_reaches_border(s->key->wrap[axis]);
}

static ir_value first_index(const struct sampling *s, struct footprint *footprint, unsigned axis)
{
    struct ir_builder *b = s->b;
    struct taps *taps = &footprint->taps[axis];
    sampling_wrap(s, footprint->level, axis, taps);
    if (!may_start_on_rim(s, axis))
        return taps->index[0];
    ir_value last = ir_isub(b, sampling_size(s, footprint->level, axis), ir_int(b, 1));
    return s->key->seamless ? taps->first : ir_iclamp(b, taps->first, ir_int(b, -1u), last);
}

/* A tile takes too little of each row for the CPU to notice a pattern. So the rows are asked for further on, and so are
 * those of the next row of blocks. A kernel's lookups would all ask for the same. */
static void prefetch(const struct sampling *s, const struct footprint *footprint)
{
    enum { BYTES_AHEAD = 128, ROWS_AHEAD = 6 };
    struct ir_builder *b = s->b;
    ir_value stride = SHEET_FIELD(s, footprint->level, IR_I32, row_stride);
    ir_value row = ir_offset(b, footprint->sheet, ir_first_lane(b, footprint->offsets));
    for (unsigned tap = 0; tap < 2; tap++, row = ir_offset(b, row, stride)) {
        ir_prefetch(b, row, BYTES_AHEAD, IR_CONSTANT);
        ir_prefetch(b, ir_offset(b, row, ir_imul(b, stride, ir_int(b, ROWS_AHEAD))), 0, IR_CONSTANT);
    }
}

void sampling_place_in_sheet(const struct sampling *s, struct footprint *footprint)
{
    struct ir_builder *b = s->b;
    struct level level = footprint->level;
    ir_value start = SHEET_FIELD(s, level, IR_I32, origin), layer_stride = SHEET_FIELD(s, level, IR_I32, layer_stride);
    if (s->key->skips_layers)
        start = ir_iadd(b, start, ir_imul(b, DESCRIPTOR(s, IR_I32, first_layer), layer_stride));
    ir_value layer = s->axes == 3 ? first_index(s, footprint, 2) : footprint->layer;
    ir_value offset = ir_imul(b, first_index(s, footprint, 1), SHEET_FIELD(s, level, IR_I32, row_stride));
    if (layer)
        offset = ir_iadd(b, offset, ir_imul(b, layer, layer_stride));

    /* An offset may not be negative. */
    bool on_rim = may_start_on_rim(s, 0) || may_start_on_rim(s, 1) || (s->axes == 3 && may_start_on_rim(s, 2));
    ir_value data = SHEET_FIELD(s, level, IR_I64, data);
    ir_value column = ir_shl(b, first_index(s, footprint, 0), ir_int(b, __builtin_ctz(texel_size(s))));
    footprint->sheet = on_rim ? data : ir_offset(b, data, start);
    footprint->offsets = ir_iadd(b, on_rim ? ir_iadd(b, offset, start) : offset, column);
    if (s->axes == 2 && !s->key->kernel && !s->face)
        prefetch(s, footprint);
}

/* Bit 0 of `row` is the tap along y, and bit 1 that along z. */
static ir_value row_pointer(const struct sampling *s, const struct footprint *footprint, unsigned row)
{
    ir_value pointer = footprint->sheet;
    if (row & 2)
        pointer = ir_offset(s->b, pointer, SHEET_FIELD(s, footprint->level, IR_I32, layer_stride));
    return row & 1 ? ir_offset(s->b, pointer, SHEET_FIELD(s, footprint->level, IR_I32, row_stride)) : pointer;
}

/* Each quad gets the four words that its lane `lane` points at. */
static ir_value load_for_lane(const struct sampling *s, const struct footprint *footprint, unsigned row, unsigned lane,
                              int32_t displacement)
{
    return ir_load_quads(s->b, 4, row_pointer(s, footprint, row), footprint->offsets, lane, displacement, IR_CONSTANT);
}

/* From a vector for each lane of a quad to one for each word. */
static void transpose(struct ir_builder *b, const ir_value by_lane[4], ir_value words[4])
{
    for (unsigned word = 0; word < 4; word += 2) {
        ir_value low = ir_quad_shuffle(b, by_lane[0], by_lane[1], word, word + 1, word, word + 1);
        ir_value high = ir_quad_shuffle(b, by_lane[2], by_lane[3], word, word + 1, word, word + 1);
        words[word] = ir_quad_shuffle(b, low, high, 0, 2, 0, 2);
        words[word + 1] = ir_quad_shuffle(b, low, high, 1, 3, 1, 3);
    }
}

static void read_pair(const struct sampling *s, const struct footprint *footprint, unsigned row, ir_value pair[2][4])
{
    struct ir_builder *b = s->b;
    unsigned size = texel_size(s);
    if (size < 4) {
        ir_value both = ir_gather(b, 4, row_pointer(s, footprint, row), footprint->offsets, 0, IR_CONSTANT);
        pair[0][0] = ir_and(b, both, ir_int(b, BIT(8 * size) - 1));
        pair[1][0] = size == 1 ? ir_shuffle_bytes(b, both, 0x80808001) : ir_ushr(b, both, ir_int(b, 16));
        return;
    }
    ir_value by_lane[4], words[4];
    for (unsigned lane = 0; lane < 4; lane++)
        by_lane[lane] = load_for_lane(s, footprint, row, lane, 0);
    transpose(b, by_lane, words);
    for (unsigned word = 0; word < size / 2; word++)
        pair[word / (size / 4)][word % (size / 4)] = words[word];
}

struct texel sampling_sheet_texel(const struct sampling *s, const struct footprint *footprint, unsigned texel,
                                  ir_value outside)
{
    ir_value pair[2][4];
    read_pair(s, footprint, texel / 2, pair);
    ir_value *words = pair[texel % 2];
    return s->sheet == SHEET_LINEAR ? (struct texel){{words[0], words[1]}} : sampling_convert(s, words, outside);
}

/* A texel's channels fill a quad, so each lane's footprint is filtered by itself, and only the results are transposed.
 */
struct texel sampling_filter_float_sheet(const struct sampling *s, const struct footprint *footprint)
{
    struct ir_builder *b = s->b;
    unsigned axes = s->linear ? s->axes : 0;
    ir_value by_lane[4], channels[4];
    for (unsigned lane = 0; lane < 4; lane++) {
        ir_value texels[8];
        for (unsigned texel = 0; texel < BIT(axes); texel++)
            texels[texel] =
                ir_as_float(b, load_for_lane(s, footprint, texel / 2, lane, (int32_t)(texel % 2 * texel_size(s))));
        for (unsigned axis = 0; axis < axes; axis++) {
            ir_value weights = footprint->taps[axis].weight;
            ir_value weight = ir_quad_shuffle(b, weights, weights, lane, lane, lane, lane);
            for (size_t i = 0; i < BIT(axes - axis - 1); i++)
                texels[i] = sampling_mix_floats(s, texels[2 * i], texels[2 * i + 1], weight);
        }
        by_lane[lane] = texels[0];
    }
    transpose(b, by_lane, channels);
    struct texel texel = {{IR_NONE}};
    for_each_bit (channel, s->channels)
        texel.values[channel] = channels[channel];
    return texel;
}
