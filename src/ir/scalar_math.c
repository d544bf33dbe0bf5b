/* Taylor series after an exact reduction, good to a few units in the last place of a double. */
#include "ir/scalar_math.h"

#include <math.h>

#include "util/float_state.h"

#define HALF_PI_HIGH 0x1.921fb54442d18p+0
#define HALF_PI_LOW 0x1.1a62633145c07p-54
#define LN_2 0x1.62e42fefa39efp-1

/* The sine of x plus some right angles. */
static double turned_sine(double x, unsigned right_angles)
{
    if (!isfinite(x))
        return NAN;
    if (fabs(x) > 0x1p40)
        x = fmod(x, 4 * HALF_PI_HIGH);
    double multiple = floor(x / HALF_PI_HIGH + 0.5);
    double rest = fma(-multiple, HALF_PI_LOW, fma(-multiple, HALF_PI_HIGH, x));
    unsigned quadrant = (unsigned)((int64_t)multiple + right_angles) % 4;

    double sum = 1;
    for (unsigned n = quadrant % 2 ? 18 : 19; n > 1; n -= 2)
        sum = 1 - sum * rest * rest / (n * (n - 1));
    sum = quadrant % 2 ? sum : sum * rest;
    return quadrant < 2 ? sum : -sum;
}

static double sine(double x)
{
    return turned_sine(x, 0);
}

static double cosine(double x)
{
    return turned_sine(x, 1);
}

static double power_of_two(double x)
{
    if (isnan(x))
        return x;
    x = CLAMP(x, -1100, 1100);
    double whole = floor(x + 0.5), rest = (x - whole) * LN_2, sum = 1;
    for (unsigned n = 14; n; n--)
        sum = 1 + sum * rest / n;
    return ldexp(sum, (int)whole);
}

/* log(m) is twice the inverse hyperbolic tangent of (m - 1) / (m + 1). */
static double logarithm(double x)
{
    if (!(x > 0 && x < INFINITY))
        return x == 0 ? -INFINITY : x < 0 ? NAN : x;
    int exponent;
    double mantissa = frexp(x, &exponent);
    if (mantissa < M_SQRT1_2) {
        mantissa *= 2;
        exponent--;
    }
    double ratio = (mantissa - 1) / (mantissa + 1), sum = 0;
    for (int n = 23; n > 0; n -= 2)
        sum = 1.0 / n + sum * ratio * ratio;
    return exponent + 2 * ratio * sum / LN_2;
}

static double in_own_state(double (*function)(double), double x)
{
    float_state saved = float_state_enter();
    volatile double argument = x;
    volatile double result = function(argument);
    float_state_leave(saved);
    return result;
}

double scalar_sin(double x)
{
    return in_own_state(sine, x);
}

double scalar_cos(double x)
{
    return in_own_state(cosine, x);
}

double scalar_pow(double x, double y)
{
    if (y == 0 || x == 1)
        return 1;
    if (y == 1)
        return x;
    if (x < 0 && y == floor(y))
        return fmod(y, 2) == 0 ? scalar_pow(-x, y) : -scalar_pow(-x, y);
    float_state saved = float_state_enter();
    volatile double base = x;
    volatile double result = power_of_two(logarithm(base) * y);
    float_state_leave(saved);
    return result;
}
