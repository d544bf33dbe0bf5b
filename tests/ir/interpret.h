#pragma once

#include "ir/interpreter.h"
#include "ir/unit.h"
#include "util/memory.h"

/* Runs a function to its end, in scratch memory that is not zero, and frees it. */
static inline void interpret_with(enum isa isa, struct ir_function *function, const void *arguments, uint32_t lanes)
{
    assert_non_null(function);
    assert_true(ir_analyse(function));
    struct interpreter *interpreter = interpreter_create(function, isa);
    size_t size = interpreter_scratch_size(interpreter);
    void *scratch = __builtin_memset(memory_alloc_storage(size), 0xa5, size);
    enum ir_outcome outcome = interpreter_run(interpreter, arguments, scratch, 0, lanes);
    while (outcome != IR_FINISHED)
        outcome = interpreter_resume(scratch);
    memory_free_storage(scratch, size);
    memory_free(interpreter);
    ir_function_free(function);
}

static inline void interpret(struct ir_function *function, const void *arguments, uint32_t lanes)
{
    interpret_with(ISA_PORTABLE, function, arguments, lanes);
}
