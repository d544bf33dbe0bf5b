/* Which value is in which register at the present place in the code, and the moves that change it. A live value that is
 * in no register is at its home. */
#pragma once

#include "jit/x86/machine.h"

#define MAX_REGISTERS 32
#define SCRATCH_REGISTER RBX

struct register_state {
    machine_value holders[CLASS_COUNT][MAX_REGISTERS];
    uint32_t used[CLASS_COUNT];
    uint32_t dirty[CLASS_COUNT]; /* newer than the value's home */
};

struct registers {
    struct machine_program *program;
    struct machine_register *values;
    struct x86_code *code;
    struct register_state state;
    uint32_t available[CLASS_COUNT];
    uint32_t locked[CLASS_COUNT]; /* needed by the instruction at hand */
    uint32_t place;
    ARRAY(int32_t) free_slots[2]; /* small ones, and whole vectors */
};

static inline enum x86_length registers_length(const struct registers *r)
{
    return r->program->avx512 ? X86_ZMM : X86_YMM;
}

/* Each of these three locks the registers that it answers with. */
unsigned registers_fetch(struct registers *r, machine_value value);
struct x86_address registers_address(struct registers *r, machine_value base, int32_t displacement);
/* An empty register that suits the value. */
unsigned registers_find(struct registers *r, machine_value value);

struct x86_address registers_home(struct registers *r, machine_value value);
/* Puts a copy of the value in a register that it does not own. */
void registers_copy(struct registers *r, unsigned reg, machine_value value);
void registers_assign(struct registers *r, machine_value value, unsigned reg, bool dirty);
/* Forgets that the value is in a register, without storing it. */
void registers_drop(struct registers *r, machine_value value);
void registers_kill(struct registers *r, machine_value value);
void registers_evict_all(struct registers *r);

/* Stores what will not fit during the loop. */
void registers_prepare_loop(struct registers *r, const struct machine_loop *loop);
/* Takes the values that are dead by now out of a state. */
void registers_trim(const struct registers *r, struct register_state *state);
/* Makes a state cheap to reach from another too. */
void registers_meet(const struct registers *r, struct register_state *state, const struct register_state *other);
/* Emits the moves from one state to another, and changes nothing else. */
void registers_reconcile(struct registers *r, struct register_state from, const struct register_state *to);
void registers_adopt(struct registers *r, const struct register_state *state);
