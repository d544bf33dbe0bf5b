/* Emits the built-in functions that only compute. */
#include <float.h>

#include "glsl/emit/emitter.h"

#define RADIANS_PER_DEGREE 0.017453292519943295
#define MOST_OPERANDS 4

static bool is_known_number(struct ir_builder *b, ir_value x)
{
    uint64_t is_number;
    return ir_is_constant(b, x, NULL) && ir_is_constant(b, ir_feq(b, x, x), &is_number) && is_number;
}

/* Of a NaN and a number, GPUs choose the number, and shaders rely on that. The IR does so if the number is second. */
static ir_value choose_number(struct ir_builder *b, ir_value (*choose)(struct ir_builder *, ir_value, ir_value),
                              ir_value x, ir_value y)
{
    if (is_known_number(b, y))
        return choose(b, x, y);
    /* x is usually ready first, so testing it delays nothing. */
    ir_value chosen = choose(b, y, x);
    return ir_select(b, ir_fne(b, x, x), y, chosen);
}

static ir_value minimum(struct ir_builder *b, enum base_type base, ir_value x, ir_value y)
{
    return BIT(base) & TYPES_REAL ? choose_number(b, ir_fmin, x, y)
           : glsl_is_signed(base) ? ir_imin(b, x, y)
                                  : ir_umin(b, x, y);
}

static ir_value maximum(struct ir_builder *b, enum base_type base, ir_value x, ir_value y)
{
    return BIT(base) & TYPES_REAL ? choose_number(b, ir_fmax, x, y)
           : glsl_is_signed(base) ? ir_imax(b, x, y)
                                  : ir_umax(b, x, y);
}

static ir_value median(struct ir_builder *b, enum base_type base, const ir_value *x)
{
    ir_value low = minimum(b, base, x[0], x[1]);
    return maximum(b, base, low, minimum(b, base, maximum(b, base, x[0], x[1]), x[2]));
}

static ir_value derivative(struct shader *shader, struct ir_builder *b, enum builtin operation, ir_value x, bool fine)
{
    if (ir_is_constant(b, x, NULL))
        return ir_float(b, 0);
    if (operation != BUILTIN_WIDTH)
        return operation == BUILTIN_DERIVATIVE_X ? ir_derivative_x(b, x, fine)
                                                 : shader_derivative_y(shader, b, x, fine);
    ir_value across = ir_fabs(b, ir_derivative_x(b, x, fine));
    return ir_fadd(b, across, ir_fabs(b, ir_derivative_y(b, x, fine)));
}

/* GLSL allows this of ldexp, and shaders expect it. */
static ir_value flush_denormal(struct ir_builder *b, ir_value x)
{
    ir_value is_tiny =
        ir_flt(b, ir_fabs(b, x), math_constant_like(b, x, ir_type_of(b, x) == IR_F32 ? FLT_MIN : DBL_MIN));
    return ir_select(b, is_tiny, ir_fmul(b, x, math_constant_like(b, x, 0)), x);
}

static ir_value real_function(struct shader *shader, struct ir_builder *b, const struct node *node, ir_value *x)
{
    switch (node->operation) {
    case BUILTIN_RADIANS: return ir_fmul(b, x[0], ir_float(b, (float)RADIANS_PER_DEGREE));
    case BUILTIN_DEGREES: return ir_fmul(b, x[0], ir_float(b, (float)(1 / RADIANS_PER_DEGREE)));
    case BUILTIN_SIN: return ir_sin(b, x[0]);
    case BUILTIN_COS: return ir_cos(b, x[0]);
    case BUILTIN_TAN: return ir_tan(b, x[0]);
    case BUILTIN_ASIN: return math_asin(b, x[0]);
    case BUILTIN_ACOS: return math_acos(b, x[0]);
    case BUILTIN_ATAN: return ir_atan(b, x[0]);
    case BUILTIN_ATAN2: return ir_atan2(b, x[0], x[1]);
    case BUILTIN_SINH: return ir_sinh(b, x[0]);
    case BUILTIN_COSH: return ir_cosh(b, x[0]);
    case BUILTIN_TANH: return ir_tanh(b, x[0]);
    case BUILTIN_ASINH: return ir_asinh(b, x[0]);
    case BUILTIN_ACOSH: return ir_acosh(b, x[0]);
    case BUILTIN_ATANH: return ir_atanh(b, x[0]);
    case BUILTIN_POW: return math_pow(b, x[0], x[1]);
    case BUILTIN_EXP: return ir_exp(b, x[0]);
    case BUILTIN_LOG: return ir_log(b, x[0]);
    case BUILTIN_EXP2: return ir_exp2(b, x[0]);
    case BUILTIN_LOG2: return ir_log2(b, x[0]);
    case BUILTIN_SQRT: return ir_sqrt(b, x[0]);
    case BUILTIN_INVERSE_SQRT: return ir_inverse_sqrt(b, x[0]);
    case BUILTIN_FLOOR: return ir_floor(b, x[0]);
    case BUILTIN_TRUNC: return ir_trunc(b, x[0]);
    case BUILTIN_ROUND: return ir_round(b, x[0]);
    case BUILTIN_CEIL: return ir_ceil(b, x[0]);
    case BUILTIN_FRACT: return ir_fract(b, x[0]);
    case BUILTIN_MOD: return math_mod(b, x[0], x[1]);
    case BUILTIN_MODF: return math_modf(b, x[0], &x[1]);
    case BUILTIN_MIX: return math_mix(b, x[0], x[1], x[2]);
    case BUILTIN_STEP: return math_step(b, x[0], x[1]);
    case BUILTIN_SMOOTHSTEP: return math_smoothstep(b, x[0], x[1], x[2]);
    case BUILTIN_IS_NAN: return ir_fne(b, x[0], x[0]);
    case BUILTIN_IS_INFINITE: return math_is_infinite(b, x[0]);
    case BUILTIN_FMA: return ir_fma(b, x[0], x[1], x[2]);
    case BUILTIN_FREXP: return ir_frexp(b, x[0], &x[1]);
    case BUILTIN_LDEXP: return flush_denormal(b, ir_ldexp(b, x[0], x[1]));
    default: return derivative(shader, b, node->operation, x[0], node->variant);
    }
}

