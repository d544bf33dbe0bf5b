/* Builds the fragment routine. Read fragment_generate and shade, at the end, for the order of the pipeline. */
#include "raster/interpolate.h"

#include "fragops/trace_build.h"
#include "ir/math_library.h"

/* The batch */

static ir_value batch_pointer(struct ir_builder *b, ir_value list, uint32_t size)
{
    return ir_offset(b, list, ir_imul(b, ir_batch(b), ir_int(b, size)));
}

static ir_value bit_field(struct ir_builder *b, ir_value word, unsigned shift, uint32_t mask)
{
    return ir_and(b, ir_ushr(b, word, ir_int(b, shift)), ir_int(b, mask));
}

static ir_value load_sample_bits(struct fragment_builder *f)
{
    ir_value bits = batch_pointer(f->b, fragment_argument(f, IR_I64, sample_bits), IR_LANES * sizeof(uint32_t));
    return ir_load_lanes(f->b, sizeof(uint32_t), bits, 0, IR_CONSTANT);
}

/* Each of these two returns the lanes that the primitive touches or, if multisampling, their samples. */
static ir_value load_block(struct fragment_builder *f)
{
    struct ir_builder *b = f->b;
    ir_value item = batch_pointer(b, fragment_argument(f, IR_I64, items), sizeof(struct block_item));
    ir_value owner = f->key->part == FRAGMENT_ALONE ? fragment_argument(f, IR_I64, items) : item;
    ir_value primitive = ir_load(b, IR_I32, owner, offsetof(struct block_item, primitive), IR_CONSTANT);
    f->primitive = ir_offset(b, fragment_argument(f, IR_I64, primitives), primitive);
    f->ops.x = ir_load(b, IR_I32, item, offsetof(struct block_item, x), IR_CONSTANT);
    f->ops.y = ir_load(b, IR_I32, item, offsetof(struct block_item, y), IR_CONSTANT);
    ir_value lane = ir_lane(b);
    f->ops.pixel_x = ir_iadd(b, f->ops.x, ir_or(b, bit_field(b, lane, 0, 1), bit_field(b, lane, 1, 2)));
    f->ops.pixel_y = ir_iadd(b, f->ops.y, ir_or(b, bit_field(b, lane, 1, 1), bit_field(b, lane, 2, 2)));
    if (f->key->multisample)
        return load_sample_bits(f);
    return ir_mask_from_bits(b, ir_load(b, IR_I32, item, offsetof(struct block_item, mask), IR_CONSTANT));
}

static ir_value load_quads(struct fragment_builder *f)
{
    struct ir_builder *b = f->b;
    ir_value items = batch_pointer(b, fragment_argument(f, IR_I64, items), 4 * sizeof(uint32_t));
    ir_value lane = ir_lane(b), quad = ir_lookup(b, items, 0, bit_field(b, lane, 2, 3));
    f->primitive =
        ir_imul(b, ir_ushr(b, quad, ir_int(b, QUAD_PRIMITIVE_SHIFT)), ir_int(b, sizeof(struct interpolants)));
    f->ops.x = bit_field(b, quad, QUAD_X_SHIFT - 1, IMAGE_TILE_SIZE - 2);
    f->ops.y = bit_field(b, quad, QUAD_Y_SHIFT - 1, IMAGE_TILE_SIZE - 2);
    f->ops.pixel_x = ir_or(b, f->ops.x, bit_field(b, lane, 0, 1));
    f->ops.pixel_y = ir_or(b, f->ops.y, bit_field(b, lane, 1, 1));
    ir_value first_bit = ir_imul(b, bit_field(b, lane, 0, 3), ir_int(b, QUAD_MAX_SAMPLES));
    if (f->key->multisample)
        return ir_and(b, ir_ushr(b, quad, first_bit), ir_int(b, BIT(QUAD_MAX_SAMPLES) - 1));
    return ir_ine(b, ir_and(b, quad, ir_shl(b, ir_int(b, 1), first_bit)), ir_int(b, 0));
}

