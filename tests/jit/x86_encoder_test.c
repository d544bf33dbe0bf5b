/* Zydis decodes what the encoder writes: every row of its table, with every register and each kind of address. */
#include <Zydis/Zydis.h>
#include <string.h>

#include "ir/unit.h"
#include "jit/x86/encoder.h"

static const char *const mnemonics[X86_OPCODE_COUNT] = {"",
#define X(name, mnemonic, ...) #mnemonic,
                                                        X86_OPCODES(X)
#undef X
};

struct decoded {
    ZydisDecodedInstruction instruction;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
    char text[128];
};

static bool decode(struct x86_instruction instruction, bool avx512, struct decoded *out)
{
    struct machine_code code = {.lanes = avx512 ? 16 : 8};
    x86_encode(&code, &instruction);
    ZydisDecoder decoder;
    ZydisFormatter formatter;
    ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    ZydisFormatterInit(&formatter, ZYDIS_FORMATTER_STYLE_INTEL);
    bool valid = ZYAN_SUCCESS(
        ZydisDecoderDecodeFull(&decoder, code.bytes.items, code.bytes.count, &out->instruction, out->operands));
    if (valid) {
        assert_int_equal(out->instruction.length, code.bytes.count);
        ZydisFormatterFormatInstruction(&formatter, &out->instruction, out->operands,
                                        out->instruction.operand_count_visible, out->text, sizeof(out->text), 0, NULL);
    }
    array_free(&code.bytes);
    return valid;
}

static void expect(const char *text, bool avx512, struct x86_instruction instruction)
{
    struct decoded decoded;
    assert_true(decode(instruction, avx512, &decoded));
    assert_string_equal(decoded.text, text);
}

static const ZydisDecodedOperand *memory_operand(const struct decoded *decoded)
{
    const ZydisDecodedOperand *operand = decoded->operands;
    while (operand->type != ZYDIS_OPERAND_TYPE_MEMORY)
        operand++;
    return operand;
}

static struct x86_instruction sample(enum x86_opcode opcode)
{
    unsigned traits = x86_forms[opcode].traits;
    return (struct x86_instruction){opcode,
                                    X86_ZMM,
                                    .in_memory = !(traits & X86_NO_MEMORY),
                                    .reg = 1,
                                    .rm = 2,
                                    .mask = traits & X86_VSIB ? 1 : 0,
                                    .address = {RBX, RSI, .displacement = 64}};
}

/* A wrong memory size in the table shows as a wrong displacement. */
static void every_row_is_the_instruction_that_it_names(UNUSED void **state)
{
    for (enum x86_opcode opcode = 1; opcode < X86_OPCODE_COUNT; opcode++) {
        struct x86_instruction instruction = sample(opcode);
        unsigned traits = x86_forms[opcode].traits;
        if (traits & X86_VEX)
            instruction.length = X86_YMM;
        for (unsigned broadcast = 0; broadcast <= !!(traits & X86_BROADCASTS); broadcast++) {
            struct decoded decoded;
            instruction.address.broadcast = broadcast;
            if (!decode(instruction, true, &decoded) ||
                strncmp(decoded.text, mnemonics[opcode], strlen(mnemonics[opcode])) != 0)
                fail_msg("row %d is not %s", opcode, mnemonics[opcode]);
            if (instruction.in_memory)
                assert_int_equal(memory_operand(&decoded)->mem.disp.value, 64);
        }
    }
}

static void every_vector_register_reaches_every_field(UNUSED void **state)
{
    for (unsigned avx512 = 0; avx512 < 2; avx512++) {
        unsigned count = avx512 ? 32 : 16, first = avx512 ? ZYDIS_REGISTER_ZMM0 : ZYDIS_REGISTER_YMM0;
        for (unsigned n = 0; n < count * count * count; n++) {
            struct x86_instruction add = {X86_ADDPS, X86_YMM + avx512, .reg = n % count, .vvvv = n / count % count,
                                          .rm = n / count / count};
            struct decoded decoded;
            assert_true(decode(add, avx512, &decoded));
            assert_int_equal(decoded.operands[0].reg.value, first + add.reg);
            assert_int_equal(decoded.operands[1 + avx512].reg.value, first + add.vvvv);
            assert_int_equal(decoded.operands[2 + avx512].reg.value, first + add.rm);
        }
    }
}

