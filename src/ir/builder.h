/* The builder's state, and what the files of src/ir share. */
#pragma once

#include "ir/instruction.h"
#include "util/array.h"

#define IR_MAX_INSTRUCTIONS (1u << 21)
#define IR_MAX_ARRAY_LENGTH (1u << 20)
/* What a failed builder answers every call with: the integer zero. */
#define IR_PLACEHOLDER 1

/* The stretch of code in which a value may be used: one side of an if, or the body of a loop or a block. */
struct ir_scope {
    ir_value opener;
    uint32_t parent;
    enum { SCOPE_OPEN, SCOPE_CLOSED, SCOPE_DISSOLVED } state;
};

struct ir_numbered {
    ir_value value;
    uint32_t hash, scope;
};

struct ir_builder {
    char name[32];
    ARRAY(struct ir_instruction) code;
    ARRAY(struct ir_scope) scopes;
    uint32_t scope;
    struct ir_numbered *table;
    uint32_t table_size, table_count;
    unsigned debug; /* enum debug_flag, for the passes that are turned off */
    bool failed;
};

static inline const struct ir_instruction *ir_at(const struct ir_builder *b, ir_value value)
{
    return &b->code.items[value];
}

struct ir_builder *ir_begin_sized(const char *name, uint32_t expected_count);
/* Folds, simplifies, numbers and adds an instruction whose operands have the right types. */
ir_value ir_emit(struct ir_builder *b, struct ir_instruction instruction);
ir_value ir_arithmetic(struct ir_builder *b, enum ir_op op, enum ir_type type, ir_value x, ir_value y);
/* Fails the builder, and says which rule Kiln's own code broke. */
ir_value ir_misuse(struct ir_builder *b, const char *rule);

/* Operations that no executor has: they fold, or are built from others. */
static inline bool ir_needs_expansion(const struct ir_instruction *instruction)
{
    return ir_op_is(instruction->op, IR_DIVIDES) ||
           (instruction->op == IR_OP_CONVERT && (instruction->type == IR_I64 || instruction->source_type == IR_I64));
}

ir_value ir_expand(struct ir_builder *b, const struct ir_instruction *instruction);
/* Gives an equal value, or IR_NONE after perhaps rewriting the instruction. */
ir_value ir_simplify(struct ir_builder *b, struct ir_instruction *instruction);

uint64_t ir_possible_bits(const struct ir_builder *b, ir_value value);
/* If an IR_F32 is sure to be a number with a clear sign bit, the bits of the most that it can be; those order as the
 * numbers do. Otherwise more than IR_FLOAT_INFINITY. */
#define IR_FLOAT_INFINITY 0x7f800000u
uint32_t ir_float_bound(const struct ir_builder *b, ir_value value);

/* What was built, less dead code and with invariant work moved out of loops. Frees the builder. */
struct ir_function *ir_compact(struct ir_builder *b);
/* Copies a function through the builder. True if that unrolled a loop. */
bool ir_replay(struct ir_builder *b, const struct ir_function *function, ir_expander *expand, void *data);
