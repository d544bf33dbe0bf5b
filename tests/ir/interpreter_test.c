/* Holds the interpreter's steps, as built for each instruction set, to the definitions in evaluate.c. */
#include <math.h>
#include <string.h>

#include "ir/builder.h"
#include "ir/evaluate.h"
#include "ir/interpret.h"
#include "ir/random_program.h"
#include "util/options/machine.h"

#define BATCHES 1024
#define COUNT (BATCHES * IR_LANES)

/* The three operands and the result, each as low and high words. */
static uint32_t columns[8][COUNT];

static uint32_t next_random(uint32_t *seed)
{
    *seed = *seed * 1664525 + 1013904223;
    return *seed ^ *seed >> 15;
}

/* Edges, their neighbours, and numbers with few bits, whose sums often fall half way between two floats. */
static uint32_t awkward_word(uint32_t *seed)
{
    static const uint32_t edges[] = {0,          0x00800000, 0x33000000, 0x33800000, 0x38800000, 0x3f000000, 0x3f800000,
                                     0x3fc00000, 0x40200000, 0x477ff000, 0x4b000000, 0x4f000000, 0x7f800000, 0x7fc00000,
                                     0x7ff00000, 0x00007c00, 0x7fff7fff, 0x00008000, 0x1a000000, 0x1f800000, 32};
    uint32_t random = next_random(seed), sign = random & BIT(31);
    switch (random % 4) {
    case 0: return (edges[random / 4 % ARRAY_LENGTH(edges)] + random / 1024 % 3 - 1) ^ sign;
    case 1: return next_random(seed);
    case 2: return sign | (0x3c000000 + (next_random(seed) & 0x07fff800));
    default: return sign | (0x30000000 + (next_random(seed) & 0x1fffffff));
    }
}

/* Sums that a double rounds to half way between two floats: normal ones, and denormal ones. */
static void add_double_roundings(void)
{
    static const float cases[][3] = {
        {0x1.000002p0f, 0x1.fffffcp-25f, 0x1.000002p0f},
        {0x1.001p0f, 0x1.001p0f, 0x1p-80f},
        {0x1.001p0f, 0x1.001p0f, -0x1p-80f},
        {0x1.000002p-75f, 0x1.fffffcp-76f, 0x1.000004p-127f},
    };
    for (unsigned i = 0; i < ARRAY_LENGTH(cases); i++) {
        assert_true(i == 2 || fmaf(cases[i][0], cases[i][1], cases[i][2]) !=
                                  (float)((double)cases[i][0] * cases[i][1] + cases[i][2]));
        for (unsigned n = 0; n < 3 * 4; n++)
            columns[n / 4 * 2][i * 4 + n % 4] = float_to_bits(cases[i][n / 4]);
    }
}

static ir_value column_pointer(struct ir_builder *b, unsigned column)
{
    ir_value offset = ir_imul(b, ir_batch(b), ir_int(b, IR_ROW_SIZE));
    return ir_offset(b, ir_pointer(b, columns[column]), offset);
}

/* A uniform operand takes the first lane's value. */
static ir_value load_operand(struct ir_builder *b, unsigned index, enum ir_type type, bool is_uniform)
{
    ir_value words[2];
    for (unsigned half = 0; half < 2; half++) {
        ir_value pointer = column_pointer(b, 2 * index + half);
        words[half] =
            is_uniform ? ir_load(b, IR_I32, pointer, 0, IR_CONSTANT) : ir_load_lanes(b, 4, pointer, 0, IR_CONSTANT);
    }
    return ir_from_words(b, type, type == IR_MASK ? (ir_value[2]){ir_and(b, words[0], ir_int(b, 1))} : words);
}

static uint64_t read_column(unsigned index, enum ir_type type, unsigned lane)
{
    return (columns[2 * index][lane] | (uint64_t)columns[2 * index + 1][lane] << 32) & ir_all_ones(type);
}

/* `from` has the types of as many operands as there are. */
static void check(struct ir_instruction instruction, const enum ir_type *from, unsigned count)
{
    instruction.source_type = from[0];
    for (unsigned variant = 0; variant < ISA_COUNT * 2; variant++) {
        enum isa isa = variant / 2;
        bool uniform_count = variant % 2;
        if (!machine_has_isa(isa) || (uniform_count && !ir_op_is(instruction.op, IR_SHIFTS)))
            continue;
        struct ir_builder *b = ir_begin("one operation");
        for (unsigned n = 0; n < count; n++)
            instruction.operands[n] = load_operand(b, n, from[n], n == 1 && uniform_count);
        ir_value words[2];
        for (unsigned half = 0, halves = ir_to_words(b, ir_emit(b, instruction), words); half < halves; half++)
            ir_store_lanes(b, 4, column_pointer(b, 6 + half), 0, words[half], IR_NONE);
        interpret_with(isa, ir_finish(b), NULL, COUNT);

        for (unsigned lane = 0; lane < COUNT; lane++) {
            uint64_t operands[3] = {0};
            for (unsigned n = 0; n < count; n++)
                operands[n] = read_column(n, from[n], n == 1 && uniform_count ? lane & -IR_LANES : lane);
            uint64_t expected = ir_evaluate_scalar(&instruction, operands) & ir_all_ones(instruction.type);
            if (read_column(3, instruction.type, lane) != expected)
                fail_msg("operation %d on type %d, bits %d, instruction set %d, lane %u", instruction.op, from[0],
                         (int)instruction.bits, isa, lane);
        }
    }
}

