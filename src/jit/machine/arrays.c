/* Arrays that are indexed as the code runs. */
#include "jit/machine/lower.h"

/* An array this short is searched with blends, which is quicker than a gather. */
#define MAX_BLENDED_LENGTH 12
#define MAX_UNROLLED_ROWS 16

/* The index, or the length if that is less. */
static machine_value bound(struct lowering *l, machine_value index, uint32_t length)
{
    return l->select->operate(l, IR_OP_UMIN, index, lower_splat(l, length));
}

/* Tables: arrays of constants, which are words in the pool, with a zero after the last. */

static void read_table(struct lowering *l, ir_array table, ir_value index, struct lower_value *result)
{
    uint32_t length = (uint32_t)l->code[table].bits;
    struct lower_address words = {MACHINE_POOL, .displacement = l->values[table].array_offset};
    if (lower_is_varying(l, index) && length < IR_LANES) {
        result->vector = l->select->look_up(l, words, bound(l, lower_vector(l, index), length),
                                            length >= IR_LANES / 2 ? IR_LANES : IR_LANES / 2);
        return;
    }
    words = (struct lower_address){.base = lower_address_of(l, words)};
    if (lower_is_varying(l, index)) {
        machine_value offsets = l->select->shift(l, IR_OP_SHL, bound(l, lower_vector(l, index), length), 2);
        result->vector = l->select->gather(l, words, offsets);
    } else {
        words = lower_indexed(words, lower_scalar_bounded(l, lower_scalar(l, index), length, length), 2);
        result->vector = lower_load(l, UNIT_SPLAT, words);
    }
}

static void access_table(struct lowering *l, const struct ir_instruction *access, struct lower_value *result)
{
    const ir_value *operands = access->operands;
    if (access->op == IR_OP_ARRAY) {
        result->array_offset = lower_reserve_pool(l, MAX((uint32_t)access->bits + 1, IR_LANES));
    } else if (access->op == IR_OP_GET_ELEMENT) {
        read_table(l, operands[0], operands[1], result);
    } else if (l->code[operands[1]].bits < l->code[operands[0]].bits) {
        uint32_t *words = l->program->pool.items + l->values[operands[0]].array_offset / sizeof(*words);
        words[l->code[operands[1]].bits] = (uint32_t)l->code[operands[2]].bits;
    }
}

/* Arrays. An element is a row of lanes. After the last come a row of zeros and a row for writes that miss. */

struct array {
    int32_t offset;
    uint32_t length;
    unsigned row_shift;
};

static struct lower_address row_of(struct array array, uint32_t index)
{
    return lower_in_scratch(array.offset + (int32_t)(index << array.row_shift));
}

static void clear_array(struct lowering *l, struct array array)
{
    machine_value zero = lower_splat(l, 0);
    if (array.length < MAX_UNROLLED_ROWS) {
        for (uint32_t i = 0; i <= array.length; i++)
            lower_store(l, UNIT_VECTOR, row_of(array, i), zero);
        return;
    }
    struct lower_address budget = lower_in_scratch(SCRATCH_BUDGET);
    lower_store(l, UNIT_WORD, budget,
                lower_scalar_with_constant(l, IR_OP_ISUB, lower_load(l, UNIT_WORD, budget), array.length, false));
    int32_t row_size = 1 << array.row_shift;
    machine_value rest = lower_variable_from(l, lower_immediate(l, (uint64_t)(array.length + 1) * row_size));
    lower_add(l, MACHINE_LOOP, 0);
    lower_store(l, UNIT_VECTOR, lower_indexed(lower_in_scratch(array.offset - row_size), rest, 0), zero);
    lower_scalar_with_constant(l, IR_OP_ISUB, rest, row_size, false);
    lower_last(l)->result = rest;
    lower_repeat(l, WHEN_NOT_EQUAL);
}

/* Reads the row, or with a value writes it. A blend, unlike a masked store, can be forwarded to the next load. */
static machine_value access_row(struct lowering *l, struct lower_address row, machine_value value, machine_value mask)
{
    machine_value old = !value || mask ? lower_load(l, UNIT_VECTOR, row) : 0;
    if (value)
        lower_store(l, UNIT_VECTOR, row, lower_blend(l, mask, value, old));
    return old;
}

static machine_value access_uniform_element(struct lowering *l, struct array array, ir_value index, machine_value value)
{
    uint32_t missed = array.length + (value != 0);
    if (l->code[index].op == IR_OP_CONSTANT)
        return access_row(l, row_of(array, l->code[index].bits < array.length ? l->code[index].bits : missed), value,
                          l->active);
    machine_value row = lower_scalar_bounded(l, lower_scalar(l, index), array.length, missed);
    row = lower_scalar_with_constant(l, IR_OP_SHL, row, array.row_shift, false);
    return access_row(l, lower_indexed(row_of(array, 0), row, 0), value, l->active);
}

static machine_value search_elements(struct lowering *l, struct array array, machine_value index, machine_value value)
{
    machine_value found = lower_splat(l, 0);
    for (uint32_t i = 0; i < array.length; i++) {
        machine_value here = l->select->compare(l, IR_OP_IEQ, index, lower_splat(l, i), false, value ? l->active : 0);
        machine_value old = access_row(l, row_of(array, i), value, here);
        found = value ? found : lower_blend(l, here, old, found);
    }
    return found;
}

static machine_value access_varying_element(struct lowering *l, struct array array, machine_value index,
                                            machine_value value)
{
    if (array.length <= MAX_BLENDED_LENGTH)
        return search_elements(l, array, index, value);
    machine_value rows = l->select->shift(l, IR_OP_SHL, bound(l, index, array.length), array.row_shift);
    machine_value offsets = l->select->operate(l, IR_OP_IADD, rows, lower_lane_offsets(l));
    if (!value)
        return l->select->gather(l, row_of(array, 0), offsets);
    machine_value inside = l->select->compare(l, IR_OP_ULT, index, lower_splat(l, array.length), false, l->active);
    lower_scatter(l, row_of(array, 0), offsets, 4, value, inside);
    return 0;
}

void lower_array_access(struct lowering *l, const struct ir_instruction *access, struct lower_value *result)
{
    ir_value declaration = access->op == IR_OP_ARRAY ? l->position : access->operands[0], index = access->operands[1];
    if (l->code[declaration].flags & IR_TABLE) {
        access_table(l, access, result);
        return;
    }
    struct array array = {l->values[declaration].array_offset, (uint32_t)l->code[declaration].bits, 4 + l->length};
    machine_value value = lower_vector(l, access->operands[2]);
    if (access->op == IR_OP_ARRAY) {
        array.offset = result->array_offset =
            machine_reserve_scratch(l->program, ALIGN_UP((uint64_t)(array.length + 2) << array.row_shift, 64));
        clear_array(l, array);
    } else if (lower_is_varying(l, index)) {
        result->vector = access_varying_element(l, array, lower_vector(l, index), value);
    } else {
        result->vector = access_uniform_element(l, array, index, value);
    }
}