static ir_value zero_or_one(struct ir_builder *b, ir_value mask)
{
    return ir_select(b, mask, ir_int(b, 1), ir_int(b, 0));
}

/* One component. Output parameters are left in `x`. */
static ir_value scalar_function(struct shader *shader, struct ir_builder *b, const struct node *node, ir_value *x)
{
    enum base_type base = node->operands[0]->type->base;
    bool is_real = BIT(base) & TYPES_REAL, is_signed = glsl_is_signed(base);
    switch (node->operation) {
    case BUILTIN_ABS: return is_real ? ir_fabs(b, x[0]) : ir_iabs(b, x[0]);
    case BUILTIN_SIGN: return is_real ? math_sign(b, x[0]) : math_integer_sign(b, x[0]);
    case BUILTIN_MIN: return minimum(b, base, x[0], x[1]);
    case BUILTIN_MAX: return maximum(b, base, x[0], x[1]);
    case BUILTIN_CLAMP: return minimum(b, base, maximum(b, base, x[0], x[1]), x[2]);
    case BUILTIN_MIN3: return minimum(b, base, minimum(b, base, x[0], x[1]), x[2]);
    case BUILTIN_MAX3: return maximum(b, base, maximum(b, base, x[0], x[1]), x[2]);
    case BUILTIN_MID3: return median(b, base, x);
    case BUILTIN_SELECT: return ir_select(b, x[2], x[1], x[0]);
    case BUILTIN_BITCAST: return ir_bitcast(b, glsl_ir_type(node->type->base), x[0]);
    case BUILTIN_OPERATOR: return glsl_emit_operator(b, node->variant, base, x[0], x[1]);
    case BUILTIN_NOT: return ir_not(b, x[0]);
    case BUILTIN_ADD_CARRY:
        x[2] = zero_or_one(b, ir_ult(b, ir_iadd(b, x[0], x[1]), x[0]));
        return ir_iadd(b, x[0], x[1]);
    case BUILTIN_SUBTRACT_BORROW: x[2] = zero_or_one(b, ir_ult(b, x[0], x[1])); return ir_isub(b, x[0], x[1]);
    case BUILTIN_MULTIPLY_EXTENDED:
        x[2] = is_signed ? ir_imul_high(b, x[0], x[1]) : ir_umul_high(b, x[0], x[1]);
        return x[3] = ir_imul(b, x[0], x[1]);
    case BUILTIN_BITFIELD_EXTRACT: return math_bitfield_extract(b, x[0], x[1], x[2], is_signed);
    case BUILTIN_BITFIELD_INSERT: return math_bitfield_insert(b, x[0], x[1], x[2], x[3]);
    case BUILTIN_BITFIELD_REVERSE: return ir_bit_reverse(b, x[0]);
    case BUILTIN_BIT_COUNT: return ir_bit_count(b, x[0]);
    case BUILTIN_FIND_LSB: return ir_lowest_bit(b, x[0]);
    case BUILTIN_FIND_MSB: return math_find_msb(b, x[0], is_signed);
    default: return real_function(shader, b, node, x);
    }
}

/* The operands of a call: the values of inputs, and room for those of outputs. */
struct operands {
    const ir_value *values[MOST_OPERANDS];
    const struct place *places[MOST_OPERANDS];
    ir_value outputs[MOST_OPERANDS][4];
};

