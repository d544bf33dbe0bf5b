/* Doubles. Like any 64-bit value they may be two vectors of halves, but arithmetic needs them interleaved, as a pair of
 * vectors: one with the first two lanes of each quad, and one with the last two. A chain of arithmetic stays so. */
#include "jit/x86/lower.h"

#define EVEN_WORDS 0x88
#define ODD_WORDS 0xdd
#define FIRST_PAIRS 0x44
#define TWO_TO_THE_31 UINT64_C(0x41e0000000000000)
#define LARGEST_UINT32 UINT64_C(0x41efffffffe00000)
#define LARGEST_INT32 UINT64_C(0x41dfffffffc00000)

bool lower_takes_pairs(const struct ir_instruction *instruction)
{
    enum ir_op op = instruction->op;
    bool is_arithmetic = (op >= IR_OP_FADD && op <= IR_OP_FMA) || op == IR_OP_SQRT || op == IR_OP_ROUND ||
                         (op >= IR_OP_FEQ && op <= IR_OP_FLE) || (op == IR_OP_CONVERT && instruction->type != IR_I64);
    return is_arithmetic && instruction->source_type == IR_F64;
}

bool lower_makes_pairs(const struct ir_instruction *instruction)
{
    return instruction->type == IR_F64 &&
           (lower_takes_pairs(instruction) || (instruction->op == IR_OP_CONVERT && instruction->source_type != IR_I64));
}

static machine_value constant(struct lowering *l, uint64_t bits)
{
    uint32_t words[IR_LANES];
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        words[lane] = (uint32_t)(bits >> lane % 2 * 32);
    return lower_table(l, words, false);
}

static machine_value part_of(struct lowering *l, ir_value value, unsigned part)
{
    return l->code[value].op == IR_OP_CONSTANT ? constant(l, l->code[value].bits) : l->values[value].pair[part];
}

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

void lower_complete_double(struct lowering *l, struct lower_value *value)
{
    if (!value->pair[0] && (value->plan & PLAN_NEEDS_PAIR) && value->vector) {
        for (unsigned part = 0; part < 2; part++)
            value->pair[part] = lower_vector_op(l, X86_UNPCKLPS + part, value->vector, value->high);
    } else if (value->pair[0] && (value->plan & (PLAN_NEEDS_VECTOR | PLAN_NEEDS_SCALAR))) {
        value->vector = words_of_pair(l, value->pair, EVEN_WORDS);
        value->high = words_of_pair(l, value->pair, ODD_WORDS);
    }
}

static machine_value compare(struct lowering *l, enum ir_op op, ir_value x, ir_value y)
{
    static const uint8_t predicates[] = {0, 4, 0x11, 0x12};
    machine_value outcomes[2];
    for (unsigned part = 0; part < 2; part++) {
        machine_value left = part_of(l, x, part), right = part_of(l, y, part);
        machine_value mask = lower_op(l, lower_mask_class(l), X86_CMPPS, left, right, predicates[op - IR_OP_FEQ]);
        lower_last(l)->wide = true;
        outcomes[part] = l->avx512 ? lower_blend(l, mask, constant(l, UINT64_MAX), lower_splat(l, 0)) : mask;
        lower_last(l)->wide = true;
    }
    machine_value words = words_of_pair(l, outcomes, EVEN_WORDS);
    return l->avx512 ? lower_op(l, CLASS_MASK, X86_PTESTMD, words, words, 0) : words;
}

/* Unsigned integers are converted as signed ones that are 2^31 less. */
static machine_value flip_sign(struct lowering *l, machine_value words)
{
    return lower_vector_op(l, X86_PXOR, words, lower_splat(l, BIT(31)));
}

static void widen(struct lowering *l, const struct ir_instruction *conversion, machine_value pair[2])
{
    static const uint32_t lanes[2][IR_LANES] = {{0, 1, 4, 5, 8, 9, 12, 13}, {2, 3, 6, 7, 10, 11, 14, 15}};
    bool is_float = conversion->source_type == IR_F32, is_unsigned = !is_float && !conversion->bits;
    machine_value words = lower_vector(l, conversion->operands[0]);
    words = is_unsigned ? flip_sign(l, words) : words;
    for (unsigned part = 0; part < 2; part++) {
        machine_value half = lower_vector_op(l, X86_PERMD, lower_table(l, lanes[part], false), words);
        pair[part] = lower_vector_op(l, is_float ? X86_CVTPS2PD : X86_CVTDQ2PD, 0, half);
        pair[part] = is_unsigned ? wide_op(l, X86_ADDPS, pair[part], constant(l, TWO_TO_THE_31)) : pair[part];
    }
}

/* Too low a value needs no clamp, since it converts to the least signed integer. */
static machine_value to_integers(struct lowering *l, machine_value x, bool is_signed)
{
    x = wide_op(l, X86_MINPS, constant(l, is_signed ? LARGEST_INT32 : LARGEST_UINT32), x);
    if (!is_signed) {
        x = lower_op(l, CLASS_VECTOR, X86_ROUNDPD, 0, x, IR_TO_ZERO | X86_NO_PRECISION_EXCEPTION);
        x = wide_op(l, X86_SUBPS, x, constant(l, TWO_TO_THE_31));
    }
    return lower_vector_op(l, X86_CVTTPD2DQ, 0, x);
}

static machine_value narrow(struct lowering *l, const struct ir_instruction *conversion)
{
    static const uint32_t spread[IR_LANES] = {0, 1, 0, 0, 2, 3, 0, 0, 4, 5, 0, 0, 6, 7};
    ir_value x = conversion->operands[0];
    bool to_float = conversion->type == IR_F32, is_signed = conversion->bits;
    machine_value halves[2];
    for (unsigned part = 0; part < 2; part++) {
        machine_value half = part_of(l, x, part);
        half = to_float ? lower_vector_op(l, X86_CVTPD2PS, 0, half) : to_integers(l, half, is_signed);
        halves[part] = lower_vector_op(l, X86_PERMD, lower_table(l, spread, false), half);
    }
    machine_value words = words_of_pair(l, halves, FIRST_PAIRS);
    if (!is_signed)
        return to_float ? words : flip_sign(l, words);
    machine_value is_number = compare(l, IR_OP_FEQ, x, x);
    return lower_blend(l, is_number, words, lower_splat(l, 0));
}

void lower_double_instruction(struct lowering *l, const struct ir_instruction *instruction, struct lower_value *result)
{
    const ir_value *operands = instruction->operands;
    if (ir_is_comparison(instruction->op)) {
        result->vector = compare(l, instruction->op, operands[0], operands[1]);
    } else if (instruction->op != IR_OP_CONVERT) {
        for (unsigned part = 0; part < 2; part++) {
            machine_value parts[3] = {0};
            for (unsigned i = 0; i < 3 && operands[i]; i++)
                parts[i] = part_of(l, operands[i], part);
            result->pair[part] = lower_float_arithmetic(l, instruction, parts, true);
        }
    } else if (instruction->type == IR_F64) {
        widen(l, instruction, result->pair);
    } else {
        result->vector = narrow(l, instruction);
    }
}
