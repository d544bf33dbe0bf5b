/* Each function spells out the formula that the GLSL specification defines it by. Where that leaves infinities and NaNs
 * open, shaders count on what Mesa's optimiser makes of it: a factor that is a constant zero cancels the other one. */
#include "program/shader_math.h"

ir_value math_constant_like(struct ir_builder *b, ir_value like, double value)
{
    return ir_type_of(b, like) == IR_F64 ? ir_double(b, value) : ir_float(b, (float)value);
}

static bool is_known(struct ir_builder *b, ir_value x, double value)
{
    uint64_t equal;
    return ir_is_constant(b, x, NULL) && ir_is_constant(b, ir_feq(b, x, math_constant_like(b, x, value)), &equal) &&
           equal;
}

static bool cancels(struct ir_builder *b, ir_value x, ir_value y)
{
    return is_known(b, x, 0) || is_known(b, y, 0);
}

static ir_value product(struct ir_builder *b, ir_value x, ir_value y)
{
    return cancels(b, x, y) ? math_constant_like(b, x, 0) : ir_fmul(b, x, y);
}

static ir_value product_plus(struct ir_builder *b, ir_value x, ir_value y, ir_value addend)
{
    return cancels(b, x, y) ? addend : ir_fma(b, x, y, addend);
}

ir_value math_dot(struct ir_builder *b, const ir_value *x, const ir_value *y, unsigned size)
{
    ir_value sum = IR_NONE;
    for (unsigned i = 0; i < size; i++) {
        if (!cancels(b, x[i], y[i]))
            sum = sum ? ir_fma(b, x[i], y[i], sum) : ir_fmul(b, x[i], y[i]);
    }
    return sum ? sum : math_constant_like(b, x[0], 0);
}

ir_value math_sign(struct ir_builder *b, ir_value x)
{
    ir_value zero = math_constant_like(b, x, 0);
    ir_value not_positive = ir_select(b, ir_flt(b, x, zero), math_constant_like(b, x, -1), zero);
    return ir_select(b, ir_fgt(b, x, zero), math_constant_like(b, x, 1), not_positive);
}

/* Outside their domains, GPUs and llvmpipe give these a NaN, which shaders use as a mask. An argument that is only a
 * rounding error outside counts as on the boundary, as its last bits are not theirs. */
#define DOMAIN_MARGIN 1e-5f

static ir_value not_a_number_if(struct ir_builder *b, ir_value condition, ir_value otherwise)
{
    return ir_select(b, condition, ir_float(b, __builtin_nanf("")), otherwise);
}

ir_value math_pow(struct ir_builder *b, ir_value x, ir_value y)
{
    const unsigned most_signed = 4;
    for (unsigned whole = 1; whole <= most_signed; whole++) {
        if (is_known(b, y, whole))
            return ir_pow(b, x, y);
    }
    if (is_known(b, y, 0))
        return ir_float(b, 1);
    /* Between constants, a whole power keeps its meaning. */
    if (ir_is_constant(b, x, NULL) && ir_is_constant(b, y, NULL) && is_known(b, ir_fract(b, y), 0)) {
        ir_value is_odd = ir_fne(b, ir_fract(b, ir_fmul(b, y, ir_float(b, 0.5f))), ir_float(b, 0));
        ir_value power = ir_pow(b, ir_fabs(b, x), y);
        return ir_select(b, ir_and(b, is_odd, ir_flt(b, x, ir_float(b, 0))), ir_fneg(b, power), power);
    }
    ir_value is_negative = ir_flt(b, x, ir_float(b, -DOMAIN_MARGIN));
    return not_a_number_if(b, is_negative, ir_pow(b, x, y));
}

static ir_value as_sine(struct ir_builder *b, ir_value x)
{
    return not_a_number_if(b, ir_fgt(b, ir_fabs(b, x), ir_float(b, 1 + DOMAIN_MARGIN)), x);
}

ir_value math_asin(struct ir_builder *b, ir_value x)
{
    return ir_asin(b, as_sine(b, x));
}

