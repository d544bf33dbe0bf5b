#include <fenv.h>
#include <string.h>

#include "ir/builder.h"
#include "ir/interpret.h"
#include "ir/math_library.h"
#include "ir/random_program.h"

static void optimising_keeps_the_results_of_random_programs(UNUSED void **state)
{
    static struct random_memory plain, optimised;
    for (uint32_t seed = 0; seed < 1500; seed++) {
        random_memory_fill(&plain, seed);
        random_memory_fill(&optimised, seed);
        interpret(ir_compact(random_program(seed, true)), &plain, random_lanes(seed));
        interpret(ir_finish(random_program(seed, true)), &optimised, random_lanes(seed));
        if (memcmp(&plain, &optimised, offsetof(struct random_memory, self)) != 0)
            fail_msg("seed %u", seed);
    }
}

static unsigned count(const struct ir_function *function, enum ir_op op)
{
    unsigned found = 0;
    for (ir_value i = 0; i < function->count; i++)
        found += function->code[i].op == op;
    return found;
}

static ir_value find(const struct ir_function *function, enum ir_op op)
{
    assert_int_equal(count(function, op), 1);
    ir_value i = 0;
    while (function->code[i].op != op)
        i++;
    return i;
}

static ir_value input(struct ir_builder *b, int32_t row)
{
    return ir_load_lanes(b, 4, ir_arguments(b), row * IR_LANES * 4, IR_MUTABLE);
}

static struct ir_function *finish_with(struct ir_builder *b, ir_value result)
{
    ir_store_lanes(b, 4, ir_arguments(b), 0, result, IR_NONE);
    struct ir_function *function = ir_finish(b);
    assert_true(function && ir_analyse(function));
    return function;
}

struct counted_loop {
    ir_label label;
    ir_variable counter;
    ir_value index;
};

static struct counted_loop begin_for(struct ir_builder *b, ir_value trips)
{
    struct counted_loop loop = {.counter = ir_declare(b, IR_I32)};
    loop.label = ir_loop(b);
    loop.index = ir_get(b, loop.counter);
    ir_leave_if(b, loop.label, ir_ige(b, loop.index, trips));
    return loop;
}

static void end_for(struct ir_builder *b, struct counted_loop loop)
{
    ir_set(b, loop.counter, ir_iadd(b, loop.index, ir_int(b, 1)));
    ir_end_loop(b);
}

static void equal_values_are_shared_only_where_they_are_in_scope(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("sharing");
    ir_value x = input(b, 0), y = input(b, 1), sum = ir_iadd(b, x, y);
    ir_if(b, ir_ilt(b, x, y));
    assert_int_equal(ir_iadd(b, y, x), sum);
    ir_value inner = ir_imul(b, x, y);
    ir_else(b);
    assert_int_not_equal(ir_imul(b, x, y), inner);
    ir_end_if(b);
    assert_int_not_equal(input(b, 0), x);
    ir_abandon(b);
}

static void only_exact_identities_are_used(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("identities");
    ir_value x = ir_as_float(b, input(b, 0));
    assert_int_equal(ir_fmul(b, x, ir_float(b, 1)), x);
    assert_int_equal(ir_fadd(b, x, ir_float(b, -0.0f)), x);
    assert_int_equal(ir_fdiv(b, x, ir_float(b, 4)), ir_fmul(b, x, ir_float(b, 0.25f)));
    assert_int_not_equal(ir_fadd(b, x, ir_float(b, 0)), x);
    assert_false(ir_is_constant(b, ir_fmul(b, x, ir_float(b, 0)), NULL));
    assert_int_equal(ir_at(b, ir_fdiv(b, x, ir_float(b, 3)))->op, IR_OP_FDIV);
    ir_abandon(b);
}

