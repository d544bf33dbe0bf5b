/* The portable executor. It runs a whole batch at a time, and the other executors are held to it. */
#pragma once

#include "ir/instruction.h"
#include "util/options/options.h"

/* Why an executor came back. */
enum ir_outcome {
    IR_FINISHED,
    IR_YIELDED,
    IR_PAUSED, /* loops have spent IR_LOOP_BUDGET; resume it, or give up */
};

/* Going round a loop costs the instructions in its body, and clearing an array costs its length. So pauses come about
 * as often whatever a loop holds. */
#define IR_LOOP_BUDGET (1 << 22)

struct interpreter;

/* Refers to the function, which must outlive it. Free it with memory_free. NULL if memory runs out. It uses the
 * vectors of an instruction set that the CPU has. */
struct interpreter *interpreter_create(const struct ir_function *function, enum isa isa);
size_t interpreter_size(const struct interpreter *interpreter); /* in bytes, with its function */
size_t interpreter_scratch_size(const struct interpreter *interpreter);
enum ir_outcome interpreter_run(const struct interpreter *interpreter, const void *arguments, void *scratch,
                                uint32_t first, uint32_t end);
enum ir_outcome interpreter_resume(void *scratch);
