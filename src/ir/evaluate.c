/* Each operation as a loop over lanes, in plain C. */
#include "ir/evaluate.h"

#include <math.h>
#include <string.h>

#include "util/float_state.h"

#define QUIET32 0x00400000u

struct lanes {
    const uint32_t *x, *y, *z;
    uint32_t *restrict result;
    unsigned count;
    uint64_t bits;
};

static inline double double_from_bits(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof(value));
    return value;
}

static inline uint64_t double_to_bits(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof(bits));
    return bits;
}

static inline uint64_t read_wide(const uint32_t *words, unsigned lane)
{
    return words[lane] | (uint64_t)words[IR_LANES + lane] << 32;
}

static inline void write_wide(uint32_t *words, unsigned lane, uint64_t value)
{
    words[lane] = (uint32_t)value;
    words[IR_LANES + lane] = (uint32_t)(value >> 32);
}

static inline uint32_t settle32(float result)
{
    return isnan(result) ? IR_FLOAT_NAN : float_to_bits(result);
}

static inline uint64_t settle64(double result)
{
    return isnan(result) ? IR_DOUBLE_NAN : double_to_bits(result);
}

static uint32_t half_to_float(uint32_t half)
{
    uint32_t sign = (half & 0x8000) << 16, magnitude = half & 0x7fff;
    if (magnitude >= 0x7c00)
        return sign | 0x7f800000 | magnitude << 13 | (magnitude > 0x7c00 ? QUIET32 : 0);
    return sign | float_to_bits(float_from_bits(magnitude << 13) * 0x1p112f);
}

static uint32_t float_to_half(uint32_t bits)
{
    uint32_t sign = bits >> 16 & 0x8000, magnitude = bits & INT32_MAX;
    if (magnitude > 0x7f800000)
        return sign | 0x7e00 | (magnitude >> 13 & 0x3ff);
    if (magnitude >= 0x47800000)
        return sign | 0x7c00;
    if (magnitude < 0x38800000)
        return sign | (float_to_bits(float_from_bits(magnitude) + 0.5f) - float_to_bits(0.5f));
    return sign | (magnitude - (112u << 23) + 0xfff + (magnitude >> 13 & 1)) >> 13;
}

static inline uint32_t whole_to_int(float whole)
{
    return whole >= -0x1p31f && whole < 0x1p31f ? (uint32_t)(int32_t)whole : BIT(31);
}

static inline uint32_t shuffle_bytes(uint32_t x, uint32_t pattern)
{
    uint32_t result = 0;
    for (unsigned shift = 0; shift < 32; shift += 8) {
        if (!(pattern >> shift & 0x80))
            result |= (x >> (pattern >> shift & 3) * 8 & 0xff) << shift;
    }
    return result;
}

static inline uint32_t add_saturating_bytes(uint32_t x, uint32_t y)
{
    uint32_t result = 0;
    for (unsigned shift = 0; shift < 32; shift += 8)
        result |= MIN((x >> shift & 0xff) + (y >> shift & 0xff), 0xff) << shift;
    return result;
}

/* One case of a switch. The expression sees a lane's operands as x, y and z, of type T. */
#define EACH(op, T, read, write, ...)                                               \
    case IR_OP_##op:                                                                \
        for (unsigned i = 0; i < l.count; i++) {                                    \
            UNUSED T x = (T)read(l.x, i), y = (T)read(l.y, i), z = (T)read(l.z, i); \
            write(l.result, i, __VA_ARGS__);                                        \
        }                                                                           \
        break;

#define READ_WORD(words, i) (words)[i]
#define READ_FLOAT(words, i) float_from_bits((words)[i])
#define READ_DOUBLE(words, i) double_from_bits(read_wide(words, i))
#define WRITE_WORD(words, i, ...) (words)[i] = (uint32_t)(__VA_ARGS__)