static void only_clamps_that_cannot_bite_are_dropped(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("clamps");
    ir_value word = input(b, 0), one = ir_float(b, 1), byte = ir_int_to_float(b, ir_ushr(b, word, ir_int(b, 24)));
    ir_value unit = ir_fmul(b, byte, ir_float(b, 1 / 255.0f)), saturated = ir_saturate(b, ir_as_float(b, word));
    ir_value product = ir_fmul(b, ir_fsub(b, one, unit), saturated), sum = ir_fadd(b, unit, saturated);
    assert_int_equal(ir_saturate(b, saturated), saturated);
    assert_int_equal(ir_saturate(b, product), product);
    assert_int_equal(ir_saturate(b, sum), ir_fmin(b, sum, one));
    assert_int_not_equal(ir_saturate(b, sum), sum);

    ir_value zero = ir_float(b, 0), unbounded = ir_fmax(b, word, zero);
    const ir_value doubtful[] = {ir_fsub(b, one, sum),     ir_fmul(b, unbounded, unit),
                                 ir_fmax(b, zero, word),   ir_fma(b, unit, unit, ir_fneg(b, unit)),
                                 ir_int_to_float(b, word), ir_fmin(b, unit, ir_float(b, -0.0f))};
    for (unsigned i = 0; i < ARRAY_LENGTH(doubtful); i++)
        assert_int_not_equal(ir_fmax(b, doubtful[i], zero), doubtful[i]);
    ir_abandon(b);
}

/* The builder rewrites an operation whose second operand is constant, and folds one whose operands both are. */
static void rewriting_by_a_constant_agrees_with_folding(UNUSED void **state)
{
    static ir_binary_function *const operations[] = {ir_udiv, ir_idiv, ir_urem, ir_irem, ir_imul, ir_isub, ir_and_not,
                                                     ir_shl,  ir_ishr, ir_ushr, ir_umin, ir_fdiv, ir_fmul, ir_fsub};
    static const uint32_t words[IR_LANES] = {0,   1,   2,          3,       7,         10,         32,  641,
                                             -7u, -1u, 0x3f800000, BIT(31), INT32_MAX, 0x7e800000, 255, 0xbf800000};
    for (unsigned n = 0; n < ARRAY_LENGTH(operations) * IR_LANES; n++) {
        ir_binary_function *operation = operations[n / IR_LANES];
        struct ir_builder *b = ir_begin("rewritten"), *folder = ir_begin("folded");
        uint32_t results[IR_LANES];
        memcpy(results, words, sizeof(results));
        interpret(finish_with(b, operation(b, input(b, 0), ir_int(b, words[n % IR_LANES]))), results, IR_LANES);
        for (unsigned lane = 0; lane < IR_LANES; lane++) {
            uint64_t bits;
            ir_value folded = operation(folder, ir_int(folder, words[lane]), ir_int(folder, words[n % IR_LANES]));
            assert_true(ir_is_constant(folder, folded, &bits));
            bool both_nan =
                ir_type_of(folder, folded) == IR_F32 && MIN(bits & INT32_MAX, results[lane] & INT32_MAX) > 0x7f800000;
            assert_true(results[lane] == bits || both_nan);
        }
        ir_abandon(folder);
    }
}

static void what_gl_leaves_open_is_defined(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("defined");
    ir_value nan = ir_as_float(b, ir_int(b, 0x7fc00000)), zero = ir_int(b, 0), ones = ir_int(b, UINT32_MAX);
    assert_int_equal(ir_idiv(b, ir_int(b, 5), zero), ones);
    assert_int_equal(ir_idiv(b, ir_int(b, BIT(31)), ones), ir_int(b, BIT(31)));
    assert_int_equal(ir_shl(b, ir_int(b, 1), ir_int(b, 33)), ir_int(b, 2));
    assert_int_equal(ir_fmin(b, nan, ir_float(b, 2)), ir_float(b, 2));
    assert_int_equal(ir_convert(b, IR_I32, nan, true), zero);
    assert_int_equal(ir_convert(b, IR_I32, ir_float(b, 1e20f), true), ir_int(b, INT32_MAX));
    assert_int_equal(ir_convert(b, IR_I32, ir_float(b, 3e9f), false), ir_int(b, 3000000000));
    assert_int_equal(ir_convert(b, IR_I32, ir_float(b, -3), false), zero);
    assert_int_equal(ir_convert(b, IR_I32, ir_double(b, 1e20), false), ones);
    assert_int_equal(ir_convert(b, IR_I64, ir_double(b, -1e30), true), ir_int64(b, BIT64(63)));
    assert_int_equal(ir_as_int(b, ir_sqrt(b, ir_float(b, -1))), ir_int(b, 0xffc00000));
    assert_int_equal(ir_float_to_half(b, ir_float(b, 65520)), ir_int(b, 0x7c00));
    ir_abandon(b);
}

