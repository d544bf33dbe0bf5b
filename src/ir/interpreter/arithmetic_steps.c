/* Steps that give each lane what ir_evaluate does, except that a NaN from floats may have any bits. They need no more
 * than SSE2. */
#include "ir/evaluate.h"
#include "ir/interpreter/row.h"

typedef uint16_t halves __attribute__((vector_size(LANES * 4)));
typedef uint8_t bytes __attribute__((vector_size(LANES * 4)));
typedef uint64_t longs __attribute__((vector_size(LANES * 4)));
typedef double doubles __attribute__((vector_size(LANES * 4)));

#define SIGN BIT(31)
#define SELECT(mask, if_true, if_false) row_select((row_vector)(mask), (row_vector)(if_true), (row_vector)(if_false))

/* The expression sees a vector of each operand as x, y and z, of type T. */
#define EACH(name, T, ...)                                                                                   \
    STEP(name)                                                                                               \
    {                                                                                                        \
        UNUSED const uint32_t bits = (uint32_t)step->bits;                                                   \
        row_vector *result = row_at(run, step->result);                                                      \
        const row_vector *xs = row_at(run, step->x), *ys = row_at(run, step->y), *zs = row_at(run, step->z); \
        for_each_vector (v) {                                                                                \
            UNUSED T x = (T)xs[v], y = (T)ys[v], z = (T)zs[v];                                               \
            result[v] = (row_vector)(__VA_ARGS__);                                                           \
        }                                                                                                    \
        return step + 1;                                                                                     \
    }

/* For what has no vector form in C. The expression sees one lane of x, y and z as [i]. */
#define BY_LANE(T, ...)                      \
    ({                                       \
        T lanes;                             \
        for (unsigned i = 0; i < LANES; i++) \
            lanes[i] = __VA_ARGS__;          \
        lanes;                               \
    })

#ifdef __SSE2__
#include <immintrin.h>
#if LANES == 16
#define X86(name) _mm512_##name
typedef __m512i x86_ints;
#elif LANES == 8
#define X86(name) _mm256_##name
typedef __m256i x86_ints;
#else
#define X86(name) _mm_##name
typedef __m128i x86_ints;
#endif
#endif

/* Floats */

#if defined(__SSE2__) && !defined(__FMA__)
/* The product is exact as a double. The sum is rounded to odd, which makes a second rounding harmless. */
static __m128 fuse_exactly(doubles product, doubles addend)
{
    doubles sum = product + addend, share = sum - product, error = (product - (sum - share)) + (addend - share);
    longs inexact = (longs)_mm_or_pd(_mm_cmplt_pd(error, (doubles){0}), _mm_cmpgt_pd(error, (doubles){0})) >> 63;
    longs overshot = ((longs)error ^ (longs)sum) >> 63 & inexact;
    return _mm_cvtpd_ps((doubles)(((longs)sum - overshot) | inexact));
}

/* Rounding twice matters only if the double is half way between two floats, or if those are denormal. */
static ALWAYS_INLINE floats fuse(floats x, floats y, floats z)
{
    doubles low = _mm_cvtps_pd(x) * _mm_cvtps_pd(y), low_addend = _mm_cvtps_pd(z);
    doubles high = _mm_cvtps_pd(_mm_movehl_ps(x, x)) * _mm_cvtps_pd(_mm_movehl_ps(y, y));
    doubles high_addend = _mm_cvtps_pd(_mm_movehl_ps(z, z)), low_sum = low + low_addend, high_sum = high + high_addend;
    uints tails = (uints)_mm_shuffle_ps((__m128)low_sum, (__m128)high_sum, 0x88);
    uints heads = (uints)_mm_shuffle_ps((__m128)low_sum, (__m128)high_sum, 0xdd);
    const uint32_t least_normal = (1023 - 126) << 20;
    ints is_denormal = (ints)(heads + heads + (SIGN - 1)) < (int32_t)(2 * least_normal + (SIGN - 1));
    if (UNLIKELY(_mm_movemask_ps((__m128)((tails << 3 == SIGN) | is_denormal))))
        return _mm_movelh_ps(fuse_exactly(low, low_addend), fuse_exactly(high, high_addend));
    return _mm_movelh_ps(_mm_cvtpd_ps(low_sum), _mm_cvtpd_ps(high_sum));
}
#elif defined(__SSE2__)
#define fuse X86(fmadd_ps)
#else
static ALWAYS_INLINE floats fuse(floats x, floats y, floats z)
{
    return BY_LANE(floats, __builtin_fmaf(x[i], y[i], z[i]));
}
#endif

