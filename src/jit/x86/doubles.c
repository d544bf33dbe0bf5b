/* Comparisons and conversions of doubles. */
#include "jit/x86/select.h"

#define TWO_TO_THE_31 UINT64_C(0x41e0000000000000)
#define LARGEST_UINT32 UINT64_C(0x41efffffffe00000)
#define LARGEST_INT32 UINT64_C(0x41dfffffffc00000)

static machine_value wide_op(struct lowering *l, enum x86_opcode opcode, machine_value left, machine_value right)
{
    machine_value result = lower_vector_op(l, opcode, left, right);
    lower_last(l)->wide = true;
    return result;
}

static machine_value words_of_pair(struct lowering *l, const machine_value pair[2], int32_t which)
{
    return lower_op(l, CLASS_VECTOR, X86_SHUFPS, pair[0], pair[1], which);
}

machine_value x86_compare_doubles(struct lowering *l, enum ir_op op, const machine_value x[2], const machine_value y[2])
{
    static const uint8_t predicates[] = {[IR_OP_FEQ] = 0, [IR_OP_FNE] = 4, [IR_OP_FLT] = 0x11, [IR_OP_FLE] = 0x12};
    machine_value outcomes[2];
    for (unsigned part = 0; part < 2; part++) {
        machine_value mask = lower_op(l, lower_mask_class(l), X86_CMPPS, x[part], y[part], predicates[op]);
        lower_last(l)->wide = true;
        outcomes[part] =
            is_avx512(l) ? lower_blend(l, mask, lower_double_constant(l, UINT64_MAX), lower_splat(l, 0)) : mask;
        lower_last(l)->wide = true;
    }
    machine_value words = words_of_pair(l, outcomes, SHUFFLE_EVEN);
    return is_avx512(l) ? lower_op(l, CLASS_MASK, X86_PTESTMD, words, words, 0) : words;
}

/* Unsigned integers are converted as signed ones that are 2^31 less. */
static machine_value flip_sign(struct lowering *l, machine_value words)
{
    return lower_vector_op(l, X86_PXOR, words, lower_splat(l, BIT(31)));
}

void x86_widen(struct lowering *l, const struct ir_instruction *conversion, machine_value x, machine_value pair[2])
{
    static const uint32_t lanes[2][IR_LANES] = {{0, 1, 4, 5, 8, 9, 12, 13}, {2, 3, 6, 7, 10, 11, 14, 15}};
    bool is_float = conversion->source_type == IR_F32, is_unsigned = !is_float && !conversion->bits;
    machine_value words = is_unsigned ? flip_sign(l, x) : x;
    for (unsigned part = 0; part < 2; part++) {
        machine_value half = lower_vector_op(l, X86_PERMD, lower_table(l, lanes[part], false), words);
        pair[part] = lower_vector_op(l, is_float ? X86_CVTPS2PD : X86_CVTDQ2PD, 0, half);
        pair[part] =
            is_unsigned ? wide_op(l, X86_ADDPS, pair[part], lower_double_constant(l, TWO_TO_THE_31)) : pair[part];
    }
}

/* Too low a value needs no clamp, since it converts to the least signed integer. */
static machine_value to_integers(struct lowering *l, machine_value x, bool is_signed)
{
    x = wide_op(l, X86_MINPS, lower_double_constant(l, is_signed ? LARGEST_INT32 : LARGEST_UINT32), x);
    if (!is_signed) {
        x = lower_op(l, CLASS_VECTOR, X86_ROUNDPD, 0, x, IR_TO_ZERO | X86_NO_PRECISION_EXCEPTION);
        x = wide_op(l, X86_SUBPS, x, lower_double_constant(l, TWO_TO_THE_31));
    }
    return lower_vector_op(l, X86_CVTTPD2DQ, 0, x);
}

machine_value x86_narrow(struct lowering *l, const struct ir_instruction *conversion, const machine_value pair[2])
{
    static const uint32_t spread[IR_LANES] = {0, 1, 0, 0, 2, 3, 0, 0, 4, 5, 0, 0, 6, 7};
    bool to_float = conversion->type == IR_F32, is_signed = conversion->bits;
    machine_value halves[2];
    for (unsigned part = 0; part < 2; part++) {
        machine_value half =
            to_float ? lower_vector_op(l, X86_CVTPD2PS, 0, pair[part]) : to_integers(l, pair[part], is_signed);
        halves[part] = lower_vector_op(l, X86_PERMD, lower_table(l, spread, false), half);
    }
    machine_value words = words_of_pair(l, halves, SHUFFLE_FIRST);
    if (!is_signed)
        return to_float ? words : flip_sign(l, words);
    machine_value is_number = x86_compare_doubles(l, IR_OP_FEQ, pair, pair);
    return lower_blend(l, is_number, words, lower_splat(l, 0));
}
