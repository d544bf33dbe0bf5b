/* Arithmetic on vectors. Most operations are one instruction; the rest are short sequences, and what is left over goes
 * to the evaluator. */
#include "jit/x86/lower.h"

#define ODD_WORDS 0xdd

static const uint8_t direct_opcodes[IR_OP_COUNT] = {
    [IR_OP_FADD] = X86_ADDPS,
    [IR_OP_FSUB] = X86_SUBPS,
    [IR_OP_FMUL] = X86_MULPS,
    [IR_OP_FDIV] = X86_DIVPS,
    [IR_OP_FMIN] = X86_MINPS,
    [IR_OP_FMAX] = X86_MAXPS,
    [IR_OP_SQRT] = X86_SQRTPS,
    [IR_OP_IADD] = X86_PADDD,
    [IR_OP_ISUB] = X86_PSUBD,
    [IR_OP_IMUL] = X86_PMULLD,
    [IR_OP_IMIN] = X86_PMINSD,
    [IR_OP_IMAX] = X86_PMAXSD,
    [IR_OP_UMIN] = X86_PMINUD,
    [IR_OP_UMAX] = X86_PMAXUD,
    [IR_OP_IABS] = X86_PABSD,
    [IR_OP_AND] = X86_PAND,
    [IR_OP_OR] = X86_POR,
    [IR_OP_XOR] = X86_PXOR,
    [IR_OP_ADD16] = X86_PADDW,
    [IR_OP_SUB16] = X86_PSUBW,
    [IR_OP_MUL16] = X86_PMULLW,
    [IR_OP_UMUL_HIGH16] = X86_PMULHUW,
    [IR_OP_IMUL_ROUND16] = X86_PMULHRSW,
    [IR_OP_UMIN16] = X86_PMINUW,
    [IR_OP_UMAX16] = X86_PMAXUW,
    [IR_OP_UADD_SATURATE16] = X86_PADDUSW,
    [IR_OP_USUB_SATURATE16] = X86_PSUBUSW,
    [IR_OP_SHL16] = X86_PSLLW,
    [IR_OP_USHR16] = X86_PSRLW,
    [IR_OP_UADD_SATURATE8] = X86_PADDUSB,
    [IR_OP_INT_TO_FLOAT] = X86_CVTDQ2PS,
    [IR_OP_TRUNC_TO_INT] = X86_CVTTPS2DQ,
    [IR_OP_ROUND_TO_INT] = X86_CVTPS2DQ,
};

static machine_value with_immediate(struct lowering *l, enum x86_opcode opcode, machine_value x, int32_t immediate)
{
    return lower_op(l, CLASS_VECTOR, opcode, 0, x, immediate);
}

static machine_value with_constant(struct lowering *l, enum x86_opcode opcode, machine_value x, uint32_t constant)
{
    return lower_vector_op(l, opcode, x, lower_splat(l, constant));
}

static machine_value multiply_add(struct lowering *l, const machine_value operands[3], enum ir_negation negation)
{
    machine_value result = lower_vector_op(l, X86_NONE, operands[0], operands[1]);
    struct machine_instruction *instruction = lower_last(l);
    instruction->kind = MACHINE_FMA;
    instruction->variant = 2 * negation;
    instruction->sources[TIED] = operands[2];
    return result;
}

/* Each quad's 16 bytes are shuffled alike. */
static machine_value shuffle_quads(struct lowering *l, machine_value x, const uint32_t pattern[4])
{
    uint32_t words[IR_LANES];
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        words[lane] = pattern[lane % 4];
    return lower_vector_op(l, X86_PSHUFB, x, lower_table(l, words, false));
}

machine_value lower_pack(struct lowering *l, machine_value x, unsigned size)
{
    if (l->avx512)
        return lower_tied_op(l, CLASS_VECTOR, size == 1 ? X86_PMOVDB : X86_PMOVDW, x, 0, 0);
    static const uint32_t within_quads[2][4] = {{0x0c080400}, {0x05040100, 0x0d0c0908}};
    static const uint32_t across_quads[2][IR_LANES] = {{0, 4}, {0, 1, 4, 5}};
    x = shuffle_quads(l, x, within_quads[size - 1]);
    return lower_vector_op(l, X86_PERMD, lower_table(l, across_quads[size - 1], false), x);
}

static machine_value multiply_high(struct lowering *l, enum x86_opcode opcode, machine_value x, machine_value y,
                                   bool y_is_uniform)
{
    machine_value even = lower_vector_op(l, opcode, x, y);
    x = with_immediate(l, X86_PERMILPS, x, 0xf5);
    y = y_is_uniform ? y : with_immediate(l, X86_PERMILPS, y, 0xf5);
    machine_value mixed = lower_op(l, CLASS_VECTOR, X86_SHUFPS, even, lower_vector_op(l, opcode, x, y), ODD_WORDS);
    return with_immediate(l, X86_PERMILPS, mixed, 0xd8);
}

