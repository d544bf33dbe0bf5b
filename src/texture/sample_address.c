/* Where texels are, and loading them.
 *
 * A far image is cut into pages that a 32-bit offset can span. Neighbouring lanes nearly always want the same page, and
 * an access makes one trip for each that they want. */
#include "texture/blocks.h"
#include "texture/sampling.h"

#define PAGE_BITS 30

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

static ir_value multiply(struct ir_builder *b, ir_value x, unsigned factor)
{
    return factor & (factor - 1) ? ir_imul(b, x, ir_int(b, factor)) : ir_shl(b, x, ir_int(b, __builtin_ctz(factor)));
}

ir_value sampling_offset(const struct sampling *s, ir_value bytes)
{
    return ir_convert(s->b, s->key->far ? IR_I64 : IR_I32, bytes, false);
}

ir_value sampling_advance(const struct sampling *s, ir_value pointer, ir_value offset)
{
    return ir_iadd(s->b, pointer, ir_convert(s->b, IR_I64, offset, false));
}

ir_value sampling_row_offset(const struct sampling *s, struct level level, ir_value row)
{
    return ir_imul(s->b, sampling_offset(s, row), sampling_offset(s, LEVEL_FIELD(s, level, IR_I32, row_stride)));
}

ir_value sampling_axis_offset(const struct sampling *s, struct level level, unsigned axis, ir_value index)
{
    struct ir_builder *b = s->b;
    if (axis == 2)
        return ir_imul(b, sampling_offset(s, index),
                       LEVEL_FIELD(s, level, s->key->far ? IR_I64 : IR_I32, layer_stride));

    unsigned size = format_info(s->key->format)->size;
    ir_value table = ir_pointer(b, in_block_offsets[size < 4 ? size - 1 : size / 4 + 1][axis]);
    ir_value block = ir_ushr(b, index, ir_int(b, 2)), start;
    if (axis == 1) {
        start = sampling_row_offset(s, level, block);
        return ir_iadd(b, start, sampling_offset(s, ir_lookup_periodic(b, table, 0, index)));
    }
    if (shape_is_multisampled(s->key->shape)) {
        start = ir_imul(b, block, LEVEL_FIELD(s, level, IR_I32, block_size));
        start = ir_iadd(b, start, multiply(b, ir_and(b, index, ir_int(b, 3)), 4 * size));
    } else {
        start = multiply(b, index, 4 * size);
    }
    return sampling_offset(s, ir_iadd(b, start, ir_lookup_periodic(b, table, 0, index)));
}

int32_t sampling_word_step(const struct sampling *s)
{
    return s->key->shape == TEXTURE_BUFFER ? 4 : 4 * 16;
}

struct texel_access sampling_begin_access(const struct sampling *s, struct level level, ir_value offset,
                                          unsigned word_count)
{
    struct ir_builder *b = s->b;
    struct texel_access access = {level.data, offset, .word_count = word_count};
    if (!s->key->far)
        return access;
    ir_value size =
        ir_imul(b, LEVEL_FIELD(s, level, IR_I64, layer_stride), sampling_offset(s, sampling_size(s, level, 2)));
    ir_value end = ir_iadd(b, LEVEL_FIELD(s, level, IR_I64, data), size);
    ir_value page = ir_low32(b, ir_ushr(b, offset, ir_int(b, PAGE_BITS)));
    ir_value in_page = ir_and(b, ir_low32(b, offset), ir_int(b, BIT(PAGE_BITS) - 1));
    for (unsigned word = 0; word < word_count; word++)
        access.words[word] = ir_declare(b, IR_I32);

    access.loop = ir_loop(b);
    ir_value current = ir_first_lane(b, page);
    access.served = ir_ieq(b, page, current);
    access.offsets = ir_select(b, access.served, in_page, ir_int(b, 0));
    /* With no lane active, the page is anything. There is room to read at the image's end. */
    ir_value start = ir_shl(b, sampling_offset(s, current), ir_int(b, PAGE_BITS));
    access.pointer = ir_umin(b, ir_iadd(b, level.data, start), end);
    return access;
}

void sampling_end_access(const struct sampling *s, const struct texel_access *access, ir_value *words)
{
    if (!access->served)
        return;
    for (unsigned word = 0; word < access->word_count; word++)
        ir_set(s->b, access->words[word], words[word]);
    ir_leave_if(s->b, access->loop, access->served);
    ir_end_loop(s->b);
    for (unsigned word = 0; word < access->word_count; word++)
        words[word] = ir_get(s->b, access->words[word]);
}

void sampling_load(const struct sampling *s, struct level level, ir_value offset, enum ir_memory kind,
                   ir_value words[4])
{
    unsigned unit_size = block_unit_size(format_info(s->key->format)->size);
    struct texel_access access = sampling_begin_access(s, level, offset, format_word_count(s->key->format));
    for (unsigned word = 0; word < access.word_count; word++)
        words[word] =
            ir_gather(s->b, unit_size, access.pointer, access.offsets, (int32_t)word * sampling_word_step(s), kind);
    sampling_end_access(s, &access, words);
}

/* A quad of pixels then wants one stored quad, as it is or upside down. A window would have served such lanes. Few of
 * a kernel's lookups do, so there the test pays only for texels of several words. */
void sampling_load_quads(const struct sampling *s, struct level level, ir_value offset, ir_value words[4])
{
    struct ir_builder *b = s->b;
    unsigned unit = block_unit_size(format_info(s->key->format)->size), count = format_word_count(s->key->format);
    if (s->axes != 2 || s->key->far || sampling_has_window(s) || (s->key->kernel && count == 1)) {
        sampling_load(s, level, offset, IR_CONSTANT, words);
        return;
    }
    struct texel_variable loaded = texel_declare(b, IR_I32, BIT(count) - 1);
    struct texel texel;
    ir_value first = ir_and_not(b, ir_quad_shuffle(b, offset, offset, 0, 0, 0, 0), ir_int(b, unit));
    ir_value in_quad = ir_imul(b, ir_and(b, ir_lane(b), ir_int(b, 3)), ir_int(b, unit));
    ir_if(b, ir_not(b, ir_all(b, ir_ieq(b, offset, ir_xor(b, first, in_quad)))));
    sampling_load(s, level, offset, IR_CONSTANT, texel.values);
    texel_set(b, loaded, texel);
    ir_else(b);
    ir_value start = ir_and_not(b, first, ir_int(b, 2 * unit)), upright = ir_ieq(b, start, first);
    for (unsigned word = 0; word < count; word++) {
        ir_value quad =
            ir_load_quads(b, unit, level.data, start, 0, (int32_t)word * sampling_word_step(s), IR_CONSTANT);
        texel.values[word] = ir_select(b, upright, quad, ir_quad_shuffle(b, quad, quad, 2, 3, 0, 1));
    }
    texel_set(b, loaded, texel);
    ir_end_if(b);
    for (unsigned word = 0; word < count; word++)
        words[word] = ir_get(b, loaded.values[word]);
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
