/* What every executor owes the IR, in cases that random programs seldom reach. */
#include <pthread.h>

#include "ir/math_library.h"
#include "jit/execute.h"

#define ROW (IR_LANES * 4)
#define PAYLOAD 0x7f812345u

static ir_value input(struct ir_builder *b, int32_t row)
{
    return ir_as_float(b, ir_load_lanes(b, 4, ir_arguments(b), row * ROW, IR_MUTABLE));
}

static void output(struct ir_builder *b, int32_t row, ir_value value)
{
    ir_store_lanes(b, 4, ir_arguments(b), row * ROW, value, IR_NONE);
}

/* Lane n adds 1 to x n times. */
static ir_value add_in_a_loop(struct ir_builder *b, ir_value x)
{
    ir_variable sum = ir_declare(b, IR_F32), counter = ir_declare(b, IR_I32);
    ir_set(b, sum, x);
    ir_label loop = ir_loop(b);
    ir_leave_if(b, loop, ir_ieq(b, ir_get(b, counter), ir_lane(b)));
    ir_set(b, sum, ir_fadd(b, ir_get(b, sum), ir_float(b, 1)));
    ir_set(b, counter, ir_iadd(b, ir_get(b, counter), ir_int(b, 1)));
    ir_end_loop(b);
    return ir_get(b, sum);
}

static void a_nan_keeps_its_bits_only_while_it_is_moved(UNUSED void **state)
{
    for_each_isa (isa) {
        struct ir_builder *b = ir_begin("nans");
        ir_value x = input(b, 0), sum = ir_fadd(b, x, x), is_first = ir_ieq(b, ir_lane(b), ir_int(b, 0));
        ir_array array = ir_declare_array(b, IR_F32, 2);
        ir_set_element(b, array, ir_int(b, 0), x);
        ir_set_element(b, array, ir_int(b, 1), ir_sqrt(b, x));
        const ir_value results[] = {
            ir_select(b, is_first, x, sum),
            ir_select(b, is_first, x, ir_fneg(b, sum)),
            ir_select(b, is_first, x, ir_sin(b, x)),
            ir_select(b, is_first, x, ir_convert(b, IR_F32, ir_convert(b, IR_F64, x, false), false)),
            ir_get_element(b, array, ir_umin(b, ir_lane(b), ir_int(b, 1))),
            add_in_a_loop(b, x),
        };
        uint32_t rows[1 + ARRAY_LENGTH(results)][IR_LANES];
        for (unsigned row = 1; row < ARRAY_LENGTH(rows); row++)
            output(b, (int32_t)row, results[row - 1]);
        for (unsigned lane = 0; lane < IR_LANES; lane++)
            rows[0][lane] = PAYLOAD;
        execute(ir_finish(b), isa, rows, IR_LANES);
        for (unsigned row = 1; row < ARRAY_LENGTH(rows); row++) {
            for (unsigned lane = 0; lane < IR_LANES; lane++)
                assert_int_equal(rows[row][lane], lane ? IR_FLOAT_NAN : PAYLOAD);
        }
    }
}

static unsigned count_settled(struct ir_function *function)
{
    unsigned count = 0;
    assert_true(ir_analyse(function));
    for (ir_value i = 0; i < function->count; i++)
        count += (function->code[i].flags & IR_SETTLED) != 0;
    ir_function_free(function);
    return count;
}

static void only_a_nan_that_can_be_seen_is_settled(UNUSED void **state)
{
    for (unsigned is_clamped = 0; is_clamped < 2; is_clamped++) {
        struct ir_builder *b = ir_begin("chain");
        ir_value x = add_in_a_loop(b, ir_sin(b, ir_exp2(b, ir_fmul(b, input(b, 0), input(b, 1)))));
        output(b, 0, is_clamped ? ir_saturate(b, x) : x);
        assert_int_equal(count_settled(ir_finish(b)), !is_clamped);
    }
}

/* A back end may use one instruction where it sees a constant or a bound, so each case is built with constants in each
 * place, on a value that is loaded and on one that is computed. */
static const uint32_t edges[IR_LANES] = {0,          BIT(31),    0x3f800000, 0xbf800000, 0x7f800000, 0xff800000,
                                         0x7fc00000, PAYLOAD,    0x4f000000, 0xcf000000, 0x4effffff, 0x4e800000,
                                         1,          0xbf000000, 0x40200000, 0xcf000001};

static struct ir_function *clamps(uint32_t bits)
{
    struct ir_builder *b = ir_begin("clamps");
    ir_value bound = ir_constant(b, IR_F32, bits);
    int32_t row = 1;
    for (unsigned is_computed = 0; is_computed < 2; is_computed++) {
        ir_value x = is_computed ? ir_fmul(b, input(b, 0), ir_float(b, 2)) : input(b, 0);
        const ir_value extremes[] = {ir_fmin(b, x, bound), ir_fmax(b, x, bound), ir_fmin(b, bound, x),
                                     ir_fmax(b, bound, x)};
        for (unsigned i = 0; i < ARRAY_LENGTH(extremes); i++) {
            output(b, row++, extremes[i]);
            output(b, row++, ir_round_to_int(b, ir_fmul(b, extremes[i], ir_float(b, 2))));
            output(b, row++, ir_trunc_to_int(b, ir_floor(b, ir_fmul(b, extremes[i], ir_float(b, -3)))));
            output(b, row++, ir_convert(b, IR_I32, extremes[i], true));
        }
    }
    return ir_finish(b);
}

