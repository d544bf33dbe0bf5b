/* The builder's state, and what the files of src/ir share. */
#pragma once

#include "ir/instruction.h"
#include "util/array.h"
#include "util/hash_map.h"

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

struct ir_table {
    struct ir_numbered *entries;
    uint32_t size, count;
};

/* Procedures count from 1. */
typedef uint32_t ir_procedure;

struct ir_body {
    ir_value start, end;
    bool is_pure;
    /* While it is being built, those of the code round it. */
    ir_procedure outer;
    struct ir_table other_table;
    /* For ir_is_recursive. */
    uint32_t callers, first_invocation;
    ir_procedure next_uninvoked;
};

struct ir_invocation {
    ir_procedure caller, callee;
    uint32_t next;
};

struct ir_builder {
    char name[IR_NAME_SIZE];
    ARRAY(struct ir_instruction) code;
    ARRAY(struct ir_scope) scopes;
    uint32_t scope;
    struct ir_table table;
    uint32_t limit;
    unsigned debug; /* enum debug_flag, for the passes that are turned off */
    bool failed;

    /* Procedures */
    ARRAY(struct ir_body) bodies;
    ARRAY(struct ir_invocation) invocations;
    ir_procedure procedure; /* that is being built, or 0 */
    uint32_t cell_count, abstract_cost, copied_size;
    bool shares_early, outgrew_inlining;
    struct hash_map shared; /* from signatures */
    struct arena shared_memory;
};

static inline struct ir_body *ir_body_of(const struct ir_builder *b, ir_procedure procedure)
{
    return &b->bodies.items[procedure - 1];
}

static inline const struct ir_instruction *ir_at(const struct ir_builder *b, ir_value value)
{
    return &b->code.items[value];
}

struct ir_builder *ir_begin_sized(const char *name, uint32_t expected_count);
/* Folds, simplifies, numbers and adds an instruction whose operands have the right types. */
ir_value ir_emit(struct ir_builder *b, struct ir_instruction instruction);
ir_value ir_arithmetic(struct ir_builder *b, enum ir_op op, enum ir_type type, ir_value x, ir_value y);
/* Adds a call and all its results, which may be NULL. The first also lists its arguments. */
void ir_emit_call(struct ir_builder *b, struct ir_instruction call, const ir_value *arguments, ir_value *results);
ir_value ir_emit_with_results(struct ir_builder *b, struct ir_instruction call, ir_value *results);
/* Stores a word in every lane, active or not. */
void ir_store_row(struct ir_builder *b, ir_value pointer, int32_t displacement, ir_value value);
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

/* Adds an instruction of other code as it is, with the operands that `map` gives for its own. */
ir_value ir_copy(struct ir_builder *b, const struct ir_instruction *code, ir_value value, const ir_value *map);
/* A value of any type as IR_I32, and back. The first gives how many. */
unsigned ir_to_words(struct ir_builder *b, ir_value value, ir_value words[2]);
ir_value ir_from_words(struct ir_builder *b, enum ir_type type, const ir_value words[2]);

ir_procedure ir_declare_procedure(struct ir_builder *b);
void ir_begin_procedure(struct ir_builder *b, ir_procedure procedure);
void ir_end_procedure(struct ir_builder *b);
/* With words. The results may take the place of the arguments. */
void ir_invoke(struct ir_builder *b, ir_procedure procedure, const ir_value *arguments, unsigned argument_count,
               ir_value *results, unsigned result_count);

/* ir_finish, for a builder that has no procedures and for one that has. */
struct ir_function *ir_optimise(struct ir_builder *b);
struct ir_function *ir_lift(struct ir_builder *b);
/* What was built, less dead code and with invariant work moved out of loops. Frees the builder. */
struct ir_function *ir_compact(struct ir_builder *b);
/* Copies a function through the builder. True if that unrolled a loop. */
bool ir_replay(struct ir_builder *b, const struct ir_function *function, ir_expander *expand, void *data);
