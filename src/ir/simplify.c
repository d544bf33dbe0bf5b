/* Algebra on one instruction as it is built. Every rule keeps each result that is a number, bit for bit; one may change
 * which NaN comes out, but it does so for all executors alike. Constants are moved to the second operand first.
 *
 * Building may move the instruction array, so rules work on copies. */
#include "ir/builder.h"

struct operand {
    ir_value value, first, second, third;
    enum ir_op op;
    bool constant;
    uint64_t bits;
};

static struct operand inspect(const struct ir_builder *b, ir_value value)
{
    const struct ir_instruction *source = ir_at(b, value);
    const ir_value *operands = source->operands;
    return (struct operand){
        value, operands[0], operands[1], operands[2], source->op, source->op == IR_OP_CONSTANT, source->bits};
}

static bool equals(const struct ir_builder *b, ir_value value, uint64_t bits)
{
    return ir_at(b, value)->op == IR_OP_CONSTANT && ir_at(b, value)->bits == bits;
}

static bool is_power_of_two(uint64_t bits)
{
    return bits && !(bits & (bits - 1));
}

/* Floats */

static uint64_t sign_bit(enum ir_type type)
{
    return ir_is_wide(type) ? BIT64(63) : BIT64(31);
}

static uint64_t float_one(enum ir_type type)
{
    return ir_is_wide(type) ? UINT64_C(0x3ff0000000000000) : 0x3f800000;
}

static bool has_exact_inverse(enum ir_type type, uint64_t bits)
{
    uint64_t magnitude = bits & ~sign_bit(type), smallest = ir_is_wide(type) ? BIT64(52) : BIT64(23);
    return magnitude % smallest == 0 && magnitude && magnitude < 2 * float_one(type);
}

static ir_value simplify_fma(struct ir_builder *b, struct ir_instruction *fma)
{
    for (unsigned i = 0; i < 3; i++) {
        if (ir_at(b, fma->operands[i])->op == IR_OP_FNEG) {
            fma->operands[i] = ir_at(b, fma->operands[i])->operands[0];
            fma->bits ^= i == 2 ? IR_NEGATE_ADDEND : IR_NEGATE_PRODUCT;
        }
    }
    ir_value x = fma->operands[0], y = fma->operands[1], z = fma->operands[2];
    uint64_t sign = sign_bit(fma->type), one = float_one(fma->type);
    bool is_sum = equals(b, y, one) || equals(b, y, one | sign);
    if (!is_sum && !equals(b, z, fma->bits & IR_NEGATE_ADDEND ? 0 : sign))
        return IR_NONE;
    ir_value product = ir_fmul(b, x, fma->bits & IR_NEGATE_PRODUCT ? ir_fneg(b, y) : y);
    return fma->bits & IR_NEGATE_ADDEND ? ir_fsub(b, product, z) : ir_fadd(b, product, z);
}

/* Clamps of colours and the like, which are known to be in range already. */
static bool is_within(const struct ir_builder *b, enum ir_op op, struct operand x, struct operand limit)
{
    if (x.op == op && x.second == limit.value)
        return true;
    if (ir_type_of(b, x.value) != IR_F32 || limit.bits > (op == IR_OP_FMAX ? 0 : IR_FLOAT_INFINITY))
        return false;
    return ir_float_bound(b, x.value) <= (op == IR_OP_FMAX ? IR_FLOAT_INFINITY : limit.bits);
}

static ir_value simplify_float(struct ir_builder *b, enum ir_op op, enum ir_type type, struct operand x,
                               struct operand y)
{
    uint64_t sign = sign_bit(type), one = float_one(type);
    switch (op) {
    case IR_OP_FADD:
        if (y.constant && y.bits == sign)
            return x.value;
        if (y.op == IR_OP_FNEG)
            return ir_fsub(b, x.value, y.first);
        return x.op == IR_OP_FNEG ? ir_fsub(b, y.value, x.first) : IR_NONE;
    case IR_OP_FSUB:
        if (y.constant && !y.bits)
            return x.value;
        return y.op == IR_OP_FNEG ? ir_fadd(b, x.value, y.first) : IR_NONE;
    case IR_OP_FMUL:
        if (y.constant && (y.bits & ~sign) == one)
            return y.bits & sign ? ir_fneg(b, x.value) : x.value;
        if (x.op == IR_OP_FNEG && (y.constant || y.op == IR_OP_FNEG))
            return ir_fmul(b, x.first, ir_fneg(b, y.value));
        /* A negation moves towards the sum that will absorb it, unless it is done once for all batches. */
        if (x.op == IR_OP_FNEG && !(ir_at(b, x.value)->flags & IR_INVARIANT))
            return ir_fneg(b, ir_fmul(b, x.first, y.value));
        if (y.op == IR_OP_FNEG && !(ir_at(b, y.value)->flags & IR_INVARIANT))
            return ir_fneg(b, ir_fmul(b, x.value, y.first));
        return IR_NONE;
    case IR_OP_FDIV:
        if (y.constant && has_exact_inverse(type, y.bits))
            return ir_fmul(b, x.value, ir_fdiv(b, ir_constant(b, type, one), y.value));
        return IR_NONE;
    case IR_OP_FMIN:
    case IR_OP_FMAX: return x.value == y.value || (y.constant && is_within(b, op, x, y)) ? x.value : IR_NONE;
    case IR_OP_FNEG: return x.op == IR_OP_FNEG ? x.first : IR_NONE;
    case IR_OP_FABS: return x.op == IR_OP_FNEG || x.op == IR_OP_FABS ? ir_fabs(b, x.first) : IR_NONE;
    case IR_OP_ROUND: return x.op == IR_OP_ROUND || x.op == IR_OP_INT_TO_FLOAT ? x.value : IR_NONE;
    default: return IR_NONE;
    }
}

