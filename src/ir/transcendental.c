/* Each function reduces its argument to a short interval, and evaluates a minimax polynomial there, without a branch.
 * The error noted beside each polynomial is before rounding. Denormal arguments of the logarithm and denormal results
 * of the exponential count as zero, as GLSL allows. */
#include <float.h>
#include <math.h>

#include "ir/math_library.h"

/* Adding this to a float below 2^22 rounds it to an integer, which is then in the low bits. */
#define ROUNDER 0x1.8p23f
#define PI_HIGH 0x1.921fb6p+1f
#define PI_LOW (-0x1.777a5cp-24f)
#define LOG2_E 0x1.715476p+0f
#define LN_2 0x1.62e43p-1f
#define MAX_MULTIPLIED_POWER 128

static ir_value add(struct ir_builder *b, ir_value x, float addend)
{
    return ir_fadd(b, x, ir_float(b, addend));
}

static ir_value scale(struct ir_builder *b, ir_value x, float factor)
{
    return ir_fmul(b, x, ir_float(b, factor));
}

static ir_value below(struct ir_builder *b, ir_value x, float bound)
{
    return ir_flt(b, x, ir_float(b, bound));
}

/* Unlike ir_fclamp, this lets NaN through. */
static ir_value limit(struct ir_builder *b, ir_value x, float low, float high)
{
    x = ir_fmax(b, ir_float(b, low), x);
    return ir_fmin(b, ir_float(b, high), x);
}

/* Negates x where the top bit of `sign` is set, and it has no other. */
static ir_value flip_by_bit(struct ir_builder *b, ir_value x, ir_value sign)
{
    return ir_loose_float(b, ir_xor(b, ir_loose_bits(b, x), sign));
}

/* By the sign of a float, which is a NaN only where x is. */
static ir_value flip(struct ir_builder *b, ir_value x, ir_value sign)
{
    return flip_by_bit(b, x, ir_and(b, ir_loose_bits(b, sign), ir_int(b, BIT(31))));
}

/* The coefficients start with the constant one. */
static ir_value horner(struct ir_builder *b, ir_value x, const float *coefficients, unsigned count)
{
    ir_value sum = ir_float(b, coefficients[--count]);
    while (count--)
        sum = ir_fma(b, x, sum, ir_float(b, coefficients[count]));
    return sum;
}

/* Horner's rule in x^2, over pairs of terms: one more operation, and half the latency. The constant term is added last,
 * so that it is rounded once. */
static ir_value polynomial(struct ir_builder *b, ir_value x, const float *coefficients, unsigned count)
{
    if (count < 6)
        return horner(b, x, coefficients, count);
    ir_value square = ir_fmul(b, x, x), sum = IR_NONE;
    for (unsigned first = (count - 2) | 1; first < count; first -= 2) {
        ir_value pair = horner(b, x, coefficients + first, MIN(count - first, 2));
        sum = sum ? ir_fma(b, square, sum, pair) : pair;
    }
    return ir_fma(b, x, sum, ir_float(b, coefficients[0]));
}

#define POLYNOMIAL(b, x, ...) \
    polynomial(b, x, (const float[]){__VA_ARGS__}, ARRAY_LENGTH(((const float[]){__VA_ARGS__})))

/* x + x^3 (c0 + c1 x^2 + ...) */
static ir_value odd_series(struct ir_builder *b, ir_value x, const float *coefficients, unsigned count)
{
    ir_value square = ir_fmul(b, x, x), cube = ir_fmul(b, square, x);
    return ir_fma(b, cube, polynomial(b, square, coefficients, count), x);
}

#define ODD_POLYNOMIAL(b, x, ...) \
    odd_series(b, x, (const float[]){__VA_ARGS__}, ARRAY_LENGTH(((const float[]){__VA_ARGS__})))

/* Angles */

