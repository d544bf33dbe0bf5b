/* Each function of the math library against the C library's doubles, within GLSL's bound or a tighter one, and with the
 * same bits from every executor and from constant folding. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "ir/math_library.h"
#include "ir/scalar_math.h"
#include "jit/execute.h"

#define SAMPLES 16384

static struct {
    float x[SAMPLES], y[SAMPLES], results[SAMPLES];
} io;

static uint32_t folded_bits(struct ir_builder *b, ir_value value)
{
    uint64_t bits = 0;
    assert_true(ir_is_constant(b, value, &bits));
    return (uint32_t)bits;
}

static void evaluate(ir_unary_function *unary, ir_binary_function *binary)
{
    static float portable[SAMPLES];
    for_each_isa (isa) {
        struct ir_builder *b = ir_begin("math");
        ir_value row = ir_offset(b, ir_arguments(b), ir_imul(b, ir_batch(b), ir_int(b, IR_LANES * 4)));
        ir_value x = ir_as_float(b, ir_load_lanes(b, 4, row, 0, IR_CONSTANT));
        ir_value y = ir_as_float(b, ir_load_lanes(b, 4, row, sizeof(io.x), IR_CONSTANT));
        ir_store_lanes(b, 4, row, 2 * sizeof(io.x), unary ? unary(b, x) : binary(b, x, y), IR_NONE);
        execute(ir_finish(b), isa, &io, SAMPLES);
        if (isa == ISA_PORTABLE)
            memcpy(portable, io.results, sizeof(portable));
        assert_memory_equal(portable, io.results, sizeof(portable));
    }
    struct ir_builder *b = ir_begin("fold");
    for (unsigned i = 0; unary && i < SAMPLES; i += 101)
        assert_int_equal(folded_bits(b, unary(b, ir_float(b, io.x[i]))), float_to_bits(io.results[i]));
    ir_abandon(b);
}

/* Evenly, or if the range is all positive, by equal ratios. */
static void spread(float *values, double low, double high, unsigned stride)
{
    for (unsigned i = 0; i < SAMPLES; i++) {
        double part = (double)(i * stride % SAMPLES) / (SAMPLES - 1);
        values[i] = (float)(low > 0 ? low * pow(high / low, part) : low + (high - low) * part);
    }
}

static void check(const char *name, unsigned i, double expected, double ulps, double absolute)
{
    double error = fabs(io.results[i] - expected), ulp = ldexp(1, MAX(ilogb(expected), -126) - 23);
    if (!(error <= ulps * ulp || error <= absolute))
        fail_msg("%s(%.9g, %.9g) is %.9g, not %.9g: %.1f ulp", name, io.x[i], io.y[i], io.results[i], expected,
                 error / ulp);
}

static double inverse_sqrt(double x)
{
    return 1 / sqrt(x);
}

static void unary_functions_are_within_their_bounds(UNUSED void **state)
{
#define ROW(function, ...)                                      \
    {                                                           \
        .name = #function, ir_##function, function, __VA_ARGS__ \
    }
    static const struct {
        const char *name;
        ir_unary_function *function;
        double (*reference)(double);
        double low, high, ulps, ulps_per_unit, absolute;
    } rows[] = {
        ROW(sin, -7, 7, 3),
        ROW(sin, -10000, 10000, 0, 0, 0x1p-22),
        ROW(sin, 1e-30, 1, 2),
        ROW(cos, -10000, 10000, 0, 0, 0x1p-22),
        ROW(tan, -100, 100, 4),
        ROW(asin, -1, 1, 5),
        ROW(acos, -1, 1, 4),
        ROW(atan, -5, 5, 4),
        ROW(atan, 1e-20, 1e20, 4),
        ROW(exp2, -126, 127.99, 3),
        ROW(exp2, -1, 1, 3),
        ROW(exp, -87, 88, 3, 2),
        ROW(log2, 0.5, 2, 0, 0, 0x1p-21),
        ROW(log2, 2, 3e38, 3),
        ROW(log2, 2e-38, 0.5, 3),
        ROW(log, 0.5, 2, 0, 0, 0x1p-21),
        ROW(log, 2, 3e38, 3),
        ROW(log, 2e-38, 0.5, 3),
        ROW(sinh, -89, 89, 8, 2),
        ROW(sinh, 1e-20, 2, 8),
        ROW(cosh, -89, 89, 4, 2),
        ROW(tanh, -12, 12, 12),
        ROW(tanh, 1e-20, 1e20, 12),
        ROW(asinh, -3, 3, 12),
        ROW(asinh, 1e-20, 1e38, 12),
        ROW(acosh, 1, 1e38, 4, 0, 0x1p-21),
        ROW(atanh, -0.999, 0.999, 8),
        ROW(inverse_sqrt, 1e-38, 1e38, 2),
    };
    for (unsigned n = 0; n < ARRAY_LENGTH(rows); n++) {
        spread(io.x, rows[n].low, rows[n].high, 1);
        evaluate(rows[n].function, NULL);
        for (unsigned i = 0; i < SAMPLES; i++)
            check(rows[n].name, i, rows[n].reference(io.x[i]), rows[n].ulps + rows[n].ulps_per_unit * fabsf(io.x[i]),
                  rows[n].absolute);
    }
}

