/* Which value is in which register at the present place in the code, and the moves that change it. A live value that is
 * in no register is at its home. */
#pragma once

#include "jit/machine/target.h"

#define MAX_REGISTERS 32

struct register_state {
    machine_value holders[CLASS_COUNT][MAX_REGISTERS];
    uint32_t used[CLASS_COUNT];
    uint32_t dirty[CLASS_COUNT]; /* newer than the value's home */
};

struct registers {
    struct machine_program *program;
    struct machine_register *values;
    const struct machine_writer *write;
    struct machine_code *code;
    struct register_state state;
    uint32_t available[CLASS_COUNT];
    uint32_t locked[CLASS_COUNT]; /* needed by the instruction at hand */
    uint32_t place;
    ARRAY(int32_t) free_slots[2]; /* small ones, and whole vectors */
};

/* In place of a register: the pool, which is at the start of the code. */
#define POOL_REGISTER (-2)

struct machine_address {
    int32_t base, displacement;
};

/* How a target writes its instructions. None of these changes the flags unless it says so. */
struct machine_writer {
    /* A MACHINE_PLAIN one. It fetches the sources, finds a place for the result, and ends with registers_finish. */
    void (*instruction)(struct registers *r, struct machine_instruction *instruction);
    /* From and to the value's home. */
    void (*load)(struct registers *r, unsigned reg, machine_value value);
    void (*store)(struct registers *r, unsigned reg, machine_value value);
    void (*move)(struct machine_code *code, enum machine_class class, unsigned to, unsigned from);

    /* Saves the caller's registers. If it resumes, it then goes to where the last `leave` asked. */
    void (*enter)(struct machine_code *code, bool resumes);
    /* Unless the outcome is IR_FINISHED, the routine will resume after this. No value is in a register. */
    void (*leave)(struct machine_code *code, enum ir_outcome outcome);
    void (*call)(struct machine_code *code);
    void (*fill_budget)(struct machine_code *code);
    /* WHEN_GREATER then holds if some is left. */
    void (*spend_budget)(struct machine_code *code, uint32_t instructions);
    /* Gives the end of the jump, by which `aim` knows it. */
    uint32_t (*jump)(struct machine_code *code, enum machine_condition condition);
    void (*aim)(struct machine_code *code, uint32_t end, uint32_t target);
};

/* Each of these three locks the registers that it answers with. */
unsigned registers_fetch(struct registers *r, machine_value value);
struct machine_address registers_address(struct registers *r, machine_value base, int32_t displacement);
/* An empty register that suits the value. */
unsigned registers_find(struct registers *r, machine_value value);

struct machine_address registers_home(struct registers *r, machine_value value);
/* Puts a copy of the value in a register that it does not own. */
void registers_copy(struct registers *r, unsigned reg, machine_value value);
void registers_assign(struct registers *r, machine_value value, unsigned reg, bool dirty);
/* Forgets that the value is in a register, without storing it. */
void registers_drop(struct registers *r, machine_value value);
void registers_kill(struct registers *r, machine_value value);
void registers_evict_all(struct registers *r);

/* Empties and locks a register that an instruction has to use. */
void registers_reserve(struct registers *r, enum machine_class class, unsigned reg);

/* For one instruction. Whether the value is in a register that the result may have. */
bool registers_can_overwrite(const struct registers *r, const struct machine_instruction *instruction,
                             machine_value value);
/* A register for the result that holds the value. */
unsigned registers_take_over(struct registers *r, const struct machine_instruction *instruction, machine_value value);
/* Any register for the result, once the sources are fetched. It may be that of one of them. */
unsigned registers_place_result(struct registers *r, const struct machine_instruction *instruction);
void registers_finish(struct registers *r, const struct machine_instruction *instruction, unsigned result_register);

/* Stores what will not fit during the loop. */
void registers_prepare_loop(struct registers *r, const struct machine_loop *loop);
/* Takes the values that are dead by now out of a state. */
void registers_trim(const struct registers *r, struct register_state *state);
/* Makes a state cheap to reach from another too. */
void registers_meet(const struct registers *r, struct register_state *state, const struct register_state *other);
/* Emits the moves from one state to another, and changes nothing else. */
void registers_reconcile(struct registers *r, struct register_state from, const struct register_state *to);
void registers_adopt(struct registers *r, const struct register_state *state);

static inline void machine_swap_roles(struct machine_instruction *instruction, enum machine_role one,
                                      enum machine_role other)
{
    machine_value value = instruction->sources[one];
    instruction->sources[one] = instruction->sources[other];
    instruction->sources[other] = value;
    unsigned differ = ((instruction->last_uses >> one) ^ (instruction->last_uses >> other)) & 1;
    instruction->last_uses ^= differ << one | differ << other;
}
