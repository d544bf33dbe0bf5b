/* Comparisons, masks and blends. A mask is a vector whose lanes are all ones or all zeros. */
#include "jit/arm64/select.h"

machine_value arm64_mask_logic(struct lowering *l, enum ir_op op, machine_value x, machine_value y)
{
    return arm64_operate(l, op, x, y);
}

/* The instructions ask whether their first operand is the greater. */
static const uint8_t comparisons[] = {
    [IR_OP_FEQ] = ARM64_FCMEQ, [IR_OP_FNE] = ARM64_FCMEQ, [IR_OP_FLT] = ARM64_FCMGT, [IR_OP_FLE] = ARM64_FCMGE,
    [IR_OP_IEQ] = ARM64_CMEQ,  [IR_OP_INE] = ARM64_CMEQ,  [IR_OP_ILT] = ARM64_CMGT,  [IR_OP_ILE] = ARM64_CMGE,
    [IR_OP_ULT] = ARM64_CMHI,  [IR_OP_ULE] = ARM64_CMHS,
};

machine_value arm64_compare(struct lowering *l, enum ir_op op, machine_value x, machine_value y, bool negate,
                            machine_value within)
{
    static const uint8_t opposites[IR_OP_COUNT] = {
        [IR_OP_ILT] = IR_OP_ILE, [IR_OP_ILE] = IR_OP_ILT, [IR_OP_ULT] = IR_OP_ULE, [IR_OP_ULE] = IR_OP_ULT};
    if (negate && opposites[op])
        return arm64_compare(l, opposites[op], y, x, false, within);
    negate ^= op == IR_OP_FNE || op == IR_OP_INE;
    if (comparisons[op] == ARM64_CMEQ && negate && y == l->zero)
        return arm64_test_bits(l, x, x, true, within);
    return lower_limit(l, lower_vector_op(l, comparisons[op], y, x), negate, within);
}

machine_value arm64_compare_doubles(struct lowering *l, enum ir_op op, const machine_value x[2],
                                    const machine_value y[2])
{
    machine_value outcomes[2];
    for (unsigned part = 0; part < 2; part++) {
        outcomes[part] = lower_vector_op(l, comparisons[op], y[part], x[part]);
        lower_last(l)->wide = true;
    }
    return lower_limit(l, lower_vector_op(l, ARM64_UZP1, outcomes[0], outcomes[1]), op == IR_OP_FNE, 0);
}

machine_value arm64_test_bits(struct lowering *l, machine_value x, machine_value y, bool any, machine_value within)
{
    return lower_limit(l, lower_vector_op(l, ARM64_CMTST, x, y), !any, within);
}

/* The writer picks the one of three forms that overwrites a source which is no longer needed. */
machine_value arm64_blend(struct lowering *l, machine_value mask, machine_value if_true, machine_value if_false)
{
    return arm64_tied(l, ARM64_BSL, mask, if_true, if_false);
}

static bool is_all_ones(const struct lowering *l, machine_value mask)
{
    return lower_register(l, mask)->base == MACHINE_POOL && lower_register(l, mask)->immediate == UINT32_MAX;
}

/* Looks for a lane that decides it: one that x lacks, or one that both have. */
enum machine_condition arm64_test_masks(struct lowering *l, machine_value x, machine_value y, bool all)
{
    const struct machine_instruction *last = lower_last(l);
    machine_value deciding;
    if (!all)
        deciding = arm64_combine(l, ARM64_ORR_B, x == y ? x : lower_vector_op(l, ARM64_AND_B, x, y));
    else if (is_all_ones(l, y) && last->opcode == ARM64_MVN && last->result == x)
        deciding = arm64_combine(l, ARM64_ORR_B, last->sources[LEFT]);
    else if (is_all_ones(l, y))
        deciding = arm64_unary(l, ARM64_MVN, arm64_combine(l, ARM64_AND_B, x));
    else
        deciding = arm64_combine(l, ARM64_ORR_B, lower_vector_op(l, ARM64_BIC_B, y, x));
    machine_value bits =
        lower_op(l, CLASS_SCALAR, ARM64_UMOV_FIRST, lower_vector_op(l, ARM64_UMAXP, deciding, deciding), 0, 0);
    arm64_compare_scalars(l, bits, lower_immediate(l, 0), true);
    return all ? WHEN_EQUAL : WHEN_NOT_EQUAL;
}

machine_value arm64_mask_bits(struct lowering *l, machine_value mask)
{
    static const uint32_t own_bits[] = {0x00020001, 0x00080004, 0x00200010, 0x00800040};
    machine_value halves = arm64_combine(l, ARM64_UZP1_H, mask);
    halves = lower_vector_op(l, ARM64_AND_B, halves, lower_quad_table(l, own_bits));
    return arm64_extract(l, arm64_unary(l, ARM64_ADDV_H, halves));
}
