/* Operations that few CPUs have for vectors, built from those that all have: integer division, and conversions between
 * floats and 64-bit integers. Each gives exactly what evaluate.c folds it to. */
#include "ir/builder.h"

static ir_value like(struct ir_builder *b, ir_value x, uint64_t bits)
{
    return ir_constant(b, ir_type_of(b, x), bits);
}

/* Conversions */

/* Both halves are exact as doubles, so the sum is the only rounding. */
static ir_value wide_to_double(struct ir_builder *b, ir_value x, bool is_signed)
{
    ir_value high = ir_convert(b, IR_F64, ir_high32(b, x), is_signed);
    ir_value low = ir_convert(b, IR_F64, ir_low32(b, x), false);
    return ir_fma(b, high, ir_double(b, 0x1p32), low);
}

/* Bits that a double would round away become one odd bit, which a float's rounding still sees. */
static ir_value wide_to_float(struct ir_builder *b, ir_value x, bool is_signed)
{
    ir_value low = ir_low32(b, x), high = ir_high32(b, x), lost = ir_int(b, 0x7ff);
    ir_value carried = ir_iadd(b, ir_and(b, low, lost), lost), odd = ir_and_not(b, ir_or(b, low, carried), lost);
    ir_value magnitude = is_signed ? ir_iabs(b, high) : high, fits = ir_ult(b, magnitude, ir_int(b, BIT(20)));
    ir_value exact = wide_to_double(b, ir_join64(b, ir_select(b, fits, low, odd), high), is_signed);
    return ir_convert(b, IR_F32, exact, false);
}

/* Where the high half saturates, so does the low one. */
static ir_value double_to_wide(struct ir_builder *b, ir_value x, bool is_signed)
{
    ir_value whole = ir_trunc(b, x), scaled = ir_fmul(b, whole, ir_double(b, 0x1p-32));
    ir_value high = ir_convert(b, IR_I32, ir_floor(b, scaled), is_signed);
    ir_value taken = ir_convert(b, IR_F64, high, is_signed), rest = ir_fma(b, taken, ir_double(b, -0x1p32), whole);
    return ir_join64(b, ir_convert(b, IR_I32, rest, false), high);
}

/* Division */

/* Granlund and Montgomery's division by a multiplication, for a divisor of 3 or more. */
static ir_value divide_by_constant(struct ir_builder *b, ir_value x, uint32_t divisor)
{
    unsigned length = 32 - __builtin_clz(divisor - 1);
    uint32_t factor = (uint32_t)(((BIT64(length) - divisor) << 32) / divisor + 1);
    ir_value high = ir_umul_high(b, x, ir_int(b, factor));
    ir_value excess = ir_isub(b, x, high);
    ir_value sum = ir_iadd(b, high, ir_ushr(b, excess, ir_int(b, 1)));
    return ir_ushr(b, sum, ir_int(b, length - 1));
}

/* A double holds the quotient closely enough that its whole part is exact. */
static ir_value divide_words(struct ir_builder *b, ir_value x, ir_value y)
{
    ir_value dividend = ir_convert(b, IR_F64, x, false);
    return ir_convert(b, IR_I32, ir_fdiv(b, dividend, ir_convert(b, IR_F64, y, false)), false);
}

/* The inverse is too small by more than four roundings can make up, so no estimate is too large. The first is short by
 * less than 2^16, and the second by at most 1. */
static ir_value divide_wide(struct ir_builder *b, ir_value x, ir_value y)
{
    ir_value divisor = wide_to_double(b, y, false), inverse = ir_fdiv(b, ir_double(b, 1 - 0x1p-50), divisor);
    ir_value quotient = ir_int64(b, 0);
    for (unsigned round = 0; round < 2; round++) {
        ir_value estimate = double_to_wide(b, ir_fmul(b, wide_to_double(b, x, false), inverse), false);
        quotient = ir_iadd(b, quotient, estimate);
        x = ir_isub(b, x, ir_imul(b, estimate, y));
    }
    ir_value next = ir_iadd(b, quotient, ir_int64(b, 1));
    return ir_select(b, ir_ult(b, x, y), quotient, next);
}

static bool is_power_of_two(const struct ir_builder *b, ir_value value, uint64_t *bits)
{
    return ir_is_constant(b, value, bits) && __builtin_popcountll(*bits) == 1;
}

static ir_value divide_magnitudes(struct ir_builder *b, ir_value x, ir_value y)
{
    uint64_t divisor = UINT64_MAX;
    if (is_power_of_two(b, y, &divisor))
        return ir_ushr(b, x, ir_int(b, __builtin_ctzll(divisor)));
    if (ir_type_of(b, x) == IR_I64)
        return divide_wide(b, x, y);
    /* A builder that has failed makes every value zero. */
    return divisor && divisor <= INT32_MAX ? divide_by_constant(b, x, (uint32_t)divisor) : divide_words(b, x, y);
}

static ir_value signed_quotient(struct ir_builder *b, ir_value x, ir_value y)
{
    unsigned top = ir_type_of(b, x) == IR_I64 ? 63 : 31;
    ir_value signs = ir_xor(b, x, ir_and(b, y, like(b, x, BIT64(top)))), sign = ir_ishr(b, signs, ir_int(b, top));
    ir_value dividend = ir_iabs(b, x), magnitude = divide_magnitudes(b, dividend, ir_iabs(b, y));
    return ir_isub(b, ir_xor(b, magnitude, sign), sign);
}

static ir_value divide(struct ir_builder *b, enum ir_op op, ir_value x, ir_value y)
{
    uint64_t divisor;
    if (ir_is_constant(b, y, &divisor) && !divisor)
        return like(b, x, UINT64_MAX);
    if (op == IR_OP_UREM && is_power_of_two(b, y, &divisor))
        return ir_and(b, x, like(b, x, divisor - 1));
    ir_value result = (op == IR_OP_IDIV || op == IR_OP_IREM ? signed_quotient : divide_magnitudes)(b, x, y);
    if (op == IR_OP_UREM || op == IR_OP_IREM)
        result = ir_isub(b, x, ir_imul(b, result, y));
    ir_value by_zero = ir_ieq(b, y, like(b, x, 0));
    return ir_select(b, by_zero, like(b, x, UINT64_MAX), result);
}

ir_value ir_expand(struct ir_builder *b, const struct ir_instruction *instruction)
{
    ir_value x = instruction->operands[0];
    bool is_signed = instruction->bits;
    if (instruction->op != IR_OP_CONVERT)
        return divide(b, instruction->op, x, instruction->operands[1]);
    if (instruction->type == IR_I64)
        return double_to_wide(b, ir_convert(b, IR_F64, x, false), is_signed);
    return (instruction->type == IR_F64 ? wide_to_double : wide_to_float)(b, x, is_signed);
}
