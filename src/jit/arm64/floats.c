/* Floats and doubles.
 *
 * The IR's minimum, maximum and conversions to integers treat NaNs and large numbers otherwise than NEON's do. Each is
 * one instruction where a look at the operand shows that the difference cannot matter, as after a clamp. */
#include "jit/arm64/select.h"

#define SEARCH_DEPTH 6
#define UNBOUNDED 1000
#define TWO_TO_THE_31 0x4f000000

/* Of a float: it lies between -2^below and 2^above, or is a NaN. */
struct extent {
    int below, above;
    bool may_be_nan;
};

static struct extent symmetric_extent(int exponent)
{
    return exponent < 127 ? (struct extent){exponent, exponent, false} : (struct extent){UNBOUNDED, UNBOUNDED, true};
}

static int reach(struct extent extent)
{
    return extent.may_be_nan ? UNBOUNDED : MAX(extent.below, extent.above);
}

static bool is_positive_constant(const struct lowering *l, ir_value value)
{
    return l->code[value].op == IR_OP_CONSTANT && (int32_t)l->code[value].bits > 0;
}

static struct extent extent_of(const struct lowering *l, ir_value value, unsigned depth)
{
    const struct ir_instruction *x = &l->code[value];
    if (x->op == IR_OP_CONSTANT) {
        int exponent = (int)(x->bits >> 23 & 0xff) - 126;
        return symmetric_extent(MAX(exponent, 0));
    }
    if (x->op == IR_OP_INT_TO_FLOAT || x->op == IR_OP_UINT_TO_FLOAT)
        return symmetric_extent(32);
    if (!depth || !ir_op_is(x->op, IR_FLOAT_MATH))
        return symmetric_extent(UNBOUNDED);
    struct extent second = x->operands[1] ? extent_of(l, x->operands[1], depth - 1) : symmetric_extent(0);
    if (second.may_be_nan)
        return symmetric_extent(UNBOUNDED);
    struct extent first = extent_of(l, x->operands[0], depth - 1);
    switch (x->op) {
    case IR_OP_FMIN: return (struct extent){MAX(first.below, second.below), second.above, false};
    case IR_OP_FMAX: return (struct extent){second.below, MAX(first.above, second.above), false};
    case IR_OP_FADD:
    case IR_OP_FSUB: return symmetric_extent(MAX(reach(first), reach(second)) + 1);
    case IR_OP_FMUL:
        if (is_positive_constant(l, x->operands[1]) && !first.may_be_nan)
            return (struct extent){first.below + second.above, first.above + second.above, false};
        return symmetric_extent(reach(first) + reach(second));
    case IR_OP_FMA: {
        int addend = reach(extent_of(l, x->operands[2], depth - 1));
        return symmetric_extent(MAX(reach(first) + reach(second), addend) + 1);
    }
    case IR_OP_FNEG:
    case IR_OP_FABS:
    case IR_OP_ROUND: return symmetric_extent(reach(first));
    default: return symmetric_extent(UNBOUNDED);
    }
}

static bool is_number_constant(const struct lowering *l, ir_value value)
{
    return l->code[value].op == IR_OP_CONSTANT && (l->code[value].bits & INT32_MAX) <= 0x7f800000;
}

/* Arithmetic makes a signalling NaN quiet. What only moves bits does not. */
static bool may_signal(const struct lowering *l, ir_value value, unsigned depth)
{
    const struct ir_instruction *x = &l->code[value];
    switch (depth ? x->op : IR_OP_NOP) {
    case IR_OP_CONSTANT: return !is_number_constant(l, value);
    case IR_OP_FNEG:
    case IR_OP_FABS: return may_signal(l, x->operands[0], depth - 1);
    case IR_OP_FMIN:
    case IR_OP_FMAX: return may_signal(l, x->operands[1], depth - 1);
    case IR_OP_SELECT: return may_signal(l, x->operands[1], depth - 1) || may_signal(l, x->operands[2], depth - 1);
    case IR_OP_INT_TO_FLOAT:
    case IR_OP_UINT_TO_FLOAT: return false;
    default: return !depth || !ir_op_is(x->op, IR_FLOAT_MATH);
    }
}

