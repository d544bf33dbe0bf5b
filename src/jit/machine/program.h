/* The form between IR and bytes: the target's instructions on any number of virtual registers, with labels and jumps.
 * Jumps go forwards, but for the one at the end of a loop. Most registers are set once; variables are set in several
 * places. */
#pragma once

#include "ir/interpreter.h"
#include "jit/machine/code.h"

/* An index into the program's values. Zero is none. */
typedef uint32_t machine_value;

/* These two are bases for addresses, and take no register of the allocator's. */
#define MACHINE_SCRATCH 1
#define MACHINE_POOL 2

enum machine_class { CLASS_SCALAR, CLASS_VECTOR, CLASS_MASK, CLASS_COUNT };

/* Where a value is when it is in no register. All but the first can be fetched at any time, and are never stored. */
enum machine_home {
    HOME_SLOT,
    HOME_MEMORY,    /* at `base` plus `displacement` */
    HOME_IMMEDIATE, /* a scalar, or a vector of zeros */
};

struct machine_register {
    uint8_t class, home;
    bool is_word; /* its home holds 32 bits: a scalar is zero-extended from them, and a vector has them in each lane */
    bool is_variable;
    bool repeats; /* its home holds one quad, which all have */
    machine_value base;
    machine_value hint;   /* it will be copied to this */
    int32_t displacement; /* also of its slot; 0 until it has one */
    uint64_t immediate;

    /* From machine_find_liveness. Places are indices of instructions. */
    uint32_t start, end;
    uint32_t next_use;
    /* The allocator's. */
    bool is_dead, in_register;
    uint8_t reg; /* where it is, or last was */
};

enum machine_kind {
    MACHINE_PLAIN,
    MACHINE_COPY,  /* of RIGHT */
    MACHINE_CARRY, /* a copy at the end of a loop, before which the variable's old value need not be kept */
    MACHINE_ENTRY, /* the result arrives in register `immediate` */
    MACHINE_LABEL, /* `immediate` numbers it */
    MACHINE_JUMP,  /* to that label, on the condition in `variant` */
    MACHINE_LOOP,
    MACHINE_REPEAT, /* ends a loop: goes round on the condition in `variant`; if that is WHEN_ALWAYS, on a budget */
    MACHINE_CALL,   /* the sources are the callee and its arguments */
    MACHINE_YIELD,
};

enum machine_role {
    TIED, /* the result's first value, or a mere source if the result is elsewhere or there is none */
    LEFT,
    RIGHT, /* or the base of the address */
    INDEX,
    MASK,
    ROLE_COUNT,
};

/* How the slices of a group may take turns at an instruction: see segments.c. */
enum machine_cut {
    CUT_NONE,
    CUT_OUTSIDE,    /* before it, which is outside all constructs */
    CUT_IN_LOOP,    /* before it, which is in one loop and nothing else */
    CUT_AFTER_TRIP, /* it is the MACHINE_REPEAT of such a loop */
};

struct machine_instruction {
    uint8_t kind, opcode, variant; /* the target numbers its opcodes from 1 */
    uint8_t length;                /* it works on the first 2^length quads */
    uint8_t shift;                 /* of the index */
    bool wide, zeroing, has_address;
    bool is_rare;
    uint8_t cut;
    machine_value result, sources[ROLE_COUNT];
    int32_t immediate, displacement;

    /* From machine_find_liveness. */
    uint32_t next_uses[ROLE_COUNT];
    uint8_t last_uses; /* a bit for each source that need not be kept */
};

struct machine_loop {
    uint32_t start, end, outer;
    uint32_t pressure[CLASS_COUNT]; /* the most values alive at once */
    bool has_call;
};

/* The head of the scratch memory. */
enum { SCRATCH_RESUME = 0, SCRATCH_BUDGET = 8, SCRATCH_HEAD_SIZE = 64 };

struct machine_program {
    const struct machine_target *target;
    unsigned debug;     /* enum debug_flag */
    struct arena arena; /* owns the arrays; failure jumps out */
    ARRAY(struct machine_instruction) code;
    ARRAY(struct machine_register) values;
    ARRAY(struct machine_loop) loops; /* loop 0 is the whole program */
    ARRAY(uint32_t) pool;
    uint32_t label_count, scratch_size;
    uint32_t reserved_vectors; /* registers that the target needs for this program alone */
};

/* Gives an offset in the scratch memory. `size` is a power of two, or a multiple of 64. */
int32_t machine_reserve_scratch(struct machine_program *program, uint64_t size);

machine_value machine_add_value(struct machine_program *program, struct machine_register value);

void machine_lower(struct machine_program *program, const struct ir_function *function);
void machine_find_liveness(struct machine_program *program);
/* Appends the pool and then the code, and gives the offsets of the two ways in. */
void machine_emit(struct machine_program *program, struct machine_code *code, uint32_t *run_entry,
                  uint32_t *resume_entry);
