/* Arithmetic, comparisons, conversions and votes. Most instructions work on each component by itself. */
#include "program/shader_math.h"
#include "program/subgroup.h"
#include "spirv/module.h"

typedef ir_value unary_function(struct ir_builder *b, ir_value x);
typedef ir_value binary_function(struct ir_builder *b, ir_value x, ir_value y);

const struct spirv_type *spirv_numeric_operand(struct instruction in, unsigned index, unsigned scalars)
{
    const struct spirv_type *type = spirv_value(in.module, spirv_word(in, index)).type;
    spirv_require(in.module, type->type && type_is_numeric(type->type) && scalars & BIT(type->scalar),
                  "an operand does not have the type that is needed");
    return type;
}

static ir_value float_remainder(struct ir_builder *b, ir_value x, ir_value y)
{
    return ir_fsub(b, x, ir_fmul(b, y, ir_trunc(b, ir_fdiv(b, x, y))));
}

/* Has the sign of y. */
static ir_value signed_modulo(struct ir_builder *b, ir_value x, ir_value y)
{
    ir_value zero = ir_constant(b, ir_type_of(b, x), 0), remainder = ir_irem(b, x, y);
    ir_value signs_differ = ir_ilt(b, ir_xor(b, remainder, y), zero);
    ir_value wraps = ir_and(b, signs_differ, ir_ine(b, remainder, zero));
    return ir_select(b, wraps, ir_iadd(b, remainder, y), remainder);
}

static ir_value ordered_not_equal(struct ir_builder *b, ir_value x, ir_value y)
{
    ir_value less = ir_flt(b, x, y);
    return ir_or(b, less, ir_fgt(b, x, y));
}

static ir_value is_nan(struct ir_builder *b, ir_value x)
{
    return ir_fne(b, x, x);
}

/* What is too small for a normal half becomes zero. */
static ir_value quantize_to_half(struct ir_builder *b, ir_value x)
{
    ir_value half = ir_float_to_half(b, x);
    ir_value is_tiny = ir_ieq(b, ir_and(b, half, ir_int(b, 0x7c00)), ir_int(b, 0));
    return ir_half_to_float(b, ir_select(b, is_tiny, ir_and(b, half, ir_int(b, 0x8000)), half));
}

#define OPERATION(op, built_by, operands) \
    case SpvOp##op: *scalars = (operands); return (built_by)

static unary_function *find_unary(SpvOp op, unsigned *scalars)
{
    switch (op) {
        OPERATION(SNegate, ir_ineg, SCALARS_INTEGER);
        OPERATION(FNegate, ir_fneg, SCALARS_FLOAT);
        OPERATION(Not, ir_not, SCALARS_INTEGER);
        OPERATION(LogicalNot, ir_not, BIT(IR_MASK));
        OPERATION(IsNan, is_nan, SCALARS_FLOAT);
        OPERATION(IsInf, math_is_infinite, SCALARS_FLOAT);
        OPERATION(BitReverse, ir_bit_reverse, BIT(IR_I32));
        OPERATION(BitCount, ir_bit_count, BIT(IR_I32));
        OPERATION(QuantizeToF16, quantize_to_half, BIT(IR_F32));
    default: return NULL;
    }
}

static binary_function *find_binary(SpvOp op, unsigned *scalars)
{
    switch (op) {
        OPERATION(IAdd, ir_iadd, SCALARS_INTEGER);
        OPERATION(ISub, ir_isub, SCALARS_INTEGER);
        OPERATION(IMul, ir_imul, SCALARS_INTEGER);
        OPERATION(UDiv, ir_udiv, SCALARS_INTEGER);
        OPERATION(SDiv, ir_idiv, SCALARS_INTEGER);
        OPERATION(UMod, ir_urem, SCALARS_INTEGER);
        OPERATION(SRem, ir_irem, SCALARS_INTEGER);
        OPERATION(SMod, signed_modulo, SCALARS_INTEGER);
        OPERATION(FAdd, ir_fadd, SCALARS_FLOAT);
        OPERATION(FSub, ir_fsub, SCALARS_FLOAT);
        OPERATION(FMul, ir_fmul, SCALARS_FLOAT);
        OPERATION(FDiv, ir_fdiv, SCALARS_FLOAT);
        OPERATION(FRem, float_remainder, SCALARS_FLOAT);
        OPERATION(FMod, math_mod, SCALARS_FLOAT);
        OPERATION(BitwiseOr, ir_or, SCALARS_INTEGER);
        OPERATION(BitwiseXor, ir_xor, SCALARS_INTEGER);
        OPERATION(BitwiseAnd, ir_and, SCALARS_INTEGER);
        OPERATION(LogicalOr, ir_or, BIT(IR_MASK));
        OPERATION(LogicalAnd, ir_and, BIT(IR_MASK));
    default: return NULL;
    }
}

