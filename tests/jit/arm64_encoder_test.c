/* Capstone decodes what the arm64 encoder writes: every row of its table, every register, immediate and kind of
 * address, and all the code of some random programs. This runs on any machine. */
#include <capstone/capstone.h>
#include <inttypes.h>
#include <stdio.h>

#include "ir/random_program.h"
#include "ir/unit.h"
#include "jit/arm64/encoder.h"
#include "jit/targets.h"

#define ENCODE(opcode, ...) arm64_encode(&code, (struct arm64_instruction){ARM64_##opcode, __VA_ARGS__})

static csh capstone;
static struct machine_code code;

/* What has been written since the last call, with semicolons between instructions. */
static const char *decode(void)
{
    static char text[512];
    cs_insn *instructions;
    size_t count = cs_disasm(capstone, code.bytes.items, code.bytes.count, 0, 0, &instructions), length = 0;
    assert_int_equal(4 * count, code.bytes.count);
    for (size_t i = 0; i < count; i++)
        length +=
            (size_t)snprintf(text + length, sizeof(text) - length, "%s%s%s%s", i ? "; " : "", instructions[i].mnemonic,
                             *instructions[i].op_str ? " " : "", instructions[i].op_str);
    cs_free(instructions, count);
    code.bytes.count = 0;
    return text;
}

static void PRINTF_LIKE(1) expect(const char *format, ...)
{
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    assert_string_equal(decode(), text);
}

static void every_row_is_the_instruction_that_it_names(UNUSED void **state)
{
    static const char *const texts[ARM64_OPCODE_COUNT] = {"",
#define X(name, bits, form, traits, text) text,
                                                          ARM64_OPCODES(X)
#undef X
    };
    for (enum arm64_opcode opcode = 1; opcode < ARM64_OPCODE_COUNT; opcode++) {
        if (arm64_rows[opcode].form == FORM_PSEUDO)
            continue;
        if (arm64_rows[opcode].form == FORM_MEMORY)
            arm64_access(&code, opcode, 1, (struct arm64_address){2, .index = ARM64_NO_INDEX});
        else
            arm64_encode(&code, (struct arm64_instruction){opcode, 1, 2, 3, .immediate = 1});
        expect("%s", texts[opcode]);
    }
}

static void every_register_reaches_every_field(UNUSED void **state)
{
    for (unsigned d = 0; d < 32; d++) {
        for (unsigned n = 0; n < 32 * 32; n++) {
            ENCODE(FMLA_ELEMENT, d, n % 32, .m = n / 32);
            expect("fmla v%u.4s, v%u.4s, v%u.s[0]", d, n % 32, n / 32);
        }
    }
    ENCODE(FMLS, 31, 30, 29, .wide = true);
    ENCODE(CSEL, 28, 27, 26, true, WHEN_BELOW_OR_EQUAL);
    ENCODE(CSET, 25, .immediate = WHEN_GREATER);
    ENCODE(LD1, 31, 28, .immediate = 2);
    expect("fmls v31.2d, v30.2d, v29.2d; csel x28, x27, x26, ls; cset w25, gt; ld1 {v31.s}[2], [x28]");
}

/* Capstone writes numbers above 9 in hexadecimal. */
static void expect_immediate(const char *start, uint64_t immediate)
{
    expect(immediate > 9 ? "%s, #0x%" PRIx64 : "%s, #%" PRIu64, start, immediate);
}

static void every_immediate_decodes_to_itself(UNUSED void **state)
{
    for (uint32_t count = 1; count < 64; count++) {
        ENCODE(LSL_IMMEDIATE, 1, 2, .wide = true, .immediate = count);
        expect_immediate("lsl x1, x2", count);
        ENCODE(ASR_IMMEDIATE, 1, 2, .wide = count >= 32, .immediate = count);
        expect_immediate(count >= 32 ? "asr x1, x2" : "asr w1, w2", count);
    }
    for (uint32_t count = 1; count < 32; count++) {
        ENCODE(SHL, 1, 2, .immediate = count);
        expect_immediate("shl v1.4s, v2.4s", count);
        ENCODE(USRA, 1, 2, .immediate = count);
        expect_immediate("usra v1.4s, v2.4s", count);
        for (uint32_t turn = 0, run = BIT(count) - 1; turn < 32; turn++, run = run << 1 | run >> 31) {
            assert_true(arm64_fits_logic(run));
            ENCODE(EOR_IMMEDIATE, 1, 2, .immediate = run);
            expect_immediate("eor w1, w2", run);
        }
    }
    assert_false(arm64_fits_logic(0) || arm64_fits_logic(UINT32_MAX) || arm64_fits_logic(5) ||
                 arm64_fits_addition(0x1001));
    ENCODE(ADD_IMMEDIATE, 1, 2, .immediate = 0xfff000);
    arm64_move_immediate(&code, 3, UINT64_C(0x1234000056780000));
    arm64_move_immediate(&code, 4, 0xfffffffe);
    expect("add w1, w2, #0xfff, lsl #12; movz x3, #0x5678, lsl #16; movk x3, #0x1234, lsl #48; movn w4, #0x1");
}