static ALWAYS_INLINE floats magnitude(floats x)
{
    return (floats)((uints)x & ~SIGN);
}

static ALWAYS_INLINE floats with_sign_of(floats x, floats y)
{
    return (floats)((uints)x | ((uints)y & SIGN));
}

/* From 2^23 up, floats are whole. */
static ALWAYS_INLINE floats nearest(floats x)
{
    floats large = with_sign_of((floats)((magnitude(x) < 0x1p23f) & (ints)((floats){0} + 0x1p23f)), x);
    return x + large - large;
}

static ALWAYS_INLINE floats one_if(ints condition)
{
    return (floats)(condition & (ints)((floats){0} + 1.0f));
}

static ALWAYS_INLINE floats round_down(floats x)
{
    floats whole = nearest(x);
    return whole - one_if(whole > x);
}

static ALWAYS_INLINE row_vector from_half(uints half)
{
    uints rest = half & 0x7fff, finite = (uints)((floats)(rest << 13) * 0x1p112f);
    uints special = 0x7f800000 | rest << 13 | ((uints)((ints)rest > 0x7c00) & BIT(22));
    return half << 16 >> 31 << 31 | SELECT((ints)rest >= 0x7c00, special, finite);
}

static ALWAYS_INLINE row_vector to_half(uints x)
{
    ints rest = (ints)(x & ~SIGN);
    uints normal = ((uints)rest - (112u << 23) + 0xfff + ((uints)rest >> 13 & 1)) >> 13;
    uints denormal = (uints)((floats)rest + 0.5f) - float_to_bits(0.5f);
    uints special = 0x7c00 | (uints)((rest > 0x7f800000) & (0x200 | (rest >> 13 & 0x3ff)));
    return (x >> 16 & 0x8000) | SELECT(rest >= 0x47800000, special, SELECT(rest < 0x38800000, denormal, normal));
}

/* clang-format off */
EACH(float_add, floats, x + y)
EACH(float_subtract, floats, x - y)
EACH(float_multiply, floats, x * y)
EACH(float_divide, floats, x / y)
EACH(float_negate, uints, x ^ SIGN)
EACH(float_magnitude, uints, x & ~SIGN)
EACH(fused, floats, fuse(x, y, z))
EACH(fused_minus, floats, fuse(x, y, -z))
EACH(negated_fused, floats, fuse(-x, y, z))
EACH(negated_fused_minus, floats, fuse(-x, y, -z))
EACH(to_nearest, floats, with_sign_of(nearest(x), x))
EACH(down, floats, with_sign_of(round_down(x), x))
EACH(up, floats, with_sign_of(magnitude(round_down(-x)), x))
EACH(to_zero, floats, with_sign_of(round_down(magnitude(x)), x))
EACH(float_equal, floats, x == y)
EACH(float_unequal, floats, x != y)
EACH(float_less, floats, x < y)
EACH(float_at_most, floats, x <= y)
EACH(int_to_float, ints, __builtin_convertvector(x, floats))
EACH(unsigned_to_float, uints, __builtin_convertvector(x, floats))
EACH(half_to_float, uints, from_half(x))
EACH(float_to_half, uints, to_half(x))
EACH(settle, ints, SELECT((x & INT32_MAX) > 0x7f800000, (uints){0} + IR_FLOAT_NAN, x))

/* Integers and masks */