static void folding_ignores_the_hosts_rounding_mode(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("rounding");
    fesetround(FE_DOWNWARD);
    ir_value third = ir_fdiv(b, ir_float(b, 1), ir_float(b, 3));
    assert_int_equal(fegetround(), FE_DOWNWARD);
    fesetround(FE_TONEAREST);
    assert_int_equal(ir_as_int(b, third), ir_int(b, 0x3eaaaaab));
    ir_abandon(b);
}

static void short_loops_unroll_and_their_arrays_vanish(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("unroll");
    ir_array squares = ir_declare_array(b, IR_I32, 5);
    struct counted_loop loop = begin_for(b, ir_int(b, 5));
    ir_set_element(b, squares, loop.index, ir_imul(b, loop.index, loop.index));
    end_for(b, loop);
    struct ir_function *function = finish_with(b, ir_get_element(b, squares, ir_int(b, 3)));
    assert_false(ir_function_has_loop(function));
    assert_int_equal(function->code[function->code[find(function, IR_OP_STORE_LANES)].operands[IR_STORED]].bits, 9);
    assert_int_equal(count(function, IR_OP_ARRAY), 0);
    ir_function_free(function);
}

static void a_computed_index_leaves_the_other_reads_constant(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("table");
    ir_array table = ir_declare_array(b, IR_I32, 200);
    for (uint32_t i = 0; i < 4; i++)
        ir_set_element(b, table, ir_int(b, i), ir_int(b, 10 + i));
    ir_variable sum = ir_declare(b, IR_I32);
    struct counted_loop outer = begin_for(b, input(b, 0)), inner = begin_for(b, ir_int(b, 5));
    ir_set(b, sum, ir_iadd(b, ir_get(b, sum), ir_get_element(b, table, inner.index)));
    end_for(b, inner);
    ir_set_element(b, table, ir_int(b, 3), ir_int(b, 100));
    end_for(b, outer);
    ir_value chosen = ir_get_element(b, table, input(b, 0));
    ir_set_element(b, table, input(b, 0), ir_int(b, 1000));
    chosen = ir_iadd(b, chosen, ir_get_element(b, table, ir_int(b, 2)));
    struct ir_function *function = finish_with(b, ir_iadd(b, chosen, ir_get(b, sum)));
    /* The element that the loop writes, the computed one, and the one after the computed write. */
    assert_int_equal(count(function, IR_OP_GET_ELEMENT), 3);
    uint32_t lanes[IR_LANES] = {0, 1, 2};
    interpret(function, lanes, IR_LANES);
    assert_memory_equal(lanes, ((uint32_t[]){10 + 12, 46 + 11 + 12, 46 + 133 + 12 + 1000}), 3 * sizeof(uint32_t));
}

static void a_tiny_if_becomes_a_select_and_dead_code_goes(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("select");
    ir_value x = input(b, 0);
    ir_variable result = ir_declare(b, IR_I32), unread = ir_declare(b, IR_F32);
    ir_if(b, ir_ilt(b, x, ir_int(b, 3)));
    ir_set(b, result, ir_imul(b, x, x));
    ir_end_if(b);
    struct counted_loop loop = begin_for(b, x);
    ir_set(b, unread, ir_sqrt(b, ir_get(b, unread)));
    end_for(b, loop);
    struct ir_function *function = finish_with(b, ir_get(b, result));
    assert_int_equal(count(function, IR_OP_SELECT), 1);
    assert_int_equal(count(function, IR_OP_IF) + count(function, IR_OP_LOOP) + count(function, IR_OP_DECLARE), 0);
    ir_function_free(function);
}