static void check_family(enum ir_op op, enum ir_type type)
{
    bool is_unary = op == IR_OP_FNEG || op == IR_OP_FABS || op == IR_OP_SQRT || op == IR_OP_ROUND || op == IR_OP_IABS ||
                    op == IR_OP_NOT;
    const enum ir_type from[3] = {type, ir_op_is(op, IR_SHIFTS) ? IR_I32 : type, type};
    for (uint64_t bits = 0; bits < (op == IR_OP_FMA || op == IR_OP_ROUND ? 4 : 1); bits++)
        check((struct ir_instruction){op, ir_is_comparison(op) ? IR_MASK : type, .bits = bits}, from,
              op == IR_OP_FMA ? 3 : 2 - is_unary);
}

static void check_unary(enum ir_op op, enum ir_type to, enum ir_type from, uint64_t bits)
{
    check((struct ir_instruction){op, to, .bits = bits}, &from, 1);
}

static void each_operation_gives_its_definition(UNUSED void **state)
{
    for (uint32_t i = 0, seed = 1; i < 6 * COUNT; i++)
        columns[i / COUNT][i % COUNT] = awkward_word(&seed);
    add_double_roundings();
    for (enum ir_op op = 0; op < IR_OP_COUNT; op++) {
        bool on_floats = ir_op_is(op, IR_FLOAT_MATH | IR_COMPARES_FLOATS);
        if (!on_floats && !ir_op_is(op, IR_INT_MATH | IR_COMPARES_INTS))
            continue;
        check_family(op, on_floats ? IR_F32 : IR_I32);
        if (op != IR_OP_IMUL_HIGH && op != IR_OP_UMUL_HIGH)
            check_family(op, on_floats ? IR_F64 : IR_I64);
        if (ir_op_is(op, IR_LOGIC))
            check_family(op, IR_MASK);
    }
    static const uint8_t packed[] = {
        IR_OP_ADD16,  IR_OP_SUB16,           IR_OP_MUL16,           IR_OP_UMUL_HIGH16,  IR_OP_UMIN16,
        IR_OP_UMAX16, IR_OP_UADD_SATURATE16, IR_OP_USUB_SATURATE16, IR_OP_IMUL_ROUND16, IR_OP_UADD_SATURATE8};
    for (unsigned i = 0; i < ARRAY_LENGTH(packed); i++)
        check_family(packed[i], IR_I32);
    for (enum ir_type type = IR_I32; type <= IR_F64; type++)
        check((struct ir_instruction){IR_OP_SELECT, type, .bits = 0}, (const enum ir_type[]){IR_MASK, type, type}, 3);
    check_unary(IR_OP_SHL16, IR_I32, IR_I32, 5);
    check_unary(IR_OP_USHR16, IR_I32, IR_I32, 15);
    check_unary(IR_OP_SHUFFLE_BYTES, IR_I32, IR_I32, 0x00800302);
    check_unary(IR_OP_INT_TO_FLOAT, IR_F32, IR_I32, 0);
    check_unary(IR_OP_UINT_TO_FLOAT, IR_F32, IR_I32, 0);
    check_unary(IR_OP_TRUNC_TO_INT, IR_I32, IR_F32, 0);
    check_unary(IR_OP_ROUND_TO_INT, IR_I32, IR_F32, 0);
    check_unary(IR_OP_HALF_TO_FLOAT, IR_F32, IR_I32, 0);
    check_unary(IR_OP_FLOAT_TO_HALF, IR_I32, IR_F32, 0);
    check_unary(IR_OP_CONVERT, IR_F64, IR_F32, 0);
    check_unary(IR_OP_CONVERT, IR_F32, IR_F64, 0);
    for (unsigned is_signed = 0; is_signed < 2; is_signed++) {
        check_unary(IR_OP_CONVERT, IR_F64, IR_I32, is_signed);
        check_unary(IR_OP_CONVERT, IR_I32, IR_F64, is_signed);
    }
}

static void random_programs_give_the_same_bits_with_any_vectors(UNUSED void **state)
{
    static struct random_memory expected, actual;
    for (uint32_t seed = 0; seed < 1000; seed++) {
        for (enum isa isa = ISA_PORTABLE; isa < ISA_COUNT; isa++) {
            struct random_memory *memory = isa == ISA_PORTABLE ? &expected : &actual;
            if (!machine_has_isa(isa))
                continue;
            random_memory_fill(memory, seed);
            interpret_with(isa, ir_finish(random_program(seed, false)), memory, random_lanes(seed));
            if (memcmp(&expected, memory, offsetof(struct random_memory, self)) != 0)
                fail_msg("seed %u differs on instruction set %d", seed, isa);
        }
    }
}

static void a_long_routine_reuses_its_rows(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("chain");
    ir_value x = ir_load_lanes(b, 4, ir_arguments(b), 0, IR_MUTABLE);
    for (unsigned i = 0; i < 10000; i++)
        x = ir_fma(b, x, x, x);
    ir_store_lanes(b, 4, ir_arguments(b), 0, x, IR_NONE);
    struct ir_function *function = ir_finish(b);
    assert_true(ir_analyse(function));
    struct interpreter *interpreter = interpreter_create(function, ISA_PORTABLE);
    assert_in_range(interpreter_scratch_size(interpreter), 1, 4096);
    memory_free(interpreter);
    ir_function_free(function);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_operation_gives_its_definition),
        cmocka_unit_test(random_programs_give_the_same_bits_with_any_vectors),
        cmocka_unit_test(a_long_routine_reuses_its_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