/* What is left of x after the nearest multiple of `part` times pi. The top bit of `odd` says if that multiple is. */
static ir_value reduce_angle(struct ir_builder *b, ir_value x, float part, ir_value *odd)
{
    ir_value inverse = ir_float(b, part == 1 ? 0x1.45f306p-2f : 0x1.45f306p-1f);
    ir_value shifted = ir_fma(b, x, inverse, ir_float(b, ROUNDER)), multiple = add(b, shifted, -ROUNDER);
    *odd = ir_shl(b, ir_loose_bits(b, shifted), ir_int(b, 31));
    ir_value rest = ir_fma(b, multiple, ir_float(b, -PI_HIGH * part), x);
    return ir_fma(b, multiple, ir_float(b, -PI_LOW * part), rest);
}

/* Relative error 6e-8, as the last term is raised to reach 1. The limit also tames arguments too large to reduce. */
IR_UNARY(sin)
{
    ir_value odd, rest = reduce_angle(b, x, 1, &odd);
    ir_value sine = ODD_POLYNOMIAL(b, rest, -0.166666597f, 0.00833305623f, -0.00019808847f, 2.605e-06f);
    return flip_by_bit(b, limit(b, sine, -1, 1), odd);
}

/* Absolute error 3e-10. */
IR_UNARY(cos)
{
    ir_value odd, rest = reduce_angle(b, x, 1, &odd);
    ir_value square = ir_fmul(b, rest, rest);
    ir_value cosine = POLYNOMIAL(b, ir_fmin(b, ir_float(b, 3), square), 1, -0.5f, 0.0416666381f, -0.00138883863f,
                                 2.47609532e-05f, -2.60599762e-07f);
    return flip_by_bit(b, cosine, odd);
}

/* Relative error 2e-8. */
IR_UNARY(tan)
{
    ir_value odd, rest = reduce_angle(b, x, 0.5f, &odd);
    ir_value tangent = ODD_POLYNOMIAL(b, limit(b, rest, -1, 1), 0.333331406f, 0.133392021f, 0.0533773564f,
                                      0.0245529469f, 0.00292033935f, 0.00950496178f);
    ir_value is_odd = ir_ine(b, odd, ir_int(b, 0));
    return ir_select(b, is_odd, ir_fdiv(b, ir_float(b, -1), tangent), tangent);
}

/* The arc sine of |x| where that is `near` zero, and half its arc cosine elsewhere. Relative error 1e-7. */
static ir_value reduced_asin(struct ir_builder *b, ir_value x, ir_value *near)
{
    ir_value magnitude = limit(b, ir_fabs(b, x), 0, 1);
    *near = below(b, magnitude, 0.5f);
    ir_value half_sine = ir_sqrt(b, scale(b, add(b, magnitude, -1), -0.5f));
    ir_value sine = ir_select(b, *near, magnitude, ir_fabs(b, half_sine));
    return ODD_POLYNOMIAL(b, sine, 0.16665563f, 0.0754093602f, 0.0400071852f, 0.0500108376f);
}

IR_UNARY(asin)
{
    ir_value near, angle = reduced_asin(b, x, &near);
    return flip(b, ir_select(b, near, angle, POLYNOMIAL(b, angle, PI_HIGH / 2, -2)), x);
}

IR_UNARY(acos)
{
    ir_value near, angle = reduced_asin(b, x, &near);
    ir_value complement = POLYNOMIAL(b, angle, PI_HIGH / 2, -1);
    angle = ir_select(b, near, complement, scale(b, angle, 2));
    ir_value negative = below(b, x, 0);
    return ir_select(b, negative, POLYNOMIAL(b, angle, PI_HIGH, -1), angle);
}

/* The angle of the point (run, rise), neither of them negative. Relative error 1.1e-7. */
static ir_value first_quadrant_angle(struct ir_builder *b, ir_value rise, ir_value run)
{
    ir_value steep = ir_fgt(b, rise, run), smaller = ir_fmin(b, run, rise);
    ir_value larger = limit(b, ir_fmax(b, rise, run), FLT_MIN, INFINITY);
    ir_value ratio = ir_fdiv(b, limit(b, smaller, 0, FLT_MAX), larger);
    ir_value angle = ODD_POLYNOMIAL(b, ratio, -0.333323926f, 0.199742109f, -0.140413091f, 0.0996842086f, -0.060202349f,
                                    0.0247334912f, -0.00482237013f);
    return ir_select(b, steep, POLYNOMIAL(b, angle, PI_HIGH / 2, -1), angle);
}