/* What a built-in function writes to an output has the type of its first operand, except for frexp's exponent. */
static void each_component(struct emitter *e, const struct node *node, struct operands *operands, ir_value *result)
{
    const struct type *first = node->operands[0]->type;
    uint32_t count = glsl_scalar_count(node->type->base == TYPE_VOID ? first : node->type);
    for (uint32_t i = 0; i < count; i++) {
        ir_value x[MOST_OPERANDS] = {0};
        for_each_bit (k, (BIT(node->count) - 1) & ~node->outputs)
            x[k] = operands->values[k][node->operands[k]->type->rows == 1 ? 0 : i];
        result[i] = scalar_function(e->shader, e->b, node, x);
        for_each_bit (k, node->outputs)
            operands->outputs[k][i] = x[k];
    }
    for_each_bit (k, node->outputs)
        glsl_copy_out(e, operands->places[k], node->operation == BUILTIN_FREXP ? glsl_vector(TYPE_INT, count) : first,
                      operands->outputs[k]);
}

static void transpose(const struct type *type, const ir_value *matrix, ir_value *result)
{
    for (unsigned row = 0; row < type->rows; row++) {
        for (unsigned column = 0; column < type->columns; column++)
            *result++ = matrix[column * type->rows + row];
    }
}

static ir_value reduce(struct ir_builder *b, const ir_value *x, unsigned size, bool needs_all)
{
    ir_value value = x[0];
    for (unsigned i = 1; i < size; i++)
        value = needs_all ? ir_and(b, value, x[i]) : ir_or(b, value, x[i]);
    return value;
}

static void vector_function(struct ir_builder *b, const struct node *node, const ir_value *const *x, ir_value *result)
{
    const struct type *first = node->operands[0]->type;
    unsigned size = first->rows;
    switch (node->operation) {
    case BUILTIN_LENGTH: *result = math_length(b, x[0], size); break;
    case BUILTIN_DISTANCE: *result = math_distance(b, x[0], x[1], size); break;
    case BUILTIN_DOT: *result = math_dot(b, x[0], x[1], size); break;
    case BUILTIN_CROSS: math_cross(b, x[0], x[1], result); break;
    case BUILTIN_NORMALIZE: math_normalize(b, x[0], size, result); break;
    case BUILTIN_FACE_FORWARD: math_face_forward(b, x[0], x[1], x[2], size, result); break;
    case BUILTIN_REFLECT: math_reflect(b, x[0], x[1], size, result); break;
    case BUILTIN_REFRACT: math_refract(b, x[0], x[1], *x[2], size, result); break;
    case BUILTIN_OUTER_PRODUCT: math_matrix_multiply(b, x[0], x[1], size, 1, node->type->columns, result); break;
    case BUILTIN_TRANSPOSE: transpose(first, x[0], result); break;
    case BUILTIN_DETERMINANT: *result = math_determinant(b, x[0], size); break;
    case BUILTIN_INVERSE: math_inverse(b, x[0], size, result); break;
    case BUILTIN_ANY:
    case BUILTIN_ALL: *result = reduce(b, x[0], size, node->operation == BUILTIN_ALL); break;
    case BUILTIN_PACK_NORMALIZED: *result = math_pack_normalized(b, x[0], size, node->variant); break;
    case BUILTIN_UNPACK_NORMALIZED: math_unpack_normalized(b, *x[0], node->type->rows, node->variant, result); break;
    case BUILTIN_PACK_HALVES: *result = math_pack_halves(b, x[0]); break;
    case BUILTIN_UNPACK_HALVES: math_unpack_halves(b, *x[0], result); break;
    case BUILTIN_PACK_64: *result = glsl_from_words(b, node->type->base, x[0][0], x[0][1]); break;
    case BUILTIN_UNPACK_64:
        result[0] = ir_low32(b, ir_bitcast(b, IR_I64, *x[0]));
        result[1] = ir_high32(b, ir_bitcast(b, IR_I64, *x[0]));
        break;
    default: /* Since GLSL 4.40, noise is zero. */
        for (unsigned i = 0; i < node->type->rows; i++)
            result[i] = ir_float(b, 0);
        break;
    }
}

const ir_value *glsl_emit_builtin(struct emitter *e, const struct node *node)
{
    struct operands *operands = arena_new(e->arena, struct operands);
    for (uint32_t i = 0; i < node->count; i++) {
        if (node->outputs & BIT(i))
            operands->places[i] = glsl_emit_place(e, node->operands[i]);
        else
            operands->values[i] = glsl_emit_expression(e, node->operands[i]);
    }
    ir_value *result = glsl_new_values(e, MAX(glsl_scalar_count(node->type), 4));
    if (node->operation < BUILTIN_LENGTH)
        each_component(e, node, operands, result);
    else if (!glsl_emit_narrow_length(e, node, operands->values, result))
        vector_function(e->b, node, operands->values, result);
    return result;
}