static binary_function *find_comparison(SpvOp op, unsigned *scalars)
{
    switch (op) {
        OPERATION(LogicalEqual, ir_ieq, BIT(IR_MASK));
        OPERATION(LogicalNotEqual, ir_ine, BIT(IR_MASK));
        OPERATION(IEqual, ir_ieq, SCALARS_INTEGER);
        OPERATION(INotEqual, ir_ine, SCALARS_INTEGER);
        OPERATION(UGreaterThan, ir_ugt, SCALARS_INTEGER);
        OPERATION(SGreaterThan, ir_igt, SCALARS_INTEGER);
        OPERATION(UGreaterThanEqual, ir_uge, SCALARS_INTEGER);
        OPERATION(SGreaterThanEqual, ir_ige, SCALARS_INTEGER);
        OPERATION(ULessThan, ir_ult, SCALARS_INTEGER);
        OPERATION(SLessThan, ir_ilt, SCALARS_INTEGER);
        OPERATION(ULessThanEqual, ir_ule, SCALARS_INTEGER);
        OPERATION(SLessThanEqual, ir_ile, SCALARS_INTEGER);
        OPERATION(FOrdEqual, ir_feq, SCALARS_FLOAT);
        OPERATION(FOrdNotEqual, ordered_not_equal, SCALARS_FLOAT);
        OPERATION(FUnordNotEqual, ir_fne, SCALARS_FLOAT);
        OPERATION(FOrdLessThan, ir_flt, SCALARS_FLOAT);
        OPERATION(FOrdGreaterThan, ir_fgt, SCALARS_FLOAT);
        OPERATION(FOrdLessThanEqual, ir_fle, SCALARS_FLOAT);
        OPERATION(FOrdGreaterThanEqual, ir_fge, SCALARS_FLOAT);
    default: return NULL;
    }
}

/* An unordered comparison is true where the opposite ordered one is false. */
static binary_function *find_opposite(SpvOp op, unsigned *scalars)
{
    switch (op) {
        OPERATION(FUnordEqual, ordered_not_equal, SCALARS_FLOAT);
        OPERATION(FUnordLessThan, ir_fge, SCALARS_FLOAT);
        OPERATION(FUnordGreaterThan, ir_fle, SCALARS_FLOAT);
        OPERATION(FUnordLessThanEqual, ir_fgt, SCALARS_FLOAT);
        OPERATION(FUnordGreaterThanEqual, ir_flt, SCALARS_FLOAT);
    default: return NULL;
    }
}

static bool build_componentwise(struct instruction in)
{
    unsigned scalars = 0;
    unary_function *unary = find_unary(in.op, &scalars);
    binary_function *opposite = find_opposite(in.op, &scalars), *binary = find_binary(in.op, &scalars);
    binary = binary ? binary : opposite ? opposite : find_comparison(in.op, &scalars);
    if (!scalars)
        return false;
    struct ir_builder *b = in.module->b;
    const struct spirv_type *type = spirv_numeric_operand(in, 3, scalars);
    const ir_value *x = spirv_operand(in, 3, type->parts, type->scalar);
    const ir_value *y = binary ? spirv_operand(in, 4, type->parts, type->scalar) : NULL;
    ir_value parts[16];
    for (uint32_t i = 0; i < type->parts; i++) {
        parts[i] = binary ? binary(b, x[i], y[i]) : unary(b, x[i]);
        parts[i] = opposite ? ir_not(b, parts[i]) : parts[i];
    }
    spirv_give(in, parts, type->parts);
    return true;
}

/* Other instructions on each component */

static ir_value small_integer(struct instruction in, unsigned index, unsigned component)
{
    enum ir_type scalar = spirv_numeric_operand(in, index, SCALARS_INTEGER)->scalar;
    ir_value value = spirv_operand(in, index, component + 1, scalar)[component];
    return scalar == IR_I64 ? ir_low32(in.module->b, value) : value;
}

static ir_value convert(struct instruction in, ir_value x)
{
    enum ir_type type = spirv_result(in).type->scalar;
    spirv_require(in.module, type != IR_MASK, "a conversion cannot give a boolean");
    bool is_signed = in.op != SpvOpConvertFToU && in.op != SpvOpConvertUToF && in.op != SpvOpUConvert;
    return ir_type_of(in.module->b, x) == type ? x : ir_convert(in.module->b, type, x, is_signed);
}

