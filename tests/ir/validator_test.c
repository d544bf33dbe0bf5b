/* Each case breaks one rule in a valid function, as a faulty pass might. */
#include <string.h>

#include "ir/instruction.h"
#include "ir/random_program.h"
#include "ir/unit.h"

static struct ir_function *sample(void)
{
    struct ir_builder *b = ir_begin("sample");
    ir_value memory = ir_arguments(b), x = ir_load_lanes(b, 4, memory, 0, IR_MUTABLE);
    ir_if(b, ir_ult(b, x, ir_lane(b)));
    ir_store_lanes(b, 4, memory, 0, ir_imul(b, x, x), IR_NONE);
    ir_else(b);
    ir_store_lanes(b, 4, memory, 0, ir_sqrt(b, x), IR_NONE);
    ir_end_if(b);
    ir_scatter(b, 4, memory, x, 0, ir_iabs(b, x), IR_NONE);
    struct ir_function *function = ir_finish(b);
    assert_true(function && ir_analyse(function));
    return function;
}

static ir_value find(const struct ir_function *function, enum ir_op op)
{
    ir_value i = 0;
    while (function->code[i].op != op)
        i++;
    return i;
}

#define AT(op) find(function, IR_OP_##op)
#define EXPECT(words, op, change)                               \
    do {                                                        \
        struct ir_function *function = sample();                \
        ir_value broken = AT(op), place;                        \
        function->code[broken].change;                          \
        const char *rule = ir_validate(function, true, &place); \
        assert_true(rule &&strstr(rule, words));                \
        assert_int_equal(place, broken);                        \
        ir_function_free(function);                             \
    } while (0)

static void each_kind_of_fault_is_found_in_its_place(UNUSED void **state)
{
    EXPECT("before its user", IMUL, operands[1] = AT(IABS));
    EXPECT("construct that made it", IABS, operands[0] = AT(IMUL));
    EXPECT("construct that made it", SQRT, operands[0] = AT(IMUL));
    EXPECT("one type", IMUL, operands[1] = AT(ULT));
    EXPECT("takes floats", IMUL, op = IR_OP_FMUL);
    EXPECT("expanded", IMUL, op = IR_OP_UDIV);
    EXPECT("pointer", SCATTER, operands[IR_POINTER] = AT(IABS));
    EXPECT("condition", IF, operands[0] = AT(LANE));
    EXPECT("its else", IF, construct.middle--);
    EXPECT("innermost", END, operands[0] = AT(LANE));
    EXPECT("varying", IMUL, flags = 0);
    EXPECT("invariant", IMUL, flags |= IR_INVARIANT);
}

static void random_programs_are_valid(UNUSED void **state)
{
    for (uint32_t seed = 0; seed < 200; seed++) {
        struct ir_function *function = ir_finish(random_program(seed, false));
        ir_value place;
        assert_null(ir_validate(function, false, &place));
        assert_true(ir_analyse(function));
        assert_null(ir_validate(function, true, &place));
        ir_function_free(function);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_of_fault_is_found_in_its_place),
        cmocka_unit_test(random_programs_are_valid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
