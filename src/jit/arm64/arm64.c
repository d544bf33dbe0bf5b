#include "jit/arm64/arm64.h"

#include "jit/arm64/select.h"

/* Roughly those of the Neoverse cores. */
static const uint8_t latencies[LATENCY_COUNT] = {
    [LATENCY_SIMPLE] = 2,     [LATENCY_ARITHMETIC] = 3,  [LATENCY_DIVIDE] = 10,
    [LATENCY_ROOT] = 11,      [LATENCY_CROSSING] = 3,    [LATENCY_LOAD] = 5,
    [LATENCY_LOAD_LANES] = 6, [LATENCY_LOAD_QUADS] = 10, [LATENCY_GATHER] = 18,
};

static enum machine_latency latency(const struct machine_instruction *instruction)
{
    unsigned traits = arm64_rows[instruction->opcode].traits;
    switch (instruction->opcode) {
    case ARM64_PART:
    case ARM64_JOIN: return LATENCY_NONE;
    case ARM64_FDIV: return LATENCY_DIVIDE;
    case ARM64_FSQRT: return LATENCY_ROOT;
    case ARM64_LD1: /* the lanes of a gather load at once, and wait only to be merged */
    case ARM64_ADDRESS: return LATENCY_SIMPLE;
    default:
        return traits & ARM64_CROSSES     ? LATENCY_CROSSING
               : traits & ARM64_SLOW      ? LATENCY_ARITHMETIC
               : instruction->has_address ? LATENCY_LOAD
                                          : LATENCY_SIMPLE;
    }
}

#define X(name) .name = arm64_##name,
static const struct machine_selector selector = {
    .load_opcodes = {[UNIT_WORD] = ARM64_LDR, ARM64_LDR_X, ARM64_LOAD_SPLAT, ARM64_LDR_Q, ARM64_LDR_Q},
    .store_opcodes = {ARM64_STRB, ARM64_STRH, ARM64_STR, ARM64_STR_X, ARM64_STR_S, ARM64_STR_Q, ARM64_STR_Q},
    .address_opcode = ARM64_ADDRESS,
    .prefetch_opcodes = {ARM64_PRFM_LOAD, ARM64_PRFM_STORE},
    .swap_opcode = ARM64_SWAP,
    .fence_opcode = ARM64_DMB,
    .latency = latency,
    .tidy = arm64_drop_unused,
    .finish = arm64_split,
    MACHINE_SELECTOR_FUNCTIONS(X)};
#undef X

const struct machine_target arm64_neon = {
    .architecture = "aarch64",
    .lanes = 8,
    .vector_size = 16,
    .splat_words = 4,
    /* x16 and x17 are the encoder's, and x18 may be the platform's. */
    .registers = {0xffff | 0xff << 21, UINT32_MAX},
    .scratch_register = ARM64_SCRATCH,
    .argument_registers = {0, 1, 2, 3},
    .callee_register = ARM64_CALLEE,
    .latencies = latencies,
    .has_bit_test = true,
    .has_narrow_quads = true,
    .keeps_words = true,
    .select = &selector,
    .write = &arm64_writer,
};