static void every_kind_of_address_is_reached(UNUSED void **state)
{
    static const struct {
        struct arm64_address address;
        const char *text;
    } cases[] = {
        {{2, ARM64_NO_INDEX, .displacement = 16380}, "ldr w1, [x2, #0x3ffc]"},
        {{2, ARM64_NO_INDEX, .displacement = 16388}, "add x16, x2, #4, lsl #12; ldr w1, [x16, #4]"},
        {{2, ARM64_NO_INDEX, .displacement = 255}, "ldur w1, [x2, #0xff]"},
        {{2, ARM64_NO_INDEX, .displacement = -256}, "ldur w1, [x2, #-0x100]"},
        {{2, ARM64_NO_INDEX, .displacement = 257}, "add x16, x2, #0x101; ldr w1, [x16]"},
        {{2, ARM64_NO_INDEX, .displacement = -0x1234}, "sub x16, x2, #1, lsl #12; sub x16, x16, #0x234; ldr w1, [x16]"},
        {{2, ARM64_NO_INDEX, .displacement = 0x1000008},
         "movz x17, #0x100, lsl #16; add x16, x2, x17; ldr w1, [x16, #8]"},
        {{2, 3, .shift = 2}, "ldr w1, [x2, x3, lsl #2]"},
        {{2, 3, .index_is_word = true}, "ldr w1, [x2, w3, uxtw]"},
        {{2, 3, .shift = 1}, "add x16, x2, x3, lsl #1; ldr w1, [x16]"},
        {{2, 3, .displacement = 8}, "add x16, x2, x3; ldr w1, [x16, #8]"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
        arm64_access(&code, ARM64_LDR, 1, cases[i].address);
        expect("%s", cases[i].text);
    }
}

static void access_quads(enum arm64_opcode opcode, int32_t first, bool has_entrance)
{
    for (int32_t i = 0; i < 2; i++) {
        code.entrance = has_entrance ? code.bytes.count : 0;
        arm64_access(&code, opcode, 7 - i, (struct arm64_address){2, ARM64_NO_INDEX, .displacement = first + 16 * i});
    }
    code.entrance = 0;
}

static void neighbouring_quads_are_joined_unless_a_jump_lands_between(UNUSED void **state)
{
    access_quads(ARM64_LDR_Q, 1008, false);
    access_quads(ARM64_STR_Q, 0, false);
    expect("ldp q7, q6, [x2, #0x3f0]; stp q7, q6, [x2]");
    access_quads(ARM64_LDR_Q, 1024, false);
    expect("ldr q7, [x2, #0x400]; ldr q6, [x2, #0x410]");
    access_quads(ARM64_STR_Q, 0, true);
    expect("str q7, [x2]; str q6, [x2, #0x10]");
}

static void a_jump_that_cannot_reach_asks_for_long_ones(UNUSED void **state)
{
    arm64_aim(&code, arm64_jump(&code, WHEN_LESS), BIT(20) - 4);
    expect("b.lt #0xffffc");
    assert_false(code.needs_long_jumps);
    arm64_aim(&code, arm64_jump(&code, WHEN_LESS), BIT(20));
    assert_true(code.needs_long_jumps);
    code.bytes.count = 0;
    code.has_long_jumps = true;
    arm64_aim(&code, arm64_jump(&code, WHEN_LESS), BIT(20));
    expect("b.ge #8; b #0x100000");
}

static void random_programs_are_all_instructions(UNUSED void **state)
{
    for (uint32_t seed = 0; seed < 100; seed++) {
        struct ir_function *function = ir_finish(random_program(seed, false));
        struct machine_routine routine = {0};
        assert_true(function && ir_analyse(function) && machine_compile(&routine, function, &arm64_neon, 0));
        const uint8_t *start = (const uint8_t *)routine.resume;
        size_t size = (size_t)(routine.memory.start + routine.memory.size - start);
        cs_insn *instructions;
        size_t count = cs_disasm(capstone, start, size, 0, 0, &instructions);
        assert_int_equal(4 * count, size);
        cs_free(instructions, count);
        code_memory_free(&routine.memory);
        ir_function_free(function);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_is_the_instruction_that_it_names),
        cmocka_unit_test(every_register_reaches_every_field),
        cmocka_unit_test(every_immediate_decodes_to_itself),
        cmocka_unit_test(every_kind_of_address_is_reached),
        cmocka_unit_test(neighbouring_quads_are_joined_unless_a_jump_lands_between),
        cmocka_unit_test(a_jump_that_cannot_reach_asks_for_long_ones),
        cmocka_unit_test(random_programs_are_all_instructions),
    };
    if (cs_open(CS_ARCH_ARM64, CS_MODE_ARM, &capstone) != CS_ERR_OK)
        return 1;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    array_free(&code.bytes);
    cs_close(&capstone);
    return failures;
}
