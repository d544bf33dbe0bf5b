/* The definition of each lanewise operation. Constant folding uses it, and so does the interpreter where it has no
 * step of its own.
 *
 * A value is IR_LANES words, and a 64-bit one has its high words in the IR_LANES after those. A mask is 0 or 1. */
#pragma once

#include "ir/instruction.h"

/* Reads only the op, the types and the bits of the instruction. `result` overlaps no operand. */
void ir_evaluate(const struct ir_instruction *instruction, const uint32_t *const operands[3], uint32_t *restrict result,
                 unsigned lanes);
/* Does not depend on the caller's floating-point state. */
uint64_t ir_evaluate_scalar(const struct ir_instruction *instruction, const uint64_t operands[3]);
/* The operands are offsets, values and expected values. Each of the lanes, in order, gets its old word. */
typedef void ir_atomic_evaluator(enum ir_atomic operation, void *base, const uint32_t *const operands[3],
                                 uint32_t lanes, uint32_t *results);
ir_atomic_evaluator ir_evaluate_atomic, ir_evaluate_private_atomic;