ir_value math_acos(struct ir_builder *b, ir_value x)
{
    return ir_acos(b, as_sine(b, x));
}

ir_value math_mod(struct ir_builder *b, ir_value x, ir_value y)
{
    return ir_fsub(b, x, product(b, y, ir_floor(b, ir_fdiv(b, x, y))));
}

ir_value math_is_infinite(struct ir_builder *b, ir_value x)
{
    return ir_feq(b, ir_fabs(b, x), math_constant_like(b, x, __builtin_inf()));
}

ir_value math_modf(struct ir_builder *b, ir_value x, ir_value *whole)
{
    *whole = ir_trunc(b, x);
    ir_value is_infinite = math_is_infinite(b, x);
    return ir_select(b, is_infinite, math_constant_like(b, x, 0), ir_fsub(b, x, *whole));
}

/* Exact at both ends, which x + (y - x) * weight is not. A weight from step() or from a boolean only chooses, so a NaN
 * on the other side does no harm. */
ir_value math_mix(struct ir_builder *b, ir_value x, ir_value y, ir_value weight)
{
    ir_value choice[3];
    if (ir_is_selection(b, weight, choice) && is_known(b, choice[1], 1) && is_known(b, choice[2], 0))
        return ir_select(b, choice[0], y, x);
    ir_value rest = ir_fsub(b, math_constant_like(b, x, 1), weight);
    return product_plus(b, y, weight, product(b, x, rest));
}

ir_value math_step(struct ir_builder *b, ir_value edge, ir_value x)
{
    ir_value zero = math_constant_like(b, x, 0), one = math_constant_like(b, x, 1);
    return ir_select(b, ir_fge(b, x, edge), one, zero);
}

ir_value math_smoothstep(struct ir_builder *b, ir_value low, ir_value high, ir_value x)
{
    ir_value distance = ir_fsub(b, x, low);
    ir_value t = ir_saturate(b, ir_fdiv(b, distance, ir_fsub(b, high, low)));
    ir_value minus_two = math_constant_like(b, x, -2);
    ir_value slope = ir_fma(b, t, minus_two, math_constant_like(b, x, 3));
    return ir_fmul(b, ir_fmul(b, t, t), slope);
}

ir_value math_length(struct ir_builder *b, const ir_value *x, unsigned size)
{
    return size == 1 ? ir_fabs(b, x[0]) : ir_sqrt(b, math_dot(b, x, x, size));
}

ir_value math_distance(struct ir_builder *b, const ir_value *x, const ir_value *y, unsigned size)
{
    ir_value difference[4] = {0};
    for (unsigned i = 0; i < size; i++)
        difference[i] = ir_fsub(b, x[i], y[i]);
    return math_length(b, difference, size);
}

void math_normalize(struct ir_builder *b, const ir_value *x, unsigned size, ir_value *result)
{
    if (size == 1) {
        result[0] = math_sign(b, x[0]);
        return;
    }
    ir_value scale = ir_inverse_sqrt(b, math_dot(b, x, x, size));
    for (unsigned i = 0; i < size; i++)
        result[i] = product(b, x[i], scale);
}

/* Not fused, so that equal products cancel exactly. */
static ir_value difference_of_products(struct ir_builder *b, ir_value x0, ir_value y0, ir_value x1, ir_value y1)
{
    ir_value first = product(b, x0, y0);
    return ir_fsub(b, first, product(b, x1, y1));
}

void math_cross(struct ir_builder *b, const ir_value *x, const ir_value *y, ir_value *result)
{
    for (unsigned i = 0; i < 3; i++) {
        unsigned next = (i + 1) % 3, last = (i + 2) % 3;
        result[i] = difference_of_products(b, x[next], y[last], x[last], y[next]);
    }
}

void math_face_forward(struct ir_builder *b, const ir_value *normal, const ir_value *incident,
                       const ir_value *reference, unsigned size, ir_value *result)
{
    ir_value cosine = math_dot(b, reference, incident, size);
    ir_value faces = ir_flt(b, cosine, math_constant_like(b, cosine, 0));
    for (unsigned i = 0; i < size; i++)
        result[i] = ir_select(b, faces, normal[i], ir_fneg(b, normal[i]));
}