static machine_value unsigned_to_float(struct lowering *l, machine_value x)
{
    if (l->avx512)
        return lower_vector_op(l, X86_CVTUDQ2PS, 0, x);
    machine_value high = lower_vector_op(l, X86_CVTDQ2PS, 0, with_immediate(l, X86_PSRLD, x, 16));
    machine_value low = lower_vector_op(l, X86_CVTDQ2PS, 0, with_constant(l, X86_PAND, x, UINT16_MAX));
    return multiply_add(l, (machine_value[]){high, lower_splat(l, float_to_bits(0x1p16f)), low}, 0);
}

static bool is_below_width(const struct lowering *l, ir_value count)
{
    const struct ir_instruction *source = &l->code[count], *bound = &l->code[source->operands[1]];
    return (source->op == IR_OP_AND || source->op == IR_OP_UMIN) && bound->op == IR_OP_CONSTANT && bound->bits < 32;
}

static machine_value shift(struct lowering *l, enum ir_op op, machine_value x, ir_value count)
{
    if (l->code[count].op == IR_OP_CONSTANT)
        return with_immediate(l, X86_PSLLD + (op - IR_OP_SHL), x, (int32_t)l->code[count].bits % 32);
    machine_value counts = lower_vector(l, count);
    counts = is_below_width(l, count) ? counts : with_constant(l, X86_PAND, counts, 31);
    return lower_vector_op(l, X86_PSLLVD + (op - IR_OP_SHL), x, counts);
}

static machine_value logic(struct lowering *l, enum ir_op op, machine_value x, machine_value y)
{
    if (op == IR_OP_NOT)
        return with_constant(l, X86_PXOR, x, UINT32_MAX);
    return op == IR_OP_AND_NOT ? lower_vector_op(l, X86_PANDN, y, x) : lower_vector_op(l, direct_opcodes[op], x, y);
}

/* The truth table of a logic operation and the one fused with it. Each other operand takes the next role. */
static unsigned truth_table(struct lowering *l, const struct ir_instruction *instruction, machine_value *inputs,
                            unsigned *count)
{
    static const uint8_t columns[] = {0xf0, 0xcc, 0xaa};
    unsigned tables[2] = {0};
    for (unsigned i = 0; i < 2 && instruction->operands[i]; i++) {
        ir_value operand = instruction->operands[i];
        if (lower_is_fused(l, operand)) {
            tables[i] = truth_table(l, &l->code[operand], inputs, count);
        } else {
            inputs[*count] = lower_vector(l, operand);
            tables[i] = columns[(*count)++];
        }
    }
    switch (instruction->op) {
    case IR_OP_AND: return tables[0] & tables[1];
    case IR_OP_OR: return tables[0] | tables[1];
    case IR_OP_XOR: return tables[0] ^ tables[1];
    case IR_OP_AND_NOT: return tables[0] & ~tables[1];
    default: return ~tables[0] & UINT8_MAX;
    }
}

static machine_value ternary_logic(struct lowering *l, const struct ir_instruction *instruction)
{
    machine_value inputs[3];
    unsigned count = 0, table = truth_table(l, instruction, inputs, &count);
    for (; count < 3; count++)
        inputs[count] = inputs[0];
    machine_value result = lower_tied_op(l, CLASS_VECTOR, X86_TERNLOG, inputs[TIED], inputs[RIGHT], (int32_t)table);
    lower_last(l)->sources[LEFT] = inputs[LEFT];
    return result;
}

machine_value lower_float_arithmetic(struct lowering *l, const struct ir_instruction *instruction,
                                     const machine_value operands[3], bool wide)
{
    machine_value result;
    if (instruction->op == IR_OP_FMA)
        result = multiply_add(l, operands, instruction->bits);
    else if (instruction->op == IR_OP_ROUND)
        result = with_immediate(l, wide ? X86_ROUNDPD : X86_ROUNDPS, operands[0],
                                (int32_t)instruction->bits | X86_NO_PRECISION_EXCEPTION);
    else
        result = lower_vector_op(l, direct_opcodes[instruction->op], operands[1] ? operands[0] : 0,
                                 operands[operands[1] != 0]);
    lower_last(l)->wide = wide;
    return result;
}

static machine_value change_sign(struct lowering *l, enum ir_op op, machine_value x)
{
    return op == IR_OP_FNEG ? with_constant(l, X86_PXOR, x, BIT(31)) : with_constant(l, X86_PAND, x, INT32_MAX);
}

