/* The depth bounds, stencil and depth tests (GL 4.6 §17.3.5, §17.3.6 and EXT_depth_bounds_test).
 *
 * Depths are compared as they are stored. A stored float is never negative, so its bits order like an integer's. */
#include <string.h>

#include "fragops/trace_build.h"
#include "ir/math_library.h"

#define STENCIL_MAX 255
#define DEPTH24_MASK 0xffffffu

static bool stencil_writes(const struct fragops_key *key)
{
    return key->stencil[0].pass || key->stencil[1].pass || !fragops_failure_is_silent(key);
}

bool fragops_failure_is_silent(const struct fragops_key *key)
{
    return !key->stencil[0].fail && !key->stencil[0].depth_fail && !key->stencil[1].fail && !key->stencil[1].depth_fail;
}

bool fragops_tests_only_tighten(const struct fragops_key *key)
{
    return !stencil_writes(key) &&
           (!key->depth_write || (!key->depth_bounds_test && key->depth_compare != COMPARE_NOT_EQUAL));
}

/* Depth */

static ir_value encode_depth(struct fragops_builder *f, ir_value depth)
{
    struct ir_builder *b = f->b;
    enum format format = f->key->formats[SURFACE_DEPTH];
    if (format_info(format)->type == FORMAT_FLOAT)
        return ir_as_int(b, ir_saturate(b, depth));
    ir_value zero = ir_int(b, 0), words[4];
    format_build_pack(b, format, (ir_value[4]){depth, zero, zero, zero}, words);
    return words[0];
}

static ir_value sample_depth(struct fragops_builder *f, const struct fragment_depth *depth, ir_value sample)
{
    struct ir_builder *b = f->b;
    ir_value z = depth->center;
    if (depth->slope_x) {
        z = ir_fma(b, depth->slope_x, fragops_sample_offset(f, sample, 0), z);
        z = ir_fma(b, depth->slope_y, fragops_sample_offset(f, sample, 1), z);
    }
    return encode_depth(f, depth->low ? ir_fclamp(b, z, depth->low, depth->high) : z);
}

static ir_value compare_depths(struct fragops_builder *f, enum compare compare, ir_value x, ir_value y)
{
    struct ir_builder *b = f->b;
    if (f->key->formats[SURFACE_DEPTH] != FORMAT_D32)
        return ir_compare(b, compare, x, y);
    ir_value sign = ir_int(b, BIT(31));
    return ir_compare(b, compare, ir_xor(b, x, sign), ir_xor(b, y, sign));
}

static ir_value within_bounds(struct fragops_builder *f, ir_value stored)
{
    ir_value low = encode_depth(f, fragops_constant(f, IR_F32, depth_bounds[0]));
    ir_value high = encode_depth(f, fragops_constant(f, IR_F32, depth_bounds[1]));
    return ir_and(f->b, compare_depths(f, COMPARE_LESS_EQUAL, low, stored),
                  compare_depths(f, COMPARE_LESS_EQUAL, stored, high));
}

/* Stencil */

/* The next stencil value. The wrapping operations rely on the caller's write mask. */
static ir_value stencil_update(struct ir_builder *b, enum stencil_op op, ir_value old, ir_value reference)
{
    ir_value one = ir_int(b, 1);
    switch (op) {
    case STENCIL_KEEP: return old;
    case STENCIL_ZERO: return ir_int(b, 0);
    case STENCIL_REPLACE: return reference;
    case STENCIL_INCREMENT: return ir_umin(b, ir_iadd(b, old, one), ir_int(b, STENCIL_MAX));
    case STENCIL_DECREMENT: return ir_isub(b, ir_umax(b, old, one), one);
    case STENCIL_INVERT: return ir_not(b, old);
    case STENCIL_INCREMENT_WRAP: return ir_iadd(b, old, one);
    case STENCIL_DECREMENT_WRAP: return ir_isub(b, old, one);
    }
    return old;
}

#define stencil_constant(f, field)                                                     \
    ir_select((f)->b, (f)->back_facing, fragops_constant(f, IR_I32, stencil[1].field), \
              fragops_constant(f, IR_I32, stencil[0].field))

