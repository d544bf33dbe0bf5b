#pragma once

#include "ir/unit.h"
#include "jit/jit.h"
#include "jit/targets.h"
#include "util/memory.h"

static inline unsigned width_of(enum isa isa)
{
    return jit_target(isa) ? jit_target(isa)->lanes : IR_LANES;
}

/* Compiles and frees a function, and runs it to its end in scratch memory that is not zero. Counts its yields. */
static inline unsigned execute(struct ir_function *function, enum isa isa, const void *arguments, uint32_t lanes)
{
    struct jit_routine *routine = jit_compile_for(function, isa);
    assert_non_null(routine);
    assert_int_equal(jit_width(routine), width_of(isa));
    size_t size = jit_scratch_size(routine);
    void *scratch = __builtin_memset(memory_alloc_storage(size), 0xa5, size);
    unsigned yields = 0;
    for (bool yielded = jit_run(routine, arguments, scratch, 0, lanes); yielded; yielded = jit_resume(routine, scratch))
        yields++;
    memory_free_storage(scratch, size);
    jit_free(routine);
    return yields;
}

static inline enum isa next_isa(enum isa isa)
{
    while (++isa < ISA_COUNT && !machine_has_isa(isa))
        continue;
    return isa;
}

/* Those that the CPU has, the interpreter first. */
#define for_each_isa(isa) for (enum isa isa = ISA_PORTABLE; isa < ISA_COUNT; isa = next_isa(isa))
