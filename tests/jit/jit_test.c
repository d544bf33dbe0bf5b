#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ir/interpreter.h"
#include "ir/math_library.h"
#include "ir/random_program.h"
#include "jit/execute.h"
#include "jit/targets.h"

static uint32_t seeds = 10000;

static void random_programs_give_the_interpreters_bits(UNUSED void **state)
{
    static struct random_memory expected, actual;
    for (uint32_t seed = 0; seed < seeds; seed++) {
        for_each_isa (isa) {
            struct random_memory *memory = isa == ISA_PORTABLE ? &expected : &actual;
            random_memory_fill(memory, seed);
            execute(ir_finish(random_program(seed, false)), isa, memory, random_lanes(seed));
            if (memcmp(&expected, memory, offsetof(struct random_memory, self)) != 0)
                fail_msg("seed %u differs on instruction set %d", seed, isa);
        }
    }
}

struct divisions {
    uint32_t x[IR_LANES], y[IR_LANES], results[4][IR_LANES];
};

/* The divisor is a constant if one is given. */
static struct ir_function *four_divisions(const uint32_t *divisor)
{
    struct ir_builder *b = ir_begin("divide");
    ir_value memory = ir_arguments(b), x = ir_load_lanes(b, 4, memory, offsetof(struct divisions, x), IR_CONSTANT);
    ir_value y =
        divisor ? ir_int(b, *divisor) : ir_load_lanes(b, 4, memory, offsetof(struct divisions, y), IR_CONSTANT);
    ir_value results[] = {ir_udiv(b, x, y), ir_urem(b, x, y), ir_idiv(b, x, y), ir_irem(b, x, y)};
    for (int i = 0; i < 4; i++)
        ir_store_lanes(b, 4, memory, (2 + i) * IR_LANES * 4, results[i], IR_NONE);
    return ir_finish(b);
}

static void check_divisions(const struct divisions *d)
{
    for (unsigned lane = 0; lane < IR_LANES; lane++) {
        uint32_t x = d->x[lane], y = d->y[lane];
        int64_t signed_x = (int32_t)x, signed_y = (int32_t)y;
        assert_int_equal(d->results[0][lane], y ? x / y : UINT32_MAX);
        assert_int_equal(d->results[1][lane], y ? x % y : UINT32_MAX);
        assert_int_equal(d->results[2][lane], y ? (uint32_t)(signed_x / signed_y) : UINT32_MAX);
        assert_int_equal(d->results[3][lane], y ? (uint32_t)(signed_x % signed_y) : UINT32_MAX);
    }
}

static void integer_division_is_exact(UNUSED void **state)
{
    static const uint32_t edges[] = {0, 1, 2, 3, 7, INT32_MAX, BIT(31), BIT(31) + 1, -7u, -2u, -1u};
    for (uint32_t trial = 0; trial < 1000; trial++) {
        uint32_t random = trial * 0x9e3779b1u, y = trial < ARRAY_LENGTH(edges) ? edges[trial] : random >> trial % 32;
        struct divisions d;
        for (unsigned lane = 0; lane < IR_LANES; lane++) {
            uint32_t multiple = y ? UINT32_MAX / y * y : 0;
            d.x[lane] = lane < ARRAY_LENGTH(edges) ? edges[lane] : lane < 14 ? multiple - lane % 2 : random * lane;
            d.y[lane] = y;
        }
        for_each_isa (isa) {
            execute(four_divisions(&y), isa, &d, IR_LANES);
            check_divisions(&d);
            execute(four_divisions(NULL), isa, &d, IR_LANES);
            check_divisions(&d);
        }
    }
}

enum { WIDE_RESULTS = 12 };

/* With constants, these fold. Otherwise they are expanded into other operations. */
static void wide_operations(struct ir_builder *b, ir_value x, ir_value y, ir_value results[WIDE_RESULTS])
{
    for (unsigned is_signed = 0; is_signed < 2; is_signed++) {
        *results++ = (is_signed ? ir_idiv : ir_udiv)(b, x, y);
        *results++ = (is_signed ? ir_irem : ir_urem)(b, x, y);
        *results++ = ir_as_int(b, ir_convert(b, IR_F64, x, is_signed));
        *results++ = ir_join64(b, ir_convert(b, IR_F32, x, is_signed), ir_int(b, 0));
        *results++ = ir_convert(b, IR_I64, ir_as_float(b, x), is_signed);
        *results++ = ir_convert(b, IR_I64, ir_as_float(b, ir_high32(b, x)), is_signed);
    }
}

