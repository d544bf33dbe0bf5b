/* Arithmetic on vectors of integers, and the way to all other operations on 32-bit vectors. */
#include "jit/arm64/select.h"

static const uint8_t direct_opcodes[IR_OP_COUNT] = {
    [IR_OP_FADD] = ARM64_FADD,
    [IR_OP_IADD] = ARM64_ADD_S,
    [IR_OP_ISUB] = ARM64_SUB_S,
    [IR_OP_IMUL] = ARM64_MUL_S,
    [IR_OP_IMIN] = ARM64_SMIN,
    [IR_OP_IMAX] = ARM64_SMAX,
    [IR_OP_UMIN] = ARM64_UMIN,
    [IR_OP_UMAX] = ARM64_UMAX,
    [IR_OP_IABS] = ARM64_ABS,
    [IR_OP_SHL] = ARM64_USHL,
    [IR_OP_AND] = ARM64_AND_B,
    [IR_OP_OR] = ARM64_ORR_B,
    [IR_OP_XOR] = ARM64_EOR_B,
    [IR_OP_AND_NOT] = ARM64_BIC_B,
    [IR_OP_NOT] = ARM64_MVN,
    [IR_OP_ADD16] = ARM64_ADD_H,
    [IR_OP_SUB16] = ARM64_SUB_H,
    [IR_OP_MUL16] = ARM64_MUL_H,
    [IR_OP_UMIN16] = ARM64_UMIN_H,
    [IR_OP_UMAX16] = ARM64_UMAX_H,
    [IR_OP_UADD_SATURATE16] = ARM64_UQADD_H,
    [IR_OP_USUB_SATURATE16] = ARM64_UQSUB_H,
    [IR_OP_UADD_SATURATE8] = ARM64_UQADD_B,
    [IR_OP_INT_TO_FLOAT] = ARM64_SCVTF,
    [IR_OP_UINT_TO_FLOAT] = ARM64_UCVTF,
};

/* Two widening multiplications, and an instruction that takes the high halves of their products. */
static machine_value multiply_high(struct lowering *l, machine_value x, machine_value y, enum arm64_opcode first,
                                   enum arm64_opcode last, enum arm64_opcode unzip)
{
    machine_value products = lower_vector_op(l, first, x, y);
    return lower_vector_op(l, unzip, products, lower_vector_op(l, last, x, y));
}

/* SQRDMULH would saturate the square of -32768. */
static machine_value multiply_and_round(struct lowering *l, machine_value x, machine_value y)
{
    machine_value first = lower_op(l, CLASS_VECTOR, ARM64_RSHRN, lower_vector_op(l, ARM64_SMULL_H, x, y), 0, 15);
    machine_value result = arm64_tied(l, ARM64_RSHRN2, first, lower_vector_op(l, ARM64_SMULL2_H, x, y), 0);
    lower_last(l)->immediate = 15;
    return result;
}

machine_value arm64_operate(struct lowering *l, enum ir_op op, machine_value x, machine_value y)
{
    switch (op) {
    case IR_OP_IMUL_HIGH: return multiply_high(l, x, y, ARM64_SMULL, ARM64_SMULL2, ARM64_UZP2);
    case IR_OP_UMUL_HIGH: return multiply_high(l, x, y, ARM64_UMULL, ARM64_UMULL2, ARM64_UZP2);
    case IR_OP_UMUL_HIGH16: return multiply_high(l, x, y, ARM64_UMULL_H, ARM64_UMULL2_H, ARM64_UZP2_H);
    case IR_OP_IMUL_ROUND16: return multiply_and_round(l, x, y);
    case IR_OP_ISHR: return lower_vector_op(l, ARM64_SSHL, x, arm64_unary(l, ARM64_NEG, y));
    case IR_OP_USHR: return lower_vector_op(l, ARM64_USHL, x, arm64_unary(l, ARM64_NEG, y));
    case IR_OP_HALF_TO_FLOAT: return arm64_unary(l, ARM64_FCVTL, arm64_unary(l, ARM64_XTN_H, x));
    case IR_OP_FLOAT_TO_HALF: return arm64_unary(l, ARM64_UXTL_H, arm64_unary(l, ARM64_FCVTN, x));
    default: return lower_vector_op(l, direct_opcodes[op], x, y);
    }
}