EACH(copy, uints, x)
EACH(choose_side, uints, SELECT(x, y, z))
EACH(widen_mask, uints, -x)
EACH(narrow_mask, uints, x & 1)
EACH(add, uints, x + y)
EACH(subtract, uints, x - y)
EACH(multiply, uints, x * y)
EACH(signed_minimum, ints, lanes_min(x, y))
EACH(signed_maximum, ints, lanes_max(x, y))
EACH(unsigned_minimum, uints, SELECT(x < y, x, y))
EACH(unsigned_maximum, uints, SELECT(x > y, x, y))
EACH(int_magnitude, ints, (uints)(x ^ x >> 31) - (uints)(x >> 31))
EACH(multiply_high, ints, BY_LANE(ints, (int32_t)((int64_t)x[i] * y[i] >> 32)))
EACH(shift_left, uints, x << (y & 31))
EACH(shift_right, uints, x >> (y & 31))
EACH(shift_signed, ints, x >> (y & 31))
EACH(shift_all_left, uints, x << (ys[0][0] & 31))
EACH(shift_all_right, uints, x >> (ys[0][0] & 31))
EACH(shift_all_signed, ints, x >> (int32_t)(ys[0][0] & 31))
EACH(both, uints, x & y)
EACH(either, uints, x | y)
EACH(differ, uints, x ^ y)
EACH(only_first, uints, x & ~y)
EACH(invert, uints, ~x)
EACH(equal, ints, x == y)
EACH(unequal, ints, x != y)
EACH(less, ints, x < y)
EACH(at_most, ints, x <= y)
EACH(unsigned_less, uints, x < y)
EACH(unsigned_at_most, uints, x <= y)

EACH(add_halves, halves, x + y)
EACH(subtract_halves, halves, x - y)
EACH(multiply_halves, halves, x * y)
EACH(least_halves, halves, SELECT(x < y, x, y))
EACH(greatest_halves, halves, SELECT(x > y, x, y))
EACH(add_saturating_halves, halves, (x + y) | (halves)(x + y < x))
EACH(subtract_saturating_halves, halves, (x - y) & (halves)(x > y))
EACH(shift_halves_left, halves, x << (int)(bits & 15))
EACH(shift_halves_right, halves, x >> (int)(bits & 15))
EACH(add_saturating_bytes, bytes, (x + y) | (bytes)(x + y < x))

#ifdef __SSE2__
EACH(float_minimum, floats, X86(min_ps)(x, y))
EACH(float_maximum, floats, X86(max_ps)(x, y))
EACH(square_root, floats, X86(sqrt_ps)(x))
EACH(truncate_to_int, floats, X86(cvttps_epi32)(x))
EACH(round_to_int, floats, X86(cvtps_epi32)(x))
EACH(unsigned_multiply_high, longs, (longs)X86(mul_epu32)((x86_ints)x, (x86_ints)y) >> 32 |
                                    (longs)X86(mul_epu32)((x86_ints)(x >> 32), (x86_ints)(y >> 32)) >> 32 << 32)
EACH(multiply_halves_high, x86_ints, X86(mulhi_epu16)(x, y))
EACH(multiply_halves_rounding, halves, ((halves)X86(mulhi_epi16)((x86_ints)x, (x86_ints)y) << 1) + (((x * y >> 14) + 1) >> 1))
#else
#define WHOLE_TO_INT(x) SELECT(magnitude(x) < 0x1p31f, \
    __builtin_convertvector((floats)((ints)(x) & (magnitude(x) < 0x1p31f)), ints), (uints){0} + SIGN)