/* Gives none if there is no quick way. */
static machine_value narrow_instruction(struct lowering *l, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    enum ir_op op = instruction->op;
    if (lower_is_fused(l, operands[0]) || lower_is_fused(l, operands[1]))
        return ternary_logic(l, instruction);
    machine_value x = lower_vector(l, operands[0]);
    if (op >= IR_OP_SHL && op <= IR_OP_USHR)
        return shift(l, op, x, operands[1]);
    machine_value y = lower_vector(l, operands[1]), z = lower_vector(l, operands[2]);
    uint32_t bits = (uint32_t)instruction->bits;
    switch (op) {
    case IR_OP_FADD ... IR_OP_FMA:
    case IR_OP_SQRT:
    case IR_OP_ROUND: return lower_float_arithmetic(l, instruction, (machine_value[]){x, y, z}, false);
    case IR_OP_FNEG:
    case IR_OP_FABS: return change_sign(l, op, x);
    case IR_OP_IMUL_HIGH:
    case IR_OP_UMUL_HIGH:
        return multiply_high(l, op == IR_OP_IMUL_HIGH ? X86_PMULDQ : X86_PMULUDQ, x, y,
                             !lower_is_varying(l, operands[1]));
    case IR_OP_AND ... IR_OP_NOT: return logic(l, op, x, y);
    case IR_OP_SHUFFLE_BYTES:
        return shuffle_quads(l, x, (uint32_t[]){bits, bits + 0x04040404, bits + 0x08080808, bits + 0x0c0c0c0c});
    case IR_OP_UINT_TO_FLOAT: return unsigned_to_float(l, x);
    case IR_OP_BITCAST: return x;
    case IR_OP_HALF_TO_FLOAT: return lower_vector_op(l, X86_CVTPH2PS, 0, lower_pack(l, x, 2));
    case IR_OP_FLOAT_TO_HALF:
        return lower_vector_op(l, X86_PMOVZXWD, 0, lower_tied_op(l, CLASS_VECTOR, X86_CVTPS2PH, x, 0, IR_TO_NEAREST));
    case IR_OP_QUAD_SHUFFLE:
        return lower_op(l, CLASS_VECTOR, x == y ? X86_PERMILPS : X86_SHUFPS, x == y ? 0 : x, y, (int32_t)bits);
    default:
        return direct_opcodes[op] ? lower_op(l, CLASS_VECTOR, direct_opcodes[op], y ? x : 0, y ? y : x, (int32_t)bits)
                                  : 0;
    }
}

static void wide_instruction(struct lowering *l, const struct ir_instruction *instruction, struct lower_value *result)
{
    enum ir_op op = instruction->op;
    machine_value low[3], high[3];
    for (unsigned i = 0; i < 3; i++) {
        low[i] = lower_vector(l, instruction->operands[i]);
        high[i] = ir_is_wide(l->code[instruction->operands[i]].type) ? lower_high(l, instruction->operands[i]) : 0;
    }
    switch (op) {
    case IR_OP_FNEG:
    case IR_OP_FABS:
        result->vector = low[0];
        result->high = change_sign(l, op, high[0]);
        break;
    case IR_OP_AND ... IR_OP_NOT:
        result->vector = logic(l, op, low[0], low[1]);
        result->high = logic(l, op, high[0], high[1]);
        break;
    case IR_OP_SELECT:
        result->vector = lower_blend(l, low[0], low[1], low[2]);
        result->high = lower_blend(l, low[0], high[1], high[2]);
        break;
    case IR_OP_BITCAST ... IR_OP_HIGH32:
        result->vector = op == IR_OP_HIGH32 ? high[0] : low[0];
        result->high = op == IR_OP_JOIN64 ? low[1] : high[0];
        break;
    default: break;
    }
}

static void narrow_select(struct lowering *l, const ir_value operands[3], struct lower_value *result)
{
    bool swap = lower_is_fused(l, operands[0]);
    const struct ir_instruction *chosen = &l->code[operands[1 + swap]];
    machine_value mask = lower_mask_within(l, operands[0], swap, 0), otherwise = lower_vector(l, operands[2 - swap]);
    if (!(l->values[operands[1 + swap]].plan & PLAN_MERGED)) {
        result->vector = lower_blend(l, mask, lower_vector(l, operands[1 + swap]), otherwise);
        return;
    }
    if (chosen->op == IR_OP_LOOKUP)
        lower_access(l, chosen, result);
    else
        result->vector = narrow_instruction(l, chosen);
    struct machine_instruction *instruction = lower_last(l);
    instruction->sources[MASK] = mask;
    instruction->zeroing = otherwise == l->zero;
    instruction->sources[TIED] = instruction->zeroing ? 0 : otherwise;
}

void lower_vector_instruction(struct lowering *l, const struct ir_instruction *instruction, struct lower_value *result)
{
    if (lower_takes_pairs(instruction) || lower_makes_pairs(instruction))
        lower_double_instruction(l, instruction, result);
    else if (instruction->op == IR_OP_MASK_FROM_BITS)
        result->vector = lower_mask_from_bits(l, lower_scalar(l, instruction->operands[0]));
    else if (ir_is_wide(instruction->type) || ir_is_wide(instruction->source_type))
        wide_instruction(l, instruction, result);
    else if (instruction->op == IR_OP_SELECT)
        narrow_select(l, instruction->operands, result);
    else if (instruction->type == IR_MASK)
        result->vector = lower_mask_instruction(l, instruction, false, 0);
    else
        result->vector = narrow_instruction(l, instruction);
    if (!result->vector && !result->pair[0])
        lower_by_evaluator(l, instruction, result);
}