static void clamps_and_conversions_agree_at_the_edges(UNUSED void **state)
{
    for (unsigned edge = 0; edge < IR_LANES; edge++) {
        uint32_t expected[33][IR_LANES] = {{0}}, actual[33][IR_LANES] = {{0}};
        for_each_isa (isa) {
            void *rows = isa == ISA_PORTABLE ? expected : actual;
            execute(clamps(edges[edge]), isa, memcpy(rows, edges, sizeof(edges)), IR_LANES);
            assert_memory_equal(rows, expected, sizeof(expected));
        }
    }
}

/* Atomics */

enum { COUNTERS = 3, THREADS = 3, BATCHES = 2000 };

struct counting {
    enum isa isa;
    uint32_t *counters;
    uint32_t tickets[BATCHES * IR_LANES];
};

/* Each lane takes a ticket from one of the counters. */
static void *take_tickets(void *data)
{
    struct counting *counting = data;
    struct ir_builder *b = ir_begin("tickets");
    ir_value offsets = ir_shl(b, ir_urem(b, ir_lane(b), ir_int(b, COUNTERS)), ir_int(b, 2));
    ir_value ticket =
        ir_atomic(b, IR_ATOMIC_ADD, ir_pointer(b, counting->counters), offsets, ir_int(b, 1), IR_NONE, IR_NONE, false);
    ir_store_lanes(b, 4, ir_offset(b, ir_arguments(b), ir_imul(b, ir_batch(b), ir_int(b, ROW))), 0, ticket, IR_NONE);
    execute(ir_finish(b), counting->isa, counting->tickets, BATCHES * IR_LANES);
    return NULL;
}

static void threads_and_lanes_never_get_the_same_ticket(UNUSED void **state)
{
    static struct counting countings[THREADS];
    static bool is_taken[COUNTERS][THREADS * BATCHES * IR_LANES];
    for_each_isa (isa) {
        uint32_t counters[COUNTERS] = {0};
        pthread_t threads[THREADS];
        memset(is_taken, 0, sizeof(is_taken));
        for (unsigned thread = 0; thread < THREADS; thread++) {
            countings[thread].isa = isa;
            countings[thread].counters = counters;
            assert_int_equal(pthread_create(&threads[thread], NULL, take_tickets, &countings[thread]), 0);
        }
        for (unsigned thread = 0; thread < THREADS; thread++)
            pthread_join(threads[thread], NULL);
        assert_int_equal(counters[0] + counters[1] + counters[2], THREADS * BATCHES * IR_LANES);
        for (unsigned i = 0; i < THREADS * BATCHES * IR_LANES; i++) {
            uint32_t ticket = countings[i % THREADS].tickets[i / THREADS], counter = i / THREADS % IR_LANES % COUNTERS;
            assert_true(ticket < counters[counter] && !is_taken[counter][ticket]);
            is_taken[counter][ticket] = true;
        }
    }
}

/* Distances */

/* The if spans megabytes of code, and the second array lies 32 MB into the scratch memory. */
static void far_jumps_and_far_memory_are_reached(UNUSED void **state)
{
    enum { STEPS = 50000, LENGTH = 1 << 20 };
    for_each_isa (isa) {
        struct ir_builder *b = ir_begin("far");
        ir_value x = ir_as_int(b, input(b, 0));
        ir_array first = ir_declare_array(b, IR_I32, LENGTH), second = ir_declare_array(b, IR_I32, 20);
        ir_set_element(b, first, x, x);
        ir_set_element(b, second, x, ir_get_element(b, first, ir_lane(b)));
        ir_if(b, ir_ult(b, ir_lane(b), ir_int(b, 8)));
        ir_value sum = ir_get_element(b, second, x);
        for (unsigned step = 0; step < STEPS; step++)
            sum = ir_iadd(b, ir_umul_high(b, sum, x), sum);
        output(b, 0, ir_iadd(b, sum, ir_int(b, 100)));
        ir_end_if(b);
        uint32_t lanes[IR_LANES];
        for (unsigned lane = 0; lane < IR_LANES; lane++)
            lanes[lane] = lane;
        execute(ir_finish(b), isa, lanes, IR_LANES);
        for (unsigned lane = 0; lane < IR_LANES; lane++)
            assert_int_equal(lanes[lane], lane < 8 ? lane + 100 : lane);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_nan_keeps_its_bits_only_while_it_is_moved),
        cmocka_unit_test(only_a_nan_that_can_be_seen_is_settled),
        cmocka_unit_test(clamps_and_conversions_agree_at_the_edges),
        cmocka_unit_test(threads_and_lanes_never_get_the_same_ticket),
        cmocka_unit_test(far_jumps_and_far_memory_are_reached),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
