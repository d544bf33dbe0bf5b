/* Uniform integers, pointers and masks, in general registers. */
#include "jit/x86/lower.h"

static machine_value sized(struct lowering *l, machine_value result, bool wide)
{
    lower_last(l)->wide = wide;
    return result;
}

machine_value lower_scalar_with_immediate(struct lowering *l, enum x86_opcode opcode, machine_value x,
                                          int32_t immediate, bool wide)
{
    return sized(l, lower_tied_op(l, CLASS_SCALAR, opcode, x, 0, immediate), wide);
}

static bool fits_immediate(const struct lowering *l, ir_value value, int32_t *immediate)
{
    const struct ir_instruction *constant = &l->code[value];
    *immediate = (int32_t)constant->bits;
    return constant->op == IR_OP_CONSTANT && (!ir_is_wide(constant->type) || (int64_t)constant->bits == *immediate);
}

static void compare_immediate(struct lowering *l, machine_value x, int32_t immediate, bool wide)
{
    struct machine_instruction *compare = lower_add(l, MACHINE_PLAIN, X86_CMP_IMMEDIATE);
    compare->sources[RIGHT] = x;
    compare->immediate = immediate;
    compare->wide = wide;
}

void lower_compare_scalars(struct lowering *l, machine_value x, machine_value y, bool wide)
{
    struct machine_instruction *compare = lower_add(l, MACHINE_PLAIN, X86_CMP);
    compare->sources[TIED] = x;
    compare->sources[RIGHT] = y;
    compare->wide = wide;
}

static void compare(struct lowering *l, const ir_value operands[2])
{
    bool wide = ir_is_wide(l->code[operands[0]].type);
    machine_value x = lower_scalar(l, operands[0]);
    int32_t immediate = 0;
    if (fits_immediate(l, operands[1], &immediate)) {
        compare_immediate(l, x, immediate, wide);
        return;
    }
    lower_compare_scalars(l, x, lower_scalar(l, operands[1]), wide);
}

static enum x86_condition set_flags(struct lowering *l, const struct ir_instruction *test)
{
    static const uint8_t conditions[] = {X86_EQUAL,         X86_NOT_EQUAL, X86_LESS,
                                         X86_LESS_OR_EQUAL, X86_BELOW,     X86_BELOW_OR_EQUAL};
    if (test->op == IR_OP_NOT)
        return lower_test(l, test->operands[0]) ^ 1;
    if (ir_is_comparison(test->op)) {
        compare(l, test->operands);
        return conditions[test->op - IR_OP_IEQ];
    }
    machine_value mask = lower_vector(l, test->operands[0]);
    lower_test_masks(l, mask, l->active ? l->active : test->op == IR_OP_ANY ? mask : lower_mask_constant(l, true));
    return test->op == IR_OP_ANY ? X86_NOT_EQUAL : X86_BELOW;
}

enum x86_condition lower_test(struct lowering *l, ir_value mask)
{
    if (lower_is_fused(l, mask))
        return set_flags(l, &l->code[mask]);
    if (l->values[mask].plan & PLAN_SCALAR_CAPABLE)
        compare_immediate(l, lower_scalar(l, mask), 0, false);
    else
        lower_test_masks(l, lower_vector(l, mask), lower_vector(l, mask));
    return X86_NOT_EQUAL;
}

static machine_value choose(struct lowering *l, enum x86_condition condition, machine_value if_true,
                            machine_value if_false, bool wide)
{
    machine_value result = lower_tied_op(l, CLASS_SCALAR, X86_CMOV, if_false, if_true, 0);
    lower_last(l)->variant = condition;
    return sized(l, result, wide);
}

machine_value lower_scalar_bounded(struct lowering *l, machine_value x, uint32_t bound, uint32_t otherwise)
{
    compare_immediate(l, x, (int32_t)bound, false);
    return choose(l, X86_BELOW, x, lower_immediate(l, otherwise), false);
}

static machine_value flags_to_scalar(struct lowering *l, enum x86_condition condition)
{
    machine_value result = lower_tied_op(l, CLASS_SCALAR, X86_SET, lower_immediate(l, 0), 0, 0);
    lower_last(l)->variant = condition;
    return result;
}

