/* Calls to C: those that the IR asks for, and those that stand in for rare operations. Vectors pass through rows of
 * words in the scratch memory. */
#include "ir/evaluate.h"
#include "jit/x86/lower.h"

#define ROW_SIZE (IR_LANES * (int32_t)sizeof(uint32_t))
/* Each of the three operands before it has room for a high half. */
#define RESULT_ROW 6

static struct lower_address row_address(struct lowering *l, unsigned row, bool in_batch)
{
    if (!l->call_words)
        l->call_words = machine_reserve_scratch(l->program, IR_MAX_CALL_WORDS * ROW_SIZE);
    machine_value slice = in_batch ? l->slice : 0;
    return (struct lower_address){MACHINE_SCRATCH, slice, slice ? 2 : 0, l->call_words + (int32_t)row * ROW_SIZE};
}

static void put_row(struct lowering *l, unsigned row, bool in_batch, machine_value vector)
{
    lower_store(l, X86_MOVUPS_STORE, row_address(l, row, in_batch), vector, 0);
}

static machine_value get_row(struct lowering *l, unsigned row, bool in_batch)
{
    return lower_load(l, CLASS_VECTOR, X86_MOVUPS, row_address(l, row, in_batch));
}

/* Calls callee(data, rows, lanes, extra). */
static void call(struct lowering *l, uintptr_t callee, machine_value data, machine_value lanes, uint32_t extra)
{
    if (l->program->values.items[data].home == HOME_MEMORY) {
        machine_value fetched = lower_new(l, CLASS_SCALAR);
        lower_copy(l, MACHINE_COPY, fetched, data);
        data = fetched;
    }
    machine_value rows = lower_address_of(l, row_address(l, 0, false));
    const machine_value sources[ROLE_COUNT] = {lower_immediate(l, callee), data, rows, lanes,
                                               lower_immediate(l, extra)};
    struct machine_instruction *instruction = lower_add(l, MACHINE_CALL, X86_NONE);
    for (unsigned i = 0; i < ROLE_COUNT; i++)
        instruction->sources[i] = sources[i];
}

void lower_call(struct lowering *l, const struct ir_instruction *instruction)
{
    ir_value arguments[IR_MAX_CALL_WORDS];
    ir_read_arguments(l->code, instruction, arguments);
    for (unsigned i = 0; i < instruction->call.argument_count; i++) {
        ir_value argument = arguments[i];
        machine_value zero = lower_splat(l, 0), word = argument ? lower_vector(l, argument) : zero;
        put_row(l, i, true, l->code[argument].type == IR_MASK ? lower_blend(l, word, lower_splat(l, 1), zero) : word);
    }
    machine_value data = lower_scalar(l, instruction->operands[2]);
    l->has_call = true;
    call(l, l->code[instruction->operands[1]].bits, data, lower_mask_bits(l, l->active, true), 0);
}

machine_value lower_call_result(struct lowering *l, unsigned index)
{
    machine_value words = get_row(l, index, true);
    return lower_blend(l, l->active, words, lower_splat(l, 0));
}

static void run_atomic(char *base, uint32_t words[][IR_LANES], uint32_t lanes, enum ir_atomic operation)
{
    ir_evaluate_atomic(operation, base, (const uint32_t *const[]){words[0], words[1], words[2]}, lanes,
                       words[RESULT_ROW]);
}

static void run_private_atomic(char *base, uint32_t words[][IR_LANES], uint32_t lanes, enum ir_atomic operation)
{
    ir_evaluate_private_atomic(operation, base, (const uint32_t *const[]){words[0], words[1], words[2]}, lanes,
                               words[RESULT_ROW]);
}

void lower_atomic(struct lowering *l, const struct ir_instruction *atomic, struct lower_value *result)
{
    const ir_value *operands = atomic->operands;
    put_row(l, 0, false, lower_vector(l, operands[IR_OFFSETS]));
    put_row(l, 1, false, lower_vector(l, operands[IR_STORED]));
    put_row(l, 2, false, lower_vector(l, operands[IR_EXPECTED]));
    put_row(l, RESULT_ROW, false, lower_splat(l, 0));
    struct lower_address address = {lower_scalar(l, operands[IR_POINTER]), .displacement = atomic->access.displacement};
    machine_value base = lower_address_of(l, address);
    machine_value lanes = lower_mask_bits(l, lower_mask_within(l, operands[IR_STORE_MASK], false, l->active), false);
    call(l, (uintptr_t)(atomic->access.is_private ? run_private_atomic : run_atomic), base, lanes,
         atomic->access.atomic);
    result->vector = get_row(l, RESULT_ROW, false);
}

/* `description` has the op, the type and the source type in its low bytes. */
static void run_evaluator(uint64_t description, uint32_t words[][IR_LANES], uint32_t lane_count, uint32_t bits)
{
    struct ir_instruction instruction = {(uint8_t)description, (uint8_t)(description >> 8),
                                         (uint8_t)(description >> 16), .bits = bits};
    ir_evaluate(&instruction, (const uint32_t *const[]){words[0], words[2], words[4]}, words[RESULT_ROW], lane_count);
}

void lower_by_evaluator(struct lowering *l, const struct ir_instruction *instruction, struct lower_value *result)
{
    for (unsigned i = 0; i < 3 && instruction->operands[i]; i++) {
        ir_value operand = instruction->operands[i];
        put_row(l, 2 * i, false, lower_vector(l, operand));
        if (ir_is_wide(l->code[operand].type))
            put_row(l, 2 * i + 1, false, lower_high(l, operand));
    }
    machine_value description =
        lower_immediate(l, instruction->op | instruction->type << 8 | instruction->source_type << 16);
    call(l, (uintptr_t)run_evaluator, description, lower_immediate(l, l->lanes), (uint32_t)instruction->bits);
    result->vector = get_row(l, RESULT_ROW, false);
    if (ir_is_wide(instruction->type))
        result->high = get_row(l, RESULT_ROW + 1, false);
    else if (instruction->type == IR_MASK)
        result->vector = lower_compare(l, IR_OP_IEQ, result->vector, lower_splat(l, 1), false, 0);
}