struct wide_lane {
    uint64_t x, y, results[WIDE_RESULTS];
};

static struct ir_function *wide_function(void)
{
    struct ir_builder *b = ir_begin("wide");
    ir_value memory = ir_arguments(b), lane = ir_iadd(b, ir_imul(b, ir_batch(b), ir_int(b, IR_LANES)), ir_lane(b));
    ir_value offsets = ir_imul(b, lane, ir_int(b, sizeof(struct wide_lane))), words[4], results[WIDE_RESULTS];
    for (int i = 0; i < 4; i++)
        words[i] = ir_gather(b, 4, memory, offsets, 4 * i, IR_CONSTANT);
    wide_operations(b, ir_join64(b, words[0], words[1]), ir_join64(b, words[2], words[3]), results);
    for (int i = 0; i < 2 * WIDE_RESULTS; i++)
        ir_scatter(b, 4, memory, offsets, 16 + 4 * i, (i % 2 ? ir_high32 : ir_low32)(b, results[i / 2]), IR_NONE);
    return ir_finish(b);
}

/* Near powers of two and ties, of any length, or with the exponent of a double or a float near 2^63. */
static uint64_t awkward_number(uint64_t *state)
{
    uint64_t random = *state = *state * 6364136223846793005u + 1442695040888963407u, choice = random >> 40;
    uint64_t power = BIT64(choice % 64), nudge = choice / 64 % 5 - 2;
    const uint64_t kinds[] = {power + nudge,
                              power + (power >> 24) + nudge,
                              random >> choice % 64,
                              (random >> 12) + ((1000 + choice % 90) << 52),
                              nudge,
                              (random >> 9) + ((120 + choice % 75) << 55)};
    uint64_t number = kinds[choice / 320 % ARRAY_LENGTH(kinds)];
    return choice >> 22 == 0 ? -number : choice >> 22 == 1 ? number ^ BIT64(63) : number;
}

static void wide_division_and_conversion_agree_with_folding(UNUSED void **state)
{
    static struct wide_lane expected[8192], actual[ARRAY_LENGTH(expected)];
    uint64_t random = 1;
    struct ir_builder *b = ir_begin("fold");
    for (struct wide_lane *lane = expected; lane < expected + ARRAY_LENGTH(expected); lane++) {
        ir_value results[WIDE_RESULTS];
        lane->x = awkward_number(&random);
        lane->y = awkward_number(&random);
        if (lane->y && (lane - expected) % 4 == 0)
            lane->x = lane->x / lane->y * lane->y - (random >> 63);
        wide_operations(b, ir_int64(b, lane->x), ir_int64(b, lane->y), results);
        for (unsigned i = 0; i < WIDE_RESULTS; i++)
            assert_true(ir_is_constant(b, results[i], &lane->results[i]));
    }
    ir_abandon(b);
    for_each_isa (isa) {
        for (size_t i = 0; i < ARRAY_LENGTH(actual); i++)
            actual[i] = (struct wide_lane){.x = expected[i].x, .y = expected[i].y};
        execute(wide_function(), isa, actual, ARRAY_LENGTH(actual));
        assert_memory_equal(expected, actual, sizeof(actual));
    }
}

static void store_result(struct ir_builder *b, ir_value value)
{
    ir_value row = ir_offset(b, ir_arguments(b), ir_imul(b, ir_batch(b), ir_int(b, IR_LANES * 4)));
    ir_store_lanes(b, 4, row, 0, value, IR_NONE);
}

/* Each lane counts up to `trips` plus its number. */
static struct ir_function *counting_loop(uint32_t trips)
{
    struct ir_builder *b = ir_begin("count");
    ir_variable counter = ir_declare(b, IR_I32);
    ir_label loop = ir_loop(b);
    ir_leave_if(b, loop, ir_ieq(b, ir_get(b, counter), ir_iadd(b, ir_lane(b), ir_int(b, trips))));
    ir_set(b, counter, ir_iadd(b, ir_get(b, counter), ir_int(b, 1)));
    ir_end_loop(b);
    store_result(b, ir_get(b, counter));
    return ir_finish(b);
}

static void a_long_loop_runs_to_its_end(UNUSED void **state)
{
    uint32_t trips = IR_LOOP_BUDGET / 4;
    for_each_isa (isa) {
        uint32_t counts[IR_LANES] = {0};
        assert_int_equal(execute(counting_loop(trips), isa, counts, IR_LANES), 0);
        for (unsigned lane = 0; lane < IR_LANES; lane++)
            assert_int_equal(counts[lane], trips + lane);
    }
}

