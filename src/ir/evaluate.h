/* The definition of each lanewise operation, shared by constant folding, the interpreter, and machine code for the
 * operations that are too rare to encode.
 *
 * A value is IR_LANES words, and a 64-bit one has its high words in the IR_LANES after those. A mask is 0 or 1. */
#pragma once

#include "ir/instruction.h"

/* Reads only the op, the types and the bits of the instruction. `result` overlaps no operand. */
void ir_evaluate(const struct ir_instruction *instruction, const uint32_t *const operands[3], uint32_t *restrict result,
                 unsigned lanes);
/* Does not depend on the caller's floating-point state. */
uint64_t ir_evaluate_scalar(const struct ir_instruction *instruction, const uint64_t operands[3]);
/* Gives the old word. */
uint32_t ir_evaluate_atomic(enum ir_atomic operation, void *address, uint32_t value, uint32_t expected);