static void check_address(enum x86_opcode opcode, bool avx512, struct x86_address address)
{
    struct decoded decoded;
    assert_true(decode((struct x86_instruction){opcode, X86_YMM + avx512, .in_memory = true, .address = address},
                       avx512, &decoded));
    const ZydisDecodedOperandMem *memory = &memory_operand(&decoded)->mem;
    assert_int_equal(memory->base, ZYDIS_REGISTER_RAX + address.base);
    assert_int_equal(memory->index, address.index < 0 ? ZYDIS_REGISTER_NONE : ZYDIS_REGISTER_RAX + address.index);
    assert_int_equal(memory->disp.value, address.displacement);
    assert_true(address.index < 0 || memory->scale == 1 << address.shift);
}

static void every_address_decodes_to_itself(UNUSED void **state)
{
    static const int32_t displacements[] = {0, 1, -1, 64, 127, 128, -128, -129, 8128, 8192, -8192, -8256, INT32_MAX};
    for (int base = RAX; base <= R15; base++) {
        for (int index = X86_NO_REGISTER; index <= R15; index += index == RBX ? 2 : 1) {
            for (unsigned i = 0; i < ARRAY_LENGTH(displacements); i++) {
                struct x86_address address = {(int8_t)base, (int8_t)index, i % 4, .displacement = displacements[i]};
                check_address(X86_MOV, false, address);
                check_address(X86_MOVUPS, false, address);
                check_address(X86_MOVUPS, true, address);
            }
        }
    }
}

static void unusual_forms_read_as_meant(UNUSED void **state)
{
    struct x86_address lanes = {R13, 27, .displacement = 8},
                       constant = {X86_CODE_START, X86_NO_REGISTER, .broadcast = true, .displacement = 32};
    expect("vpgatherdd zmm17 {k3}, dword ptr [r13+zmm27*1+0x08]", true,
           (struct x86_instruction){X86_GATHER, X86_ZMM, .in_memory = true, .reg = 17, .mask = 3, .address = lanes});
    expect("vmovups zmm1 {k2} {z}, zmm30", true,
           (struct x86_instruction){X86_MOVUPS, X86_ZMM, .zeroing = true, .reg = 1, .rm = 30, .mask = 2});
    expect("vcmpps k1, zmm0, [0x0000000000000020] {1to16}, 0x11", true,
           (struct x86_instruction){X86_CMPPS, X86_ZMM, .in_memory = true, .reg = 1, .address = constant,
                                    .immediate = 0x11});
    expect("vblendvps ymm1, ymm2, ymm3, ymm12", false,
           (struct x86_instruction){X86_BLENDVPS, X86_YMM, .reg = 1, .vvvv = 2, .rm = 3, .mask = 12});
    expect("vfnmsub231pd ymm1, ymm2, ymm9", false,
           (struct x86_instruction){X86_FMADD231, X86_YMM, 6, .wide = true, .reg = 1, .vvvv = 2, .rm = 9});
    expect("vpsrld zmm20, zmm4, 0x07", true,
           (struct x86_instruction){X86_PSRLD, X86_ZMM, .vvvv = 20, .rm = 4, .immediate = 7});
    expect("setb sil", false, (struct x86_instruction){X86_SET, .variant = x86_condition(WHEN_BELOW), .rm = RSI});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_is_the_instruction_that_it_names),
        cmocka_unit_test(every_vector_register_reaches_every_field),
        cmocka_unit_test(every_address_decodes_to_itself),
        cmocka_unit_test(unusual_forms_read_as_meant),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
