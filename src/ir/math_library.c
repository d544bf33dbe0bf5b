/* The library's exact functions: clamps, exponents, bit counts and work across a quad. */
#include "ir/math_library.h"

struct float_format {
    enum ir_type type, integer;
    unsigned fraction_bits, bias;
};

static struct float_format format_of(const struct ir_builder *b, ir_value x)
{
    if (ir_type_of(b, x) == IR_F64)
        return (struct float_format){IR_F64, IR_I64, 52, 1023};
    return (struct float_format){IR_F32, IR_I32, 23, 127};
}

/* 2^exponent, for the exponent of a normal number. */
static ir_value power_of_two(struct ir_builder *b, struct float_format format, ir_value exponent)
{
    ir_value biased = ir_iadd(b, exponent, ir_int(b, format.bias));
    ir_value high = ir_shl(b, biased, ir_int(b, format.fraction_bits % 32));
    return ir_bitcast(b, format.type, format.type == IR_F64 ? ir_join64(b, ir_int(b, 0), high) : high);
}

static ir_value one_like(struct ir_builder *b, ir_value x)
{
    return ir_type_of(b, x) == IR_F64 ? ir_double(b, 1) : ir_float(b, 1);
}

IR_UNARY(inverse_sqrt)
{
    ir_value root = ir_sqrt(b, x);
    return ir_fdiv(b, one_like(b, x), root);
}

IR_UNARY(fract)
{
    return ir_fsub(b, x, ir_floor(b, x));
}

IR_UNARY(saturate)
{
    ir_value one = one_like(b, x);
    return ir_fclamp(b, x, ir_constant(b, format_of(b, x).type, 0), one);
}

/* Three steps reach from the least denormal to the largest number. */
IR_BINARY(ldexp)
{
    struct float_format format = format_of(b, x);
    ir_value lowest = ir_int(b, 1 - format.bias), highest = ir_int(b, format.bias), steps[3];
    for (unsigned i = 0; i < 3; i++) {
        steps[i] = ir_iclamp(b, y, lowest, highest);
        y = ir_isub(b, y, steps[i]);
    }
    for (unsigned i = 3; i--;)
        x = ir_fmul(b, x, power_of_two(b, format, steps[i]));
    return x;
}

ir_value ir_frexp(struct ir_builder *b, ir_value x, ir_value *exponent)
{
    struct float_format format = format_of(b, x);
    unsigned shift = format.fraction_bits % 32, full = 2 * format.bias + 1;
    ir_value zero = ir_int(b, 0), smallest = power_of_two(b, format, ir_int(b, 1 - format.bias));
    ir_value denormal = ir_flt(b, ir_fabs(b, x), smallest);
    ir_value boost = ir_select(b, denormal, ir_int(b, format.fraction_bits), zero);
    ir_value normal = ir_fmul(b, x, power_of_two(b, format, boost));

    ir_value high = format.type == IR_F64 ? ir_high32(b, normal) : ir_as_int(b, normal);
    ir_value field_bits = ir_and(b, high, ir_int(b, full << shift)), field = ir_ushr(b, field_bits, ir_int(b, shift));
    ir_value offset = ir_iadd(b, field, ir_int(b, -1u)), ordinary = ir_ult(b, offset, ir_int(b, full - 1));
    ir_value unbiased = ir_iadd(b, field, ir_int(b, 1 - format.bias));
    *exponent = ir_select(b, ordinary, ir_isub(b, unbiased, boost), zero);

    high = ir_xor(b, high, field_bits);
    high = ir_or(b, high, ir_int(b, (format.bias - 1) << shift));
    ir_value fraction = format.type == IR_F64 ? ir_join64(b, ir_low32(b, normal), high) : high;
    return ir_select(b, ordinary, ir_as_float(b, fraction), x);
}

ir_value ir_fclamp(struct ir_builder *b, ir_value x, ir_value low, ir_value high)
{
    return ir_fmin(b, ir_fmax(b, x, low), high);
}

ir_value ir_iclamp(struct ir_builder *b, ir_value x, ir_value low, ir_value high)
{
    return ir_imin(b, ir_imax(b, x, low), high);
}

ir_value ir_dot(struct ir_builder *b, const ir_value *x, const ir_value *y, unsigned count)
{
    ir_value sum = ir_fmul(b, x[0], y[0]);
    for (unsigned i = 1; i < count; i++)
        sum = ir_fma(b, x[i], y[i], sum);
    return sum;
}

