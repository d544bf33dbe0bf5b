/* Arithmetic on vectors. Most operations are one instruction, and the rest are short sequences. */
#include "jit/x86/select.h"

/* Putting off an operation keeps two operands alive in place of one result. */
#define MAX_MERGE_DISTANCE 24
/* For X86_FIXUP: both kinds of NaN become the default one, and all else stays. */
#define FIX_NANS 0x33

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
    [IR_OP_SHL] = X86_PSLLVD,
    [IR_OP_ISHR] = X86_PSRAVD,
    [IR_OP_USHR] = X86_PSRLVD,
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
    machine_value result = lower_vector_op(l, X86_FMADD231, operands[0], operands[1]);
    struct machine_instruction *instruction = lower_last(l);
    instruction->variant = 2 * negation;
    instruction->sources[TIED] = operands[2];
    return result;
}

/* Each quad's 16 bytes are shuffled alike. */
static machine_value shuffle_quads(struct lowering *l, machine_value x, const uint32_t pattern[4])
{
    return lower_vector_op(l, X86_PSHUFB, x, lower_quad_table(l, pattern));
}

machine_value x86_pack(struct lowering *l, machine_value x, unsigned size)
{
    if (is_avx512(l))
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
    machine_value mixed = lower_op(l, CLASS_VECTOR, X86_SHUFPS, even, lower_vector_op(l, opcode, x, y), SHUFFLE_ODD);
    return with_immediate(l, X86_PERMILPS, mixed, 0xd8);
}

static machine_value unsigned_to_float(struct lowering *l, machine_value x)
{
    if (is_avx512(l))
        return lower_vector_op(l, X86_CVTUDQ2PS, 0, x);
    machine_value high = lower_vector_op(l, X86_CVTDQ2PS, 0, with_immediate(l, X86_PSRLD, x, 16));
    machine_value low = lower_vector_op(l, X86_CVTDQ2PS, 0, with_constant(l, X86_PAND, x, UINT16_MAX));
    return multiply_add(l, (machine_value[]){high, lower_splat(l, float_to_bits(0x1p16f)), low}, 0);
}

machine_value x86_shift(struct lowering *l, enum ir_op op, machine_value x, unsigned count)
{
    return with_immediate(l, op == IR_OP_SHL ? X86_PSLLD : op == IR_OP_ISHR ? X86_PSRAD : X86_PSRLD, x, (int32_t)count);
}

machine_value x86_operate(struct lowering *l, enum ir_op op, machine_value x, machine_value y)
{
    switch (op) {
    case IR_OP_NOT: return with_constant(l, X86_PXOR, x, UINT32_MAX);
    case IR_OP_AND_NOT: return lower_vector_op(l, X86_PANDN, y, x);
    case IR_OP_UMUL_HIGH: return multiply_high(l, X86_PMULUDQ, x, y, false);
    default: return lower_vector_op(l, direct_opcodes[op], x, y);
    }
}

machine_value x86_shuffle(struct lowering *l, machine_value x, machine_value y, unsigned pattern)
{
    return lower_op(l, CLASS_VECTOR, x == y ? X86_PERMILPS : X86_SHUFPS, x == y ? 0 : x, y, (int32_t)pattern);
}

machine_value x86_interleave(struct lowering *l, machine_value x, machine_value y, bool last)
{
    return lower_vector_op(l, last ? X86_UNPCKHPS : X86_UNPCKLPS, x, y);
}

