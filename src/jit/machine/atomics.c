/* Atomics, as loops over the lanes. */
#include "jit/machine/lower.h"

struct atomic {
    enum ir_atomic operation;
    struct lower_address offsets, values, expected, results; /* parked; no results if nothing reads them */
};

static machine_value signalling_lanes(struct lowering *l, machine_value floats)
{
    machine_value magnitude = l->select->operate(l, IR_OP_AND, floats, lower_splat(l, INT32_MAX));
    machine_value payload = l->select->operate(l, IR_OP_ISUB, magnitude, lower_splat(l, 0x7f800001));
    return l->select->compare(l, IR_OP_ULT, payload, lower_splat(l, BIT(22) - 1), false, 0);
}

/* evaluate.c has the rules. */
static machine_value combine_floats(struct lowering *l, const struct atomic *atomic, machine_value old,
                                    machine_value lane)
{
    machine_value value = lower_load(l, UNIT_SPLAT, lower_indexed(atomic->values, lane, 2));
    if (atomic->operation == IR_ATOMIC_FADD)
        return l->select->settle(l, l->select->operate(l, IR_OP_FADD, old, value));
    if (atomic->operation == IR_ATOMIC_FCOMPARE_EXCHANGE) {
        machine_value expected = lower_load(l, UNIT_SPLAT, lower_indexed(atomic->expected, lane, 2));
        return lower_blend(l, l->select->compare(l, IR_OP_FEQ, old, expected, false, 0), value, old);
    }
    bool is_least = atomic->operation == IR_ATOMIC_FMIN;
    machine_value replaces = l->select->compare(l, IR_OP_FLT, is_least ? value : old, is_least ? old : value, false, 0);
    replaces = lower_mask_op(l, IR_OP_OR, replaces, signalling_lanes(l, value));
    replaces = lower_mask_op(l, IR_OP_OR, replaces, l->select->compare(l, IR_OP_FNE, old, old, false, 0));
    return lower_blend(l, lower_mask_op(l, IR_OP_AND_NOT, replaces, signalling_lanes(l, old)), value, old);
}

/* Gives one lane its result, and gives what it makes of the word. */
static machine_value apply(struct lowering *l, const struct atomic *atomic, machine_value old, machine_value lane)
{
    static const uint8_t integer_ops[IR_ATOMIC_FCOMPARE_EXCHANGE + 1] = {
        [IR_ATOMIC_ADD] = IR_OP_IADD,  [IR_ATOMIC_IMIN] = IR_OP_IMIN, [IR_ATOMIC_IMAX] = IR_OP_IMAX,
        [IR_ATOMIC_UMIN] = IR_OP_UMIN, [IR_ATOMIC_UMAX] = IR_OP_UMAX, [IR_ATOMIC_AND] = IR_OP_AND,
        [IR_ATOMIC_OR] = IR_OP_OR,     [IR_ATOMIC_XOR] = IR_OP_XOR,
    };
    enum ir_atomic operation = atomic->operation;
    if (atomic->results.base)
        lower_store(l, UNIT_WORD, lower_indexed(atomic->results, lane, 2), old);
    if (!integer_ops[operation] && operation != IR_ATOMIC_EXCHANGE && operation != IR_ATOMIC_COMPARE_EXCHANGE)
        return l->select->extract(l, combine_floats(l, atomic, lower_broadcast(l, old), lane));
    machine_value value = lower_parked_lane(l, atomic->values, lane);
    if (operation != IR_ATOMIC_COMPARE_EXCHANGE)
        return integer_ops[operation] ? lower_scalar_arithmetic(l, integer_ops[operation], old, value, false) : value;
    l->select->compare_scalars(l, old, lower_parked_lane(l, atomic->expected, lane), false);
    return l->select->choose(l, WHEN_EQUAL, value, old, false);
}

static void change_private_words(struct lowering *l, const struct atomic *atomic, struct lower_address address,
                                 machine_value lanes)
{
    struct lower_bit_loop loop = lower_begin_bits(l, lanes, true);
    address = lower_indexed(address, lower_parked_lane(l, atomic->offsets, loop.number), 0);
    lower_store(l, UNIT_WORD, address, apply(l, atomic, lower_load(l, UNIT_WORD, address), loop.number));
    lower_end_bits(l, loop);
}

/* The lanes make one change between them, since that costs more than their arithmetic. It is tried until no other
 * thread has come between. */
static void change_shared_word(struct lowering *l, const struct atomic *atomic, struct lower_address word,
                               machine_value lanes)
{
    uint32_t unchanged = l->program->label_count++;
    lower_add(l, MACHINE_LOOP, 0);
    machine_value old = lower_load(l, UNIT_WORD, word), value = lower_variable_from(l, old);
    struct lower_bit_loop loop = lower_begin_bits(l, lanes, false);
    lower_copy(l, MACHINE_CARRY, value, apply(l, atomic, value, loop.number));
    lower_end_bits(l, loop);
    l->select->compare_scalars(l, value, old, false);
    lower_jump(l, WHEN_EQUAL, unchanged);
    lower_store_op(l, l->select->swap_opcode, word, old, 0);
    lower_last(l)->sources[LEFT] = value;
    lower_label(l, unchanged);
    lower_repeat(l, WHEN_NOT_EQUAL);
}

static void change_shared_words(struct lowering *l, const struct atomic *atomic, struct lower_address address,
                                machine_value offsets, machine_value lanes)
{
    struct lower_bit_loop loop = lower_begin_bits(l, lanes, true);
    machine_value offset = lower_parked_lane(l, atomic->offsets, loop.number);
    machine_value same = l->select->compare(l, IR_OP_IEQ, offsets, lower_broadcast(l, offset), false, 0);
    lanes = l->select->scalar(l, IR_OP_AND, lower_mask_bits(l, same, false), loop.rest, false);
    struct lower_address word = {.base = lower_address_of(l, lower_indexed(address, offset, 0))};
    change_shared_word(l, atomic, word, lanes);
    l->select->scalar(l, IR_OP_ISUB, loop.rest, lanes, false);
    lower_last(l)->result = loop.rest;
    lower_repeat(l, WHEN_NOT_EQUAL);
    lower_label(l, loop.done);
}

machine_value lower_atomic(struct lowering *l, const struct ir_instruction *instruction, struct lower_address address)
{
    const ir_value *operands = instruction->operands;
    machine_value offsets = lower_vector(l, operands[IR_OFFSETS]);
    struct atomic atomic = {instruction->access.atomic, .offsets = lower_park(l, 0, offsets)};
    atomic.values = lower_park(l, 1, lower_vector(l, operands[IR_STORED]));
    if (atomic.operation == IR_ATOMIC_COMPARE_EXCHANGE || atomic.operation == IR_ATOMIC_FCOMPARE_EXCHANGE)
        atomic.expected = lower_park(l, 2, lower_vector(l, operands[IR_EXPECTED]));
    if (l->values[l->position].uses)
        atomic.results = lower_park(l, 3, lower_splat(l, 0));
    machine_value lanes = lower_mask_bits(l, lower_mask_within(l, operands[IR_STORE_MASK], false, l->active), false);
    if (instruction->access.is_private)
        change_private_words(l, &atomic, address, lanes);
    else
        change_shared_words(l, &atomic, address, offsets, lanes);
    return atomic.results.base ? lower_load(l, UNIT_VECTOR, atomic.results) : 0;
}
