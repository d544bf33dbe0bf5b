/* 64-bit values as two vectors of halves, on which 32-bit instructions do the integer arithmetic. */
#include "jit/machine/lower.h"

struct halves {
    machine_value low, high;
};

static machine_value operate(struct lowering *l, enum ir_op op, machine_value x, machine_value y)
{
    return l->select->operate(l, op, x, y);
}

static machine_value with_constant(struct lowering *l, enum ir_op op, machine_value x, uint32_t constant)
{
    return operate(l, op, x, lower_splat(l, constant));
}

static struct halves each_half(struct lowering *l, enum ir_op op, struct halves x, struct halves y)
{
    machine_value low = operate(l, op, x.low, y.low);
    return (struct halves){low, operate(l, op, x.high, y.high)};
}

static struct halves blend(struct lowering *l, machine_value mask, struct halves if_true, struct halves if_false)
{
    machine_value low = lower_blend(l, mask, if_true.low, if_false.low);
    return (struct halves){low, lower_blend(l, mask, if_true.high, if_false.high)};
}

static struct halves add_or_subtract(struct lowering *l, enum ir_op op, struct halves x, struct halves y)
{
    struct halves result = each_half(l, op, x, y);
    machine_value carries = l->select->compare(l, IR_OP_ULT, op == IR_OP_IADD ? result.low : x.low, y.low, false, 0);
    machine_value one = lower_splat(l, 1);
    result.high = operate(l, op, result.high, lower_blend(l, carries, one, lower_splat(l, 0)));
    return result;
}

static struct halves multiply(struct lowering *l, struct halves x, struct halves y)
{
    struct halves crossed = each_half(l, IR_OP_IMUL, x, (struct halves){y.high, y.low});
    machine_value high = operate(l, IR_OP_IADD, crossed.low, crossed.high);
    high = operate(l, IR_OP_IADD, high, operate(l, IR_OP_UMUL_HIGH, x.low, y.low));
    return (struct halves){operate(l, IR_OP_IMUL, x.low, y.low), high};
}

static struct halves magnitude(struct lowering *l, struct halves x)
{
    machine_value sign = l->select->shift(l, IR_OP_ISHR, x.high, 31);
    struct halves signs = {sign, sign};
    return add_or_subtract(l, IR_OP_ISUB, each_half(l, IR_OP_XOR, x, signs), signs);
}

static machine_value compare(struct lowering *l, enum ir_op op, struct halves x, struct halves y)
{
    machine_value tied = l->select->compare(l, IR_OP_IEQ, x.high, y.high, false, 0);
    if (op == IR_OP_IEQ || op == IR_OP_INE)
        return lower_limit(l, l->select->compare(l, IR_OP_IEQ, x.low, y.low, false, tied), op == IR_OP_INE, 0);
    bool is_signed = op == IR_OP_ILT || op == IR_OP_ILE, is_strict = op == IR_OP_ILT || op == IR_OP_ULT;
    machine_value by_high = l->select->compare(l, is_signed ? IR_OP_ILT : IR_OP_ULT, x.high, y.high, false, 0);
    machine_value by_low = l->select->compare(l, is_strict ? IR_OP_ULT : IR_OP_ULE, x.low, y.low, false, tied);
    return lower_mask_op(l, IR_OP_OR, by_high, by_low);
}

/* Bits move from the half `from` to the half `to`. Those that cross go in two steps, since no shift is by 32. */
static struct halves shift(struct lowering *l, enum ir_op op, struct halves x, machine_value count)
{
    bool is_left = op == IR_OP_SHL;
    enum ir_op plain = is_left ? IR_OP_SHL : IR_OP_USHR, back = is_left ? IR_OP_USHR : IR_OP_SHL;
    machine_value from = is_left ? x.low : x.high, to = is_left ? x.high : x.low;
    machine_value within = with_constant(l, IR_OP_AND, count, 31), rest = with_constant(l, IR_OP_XOR, within, 31);
    machine_value crossing = operate(l, back, l->select->shift(l, back, from, 1), rest);
    machine_value filling = op == IR_OP_ISHR ? l->select->shift(l, op, from, 31) : lower_splat(l, 0);
    to = operate(l, IR_OP_OR, operate(l, plain, to, within), crossing);
    from = operate(l, op, from, within);

