/* Seeded random numbers, and running generated code, for the tests of formats and textures. */
#pragma once

#include "ir/unit.h"
#include "jit/jit.h"
#include "util/memory.h"

static inline uint32_t next_word(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(*seed >> 32);
}

static inline int next_below(uint64_t *seed, int limit)
{
    return (int)(next_word(seed) % (uint32_t)limit);
}

static inline void fill_randomly(uint64_t *seed, void *memory, size_t size)
{
    for (size_t i = 0; i < size; i++)
        ((uint8_t *)memory)[i] = next_word(seed) >> 24;
}

static inline struct jit_routine *compile_routine(struct ir_builder *b)
{
    struct jit_routine *routine = jit_compile(ir_finish(b));
    assert_non_null(routine);
    return routine;
}

static inline void run_batch(const struct jit_routine *routine, void *arguments)
{
    void *scratch = memory_alloc_storage(jit_scratch_size(routine));
    jit_run(routine, arguments, scratch, 0, IR_LANES);
    memory_free_storage(scratch, jit_scratch_size(routine));
}

/* Row `row` of an array of words[][IR_LANES] that is `offset` bytes into the arguments. */
static inline ir_value load_row(struct ir_builder *b, size_t offset, size_t row)
{
    return ir_load_lanes(b, 4, ir_arguments(b), (int32_t)(offset + row * 4 * IR_LANES), IR_CONSTANT);
}

static inline void store_row(struct ir_builder *b, size_t offset, size_t row, ir_value value)
{
    ir_store_lanes(b, 4, ir_arguments(b), (int32_t)(offset + row * 4 * IR_LANES), value, IR_NONE);
}
