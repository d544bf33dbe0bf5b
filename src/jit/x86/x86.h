/* The x86-64 back end, for AVX-512 and for AVX2 with FMA. */
#pragma once

#include "ir/interpreter.h"
#include "jit/code_memory.h"

typedef enum ir_outcome x86_entry(const void *arguments, void *scratch, uint32_t first, uint32_t end);

struct x86_routine {
    struct code_memory memory;
    x86_entry *run;    /* needs at least one slice to do */
    x86_entry *resume; /* reads only `scratch` */
    size_t scratch_size;
};

/* False if memory, or executable memory, cannot be had. */
bool x86_compile(struct x86_routine *routine, const struct ir_function *function, bool avx512);
