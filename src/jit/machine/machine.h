/* Compiles IR to machine code, for any target. */
#pragma once

#include "jit/code_memory.h"
#include "jit/machine/target.h"

typedef enum ir_outcome machine_entry(const void *arguments, void *scratch, uint32_t first, uint32_t end);

struct machine_routine {
    struct code_memory memory;
    machine_entry *run;    /* needs at least one slice to do */
    machine_entry *resume; /* reads only `scratch` */
    size_t scratch_size;
};

/* `debug` has the flags that turn passes off, and DEBUG_GATHERS if the CPU's own are to be used. False if memory, or
 * executable memory, cannot be had. */
bool machine_compile(struct machine_routine *routine, const struct ir_function *function,
                     const struct machine_target *target, unsigned debug);