static machine_value arithmetic(struct lowering *l, const struct ir_instruction *instruction, machine_value x)
{
    static const uint8_t opcodes[][2] = {
        [IR_OP_ISUB] = {X86_SUB, X86_SUB_IMMEDIATE},  [IR_OP_IMUL] = {X86_IMUL, X86_IMUL_IMMEDIATE},
        [IR_OP_SHL] = {X86_SHLX, X86_SHL_IMMEDIATE},  [IR_OP_ISHR] = {X86_SARX, X86_SAR_IMMEDIATE},
        [IR_OP_USHR] = {X86_SHRX, X86_SHR_IMMEDIATE}, [IR_OP_AND] = {X86_AND, X86_AND_IMMEDIATE},
        [IR_OP_OR] = {X86_OR, X86_OR_IMMEDIATE},      [IR_OP_XOR] = {X86_XOR, X86_XOR_IMMEDIATE},
        [IR_OP_AND_NOT] = {X86_ANDN, X86_NONE},
    };
    enum ir_op op = instruction->op;
    bool wide = ir_is_wide(instruction->type);
    int32_t immediate = 0;
    bool is_immediate = op != IR_OP_AND_NOT && fits_immediate(l, instruction->operands[1], &immediate);
    machine_value y = is_immediate ? 0 : lower_scalar(l, instruction->operands[1]);
    if (op == IR_OP_IADD)
        return sized(l, lower_load(l, CLASS_SCALAR, X86_LEA, (struct lower_address){x, y, 0, y ? 0 : immediate}), wide);
    enum x86_opcode opcode = opcodes[op][is_immediate];
    if (opcode == X86_IMUL_IMMEDIATE || (x86_forms[opcode].traits & X86_VEX))
        return sized(l, lower_op(l, CLASS_SCALAR, opcode, y, x, y ? 0 : immediate), wide);
    return sized(l, lower_tied_op(l, CLASS_SCALAR, opcode, x, y, y ? 0 : immediate), wide);
}

static machine_value join(struct lowering *l, machine_value low, ir_value high)
{
    if (lower_is_constant(l, high, 0))
        return low;
    machine_value shifted = lower_scalar_with_immediate(l, X86_SHL_IMMEDIATE, lower_scalar(l, high), 32, true);
    return sized(l, lower_tied_op(l, CLASS_SCALAR, X86_OR, shifted, low, 0), true);
}

static machine_value predict(struct lowering *l, machine_value x)
{
    machine_value result = lower_new_variable(l, CLASS_SCALAR);
    lower_copy(l, MACHINE_COPY, result, lower_immediate(l, 0));
    for (int32_t bit = 1; bit < 16; bit *= 2) {
        uint32_t clear = l->program->label_count++;
        compare_immediate(l, x, bit, false);
        lower_last(l)->opcode = X86_TEST_IMMEDIATE;
        lower_jump(l, X86_EQUAL, clear);
        lower_scalar_with_immediate(l, X86_OR_IMMEDIATE, result, bit, false);
        lower_last(l)->result = result;
        lower_label(l, clear);
    }
    return result;
}

machine_value lower_scalar_instruction(struct lowering *l, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    enum ir_op op = instruction->op;
    bool wide = ir_is_wide(instruction->type);
    switch (op) {
    case IR_OP_ARGUMENTS: return l->arguments;
    case IR_OP_BATCH:
        return lower_scalar_with_immediate(l, X86_SHR_IMMEDIATE, l->first_lane, __builtin_ctz(IR_LANES), false);
    case IR_OP_IEQ ... IR_OP_ULE:
    case IR_OP_ANY:
    case IR_OP_ALL: return flags_to_scalar(l, set_flags(l, instruction));
    case IR_OP_MASK_TO_BITS: return lower_mask_bits(l, lower_mask_within(l, operands[0], false, l->active), true);
    case IR_OP_LEAST_CORNER: return lower_least_corner(l, lower_vector(l, operands[0]));
    case IR_OP_SELECT: {
        machine_value if_true = lower_scalar(l, operands[1]), if_false = lower_scalar(l, operands[2]);
        return choose(l, lower_test(l, operands[0]), if_true, if_false, wide);
    }
    default: break;
    }
    machine_value x = lower_scalar(l, operands[0]);
    switch (op) {
    case IR_OP_BITCAST:
    case IR_OP_FIRST_LANE: return x;
    case IR_OP_PREDICT: return predict(l, x);
    case IR_OP_LOW32: return lower_op(l, CLASS_SCALAR, X86_MOV, 0, x, 0);
    case IR_OP_HIGH32: return lower_scalar_with_immediate(l, X86_SHR_IMMEDIATE, x, 32, true);
    case IR_OP_JOIN64: return join(l, x, operands[1]);
    case IR_OP_NOT:
        return lower_scalar_with_immediate(l, X86_XOR_IMMEDIATE, x, instruction->type == IR_MASK ? 1 : -1, wide);
    case IR_OP_IMIN ... IR_OP_UMAX: {
        machine_value y = lower_scalar(l, operands[1]);
        compare(l, operands);
        enum x86_condition less = op <= IR_OP_IMAX ? X86_LESS : X86_BELOW;
        return choose(l, less ^ (op == IR_OP_IMIN || op == IR_OP_UMIN), y, x, wide);
    }
    default: return arithmetic(l, instruction, x);
    }
}
