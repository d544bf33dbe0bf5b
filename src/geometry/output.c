/* Turns a stage's outputs into a stored vertex. The last stage also clamps colours, tests the vertex against the clip
 * volume, and maps it to the first viewport (GL 4.6 §13.5 to §13.8). */
#include "geometry/stage.h"

#include "ir/math_library.h"

/* Another core may have read the memory last, so it is asked for this many batches before it is written. */
#define PREFETCHED_BATCH 2

#define WORD_OF(field) (offsetof(struct vertex, field) / sizeof(uint32_t))

static ir_value setup_float(struct stage_builder *s, size_t offset, unsigned index)
{
    return ir_load(s->b, IR_F32, stage_argument(s, IR_I64, setup), (int32_t)(offset + index * sizeof(float)),
                   IR_CONSTANT);
}

static void read_vector(struct stage_builder *s, enum varying slot, ir_value vector[4])
{
    for (unsigned component = 0; component < 4; component++) {
        ir_value value = shader_output(&s->shader, slot * 4 + component);
        vector[component] = value ? ir_as_float(s->b, value) : ir_float(s->b, 0);
    }
}

static ir_value clip_distance(struct stage_builder *s, unsigned plane)
{
    ir_value written = shader_output(&s->shader, VARYING_CLIP_DISTANCE * 4 + plane);
    if (written)
        return ir_as_float(s->b, written);
    bool in_eye_space = s->shader.shader->outputs[VARYING_CLIP_VERTEX];
    size_t planes = in_eye_space ? offsetof(struct raster_setup, state.eye_planes)
                                 : offsetof(struct raster_setup, state.clip_space_planes);
    ir_value vertex[4], coefficients[4];
    read_vector(s, in_eye_space ? VARYING_CLIP_VERTEX : VARYING_POSITION, vertex);
    for (unsigned component = 0; component < 4; component++)
        coefficients[component] = setup_float(s, planes, plane * 4 + component);
    return ir_dot(s->b, vertex, coefficients, 4);
}

static ir_value varying_word(struct stage_builder *s, unsigned word)
{
    unsigned slot = word / 4, plane = word - VARYING_CLIP_DISTANCE * 4;
    if (plane < MAX_CLIP_DISTANCES && s->output->clip_enables & BIT(plane))
        return clip_distance(s, plane);
    ir_value value = shader_output(&s->shader, word);
    if (value && s->output->clamp_color && slot >= VARYING_COLOR && slot <= VARYING_BACK_SECONDARY_COLOR)
        return ir_saturate(s->b, ir_as_float(s->b, value));
    return value;
}

static ir_value flag_if(struct ir_builder *b, ir_value outcode, ir_value condition, uint32_t flag)
{
    return ir_select(b, condition, ir_or(b, outcode, ir_int(b, flag)), outcode);
}

static ir_value test_planes(struct stage_builder *s, const ir_value clip[4], ir_value outcode)
{
    struct ir_builder *b = s->b;
    const struct output_key *key = s->output;
    ir_value zero = ir_float(b, 0), w = clip[3], minus_w = ir_fneg(b, w);
    for (unsigned axis = 0; axis < 2; axis++) {
        outcode = flag_if(b, outcode, ir_flt(b, clip[axis], minus_w), BIT(2 * axis));
        outcode = flag_if(b, outcode, ir_fgt(b, clip[axis], w), BIT(2 * axis + 1));
    }
    if (key->clip_near)
        outcode = flag_if(b, outcode, ir_flt(b, clip[2], key->depth_zero_to_one ? zero : minus_w), OUTSIDE_NEAR);
    if (key->clip_far)
        outcode = flag_if(b, outcode, ir_fgt(b, clip[2], w), OUTSIDE_FAR);
    for (unsigned plane = 0; plane < MAX_CLIP_DISTANCES; plane++) {
        ir_value cull = shader_output(&s->shader, VARYING_CULL_DISTANCE * 4 + plane);
        if (cull)
            outcode = flag_if(b, outcode, ir_flt(b, ir_as_float(b, cull), zero), OUTSIDE_CULL_DISTANCE0 << plane);
        if (key->clip_enables & BIT(plane))
            outcode = flag_if(b, outcode, ir_flt(b, clip_distance(s, plane), zero), OUTSIDE_CLIP_DISTANCE0 << plane);
    }
    return outcode;
}