machine_value arm64_shift(struct lowering *l, enum ir_op op, machine_value x, unsigned count)
{
    return lower_op(l, CLASS_VECTOR,
                    op == IR_OP_SHL    ? ARM64_SHL
                    : op == IR_OP_ISHR ? ARM64_SSHR
                                       : ARM64_USHR,
                    x, 0, (int32_t)count);
}

/* The count of a shift to the right by a constant from 1 to 31, or 0. */
static unsigned absorbed_shift(const struct lowering *l, ir_value value)
{
    const struct ir_instruction *shift = arm64_absorb(l, value, IR_OP_USHR);
    return shift && l->code[shift->operands[1]].op == IR_OP_CONSTANT ? l->code[shift->operands[1]].bits % 32 : 0;
}

/* A sum with a product or a shift, as one instruction; or none. */
static machine_value accumulate(struct lowering *l, const struct ir_instruction *sum)
{
    bool is_word = sum->op == IR_OP_IADD;
    for (unsigned n = 2; n--;) {
        ir_value term = sum->operands[n];
        unsigned count = is_word ? absorbed_shift(l, term) : 0;
        if (!count && !arm64_absorb(l, term, is_word ? IR_OP_IMUL : IR_OP_MUL16))
            continue;
        machine_value rest = lower_vector(l, sum->operands[!n]), x = lower_vector(l, l->code[term].operands[0]);
        machine_value y = count ? 0 : lower_vector(l, l->code[term].operands[1]);
        machine_value result = arm64_tied(l, count ? ARM64_USRA : is_word ? ARM64_MLA_S : ARM64_MLA_H, rest, x, y);
        lower_last(l)->immediate = (int32_t)count;
        return result;
    }
    return 0;
}

/* One of the middle bytes of a word, as one instruction; or none. */
static machine_value take_byte(struct lowering *l, const ir_value operands[2])
{
    unsigned count = lower_is_constant(l, operands[1], UINT8_MAX) ? absorbed_shift(l, operands[0]) : 0;
    if (!count || count % 8)
        return 0;
    return arm64_shuffle_bytes(l, lower_vector(l, l->code[operands[0]].operands[0]), 0x80808000 | count / 8);
}

/* There is no comparison for "not equal", so the sides change places. */
static machine_value select_lanes(struct lowering *l, const ir_value operands[3])
{
    const struct ir_instruction *test = &l->code[operands[0]];
    bool swap = (arm64_absorb(l, operands[0], IR_OP_FNE) || arm64_absorb(l, operands[0], IR_OP_INE)) &&
                !ir_is_wide(test->source_type) && !lower_is_fused(l, test->operands[0]);
    machine_value mask = swap ? lower_mask_instruction(l, test, true, 0) : lower_vector(l, operands[0]);
    machine_value if_true = lower_vector(l, operands[1 + swap]);
    return lower_blend(l, mask, if_true, lower_vector(l, operands[2 - swap]));
}

machine_value arm64_instruction(struct lowering *l, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    enum ir_op op = instruction->op;
    machine_value result = op == IR_OP_IADD || op == IR_OP_ADD16 ? accumulate(l, instruction)
                           : op == IR_OP_AND                     ? take_byte(l, operands)
                                                                 : arm64_float_instruction(l, instruction);
    if (result)
        return result;
    machine_value x = lower_vector(l, operands[0]), y = lower_vector(l, operands[1]);
    uint32_t bits = (uint32_t)instruction->bits;
    switch (op) {
    case IR_OP_SELECT: return select_lanes(l, operands);
    case IR_OP_SHL16:
    case IR_OP_USHR16:
        return bits ? lower_op(l, CLASS_VECTOR, op == IR_OP_SHL16 ? ARM64_SHL_H : ARM64_USHR_H, x, 0, (int32_t)bits)
                    : x;
    case IR_OP_SHUFFLE_BYTES: return arm64_shuffle_bytes(l, x, bits);
    case IR_OP_QUAD_SHUFFLE: return arm64_shuffle(l, x, y, bits);
    default: return arm64_operate(l, op, x, y);
    }
}