static machine_value sized(struct lowering *l, machine_value result, bool wide)
{
    lower_last(l)->wide = wide;
    return result;
}

static machine_value compare_and_choose(struct lowering *l, bool is_least, machine_value x, machine_value y, bool wide)
{
    machine_value keeps_x = sized(l, lower_vector_op(l, ARM64_FCMGT, is_least ? y : x, is_least ? x : y), wide);
    return arm64_blend(l, keeps_x, x, y);
}

/* Of two zeros the IR gives the second, and NEON the one whose sign suits. */
static machine_value extreme(struct lowering *l, bool is_least, ir_value first, ir_value second)
{
    machine_value x = lower_vector(l, first), y = lower_vector(l, second);
    uint32_t winning_zero = is_least ? BIT(31) : 0;
    if (is_number_constant(l, second) && l->code[second].bits != (winning_zero ^ BIT(31)) &&
        !may_signal(l, first, SEARCH_DEPTH))
        return lower_vector_op(l, is_least ? ARM64_FMINNM : ARM64_FMAXNM, x, y);
    if (is_number_constant(l, first) && l->code[first].bits != winning_zero)
        return lower_vector_op(l, is_least ? ARM64_FMIN : ARM64_FMAX, x, y);
    return compare_and_choose(l, is_least, x, y, false);
}

static machine_value arithmetic(struct lowering *l, const struct ir_instruction *instruction,
                                const machine_value operands[3], bool wide)
{
    static const uint8_t opcodes[] = {
        [IR_OP_FADD] = ARM64_FADD, [IR_OP_FSUB] = ARM64_FSUB, [IR_OP_FMUL] = ARM64_FMUL,  [IR_OP_FDIV] = ARM64_FDIV,
        [IR_OP_FNEG] = ARM64_FNEG, [IR_OP_FABS] = ARM64_FABS, [IR_OP_SQRT] = ARM64_FSQRT,
    };
    static const uint8_t roundings[] = {
        [IR_TO_NEAREST] = ARM64_FRINTN, [IR_DOWN] = ARM64_FRINTM, [IR_UP] = ARM64_FRINTP, [IR_TO_ZERO] = ARM64_FRINTZ};
    machine_value x = operands[0], y = operands[1], z = operands[2];
    switch (instruction->op) {
    case IR_OP_FMIN:
    case IR_OP_FMAX: return compare_and_choose(l, instruction->op == IR_OP_FMIN, x, y, wide);
    case IR_OP_ROUND: return sized(l, arm64_unary(l, roundings[instruction->bits], x), wide);
    case IR_OP_FMA:
        z = instruction->bits & IR_NEGATE_ADDEND ? sized(l, arm64_unary(l, ARM64_FNEG, z), wide) : z;
        return sized(l, arm64_tied(l, instruction->bits & IR_NEGATE_PRODUCT ? ARM64_FMLS : ARM64_FMLA, z, x, y), wide);
    default: return sized(l, lower_vector_op(l, opcodes[instruction->op], x, y), wide);
    }
}

machine_value arm64_double_arithmetic(struct lowering *l, const struct ir_instruction *instruction,
                                      const machine_value operands[3])
{
    return arithmetic(l, instruction, operands, true);
}

machine_value arm64_settle(struct lowering *l, machine_value floats)
{
    machine_value is_number = lower_vector_op(l, ARM64_FCMEQ, floats, floats);
    return arm64_blend(l, is_number, floats, lower_splat(l, IR_FLOAT_NAN));
}

/* Conversions */

/* Too low a number saturates to INT32_MIN by itself. */
static machine_value to_integer(struct lowering *l, enum arm64_opcode opcode, ir_value value)
{
    const struct ir_instruction *rounding = arm64_absorb(l, value, IR_OP_ROUND);
    if (rounding && rounding->bits == IR_DOWN) {
        opcode = ARM64_FCVTMS;
        value = rounding->operands[0];
    }
    machine_value x = lower_vector(l, value), result = arm64_unary(l, opcode, x);
    struct extent extent = extent_of(l, value, SEARCH_DEPTH);
    if (!extent.may_be_nan && extent.above < 31)
        return result;
    machine_value fits = lower_vector_op(l, ARM64_FCMGT, lower_splat(l, TWO_TO_THE_31), x);
    return arm64_blend(l, fits, result, lower_splat(l, BIT(31)));
}