static void binary_functions_are_within_their_bounds(UNUSED void **state)
{
    spread(io.x, -9, 9, 1);
    spread(io.y, -9, 9, 377);
    evaluate(NULL, ir_atan2);
    for (unsigned i = 0; i < SAMPLES; i++)
        check("atan2", i, atan2(io.x[i], io.y[i]), 4, 0);

    spread(io.x, 1e-3, 1e3, 1);
    evaluate(NULL, ir_pow);
    for (unsigned i = 0; i < SAMPLES; i++)
        check("pow", i, pow(io.x[i], io.y[i]), 3 + 2 * fabsf(io.y[i]) * (1 + fabs(log2(io.x[i]))), 0);
}

#define UNARY(name, x) float_from_bits(folded_bits(b, ir_##name(b, ir_float(b, x))))
#define POW(x, y) float_from_bits(folded_bits(b, ir_pow(b, ir_float(b, x), ir_float(b, y))))

static void easy_cases_are_exact(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("exact");
    for (int n = -126; n < 128; n++)
        assert_true(UNARY(exp2, n) == ldexpf(1, n) && UNARY(log2, ldexpf(1, n)) == n);
    assert_true(UNARY(sin, 0) == 0 && UNARY(cos, 0) == 1 && UNARY(tan, 0) == 0 && UNARY(sin, M_PI_2) == 1);
    assert_true(UNARY(asin, 0) == 0 && UNARY(acos, 1) == 0 && UNARY(atan, 0) == 0 && UNARY(cosh, 0) == 1);
    assert_true(UNARY(exp, 0) == 1 && UNARY(log, 1) == 0 && UNARY(acosh, 1) == 0 && UNARY(cos, M_PI) == -1);
    assert_true(POW(0.3f, 1) == 0.3f && POW(1, 77.7f) == 1 && POW(0, 0.01f) == 0 && POW(5, 0) == 1 && POW(0, 0) == 1);
    assert_true(POW(-3, 2) == 9 && POW(3, 5) == 243 && POW(4, 0.5f) == 2 && POW(0.1f, 100) == 0);
    ir_abandon(b);
}

static void extreme_arguments_give_sensible_results(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("extreme");
    assert_true(UNARY(exp2, 128) == INFINITY && UNARY(exp2, INFINITY) == INFINITY && UNARY(exp2, -INFINITY) == 0);
    assert_true(UNARY(log2, 0) == -INFINITY && UNARY(log2, INFINITY) == INFINITY && isnan(UNARY(log2, -1)));
    assert_true(UNARY(tanh, INFINITY) == 1 && UNARY(sinh, -INFINITY) == -INFINITY &&
                UNARY(atan, INFINITY) == (float)M_PI_2);
    assert_true(POW(0, -1) == INFINITY && POW(INFINITY, 0.5f) == INFINITY && isnan(POW(NAN, 0.5f)));
    assert_true(isnan(UNARY(exp2, NAN)) && isnan(UNARY(log2, NAN)) && isnan(UNARY(sin, NAN)) &&
                isnan(UNARY(atan, NAN)));
    for (int exponent = 20; exponent < 128; exponent++)
        assert_true(fabsf(UNARY(sin, ldexpf(1.3f, exponent))) <= 1 && fabsf(UNARY(cos, ldexpf(1.3f, exponent))) <= 1);
    ir_abandon(b);
}