/* Integers */

static ir_value simplify_shift(struct ir_builder *b, enum ir_op op, enum ir_type type, struct operand x, uint64_t count)
{
    unsigned width = ir_is_wide(type) ? 64 : 32;
    uint64_t earlier;
    if (!count)
        return x.value;
    if (count >= width)
        return ir_arithmetic(b, op, type, x.value, ir_int(b, count % width));
    if (x.op == op && ir_is_constant(b, x.second, &earlier) && earlier + count < width)
        return ir_arithmetic(b, op, type, x.first, ir_int(b, (uint32_t)(earlier + count)));
    return IR_NONE;
}

/* Rules for an integer or mask operation whose second operand is a constant. */
static ir_value simplify_with_constant(struct ir_builder *b, enum ir_op op, enum ir_type type, struct operand x,
                                       struct operand y)
{
    uint64_t ones = ir_all_ones(type);
    bool associates = (ir_op_traits[op] & IR_COMMUTES) && op != IR_OP_IMUL_HIGH && op != IR_OP_UMUL_HIGH;
    if (associates && x.op == op && ir_is_constant(b, x.second, NULL))
        return ir_arithmetic(b, op, type, x.first, ir_arithmetic(b, op, type, x.second, y.value));
    switch (op) {
    case IR_OP_IADD:
    case IR_OP_UMAX: return y.bits ? IR_NONE : x.value;
    case IR_OP_ISUB: return ir_iadd(b, x.value, ir_constant(b, type, -y.bits));
    case IR_OP_IMUL:
        if (is_power_of_two(y.bits))
            return ir_shl(b, x.value, ir_int(b, __builtin_ctzll(y.bits)));
        return y.bits ? IR_NONE : y.value;
    case IR_OP_UMIN: return !y.bits ? y.value : ir_possible_bits(b, x.value) <= y.bits ? x.value : IR_NONE;
    case IR_OP_SHL:
    case IR_OP_ISHR:
    case IR_OP_USHR: return simplify_shift(b, op, type, x, y.bits);
    case IR_OP_AND: {
        uint64_t possible = ir_possible_bits(b, x.value);
        return !(possible & ~y.bits) ? x.value : possible & y.bits ? IR_NONE : ir_constant(b, type, 0);
    }
    case IR_OP_OR: return !y.bits ? x.value : y.bits == ones ? y.value : IR_NONE;
    case IR_OP_XOR:
        return !y.bits ? x.value : y.bits == ones ? ir_arithmetic(b, IR_OP_NOT, type, x.value, IR_NONE) : IR_NONE;
    case IR_OP_AND_NOT: return ir_and(b, x.value, ir_constant(b, type, ~y.bits));
    default: return IR_NONE;
    }
}

static ir_value simplify_not(struct ir_builder *b, struct operand x)
{
    switch (x.op) {
    case IR_OP_NOT: return x.first;
    case IR_OP_FEQ: return ir_fne(b, x.first, x.second);
    case IR_OP_FNE: return ir_feq(b, x.first, x.second);
    case IR_OP_IEQ: return ir_ine(b, x.first, x.second);
    case IR_OP_INE: return ir_ieq(b, x.first, x.second);
    case IR_OP_ILT: return ir_ige(b, x.first, x.second);
    case IR_OP_ILE: return ir_igt(b, x.first, x.second);
    case IR_OP_ULT: return ir_uge(b, x.first, x.second);
    case IR_OP_ULE: return ir_ugt(b, x.first, x.second);
    default: return IR_NONE;
    }
}