void math_reflect(struct ir_builder *b, const ir_value *incident, const ir_value *normal, unsigned size,
                  ir_value *result)
{
    ir_value cosine = math_dot(b, normal, incident, size);
    ir_value scale = ir_fmul(b, cosine, math_constant_like(b, cosine, -2));
    for (unsigned i = 0; i < size; i++)
        result[i] = product_plus(b, scale, normal[i], incident[i]);
}

void math_refract(struct ir_builder *b, const ir_value *incident, const ir_value *normal, ir_value eta, unsigned size,
                  ir_value *result)
{
    ir_value cosine = math_dot(b, normal, incident, size);
    if (ir_type_of(b, eta) != ir_type_of(b, cosine))
        eta = ir_convert(b, ir_type_of(b, cosine), eta, true);
    ir_value zero = math_constant_like(b, cosine, 0), one = math_constant_like(b, cosine, 1);
    ir_value sine_squared = ir_fsub(b, one, ir_fmul(b, cosine, cosine));
    ir_value k = ir_fsub(b, one, ir_fmul(b, ir_fmul(b, eta, eta), sine_squared));
    ir_value scale = ir_fneg(b, ir_fma(b, eta, cosine, ir_sqrt(b, k)));
    ir_value reflects = ir_flt(b, k, zero);
    for (unsigned i = 0; i < size; i++)
        result[i] = ir_select(b, reflects, zero, ir_fma(b, scale, normal[i], ir_fmul(b, eta, incident[i])));
}

void math_matrix_multiply(struct ir_builder *b, const ir_value *x, const ir_value *y, unsigned rows, unsigned inner,
                          unsigned columns, ir_value *result)
{
    for (unsigned row = 0; row < rows; row++) {
        ir_value across[4] = {0};
        for (unsigned i = 0; i < inner; i++)
            across[i] = x[i * rows + row];
        for (unsigned column = 0; column < columns; column++)
            result[column * rows + row] = math_dot(b, across, &y[column * inner], inner);
    }
}

/* The determinant of the rows and columns in two masks, expanded along the first column. The builder shares the small
 * determinants that recur. */
static ir_value minor(struct ir_builder *b, const ir_value *matrix, unsigned size, unsigned rows, unsigned columns)
{
    const ir_value *column = &matrix[__builtin_ctz(columns) * size];
    unsigned other_columns = columns & (columns - 1);
    if (!other_columns)
        return column[__builtin_ctz(rows)];
    ir_value sum = IR_NONE;
    bool subtract = false;
    for_each_bit (row, rows) {
        ir_value term = ir_fmul(b, column[row], minor(b, matrix, size, rows & ~BIT(row), other_columns));
        sum = !sum ? term : subtract ? ir_fsub(b, sum, term) : ir_fadd(b, sum, term);
        subtract = !subtract;
    }
    return sum;
}

ir_value math_determinant(struct ir_builder *b, const ir_value *matrix, unsigned size)
{
    return minor(b, matrix, size, BIT(size) - 1, BIT(size) - 1);
}

void math_inverse(struct ir_builder *b, const ir_value *matrix, unsigned size, ir_value *result)
{
    ir_value determinant = math_determinant(b, matrix, size);
    ir_value scale = ir_fdiv(b, math_constant_like(b, determinant, 1), determinant);
    unsigned all = BIT(size) - 1;
    for (unsigned column = 0; column < size; column++) {
        for (unsigned row = 0; row < size; row++) {
            ir_value element = ir_fmul(b, minor(b, matrix, size, all & ~BIT(column), all & ~BIT(row)), scale);
            result[column * size + row] = (row + column) % 2 ? ir_fneg(b, element) : element;
        }
    }
}

