/* The sample positions, and the loop over a pixel's samples. */
#include "fragops/build.h"

#define AT(sixteenths) ((sixteenths) / 16.0f)

/* Offsets from the pixel's centre, by axis. The pattern of n samples starts at index n. */
// clang-format off
static const float offsets[2][2 * MAX_SAMPLES] = {
    {
        0, 0,
        AT(4), AT(-4),
        AT(-2), AT(6), AT(-6), AT(2),
        AT(1), AT(-1), AT(5), AT(-3), AT(-5), AT(-7), AT(3), AT(7),
        AT(1), AT(-1), AT(-3), AT(4), AT(-5), AT(2), AT(5), AT(3),
        AT(-2), AT(0), AT(-4), AT(-6), AT(-8), AT(7), AT(6), AT(-7),
    },
    {
        0, 0,
        AT(4), AT(-4),
        AT(-6), AT(-2), AT(2), AT(6),
        AT(-3), AT(3), AT(1), AT(-5), AT(5), AT(-1), AT(7), AT(-7),
        AT(1), AT(-3), AT(2), AT(-1), AT(-2), AT(5), AT(3), AT(-5),
        AT(6), AT(-7), AT(-6), AT(4), AT(0), AT(-4), AT(7), AT(-8),
    },
};
// clang-format on

void fragops_sample_position(unsigned samples, unsigned index, float position[2])
{
    for (unsigned axis = 0; axis < 2; axis++)
        position[axis] = 0.5f + offsets[axis][(samples + index) % (2 * MAX_SAMPLES)];
}

void fragops_sample_offsets(unsigned samples, struct sample_offsets *result)
{
    for (unsigned axis = 0; axis < 2; axis++) {
        for (unsigned index = 0; index < samples; index++)
            result->along[axis][index] = (int16_t)(offsets[axis][samples + index] * (1 << SAMPLE_LOCATION_BITS));
    }
}

ir_value fragops_sample_offset(struct fragops_builder *f, ir_value sample, unsigned axis)
{
    struct ir_builder *b = f->b;
    unsigned samples = f->key->samples;
    sample = ir_and(b, sample, ir_int(b, samples - 1));
    if (f->key->has_locations) {
        size_t table = offsetof(struct fragops_constants, sample_offsets) + axis * sizeof(float[MAX_SAMPLES]);
        return ir_as_float(b, ir_lookup(b, f->constants, (int32_t)table, sample));
    }
    uint64_t known;
    if (ir_is_constant(b, sample, &known))
        return ir_float(b, offsets[axis][samples + known]);
    return ir_as_float(b, ir_lookup(b, ir_pointer(b, &offsets[axis][samples]), 0, sample));
}

static bool loops(const struct fragops_builder *f)
{
    return f->key->samples > 1 && !f->only_sample;
}

struct sample_loop fragops_begin_samples(struct fragops_builder *f)
{
    struct ir_builder *b = f->b;
    if (!loops(f))
        return (struct sample_loop){f->only_sample ? f->only_sample : ir_int(b, 0), fragops_live(f), IR_NONE};

    struct sample_loop loop = {.next = ir_declare(b, IR_I32)};
    ir_label label = ir_loop(b);
    loop.sample = ir_get(b, loop.next);
    ir_leave_if(b, label, ir_uge(b, loop.sample, ir_int(b, f->key->samples)));
    ir_value bit = ir_shl(b, ir_int(b, 1), loop.sample);
    loop.covered = ir_ine(b, ir_and(b, ir_get(b, f->coverage), bit), ir_int(b, 0));
    return loop;
}

void fragops_end_samples(struct fragops_builder *f, const struct sample_loop *loop, ir_value kept)
{
    struct ir_builder *b = f->b;
    if (!loops(f)) {
        if (kept)
            fragops_keep_lanes(f, kept, FATE_TOLD);
        return;
    }
    if (kept) {
        ir_value bits = ir_get(b, f->coverage), bit = ir_shl(b, ir_int(b, 1), loop->sample);
        ir_set(b, f->coverage, ir_select(b, kept, bits, ir_and_not(b, bits, bit)));
    }
    ir_set(b, loop->next, ir_iadd(b, loop->sample, ir_int(b, 1)));
    ir_end_loop(b);
}