static ir_value simplify_integer(struct ir_builder *b, enum ir_op op, enum ir_type type, struct operand x,
                                 struct operand y)
{
    if (y.constant)
        return simplify_with_constant(b, op, type, x, y);
    bool same = x.value == y.value;
    switch (op) {
    case IR_OP_ISUB:
    case IR_OP_XOR: return same ? ir_constant(b, type, 0) : IR_NONE;
    case IR_OP_IMIN:
    case IR_OP_IMAX:
    case IR_OP_UMIN:
    case IR_OP_UMAX:
    case IR_OP_OR: return same ? x.value : IR_NONE;
    case IR_OP_SHL:
    case IR_OP_ISHR:
    case IR_OP_USHR: return x.constant && !x.bits ? x.value : IR_NONE;
    case IR_OP_AND:
        if (y.op == IR_OP_NOT)
            return ir_and_not(b, x.value, y.first);
        return same ? x.value : x.op == IR_OP_NOT ? ir_and_not(b, y.value, x.first) : IR_NONE;
    case IR_OP_AND_NOT:
        if (same || (x.constant && !x.bits))
            return ir_constant(b, type, 0);
        if (x.constant && x.bits == ir_all_ones(type))
            return ir_not(b, y.value);
        return y.op == IR_OP_NOT ? ir_and(b, x.value, y.first) : IR_NONE;
    case IR_OP_NOT: return simplify_not(b, x);
    default: return IR_NONE;
    }
}

/* Comparisons and selects */

static bool chooses_constants(const struct ir_builder *b, struct operand x)
{
    return x.op == IR_OP_SELECT && ir_is_constant(b, x.second, NULL) && ir_is_constant(b, x.third, NULL);
}

/* An operation on a choice between constants is a choice between its results. Booleans kept as numbers vanish so. */
static ir_value distribute(struct ir_builder *b, struct ir_instruction instruction, unsigned operand,
                           struct operand choice)
{
    instruction.operands[operand] = choice.second;
    ir_value if_true = ir_emit(b, instruction);
    instruction.operands[operand] = choice.third;
    return ir_select(b, choice.first, if_true, ir_emit(b, instruction));
}

static ir_value simplify_comparison(struct ir_builder *b, const struct ir_instruction *comparison, struct operand x,
                                    struct operand y)
{
    enum ir_op op = comparison->op;
    if (y.constant && chooses_constants(b, x))
        return distribute(b, *comparison, 0, x);
    if (x.constant && chooses_constants(b, y))
        return distribute(b, *comparison, 1, y);
    if (ir_op_is(op, IR_COMPARES_FLOATS))
        return IR_NONE;
    if (x.value == y.value)
        return ir_bool(b, op == IR_OP_IEQ || op == IR_OP_ILE || op == IR_OP_ULE);
    if (op == IR_OP_ULT && y.constant && (!y.bits || ir_possible_bits(b, x.value) < y.bits))
        return ir_bool(b, y.bits != 0);
    return IR_NONE;
}

static ir_value simplify_select(struct ir_builder *b, struct ir_instruction *select, struct operand mask)
{
    ir_value *sides = &select->operands[1];
    if (mask.constant)
        return sides[!mask.bits];
    if (mask.op == IR_OP_NOT)
        return ir_select(b, mask.first, sides[1], sides[0]);
    for (unsigned i = 0; i < 2; i++) {
        const struct ir_instruction *side = ir_at(b, sides[i]);
        if (side->op == IR_OP_SELECT && side->operands[0] == mask.value)
            sides[i] = side->operands[1 + i];
    }
    if (sides[0] == sides[1])
        return sides[0];
    if (select->type != IR_MASK)
        return IR_NONE;
    if (equals(b, sides[0], 1))
        return ir_or(b, mask.value, sides[1]);
    ir_value if_true = ir_and(b, mask.value, sides[0]);
    return ir_or(b, if_true, ir_and_not(b, sides[1], mask.value));
}

/* A loose float settles a NaN, so only loose bits undo it. Those wait for a variable to be replaced by its value, which
 * may be a float's bits that they can loosen. */
static bool undoes_cast(const struct ir_builder *b, const struct ir_instruction *cast, struct operand earlier)
{
    if (cast->type != IR_I32)
        return true;
    return cast->bits == IR_ANY_NAN ? ir_at(b, earlier.first)->op != IR_OP_GET : earlier.bits != IR_ANY_NAN;
}

/* Memory */

static bool displace(struct ir_instruction *access, int64_t bytes)
{
    /* Half the range is left for executors, which add a lane's offset. */
    if (bytes < -(1 << 29) || bytes > 1 << 29 || access->access.displacement > 1 << 29 ||
        access->access.displacement < -(1 << 29))
        return false;
    access->access.displacement += (int32_t)bytes;
    return true;
}