EACH(float_minimum, floats, SELECT(x < y, x, y))
EACH(float_maximum, floats, SELECT(x > y, x, y))
EACH(square_root, floats, BY_LANE(floats, __builtin_sqrtf(x[i])))
EACH(truncate_to_int, floats, WHOLE_TO_INT(x))
EACH(round_to_int, floats, WHOLE_TO_INT(nearest(x)))
EACH(unsigned_multiply_high, uints, BY_LANE(uints, (uint32_t)((uint64_t)x[i] * y[i] >> 32)))
EACH(multiply_halves_high, uints, (x & 0xffff) * (y & 0xffff) >> 16 | ((x >> 16) * (y >> 16) & 0xffff0000))
EACH(multiply_halves_rounding, uints, ((uints)((((ints)(x << 16) >> 16) * ((ints)(y << 16) >> 16) + 0x4000) >> 15) & 0xffff) |
                                      (uints)((((ints)x >> 16) * ((ints)y >> 16) + 0x4000) >> 15) << 16)
#endif
/* clang-format on */

STEP(shuffle_bytes)
{
    row_vector shuffled[ROW_VECTORS] = {{0}}, *result = row_at(run, step->result);
    const row_vector *x = row_at(run, step->x);
    for_each_bit (top_bit, ~step->bits & 0x80808080) {
        uint32_t to = (uint32_t)top_bit - 7, from = (uint32_t)(step->bits >> to & 3) * 8;
        for_each_vector (v)
            shuffled[v] |= (x[v] >> from & 0xff) << to;
    }
    for_each_vector (v)
        result[v] = shuffled[v];
    return step + 1;
}

/* Across a quad. The patterns that Kiln's own code uses are built in. */

#define QUAD_PATTERNS(X) \
    X(0x00) X(0x55) X(0xaa) X(0xff) X(0x44) X(0xee) X(0x88) X(0xdd) X(0xa0) X(0xf5) X(0x99) X(0xb1) X(0x4e)
#define PICK(first) \
    first + PATTERN % 4, first + PATTERN / 4 % 4, LANES + first + PATTERN / 16 % 4, LANES + first + PATTERN / 64
#define QUAD_SHUFFLE(pattern)                                \
    EACH(quad_shuffle_##pattern, uints, ({                   \
             enum { PATTERN = (pattern) };                   \
             __builtin_shufflevector(x, y, EACH_QUAD(PICK)); \
         }))
QUAD_PATTERNS(QUAD_SHUFFLE)

STEP(quad_shuffle)
{
    const uint32_t *x = words_at(run, step->x), *y = words_at(run, step->y), pattern = (uint32_t)step->bits;
    for (unsigned first = 0; first < IR_LANES; first += 4)
        *(i32x4 *)(words_at(run, step->result) + first) =
            (i32x4){(int32_t)x[first + pattern % 4], (int32_t)x[first + pattern / 4 % 4],
                    (int32_t)y[first + pattern / 16 % 4], (int32_t)y[first + pattern / 64]};
    return step + 1;
}

static step_function *choose_quad_shuffle(uint64_t bits)
{
#define CASE(pattern) \
    case pattern: return quad_shuffle_##pattern;
    switch (bits) {
        QUAD_PATTERNS(CASE)
    default: return quad_shuffle;
    }
#undef CASE
}

/* 64 bits */

STEP(add_wide)
{
    row_vector *result = row_at(run, step->result);
    const row_vector *x = row_at(run, step->x), *y = row_at(run, step->y);
    for_each_vector (v) {
        row_vector low = x[v] + y[v], high = x[ROW_VECTORS + v] + y[ROW_VECTORS + v] - (row_vector)(low < x[v]);
        result[v] = low;
        result[ROW_VECTORS + v] = high;
    }
    return step + 1;
}

STEP(subtract_wide)
{
    row_vector *result = row_at(run, step->result);
    const row_vector *x = row_at(run, step->x), *y = row_at(run, step->y);
    for_each_vector (v) {
        row_vector low = x[v] - y[v], high = x[ROW_VECTORS + v] - y[ROW_VECTORS + v] + (row_vector)(x[v] < y[v]);
        result[v] = low;
        result[ROW_VECTORS + v] = high;
    }
    return step + 1;
}

#define QUAD_EVENS(first) first, first + 2, LANES + first, LANES + first + 2
#define QUAD_ODDS(first) first + 1, first + 3, LANES + first + 1, LANES + first + 3

