/* Unless a blit shrinks the image a lot, the taps of a target block lie in a window of a few source blocks, from which
 * permutes can pick them. Where the window is for each block is worked out beforehand, so there are no branches. */
#include "transfer/blit_routine.h"

#include "texture/blocks.h"
#include "transfer/convert.h"

#define TABLE_BYTES 64
#define EVEN_BYTES 0x00ff00ffu

#define ARGUMENT(type, name) ir_load(b, type, ir_arguments(b), offsetof(struct blit_arguments, name), IR_CONSTANT)

/* A struct blit_taps, spread over the lanes. */
struct axis {
    ir_value places[2], weight, window;
};

bool blit_window_pays(unsigned width, unsigned height)
{
    return jit_lookup_is_fast() ? MAX(width, height) <= IMAGE_WINDOW_BLOCKS : width * height <= 2;
}

static struct axis load_axis(struct ir_builder *b, ir_value taps, unsigned axis)
{
    ir_value position = image_build_lane_position(b, axis), fields[3];
    for (unsigned i = 0; i < 3; i++)
        fields[i] = ir_lookup(b, taps, 0, ir_iadd(b, position, ir_int(b, 4 * i)));
    return (struct axis){{fields[0], fields[1]},
                         ir_as_float(b, fields[2]),
                         ir_load(b, IR_I32, taps, offsetof(struct blit_taps, window), IR_CONSTANT)};
}

/* A table is one word of a block, or several blocks of narrow texels. */
static ir_value pick_from_row(struct ir_builder *b, const struct blit_key *key, ir_value blocks, ir_value column,
                              ir_value index, unsigned word)
{
    unsigned texels_in_table = TABLE_BYTES / block_unit_size(format_info(key->source)->size);
    unsigned tables = DIVIDE_UP(16u * key->window[0], texels_in_table);
    int32_t first = (int32_t)word * TABLE_BYTES, step = (int32_t)format_word_count(key->source) * TABLE_BYTES;
    if (tables == 1)
        return ir_lookup(b, blocks, first, index);
    ir_value picked = ir_lookup_pair(b, blocks, first, first + step, index);
    if (tables == 2)
        return picked;
    ir_value in_third = ir_ige(b, column, ir_int(b, 2 * texels_in_table));
    return ir_select(b, in_third, ir_lookup(b, blocks, first + 2 * step, index), picked);
}

static ir_value pick(struct ir_builder *b, const struct blit_key *key, ir_value window, ir_value column, ir_value row,
                     unsigned word)
{
    unsigned size = format_info(key->source)->size;
    ir_value place = ir_iadd(b, column, row), picked = IR_NONE;
    ir_value index = size < 4 ? ir_ushr(b, place, ir_int(b, 2 / size)) : place;
    for (unsigned i = 0; i < key->window[1]; i++) {
        ir_value entry = pick_from_row(b, key, window, column, index, word);
        picked = i ? ir_select(b, ir_ige(b, row, ir_int(b, i * BLIT_WINDOW_ROW)), entry, picked) : entry;
        window = ir_offset(b, window, ARGUMENT(IR_I32, row_stride));
    }
    if (size >= 4)
        return picked;
    picked = ir_ushr(b, picked, ir_shl(b, place, ir_int(b, 2 + size)));
    return ir_and(b, picked, ir_int(b, BIT(8 * size) - 1));
}

static void fetch(struct ir_builder *b, const struct blit_key *key, const struct axis axes[2], unsigned corner,
                  ir_value words[4])
{
    unsigned size = format_info(key->source)->size;
    ir_value column = axes[0].places[corner % 2], row = axes[1].places[corner / 2];
    ir_value layer = ARGUMENT(IR_I64, strip.source);
    ir_value window = ir_offset(b, ir_offset(b, layer, axes[1].window), axes[0].window);
    for (unsigned word = 0; word < format_word_count(key->source); word++)
        words[word] = key->window[0] ? pick(b, key, window, column, row, word)
                                     : ir_gather(b, block_unit_size(size), layer, ir_iadd(b, column, row),
                                                 (int32_t)block_unit_offset(size, 0, word), IR_CONSTANT);
}