struct stencil_outcome {
    ir_value passes, next, reference;
};

static struct stencil_outcome test_face(struct fragops_builder *f, const struct stencil_key *face, ir_value old,
                                        ir_value reference, ir_value depth_passes)
{
    struct ir_builder *b = f->b;
    ir_value read_mask = stencil_constant(f, read_mask);
    ir_value passes = ir_compare(b, face->compare, ir_and(b, reference, read_mask), ir_and(b, old, read_mask));
    ir_value if_passed = ir_select(b, depth_passes, stencil_update(b, face->pass, old, reference),
                                   stencil_update(b, face->depth_fail, old, reference));
    ir_value next = ir_select(b, passes, if_passed, stencil_update(b, face->fail, old, reference));
    return (struct stencil_outcome){passes, next, reference};
}

/* Keeps the bits of `old` that are outside `mask`. */
static ir_value merge_bits(struct ir_builder *b, ir_value old, ir_value value, ir_value mask)
{
    return ir_xor(b, old, ir_and(b, ir_xor(b, old, value), mask));
}

static struct stencil_outcome test_stencil(struct fragops_builder *f, ir_value old, ir_value reference,
                                           ir_value depth_passes)
{
    struct ir_builder *b = f->b;
    const struct stencil_key *faces = f->key->stencil;
    reference = reference ? ir_and(b, reference, ir_int(b, STENCIL_MAX)) : stencil_constant(f, reference);
    struct stencil_outcome outcome = test_face(f, &faces[0], old, reference, depth_passes);
    if (memcmp(&faces[0], &faces[1], sizeof(faces[0])) != 0) {
        struct stencil_outcome back = test_face(f, &faces[1], old, reference, depth_passes);
        outcome.passes = ir_select(b, f->back_facing, back.passes, outcome.passes);
        outcome.next = ir_select(b, f->back_facing, back.next, outcome.next);
    }
    outcome.next = merge_bits(b, old, outcome.next, stencil_constant(f, write_mask));
    return outcome;
}

/* Both */

/* One sample's tests. Each `word` is the stored word that has the value in it. */
struct sample_test {
    ir_value sample, covered, passes;
    ir_value depth_word, depth;
    ir_value stencil_word, stencil;
};

static unsigned stencil_word_index(const struct fragops_key *key)
{
    return key->formats[SURFACE_STENCIL] == FORMAT_D32_FLOAT_S8;
}

static ir_value stencil_in_word(struct fragops_builder *f, ir_value word)
{
    struct ir_builder *b = f->b;
    return f->key->formats[SURFACE_STENCIL] == FORMAT_D24_S8 ? ir_ushr(b, word, ir_int(b, 24))
                                                             : ir_and(b, word, ir_int(b, STENCIL_MAX));
}

static bool in_one_word(const struct fragops_key *key)
{
    return key->shared_depth_stencil && key->formats[SURFACE_DEPTH] == FORMAT_D24_S8;
}

static void write_results(struct fragops_builder *f, const struct sample_test *test)
{
    struct ir_builder *b = f->b;
    const struct fragops_key *key = f->key;
    ir_value depth_mask = ir_int(b, DEPTH24_MASK), stencil_word = test->stencil_word;
    bool writes_stencil = stencil_writes(key);
    if (key->depth_write) {
        ir_value word = test->depth;
        if (key->formats[SURFACE_DEPTH] == FORMAT_D24_S8)
            word = ir_or(b, ir_and_not(b, test->depth_word, depth_mask), word);
        if (writes_stencil && in_one_word(key))
            stencil_word = ir_select(b, test->passes, word, stencil_word);
        else
            fragops_store(f, SURFACE_DEPTH, test->sample, 0, word, test->passes);
    }
    if (writes_stencil) {
        ir_value word = test->stencil;
        if (key->formats[SURFACE_STENCIL] == FORMAT_D24_S8)
            word = ir_or(b, ir_and(b, stencil_word, depth_mask), ir_shl(b, word, ir_int(b, 24)));
        fragops_store(f, SURFACE_STENCIL, test->sample, stencil_word_index(key), word, test->covered);
    }
}

