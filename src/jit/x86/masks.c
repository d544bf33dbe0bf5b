/* Comparisons, masks and blends. AVX-512 has mask registers, and its comparisons can be limited to a mask for nothing.
 * On AVX2 a mask is a vector whose lanes are all ones or all zeros. */
#include "jit/x86/lower.h"

/* Bit 2 of a predicate negates it, for floats and integers alike. */
#define NEGATED_PREDICATE 4

machine_value lower_mask_op(struct lowering *l, enum ir_op op, machine_value x, machine_value y)
{
    static const uint8_t opcodes[][2] = {
        {X86_PAND, X86_KAND}, {X86_POR, X86_KOR}, {X86_PXOR, X86_KXOR}, {X86_PANDN, X86_KANDN}};
    if (op == IR_OP_AND && (!x || !y))
        return x | y;
    if (op == IR_OP_AND_NOT && !x)
        return l->avx512 ? lower_op(l, CLASS_MASK, X86_KNOT, 0, y, 0)
                         : lower_vector_op(l, X86_PXOR, y, lower_splat(l, UINT32_MAX));
    if (op == IR_OP_OR && !y)
        return lower_mask_constant(l, true);
    enum x86_opcode opcode = opcodes[op - IR_OP_AND][l->avx512];
    return lower_op(l, lower_mask_class(l), opcode, op == IR_OP_AND_NOT ? y : x, op == IR_OP_AND_NOT ? x : y, 0);
}

static machine_value limit(struct lowering *l, machine_value mask, bool negate, machine_value within)
{
    return lower_mask_op(l, negate ? IR_OP_AND_NOT : IR_OP_AND, within, mask);
}

/* AVX2 has only "equal" and "signed greater". */
static machine_value compare_integers(struct lowering *l, enum ir_op op, machine_value x, machine_value y, bool negate,
                                      machine_value within)
{
    if (op == IR_OP_ULT || op == IR_OP_ULE) {
        y = lower_vector_op(l, op == IR_OP_ULT ? X86_PMAXUD : X86_PMINUD, x, y);
        op = op == IR_OP_ULT ? IR_OP_INE : IR_OP_IEQ;
    }
    machine_value mask = op == IR_OP_ILT   ? lower_vector_op(l, X86_PCMPGTD, y, x)
                         : op == IR_OP_ILE ? lower_vector_op(l, X86_PCMPGTD, x, y)
                                           : lower_vector_op(l, X86_PCMPEQD, x, y);
    return limit(l, mask, negate ^ (op == IR_OP_INE || op == IR_OP_ILE), within);
}

static bool is_usually_in_memory(const struct lowering *l, machine_value value)
{
    const struct machine_register *v = &l->program->values.items[value];
    return v->home == HOME_MEMORY || v->is_word;
}

machine_value lower_compare(struct lowering *l, enum ir_op op, machine_value x, machine_value y, bool negate,
                            machine_value within)
{
    /* For each comparison, with its operands in order and swapped. */
    static const uint8_t predicates[][2] = {{0, 0}, {4, 4}, {0x11, 0x1e}, {0x12, 0x1d}, {0, 0},
                                            {4, 4}, {1, 6}, {2, 5},       {1, 6},       {2, 5}};
    if (!l->avx512 && op >= IR_OP_IEQ)
        return compare_integers(l, op, x, y, negate, within);
    bool swap = is_usually_in_memory(l, x) && !is_usually_in_memory(l, y);
    enum x86_opcode opcode = op < IR_OP_IEQ ? X86_CMPPS : op < IR_OP_ULT ? X86_PCMPD : X86_PCMPUD;
    int32_t predicate = predicates[op - IR_OP_FEQ][swap] ^ (negate ? NEGATED_PREDICATE : 0);
    machine_value mask = lower_op(l, lower_mask_class(l), opcode, swap ? y : x, swap ? x : y, predicate);
    if (!l->avx512)
        return limit(l, mask, false, within);
    lower_last(l)->sources[MASK] = within;
    return mask;
}

