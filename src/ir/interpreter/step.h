/* The interpreter runs a list of steps. Each is a C function that works on whole rows of the scratch memory, with the
 * vectors that the CPU has, and gives the next step. A row has a word for each lane. A 64-bit value has two rows, the
 * low one first, and a mask is all ones or zero. */
#pragma once

#include "ir/interpreter.h"
#include "util/vector.h"

#define ALL_LANES (BIT(IR_LANES) - 1)

/* The head of the scratch memory. */
struct run {
    const void *arguments;
    const struct step *next; /* where it has stopped */
    enum ir_outcome outcome;
    uint32_t batch, end_batch;
    uint32_t active; /* never 0, except on the way to a place where lanes wait */
    int64_t budget;
    _Alignas(64) uint32_t words[IR_MAX_CALL_WORDS][IR_LANES];
};

/* What a construct keeps in its row: the lanes that wait. */
struct waiting {
    uint32_t at_end, at_else;
};

/* NULL stops the run. */
typedef const struct step *step_function(const struct step *step, struct run *run);

struct step {
    step_function *function;
    uint32_t result, x, y, z; /* rows, as offsets in the scratch memory. A store has its mask, or 0, in `result`. */
    union {
        uint64_t bits;
        const struct ir_instruction *instruction;
        struct {
            int32_t displacement;
            uint32_t detail; /* of an access: its `which`, the distance between two tables, or the kind of atomic */
        };
        struct {
            int32_t idle; /* in steps from this one: where to go if no lane is left active */
            int32_t back; /* likewise, the top of a loop */
        };
    };
};

/* Steps that are no operation of the IR, or only a part of one. */
enum helper {
    HELPER_COPY = IR_OP_COUNT,
    HELPER_COPY_ACTIVE,
    HELPER_SETTLE, /* a copy that makes NaNs canonical */
    HELPER_EVALUATE,
    HELPER_WIDEN_MASK, /* from 0 or 1 */
    HELPER_NARROW_MASK,
    HELPER_LEAVE_IF,
    HELPER_REPEAT,
    HELPER_NEXT_BATCH,
};

/* Gives the function for an enum ir_op or an enum helper, or NULL if its file has none. `code` is the function's. */
typedef step_function *step_chooser(unsigned op, const struct ir_instruction *code,
                                    const struct ir_instruction *instruction);
VECTOR_DECLARE(step_chooser, choose_arithmetic_step);
VECTOR_DECLARE(step_chooser, choose_memory_step);
VECTOR_DECLARE(step_chooser, choose_control_step);

/* Gives each value that needs rows the offset of its first, and the size of the scratch memory. A value that only names
 * another's rows gets that one's offset. 0 if memory runs out, or if the rows are too many. */
size_t rows_allocate(const struct ir_function *function, uint32_t *offsets);
bool rows_are_shared(const struct ir_instruction *code, const struct ir_instruction *instruction);
