/* Single lanes as scalars, for accesses that have an address for each lane or each quad. */
#include "jit/machine/lower.h"

#define PARKING_ROWS 5

struct lower_address lower_park(struct lowering *l, unsigned row, machine_value vector)
{
    if (!l->parking)
        l->parking = machine_reserve_scratch(l->program, PARKING_ROWS * 64);
    struct lower_address address = lower_in_scratch(l->parking + 64 * (int32_t)row);
    lower_store(l, UNIT_VECTOR, address, vector);
    return address;
}

machine_value lower_parked_lane(struct lowering *l, struct lower_address parked, machine_value lane)
{
    return lower_load(l, UNIT_WORD, lower_indexed(parked, lane, 2));
}

machine_value lower_first_lane(struct lowering *l, machine_value vector)
{
    if (!l->active)
        return l->select->extract(l, vector);
    machine_value lane = l->select->find_lowest_bit(l, lower_mask_bits(l, l->active, false));
    return lower_parked_lane(l, lower_park(l, 0, vector), lane);
}

static void find_lane_of_quads(struct lowering *l, ir_value value, unsigned which, machine_value lanes[4])
{
    const struct ir_instruction *source = &l->code[value];
    unsigned count = l->lanes / 4;
    if (l->values[value].table && l->lanes == IR_LANES) {
        for (unsigned quad = 0; quad < count; quad++)
            lanes[quad] = lower_immediate(l, l->values[value].table[4 * quad + which]);
    } else if (lower_can_reload_lanes(source)) {
        const machine_value *offsets = lower_lane_of_quads(l, source->operands[IR_OFFSETS], source->access.which);
        struct lower_address address = {lower_scalar(l, source->operands[IR_POINTER]),
                                        .displacement = source->access.displacement + 4 * (int32_t)which};
        for (unsigned quad = 0; quad < count; quad++)
            lanes[quad] = lower_load(l, UNIT_WORD, lower_indexed(address, offsets[quad], 0));
    } else {
        l->select->extract_from_quads(l, lower_vector(l, value), which, lanes);
    }
}

bool lower_extracts_all(const struct lowering *l)
{
    return l->select->extract_all && l->lanes == 8;
}

static void note_found(const struct lowering *l, struct lower_quad_lanes *known)
{
    known->is_nested = l->constructs.count > 0;
    known->block = l->values[l->position].block;
}

/* What was found before serves again if every path to here went through it. */
const machine_value *lower_lane_of_quads(struct lowering *l, ir_value value, unsigned which)
{
    struct lower_value *v = &l->values[value];
    if (!v->quads)
        v->quads = arena_new_array(&l->program->arena, struct lower_quad_lanes, 4);
    struct lower_quad_lanes *known = &v->quads[which];
    if (known->lanes[0] && (!known->is_nested || known->block == l->values[l->position].block))
        return known->lanes;
    if (v->wanted_lanes == 0xf && lower_extracts_all(l) && !lower_can_reload_lanes(&l->code[value])) {
        machine_value all[4][2];
        l->select->extract_all(l, lower_vector(l, value), all);
        for (unsigned lane = 0; lane < 4; lane++) {
            v->quads[lane] = (struct lower_quad_lanes){.lanes = {all[lane][0], all[lane][1]}};
            note_found(l, &v->quads[lane]);
        }
    } else {
        find_lane_of_quads(l, value, which, known->lanes);
        note_found(l, known);
    }
    return known->lanes;
}

struct lower_bit_loop lower_begin_bits(struct lowering *l, machine_value bits, bool may_be_zero)
{
    struct lower_bit_loop loop = {lower_variable_from(l, bits), .done = l->program->label_count++};
    if (may_be_zero)
        lower_jump_if_zero(l, loop.rest, loop.done);
    lower_add(l, MACHINE_LOOP, 0);
    loop.number = l->select->find_lowest_bit(l, loop.rest);
    return loop;
}

void lower_end_bits(struct lowering *l, struct lower_bit_loop loop)
{
    l->select->clear_lowest_bit(l, loop.rest);
    lower_last(l)->result = loop.rest;
    lower_repeat(l, WHEN_NOT_EQUAL);
    lower_label(l, loop.done);
}
