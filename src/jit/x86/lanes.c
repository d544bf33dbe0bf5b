/* Single lanes as scalars, for accesses that have an address for each lane or each quad.
 *
 * They are extracted from the register. Storing the vector and loading its words takes fewer instructions, but on Zen 4
 * the loads that depend on those then wait for one another, and take three times as long. */
#include "jit/x86/lower.h"

#define SWAP_NEIGHBOURS 0xb1
#define SWAP_PAIRS 0x4e

machine_value lower_quad(struct lowering *l, machine_value x, unsigned quad)
{
    if (!quad || !x)
        return x;
    if (l->program->values.items[x].class == CLASS_MASK)
        return lower_op(l, CLASS_MASK, X86_KSHIFTR, 0, x, 4 * (int32_t)quad);
    return lower_tied_op(l, CLASS_VECTOR, X86_EXTRACT128, x, 0, (int32_t)quad);
}

/* Of the first quad. */
static machine_value extract_word(struct lowering *l, machine_value vector, unsigned lane)
{
    return lower_tied_op(l, CLASS_SCALAR, lane ? X86_PEXTRD : X86_MOVD_STORE, vector, 0, (int32_t)lane);
}

static void extract_words(struct lowering *l, machine_value vector, machine_value words[4])
{
    for (size_t half = 0; half < 2; half++) {
        machine_value pair = lower_tied_op(l, CLASS_SCALAR, half ? X86_PEXTRQ : X86_MOVQ_TO_SCALAR, vector, 0, 1);
        words[2 * half] = lower_op(l, CLASS_SCALAR, X86_MOV, 0, pair, 0);
        words[2 * half + 1] = lower_scalar_with_immediate(l, X86_SHR_IMMEDIATE, pair, 32, true);
    }
}

/* Brings lanes `first`, `first + step` and so on to the first quad. */
static machine_value collect(struct lowering *l, machine_value vector, unsigned first, unsigned step)
{
    const uint32_t lanes[IR_LANES] = {first, first + step, first + 2 * step, first + 3 * step};
    return lower_vector_op(l, X86_PERMD, lower_table(l, lanes, false), vector);
}

void lower_lanes_of_quad(struct lowering *l, ir_value value, unsigned quad, machine_value lanes[4])
{
    extract_words(l, lower_quad(l, lower_vector(l, value), quad), lanes);
}

static void find_lane_of_quads(struct lowering *l, ir_value value, unsigned which, machine_value lanes[4])
{
    const struct ir_instruction *source = &l->code[value];
    unsigned count = l->lanes / 4;
    if (l->values[value].table && l->avx512) {
        for (unsigned quad = 0; quad < count; quad++)
            lanes[quad] = lower_immediate(l, l->values[value].table[4 * quad + which]);
    } else if (lower_can_reload_lanes(source)) {
        const machine_value *offsets = lower_lane_of_quads(l, source->operands[IR_OFFSETS], source->access.which);
        struct lower_address address = {lower_scalar(l, source->operands[IR_POINTER]),
                                        .displacement = source->access.displacement + 4 * (int32_t)which};
        for (unsigned quad = 0; quad < count; quad++) {
            address.index = offsets[quad];
            lanes[quad] = lower_load(l, CLASS_SCALAR, X86_MOV, address);
        }
    } else if (l->avx512) {
        extract_words(l, collect(l, lower_vector(l, value), which, 4), lanes);
    } else {
        for (unsigned quad = 0; quad < count; quad++)
            lanes[quad] = extract_word(l, lower_quad(l, lower_vector(l, value), quad), which);
    }
}

/* What was found before serves again if every path to here went through it. */
const machine_value *lower_lane_of_quads(struct lowering *l, ir_value value, unsigned which)
{
    struct lower_value *v = &l->values[value];
    if (!v->quads)
        v->quads = arena_new_array(&l->program->arena, struct lower_quad_lanes, 4);
    struct lower_quad_lanes *known = &v->quads[which];
    uint32_t block = l->values[l->position].block;
    if (!known->lanes[0] || (known->is_nested && known->block != block)) {
        find_lane_of_quads(l, value, which, known->lanes);
        known->is_nested = l->constructs.count > 0;
        known->block = block;
    }
    return known->lanes;
}

machine_value lower_least_corner(struct lowering *l, machine_value vector)
{
    static const uint8_t swaps[] = {SWAP_PAIRS, SWAP_NEIGHBOURS};
    const uint32_t corners[IR_LANES] = {0, l->avx512 ? 5 : 2, l->avx512 ? 10 : 5, l->lanes - 1};
    machine_value least = lower_vector_op(l, X86_PERMD, lower_table(l, corners, false), vector);
    for (unsigned i = 0; i < ARRAY_LENGTH(swaps); i++) {
        machine_value other = lower_op(l, CLASS_VECTOR, X86_PERMILPS, 0, least, swaps[i]);
        lower_last(l)->length = X86_XMM;
        least = lower_vector_op(l, X86_PMINSD, least, other);
        lower_last(l)->length = X86_XMM;
    }
    return extract_word(l, least, 0);
}
