#include "jit/x86/x86.h"

#include "jit/x86/select.h"

/* Those of a Zen 4. */
static const uint8_t latencies[LATENCY_COUNT] = {
    [LATENCY_SIMPLE] = 1,     [LATENCY_ARITHMETIC] = 4,  [LATENCY_DIVIDE] = 11,
    [LATENCY_ROOT] = 16,      [LATENCY_CROSSING] = 6,    [LATENCY_LOAD] = 5,
    [LATENCY_LOAD_LANES] = 8, [LATENCY_LOAD_QUADS] = 18, [LATENCY_GATHER] = 30,
};

static enum machine_latency latency(const struct machine_instruction *instruction)
{
    unsigned traits = x86_forms[instruction->opcode].traits;
    switch (instruction->opcode) {
    case X86_DIVPS: return LATENCY_DIVIDE;
    case X86_SQRTPS: return LATENCY_ROOT;
    case X86_GATHER: return LATENCY_GATHER;
    case X86_LEA: return LATENCY_SIMPLE;
    default:
        return traits & X86_CROSSES       ? LATENCY_CROSSING
               : traits & X86_SLOW        ? LATENCY_ARITHMETIC
               : instruction->has_address ? LATENCY_LOAD
                                          : LATENCY_SIMPLE;
    }
}

#define X(name) .name = x86_##name,
static const struct machine_selector selector = {
    .load_opcodes = {[UNIT_WORD] = X86_MOV, X86_MOV, X86_BROADCASTSS, X86_MOVUPS, X86_MOVUPS},
    .store_opcodes = {X86_MOV_STORE8, X86_MOV_STORE16, X86_MOV_STORE, X86_MOV_STORE, X86_MOVD_STORE, X86_MOVUPS_STORE,
                      X86_MOVUPS_STORE, X86_KMOV_STORE},
    .address_opcode = X86_LEA,
    .prefetch_opcodes = {X86_PREFETCH, X86_PREFETCHW},
    .swap_opcode = X86_CMPXCHG,
    .latency = latency,
    .plan = x86_plan,
    .extract_all = x86_extract_all,
    .gather_lanes = x86_gather_lanes,
    .mask_from_bits = x86_mask_from_bits,
    MACHINE_SELECTOR_FUNCTIONS(X)};
#undef X

#define GENERAL_REGISTERS (0xffff & ~BIT(RSP) & ~BIT(X86_SCRATCH))
#define COMMON                                                                                                  \
    .architecture = "i386:x86-64", .scratch_register = X86_SCRATCH, .argument_registers = {RDI, RSI, RDX, RCX}, \
    .callee_register = X86_CALLEE, .latencies = latencies, .select = &selector, .write = &x86_writer

/* It cannot broadcast an operand, and has too few registers to hold a second chain of instructions. */
const struct machine_target x86_avx2 = {
    COMMON, .lanes = 8, .vector_size = 32, .splat_words = 8, .registers = {GENERAL_REGISTERS, 0xffff},
};

const struct machine_target x86_avx512 = {
    COMMON,
    .lanes = 16,
    .vector_size = 64,
    .splat_words = 1,
    .registers = {GENERAL_REGISTERS, UINT32_MAX, 0xfe},
    .scheduling_registers = {[CLASS_VECTOR] = 27, [CLASS_MASK] = 4},
    .has_fast_lookup = true,
    .has_bit_test = true,
    .has_narrow_quads = true,
    .keeps_words = true,
};