machine_value lower_mask_within(struct lowering *l, ir_value mask, bool negate, machine_value within)
{
    if (lower_is_fused(l, mask))
        return lower_mask_instruction(l, &l->code[mask], negate, within);
    return limit(l, lower_vector(l, mask), negate, within);
}

static machine_value test_bits(struct lowering *l, const struct ir_instruction *both, bool any_set,
                               machine_value within)
{
    machine_value x = lower_vector(l, both->operands[0]), y = lower_vector(l, both->operands[1]);
    machine_value mask = lower_op(l, CLASS_MASK, any_set ? X86_PTESTMD : X86_PTESTNMD, x, y, 0);
    lower_last(l)->sources[MASK] = within;
    return mask;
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
    if (lower_is_fused(l, operands[0]))
        return test_bits(l, &l->code[operands[0]], negate ^ (op == IR_OP_INE), within);
    machine_value x = lower_vector(l, operands[0]), y = lower_vector(l, operands[1]);
    return ir_is_comparison(op) ? lower_compare(l, op, x, y, negate, within) : lower_mask_op(l, op, x, y);
}

machine_value lower_blend(struct lowering *l, machine_value mask, machine_value if_true, machine_value if_false)
{
    if (!mask)
        return if_true;
    if (l->program->values.items[if_true].class == CLASS_MASK) {
        machine_value chosen = lower_mask_op(l, IR_OP_AND, mask, if_true);
        return lower_mask_op(l, IR_OP_OR, chosen, lower_mask_op(l, IR_OP_AND_NOT, if_false, mask));
    }
    if (!l->avx512 && (if_false == l->zero || if_true == l->zero))
        return if_false == l->zero ? lower_vector_op(l, X86_PAND, mask, if_true)
                                   : lower_vector_op(l, X86_PANDN, mask, if_false);
    bool zeroing = if_false == l->zero;
    machine_value result = lower_vector_op(l, l->avx512 ? X86_BLENDMPS : X86_BLENDVPS, if_false, if_true);
    lower_last(l)->sources[MASK] = mask;
    if (zeroing) {
        lower_last(l)->opcode = X86_MOVUPS;
        lower_last(l)->sources[LEFT] = 0;
        lower_last(l)->zeroing = true;
    }
    return result;
}

void lower_test_masks(struct lowering *l, machine_value x, machine_value y)
{
    struct machine_instruction *test = lower_add(l, MACHINE_PLAIN, l->avx512 ? X86_KTEST : X86_TESTPS);
    test->sources[TIED] = x;
    test->sources[RIGHT] = y;
}

machine_value lower_mask_bits(struct lowering *l, machine_value mask, bool in_batch)
{
    machine_value bits = mask ? lower_op(l, CLASS_SCALAR, l->avx512 ? X86_KMOV_TO_SCALAR : X86_MOVMSKPS, 0, mask, 0)
                              : lower_immediate(l, BIT(l->lanes) - 1);
    return in_batch && !l->avx512 ? lower_op(l, CLASS_SCALAR, X86_SHLX, l->slice, bits, 0) : bits;
}

machine_value lower_mask_from_bits(struct lowering *l, machine_value bits)
{
    const struct machine_register *source = &l->program->values.items[bits];
    if (l->avx512 && source->home == HOME_MEMORY)
        return lower_in_memory(l, CLASS_MASK, source->base, source->displacement, false);
    if (l->avx512)
        return lower_op(l, CLASS_MASK, X86_KMOV_FROM_SCALAR, 0, bits, 0);
    uint32_t words[IR_LANES];
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        words[lane] = BIT(lane);
    machine_value own_bits = lower_table(l, words, true);
    return lower_vector_op(l, X86_PCMPEQD, lower_vector_op(l, X86_PAND, lower_broadcast(l, bits), own_bits), own_bits);
}