static ir_value derivative(struct instruction in, ir_value x)
{
    struct ir_builder *b = in.module->b;
    bool fine = in.op >= SpvOpDPdxFine && in.op <= SpvOpFwidthFine;
    ir_value across = ir_derivative_x(b, x, fine);
    switch ((in.op - SpvOpDPdx) % 3) {
    case 0: return across;
    case 1: return shader_derivative_y(in.module->shader, b, x, fine);
    default: across = ir_fabs(b, across); return ir_fadd(b, across, ir_fabs(b, ir_derivative_y(b, x, fine)));
    }
}

static unsigned scalars_taken_by(SpvOp op)
{
    switch (op) {
    case SpvOpConvertFToU:
    case SpvOpConvertFToS:
    case SpvOpFConvert:
    case SpvOpVectorTimesScalar:
    case SpvOpMatrixTimesScalar: return SCALARS_FLOAT;
    case SpvOpConvertSToF ... SpvOpSConvert:
    case SpvOpShiftRightLogical ... SpvOpShiftLeftLogical: return SCALARS_INTEGER;
    case SpvOpBitFieldInsert ... SpvOpBitFieldUExtract: return BIT(IR_I32);
    case SpvOpDPdx ... SpvOpFwidthCoarse: return BIT(IR_F32);
    case SpvOpSubgroupFirstInvocationKHR:
    case SpvOpSubgroupReadInvocationKHR: return SCALARS_INTEGER | SCALARS_FLOAT | BIT(IR_MASK);
    default: return 0;
    }
}

static ir_value build_component(struct instruction in, ir_value x, unsigned i)
{
    struct ir_builder *b = in.module->b;
    switch (in.op) {
    case SpvOpVectorTimesScalar:
    case SpvOpMatrixTimesScalar: return ir_fmul(b, x, *spirv_operand(in, 4, 1, ir_type_of(b, x)));
    case SpvOpShiftRightLogical: return ir_ushr(b, x, small_integer(in, 4, i));
    case SpvOpShiftRightArithmetic: return ir_ishr(b, x, small_integer(in, 4, i));
    case SpvOpShiftLeftLogical: return ir_shl(b, x, small_integer(in, 4, i));
    case SpvOpBitFieldInsert:
        return math_bitfield_insert(b, x, small_integer(in, 4, i), small_integer(in, 5, 0), small_integer(in, 6, 0));
    case SpvOpBitFieldSExtract:
    case SpvOpBitFieldUExtract:
        return math_bitfield_extract(b, x, small_integer(in, 4, 0), small_integer(in, 5, 0),
                                     in.op == SpvOpBitFieldSExtract);
    case SpvOpDPdx ... SpvOpFwidthCoarse: return derivative(in, x);
    case SpvOpSubgroupFirstInvocationKHR: return subgroup_read(b, x, subgroup_first_invocation(b));
    case SpvOpSubgroupReadInvocationKHR: return subgroup_read(b, x, small_integer(in, 4, 0));
    default: return convert(in, x);
    }
}

static bool build_each_component(struct instruction in)
{
    if (!scalars_taken_by(in.op))
        return false;
    const struct spirv_type *type = spirv_numeric_operand(in, 3, scalars_taken_by(in.op));
    const ir_value *x = spirv_operand(in, 3, type->parts, type->scalar);
    ir_value parts[16];
    for (uint32_t i = 0; i < type->parts; i++)
        parts[i] = build_component(in, x[i], i);
    spirv_give(in, parts, type->parts);
    return true;
}

/* Instructions on whole values */

/* The result is two vectors: the low words, and the high words or the carries. */
static void build_extended_arithmetic(struct instruction in)
{
    struct ir_builder *b = in.module->b;
    unsigned size = spirv_numeric_operand(in, 3, BIT(IR_I32))->parts;
    const ir_value *x = spirv_operand(in, 3, size, IR_I32), *y = spirv_operand(in, 4, size, IR_I32);
    ir_value parts[8], one = ir_int(b, 1), zero = ir_int(b, 0);
    for (unsigned i = 0; i < size; i++) {
        if (in.op == SpvOpIAddCarry) {
            parts[i] = ir_iadd(b, x[i], y[i]);
            parts[size + i] = ir_select(b, ir_ult(b, parts[i], x[i]), one, zero);
        } else if (in.op == SpvOpISubBorrow) {
            parts[i] = ir_isub(b, x[i], y[i]);
            parts[size + i] = ir_select(b, ir_ult(b, x[i], y[i]), one, zero);
        } else {
            parts[i] = ir_imul(b, x[i], y[i]);
            parts[size + i] = (in.op == SpvOpUMulExtended ? ir_umul_high : ir_imul_high)(b, x[i], y[i]);
        }
    }
    spirv_give(in, parts, 2 * size);
}