/* The operations that 32 and 64 bits have in common. The widths differ only in the macros that they pass. */
#define FLOAT_CASES(FLOAT, TEST, settle, suffix)                                                              \
    FLOAT(FADD, settle(x + y))                                                                                \
    FLOAT(FSUB, settle(x - y))                                                                                \
    FLOAT(FMUL, settle(x *y))                                                                                 \
    FLOAT(FDIV, settle(x / y))                                                                                \
    FLOAT(FMIN, settle(x < y ? x : y))                                                                        \
    FLOAT(FMAX, settle(x > y ? x : y))                                                                        \
    FLOAT(FMA, settle(fma##suffix(l.bits &IR_NEGATE_PRODUCT ? -x : x, y, l.bits &IR_NEGATE_ADDEND ? -z : z))) \
    FLOAT(FNEG, settle(-x))                                                                                   \
    FLOAT(FABS, settle(fabs##suffix(x)))                                                                      \
    FLOAT(SQRT, settle(sqrt##suffix(x)))                                                                      \
    FLOAT(ROUND, settle(l.bits == IR_DOWN      ? floor##suffix(x)                                             \
                        : l.bits == IR_UP      ? ceil##suffix(x)                                              \
                        : l.bits == IR_TO_ZERO ? trunc##suffix(x)                                             \
                                               : rint##suffix(x)))                                            \
    TEST(FEQ, x == y)                                                                                         \
    TEST(FNE, x != y)                                                                                         \
    TEST(FLT, x < y)                                                                                          \
    TEST(FLE, x <= y)

#define INTEGER_CASES(INTEGER, TEST, S, U)                      \
    INTEGER(IADD, x + y)                                        \
    INTEGER(ISUB, x - y)                                        \
    INTEGER(IMUL, x *y)                                         \
    INTEGER(IDIV, !y ? ~y : (S)y == -1 ? -x : (U)((S)x / (S)y)) \
    INTEGER(UDIV, y ? x / y : ~y)                               \
    INTEGER(IREM, !y ? ~y : (S)y == -1 ? 0 : (U)((S)x % (S)y))  \
    INTEGER(UREM, y ? x % y : ~y)                               \
    INTEGER(IMIN, (S)x < (S)y ? x : y)                          \
    INTEGER(IMAX, (S)x > (S)y ? x : y)                          \
    INTEGER(UMIN, MIN(x, y))                                    \
    INTEGER(UMAX, MAX(x, y))                                    \
    INTEGER(IABS, (S)x < 0 ? -x : x)                            \
    INTEGER(SHL, x << l.y[i] % (8 * sizeof(x)))                 \
    INTEGER(ISHR, (U)((S)x >> l.y[i] % (8 * sizeof(x))))        \
    INTEGER(USHR, x >> l.y[i] % (8 * sizeof(x)))                \
    INTEGER(AND, x &y)                                          \
    INTEGER(OR, x | y)                                          \
    INTEGER(XOR, x ^ y)                                         \
    INTEGER(AND_NOT, x & ~y)                                    \
    TEST(IEQ, x == y)                                           \
    TEST(INE, x != y)                                           \
    TEST(ILT, (S)x < (S)y)                                      \
    TEST(ILE, (S)x <= (S)y)                                     \
    TEST(ULT, x < y)                                            \
    TEST(ULE, x <= y)

#define WORD(op, ...) EACH(op, uint32_t, READ_WORD, WRITE_WORD, __VA_ARGS__)
#define FLOAT(op, ...) EACH(op, float, READ_FLOAT, WRITE_WORD, __VA_ARGS__)
#define WIDE(op, ...) EACH(op, uint64_t, read_wide, write_wide, __VA_ARGS__)
#define WIDE_TO_WORD(op, ...) EACH(op, uint64_t, read_wide, WRITE_WORD, __VA_ARGS__)
#define DOUBLE(op, ...) EACH(op, double, READ_DOUBLE, write_wide, __VA_ARGS__)
#define DOUBLE_TO_WORD(op, ...) EACH(op, double, READ_DOUBLE, WRITE_WORD, __VA_ARGS__)
/* The expression sees one half of each operand as p and q. */
#define HALF(shift, ...)                                                  \
    ({                                                                    \
        UNUSED uint32_t p = x >> shift & 0xffff, q = y >> shift & 0xffff; \
        ((uint32_t)(__VA_ARGS__)&0xffff) << shift;                        \
    })
#define HALVES(op, ...) WORD(op, HALF(0, __VA_ARGS__) | HALF(16, __VA_ARGS__))

static void evaluate_narrow(enum ir_op op, enum ir_type type, struct lanes l)
{
    switch (op) {
        /* clang-format off */
    FLOAT_CASES(FLOAT, FLOAT, settle32, f)
    INTEGER_CASES(WORD, WORD, int32_t, uint32_t)
    WORD(BITCAST, type == IR_F32 && l.bits == IR_ANY_NAN ? settle32(float_from_bits(x)) : x)
    WORD(NOT, x ^ ir_all_ones(type))
    WORD(IMUL_HIGH, (int64_t)(int32_t)x * (int32_t)y >> 32)
    WORD(UMUL_HIGH, (uint64_t)x * y >> 32)
    HALVES(ADD16, p + q)
    HALVES(SUB16, p - q)
    HALVES(MUL16, p * q)
    HALVES(UMUL_HIGH16, p * q >> 16)
    HALVES(IMUL_ROUND16, ((int16_t)p * (int16_t)q + 0x4000) >> 15)
    HALVES(UMIN16, MIN(p, q))
    HALVES(UMAX16, MAX(p, q))
    HALVES(UADD_SATURATE16, MIN(p + q, 0xffff))
    HALVES(USUB_SATURATE16, p - MIN(p, q))
    HALVES(SHL16, p << l.bits)
    HALVES(USHR16, p >> l.bits)
    WORD(UADD_SATURATE8, add_saturating_bytes(x, y))
    WORD(SHUFFLE_BYTES, shuffle_bytes(x, (uint32_t)l.bits))
    WORD(SELECT, x ? y : z)
    WORD(INT_TO_FLOAT, float_to_bits((float)(int32_t)x))
    WORD(UINT_TO_FLOAT, float_to_bits((float)x))
    FLOAT(TRUNC_TO_INT, whole_to_int(x))
    FLOAT(ROUND_TO_INT, whole_to_int(rintf(x)))
    WORD(HALF_TO_FLOAT, half_to_float(x))
    WORD(FLOAT_TO_HALF, float_to_half(x))
    default: break;
        /* clang-format on */
    }
}

static void evaluate_wide(enum ir_op op, struct lanes l)
{
    switch (op) {
        /* clang-format off */
    FLOAT_CASES(DOUBLE, DOUBLE_TO_WORD, settle64, )
    INTEGER_CASES(WIDE, WIDE_TO_WORD, int64_t, uint64_t)
    WIDE(BITCAST, x)
    WIDE(NOT, ~x)
    WIDE(SELECT, l.x[i] ? y : z)
    EACH(JOIN64, uint64_t, READ_WORD, write_wide, x | y << 32)
    WIDE_TO_WORD(LOW32, x)
    WIDE_TO_WORD(HIGH32, x >> 32)
    default: break;
        /* clang-format on */
    }
}

static uint64_t saturate_to_integer(double value, unsigned width, bool is_signed)
{
    uint64_t largest = UINT64_MAX >> (64 - width + is_signed);
    double limit = 2 * (double)((largest >> 1) + 1);
    if (value >= limit)
        return largest;
    if (!is_signed)
        return value > 0 ? (uint64_t)value : 0;
    return isnan(value) ? 0 : value <= -limit ? ~largest : (uint64_t)(int64_t)value;
}

static uint64_t convert(enum ir_type to, enum ir_type from, uint64_t x, bool is_signed)
{
    if (ir_is_float(from)) {
        double value = from == IR_F32 ? float_from_bits((uint32_t)x) : double_from_bits(x);
        if (ir_is_float(to))
            return to == IR_F32 ? settle32((float)value) : settle64(value);
        return saturate_to_integer(value, ir_is_wide(to) ? 64 : 32, is_signed);
    }
    int64_t as_signed = from == IR_I32 ? (int32_t)x : (int64_t)x;
    if (to == IR_F32)
        return float_to_bits(is_signed ? (float)as_signed : (float)x);
    return double_to_bits(is_signed ? (double)as_signed : (double)x);
}

void ir_evaluate(const struct ir_instruction *instruction, const uint32_t *const operands[3], uint32_t *restrict result,
                 unsigned lanes)
{
    struct lanes l = {operands[0], operands[1], operands[2], result, lanes, instruction->bits};
    enum ir_type to = instruction->type, from = instruction->source_type;
    if (instruction->op == IR_OP_CONVERT) {
        for (unsigned i = 0; i < lanes; i++) {
            uint64_t value = convert(to, from, ir_is_wide(from) ? read_wide(l.x, i) : l.x[i], l.bits);
            if (ir_is_wide(to))
                write_wide(result, i, value);
            else
                result[i] = (uint32_t)value;
        }
    } else if (ir_is_wide(to) || ir_is_wide(from)) {
        evaluate_wide(instruction->op, l);
    } else {
        evaluate_narrow(instruction->op, to, l);
    }
}

uint64_t ir_evaluate_scalar(const struct ir_instruction *instruction, const uint64_t operands[3])
{
    if (instruction->op == IR_OP_BITCAST && !instruction->bits)
        return operands[0];
    /* Operand n is lane n of one value, and the result is the lane after them. */
    uint32_t words[IR_LANES + 4];
    for (unsigned i = 0; i < 4; i++)
        write_wide(words, i, i < 3 ? operands[i] : 0);
    const uint32_t *const lanes[3] = {&words[0], &words[1], &words[2]};
    if (ir_is_float(instruction->type) || ir_is_float(instruction->source_type)) {
        float_state saved = float_state_enter();
        /* The barriers keep the arithmetic between the two changes of state. */
        __asm__ volatile("" : : "r"(words) : "memory");
        ir_evaluate(instruction, lanes, &words[3], 1);
        __asm__ volatile("" : : "r"(words) : "memory");
        float_state_leave(saved);
    } else {
        ir_evaluate(instruction, lanes, &words[3], 1);
    }
    return read_wide(words, 3);
}

static bool is_signalling(uint32_t bits)
{
    return isnan(float_from_bits(bits)) && !(bits & BIT(22));
}

/* In an atomic minimum or maximum, a signalling NaN wins over everything, and a quiet one loses to any number. */
static bool replaces_extreme(uint32_t old, uint32_t value, bool is_beyond)
{
    return !is_signalling(old) && (is_beyond || is_signalling(value) || isnan(float_from_bits(old)));
}

static uint32_t atomic_result(enum ir_atomic operation, uint32_t old, uint32_t value, uint32_t expected)
{
    float x = float_from_bits(old), y = float_from_bits(value);
    switch (operation) {
    case IR_ATOMIC_ADD: return old + value;
    case IR_ATOMIC_IMIN: return (int32_t)value < (int32_t)old ? value : old;
    case IR_ATOMIC_IMAX: return (int32_t)value > (int32_t)old ? value : old;
    case IR_ATOMIC_UMIN: return MIN(old, value);
    case IR_ATOMIC_UMAX: return MAX(old, value);
    case IR_ATOMIC_AND: return old & value;
    case IR_ATOMIC_OR: return old | value;
    case IR_ATOMIC_XOR: return old ^ value;
    case IR_ATOMIC_EXCHANGE: return value;
    case IR_ATOMIC_COMPARE_EXCHANGE: return old == expected ? value : old;
    case IR_ATOMIC_FADD: return settle32(x + y);
    case IR_ATOMIC_FMIN: return replaces_extreme(old, value, y < x) ? value : old;
    case IR_ATOMIC_FMAX: return replaces_extreme(old, value, y > x) ? value : old;
    case IR_ATOMIC_FCOMPARE_EXCHANGE: return x == float_from_bits(expected) ? value : old;
    }
    return old;
}

/* All the lanes make one change between them, since a locked instruction costs more than their arithmetic. */
static void change_word(enum ir_atomic operation, uint32_t *word, const uint32_t *const operands[3], uint32_t lanes,
                        uint32_t *results)
{
    uint32_t old = __atomic_load_n(word, __ATOMIC_ACQUIRE), value;
    do {
        value = old;
        for_each_bit (lane, lanes) {
            results[lane] = value;
            value = atomic_result(operation, value, operands[1][lane], operands[2][lane]);
        }
    } while (value != old && !__atomic_compare_exchange_n(word, &old, value, true, __ATOMIC_SEQ_CST, __ATOMIC_ACQUIRE));
}

void ir_evaluate_atomic(enum ir_atomic operation, void *base, const uint32_t *const operands[3], uint32_t lanes,
                        uint32_t *results)
{
    const uint32_t *offsets = operands[0];
    while (lanes) {
        uint32_t offset = offsets[__builtin_ctz(lanes)], run = 0;
        for (; lanes && offsets[__builtin_ctz(lanes)] == offset; lanes &= lanes - 1)
            run |= lanes & -lanes;
        change_word(operation, (uint32_t *)((char *)base + offset), operands, run, results);
    }
}

void ir_evaluate_private_atomic(enum ir_atomic operation, void *base, const uint32_t *const operands[3], uint32_t lanes,
                                uint32_t *results)
{
    for_each_bit (lane, lanes) {
        uint32_t *word = (uint32_t *)((char *)base + operands[0][lane]);
        results[lane] = *word;
        *word = operation == IR_ATOMIC_ADD ? *word + operands[1][lane]
                                           : atomic_result(operation, *word, operands[1][lane], operands[2][lane]);
    }
}