static void begin_batch(struct fragment_builder *f)
{
    struct ir_builder *b = f->b;
    const struct fragment_key *key = f->key;
    f->rasterized = key->scattered ? load_quads(f) : load_block(f);
    f->center.x = ir_fsub(b, ir_int_to_float(b, f->ops.pixel_x), ir_as_float(b, primitive_field(f, x)));
    f->center.y = ir_fsub(b, ir_int_to_float(b, f->ops.pixel_y), ir_as_float(b, primitive_field(f, y)));
    if (f->key->wide_lines)
        interpolate_copy_across_line(f);
    f->ops.back_facing = interpolate_has_flag(f, PRIMITIVE_IS_BACK);

    unsigned samples = key->ops.samples;
    if (samples > 1 && !key->multisample)
        f->rasterized = ir_select(b, f->rasterized, ir_int(b, BIT(samples) - 1), ir_int(b, 0));
    f->ops.coverage = ir_declare(b, samples > 1 ? IR_I32 : IR_MASK);
    ir_set(b, f->ops.coverage, f->rasterized);
}

/* Afterwards, all is as if the culled and scissored fragments had never been made. */
static void begin_trace(struct fragment_builder *f)
{
    struct ir_builder *b = f->b;
    ir_value face = ir_select(b, f->ops.back_facing, ir_int(b, FACE_BACK), ir_int(b, FACE_FRONT));
    struct traced_primitive primitive = {
        .id = ir_iadd(b, primitive_field(f, source.id), fragment_argument(f, IR_I32, first_id)),
        .face = ir_select(b, interpolate_has_flag(f, PRIMITIVE_IS_POLYGON), face, ir_int(b, 0)),
    };
    trace_begin_batch(&f->ops, primitive);
    f->rasterized = ir_get(b, f->ops.coverage);
}

/* Window rectangles, round conservative points, stipple and smoothing */

static void test_window_rectangles(struct fragment_builder *f)
{
    if (f->key->ops.window_rectangles || f->key->ops.keeps_inside)
        fragops_test_window_rectangles(&f->ops, ir_iadd(f->b, f->ops.pixel_x, fragment_argument(f, IR_I32, tile_x)),
                                       ir_iadd(f->b, f->ops.pixel_y, fragment_argument(f, IR_I32, tile_y)));
}

/* Such a point arrives as its square. This keeps the pixels whose nearest place is in its circle. */
static void round_off_points(struct fragment_builder *f)
{
    struct ir_builder *b = f->b;
    if (!f->key->conservative_discs)
        return;
    ir_value gap[2] = {f->center.x, f->center.y};
    for (unsigned axis = 0; axis < 2; axis++)
        gap[axis] = ir_fmax(b, ir_fsub(b, ir_fabs(b, gap[axis]), ir_float(b, 0.5f)), ir_float(b, 0));
    ir_value radius = ir_fadd(b, ir_as_float(b, primitive_field(f, radius)), ir_float(b, 1.0f / SUBPIXELS));
    ir_value outside = ir_fgt(b, ir_dot(b, gap, gap, 2), ir_fmul(b, radius, radius));
    fragops_keep_lanes(&f->ops, ir_not(b, ir_and(b, outside, interpolate_has_flag(f, PRIMITIVE_IS_POINT))),
                       FATE_COVERAGE);
}

static void keep_if_set(struct fragment_builder *f, enum primitive_flag kind, ir_value pattern, ir_value bit)
{
    struct ir_builder *b = f->b;
    ir_value clear = ir_ieq(b, ir_and(b, ir_ushr(b, pattern, bit), ir_int(b, 1)), ir_int(b, 0));
    fragops_keep_lanes(&f->ops, ir_not(b, ir_and(b, clear, interpolate_has_flag(f, kind))), FATE_STIPPLE);
}

/* Tiles are a multiple of the polygon pattern's size, so a pixel's place in its tile will do. */
static void apply_stipple(struct fragment_builder *f)
{
    struct ir_builder *b = f->b;
    if (f->key->polygon_stipple) {
        ir_value row = ir_shl(b, ir_and(b, f->ops.pixel_y, ir_int(b, 31)), ir_int(b, 2));
        ir_value pattern = ir_gather(b, 4, fragment_argument(f, IR_I64, raster), row,
                                     offsetof(struct raster_state, polygon_pattern), IR_CONSTANT);
        keep_if_set(f, PRIMITIVE_IS_POLYGON, pattern, f->ops.pixel_x);
    }
    if (f->key->line_stipple) {
        ir_value steps = ir_fdiv(b, interpolate_extra(f, PLANE_STIPPLE), fragment_argument(f, IR_F32, line_repeat));
        keep_if_set(f, PRIMITIVE_IS_LINE, fragment_argument(f, IR_I32, line_pattern),
                    ir_and(b, ir_trunc_to_int(b, steps), ir_int(b, 15)));
    }
}