static void bit_functions_agree_with_the_compilers(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("bits");
    for (uint32_t i = 0; i < 2000; i++) {
        uint32_t x = i < 33 ? (uint32_t)(BIT64(i) - 1) : i * 0x9e3779b1u >> i % 32 << i % 7, reversed = 0;
        for_each_bit (bit, x)
            reversed |= BIT(31 - bit);
        assert_int_equal(folded_bits(b, ir_bit_count(b, ir_int(b, x))), __builtin_popcount(x));
        assert_int_equal(folded_bits(b, ir_bit_reverse(b, ir_int(b, x))), reversed);
        assert_int_equal(folded_bits(b, ir_lowest_bit(b, ir_int(b, x))), x ? (uint32_t)__builtin_ctz(x) : UINT32_MAX);
        assert_int_equal(folded_bits(b, ir_highest_bit(b, ir_int(b, x))), x ? 31u - __builtin_clz(x) : UINT32_MAX);
    }
    ir_abandon(b);
}

static void exponents_come_apart_and_go_together(UNUSED void **state)
{
    static const double values[] = {0, -0.0, 1, -0.75, 1e-42, 3e38, 1e-310, -1e300, 123.456};
    struct ir_builder *b = ir_begin("exponents");
    for (unsigned i = 0; i < ARRAY_LENGTH(values); i++) {
        int expected;
        ir_value exponent, wide = ir_double(b, values[i]), narrow = ir_float(b, (float)values[i]);
        assert_int_equal(ir_frexp(b, wide, &exponent), ir_double(b, frexp(values[i], &expected)));
        assert_int_equal(exponent, ir_int(b, expected));
        assert_int_equal(ir_frexp(b, narrow, &exponent), ir_float(b, frexpf((float)values[i], &expected)));
        assert_int_equal(exponent, ir_int(b, expected));
        for (int n = -2200; n <= 2200; n += 20) {
            assert_int_equal(ir_ldexp(b, wide, ir_int(b, n)), ir_double(b, ldexp(values[i], n)));
            assert_int_equal(ir_ldexp(b, narrow, ir_int(b, n)), ir_float(b, ldexpf((float)values[i], n)));
        }
    }
    ir_abandon(b);
}

static void scalar_functions_are_close_to_the_c_librarys(UNUSED void **state)
{
    for (int i = -2000; i <= 2000; i++) {
        double x = i * 0.0371, positive = exp(x);
        assert_true(fabs(scalar_sin(x) - sin(x)) < 4 * DBL_EPSILON && fabs(scalar_cos(x) - cos(x)) < 4 * DBL_EPSILON);
        assert_true(fabs(scalar_pow(2, x) / exp2(x) - 1) < 4 * DBL_EPSILON);
        assert_true(fabs(scalar_pow(positive, 2.4) / pow(positive, 2.4) - 1) < 1e-13);
    }
    assert_true(scalar_sin(0) == 0 && scalar_cos(0) == 1 && scalar_pow(1024, 0.5) == 32 && scalar_pow(0, 2) == 0);
    assert_true(scalar_pow(-2, 3) == -8 && scalar_pow(2, -INFINITY) == 0 && isnan(scalar_sin(INFINITY)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unary_functions_are_within_their_bounds),
        cmocka_unit_test(binary_functions_are_within_their_bounds),
        cmocka_unit_test(easy_cases_are_exact),
        cmocka_unit_test(extreme_arguments_give_sensible_results),
        cmocka_unit_test(bit_functions_agree_with_the_compilers),
        cmocka_unit_test(exponents_come_apart_and_go_together),
        cmocka_unit_test(scalar_functions_are_close_to_the_c_librarys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