/* Sets the lanes that reach the next test. */
static void trace_outcome(struct fragops_builder *f, enum fate fate, ir_value sample, ir_value passes, ir_value *left)
{
    trace_sample_fate(f, fate, sample, ir_and_not(f->b, *left, passes));
    *left = ir_and(f->b, *left, passes);
}

static void run_tests(struct fragops_builder *f, const struct fragment_depth *depth, ir_value reference,
                      struct sample_test *test)
{
    struct ir_builder *b = f->b;
    const struct fragops_key *key = f->key;
    ir_value passes = ir_bool(b, true), left = test->covered, stored = IR_NONE;
    if (key->formats[SURFACE_DEPTH]) {
        stored = test->depth_word = fragops_load(f, SURFACE_DEPTH, test->sample, 0);
        if (key->formats[SURFACE_DEPTH] == FORMAT_D24_S8)
            stored = ir_and(b, stored, ir_int(b, DEPTH24_MASK));
        if (key->depth_bounds_test)
            test->covered = ir_and(b, test->covered, within_bounds(f, stored));
        if (key->depth_bounds_test && f->tracer) {
            trace_test(f, NOTE_DEPTH, test->sample, left, sample_depth(f, depth, test->sample), stored, IR_NONE);
            trace_outcome(f, FATE_DEPTH_BOUNDS, test->sample, test->covered, &left);
        }
        if (key->depth_test) {
            test->depth = sample_depth(f, depth, test->sample);
            passes = compare_depths(f, key->depth_compare, test->depth, stored);
        }
    }
    if (key->stencil_test) {
        ir_value word = test->stencil_word =
            in_one_word(key) ? test->depth_word
                             : fragops_load(f, SURFACE_STENCIL, test->sample, stencil_word_index(key));
        struct stencil_outcome outcome = test_stencil(f, stencil_in_word(f, word), reference, passes);
        test->stencil = outcome.next;
        passes = ir_and(b, passes, outcome.passes);
        if (f->tracer) {
            trace_test(f, NOTE_STENCIL, test->sample, left, outcome.reference, stencil_in_word(f, word), outcome.next);
            trace_outcome(f, FATE_STENCIL, test->sample, outcome.passes, &left);
        }
    }
    test->passes = ir_and(b, test->covered, passes);
    if (key->depth_test && f->tracer) {
        trace_test(f, NOTE_DEPTH, test->sample, left, test->depth, stored, IR_NONE);
        trace_outcome(f, FATE_DEPTH, test->sample, passes, &left);
    }
}

void fragops_test_depth_stencil(struct fragops_builder *f, const struct fragment_depth *depth, ir_value reference,
                                bool write)
{
    if (!f->key->formats[SURFACE_DEPTH] && !f->key->stencil_test)
        return;
    struct sample_loop loop = fragops_begin_samples(f);
    struct sample_test test = {.sample = loop.sample, .covered = loop.covered};
    run_tests(f, depth, reference, &test);
    if (write)
        write_results(f, &test);
    fragops_end_samples(f, &loop, test.passes);
}

static ir_value fetch_word(struct fragops_builder *f, unsigned surface, unsigned word)
{
    return fragops_load(f, surface, f->only_sample ? f->only_sample : ir_int(f->b, 0), word);
}

ir_value fragops_fetch_depth(struct fragops_builder *f)
{
    ir_value zero = ir_int(f->b, 0), values[4];
    if (!f->key->formats[SURFACE_DEPTH])
        return zero;
    format_build_unpack(f->b, f->key->formats[SURFACE_DEPTH],
                        (ir_value[4]){fetch_word(f, SURFACE_DEPTH, 0), zero, zero, zero}, values);
    return values[0];
}

ir_value fragops_fetch_stencil(struct fragops_builder *f)
{
    if (!f->key->formats[SURFACE_STENCIL])
        return ir_int(f->b, 0);
    return stencil_in_word(f, fetch_word(f, SURFACE_STENCIL, stencil_word_index(f->key)));
}
