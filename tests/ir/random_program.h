/* Seeded random programs that use every operation, for holding one executor against another. */
#pragma once

#include "ir/ir.h"

#define RANDOM_LANES (21 * IR_LANES)
#define RANDOM_INPUTS 512
#define RANDOM_OUTPUTS 64

/* The program's arguments. What it leaves here does not depend on the width of a slice. */
struct random_memory {
    uint32_t inputs[RANDOM_INPUTS + IR_LANES];
    uint32_t offsets[20]; /* into the inputs */
    uint32_t outputs[RANDOM_OUTPUTS][RANDOM_LANES];
    uint32_t counters[4];
    struct random_memory *self;
};

/* How many lanes to run the program on. */
uint32_t random_lanes(uint32_t seed);
void random_memory_fill(struct random_memory *memory, uint32_t seed);
/* With `portable`, the program observes nothing that the optimiser may change: neither a NaN's bits nor inactive lanes.
 */
struct ir_builder *random_program(uint32_t seed, bool portable);
