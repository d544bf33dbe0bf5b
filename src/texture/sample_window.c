/* Reading texels without gathers.
 *
 * Neighbouring pixels read neighbouring texels, so all the taps of a batch usually lie in a window of a few blocks. A
 * row of the window is a few tables of 16 words, and picking from two tables is one permute where a gather is 16 loads.
 * Both ways give the same texels, so the choice may depend on which lanes share a slice.
 *
 * What each axis needs is worked out apart, and before the branch, so that the samples of a filter kernel share it. */
#include "jit/jit.h"
#include "texture/blocks.h"
#include "texture/sampling.h"

#define TABLE_BYTES 64

/* A texel's place in a run of blocks is the sum of an entry for its x and one for its y. The rows are by axis and by
 * tap, and are indexed by the first tap's position. */
static const _Alignas(64) uint32_t places[2][2][16] = {
    {{0, 1, 4, 5, 16, 17, 20, 21, 32, 33, 36, 37, 48, 49, 52, 53},
     {1, 4, 5, 16, 17, 20, 21, 32, 33, 36, 37, 48, 49, 52, 53, 64}},
    {{0, 2, 8, 10, 0, 2, 8, 10, 0, 2, 8, 10, 0, 2, 8, 10}, {2, 8, 10, 0, 2, 8, 10, 0, 2, 8, 10, 0, 2, 8, 10, 0}},
};

bool sampling_has_window(const struct sampling *s)
{
    return s->axes == 2 && !shape_is_multisampled(s->key->shape) && jit_lookup_is_fast();
}

/* The lanes whose tap is at least `texels` into the window. */
static ir_value reaches(struct ir_builder *b, const struct window *window, unsigned axis, unsigned tap, unsigned texels)
{
    return ir_igt(b, window->local[axis], ir_int(b, texels - 1 - (tap >> axis & 1)));
}

static ir_value pick_from_row(const struct sampling *s, const struct window *window, ir_value row, unsigned tap,
                              ir_value index, unsigned word)
{
    struct ir_builder *b = s->b;
    unsigned table_width = 16 / block_unit_size(format_info(s->key->format)->size);
    unsigned tables = DIVIDE_UP(4 * window->blocks[0], table_width);
    int32_t first = (int32_t)word * TABLE_BYTES, step = (int32_t)format_word_count(s->key->format) * TABLE_BYTES;
    if (tables == 1)
        return ir_lookup(b, row, first, index);
    ir_value picked = ir_lookup_pair(b, row, first, first + step, index);
    if (tables == 2)
        return picked;
    ir_value in_third = reaches(b, window, 0, tap, 2 * table_width);
    return ir_select(b, in_third, ir_lookup(b, row, first + 2 * step, index), picked);
}

ir_value sampling_pick(const struct sampling *s, const struct window *window, unsigned tap, unsigned word)
{
    struct ir_builder *b = s->b;
    unsigned size = format_info(s->key->format)->size;
    ir_value place = ir_iadd(b, window->places[0][tap & 1], window->places[1][tap >> 1]), pointer = window->first_row;
    ir_value index = size < 4 ? ir_ushr(b, place, ir_int(b, 2 / size)) : place, picked = IR_NONE;
    for (unsigned row = 0; row < window->blocks[1]; row++) {
        ir_value entry = pick_from_row(s, window, pointer, tap, index, word);
        pointer = ir_offset(b, pointer, LEVEL_FIELD(s, window->level, IR_I32, row_stride));
        picked = picked ? ir_select(b, reaches(b, window, 1, tap, 4 * row), entry, picked) : entry;
    }
    if (size >= 4)
        return picked;
    return ir_and(b, ir_ushr(b, picked, ir_shl(b, place, ir_int(b, 2 + size))), ir_int(b, BIT(8 * size) - 1));
}

/* Gives the window's first texel. That is inside the level even if no lane fits, and the image has room for the rest.
 */
static ir_value place_axis(const struct sampling *s, unsigned axis, struct taps taps, struct window *window)
{
    struct ir_builder *b = s->b;
    ir_value size = sampling_size(s, window->level, axis), last = ir_isub(b, size, ir_int(b, 1));
    bool repeats =
        s->key->wrap[axis] == WRAP_REPEAT && s->key->power_of_two & BIT(axis) && s->request->kind != SAMPLE_FETCH;
    ir_value first = repeats ? ir_and(b, taps.first, last) : taps.first;
    ir_value least = ir_least_corner(b, first);
    ir_value corner = ir_and(b, repeats || taps.confined ? least : ir_umin(b, least, last), ir_int(b, ~3u));
    window->local[axis] = ir_isub(b, first, corner);
    for (unsigned tap = 0; tap <= s->linear; tap++)
        window->places[axis][tap] = ir_lookup(b, ir_pointer(b, places[axis][tap]), 0, axis ? first : window->local[0]);

    ir_value fits = ir_ult(b, window->local[axis], ir_int(b, 4 * window->blocks[axis] - s->linear));
    if (!taps.confined && (s->linear || !repeats))
        fits = ir_and(b, fits, ir_ult(b, first, s->linear ? last : size));
    window->fits = ir_and(b, window->fits, fits);
    return corner;
}

struct window sampling_place_window(const struct sampling *s, struct level level, const struct taps taps[2],
                                    ir_value layer)
{
    struct ir_builder *b = s->b;
    /* A level that was chosen for its detail has up to two texels to a pixel. Narrow texels give more width for free.
     */
    unsigned side = s->key->mip_filter != FILTER_NONE && s->request->kind <= SAMPLE_GRADIENT ? IMAGE_WINDOW_BLOCKS : 2;
    struct window window = {
        .level = level,
        .blocks = {format_info(s->key->format)->size < 4 ? 4 : side, side},
        .fits = ir_bool(b, true),
    };
    ir_value x = place_axis(s, 0, taps[0], &window), y = place_axis(s, 1, taps[1], &window);
    ir_value row = sampling_row_offset(s, level, ir_ushr(b, y, ir_int(b, 2)));
    if (layer) {
        ir_value last = ir_isub(b, DESCRIPTOR(s, IR_I32, layer_count), ir_int(b, 1));
        ir_value chosen = ir_umin(b, ir_first_lane(b, layer), last);
        window.fits = ir_and(b, window.fits, ir_ieq(b, layer, chosen));
        row = ir_iadd(b, row, sampling_axis_offset(s, level, 2, chosen));
    }
    ir_value column = ir_imul(b, x, ir_int(b, 4 * format_info(s->key->format)->size));
    window.first_row = ir_offset(b, sampling_advance(s, level.data, row), column);
    if (s->linear)
        sampling_prefetch(s, level, window.first_row, window.blocks[1]);
    return window;
}

struct window_read sampling_begin_window(const struct sampling *s, const struct window *window)
{
    struct ir_builder *b = s->b;
    struct window_read read = {.tap_count = s->linear ? 4 : 1};
    unsigned word_count = format_word_count(s->key->format);
    for (unsigned i = 0; i < read.tap_count * word_count; i++)
        read.words[i / word_count][i % word_count] = ir_declare(b, IR_I32);
    ir_if(b, ir_all(b, window->fits));
    for (unsigned i = 0; i < read.tap_count * word_count; i++)
        ir_set(b, read.words[i / word_count][i % word_count], sampling_pick(s, window, i / word_count, i % word_count));
    ir_rare_else(b);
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