/* The first two lanes of each quad of a vector, or the second two. */
static ALWAYS_INLINE doubles read_doubles(const row_vector *row, bool second)
{
    return (doubles)(second ? __builtin_shufflevector(row[0], row[ROW_VECTORS], EACH_QUAD(QUAD_HIGH_PAIRS))
                            : __builtin_shufflevector(row[0], row[ROW_VECTORS], EACH_QUAD(QUAD_LOW_PAIRS)));
}

static ALWAYS_INLINE void write_doubles(row_vector *row, const doubles pair[2])
{
    row_vector words[2];
    for (unsigned half = 0; half < 2; half++) {
        doubles same = pair[half];
        words[half] = SELECT(pair[half] == same, pair[half], (longs){0} + IR_DOUBLE_NAN);
    }
    row[0] = __builtin_shufflevector(words[0], words[1], EACH_QUAD(QUAD_EVENS));
    row[ROW_VECTORS] = __builtin_shufflevector(words[0], words[1], EACH_QUAD(QUAD_ODDS));
}

#define DOUBLES(name, operator)                                                                             \
    STEP(name)                                                                                              \
    {                                                                                                       \
        row_vector *result = row_at(run, step->result);                                                     \
        const row_vector *x = row_at(run, step->x), *y = row_at(run, step->y);                              \
        for_each_vector (v)                                                                                 \
            write_doubles(result + v, (doubles[]){read_doubles(x + v, 0) operator read_doubles(y + v, 0),   \
                                                  read_doubles(x + v, 1) operator read_doubles(y + v, 1)}); \
        return step + 1;                                                                                    \
    }
DOUBLES(double_add, +)
DOUBLES(double_subtract, -)
DOUBLES(double_multiply, *)
DOUBLES(double_divide, /)

/* A word is exact as the low bits of the double 2^52. A signed one is moved up by 2^31 on the way. */
STEP(int_to_double)
{
    row_vector *result = row_at(run, step->result);
    uint32_t flip = step->bits ? SIGN : 0;
    double base = 0x1p52 + flip;
    for_each_vector (v) {
        row_vector x[ROW_VECTORS + 1] = {row_at(run, step->x)[v] ^ flip, [ROW_VECTORS] = (row_vector){0} + 0x43300000};
        write_doubles(result + v, (doubles[]){read_doubles(x, 0) - base, read_doubles(x, 1) - base});
    }
    return step + 1;
}

STEP(evaluate)
{
    const uint32_t *const operands[3] = {words_at(run, step->x), words_at(run, step->y), words_at(run, step->z)};
    ir_evaluate(step->instruction, operands, words_at(run, step->result), IR_LANES);
    return step + 1;
}

static step_function *choose_wide(unsigned op, const struct ir_instruction *instruction)
{
    switch (op) {
    case IR_OP_IADD: return add_wide;
    case IR_OP_ISUB: return subtract_wide;
    case IR_OP_FADD: return double_add;
    case IR_OP_FSUB: return double_subtract;
    case IR_OP_FMUL: return double_multiply;
    case IR_OP_FDIV: return double_divide;
    case IR_OP_CONVERT: return instruction->source_type == IR_I32 ? int_to_double : NULL;
    default: return NULL;
    }
}

