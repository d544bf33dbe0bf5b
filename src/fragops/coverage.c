/* The operations that only take samples away from a fragment (GL 4.6 §14.9.3, §17.3.3 and §17.3.4). */
#include "fragops/trace_build.h"

#include "ir/math_library.h"

ir_value fragops_live(struct fragops_builder *f)
{
    ir_value coverage = ir_get(f->b, f->coverage);
    return f->key->samples > 1 ? ir_ine(f->b, coverage, ir_int(f->b, 0)) : coverage;
}

static void narrow(struct fragops_builder *f, ir_value kept, enum fate others)
{
    if (f->tracer && others != FATE_TOLD)
        trace_fate(f, others, ir_and_not(f->b, ir_get(f->b, f->coverage), kept));
    ir_set(f->b, f->coverage, kept);
}

void fragops_keep_lanes(struct fragops_builder *f, ir_value mask, enum fate others)
{
    struct ir_builder *b = f->b;
    ir_value coverage = ir_get(b, f->coverage);
    narrow(f, f->key->samples > 1 ? ir_select(b, mask, coverage, ir_int(b, 0)) : ir_and(b, coverage, mask), others);
}

void fragops_keep_samples(struct fragops_builder *f, ir_value bits, enum fate others)
{
    narrow(f, ir_and(f->b, ir_get(f->b, f->coverage), bits), others);
}

void fragops_apply_sample_mask(struct fragops_builder *f)
{
    if (f->key->sample_mask)
        fragops_keep_samples(f, fragops_constant(f, IR_I32, sample_mask), FATE_COVERAGE);
}

/*
 * The first round(alpha * samples) samples. Dither moves the point of rounding from pixel to pixel, and every other
 * pixel keeps the last samples instead, so that no corner of a pixel is always the first to be filled.
 */
static ir_value alpha_coverage(struct fragops_builder *f, ir_value alpha)
{
    struct ir_builder *b = f->b;
    bool dither = f->key->dither_coverage;
    ir_value one = ir_int(b, 1), rounding = ir_float(b, 0.5f);
    if (dither)
        rounding = ir_fadd(b, rounding, fragops_dither_offset(f));
    ir_value count = ir_trunc_to_int(b, ir_fma(b, ir_saturate(b, alpha), ir_float(b, f->key->samples), rounding));
    ir_value first = ir_isub(b, ir_shl(b, one, count), one);
    if (!dither)
        return first;
    ir_value is_odd = ir_and(b, ir_xor(b, f->pixel_x, f->pixel_y), one);
    return ir_shl(b, first, ir_imul(b, is_odd, ir_isub(b, ir_int(b, f->key->samples), count)));
}

static void test_alpha(struct fragops_builder *f, ir_value alpha)
{
    struct ir_builder *b = f->b;
    ir_value reference = fragops_constant(f, IR_F32, alpha_reference);
    if (f->key->clamp_color) {
        alpha = ir_saturate(b, alpha);
        reference = ir_saturate(b, reference);
    }
    if (f->tracer)
        trace_alpha(f, alpha, reference);
    /* On a fixed-point buffer the test is between fixed-point values, so 0.5 equals a texel of 128. */
    const struct format_info *format = format_info(f->key->formats[0]);
    if (f->key->clamp_color && f->key->formats[0] && format->type == FORMAT_UNORM && format->size <= 4) {
        ir_value scale = ir_float(b, (float)(BIT(MAX(format->bits[3], 8)) - 1));
        alpha = ir_round(b, ir_fmul(b, alpha, scale));
        reference = ir_round(b, ir_fmul(b, reference, scale));
    }
    fragops_keep_lanes(f, ir_compare(b, f->key->alpha_compare, alpha, reference), FATE_ALPHA);
}

void fragops_apply_alpha(struct fragops_builder *f, struct fragment_colors *colors)
{
    struct ir_builder *b = f->b;
    const struct fragops_key *key = f->key;
    ir_value one = ir_float(b, 1), alpha = colors->color[0][3] ? ir_as_float(b, colors->color[0][3]) : one;
    if (key->alpha_to_coverage)
        fragops_keep_samples(f, alpha_coverage(f, alpha), FATE_COVERAGE);
    if (key->alpha_to_one) {
        for (unsigned buffer = 0; buffer < MAX_DRAW_BUFFERS; buffer++) {
            if (colors->color[buffer][3] && !format_is_integral(format_info(key->formats[buffer])))
                colors->color[buffer][3] = one;
        }
        alpha = colors->second[3] = one;
    }
    if (key->alpha_test)
        test_alpha(f, alpha);
}

void fragops_count_samples(struct fragops_builder *f, ir_value counts)
{
    struct ir_builder *b = f->b;
    ir_value coverage = ir_get(b, f->coverage);
    ir_value count =
        f->key->samples > 1 ? ir_bit_count(b, coverage) : ir_select(b, coverage, ir_int(b, 1), ir_int(b, 0));
    ir_store_lanes(b, 4, counts, 0, ir_iadd(b, ir_load_lanes(b, 4, counts, 0, IR_MUTABLE), count), IR_NONE);
}