/* The first row of its memory counts the trips. Each does some multiplications, and clears an array. */
static struct ir_function *endless_loop(uint32_t multiplications, uint32_t array_length)
{
    struct ir_builder *b = ir_begin("endless");
    ir_value memory = ir_arguments(b);
    ir_loop(b);
    ir_value trips = ir_load_lanes(b, 4, memory, 0, IR_MUTABLE), product = trips;
    for (uint32_t i = 0; i < multiplications; i++)
        product = ir_imul(b, product, trips);
    ir_array array = ir_declare_array(b, IR_I32, array_length);
    ir_set_element(b, array, trips, product);
    ir_store_lanes(b, 4, memory, IR_LANES * 4, ir_get_element(b, array, ir_lane(b)), IR_NONE);
    ir_store_lanes(b, 4, memory, 0, ir_iadd(b, trips, ir_int(b, 1)), IR_NONE);
    ir_end_loop(b);
    return ir_finish(b);
}

static uint32_t trips_before_a_pause(struct ir_function *function, enum isa isa)
{
    uint32_t rows[2][IR_LANES] = {0};
    struct machine_routine native = {0};
    assert_true(ir_analyse(function));
    struct interpreter *interpreter = isa == ISA_PORTABLE ? interpreter_create(function, isa) : NULL;
    assert_true(interpreter || machine_compile(&native, function, jit_target(isa), 0));
    size_t size = interpreter ? interpreter_scratch_size(interpreter) : native.scratch_size;
    void *scratch = memory_alloc_storage(size);
    assert_int_equal(interpreter ? interpreter_run(interpreter, rows, scratch, 0, IR_LANES)
                                 : native.run(rows, scratch, 0, IR_LANES),
                     IR_PAUSED);
    memory_free_storage(scratch, size);
    code_memory_free(&native.memory);
    memory_free(interpreter);
    ir_function_free(function);
    return rows[0][0];
}

/* Or the time limit would be looked at seldom, and be overrun by hours. */
static void a_costly_loop_pauses_after_fewer_trips(UNUSED void **state)
{
    enum { COST = 4096, TRIPS = IR_LOOP_BUDGET / COST };
    for_each_isa (isa) {
        assert_in_range(trips_before_a_pause(endless_loop(COST, IR_LANES), isa), TRIPS / 2, TRIPS);
        assert_in_range(trips_before_a_pause(endless_loop(0, COST), isa), TRIPS / 2, TRIPS);
    }
}

static void each_slice_yields_and_keeps_its_values(UNUSED void **state)
{
    for_each_isa (isa) {
        struct ir_builder *b = ir_begin("yield");
        ir_value before = ir_iadd(b, ir_imul(b, ir_batch(b), ir_int(b, IR_LANES)), ir_lane(b));
        ir_yield(b);
        store_result(b, before);
        uint32_t numbers[2 * IR_LANES];
        assert_int_equal(execute(ir_finish(b), isa, numbers, 2 * IR_LANES), 2 * IR_LANES / width_of(isa));
        for (unsigned i = 0; i < ARRAY_LENGTH(numbers); i++)
            assert_int_equal(numbers[i], i);
    }
}

static void the_least_corner_is_signed(UNUSED void **state)
{
    for_each_isa (isa) {
        struct ir_builder *b = ir_begin("corner");
        store_result(b, ir_least_corner(b, ir_load_lanes(b, 4, ir_arguments(b), 0, IR_MUTABLE)));
        int32_t lanes[IR_LANES] = {3, 9, 9, 9, 9, 4, 9, 9, 9, 9, 5, 9, 9, 9, 9, -2};
        execute(ir_finish(b), isa, lanes, IR_LANES);
        assert_int_equal(lanes[12], -2);
    }
}

