/* Comparisons, masks and blends. AVX-512 has mask registers, and its comparisons can be limited to a mask for nothing.
 * On AVX2 a mask is a vector whose lanes are all ones or all zeros. */
#include "jit/x86/select.h"

/* Bit 2 of a predicate negates it, for floats and integers alike. */
#define NEGATED_PREDICATE 4

machine_value x86_mask_logic(struct lowering *l, enum ir_op op, machine_value x, machine_value y)
{
    static const uint8_t opcodes[] = {[IR_OP_AND] = X86_KAND,
                                      [IR_OP_OR] = X86_KOR,
                                      [IR_OP_XOR] = X86_KXOR,
                                      [IR_OP_AND_NOT] = X86_KANDN,
                                      [IR_OP_NOT] = X86_KNOT};
    if (!is_avx512(l))
        return x86_operate(l, op, x, y);
    bool swap = op == IR_OP_AND_NOT || op == IR_OP_NOT;
    return lower_op(l, CLASS_MASK, opcodes[op], swap ? y : x, swap ? x : y, 0);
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
    return lower_limit(l, mask, negate ^ (op == IR_OP_INE || op == IR_OP_ILE), within);
}

static bool is_usually_in_memory(const struct lowering *l, machine_value value)
{
    const struct machine_register *v = &l->program->values.items[value];
    return v->home == HOME_MEMORY || v->is_word;
}

machine_value x86_compare(struct lowering *l, enum ir_op op, machine_value x, machine_value y, bool negate,
                          machine_value within)
{
    /* For each comparison, with its operands in order and swapped. */
    static const uint8_t predicates[][2] = {
        [IR_OP_FEQ] = {0, 0}, [IR_OP_FNE] = {4, 4}, [IR_OP_FLT] = {0x11, 0x1e}, [IR_OP_FLE] = {0x12, 0x1d},
        [IR_OP_IEQ] = {0, 0}, [IR_OP_INE] = {4, 4}, [IR_OP_ILT] = {1, 6},       [IR_OP_ILE] = {2, 5},
        [IR_OP_ULT] = {1, 6}, [IR_OP_ULE] = {2, 5},
    };
    if (!is_avx512(l) && ir_op_is(op, IR_COMPARES_INTS))
        return compare_integers(l, op, x, y, negate, within);
    bool swap = is_usually_in_memory(l, x) && !is_usually_in_memory(l, y);
    enum x86_opcode opcode = ir_op_is(op, IR_COMPARES_FLOATS)     ? X86_CMPPS
                             : op == IR_OP_ULT || op == IR_OP_ULE ? X86_PCMPUD
                                                                  : X86_PCMPD;
    int32_t predicate = predicates[op][swap] ^ (negate ? NEGATED_PREDICATE : 0);
    machine_value mask = lower_op(l, lower_mask_class(l), opcode, swap ? y : x, swap ? x : y, predicate);
    if (!is_avx512(l))
        return lower_limit(l, mask, false, within);
    lower_last(l)->sources[MASK] = within;
    return mask;
}

machine_value x86_test_bits(struct lowering *l, machine_value x, machine_value y, bool any, machine_value within)
{
    machine_value mask = lower_op(l, CLASS_MASK, any ? X86_PTESTMD : X86_PTESTNMD, x, y, 0);
    lower_last(l)->sources[MASK] = within;
    return mask;
}

machine_value x86_blend(struct lowering *l, machine_value mask, machine_value if_true, machine_value if_false)
{
    bool zeroing = if_false == l->zero;
    machine_value result = lower_vector_op(l, is_avx512(l) ? X86_BLENDMPS : X86_BLENDVPS, if_false, if_true);
    lower_last(l)->sources[MASK] = mask;
    if (zeroing) {
        lower_last(l)->opcode = X86_MOVUPS;
        lower_last(l)->sources[LEFT] = 0;
        lower_last(l)->zeroing = true;
    }
    return result;
}

enum machine_condition x86_test_masks(struct lowering *l, machine_value x, machine_value y, bool all)
{
    struct machine_instruction *test = lower_add(l, MACHINE_PLAIN, is_avx512(l) ? X86_KTEST : X86_TESTPS);
    test->sources[TIED] = x;
    test->sources[RIGHT] = y;
    return all ? WHEN_BELOW : WHEN_NOT_EQUAL;
}

machine_value x86_mask_bits(struct lowering *l, machine_value mask)
{
    return lower_op(l, CLASS_SCALAR, is_avx512(l) ? X86_KMOV_TO_SCALAR : X86_MOVMSKPS, 0, mask, 0);
}

machine_value x86_mask_from_bits(struct lowering *l, machine_value bits)
{
    const struct machine_register *source = lower_register(l, bits);
    if (source->home == HOME_MEMORY)
        return lower_in_memory(l, CLASS_MASK, source->base, source->displacement, false);
    return lower_op(l, CLASS_MASK, X86_KMOV_FROM_SCALAR, 0, bits, 0);
}