ir_value math_pack_normalized(struct ir_builder *b, const ir_value *x, unsigned size, bool is_signed)
{
    unsigned bits = 32 / size;
    ir_value low = ir_float(b, is_signed ? -1 : 0), high = ir_float(b, 1);
    ir_value largest = ir_float(b, (float)(BIT(bits - is_signed) - 1));
    ir_value packed = ir_int(b, 0);
    for (unsigned i = 0; i < size; i++) {
        ir_value whole = ir_round_to_int(b, ir_fmul(b, ir_fclamp(b, x[i], low, high), largest));
        ir_value field = ir_and(b, whole, ir_int(b, BIT(bits) - 1));
        packed = ir_or(b, packed, ir_shl(b, field, ir_int(b, i * bits)));
    }
    return packed;
}

void math_unpack_normalized(struct ir_builder *b, ir_value packed, unsigned size, bool is_signed, ir_value *result)
{
    unsigned bits = 32 / size;
    ir_value width = ir_int(b, bits), largest = ir_float(b, (float)(BIT(bits - is_signed) - 1));
    for (unsigned i = 0; i < size; i++) {
        ir_value field = math_bitfield_extract(b, packed, ir_int(b, i * bits), width, is_signed);
        result[i] = ir_fdiv(b, ir_int_to_float(b, field), largest);
        if (is_signed)
            result[i] = ir_fmax(b, result[i], ir_float(b, -1));
    }
}

ir_value math_pack_halves(struct ir_builder *b, const ir_value x[2])
{
    ir_value low = ir_float_to_half(b, x[0]), high = ir_float_to_half(b, x[1]);
    return ir_or(b, low, ir_shl(b, high, ir_int(b, 16)));
}

void math_unpack_halves(struct ir_builder *b, ir_value packed, ir_value result[2])
{
    result[0] = ir_half_to_float(b, ir_and(b, packed, ir_int(b, UINT16_MAX)));
    result[1] = ir_half_to_float(b, ir_ushr(b, packed, ir_int(b, 16)));
}

ir_value math_integer_sign(struct ir_builder *b, ir_value x)
{
    bool wide = ir_type_of(b, x) == IR_I64;
    ir_value low = wide ? ir_int64(b, UINT64_MAX) : ir_int(b, UINT32_MAX);
    return ir_iclamp(b, x, low, wide ? ir_int64(b, 1) : ir_int(b, 1));
}

/* Shaders wrap indices and make chequers with a negative x, and count on a result that is not negative. Between
 * constants, Mesa keeps the sign as C does. */
ir_value math_remainder(struct ir_builder *b, ir_value x, ir_value y)
{
    uint64_t divisor;
    bool is_fixed = ir_is_constant(b, y, &divisor);
    if (is_fixed && ir_is_constant(b, x, NULL))
        return ir_irem(b, x, y);
    if (is_fixed && __builtin_popcountll(divisor) == 1)
        return ir_urem(b, x, y);
    ir_value rest = ir_irem(b, x, y), is_negative = ir_ishr(b, rest, ir_int(b, 31));
    return ir_iadd(b, rest, ir_and(b, ir_iabs(b, y), is_negative));
}

ir_value math_bitfield_extract(struct ir_builder *b, ir_value x, ir_value offset, ir_value bits, bool is_signed)
{
    ir_value zero = ir_int(b, 0), spare = ir_isub(b, ir_int(b, 32), bits);
    ir_value top = ir_shl(b, x, ir_isub(b, spare, offset));
    ir_value field = is_signed ? ir_ishr(b, top, spare) : ir_ushr(b, top, spare);
    return ir_select(b, ir_ieq(b, bits, zero), zero, field);
}

ir_value math_bitfield_insert(struct ir_builder *b, ir_value base, ir_value insert, ir_value offset, ir_value bits)
{
    ir_value ones = math_bitfield_extract(b, ir_int(b, UINT32_MAX), ir_int(b, 0), bits, false);
    ir_value mask = ir_shl(b, ones, offset);
    ir_value kept = ir_and_not(b, base, mask);
    return ir_or(b, kept, ir_and(b, ir_shl(b, insert, offset), mask));
}

ir_value math_find_msb(struct ir_builder *b, ir_value x, bool is_signed)
{
    return ir_highest_bit(b, is_signed ? ir_xor(b, x, ir_ishr(b, x, ir_int(b, 31))) : x);
}