/* Far more variables than registers change places on each trip. */
static void a_crowded_loop_rotates_its_variables(UNUSED void **state)
{
    enum { COUNT = 70 };
    for_each_isa (isa) {
        struct ir_builder *b = ir_begin("rotate");
        ir_variable counter = ir_declare(b, IR_I32), variables[COUNT];
        for (unsigned i = 0; i < COUNT; i++)
            ir_set(b, variables[i] = ir_declare(b, IR_I32), ir_iadd(b, ir_lane(b), ir_int(b, 100 * i)));
        ir_label loop = ir_loop(b);
        ir_leave_if(b, loop, ir_ieq(b, ir_get(b, counter), ir_imul(b, ir_lane(b), ir_int(b, 7))));
        ir_value first = ir_get(b, variables[0]);
        for (unsigned i = 0; i < COUNT; i++)
            ir_set(b, variables[i], i + 1 < COUNT ? ir_get(b, variables[i + 1]) : first);
        ir_set(b, counter, ir_iadd(b, ir_get(b, counter), ir_int(b, 1)));
        ir_end_loop(b);
        store_result(b, ir_get(b, variables[0]));
        uint32_t results[IR_LANES];
        execute(ir_finish(b), isa, results, IR_LANES);
        for (unsigned lane = 0; lane < IR_LANES; lane++)
            assert_int_equal(results[lane], lane * 7 % COUNT * 100 + lane);
    }
}

static void a_huge_and_deeply_nested_function_compiles(UNUSED void **state)
{
    enum { DEPTH = 2000, STEPS = 25 };
    for_each_isa (isa) {
        struct ir_builder *b = ir_begin("huge");
        ir_variable sum = ir_declare(b, IR_I32);
        for (unsigned depth = 0; depth < DEPTH; depth++) {
            ir_if(b, ir_ugt(b, ir_iadd(b, ir_imul(b, ir_lane(b), ir_int(b, 200)), ir_batch(b)), ir_int(b, depth)));
            for (unsigned step = 0; step < STEPS; step++)
                ir_set(b, sum, ir_iadd(b, ir_get(b, sum), ir_lane(b)));
        }
        for (unsigned depth = 0; depth < DEPTH; depth++)
            ir_end_if(b);
        store_result(b, ir_get(b, sum));
        uint32_t results[IR_LANES];
        execute(ir_finish(b), isa, results, IR_LANES);
        for (unsigned lane = 0; lane < IR_LANES; lane++)
            assert_int_equal(results[lane], MIN(200 * lane, DEPTH) * STEPS * lane);
    }
}

/* As a hardened system would, for this process alone. */
static bool refuse_executable_memory(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &(struct sock_fprog){ARRAY_LENGTH(rules), rules}) == 0;
}

static bool counts_correctly(struct jit_routine *routine)
{
    static _Alignas(64) char scratch[1 << 16];
    uint32_t counts[IR_LANES] = {0};
    return routine && !jit_run(routine, counts, scratch, 0, IR_LANES) && counts[15] == 115;
}

static void a_child_refused_executable_memory_interprets_and_says_so_once(UNUSED void **state)
{
    enum { PASSED, FAILED, UNSUPPORTED };
    struct jit_routine *inherited = jit_compile(counting_loop(100));
    int messages[2], status;
    assert_int_equal(pipe(messages), 0);
    pid_t child = fork();
    if (!child) {
        if (options_get()->isa == ISA_PORTABLE || dup2(messages[1], STDERR_FILENO) < 0 || !refuse_executable_memory())
            _exit(UNSUPPORTED);
        bool passed = counts_correctly(inherited);
        for (unsigned i = 0; i < 2; i++)
            passed &= counts_correctly(jit_compile(counting_loop(100)));
        _exit(passed ? PASSED : FAILED);
    }
    close(messages[1]);
    waitpid(child, &status, 0);
    char text[512] = "";
    ssize_t length = read(messages[0], text, sizeof(text) - 1);
    close(messages[0]);
    jit_free(inherited);
    if (WIFEXITED(status) && WEXITSTATUS(status) == UNSUPPORTED)
        skip();
    assert_int_equal(status, 0);
    assert_non_null(strstr(text, "executable memory"));
    assert_ptr_equal(strchr(text, '\n'), text + length - 1);
}

/* An argument is the number of random programs. */
int main(int argc, char **argv)
{
    if (argc > 1)
        seeds = (uint32_t)strtoul(argv[1], NULL, 10);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_programs_give_the_interpreters_bits),
        cmocka_unit_test(integer_division_is_exact),
        cmocka_unit_test(wide_division_and_conversion_agree_with_folding),
        cmocka_unit_test(a_long_loop_runs_to_its_end),
        cmocka_unit_test(a_costly_loop_pauses_after_fewer_trips),
        cmocka_unit_test(each_slice_yields_and_keeps_its_values),
        cmocka_unit_test(the_least_corner_is_signed),
        cmocka_unit_test(a_crowded_loop_rotates_its_variables),
        cmocka_unit_test(a_huge_and_deeply_nested_function_compiles),
        cmocka_unit_test(a_child_refused_executable_memory_interprets_and_says_so_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