static void invariant_work_leaves_loops_and_a_counter_stays_uniform(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("hoist");
    ir_value x = input(b, 0);
    ir_variable sum = ir_declare(b, IR_F32);
    struct counted_loop loop = begin_for(b, x);
    ir_value per_run = ir_sqrt(b, ir_load(b, IR_F32, ir_arguments(b), 0, IR_CONSTANT));
    ir_set(b, sum, ir_fma(b, ir_int_to_float(b, loop.index), ir_fdiv(b, x, per_run), ir_get(b, sum)));
    end_for(b, loop);
    struct ir_function *function = finish_with(b, ir_xor(b, ir_get(b, sum), ir_iabs(b, ir_get(b, loop.counter))));
    assert_true(find(function, IR_OP_SQRT) < function->body_start);
    assert_in_range(find(function, IR_OP_FDIV), function->body_start, find(function, IR_OP_LOOP));
    assert_false(function->code[find(function, IR_OP_INT_TO_FLOAT)].flags & IR_VARYING);
    assert_true(function->code[find(function, IR_OP_IABS)].flags & IR_VARYING);
    ir_function_free(function);
}

static void expand_to_constant(UNUSED void *data, struct ir_builder *b, const struct ir_abstract *operation,
                               ir_value *results)
{
    assert_int_equal(operation->arguments[0], IR_NONE);
    results[1] = ir_iadd(b, operation->arguments[5], ir_int(b, operation->code + operation->constants[3]));
}

static void inlining_expands_abstract_operations_and_folds_past_them(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("shader");
    struct ir_abstract operation = {7, {0, 0, 0, 30}, true, 6, 2, .arguments[5] = ir_int(b, 5)};
    ir_value results[2], again[2];
    ir_abstract(b, &operation, results);
    ir_abstract(b, &operation, again);
    assert_int_equal(results[1], again[1]);
    ir_if(b, ir_ine(b, results[1], ir_int(b, 42)));
    ir_yield(b);
    ir_end_if(b);
    struct ir_function *shader = finish_with(b, results[1]);

    b = ir_begin("routine");
    ir_inline(b, shader, expand_to_constant, NULL);
    struct ir_function *routine = ir_finish(b);
    assert_int_equal(count(routine, IR_OP_YIELD) + count(routine, IR_OP_PURE_ABSTRACT), 0);
    uint32_t lanes[IR_LANES];
    interpret(routine, lanes, IR_LANES);
    assert_int_equal(lanes[9], 42);
    ir_function_free(shader);
}

static void a_failed_builder_goes_on_accepting_calls(UNUSED void **state)
{
    struct ir_builder *b = ir_begin("too large");
    ir_array array = ir_declare_array(b, IR_F64, UINT32_MAX);
    assert_true(ir_failed(b));
    struct counted_loop loop = begin_for(b, input(b, 0));
    ir_set_element(b, array, loop.index, ir_sqrt(b, ir_get_element(b, array, loop.index)));
    end_for(b, loop);
    assert_null(ir_finish(b));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(optimising_keeps_the_results_of_random_programs),
        cmocka_unit_test(equal_values_are_shared_only_where_they_are_in_scope),
        cmocka_unit_test(only_exact_identities_are_used),
        cmocka_unit_test(only_clamps_that_cannot_bite_are_dropped),
        cmocka_unit_test(rewriting_by_a_constant_agrees_with_folding),
        cmocka_unit_test(what_gl_leaves_open_is_defined),
        cmocka_unit_test(folding_ignores_the_hosts_rounding_mode),
        cmocka_unit_test(short_loops_unroll_and_their_arrays_vanish),
        cmocka_unit_test(a_computed_index_leaves_the_other_reads_constant),
        cmocka_unit_test(a_tiny_if_becomes_a_select_and_dead_code_goes),
        cmocka_unit_test(invariant_work_leaves_loops_and_a_counter_stays_uniform),
        cmocka_unit_test(inlining_expands_abstract_operations_and_folds_past_them),
        cmocka_unit_test(a_failed_builder_goes_on_accepting_calls),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