/* The clipper's `project` does the same sums, so that a vertex lands in one place whichever of them handles it. */
static void project(struct stage_builder *s, const ir_value clip[4], ir_value words[])
{
    struct ir_builder *b = s->b;
    ir_value inverse_w = ir_fdiv(b, ir_float(b, 1), clip[3]), inside = ir_fgt(b, inverse_w, ir_float(b, 0));
    ir_value guard_band = ir_as_int(b, setup_float(s, offsetof(struct raster_setup, guard_band), 0));
    for (unsigned axis = 0; axis < 3; axis++) {
        ir_value scale = setup_float(s, offsetof(struct raster_setup, viewports[0].scale), axis);
        ir_value offset = setup_float(s, offsetof(struct raster_setup, viewports[0].offset), axis);
        ir_value window = ir_fma(b, ir_fmul(b, clip[axis], inverse_w), scale, offset);
        if (axis < 2) {
            window = ir_round_to_int(b, window);
            ir_value from_edge = ir_isub(b, window, ir_int(b, (uint32_t)(GUARD_BAND_LOW * SUBPIXELS)));
            inside = ir_and(b, inside, ir_ult(b, from_edge, guard_band));
        }
        words[WORD_OF(window) + axis] = window;
    }
    words[WORD_OF(window.inverse_w)] = inverse_w;
    ir_value outcode = ir_select(b, inside, ir_int(b, 0), ir_int(b, OUTSIDE_GUARD_BAND));
    words[WORD_OF(outcode)] = s->output->window_space ? outcode : test_planes(s, clip, outcode);
}

void output_build_vertex(struct stage_builder *s, ir_value words[MAX_VERTEX_WORDS])
{
    const struct output_key *key = s->output;
    for (unsigned word = 0; word < MAX_VERTEX_WORDS; word++)
        words[word] = IR_NONE;
    ir_value *clip = &words[WORD_OF(clip)];
    read_vector(s, VARYING_POSITION, clip);
    if (key->window_space)
        clip[3] = ir_float(s->b, 1);
    if (key->last)
        project(s, clip, words);

    ir_value *next = words + sizeof(struct vertex) / sizeof(uint32_t);
    for (unsigned slot = VARYING_POSITION + 1; slot < VARYING_VERTEX_COUNT; slot++) {
        for_each_bit (component, key->layout.components[slot])
            *next++ = varying_word(s, slot * 4 + (unsigned)component);
    }
}

void output_store_vertex(struct stage_builder *s)
{
    struct ir_builder *b = s->b;
    ir_value words[MAX_VERTEX_WORDS];
    output_build_vertex(s, words);
    uint32_t stride = vertex_layout_size(&s->output->layout);
    ir_value batch =
        ir_offset(b, stage_argument(s, IR_I64, output), ir_imul(b, ir_batch(b), ir_int(b, stride * IR_LANES)));
    ir_value quad_offsets = ir_imul(b, ir_lane(b), ir_int(b, stride));

    for (uint32_t line = 0; line < stride * IR_LANES; line += 64)
        ir_prefetch(b, batch, (int32_t)(PREFETCHED_BATCH * stride * IR_LANES + line), IR_MUTABLE);
    for (uint32_t offset = s->output->last ? 0 : offsetof(struct vertex, clip); offset < stride; offset += 16) {
        ir_value *four = &words[offset / 4];
        for (unsigned i = 0; i < 4; i++)
            four[i] = four[i] ? (s->output->hides_nans ? ir_loose_bits : ir_as_int)(b, four[i]) : ir_int(b, 0);
        ir_quad_transpose(b, four);
        for (unsigned lane = 0; lane < 4; lane++)
            ir_store_quads(b, 4, batch, quad_offsets, 0, (int32_t)(lane * stride + offset), four[lane], IR_NONE);
    }
}