static step_function *const functions[HELPER_NARROW_MASK + 1] = {
    [IR_OP_FADD] = float_add,
    [IR_OP_FSUB] = float_subtract,
    [IR_OP_FMUL] = float_multiply,
    [IR_OP_FDIV] = float_divide,
    [IR_OP_FMIN] = float_minimum,
    [IR_OP_FMAX] = float_maximum,
    [IR_OP_FNEG] = float_negate,
    [IR_OP_FABS] = float_magnitude,
    [IR_OP_SQRT] = square_root,
    [IR_OP_IADD] = add,
    [IR_OP_ISUB] = subtract,
    [IR_OP_IMUL] = multiply,
    [IR_OP_IMUL_HIGH] = multiply_high,
    [IR_OP_UMUL_HIGH] = unsigned_multiply_high,
    [IR_OP_IMIN] = signed_minimum,
    [IR_OP_IMAX] = signed_maximum,
    [IR_OP_UMIN] = unsigned_minimum,
    [IR_OP_UMAX] = unsigned_maximum,
    [IR_OP_IABS] = int_magnitude,
    [IR_OP_AND] = both,
    [IR_OP_OR] = either,
    [IR_OP_XOR] = differ,
    [IR_OP_AND_NOT] = only_first,
    [IR_OP_NOT] = invert,
    [IR_OP_ADD16] = add_halves,
    [IR_OP_SUB16] = subtract_halves,
    [IR_OP_MUL16] = multiply_halves,
    [IR_OP_UMUL_HIGH16] = multiply_halves_high,
    [IR_OP_IMUL_ROUND16] = multiply_halves_rounding,
    [IR_OP_UMIN16] = least_halves,
    [IR_OP_UMAX16] = greatest_halves,
    [IR_OP_UADD_SATURATE16] = add_saturating_halves,
    [IR_OP_USUB_SATURATE16] = subtract_saturating_halves,
    [IR_OP_SHL16] = shift_halves_left,
    [IR_OP_USHR16] = shift_halves_right,
    [IR_OP_UADD_SATURATE8] = add_saturating_bytes,
    [IR_OP_SHUFFLE_BYTES] = shuffle_bytes,
    [IR_OP_FEQ] = float_equal,
    [IR_OP_FNE] = float_unequal,
    [IR_OP_FLT] = float_less,
    [IR_OP_FLE] = float_at_most,
    [IR_OP_IEQ] = equal,
    [IR_OP_INE] = unequal,
    [IR_OP_ILT] = less,
    [IR_OP_ILE] = at_most,
    [IR_OP_ULT] = unsigned_less,
    [IR_OP_ULE] = unsigned_at_most,
    [IR_OP_SELECT] = choose_side,
    [IR_OP_INT_TO_FLOAT] = int_to_float,
    [IR_OP_UINT_TO_FLOAT] = unsigned_to_float,
    [IR_OP_TRUNC_TO_INT] = truncate_to_int,
    [IR_OP_ROUND_TO_INT] = round_to_int,
    [IR_OP_HALF_TO_FLOAT] = half_to_float,
    [IR_OP_FLOAT_TO_HALF] = float_to_half,
    [HELPER_COPY] = copy,
    [HELPER_SETTLE] = settle,
    [HELPER_EVALUATE] = evaluate,
    [HELPER_WIDEN_MASK] = widen_mask,
    [HELPER_NARROW_MASK] = narrow_mask,
};

step_function *VECTOR_NAME(choose_arithmetic_step)(unsigned op, const struct ir_instruction *code,
                                                   const struct ir_instruction *instruction)
{
    /* By enum ir_negation, and by enum ir_rounding. */
    static step_function *const fusions[] = {fused, fused_minus, negated_fused, negated_fused_minus};
    static step_function *const roundings[] = {to_nearest, down, up, to_zero};
    bool is_wide = ir_is_wide(instruction->type) || ir_is_wide(instruction->source_type);
    if (is_wide && op < IR_OP_COUNT && !ir_op_is(op, IR_LOGIC) && op != IR_OP_SELECT)
        return choose_wide(op, instruction);
    bool by_lane = code[instruction->operands[1]].flags & IR_VARYING;
    switch (op) {
    case IR_OP_FMA: return fusions[instruction->bits];
    case IR_OP_ROUND: return roundings[instruction->bits];
    case IR_OP_SHL: return by_lane ? shift_left : shift_all_left;
    case IR_OP_USHR: return by_lane ? shift_right : shift_all_right;
    case IR_OP_ISHR: return by_lane ? shift_signed : shift_all_signed;
    case IR_OP_QUAD_SHUFFLE: return choose_quad_shuffle(instruction->bits);
    default: return op < ARRAY_LENGTH(functions) ? functions[op] : NULL;
    }
}
