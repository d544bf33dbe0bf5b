/* Uniform integers, pointers and masks, in general registers. */
#include "jit/machine/lower.h"

machine_value lower_scalar_with_constant(struct lowering *l, enum ir_op op, machine_value x, uint32_t constant,
                                         bool wide)
{
    return l->select->scalar(l, op, x, lower_immediate(l, constant), wide);
}

static void compare_with_constant(struct lowering *l, machine_value x, uint32_t constant)
{
    l->select->compare_scalars(l, x, lower_immediate(l, constant), false);
}

void lower_jump_if_zero(struct lowering *l, machine_value x, uint32_t label)
{
    compare_with_constant(l, x, 0);
    lower_jump(l, WHEN_EQUAL, label);
}

static enum machine_condition set_flags(struct lowering *l, const struct ir_instruction *test)
{
    static const uint8_t conditions[IR_OP_COUNT] = {
        [IR_OP_IEQ] = WHEN_EQUAL,         [IR_OP_INE] = WHEN_NOT_EQUAL, [IR_OP_ILT] = WHEN_LESS,
        [IR_OP_ILE] = WHEN_LESS_OR_EQUAL, [IR_OP_ULT] = WHEN_BELOW,     [IR_OP_ULE] = WHEN_BELOW_OR_EQUAL,
    };
    if (test->op == IR_OP_NOT)
        return lower_test(l, test->operands[0]) ^ 1;
    if (ir_is_comparison(test->op)) {
        machine_value x = lower_scalar(l, test->operands[0]), y = lower_scalar(l, test->operands[1]);
        l->select->compare_scalars(l, x, y, ir_is_wide(test->source_type));
        return conditions[test->op];
    }
    bool all = test->op == IR_OP_ALL;
    machine_value mask = lower_vector(l, test->operands[0]);
    return l->select->test_masks(l, mask, l->active ? l->active : all ? lower_mask_constant(l, true) : mask, all);
}

enum machine_condition lower_test(struct lowering *l, ir_value mask)
{
    if (lower_is_fused(l, mask))
        return set_flags(l, &l->code[mask]);
    if (!(l->values[mask].plan & PLAN_SCALAR_CAPABLE))
        return l->select->test_masks(l, lower_vector(l, mask), lower_vector(l, mask), false);
    compare_with_constant(l, lower_scalar(l, mask), 0);
    return WHEN_NOT_EQUAL;
}

machine_value lower_scalar_bounded(struct lowering *l, machine_value x, uint32_t bound, uint32_t otherwise)
{
    compare_with_constant(l, x, bound);
    return l->select->choose(l, WHEN_BELOW, x, lower_immediate(l, otherwise), false);
}

machine_value lower_scalar_arithmetic(struct lowering *l, enum ir_op op, machine_value x, machine_value y, bool wide)
{
    bool is_signed = op == IR_OP_IMIN || op == IR_OP_IMAX, is_least = op == IR_OP_IMIN || op == IR_OP_UMIN;
    if (!is_signed && !is_least && op != IR_OP_UMAX)
        return l->select->scalar(l, op, x, y, wide);
    l->select->compare_scalars(l, x, y, wide);
    return l->select->choose(l, (is_signed ? WHEN_LESS : WHEN_BELOW) ^ is_least, y, x, wide);
}

static machine_value join(struct lowering *l, machine_value low, ir_value high)
{
    if (lower_is_constant(l, high, 0))
        return low;
    machine_value shifted = lower_scalar_with_constant(l, IR_OP_SHL, lower_scalar(l, high), 32, true);
    return l->select->scalar(l, IR_OP_OR, shifted, low, true);
}

static machine_value predict(struct lowering *l, machine_value x)
{
    machine_value result = lower_variable_from(l, lower_immediate(l, 0));
    for (uint32_t bit = 1; bit < 16; bit *= 2) {
        uint32_t clear = l->program->label_count++;
        l->select->test_scalar(l, x, bit);
        lower_jump(l, WHEN_EQUAL, clear);
        lower_scalar_with_constant(l, IR_OP_OR, result, bit, false);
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
    if (ir_is_comparison(op) || op == IR_OP_ANY || op == IR_OP_ALL)
        return l->select->truth(l, set_flags(l, instruction));
    switch (op) {
    case IR_OP_ARGUMENTS: return l->arguments;
    case IR_OP_BATCH: return lower_scalar_with_constant(l, IR_OP_USHR, l->first_lane, __builtin_ctz(IR_LANES), false);
    case IR_OP_MASK_TO_BITS: return lower_mask_bits(l, lower_mask_within(l, operands[0], false, l->active), true);
    case IR_OP_LEAST_CORNER: return l->select->least_corner(l, lower_vector(l, operands[0]));
    case IR_OP_SELECT: {
        machine_value if_true = lower_scalar(l, operands[1]), if_false = lower_scalar(l, operands[2]);
        return l->select->choose(l, lower_test(l, operands[0]), if_true, if_false, wide);
    }
    default: break;
    }
    machine_value x = lower_scalar(l, operands[0]);
    switch (op) {
    case IR_OP_BITCAST:
    case IR_OP_FIRST_LANE: return x;
    case IR_OP_PREDICT: return predict(l, x);
    case IR_OP_LOW32: return l->select->scalar(l, op, x, 0, false);
    case IR_OP_HIGH32: return lower_scalar_with_constant(l, IR_OP_USHR, x, 32, true);
    case IR_OP_JOIN64: return join(l, x, operands[1]);
    case IR_OP_NOT: return l->select->scalar(l, IR_OP_XOR, x, lower_immediate(l, ir_all_ones(instruction->type)), wide);
    default: return lower_scalar_arithmetic(l, op, x, lower_scalar(l, operands[1]), wide);
    }
}