    machine_value whole = with_constant(l, IR_OP_AND, count, 32);
    machine_value is_short = l->select->compare(l, IR_OP_IEQ, whole, lower_splat(l, 0), false, 0);
    struct halves result = blend(l, is_short, (struct halves){from, to}, (struct halves){filling, from});
    return is_left ? result : (struct halves){result.high, result.low};
}

/* An operand of 32 bits has no high half. */
static struct halves compute(struct lowering *l, enum ir_op op, const struct halves operands[3])
{
    struct halves x = operands[0], y = operands[1];
    if (ir_is_comparison(op))
        return (struct halves){.low = compare(l, op, x, y)};
    if (ir_op_is(op, IR_SHIFTS))
        return shift(l, op, x, y.low);
    switch (op) {
    case IR_OP_FNEG: return (struct halves){x.low, with_constant(l, IR_OP_XOR, x.high, BIT(31))};
    case IR_OP_FABS: return (struct halves){x.low, with_constant(l, IR_OP_AND, x.high, INT32_MAX)};
    case IR_OP_IADD:
    case IR_OP_ISUB: return add_or_subtract(l, op, x, y);
    case IR_OP_IMUL: return multiply(l, x, y);
    case IR_OP_IMIN: return blend(l, compare(l, IR_OP_ILT, x, y), x, y);
    case IR_OP_IMAX: return blend(l, compare(l, IR_OP_ILT, x, y), y, x);
    case IR_OP_UMIN: return blend(l, compare(l, IR_OP_ULT, x, y), x, y);
    case IR_OP_UMAX: return blend(l, compare(l, IR_OP_ULT, x, y), y, x);
    case IR_OP_IABS: return magnitude(l, x);
    case IR_OP_NOT: y.low = y.high = lower_splat(l, UINT32_MAX); return each_half(l, IR_OP_XOR, x, y);
    case IR_OP_SELECT: return blend(l, x.low, y, operands[2]);
    case IR_OP_BITCAST: return x;
    case IR_OP_JOIN64: return (struct halves){x.low, y.low};
    case IR_OP_LOW32: return (struct halves){.low = x.low};
    case IR_OP_HIGH32: return (struct halves){.low = x.high};
    default: return each_half(l, op, x, y);
    }
}

void lower_wide_instruction(struct lowering *l, const struct ir_instruction *instruction, struct lower_value *result)
{
    struct halves operands[3];
    for (unsigned i = 0; i < 3; i++) {
        operands[i].low = lower_vector(l, instruction->operands[i]);
        operands[i].high =
            ir_is_wide(l->code[instruction->operands[i]].type) ? lower_high(l, instruction->operands[i]) : 0;
    }
    struct halves halves = compute(l, instruction->op, operands);
    result->vector = halves.low;
    result->high = halves.high;
}

void lower_settle_double(struct lowering *l, struct lower_value *value)
{
    machine_value top = with_constant(l, IR_OP_AND, value->high, INT32_MAX);
    top = operate(l, IR_OP_OR, top, with_constant(l, IR_OP_UMIN, value->vector, 1));
    machine_value is_nan = l->select->compare(l, IR_OP_ILT, lower_splat(l, 0x7ff00000), top, false, 0);
    value->vector = lower_blend(l, is_nan, lower_splat(l, (uint32_t)IR_DOUBLE_NAN), value->vector);
    value->high = lower_blend(l, is_nan, lower_splat(l, IR_DOUBLE_NAN >> 32), value->high);
}