static void build_product(struct instruction in)
{
    const struct spirv_type *left = spirv_numeric_operand(in, 3, SCALARS_FLOAT);
    const struct spirv_type *right = spirv_numeric_operand(in, 4, BIT(left->scalar));
    unsigned rows = left->type->rows, inner = left->type->columns, columns = right->type->columns;
    if (in.op == SpvOpVectorTimesMatrix || in.op == SpvOpDot) {
        inner = rows;
        rows = 1;
    } else if (in.op == SpvOpOuterProduct) {
        columns = right->type->rows;
    }
    ir_value parts[16];
    const ir_value *x = spirv_operand(in, 3, rows * inner, left->scalar);
    math_matrix_multiply(in.module->b, x, spirv_operand(in, 4, inner * columns, left->scalar), rows, inner, columns,
                         parts);
    spirv_give(in, parts, rows * columns);
}

static void build_transpose(struct instruction in)
{
    const struct spirv_type *type = spirv_numeric_operand(in, 3, SCALARS_FLOAT);
    const ir_value *x = spirv_operand(in, 3, type->parts, type->scalar);
    ir_value parts[16];
    for (uint32_t i = 0; i < type->parts; i++)
        parts[i % type->type->rows * type->type->columns + i / type->type->rows] = x[i];
    spirv_give(in, parts, type->parts);
}

void spirv_reinterpret(struct instruction in, unsigned index)
{
    struct ir_builder *b = in.module->b;
    const struct spirv_type *type = spirv_numeric_operand(in, index, SCALARS_INTEGER | SCALARS_FLOAT);
    bool from_wide = type->scalar >= IR_I64, to_wide = spirv_result(in).type->scalar >= IR_I64;
    const ir_value *x = spirv_operand(in, index, type->parts, from_wide ? IR_I64 : IR_I32);
    ir_value parts[32];
    unsigned count = 0;
    for (uint32_t i = 0; i < type->parts; i++) {
        if (from_wide == to_wide) {
            parts[count++] = x[i];
        } else if (from_wide) {
            parts[count++] = ir_low32(b, x[i]);
            parts[count++] = ir_high32(b, x[i]);
        } else if (i % 2) {
            parts[count++] = ir_join64(b, x[i - 1], x[i]);
        }
    }
    spirv_give(in, parts, count);
}

static void build_reduction(struct instruction in)
{
    struct ir_builder *b = in.module->b;
    unsigned size = spirv_numeric_operand(in, 3, BIT(IR_MASK))->parts;
    const ir_value *x = spirv_operand(in, 3, size, IR_MASK);
    ir_value zero = ir_int(b, 0), parts[4] = {x[0], zero, zero, zero};
    for (unsigned i = 1; i < size; i++)
        parts[0] = (in.op == SpvOpAny ? ir_or : ir_and)(b, parts[0], x[i]);
    switch (in.op) {
    case SpvOpSubgroupBallotKHR: parts[0] = subgroup_ballot(b, x[0]); break;
    case SpvOpSubgroupAllKHR: parts[0] = subgroup_vote(b, SUBGROUP_ALL, x[0]); break;
    case SpvOpSubgroupAnyKHR: parts[0] = subgroup_vote(b, SUBGROUP_ANY, x[0]); break;
    case SpvOpSubgroupAllEqualKHR: parts[0] = subgroup_vote(b, SUBGROUP_ALL_EQUAL, x[0]); break;
    default: break;
    }
    spirv_give(in, parts, 4);
}

bool spirv_build_arithmetic(struct instruction in)
{
    switch (in.op) {
    case SpvOpIAddCarry ... SpvOpSMulExtended: build_extended_arithmetic(in); return true;
    case SpvOpVectorTimesMatrix ... SpvOpDot: build_product(in); return true;
    case SpvOpTranspose: build_transpose(in); return true;
    case SpvOpBitcast: spirv_reinterpret(in, 3); return true;
    case SpvOpAny:
    case SpvOpAll:
    case SpvOpSubgroupBallotKHR:
    case SpvOpSubgroupAllKHR ... SpvOpSubgroupAllEqualKHR: build_reduction(in); return true;
    default: return build_componentwise(in) || build_each_component(in);
    }
}