ir_value ir_compare(struct ir_builder *b, enum compare compare, ir_value x, ir_value y)
{
    bool floats = ir_type_of(b, x) == IR_F32 || ir_type_of(b, x) == IR_F64;
    switch (compare) {
    case COMPARE_LESS: return (floats ? ir_flt : ir_ilt)(b, x, y);
    case COMPARE_EQUAL: return (floats ? ir_feq : ir_ieq)(b, x, y);
    case COMPARE_LESS_EQUAL: return (floats ? ir_fle : ir_ile)(b, x, y);
    case COMPARE_GREATER: return (floats ? ir_fgt : ir_igt)(b, x, y);
    case COMPARE_NOT_EQUAL: return (floats ? ir_fne : ir_ine)(b, x, y);
    case COMPARE_GREATER_EQUAL: return (floats ? ir_fge : ir_ige)(b, x, y);
    default: return ir_bool(b, compare == COMPARE_ALWAYS);
    }
}

/* Bits */

/* The lower of each pair of neighbouring fields of 2^n bits. */
static const uint32_t lower_fields[] = {0x55555555, 0x33333333, 0x0f0f0f0f};

static ir_value field_from(struct ir_builder *b, ir_value x, unsigned shift, uint32_t mask)
{
    x = ir_ushr(b, x, ir_int(b, shift));
    return ir_and(b, x, ir_int(b, mask));
}

IR_UNARY(bit_count)
{
    for (unsigned n = 0; n < ARRAY_LENGTH(lower_fields); n++) {
        ir_value lower = field_from(b, x, 0, lower_fields[n]);
        x = ir_iadd(b, lower, field_from(b, x, BIT(n), lower_fields[n]));
    }
    return field_from(b, ir_imul(b, x, ir_int(b, 0x01010101)), 24, UINT32_MAX);
}

IR_UNARY(bit_reverse)
{
    for (unsigned n = 0; n < ARRAY_LENGTH(lower_fields); n++) {
        ir_value lower = field_from(b, x, 0, lower_fields[n]), raised = ir_shl(b, lower, ir_int(b, BIT(n)));
        x = ir_or(b, raised, field_from(b, x, BIT(n), lower_fields[n]));
    }
    return ir_shuffle_bytes(b, x, 0x00010203);
}

IR_UNARY(lowest_bit)
{
    return ir_highest_bit(b, ir_and(b, x, ir_ineg(b, x)));
}

/* With the bit below the highest cleared, conversion to a float cannot round up to the next power of two. */
IR_UNARY(highest_bit)
{
    ir_value sparse = ir_and_not(b, x, ir_ushr(b, x, ir_int(b, 1)));
    ir_value field = field_from(b, ir_convert(b, IR_F32, sparse, false), 23, UINT32_MAX);
    ir_value exponent = ir_iadd(b, field, ir_int(b, -127u));
    return ir_imax(b, exponent, ir_int(b, -1u));
}

/* Quads */

static ir_value difference(struct ir_builder *b, ir_value x, const uint8_t from[4], unsigned step)
{
    x = ir_as_float(b, x);
    ir_value start = ir_quad_shuffle(b, x, x, from[0], from[1], from[2], from[3]);
    return ir_fsub(b, ir_quad_shuffle(b, x, x, from[0] + step, from[1] + step, from[2] + step, from[3] + step), start);
}

ir_value ir_derivative_x(struct ir_builder *b, ir_value x, bool fine)
{
    return difference(b, x, (const uint8_t[]){0, 0, 2 * fine, 2 * fine}, 1);
}

ir_value ir_derivative_y(struct ir_builder *b, ir_value x, bool fine)
{
    return difference(b, x, (const uint8_t[]){0, fine, 0, fine}, 2);
}

void ir_quad_transpose(struct ir_builder *b, ir_value words[4])
{
    ir_value halves[2][2];
    for (unsigned pair = 0; pair < 2; pair++) {
        halves[0][pair] = ir_quad_shuffle(b, words[2 * pair], words[2 * pair + 1], 0, 1, 0, 1);
        halves[1][pair] = ir_quad_shuffle(b, words[2 * pair], words[2 * pair + 1], 2, 3, 2, 3);
    }
    for (unsigned n = 0; n < 4; n++)
        words[n] = ir_quad_shuffle(b, halves[n / 2][0], halves[n / 2][1], n % 2, n % 2 + 2, n % 2, n % 2 + 2);
}
