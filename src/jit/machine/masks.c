/* Masks. Where a target has no registers for them, a mask is a vector whose lanes are all ones or all zeros. */
#include "jit/machine/lower.h"

machine_value lower_mask_op(struct lowering *l, enum ir_op op, machine_value x, machine_value y)
{
    if (op == IR_OP_AND && (!x || !y))
        return x | y;
    if (op == IR_OP_AND_NOT && !x)
        return l->select->mask_logic(l, IR_OP_NOT, y, 0);
    return op == IR_OP_OR && !y ? lower_mask_constant(l, true) : l->select->mask_logic(l, op, x, y);
}

machine_value lower_limit(struct lowering *l, machine_value mask, bool negate, machine_value within)
{
    return lower_mask_op(l, negate ? IR_OP_AND_NOT : IR_OP_AND, within, mask);
}

machine_value lower_mask_within(struct lowering *l, ir_value mask, bool negate, machine_value within)
{
    if (lower_is_fused(l, mask))
        return lower_mask_instruction(l, &l->code[mask], negate, within);
    return lower_limit(l, lower_vector(l, mask), negate, within);
}

/* Only a comparison or a negation is ever asked to negate or limit itself. */
machine_value lower_mask_instruction(struct lowering *l, const struct ir_instruction *instruction, bool negate,
                                     machine_value within)
{
    const ir_value *operands = instruction->operands;
    enum ir_op op = instruction->op;
    if (op == IR_OP_NOT)
        return lower_mask_within(l, operands[0], !negate, within);
    if (op == IR_OP_AND || op == IR_OP_AND_NOT) {
        if (lower_is_fused(l, operands[0]))
            return lower_mask_within(l, operands[0], false, lower_mask_within(l, operands[1], op == IR_OP_AND_NOT, 0));
        return lower_mask_within(l, operands[1], op == IR_OP_AND_NOT, lower_vector(l, operands[0]));
    }
    bool tests_bits = lower_is_fused(l, operands[0]);
    operands = tests_bits ? l->code[operands[0]].operands : operands;
    machine_value x = lower_vector(l, operands[0]), y = lower_vector(l, operands[1]);
    if (tests_bits)
        return l->select->test_bits(l, x, y, negate ^ (op == IR_OP_INE), within);
    return ir_is_comparison(op) ? l->select->compare(l, op, x, y, negate, within) : lower_mask_op(l, op, x, y);
}

machine_value lower_blend(struct lowering *l, machine_value mask, machine_value if_true, machine_value if_false)
{
    if (!mask)
        return if_true;
    if (lower_register(l, if_true)->class == CLASS_MASK) {
        machine_value chosen = lower_mask_op(l, IR_OP_AND, mask, if_true);
        return lower_mask_op(l, IR_OP_OR, chosen, lower_mask_op(l, IR_OP_AND_NOT, if_false, mask));
    }
    if (lower_mask_class(l) == CLASS_VECTOR && (if_false == l->zero || if_true == l->zero))
        return if_false == l->zero ? lower_mask_op(l, IR_OP_AND, mask, if_true)
                                   : lower_mask_op(l, IR_OP_AND_NOT, if_false, mask);
    return l->select->blend(l, mask, if_true, if_false);
}

void lower_jump_if_none(struct lowering *l, machine_value mask, uint32_t label)
{
    lower_jump(l, l->select->test_masks(l, mask, mask, false) ^ 1, label);
}

machine_value lower_mask_bits(struct lowering *l, machine_value mask, bool in_batch)
{
    machine_value bits = mask ? l->select->mask_bits(l, mask) : lower_immediate(l, BIT(l->lanes) - 1);
    return in_batch && l->slice ? l->select->scalar(l, IR_OP_SHL, bits, l->slice, false) : bits;
}

machine_value lower_mask_from_bits(struct lowering *l, machine_value bits)
{
    if (lower_mask_class(l) == CLASS_MASK)
        return l->select->mask_from_bits(l, bits);
    uint32_t words[IR_LANES];
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        words[lane] = BIT(lane);
    machine_value own_bits = lower_table(l, words, true), spread = lower_broadcast(l, bits);
    if (l->target->has_bit_test)
        return l->select->test_bits(l, spread, own_bits, true, 0);
    return l->select->compare(l, IR_OP_IEQ, l->select->operate(l, IR_OP_AND, spread, own_bits), own_bits, false, 0);
}