static ir_value simplify_access(struct ir_builder *b, struct ir_instruction *access, struct operand pointer,
                                struct operand offsets)
{
    uint64_t bits;
    if (pointer.op == IR_OP_IADD && ir_is_constant(b, pointer.second, &bits) && displace(access, (int64_t)bits))
        access->operands[IR_POINTER] = pointer.first;
    if (equals(b, access->operands[IR_STORE_MASK], 1))
        access->operands[IR_STORE_MASK] = IR_NONE;
    if (equals(b, access->operands[IR_STORE_MASK], 0))
        return ir_int(b, 0);
    if (offsets.constant && (access->op == IR_OP_GATHER || access->op == IR_OP_LOOKUP) &&
        displace(access, (int64_t)(access->op == IR_OP_LOOKUP ? offsets.bits % 16 * 4 : offsets.bits))) {
        access->op = IR_OP_LOAD;
        access->operands[IR_OFFSETS] = IR_NONE;
    }
    return IR_NONE;
}

static void order_operands(const struct ir_builder *b, ir_value operands[2])
{
    bool constant[2] = {ir_is_constant(b, operands[0], NULL), ir_is_constant(b, operands[1], NULL)};
    if (constant[0] != constant[1] ? constant[0] : operands[0] > operands[1]) {
        ir_value first = operands[0];
        operands[0] = operands[1];
        operands[1] = first;
    }
}

ir_value ir_simplify(struct ir_builder *b, struct ir_instruction *instruction)
{
    enum ir_op op = instruction->op;
    if (ir_op_traits[op] & IR_COMMUTES)
        order_operands(b, instruction->operands);
    if (op == IR_OP_FMA)
        return simplify_fma(b, instruction);
    struct operand x = inspect(b, instruction->operands[0]), y = inspect(b, instruction->operands[1]);
    if (ir_op_is(op, IR_FLOAT_MATH))
        return simplify_float(b, op, instruction->type, x, y);
    if (ir_op_is(op, IR_INT_MATH))
        return simplify_integer(b, op, instruction->type, x, y);
    if (ir_op_is(op, IR_COMPARES))
        return simplify_comparison(b, instruction, x, y);
    if (ir_op_is(op, IR_ACCESSES))
        return simplify_access(b, instruction, x, y);
    bool uniform = ir_at(b, x.value)->flags & IR_INVARIANT;
    switch (op) {
    case IR_OP_SELECT: return simplify_select(b, instruction, x);
    case IR_OP_ADD16:
    case IR_OP_SUB16: return y.constant && !y.bits ? x.value : IR_NONE;
    case IR_OP_SHL16:
    case IR_OP_USHR16: return instruction->bits ? IR_NONE : x.value;
    case IR_OP_SHUFFLE_BYTES: return instruction->bits == 0x03020100 ? x.value : IR_NONE;
    case IR_OP_BITCAST:
    case IR_OP_INT_TO_FLOAT:
        if (op == IR_OP_BITCAST && x.op == op && undoes_cast(b, instruction, x))
            return x.first;
        return chooses_constants(b, x) ? distribute(b, *instruction, 0, x) : IR_NONE;
    case IR_OP_UINT_TO_FLOAT: return ir_possible_bits(b, x.value) <= INT32_MAX ? ir_int_to_float(b, x.value) : IR_NONE;
    case IR_OP_HALF_TO_FLOAT:
        return x.op == IR_OP_AND && equals(b, x.second, UINT16_MAX) ? ir_half_to_float(b, x.first) : IR_NONE;
    case IR_OP_JOIN64: return x.op == IR_OP_LOW32 && y.op == IR_OP_HIGH32 && x.first == y.first ? x.first : IR_NONE;
    case IR_OP_LOW32: return x.op == IR_OP_JOIN64 ? x.first : IR_NONE;
    case IR_OP_HIGH32: return x.op == IR_OP_JOIN64 ? x.second : IR_NONE;
    case IR_OP_QUAD_SHUFFLE: return x.value == y.value && (uniform || instruction->bits == 0xe4) ? x.value : IR_NONE;
    case IR_OP_MASK_FROM_BITS: return x.constant && (uint16_t)(x.bits + 1) <= 1 ? ir_bool(b, x.bits & 1) : IR_NONE;
    case IR_OP_PREDICT: return uniform ? ir_and(b, x.value, ir_int(b, 15)) : IR_NONE;
    case IR_OP_ANY:
    case IR_OP_ALL:
    case IR_OP_LEAST_CORNER:
    case IR_OP_FIRST_LANE: return uniform ? x.value : IR_NONE;
    default: return IR_NONE;
    }
}
