/* What the files of the arm64 back end share. Most functions are the members of a machine_selector.
 *
 * A slice is eight lanes, in two registers. That gives every chain of instructions a second one to overlap with, and
 * halves the work for each lane on addresses, uniforms and branches. Instructions are chosen for whole slices, and
 * split.c then makes two of each. Where the quads are treated differently, ARM64_PART and ARM64_JOIN name them.
 *
 * An instruction may take over the work of its operands' instructions. Those are dropped if nothing else needs them. */
#pragma once

#include "jit/arm64/encoder.h"
#include "jit/machine/lower.h"

enum { ARM64_CALLEE = 9, ARM64_SCRATCH = 19, ARM64_POOL = 20 };

#define X(name) MACHINE_SELECTOR_TYPE(name) arm64_##name;
MACHINE_SELECTOR_FUNCTIONS(X)
#undef X

void arm64_drop_unused(struct machine_program *program);
void arm64_split(struct machine_program *program);

extern const struct machine_writer arm64_writer;

/* The field n is LEFT and m is RIGHT. */
static inline machine_value arm64_unary(struct lowering *l, enum arm64_opcode opcode, machine_value x)
{
    return lower_vector_op(l, opcode, x, 0);
}

/* For an instruction that keeps some of its result's first value. */
static inline machine_value arm64_tied(struct lowering *l, enum arm64_opcode opcode, machine_value tied,
                                       machine_value n, machine_value m)
{
    machine_value result = lower_vector_op(l, opcode, n, m);
    lower_last(l)->sources[TIED] = tied;
    return result;
}

static inline machine_value arm64_part(struct lowering *l, machine_value vector, unsigned quad)
{
    return vector ? lower_op(l, CLASS_VECTOR, ARM64_PART, vector, 0, (int32_t)quad) : 0;
}

static inline machine_value arm64_join(struct lowering *l, const machine_value quads[2])
{
    return lower_vector_op(l, ARM64_JOIN, quads[0], quads[1]);
}

/* One quad, from the two of a vector. */
static inline machine_value arm64_combine(struct lowering *l, enum arm64_opcode opcode, machine_value vector)
{
    machine_value first = arm64_part(l, vector, 0);
    return lower_vector_op(l, opcode, first, arm64_part(l, vector, 1));
}

/* The instruction that makes an operand, if it is that operation and its one user may as well do its work. */
static inline const struct ir_instruction *arm64_absorb(const struct lowering *l, ir_value operand, enum ir_op op)
{
    bool suits = l->code[operand].op == op && lower_is_varying(l, operand) && lower_can_fuse(l, l->position, operand);
    return suits && !lower_is_fused(l, operand) ? &l->code[operand] : NULL;
}

/* floats.c: arithmetic on floats, and their conversion to integers. Gives none for any other instruction. */
machine_value arm64_float_instruction(struct lowering *l, const struct ir_instruction *instruction);
/* Byte n of each word is the byte of it that byte n of `pattern` names, or zero if that is 0x80. */
machine_value arm64_shuffle_bytes(struct lowering *l, machine_value x, uint32_t pattern);
