/* The builder's arithmetic: each function checks types, and reduces what it was asked for to the stored operations.
 * An operand of the right width but the wrong kind is taken as its bits. */
#include <string.h>

#include "ir/builder.h"

ir_value ir_bool(struct ir_builder *b, bool value)
{
    return ir_constant(b, IR_MASK, value);
}

ir_value ir_int(struct ir_builder *b, uint32_t value)
{
    return ir_constant(b, IR_I32, value);
}

ir_value ir_float(struct ir_builder *b, float value)
{
    return ir_constant(b, IR_F32, float_to_bits(value));
}

ir_value ir_int64(struct ir_builder *b, uint64_t value)
{
    return ir_constant(b, IR_I64, value);
}

ir_value ir_double(struct ir_builder *b, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof(bits));
    return ir_constant(b, IR_F64, bits);
}

ir_value ir_pointer(struct ir_builder *b, const void *address)
{
    return ir_int64(b, (uintptr_t)address);
}

ir_value ir_arithmetic(struct ir_builder *b, enum ir_op op, enum ir_type type, ir_value x, ir_value y)
{
    return ir_emit(b, (struct ir_instruction){op, type, .operands = {x, y}});
}

ir_value ir_arguments(struct ir_builder *b)
{
    return ir_arithmetic(b, IR_OP_ARGUMENTS, IR_I64, IR_NONE, IR_NONE);
}

ir_value ir_batch(struct ir_builder *b)
{
    return ir_arithmetic(b, IR_OP_BATCH, IR_I32, IR_NONE, IR_NONE);
}

ir_value ir_lane(struct ir_builder *b)
{
    return ir_arithmetic(b, IR_OP_LANE, IR_I32, IR_NONE, IR_NONE);
}

ir_value ir_bitcast(struct ir_builder *b, enum ir_type type, ir_value x)
{
    enum ir_type from = ir_type_of(b, x);
    if (LIKELY(x && from == type))
        return x;
    if (!x)
        return ir_misuse(b, "an operand is missing");
    if (from == IR_MASK || type == IR_MASK || ir_is_wide(from) != ir_is_wide(type))
        return ir_misuse(b, "an operand has the wrong width");
    return ir_arithmetic(b, IR_OP_BITCAST, type, x, IR_NONE);
}

static enum ir_type float_like(const struct ir_builder *b, ir_value x)
{
    return ir_is_wide(ir_type_of(b, x)) ? IR_F64 : IR_F32;
}

static enum ir_type int_like(const struct ir_builder *b, ir_value x)
{
    return ir_is_wide(ir_type_of(b, x)) ? IR_I64 : IR_I32;
}

IR_UNARY(as_int)
{
    return ir_bitcast(b, int_like(b, x), x);
}

IR_UNARY(as_float)
{
    return ir_bitcast(b, float_like(b, x), x);
}

static ir_value unary(struct ir_builder *b, enum ir_op op, enum ir_type to, enum ir_type from, ir_value x,
                      uint64_t bits)
{
    return ir_emit(b, (struct ir_instruction){op, to, .operands = {ir_bitcast(b, from, x)}, .bits = bits});
}

static ir_value binary(struct ir_builder *b, enum ir_op op, enum ir_type type, ir_value x, ir_value y)
{
    x = ir_bitcast(b, type, x);
    y = ir_bitcast(b, type, y);
    return ir_arithmetic(b, op, ir_is_comparison(op) ? IR_MASK : type, x, y);
}

/* Logic on floats is done on their bits, and gives a float. */
static ir_value logic(struct ir_builder *b, enum ir_op op, ir_value x, ir_value y)
{
    enum ir_type type = ir_type_of(b, x);
    return ir_bitcast(b, type, binary(b, op, type == IR_MASK ? IR_MASK : int_like(b, x), x, y));
}

static ir_value shift(struct ir_builder *b, enum ir_op op, ir_value x, ir_value count)
{
    x = ir_as_int(b, x);
    count = ir_type_of(b, count) == IR_I64 ? ir_low32(b, count) : ir_bitcast(b, IR_I32, count);
    return ir_arithmetic(b, op, ir_type_of(b, x), x, count);
}