IR_UNARY(atan)
{
    ir_value rise = ir_fabs(b, x);
    return flip(b, first_quadrant_angle(b, rise, ir_float(b, 1)), x);
}

IR_BINARY(atan2)
{
    ir_value rise = ir_fabs(b, x), run = ir_fabs(b, y), angle = first_quadrant_angle(b, rise, run);
    ir_value backwards = below(b, y, 0);
    return flip(b, ir_select(b, backwards, POLYNOMIAL(b, angle, PI_HIGH, -1), angle), x);
}

/* Exponentials and logarithms */

/* Relative error 9e-8. The power of two is built from its exponent field, whose extremes are zero and infinity. */
IR_UNARY(exp2)
{
    x = limit(b, x, -127, 128);
    ir_value whole = ir_floor(b, x), biased = add(b, whole, ROUNDER + 127);
    ir_value power = ir_shl(b, ir_loose_bits(b, biased), ir_int(b, 23));
    ir_value rest = POLYNOMIAL(b, ir_fsub(b, x, whole), 1, 0.693151295f, 0.240164444f, 0.0557999164f, 0.00901702791f,
                               0.00186713086f);
    return ir_fmul(b, rest, power);
}

/* For x no less than FLT_MIN, or NaN. Absolute error 8e-8, and less near 1. */
static ir_value positive_log2(struct ir_builder *b, ir_value x)
{
    ir_value bits = ir_loose_bits(b, x), offset = ir_isub(b, bits, ir_int(b, float_to_bits(0.707106781f)));
    ir_value exponent = ir_int_to_float(b, ir_ishr(b, offset, ir_int(b, 23)));
    ir_value mantissa = ir_isub(b, bits, ir_and(b, offset, ir_int(b, 0xff800000)));
    ir_value t = add(b, mantissa, -1);
    ir_value slope = POLYNOMIAL(b, t, 1.44269478f, -0.721355379f, 0.480935901f, -0.360148281f, 0.286779165f,
                                -0.249522224f, 0.236370265f, -0.146721631f);
    ir_value logarithm = ir_fma(b, t, slope, exponent);
    return ir_select(b, below(b, x, INFINITY), logarithm, x);
}

IR_UNARY(log2)
{
    ir_value logarithm = positive_log2(b, x), tiny = below(b, x, FLT_MIN), negative = below(b, x, 0);
    logarithm = ir_select(b, tiny, ir_float(b, -INFINITY), logarithm);
    return ir_select(b, negative, ir_float(b, NAN), logarithm);
}

IR_UNARY(exp)
{
    return ir_exp2(b, scale(b, x, LOG2_E));
}

IR_UNARY(log)
{
    return scale(b, ir_log2(b, x), LN_2);
}

static ir_value whole_power(struct ir_builder *b, ir_value x, unsigned exponent)
{
    ir_value result = ir_float(b, 1);
    for (; exponent; exponent >>= 1, x = ir_fmul(b, x, x)) {
        if (exponent & 1)
            result = ir_fmul(b, result, x);
    }
    return result;
}

/* Squaring on towards zero would pass through denormals, which are very slow on some CPUs. */
static ir_value constant_power(struct ir_builder *b, ir_value x, unsigned exponent)
{
    if (exponent > 4) {
        ir_value threshold = ir_exp2(b, ir_fdiv(b, ir_float(b, -126), ir_float(b, (float)exponent)));
        ir_value negligible = ir_flt(b, ir_fabs(b, x), threshold);
        x = ir_select(b, negligible, ir_float(b, 0), x);
    }
    return whole_power(b, x, exponent);
}

/* The whole number that a constant is, or 0. Only bits are looked at, since the host's floating-point state is set. */
static unsigned small_whole_constant(struct ir_builder *b, ir_value y)
{
    uint64_t whole, exact;
    if (!ir_is_constant(b, y, NULL))
        return 0;
    ir_value rounded = ir_trunc_to_int(b, y);
    bool known =
        ir_is_constant(b, rounded, &whole) && ir_is_constant(b, ir_feq(b, ir_int_to_float(b, rounded), y), &exact);
    return known && exact && whole <= MAX_MULTIPLIED_POWER ? (unsigned)whole : 0;
}