machine_value x86_settle(struct lowering *l, machine_value floats)
{
    if (!is_avx512(l)) {
        machine_value is_nan = x86_compare(l, IR_OP_FNE, floats, floats, false, 0);
        return x86_blend(l, is_nan, lower_splat(l, IR_FLOAT_NAN), floats);
    }
    machine_value result = lower_tied_op(l, CLASS_VECTOR, X86_FIXUP, floats, lower_splat(l, FIX_NANS), 0);
    lower_last(l)->sources[LEFT] = floats;
    return result;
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

static machine_value float_arithmetic(struct lowering *l, const struct ir_instruction *instruction,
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

machine_value x86_double_arithmetic(struct lowering *l, const struct ir_instruction *instruction,
                                    const machine_value operands[3])
{
    return float_arithmetic(l, instruction, operands, true);
}

static bool is_high_half(const struct lowering *l, const struct ir_instruction *instruction)
{
    return instruction->op == IR_OP_USHR && lower_is_constant(l, instruction->operands[1], 16);
}

/* Both halves of a word share the work of bringing the eight lanes together. */
static machine_value convert_half(struct lowering *l, ir_value half)
{
    static const uint32_t lows_then_highs[4] = {0x05040100, 0x0d0c0908, 0x07060302, 0x0f0e0b0a};
    bool is_high = lower_is_fused(l, half);
    ir_value whole = is_high ? l->code[half].operands[0] : half;
    struct lower_value *word = &l->values[whole];
    uint32_t block = l->values[l->position].block + 1;
    if (word->unpacked_in != block) {
        word->pair[0] = shuffle_quads(l, lower_vector(l, whole), lows_then_highs);
        word->pair[1] = x86_quad(l, word->pair[0], 1);
        word->unpacked_in = block;
    }
    machine_value halves = x86_shuffle(l, word->pair[0], word->pair[1], is_high ? SHUFFLE_LAST : SHUFFLE_FIRST);
    lower_last(l)->length = X86_XMM;
    return lower_vector_op(l, X86_CVTPH2PS, 0, halves);
}

static machine_value narrow_instruction(struct lowering *l, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    enum ir_op op = instruction->op;
    if (op == IR_OP_HALF_TO_FLOAT && !is_avx512(l) && lower_is_varying(l, operands[0]))
        return convert_half(l, operands[0]);
    if (lower_is_fused(l, operands[0]) || lower_is_fused(l, operands[1]))
        return ternary_logic(l, instruction);
    machine_value x = lower_vector(l, operands[0]), y = lower_vector(l, operands[1]), z = lower_vector(l, operands[2]);
    uint32_t bits = (uint32_t)instruction->bits;
    switch (op) {
    case IR_OP_FMA:
    case IR_OP_ROUND: return float_arithmetic(l, instruction, (machine_value[]){x, y, z}, false);
    case IR_OP_FNEG: return with_constant(l, X86_PXOR, x, BIT(31));
    case IR_OP_FABS: return with_constant(l, X86_PAND, x, INT32_MAX);
    case IR_OP_IMUL_HIGH:
    case IR_OP_UMUL_HIGH:
        return multiply_high(l, op == IR_OP_IMUL_HIGH ? X86_PMULDQ : X86_PMULUDQ, x, y,
                             !lower_is_varying(l, operands[1]));
    case IR_OP_AND_NOT:
    case IR_OP_NOT: return x86_operate(l, op, x, y);
    case IR_OP_SHUFFLE_BYTES:
        return shuffle_quads(l, x, (uint32_t[]){bits, bits + 0x04040404, bits + 0x08080808, bits + 0x0c0c0c0c});
    case IR_OP_UINT_TO_FLOAT: return unsigned_to_float(l, x);
    case IR_OP_HALF_TO_FLOAT: return lower_vector_op(l, X86_CVTPH2PS, 0, x86_pack(l, x, 2));
    case IR_OP_FLOAT_TO_HALF:
        return lower_vector_op(l, X86_PMOVZXWD, 0, lower_tied_op(l, CLASS_VECTOR, X86_CVTPS2PH, x, 0, IR_TO_NEAREST));
    case IR_OP_QUAD_SHUFFLE: return x86_shuffle(l, x, y, bits);
    default: return lower_op(l, CLASS_VECTOR, direct_opcodes[op], y ? x : 0, y ? y : x, (int32_t)bits);
    }
}

static machine_value select_lanes(struct lowering *l, const ir_value operands[3])
{
    bool swap = lower_is_fused(l, operands[0]);
    const struct ir_instruction *chosen = &l->code[operands[1 + swap]];
    machine_value mask = lower_mask_within(l, operands[0], swap, 0), otherwise = lower_vector(l, operands[2 - swap]);
    if (!(l->values[operands[1 + swap]].plan & PLAN_MERGED))
        return lower_blend(l, mask, lower_vector(l, operands[1 + swap]), otherwise);
    struct lower_value merged = {0};
    if (chosen->op == IR_OP_LOOKUP)
        lower_access(l, chosen, &merged);
    else
        merged.vector = narrow_instruction(l, chosen);
    struct machine_instruction *instruction = lower_last(l);
    instruction->sources[MASK] = mask;
    instruction->zeroing = otherwise == l->zero;
    instruction->sources[TIED] = instruction->zeroing ? 0 : otherwise;
    return merged.vector;
}

machine_value x86_instruction(struct lowering *l, const struct ir_instruction *instruction)
{
    return instruction->op == IR_OP_SELECT ? select_lanes(l, instruction->operands)
                                           : narrow_instruction(l, instruction);
}

/* What is fused */

static bool is_logic(const struct ir_instruction *instruction)
{
    return ir_op_is(instruction->op, IR_LOGIC) && instruction->type == IR_I32;
}

/* Those that are one instruction on 32-bit lanes, and leave their operands alone. */
static bool can_merge(const struct lowering *l, ir_value select, ir_value value)
{
    enum ir_op op = l->code[value].op;
    bool is_long = op == IR_OP_FMA || op == IR_OP_IMUL_HIGH || op == IR_OP_UMUL_HIGH || ir_op_is(op, IR_SHIFTS);
    bool is_single = (ir_op_is(op, IR_FLOAT_MATH | IR_INT_MATH) && !is_long) || op == IR_OP_LOOKUP;
    return is_single && (l->code[value].type == IR_I32 || l->code[value].type == IR_F32) &&
           lower_can_fuse(l, select, value) && select - value <= MAX_MERGE_DISTANCE;
}

void x86_plan(struct lowering *l, ir_value value)
{
    const struct ir_instruction *instruction = &l->code[value];
    const ir_value *operands = instruction->operands;
    if (!is_avx512(l) && instruction->op == IR_OP_HALF_TO_FLOAT) {
        if (lower_is_varying(l, value) && is_high_half(l, &l->code[operands[0]]) &&
            lower_can_fuse(l, value, operands[0]))
            l->values[operands[0]].plan |= PLAN_FUSED;
    } else if (is_avx512(l) && instruction->op == IR_OP_SELECT && !ir_is_wide(instruction->type)) {
        /* A fused comparison is negated, so that the sides change places. */
        if (can_merge(l, value, operands[1]))
            l->values[operands[1]].plan |= PLAN_MERGED;
        else if (can_merge(l, value, operands[2]) && lower_fuse_comparison(l, value, operands[0]))
            l->values[operands[2]].plan |= PLAN_MERGED;
        else if (l->code[operands[2]].op == IR_OP_CONSTANT ? l->code[operands[2]].bits
                                                           : lower_is_constant(l, operands[1], 0))
            lower_fuse_comparison(l, value, operands[0]);
    } else if (is_avx512(l) && is_logic(instruction) && !(l->values[value].plan & (PLAN_FUSED | PLAN_MERGED))) {
        for (unsigned n = 2; n--;) {
            if (is_logic(&l->code[operands[n]]) && lower_can_fuse(l, value, operands[n])) {
                l->values[operands[n]].plan |= PLAN_FUSED;
                break;
            }
        }
    }
}