#define DEFINE_UNARY(name, ...) \
    IR_UNARY(name)              \
    {                           \
        return __VA_ARGS__;     \
    }
#define DEFINE_BINARY(name, ...) \
    IR_BINARY(name)              \
    {                            \
        return __VA_ARGS__;      \
    }
#define FLOAT_UNARY(name, op, bits) \
    DEFINE_UNARY(name, unary(b, IR_OP_##op, float_like(b, x), float_like(b, x), x, bits))
#define FLOAT_BINARY(name, op) DEFINE_BINARY(name, binary(b, IR_OP_##op, float_like(b, x), x, y))
#define INT_BINARY(name, op) DEFINE_BINARY(name, binary(b, IR_OP_##op, int_like(b, x), x, y))
#define WORD_BINARY(name, op) DEFINE_BINARY(name, binary(b, IR_OP_##op, IR_I32, x, y))
#define CONVERSION(name, op, to, from) DEFINE_UNARY(name, unary(b, IR_OP_##op, to, from, x, 0))

/* clang-format off */
FLOAT_BINARY(fadd, FADD)
FLOAT_BINARY(fsub, FSUB)
FLOAT_BINARY(fmul, FMUL)
FLOAT_BINARY(fdiv, FDIV)
FLOAT_BINARY(fmin, FMIN)
FLOAT_BINARY(fmax, FMAX)
FLOAT_UNARY(fneg, FNEG, 0)
FLOAT_UNARY(fabs, FABS, 0)
FLOAT_UNARY(sqrt, SQRT, 0)
FLOAT_UNARY(floor, ROUND, IR_DOWN)
FLOAT_UNARY(ceil, ROUND, IR_UP)
FLOAT_UNARY(trunc, ROUND, IR_TO_ZERO)
FLOAT_UNARY(round, ROUND, IR_TO_NEAREST)

INT_BINARY(iadd, IADD)
INT_BINARY(isub, ISUB)
INT_BINARY(imul, IMUL)
WORD_BINARY(imul_high, IMUL_HIGH)
WORD_BINARY(umul_high, UMUL_HIGH)
INT_BINARY(idiv, IDIV)
INT_BINARY(udiv, UDIV)
INT_BINARY(irem, IREM)
INT_BINARY(urem, UREM)
INT_BINARY(imin, IMIN)
INT_BINARY(imax, IMAX)
INT_BINARY(umin, UMIN)
INT_BINARY(umax, UMAX)
DEFINE_UNARY(ineg, ir_isub(b, ir_constant(b, int_like(b, x), 0), x))
DEFINE_UNARY(iabs, unary(b, IR_OP_IABS, int_like(b, x), int_like(b, x), x, 0))
DEFINE_BINARY(shl, shift(b, IR_OP_SHL, x, y))
DEFINE_BINARY(ishr, shift(b, IR_OP_ISHR, x, y))
DEFINE_BINARY(ushr, shift(b, IR_OP_USHR, x, y))
DEFINE_BINARY(and, logic(b, IR_OP_AND, x, y))
DEFINE_BINARY(or, logic(b, IR_OP_OR, x, y))
DEFINE_BINARY(xor, logic(b, IR_OP_XOR, x, y))
DEFINE_BINARY(and_not, logic(b, IR_OP_AND_NOT, x, y))
DEFINE_UNARY(not, ir_xor(b, x, ir_constant(b, ir_type_of(b, x), UINT64_MAX)))

WORD_BINARY(add16, ADD16)
WORD_BINARY(sub16, SUB16)
WORD_BINARY(mul16, MUL16)
WORD_BINARY(umul_high16, UMUL_HIGH16)
WORD_BINARY(imul_round16, IMUL_ROUND16)
WORD_BINARY(umin16, UMIN16)
WORD_BINARY(umax16, UMAX16)
WORD_BINARY(uadd_saturate16, UADD_SATURATE16)
WORD_BINARY(usub_saturate16, USUB_SATURATE16)
WORD_BINARY(uadd_saturate8, UADD_SATURATE8)

FLOAT_BINARY(feq, FEQ)
FLOAT_BINARY(fne, FNE)
FLOAT_BINARY(flt, FLT)
FLOAT_BINARY(fle, FLE)
DEFINE_BINARY(fgt, ir_flt(b, y, x))
DEFINE_BINARY(fge, ir_fle(b, y, x))
DEFINE_BINARY(ine, ir_type_of(b, x) == IR_MASK ? ir_xor(b, x, y) : binary(b, IR_OP_INE, int_like(b, x), x, y))
DEFINE_BINARY(ieq, ir_type_of(b, x) == IR_MASK ? ir_not(b, ir_xor(b, x, y)) : binary(b, IR_OP_IEQ, int_like(b, x), x, y))
INT_BINARY(ilt, ILT)
INT_BINARY(ile, ILE)
DEFINE_BINARY(igt, ir_ilt(b, y, x))
DEFINE_BINARY(ige, ir_ile(b, y, x))
INT_BINARY(ult, ULT)
INT_BINARY(ule, ULE)
DEFINE_BINARY(ugt, ir_ult(b, y, x))
DEFINE_BINARY(uge, ir_ule(b, y, x))

CONVERSION(int_to_float, INT_TO_FLOAT, IR_F32, IR_I32)
CONVERSION(trunc_to_int, TRUNC_TO_INT, IR_I32, IR_F32)
CONVERSION(round_to_int, ROUND_TO_INT, IR_I32, IR_F32)
CONVERSION(low32, LOW32, IR_I32, IR_I64)
CONVERSION(high32, HIGH32, IR_I32, IR_I64)
CONVERSION(half_to_float, HALF_TO_FLOAT, IR_F32, IR_I32)
CONVERSION(float_to_half, FLOAT_TO_HALF, IR_I32, IR_F32)

DEFINE_UNARY(loose_bits, unary(b, IR_OP_BITCAST, IR_I32, IR_F32, x, IR_ANY_NAN))
DEFINE_UNARY(loose_float, unary(b, IR_OP_BITCAST, IR_F32, IR_I32, x, IR_ANY_NAN))

CONVERSION(mask_from_bits, MASK_FROM_BITS, IR_MASK, IR_I32)
CONVERSION(any, ANY, IR_MASK, IR_MASK)
CONVERSION(all, ALL, IR_MASK, IR_MASK)
CONVERSION(mask_to_bits, MASK_TO_BITS, IR_I32, IR_MASK)
CONVERSION(least_corner, LEAST_CORNER, IR_I32, IR_I32)
CONVERSION(predict, PREDICT, IR_I32, IR_I32)
CONVERSION(first_lane, FIRST_LANE, ir_type_of(b, x), ir_type_of(b, x))
/* clang-format on */

ir_value ir_fma(struct ir_builder *b, ir_value x, ir_value y, ir_value z)
{
    enum ir_type type = float_like(b, x);
    x = ir_bitcast(b, type, x);
    y = ir_bitcast(b, type, y);
    z = ir_bitcast(b, type, z);
    return ir_emit(b, (struct ir_instruction){IR_OP_FMA, type, .operands = {x, y, z}});
}

ir_value ir_shl16(struct ir_builder *b, ir_value x, unsigned count)
{
    return count < 16 ? unary(b, IR_OP_SHL16, IR_I32, IR_I32, x, count) : ir_int(b, 0);
}

ir_value ir_ushr16(struct ir_builder *b, ir_value x, unsigned count)
{
    return count < 16 ? unary(b, IR_OP_USHR16, IR_I32, IR_I32, x, count) : ir_int(b, 0);
}

ir_value ir_shuffle_bytes(struct ir_builder *b, ir_value x, uint32_t pattern)
{
    return unary(b, IR_OP_SHUFFLE_BYTES, IR_I32, IR_I32, x, pattern & 0x83838383);
}

ir_value ir_select(struct ir_builder *b, ir_value mask, ir_value if_true, ir_value if_false)
{
    enum ir_type type = ir_type_of(b, if_true);
    mask = ir_bitcast(b, IR_MASK, mask);
    if_true = ir_bitcast(b, type, if_true);
    if_false = ir_bitcast(b, type, if_false);
    return ir_emit(b, (struct ir_instruction){IR_OP_SELECT, type, .operands = {mask, if_true, if_false}});
}

IR_BINARY(join64)
{
    x = ir_bitcast(b, IR_I32, x);
    return ir_arithmetic(b, IR_OP_JOIN64, IR_I64, x, ir_bitcast(b, IR_I32, y));
}

static ir_value float_to_signed(struct ir_builder *b, ir_value x)
{
    ir_value too_large = ir_fge(b, x, ir_float(b, 0x1p31f));
    ir_value largest = ir_int(b, INT32_MAX);
    ir_value result = ir_select(b, too_large, largest, ir_trunc_to_int(b, x));
    ir_value is_number = ir_feq(b, x, x);
    return ir_select(b, is_number, result, ir_int(b, 0));
}

/* From 2^31 up, the first conversion gives the top bit and the second gives the rest. */
static ir_value float_to_unsigned(struct ir_builder *b, ir_value x)
{
    x = ir_fmax(b, x, ir_float(b, 0));
    ir_value low = ir_trunc_to_int(b, x);
    ir_value high = ir_trunc_to_int(b, ir_fsub(b, x, ir_float(b, 0x1p31f)));
    ir_value result = ir_or(b, low, ir_and(b, high, ir_ishr(b, low, ir_int(b, 31))));
    ir_value fits = ir_flt(b, x, ir_float(b, 0x1p32f));
    return ir_select(b, fits, result, ir_int(b, UINT32_MAX));
}

ir_value ir_convert(struct ir_builder *b, enum ir_type type, ir_value x, bool is_signed)
{
    enum ir_type from = ir_type_of(b, x);
    if (from == IR_MASK || type == IR_MASK)
        return ir_misuse(b, "a mask is not a number");
    if (from == type)
        return x;
    if (from == IR_I32 && type == IR_F32)
        return unary(b, is_signed ? IR_OP_INT_TO_FLOAT : IR_OP_UINT_TO_FLOAT, type, from, x, 0);
    if (from == IR_F32 && type == IR_I32)
        return is_signed ? float_to_signed(b, x) : float_to_unsigned(b, x);
    if (from == IR_I32 && type == IR_I64)
        return ir_join64(b, x, is_signed ? ir_ishr(b, x, ir_int(b, 31)) : ir_int(b, 0));
    if (from == IR_I64 && type == IR_I32)
        return ir_low32(b, x);
    return unary(b, IR_OP_CONVERT, type, from, x, is_signed && !(ir_is_float(from) && ir_is_float(type)));
}

/* The stored operation moves 32-bit words. */
ir_value ir_quad_shuffle(struct ir_builder *b, ir_value x, ir_value y, unsigned i0, unsigned i1, unsigned i2,
                         unsigned i3)
{
    enum ir_type type = ir_type_of(b, x);
    if (type == IR_MASK) {
        ir_value one = ir_int(b, 1), zero = ir_int(b, 0);
        x = ir_select(b, x, one, zero);
        return ir_ine(b, ir_quad_shuffle(b, x, ir_select(b, y, one, zero), i0, i1, i2, i3), zero);
    }
    if (ir_is_wide(type)) {
        ir_value x_low = ir_low32(b, x), y_low = ir_low32(b, y), x_high = ir_high32(b, x), y_high = ir_high32(b, y);
        ir_value low = ir_quad_shuffle(b, x_low, y_low, i0, i1, i2, i3);
        return ir_bitcast(b, type, ir_join64(b, low, ir_quad_shuffle(b, x_high, y_high, i0, i1, i2, i3)));
    }
    x = ir_bitcast(b, type, x);
    y = ir_bitcast(b, type, y);
    unsigned pattern = (i0 & 3) | (i1 & 3) << 2 | (i2 & 3) << 4 | (i3 & 3) << 6;
    return ir_emit(b, (struct ir_instruction){IR_OP_QUAD_SHUFFLE, type, .operands = {x, y}, .bits = pattern});
}
