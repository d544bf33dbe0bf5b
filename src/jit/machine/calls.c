/* Calls to C. Vectors pass through rows of words in the scratch memory. */
#include "jit/machine/lower.h"

#define ROW_SIZE (IR_LANES * (int32_t)sizeof(uint32_t))

/* The slice's part of the row. */
static struct lower_address row_address(struct lowering *l, unsigned row)
{
    return lower_indexed(lower_in_scratch(l->call_words + (int32_t)row * ROW_SIZE), l->slice, l->slice ? 2 : 0);
}

void lower_call(struct lowering *l, const struct ir_instruction *instruction)
{
    if (!l->call_words)
        l->call_words = machine_reserve_scratch(l->program, IR_MAX_CALL_WORDS * ROW_SIZE);
    ir_value arguments[IR_MAX_CALL_WORDS];
    ir_read_arguments(l->code, instruction, arguments);
    for (unsigned i = 0; i < instruction->call.argument_count; i++) {
        machine_value zero = lower_splat(l, 0), word = arguments[i] ? lower_vector(l, arguments[i]) : zero;
        if (l->code[arguments[i]].type == IR_MASK)
            word = lower_blend(l, word, lower_splat(l, 1), zero);
        lower_store(l, UNIT_VECTOR, row_address(l, i), word);
    }
    machine_value data = lower_scalar(l, instruction->operands[2]), lanes = lower_mask_bits(l, l->active, true);
    if (lower_register(l, data)->home == HOME_MEMORY)
        data = lower_variable_from(l, data);
    machine_value rows = lower_address_of(l, lower_in_scratch(l->call_words));
    const machine_value sources[] = {lower_immediate(l, l->code[instruction->operands[1]].bits), data, rows, lanes};
    memcpy(lower_add(l, MACHINE_CALL, 0)->sources, sources, sizeof(sources));
    l->has_call = true;
}

machine_value lower_call_result(struct lowering *l, unsigned index)
{
    machine_value words = lower_load(l, UNIT_VECTOR, row_address(l, index));
    return lower_blend(l, l->active, words, lower_splat(l, 0));
}