/* How much of a pixel's width lies between two edges, given how far inside each of them its centre is. */
static ir_value share_between(struct ir_builder *b, ir_value inside_one, ir_value inside_other)
{
    ir_value half = ir_float(b, 0.5f);
    return ir_saturate(b, ir_fadd(b, ir_fmin(b, inside_one, half), ir_fmin(b, inside_other, half)));
}

static ir_value share_within(struct ir_builder *b, ir_value radius, ir_value distance)
{
    return share_between(b, ir_fsub(b, radius, distance), ir_fadd(b, radius, distance));
}

/* What alpha is scaled by: the part of the pixel that a smooth primitive covers, or a point's fade. Else IR_NONE. */
static ir_value smooth_coverage(struct fragment_builder *f)
{
    struct ir_builder *b = f->b;
    const struct fragment_key *key = f->key;
    if (key->polygon_smooth)
        return ir_fmul(b, ir_int_to_float(b, ir_bit_count(b, load_sample_bits(f))),
                       ir_float(b, 1.0f / SMOOTH_POLYGON_SAMPLES));
    if (key->point_fade)
        return ir_select(b, interpolate_has_flag(f, PRIMITIVE_IS_POINT), interpolate_extra(f, PLANE_FADE),
                         ir_float(b, 1));
    if (!key->point_smooth && !key->line_smooth)
        return IR_NONE;

    ir_value coverage = ir_float(b, 1), radius = ir_as_float(b, primitive_field(f, radius));
    if (key->point_smooth) {
        ir_value offset[2] = {f->center.x, f->center.y};
        ir_value disc = share_within(b, radius, ir_sqrt(b, ir_dot(b, offset, offset, 2)));
        coverage = ir_select(b, interpolate_has_flag(f, PRIMITIVE_IS_POINT), disc, coverage);
    }
    if (key->line_smooth) {
        ir_value along = share_between(b, interpolate_extra(f, PLANE_ALONG), interpolate_extra(f, PLANE_REMAINING));
        ir_value rectangle = ir_fmul(b, along, share_within(b, radius, interpolate_extra(f, PLANE_ACROSS)));
        coverage = ir_select(b, interpolate_has_flag(f, PRIMITIVE_IS_LINE), rectangle, coverage);
    }
    fragops_keep_lanes(&f->ops, ir_fgt(b, coverage, ir_float(b, 0)), FATE_COVERAGE);
    return coverage;
}

/* The shader's results */

static void read_color(struct fragment_builder *f, unsigned output, bool integral, ir_value color[4])
{
    for (unsigned channel = 0; channel < 4; channel++) {
        ir_value value = shader_output(&f->shader, output * 4 + channel);
        color[channel] = value ? value : ir_int(f->b, channel < 3 ? 0 : integral ? 1 : float_to_bits(1));
    }
}

static void read_colors(struct fragment_builder *f, ir_value smooth, struct fragment_colors *colors)
{
    struct ir_builder *b = f->b;
    const struct shader *shader = f->shader.shader;
    for (unsigned buffer = 0; buffer < MAX_DRAW_BUFFERS; buffer++) {
        unsigned output = fragment_output_of(f->key, shader, buffer);
        bool integral = format_is_integral(format_info(f->key->ops.formats[buffer]));
        ir_value *color = colors->color[buffer];
        if (!shader->outputs[output])
            continue;
        read_color(f, output, integral, color);
        if (smooth && !integral) {
            ir_value alpha = ir_as_float(b, color[3]);
            color[3] = ir_fmul(b, f->key->ops.clamp_color ? ir_saturate(b, alpha) : alpha, smooth);
        }
    }
    read_color(f, OUTPUT_SECOND_SOURCE, false, colors->second);
}

static void test_after_shader(struct fragment_builder *f)
{
    struct fragment_depth depth = interpolate_depth(f);
    ir_value written = shader_output(&f->shader, OUTPUT_DEPTH * 4);
    if (written)
        depth = (struct fragment_depth){.center = ir_as_float(f->b, written), .low = depth.low, .high = depth.high};
    fragops_test_depth_stencil(&f->ops, &depth, shader_output(&f->shader, OUTPUT_STENCIL * 4), true);
}

/* The pipeline */

enum test_order {
    TEST_EARLY,
    TEST_TWICE, /* before the shader to save its work, and after it to write */
    TEST_LATE,
};