/* ir_convert spells out what FCVTZS does: x == x ? (2^31 <= x ? INT32_MAX : trunc_to_int(x)) : 0. Gives that x. */
static ir_value saturated_float(const struct lowering *l, const struct ir_instruction *select)
{
    const struct ir_instruction *is_number = &l->code[select->operands[0]], *inner = &l->code[select->operands[1]];
    const struct ir_instruction *is_large = &l->code[inner->operands[0]], *whole = &l->code[inner->operands[2]];
    ir_value x = whole->operands[0];
    bool matches = inner->op == IR_OP_SELECT && whole->op == IR_OP_TRUNC_TO_INT &&
                   lower_is_constant(l, select->operands[2], 0) && is_number->op == IR_OP_FEQ &&
                   is_number->operands[0] == x && is_number->operands[1] == x && is_large->op == IR_OP_FLE &&
                   lower_is_constant(l, is_large->operands[0], TWO_TO_THE_31) && is_large->operands[1] == x &&
                   lower_is_constant(l, inner->operands[1], INT32_MAX);
    return matches && arm64_absorb(l, select->operands[1], IR_OP_SELECT) ? x : IR_NONE;
}

void arm64_widen(struct lowering *l, const struct ir_instruction *conversion, machine_value x, machine_value pair[2])
{
    bool is_signed = conversion->bits;
    for (unsigned part = 0; part < 2; part++) {
        if (conversion->source_type == IR_F32) {
            pair[part] = sized(l, arm64_unary(l, part ? ARM64_FCVTL2 : ARM64_FCVTL, x), true);
            continue;
        }
        machine_value integers =
            arm64_unary(l, is_signed ? (part ? ARM64_SXTL2 : ARM64_SXTL) : (part ? ARM64_UXTL2 : ARM64_UXTL), x);
        pair[part] = sized(l, arm64_unary(l, ARM64_SCVTF, integers), true);
    }
}

machine_value arm64_narrow(struct lowering *l, const struct ir_instruction *conversion, const machine_value pair[2])
{
    if (conversion->type == IR_F32) {
        machine_value first = sized(l, arm64_unary(l, ARM64_FCVTN, pair[0]), true);
        return sized(l, arm64_tied(l, ARM64_FCVTN2, first, pair[1], 0), true);
    }
    bool is_signed = conversion->bits;
    machine_value integers[2];
    for (unsigned part = 0; part < 2; part++)
        integers[part] = sized(l, arm64_unary(l, is_signed ? ARM64_FCVTZS : ARM64_FCVTZU, pair[part]), true);
    machine_value first = arm64_unary(l, is_signed ? ARM64_SQXTN : ARM64_UQXTN, integers[0]);
    return arm64_tied(l, is_signed ? ARM64_SQXTN2 : ARM64_UQXTN2, first, integers[1], 0);
}

machine_value arm64_float_instruction(struct lowering *l, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    switch (instruction->op) {
    case IR_OP_FMIN:
    case IR_OP_FMAX: return extreme(l, instruction->op == IR_OP_FMIN, operands[0], operands[1]);
    case IR_OP_TRUNC_TO_INT: return to_integer(l, ARM64_FCVTZS, operands[0]);
    case IR_OP_ROUND_TO_INT: return to_integer(l, ARM64_FCVTNS, operands[0]);
    case IR_OP_SELECT: {
        ir_value x = saturated_float(l, instruction);
        return x ? arm64_unary(l, ARM64_FCVTZS, lower_vector(l, x)) : 0;
    }
    default: break;
    }
    if (!ir_op_is(instruction->op, IR_FLOAT_MATH))
        return 0;
    const struct ir_instruction *difference =
        instruction->op == IR_OP_FABS ? arm64_absorb(l, operands[0], IR_OP_FSUB) : NULL;
    machine_value vectors[3];
    for (unsigned i = 0; i < 3; i++)
        vectors[i] = lower_vector(l, (difference ? difference : instruction)->operands[i]);
    return difference ? lower_vector_op(l, ARM64_FABD, vectors[0], vectors[1])
                      : arithmetic(l, instruction, vectors, false);
}