/* A negative x, which GLSL leaves undefined, counts as zero unless the power is multiplied out. */
IR_BINARY(pow)
{
    unsigned whole = small_whole_constant(b, y);
    if (whole)
        return constant_power(b, x, whole);
    ir_value logarithm = positive_log2(b, x), tiny = below(b, x, FLT_MIN);
    logarithm = ir_select(b, tiny, ir_float(b, -FLT_MAX), logarithm);
    ir_value power = ir_exp2(b, ir_fmul(b, logarithm, y));
    return ir_select(b, ir_feq(b, y, ir_float(b, 1)), x, power);
}

/* Hyperbolic functions. Near zero the exponentials cancel, so series take over. */

/* Half of e^|x| and of its inverse, without overflowing early. */
static void half_exponentials(struct ir_builder *b, ir_value x, ir_value *growing, ir_value *decaying)
{
    *growing = ir_exp2(b, POLYNOMIAL(b, ir_fabs(b, x), -1, LOG2_E));
    *decaying = ir_fdiv(b, ir_float(b, 0.25f), *growing);
}

IR_UNARY(sinh)
{
    ir_value growing, decaying;
    half_exponentials(b, x, &growing, &decaying);
    ir_value far = flip(b, ir_fsub(b, growing, decaying), x);
    ir_value series = ODD_POLYNOMIAL(b, x, 1 / 6.0f, 1 / 120.0f, 1 / 5040.0f);
    return ir_select(b, below(b, ir_fabs(b, x), 0.5f), series, far);
}

IR_UNARY(cosh)
{
    ir_value growing, decaying;
    half_exponentials(b, x, &growing, &decaying);
    return ir_fadd(b, growing, decaying);
}

IR_UNARY(tanh)
{
    ir_value magnitude = ir_fabs(b, x), sum = add(b, ir_exp2(b, scale(b, magnitude, 2 * LOG2_E)), 1);
    ir_value far = flip(b, add(b, ir_fdiv(b, ir_float(b, -2), sum), 1), x);
    ir_value series = ODD_POLYNOMIAL(b, x, -1 / 3.0f, 2 / 15.0f, -17 / 315.0f, 62 / 2835.0f);
    return ir_select(b, below(b, magnitude, 0.25f), series, far);
}

/* log(x + sqrt(x^2 + offset)), which for a huge x is log(x) + log(2). */
static ir_value hyperbolic_angle(struct ir_builder *b, ir_value x, float offset)
{
    ir_value sum = ir_fadd(b, x, ir_sqrt(b, ir_fma(b, x, x, ir_float(b, offset))));
    ir_value moderate = below(b, x, 0x1p30f), logarithm = ir_log2(b, ir_select(b, moderate, sum, x));
    return scale(b, ir_select(b, moderate, logarithm, add(b, logarithm, 1)), LN_2);
}

IR_UNARY(asinh)
{
    ir_value magnitude = ir_fabs(b, x), far = flip(b, hyperbolic_angle(b, magnitude, 1), x);
    ir_value series = ODD_POLYNOMIAL(b, x, -1 / 6.0f, 3 / 40.0f, -15 / 336.0f, 105 / 3456.0f);
    return ir_select(b, below(b, magnitude, 0.25f), series, far);
}

IR_UNARY(acosh)
{
    return hyperbolic_angle(b, x, -1);
}

IR_UNARY(atanh)
{
    ir_value magnitude = ir_fabs(b, x), sum = add(b, magnitude, 1);
    ir_value ratio = ir_fdiv(b, sum, ir_fsub(b, ir_float(b, 1), magnitude));
    ir_value far = flip(b, scale(b, ir_log2(b, ratio), LN_2 / 2), x);
    ir_value series = ODD_POLYNOMIAL(b, x, 1 / 3.0f, 1 / 5.0f, 1 / 7.0f, 1 / 9.0f);
    return ir_select(b, below(b, magnitude, 0.25f), series, far);
}