static enum test_order choose_test_order(const struct fragment_key *key, const struct shader *shader)
{
    if (shader->layout.early_tests)
        return TEST_EARLY;
    if (shader->outputs[OUTPUT_DEPTH] || shader->outputs[OUTPUT_STENCIL] || shader->writes_memory ||
        shader_reads_depth_stencil(shader))
        return TEST_LATE;
    if (!shader->discards && !shader->outputs[OUTPUT_SAMPLE_MASK] && !key->ops.alpha_test &&
        !key->ops.alpha_to_coverage)
        return TEST_EARLY;
    /* A trace blames the first test in the spec's order, unless the program could tell. */
    if (key->traced && !key->count_invocations && !(shader->system_values & BIT(SYSTEM_HELPER_INVOCATION)))
        return TEST_LATE;
    return fragops_failure_is_silent(&key->ops) ? TEST_TWICE : TEST_LATE;
}

/* Whether a batch's early tests may run before earlier batches are finished. If the tests run twice, the first then
 * sees older depths, and has to pass all that it would have. */
static bool may_test_ahead(const struct fragment_key *key, const struct shader *shader, enum test_order order)
{
    if (key->per_sample || key->traced || shader_reads_depth_stencil(shader))
        return false;
    return order != TEST_TWICE ||
           (fragops_tests_only_tighten(&key->ops) && !(shader->system_values & BIT(SYSTEM_HELPER_INVOCATION)));
}

static ir_value argument_pointer(struct ir_builder *b, size_t offset)
{
    return ir_offset(b, ir_arguments(b), ir_int(b, (uint32_t)offset));
}

static void count_samples(struct fragment_builder *f)
{
    if (f->key->count_samples)
        fragops_count_samples(&f->ops, argument_pointer(f->b, offsetof(struct fragment_arguments, samples_passed)));
}

static void count_invocations(struct fragment_builder *f, ir_value live)
{
    struct ir_builder *b = f->b;
    ir_value counts = argument_pointer(b, offsetof(struct fragment_arguments, invocations));
    ir_store_lanes(b, 4, counts, 0, ir_iadd(b, ir_load_lanes(b, 4, counts, 0, IR_MUTABLE), ir_int(b, 1)), live);
}

static ir_value coverage_bits(struct fragment_builder *f)
{
    struct ir_builder *b = f->b;
    if (f->key->multisample)
        return ir_get(b, f->ops.coverage);
    return ir_select(b, fragops_live(&f->ops), ir_int(b, 1), ir_int(b, 0));
}

static ir_value or_of_quad(struct ir_builder *b, ir_value x)
{
    x = ir_or(b, x, ir_quad_shuffle(b, x, x, 1, 0, 3, 2));
    return ir_or(b, x, ir_quad_shuffle(b, x, x, 2, 3, 0, 1));
}

/* The lanes that are live, or are helpers of one that is. */
static ir_value whole_quads(struct ir_builder *b, ir_value live)
{
    return ir_ine(b, or_of_quad(b, ir_select(b, live, ir_int(b, 1), ir_int(b, 0))), ir_int(b, 0));
}

static void list_survivors(struct fragment_builder *f)
{
    struct ir_builder *b = f->b;
    ir_value bits = coverage_bits(f), lane = ir_lane(b);
    if (f->key->scattered || !f->key->multisample) {
        ir_value place = f->key->scattered ? ir_imul(b, bit_field(b, lane, 0, 3), ir_int(b, QUAD_MAX_SAMPLES)) : lane;
        bits = or_of_quad(b, ir_shl(b, bits, place));
    }
    ir_value survivors = batch_pointer(b, fragment_argument(f, IR_I64, survivors), IR_LANES * sizeof(uint16_t));
    ir_store_lanes(b, sizeof(uint16_t), survivors, 0, bits, IR_NONE);
}

