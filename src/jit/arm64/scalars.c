/* Arithmetic in general registers. */
#include "jit/arm64/select.h"

static machine_value add(struct lowering *l, enum arm64_opcode opcode, machine_value n, machine_value m,
                         uint64_t immediate, bool wide)
{
    machine_value result = lower_op(l, CLASS_SCALAR, opcode, n, m, (int32_t)immediate);
    lower_last(l)->wide = wide;
    return result;
}

/* The opcode that has the constant in it, if there is one. The constant may change to suit it. */
static enum arm64_opcode opcode_with_constant(enum ir_op op, uint64_t *constant, bool wide)
{
    static const uint8_t opcodes[] = {
        [IR_OP_IADD] = ARM64_ADD_IMMEDIATE, [IR_OP_ISUB] = ARM64_SUBS_IMMEDIATE, [IR_OP_SHL] = ARM64_LSL_IMMEDIATE,
        [IR_OP_ISHR] = ARM64_ASR_IMMEDIATE, [IR_OP_USHR] = ARM64_LSR_IMMEDIATE,  [IR_OP_AND] = ARM64_AND_IMMEDIATE,
        [IR_OP_OR] = ARM64_ORR_IMMEDIATE,   [IR_OP_XOR] = ARM64_EOR_IMMEDIATE,   [IR_OP_AND_NOT] = ARM64_NONE,
    };
    uint64_t negated = wide ? -*constant : (uint32_t) - *constant;
    if (op == IR_OP_IADD && arm64_fits_addition(negated)) {
        *constant = negated;
        return ARM64_SUB_IMMEDIATE;
    }
    if (ir_op_is(op, IR_SHIFTS))
        *constant &= wide ? 63 : 31;
    bool fits =
        ir_op_is(op, IR_LOGIC) ? !wide && arm64_fits_logic((uint32_t)*constant) : arm64_fits_addition(*constant);
    return fits ? opcodes[op] : ARM64_NONE;
}

machine_value arm64_scalar(struct lowering *l, enum ir_op op, machine_value x, machine_value y, bool wide)
{
    static const uint8_t opcodes[] = {
        [IR_OP_IADD] = ARM64_ADD, [IR_OP_ISUB] = ARM64_SUBS,   [IR_OP_IMUL] = ARM64_MUL, [IR_OP_SHL] = ARM64_LSL,
        [IR_OP_ISHR] = ARM64_ASR, [IR_OP_USHR] = ARM64_LSR,    [IR_OP_AND] = ARM64_AND,  [IR_OP_OR] = ARM64_ORR,
        [IR_OP_XOR] = ARM64_EOR,  [IR_OP_AND_NOT] = ARM64_BIC,
    };
    if (op == IR_OP_LOW32)
        return add(l, ARM64_MOV, 0, x, 0, false);
    uint64_t constant = lower_register(l, y)->immediate;
    enum arm64_opcode opcode =
        lower_register(l, y)->home == HOME_IMMEDIATE ? opcode_with_constant(op, &constant, wide) : ARM64_NONE;
    return opcode ? add(l, opcode, x, 0, constant, wide) : add(l, opcodes[op], x, y, 0, wide);
}

machine_value arm64_find_lowest_bit(struct lowering *l, machine_value x)
{
    return add(l, ARM64_CLZ, add(l, ARM64_RBIT, x, 0, 0, false), 0, 0, false);
}

machine_value arm64_clear_lowest_bit(struct lowering *l, machine_value x)
{
    return add(l, ARM64_ANDS, x, add(l, ARM64_SUB_IMMEDIATE, x, 0, 1, false), 0, false);
}

static void set_flags(struct lowering *l, enum arm64_opcode opcode, machine_value n, machine_value m,
                      uint64_t immediate, bool wide)
{
    add(l, opcode, n, m, immediate, wide);
    lower_last(l)->result = 0;
}

void arm64_compare_scalars(struct lowering *l, machine_value x, machine_value y, bool wide)
{
    const struct machine_register *constant = lower_register(l, y);
    if (constant->home == HOME_IMMEDIATE && arm64_fits_addition(constant->immediate))
        set_flags(l, ARM64_CMP_IMMEDIATE, x, 0, constant->immediate, wide);
    else
        set_flags(l, ARM64_CMP, x, y, 0, wide);
}

void arm64_test_scalar(struct lowering *l, machine_value x, uint32_t bit)
{
    set_flags(l, ARM64_TST_IMMEDIATE, x, 0, bit, false);
}

machine_value arm64_choose(struct lowering *l, enum machine_condition condition, machine_value if_true,
                           machine_value if_false, bool wide)
{
    return add(l, ARM64_CSEL, if_true, if_false, condition, wide);
}

machine_value arm64_truth(struct lowering *l, enum machine_condition condition)
{
    return add(l, ARM64_CSET, 0, 0, condition, false);
}
