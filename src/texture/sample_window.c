/* Reading texels without gathers.
 *
 * Neighbouring pixels read neighbouring texels, so all the taps of a batch usually lie in a window of a few blocks. A
 * row of the window is a few tables of 16 words, and picking from a table is one permute where a gather is 16 loads.
 * Both ways give the same texels, so the choice may depend on which lanes share a slice. */
#include "jit/jit.h"
#include "texture/blocks.h"
#include "texture/sampling.h"

#define TABLE_BYTES 64
#define BOTH_HALVES 0x00010001u

/* A texel's place in a run of blocks is the sum of an entry for its x and one for its y. */
static const _Alignas(64) uint32_t places[2][16] = {
    {0, 1, 4, 5, 16, 17, 20, 21, 32, 33, 36, 37, 48, 49, 52, 53},
    {0, 2, 8, 10, 0, 2, 8, 10, 0, 2, 8, 10, 0, 2, 8, 10},
};

struct window {
    unsigned side; /* in blocks */
    ir_value rows[IMAGE_WINDOW_BLOCKS];
    ir_value local[2][2]; /* by axis and tap: the position in the window */
};

bool sampling_has_window(const struct sampling *s)
{
    return s->axes == 2 && !shape_is_multisampled(s->key->shape) && jit_lookup_is_fast();
}

/* A level that is chosen for its detail has up to two texels to a pixel, which takes the larger window. */
static unsigned window_side(const struct sampling *s)
{
    return s->key->mip_filter != FILTER_NONE && s->request->kind <= SAMPLE_GRADIENT ? IMAGE_WINDOW_BLOCKS : 2;
}

static ir_value pick_from_row(const struct sampling *s, const struct window *window, unsigned row, ir_value x,
                              ir_value index, unsigned word)
{
    struct ir_builder *b = s->b;
    unsigned size = format_info(s->key->format)->size, table_width = 16 / block_unit_size(size);
    ir_value picked = IR_NONE;
    for (unsigned table = 0; table * table_width < 4 * window->side; table++) {
        int32_t displacement = (int32_t)(table * format_word_count(s->key->format) + word) * TABLE_BYTES;
        ir_value entry = ir_lookup(b, window->rows[row], displacement, index);
        picked = picked ? ir_select(b, ir_ige(b, x, ir_int(b, table * table_width)), entry, picked) : entry;
    }
    return picked;
}

static ir_value pick(const struct sampling *s, const struct window *window, unsigned tap, unsigned word)
{
    struct ir_builder *b = s->b;
    unsigned size = format_info(s->key->format)->size;
    ir_value x = window->local[0][tap & 1], y = window->local[1][tap >> 1];
    ir_value across = ir_lookup(b, ir_pointer(b, places[0]), 0, x);
    ir_value place = ir_iadd(b, across, ir_lookup(b, ir_pointer(b, places[1]), 0, y));
    ir_value index = size < 4 ? ir_ushr(b, place, ir_int(b, 2 / size)) : place, picked = IR_NONE;
    for (unsigned row = 0; row < window->side; row++) {
        ir_value entry = pick_from_row(s, window, row, x, index, word);
        picked = picked ? ir_select(b, ir_ige(b, y, ir_int(b, 4 * row)), entry, picked) : entry;
    }
    if (size >= 4)
        return picked;
    return ir_and(b, ir_ushr(b, picked, ir_shl(b, place, ir_int(b, 2 + size))), ir_int(b, BIT(8 * size) - 1));
}

/* `corner` has the x and y of the window's first texel in its halves. */
static void find_rows(const struct sampling *s, struct level level, ir_value corner, ir_value layer,
                      struct window *window)
{
    struct ir_builder *b = s->b;
    ir_value stride = LEVEL_FIELD(s, level, IR_I32, row_stride);
    ir_value offset =
        ir_imul(b, ir_and(b, corner, ir_int(b, 0xffff)), ir_int(b, 4 * format_info(s->key->format)->size));
    offset = ir_iadd(b, offset, ir_imul(b, ir_ushr(b, corner, ir_int(b, 16 + 2)), stride));
    if (layer)
        offset = ir_iadd(b, offset, sampling_axis_offset(s, level, 2, layer));
    for (unsigned row = 0; row < window->side; row++)
        window->rows[row] = row ? ir_offset(b, window->rows[row - 1], stride) : ir_offset(b, level.data, offset);
}

struct window_read sampling_begin_window(const struct sampling *s, struct level level, const struct taps taps[2],
                                         ir_value layer, ir_value unusual)
{
    struct ir_builder *b = s->b;
    unsigned last = s->linear, word_count = format_word_count(s->key->format);
    struct window window = {.side = window_side(s)};
    struct window_read read = {.tap_count = s->linear ? 4 : 1};
    for (unsigned i = 0; i < read.tap_count * word_count; i++)
        read.words[i / word_count][i % word_count] = ir_declare(b, IR_I32);

    ir_value pairs[2];
    for (unsigned tap = 0; tap <= last; tap++)
        pairs[tap] = ir_or(b, taps[0].index[tap], ir_shl(b, taps[1].index[tap], ir_int(b, 16)));
    ir_value lowest = last ? ir_umin16(b, pairs[0], pairs[1]) : pairs[0];
    ir_value highest = last ? ir_umax16(b, pairs[0], pairs[1]) : pairs[0];
    ir_value corner = ir_and(b, ir_least16(b, lowest), ir_int(b, ~(3 * BOTH_HALVES)));
    ir_value limit = ir_iadd(b, corner, ir_int(b, (4 * window.side - 1) * BOTH_HALVES));
    ir_value fits = ir_ieq(b, ir_usub_saturate16(b, highest, limit), ir_int(b, 0));
    ir_value shared_layer = layer ? ir_first_lane(b, layer) : IR_NONE;
    if (layer)
        fits = ir_and(b, fits, ir_ieq(b, layer, shared_layer));

    ir_if(b, ir_all(b, unusual ? ir_and_not(b, fits, unusual) : fits));
    find_rows(s, level, corner, shared_layer, &window);
    for (unsigned tap = 0; tap <= last; tap++) {
        ir_value local = ir_isub(b, pairs[tap], corner);
        window.local[0][tap] = ir_and(b, local, ir_int(b, 0xffff));
        window.local[1][tap] = ir_ushr(b, local, ir_int(b, 16));
    }
    for (unsigned i = 0; i < read.tap_count * word_count; i++)
        ir_set(b, read.words[i / word_count][i % word_count], pick(s, &window, i / word_count, i % word_count));
    ir_else(b);
    return read;
}

void sampling_end_window(const struct sampling *s, const struct window_read *read, ir_value words[][4])
{
    unsigned word_count = format_word_count(s->key->format);
    for (unsigned i = 0; i < read->tap_count * word_count; i++)
        ir_set(s->b, read->words[i / word_count][i % word_count], words[i / word_count][i % word_count]);
    ir_end_if(s->b);
    for (unsigned i = 0; i < read->tap_count * word_count; i++)
        words[i / word_count][i % word_count] = ir_get(s->b, read->words[i / word_count][i % word_count]);
}