static void shade(struct fragment_builder *f, ir_value smooth)
{
    struct ir_builder *b = f->b;
    const struct shader *shader = f->shader.shader;
    enum test_order order = choose_test_order(f->key, shader);
    ir_value untested = ir_get(b, f->ops.coverage), reached = fragops_live(&f->ops);
    f->sample_mask_in = coverage_bits(f);
    if (order != TEST_LATE) {
        struct fragment_depth depth = interpolate_depth(f);
        fragops_test_depth_stencil(&f->ops, &depth, IR_NONE, order == TEST_EARLY);
    }
    if (order == TEST_EARLY)
        count_samples(f);
    if (f->key->part == FRAGMENT_TESTS) {
        list_survivors(f);
        return;
    }
    if (shader->layout.post_depth_coverage)
        f->sample_mask_in = coverage_bits(f);

    ir_value live = fragops_live(&f->ops);
    if (f->key->count_invocations)
        count_invocations(f, live);
    /* A watched pixel that has failed goes on as a helper, to show what the shader would have given it. */
    ir_value wanted = f->ops.tracer ? ir_or(b, live, ir_and(b, reached, f->ops.tracer->watched)) : live;
    bool gated = may_test_ahead(f->key, shader, order);
    if (!gated)
        ir_if(b, ir_any(b, wanted));
    else if (ir_function_has_loop(shader->function))
        ir_narrow_gate(b, whole_quads(b, live));
    else
        ir_gate(b, live);
    shader_expand(&f->shader, live, gated ? IR_NONE : whole_quads(b, wanted));
    if (shader->discards)
        fragops_keep_lanes(&f->ops, ir_get(b, f->shader.live), FATE_DISCARD);
    if (f->key->multisample && shader->outputs[OUTPUT_SAMPLE_MASK])
        fragops_keep_samples(&f->ops, shader_output(&f->shader, OUTPUT_SAMPLE_MASK * 4), FATE_COVERAGE);

    struct fragment_colors colors = {0};
    read_colors(f, smooth, &colors);
    if (f->ops.tracer)
        trace_outputs(&f->ops, untested, &colors);
    fragops_apply_alpha(&f->ops, &colors);
    if (order != TEST_EARLY) {
        test_after_shader(f);
        count_samples(f);
    }
    fragops_write_colors(&f->ops, &colors);
    for_each_bit (word, shader->outputs[OUTPUT_LOCAL_STORAGE])
        fragops_write_local(&f->ops, word, shader_output(&f->shader, OUTPUT_LOCAL_STORAGE * 4 + word));
    if (f->ops.tracer)
        trace_finish_batch(&f->ops, shader_output(&f->shader, OUTPUT_DEPTH * 4));
    if (!gated)
        ir_end_if(b);
}

static void shade_each_sample(struct fragment_builder *f, ir_value smooth)
{
    struct ir_builder *b = f->b;
    ir_value covered = ir_get(b, f->ops.coverage);
    ir_variable next = ir_declare(b, IR_I32);
    ir_label loop = ir_loop(b);
    ir_value sample = f->ops.only_sample = ir_get(b, next);
    ir_set(b, f->ops.coverage, ir_and(b, covered, ir_shl(b, ir_int(b, 1), sample)));
    shade(f, smooth);
    ir_set(b, next, ir_iadd(b, sample, ir_int(b, 1)));
    ir_leave_if(b, loop, ir_ieq(b, sample, ir_int(b, f->key->ops.samples - 1u)));
    ir_end_loop(b);
}

/* What is left to do once FRAGMENT_TESTS has run. */
static void leave_out_tests(struct fragment_key *key)
{
    fragops_test_equal_depth(&key->ops);
    key->count_samples = key->line_stipple = key->polygon_stipple = false;
}

void fragment_generate(struct ir_builder *b, const struct shader *shader, const void *given_key,
                       const struct texture_key *texture_keys)
{
    struct fragment_key key = *(const struct fragment_key *)given_key;
    if (key.part == FRAGMENT_COLORS)
        leave_out_tests(&key);
    struct fragment_builder f = {.b = b, .key = &key};
    f.shader = (struct shader_expansion){
        .b = b,
        .shader = shader,
        .texture_keys = texture_keys,
        .hooks = &interpolate_hooks,
        .arguments_offset = offsetof(struct fragment_arguments, shader),
    };
    f.ops = (struct fragops_builder){
        .b = b,
        .key = &f.key->ops,
        .constants = fragment_argument(&f, IR_I64, constants),
        .surfaces = argument_pointer(b, offsetof(struct fragment_arguments, surfaces)),
        .scattered = f.key->scattered,
    };

    begin_batch(&f);
    round_off_points(&f);
    struct fragops_tracer tracer = {.has_map = key.has_map};
    if (key.traced) {
        tracer.arguments = argument_pointer(b, offsetof(struct fragment_arguments, trace));
        f.ops.tracer = &tracer;
        begin_trace(&f);
    }
    test_window_rectangles(&f);
    apply_stipple(&f);
    ir_value smooth = smooth_coverage(&f);
    fragops_apply_sample_mask(&f.ops);
    if (f.key->per_sample)
        shade_each_sample(&f, smooth);
    else
        shade(&f, smooth);
}
