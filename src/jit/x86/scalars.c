/* Arithmetic in general registers. */
#include "jit/x86/select.h"

static machine_value sized(struct lowering *l, machine_value result, bool wide)
{
    lower_last(l)->wide = wide;
    return result;
}

static bool fits_immediate(const struct lowering *l, machine_value value, bool wide, int32_t *immediate)
{
    const struct machine_register *v = lower_register(l, value);
    *immediate = (int32_t)v->immediate;
    return v->home == HOME_IMMEDIATE && (!wide || (int64_t)v->immediate == *immediate);
}

machine_value x86_scalar(struct lowering *l, enum ir_op op, machine_value x, machine_value y, bool wide)
{
    static const uint8_t opcodes[][2] = {
        [IR_OP_ISUB] = {X86_SUB, X86_SUB_IMMEDIATE},  [IR_OP_IMUL] = {X86_IMUL, X86_IMUL_IMMEDIATE},
        [IR_OP_SHL] = {X86_SHLX, X86_SHL_IMMEDIATE},  [IR_OP_ISHR] = {X86_SARX, X86_SAR_IMMEDIATE},
        [IR_OP_USHR] = {X86_SHRX, X86_SHR_IMMEDIATE}, [IR_OP_AND] = {X86_AND, X86_AND_IMMEDIATE},
        [IR_OP_OR] = {X86_OR, X86_OR_IMMEDIATE},      [IR_OP_XOR] = {X86_XOR, X86_XOR_IMMEDIATE},
        [IR_OP_AND_NOT] = {X86_ANDN, X86_NONE},
    };
    int32_t immediate = 0;
    if (op == IR_OP_LOW32)
        return lower_op(l, CLASS_SCALAR, X86_MOV, 0, x, 0);
    if (op == IR_OP_ISUB && fits_immediate(l, x, wide, &immediate) && !immediate)
        return sized(l, lower_tied_op(l, CLASS_SCALAR, X86_NEG, y, 0, 0), wide);
    if (op != IR_OP_AND_NOT && fits_immediate(l, y, wide, &immediate))
        y = 0;
    else
        immediate = 0;
    if (op == IR_OP_IADD)
        return sized(l, lower_load_op(l, CLASS_SCALAR, X86_LEA, (struct lower_address){x, y, 0, immediate}), wide);
    enum x86_opcode opcode = opcodes[op][!y];
    if (opcode == X86_IMUL_IMMEDIATE || (x86_forms[opcode].traits & X86_VEX))
        return sized(l, lower_op(l, CLASS_SCALAR, opcode, y, x, immediate), wide);
    return sized(l, lower_tied_op(l, CLASS_SCALAR, opcode, x, y, immediate), wide);
}

machine_value x86_find_lowest_bit(struct lowering *l, machine_value x)
{
    return lower_op(l, CLASS_SCALAR, X86_TZCNT, 0, x, 0);
}

machine_value x86_clear_lowest_bit(struct lowering *l, machine_value x)
{
    return lower_op(l, CLASS_SCALAR, X86_BLSR, 0, x, 0);
}

void x86_compare_scalars(struct lowering *l, machine_value x, machine_value y, bool wide)
{
    int32_t immediate;
    bool is_immediate = fits_immediate(l, y, wide, &immediate);
    struct machine_instruction *compare = lower_add(l, MACHINE_PLAIN, is_immediate ? X86_CMP_IMMEDIATE : X86_CMP);
    compare->sources[TIED] = is_immediate ? 0 : x;
    compare->sources[RIGHT] = is_immediate ? x : y;
    compare->immediate = immediate;
    compare->wide = wide;
}

void x86_test_scalar(struct lowering *l, machine_value x, uint32_t bit)
{
    struct machine_instruction *test = lower_add(l, MACHINE_PLAIN, X86_TEST_IMMEDIATE);
    test->sources[RIGHT] = x;
    test->immediate = (int32_t)bit;
}

machine_value x86_choose(struct lowering *l, enum machine_condition condition, machine_value if_true,
                         machine_value if_false, bool wide)
{
    machine_value result = lower_tied_op(l, CLASS_SCALAR, X86_CMOV, if_false, if_true, 0);
    lower_last(l)->variant = x86_condition(condition);
    return sized(l, result, wide);
}

machine_value x86_truth(struct lowering *l, enum machine_condition condition)
{
    machine_value result = lower_tied_op(l, CLASS_SCALAR, X86_SET, lower_immediate(l, 0), 0, 0);
    lower_last(l)->variant = x86_condition(condition);
    return result;
}
