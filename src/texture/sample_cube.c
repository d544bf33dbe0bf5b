/* Cube maps: choosing a face, and filtering across its edges. Few batches touch an edge, and fewer a corner, so each
 * of those is behind a branch. */
#include "texture/cube.h"
#include "texture/sampling.h"

/* Each lane's choice of face. */
struct projection {
    ir_value on_y, on_z; /* otherwise on x */
    ir_value sign;       /* the major axis's sign bit */
};

static ir_value flip(struct ir_builder *b, ir_value x, ir_value sign)
{
    return ir_loose_float(b, ir_xor(b, ir_loose_bits(b, x), sign));
}

static ir_value major_component(struct ir_builder *b, struct projection projection, const ir_value v[3])
{
    return ir_select(b, projection.on_z, v[2], ir_select(b, projection.on_y, v[1], v[0]));
}

/* Rotates a vector into the face's frame: across, up and out. */
static void to_face(struct ir_builder *b, struct projection projection, const ir_value v[3], ir_value result[3])
{
    ir_value across = flip(b, ir_select(b, projection.on_z, v[0], ir_fneg(b, v[2])), projection.sign);
    result[0] = ir_select(b, projection.on_y, v[0], across);
    result[1] = ir_select(b, projection.on_y, flip(b, v[2], projection.sign), ir_fneg(b, v[1]));
    result[2] = flip(b, major_component(b, projection, v), projection.sign);
}

void sampling_project_cube(struct sampling *s, struct gradients *gradients)
{
    struct ir_builder *b = s->b;
    ir_value direction[3], length[3], local[3], half = ir_float(b, 0.5f);
    for (unsigned axis = 0; axis < 3; axis++) {
        direction[axis] = sampling_float(s, s->request->coordinates[axis]);
        length[axis] = ir_fabs(b, direction[axis]);
    }
    struct projection projection = {.on_z = ir_fge(b, length[2], ir_fmax(b, length[0], length[1]))};
    projection.on_y = ir_and_not(b, ir_fge(b, length[1], length[0]), projection.on_z);
    projection.sign = ir_and(b, ir_as_int(b, major_component(b, projection, direction)), ir_int(b, BIT(31)));
    ir_value pair = ir_select(b, projection.on_z, ir_int(b, POSITIVE_Z),
                              ir_select(b, projection.on_y, ir_int(b, POSITIVE_Y), ir_int(b, POSITIVE_X)));
    s->face = ir_iadd(b, pair, ir_ushr(b, projection.sign, ir_int(b, 31)));

    to_face(b, projection, direction, local);
    ir_value ratios[2];
    for (unsigned axis = 0; axis < 2; axis++) {
        ratios[axis] = ir_fdiv(b, local[axis], local[2]);
        ir_value coordinate = ir_fma(b, ratios[axis], half, half);
        /* Not even NaN may take a tap further than the next face's first texel. */
        s->coordinates[axis] = s->key->seamless ? ir_saturate(b, coordinate) : coordinate;
    }
    for (unsigned side = 0; gradients && side < 2; side++) {
        ir_value step[3];
        to_face(b, projection, gradients->along[side], step);
        for (unsigned axis = 0; axis < 2; axis++) {
            ir_value numerator = ir_fma(b, ir_fneg(b, ratios[axis]), step[2], step[axis]);
            gradients->along[side][axis] = ir_fmul(b, numerator, ir_fdiv(b, half, local[2]));
        }
    }
}

static ir_value has_flag(struct ir_builder *b, ir_value entry, unsigned flag)
{
    return ir_ine(b, ir_and(b, entry, ir_int(b, flag)), ir_int(b, 0));
}

static ir_value either_outside(struct ir_builder *b, const struct taps *taps)
{
    return ir_or(b, taps->outside[0], taps->outside[1]);
}

static ir_value off_face(const struct sampling *s, const struct taps taps[2])
{
    return ir_or(s->b, either_outside(s->b, &taps[0]), either_outside(s->b, &taps[1]));
}

