/* All that the shared passes know of a machine. */
#pragma once

#include "jit/machine/program.h"

/* Kinds of instruction that take about as long as each other. */
enum machine_latency {
    LATENCY_NONE,
    LATENCY_SIMPLE,
    LATENCY_ARITHMETIC, /* floats, products, conversions, and shuffles across quads */
    LATENCY_DIVIDE,
    LATENCY_ROOT,
    LATENCY_CROSSING, /* between general and vector registers */
    LATENCY_LOAD,
    LATENCY_LOAD_LANES, /* these three are whole IR operations */
    LATENCY_LOAD_QUADS,
    LATENCY_GATHER,
    LATENCY_COUNT,
};

struct machine_target {
    const char *architecture; /* as objdump names it */
    unsigned lanes;           /* of a slice: 8 or 16 */
    unsigned vector_size;     /* of a register, in bytes */
    unsigned splat_words;     /* how many copies of a constant the pool holds, so that it is cheap to use */

    uint32_t registers[CLASS_COUNT];           /* a bit for each that may be allocated */
    uint8_t scheduling_registers[CLASS_COUNT]; /* how many may go to running ahead; with none, the order is kept */
    uint8_t scratch_register;
    uint8_t argument_registers[4], callee_register;

    const uint8_t *latencies; /* in cycles */

    bool has_fast_lookup;  /* see jit_lookup_is_fast */
    bool has_bit_test;     /* one instruction finds the lanes in which two vectors share a bit */
    bool has_narrow_quads; /* quads of bytes and halves can be stored without a scatter */
    bool keeps_words;      /* a uniform vector is as cheap to fetch from one word as from many */

    const struct machine_selector *select; /* lower.h */
    const struct machine_writer *write;    /* registers.h */
};