/* For mix_bytes, in both halves. It is negated because -1 fits a signed fraction and 1 does not. */
static ir_value fixed_weight(struct ir_builder *b, ir_value weight)
{
    ir_value whole = ir_trunc_to_int(b, ir_fma(b, weight, ir_float(b, BLIT_WEIGHT_ONE), ir_float(b, 0.5f)));
    return ir_shuffle_bytes(b, ir_ineg(b, ir_shl(b, whole, ir_int(b, 7))), 0x01000100);
}

static ir_value mix_bytes(struct ir_builder *b, ir_value first, ir_value second, ir_value weight)
{
    return ir_add16(b, first, ir_imul_round16(b, ir_sub16(b, first, second), weight));
}

/* Two channels at a time, each in a half of a word. */
static ir_value filter_bytes(struct ir_builder *b, const struct blit_key *key, const struct axis axes[2])
{
    ir_value across = fixed_weight(b, axes[0].weight), up = fixed_weight(b, axes[1].weight), halves[2][4];
    for (unsigned corner = 0; corner < 4; corner++) {
        ir_value words[4] = {0};
        fetch(b, key, axes, corner, words);
        halves[0][corner] = ir_and(b, words[0], ir_int(b, EVEN_BYTES));
        halves[1][corner] = ir_ushr16(b, words[0], 8);
    }
    for (unsigned i = 0; i < 2; i++) {
        ir_value lower = mix_bytes(b, halves[i][0], halves[i][1], across);
        halves[i][0] = mix_bytes(b, lower, mix_bytes(b, halves[i][2], halves[i][3], across), up);
    }
    return ir_or(b, halves[0][0], ir_shl16(b, halves[1][0], 8));
}

static ir_value tap_weight(struct ir_builder *b, const struct axis *axis, bool second)
{
    return second ? axis->weight : ir_fsub(b, ir_float(b, 1.0f), axis->weight);
}

/* A tap with no weight is left out, since it may be infinite. */
static void filter_colors(struct ir_builder *b, const struct blit_key *key, const struct axis axes[2], ir_value sums[4])
{
    ir_value zero = sums[0] = sums[1] = sums[2] = sums[3] = ir_float(b, 0.0f);
    for (unsigned corner = 0; corner < 4; corner++) {
        ir_value words[4] = {0}, color[4];
        fetch(b, key, axes, corner, words);
        ir_value row_weight = tap_weight(b, &axes[1], corner / 2);
        ir_value weight = ir_fmul(b, row_weight, tap_weight(b, &axes[0], corner % 2));
        for (unsigned word = 0; word < format_word_count(key->source); word++)
            if (format_info(key->source)->type == FORMAT_FLOAT)
                words[word] = ir_select(b, ir_fgt(b, weight, zero), words[word], ir_int(b, 0));
        format_build_unpack(b, key->source, words, color);
        for (unsigned channel = 0; channel < 4; channel++)
            sums[channel] = ir_fadd(b, sums[channel], ir_fmul(b, weight, ir_as_float(b, color[channel])));
    }
}

static void build_blit(struct ir_builder *b, const void *data)
{
    const struct blit_key *key = data;
    ir_value step = ir_imul(b, ir_batch(b), ir_int(b, sizeof(struct blit_taps)));
    struct axis axes[2];
    axes[0] = load_axis(b, ir_offset(b, ARGUMENT(IR_I64, columns), step), 0);
    axes[1] = load_axis(b, ARGUMENT(IR_I64, rows), 1);

    ir_value words[4] = {0}, color[4];
    if (blit_is_plain_bytes(key->source) && blit_is_plain_bytes(key->target)) {
        if (key->linear)
            words[0] = filter_bytes(b, key, axes);
        else
            fetch(b, key, axes, 0, words);
        if (key->converts)
            words[0] = key->target == FORMAT_RGBA8_UNORM ? ir_or(b, words[0], ir_int(b, 0xff000000))
                                                         : ir_and(b, words[0], ir_int(b, 0xffffff));
    } else if (key->linear) {
        filter_colors(b, key, axes, color);
        format_build_pack(b, key->target, color, words);
    } else {
        fetch(b, key, axes, 0, words);
        if (key->converts)
            convert_texels(b, key->source, key->target, key->depth, key->stencil, words);
    }
    ir_value target = image_build_target(b);
    image_build_store_words(b, format_info(key->target)->size, target, words, image_build_area_mask(b));
}

const struct image_routine_kind blit_routine = {"blit", build_blit, sizeof(struct blit_key)};