/* The offset of the texel that touches an edge from the other side, `along` texels from its start. */
static ir_value beyond_edge(const struct sampling *s, struct level level, ir_value entry, ir_value along)
{
    struct ir_builder *b = s->b;
    ir_value last = ir_isub(b, sampling_size(s, level, 0), ir_int(b, 1));
    along = ir_select(b, has_flag(b, entry, EDGE_REVERSED), ir_isub(b, last, along), along);
    ir_value across = ir_select(b, has_flag(b, entry, EDGE_FAR_SIDE), last, ir_int(b, 0));
    ir_value horizontal = has_flag(b, entry, EDGE_HORIZONTAL), face = ir_and(b, entry, ir_int(b, EDGE_FACE));
    ir_value offset = sampling_axis_offset(s, level, 2, s->layer ? ir_iadd(b, s->layer, face) : face);
    offset = ir_iadd(b, offset, sampling_axis_offset(s, level, 0, ir_select(b, horizontal, along, across)));
    return ir_iadd(b, offset, sampling_axis_offset(s, level, 1, ir_select(b, horizontal, across, along)));
}

void sampling_cross_edges(const struct sampling *s, struct level level, const struct taps taps[2], ir_value offsets[4])
{
    struct ir_builder *b = s->b;
    ir_variable moved[4];
    for (unsigned tap = 0; tap < 4; tap++) {
        moved[tap] = ir_declare(b, ir_type_of(b, offsets[tap]));
        ir_set(b, moved[tap], offsets[tap]);
    }

    ir_if(b, ir_any(b, off_face(s, taps)));
    ir_value entries[2];
    for (unsigned axis = 0; axis < 2; axis++) {
        ir_value side = ir_select(b, taps[axis].outside[0], ir_int(b, 0), ir_int(b, 1));
        entries[axis] =
            ir_lookup(b, ir_pointer(b, cube_edges[axis]), 0, ir_iadd(b, ir_iadd(b, s->face, s->face), side));
    }
    for (unsigned tap = 0; tap < 4; tap++) {
        ir_value off_x = taps[0].outside[tap & 1], off_y = taps[1].outside[tap >> 1];
        ir_value along = ir_select(b, off_x, taps[1].index[tap >> 1], taps[0].index[tap & 1]);
        ir_value beyond = beyond_edge(s, level, ir_select(b, off_x, entries[0], entries[1]), along);
        ir_set(b, moved[tap], ir_select(b, ir_or(b, off_x, off_y), beyond, offsets[tap]));
    }
    ir_end_if(b);

    for (unsigned tap = 0; tap < 4; tap++)
        offsets[tap] = ir_get(b, moved[tap]);
}

/* Exact if the three are equal. */
static ir_value mean_of_three(const struct sampling *s, ir_value x, ir_value y, ir_value z)
{
    struct ir_builder *b = s->b;
    ir_value third = ir_int(b, CUBE_THIRD * 0x00010001);
    if (s->linearized) {
        ir_value own = ir_umul_high16(b, x, third);
        ir_value others = ir_add16(b, ir_umul_high16(b, y, third), ir_umul_high16(b, z, third));
        return ir_add16(b, ir_sub16(b, x, ir_add16(b, own, own)), others);
    }
    if (s->fixed_point)
        return ir_umul_high16(b, ir_add16(b, ir_add16(b, x, y), ir_add16(b, z, ir_int(b, 0x00010001))), third);
    return ir_fma(b, ir_fadd(b, ir_fsub(b, y, x), ir_fsub(b, z, x)), ir_float(b, 1.0f / 3.0f), x);
}

void sampling_fill_corners(const struct sampling *s, const struct taps taps[2], struct texel texels[4])
{
    struct ir_builder *b = s->b;
    struct texel_variable filled[4];
    for (unsigned tap = 0; tap < 4; tap++) {
        filled[tap] = texel_declare(b, sampling_value_type(s), sampling_values(s));
        texel_set(b, filled[tap], texels[tap]);
    }

    ir_if(b, ir_any(b, ir_and(b, either_outside(b, &taps[0]), either_outside(b, &taps[1]))));
    for (unsigned tap = 0; tap < 4; tap++) {
        ir_value corner = ir_and(b, taps[0].outside[tap & 1], taps[1].outside[tap >> 1]);
        for_each_bit (i, sampling_values(s)) {
            ir_value mean =
                mean_of_three(s, texels[tap ^ 3].values[i], texels[tap ^ 1].values[i], texels[tap ^ 2].values[i]);
            ir_set(b, filled[tap].values[i], ir_select(b, corner, mean, texels[tap].values[i]));
        }
    }
    ir_end_if(b);

    for (unsigned tap = 0; tap < 4; tap++)
        texels[tap] = texel_get(b, filled[tap]);
}
