/* The choices of instructions that a target makes. Each function appends some, and the last of them makes its result,
 * so that the caller may send that to a variable. A vector is a whole slice, and has 32-bit lanes unless noted. */
#pragma once

#include "jit/machine/target.h"

struct lowering;

/* The base plus the shifted index plus the displacement. Both values are scalars, and there may be no index. */
struct lower_address {
    machine_value base, index;
    unsigned shift;
    int32_t displacement;
};

/* What a plain load or store moves. Scalars narrower than a word, and mask registers, are only stored. */
enum lower_unit {
    UNIT_BYTE,
    UNIT_HALF,
    UNIT_WORD,
    UNIT_WIDE,
    UNIT_SPLAT, /* one word, to every lane or from the first */
    UNIT_QUAD,
    UNIT_VECTOR,
    UNIT_MASK,
    UNIT_COUNT,
};

/* Patterns of shuffles: two lanes of x, then the same two of y. */
enum { SHUFFLE_FIRST = 0x44, SHUFFLE_LAST = 0xee, SHUFFLE_EVEN = 0x88, SHUFFLE_ODD = 0xdd };

struct machine_selector {
    uint8_t load_opcodes[UNIT_COUNT], store_opcodes[UNIT_COUNT];
    uint8_t address_opcode, prefetch_opcodes[2]; /* by enum ir_memory */
    uint8_t swap_opcode;  /* stores LEFT at the address if TIED is there, atomically; WHEN_EQUAL then holds if it was */
    uint8_t fence_opcode; /* 0 if loads keep their order by themselves, and stores too */
    enum machine_latency (*latency)(const struct machine_instruction *instruction);

    /* These three may be NULL. The first fuses the operands of a value, the second sees the code before it is cut into
     * segments, and the third sees it before registers are allocated. */
    void (*plan)(struct lowering *l, ir_value value);
    void (*tidy)(struct machine_program *program);
    void (*finish)(struct machine_program *program);

    /* Scalars. Any of these may change the flags, but for the last two. */

    /* Adds, subtracts, multiplies, shifts or does logic, but for IR_OP_NOT; or takes IR_OP_LOW32. After subtracting,
     * WHEN_EQUAL holds if the result is zero. */
    machine_value (*scalar)(struct lowering *l, enum ir_op op, machine_value x, machine_value y, bool wide);
    machine_value (*find_lowest_bit)(struct lowering *l, machine_value x);
    machine_value (*clear_lowest_bit)(struct lowering *l, machine_value x); /* WHEN_EQUAL holds if none is left */
    void (*compare_scalars)(struct lowering *l, machine_value x, machine_value y, bool wide);
    void (*test_scalar)(struct lowering *l, machine_value x, uint32_t bit); /* WHEN_EQUAL holds if it is clear */
    machine_value (*choose)(struct lowering *l, enum machine_condition condition, machine_value if_true,
                            machine_value if_false, bool wide);
    machine_value (*truth)(struct lowering *l, enum machine_condition condition);

    /* Between scalars and vectors */

    machine_value (*broadcast)(struct lowering *l, machine_value x);    /* a scalar, or the first lane of a vector */
    machine_value (*extract)(struct lowering *l, machine_value vector); /* its first lane */
    void (*extract_from_quads)(struct lowering *l, machine_value vector, unsigned which, machine_value lanes[4]);
    /* All of a slice of 8 lanes, by lane and quad, if that is cheaper than one at a time. It may be NULL. */
    void (*extract_all)(struct lowering *l, machine_value vector, machine_value lanes[4][2]);
    machine_value (*least_corner)(struct lowering *l, machine_value vector);
    machine_value (*mask_bits)(struct lowering *l, machine_value mask);
    machine_value (*mask_from_bits)(struct lowering *l, machine_value bits); /* only into a mask register */
    /* Gives what holds if x has all of the lanes of y, or if it has any. */
    enum machine_condition (*test_masks)(struct lowering *l, machine_value x, machine_value y, bool all);

    /* Vectors */

    /* An IR instruction on 32-bit vectors that makes one, or a select of masks. Not a shift or a bit cast. */
    machine_value (*instruction)(struct lowering *l, const struct ir_instruction *instruction);
    /* Integer arithmetic on two operands, or IR_OP_FADD. The counts of a shift are below 32. */
    machine_value (*operate)(struct lowering *l, enum ir_op op, machine_value x, machine_value y);
    machine_value (*shift)(struct lowering *l, enum ir_op op, machine_value x, unsigned count); /* by 1 to 31 */
    machine_value (*settle)(struct lowering *l, machine_value floats);
    machine_value (*shuffle)(struct lowering *l, machine_value x, machine_value y, unsigned pattern); /* as in the IR */
    /* In each quad, two lanes of x and of y in turn: the first two, or the last. */
    machine_value (*interleave)(struct lowering *l, machine_value x, machine_value y, bool last);
    machine_value (*blend)(struct lowering *l, machine_value mask, machine_value if_true, machine_value if_false);
    machine_value (*mask_logic)(struct lowering *l, enum ir_op op, machine_value x, machine_value y);
    /* These two give the lanes of `within` alone, if there is such a mask. */
    machine_value (*compare)(struct lowering *l, enum ir_op op, machine_value x, machine_value y, bool negate,
                             machine_value within);
    machine_value (*test_bits)(struct lowering *l, machine_value x, machine_value y, bool any, machine_value within);

    /* Doubles, as the pairs of doubles.c. Arithmetic is on one vector of a pair. */

    machine_value (*double_arithmetic)(struct lowering *l, const struct ir_instruction *instruction,
                                       const machine_value operands[3]);
    machine_value (*compare_doubles)(struct lowering *l, enum ir_op op, const machine_value x[2],
                                     const machine_value y[2]);
    void (*widen)(struct lowering *l, const struct ir_instruction *conversion, machine_value x, machine_value pair[2]);
    machine_value (*narrow)(struct lowering *l, const struct ir_instruction *conversion, const machine_value pair[2]);

    /* Memory, with elements of `size` bytes. `offsets` has a scalar for each quad, and a mask may be none. */

    machine_value (*load_lanes)(struct lowering *l, struct lower_address address, unsigned size);
    void (*store_lanes)(struct lowering *l, struct lower_address address, unsigned size, machine_value value,
                        machine_value mask);
    machine_value (*load_quads)(struct lowering *l, struct lower_address address, const machine_value *offsets,
                                unsigned size);
    void (*store_quads)(struct lowering *l, struct lower_address address, const machine_value *offsets, unsigned size,
                        machine_value value, machine_value mask);
    machine_value (*gather)(struct lowering *l, struct lower_address address, machine_value offsets);
    /* The same with the offsets as scalars, so that gathers can share them. It comes with `extract_all`. */
    machine_value (*gather_lanes)(struct lowering *l, struct lower_address address, const machine_value *offsets[4]);
    /* In a table of 16 words. With a `period` of 8, the first half is enough, and any may be read. */
    machine_value (*look_up)(struct lowering *l, struct lower_address table, machine_value index, unsigned period);
    machine_value (*look_up_pair)(struct lowering *l, struct lower_address first, int32_t step, machine_value index);
};

/* The functions that every target has, so that it can declare its own and list them without saying each again. */
/* clang-format off */
#define MACHINE_SELECTOR_FUNCTIONS(X)                                                                              \
    X(scalar) X(find_lowest_bit) X(clear_lowest_bit) X(compare_scalars) X(test_scalar) X(choose) X(truth)          \
    X(broadcast) X(extract) X(extract_from_quads) X(least_corner) X(mask_bits) X(test_masks)                       \
    X(instruction) X(operate) X(shift) X(settle) X(shuffle) X(interleave) X(blend) X(mask_logic) X(compare)        \
    X(test_bits) X(double_arithmetic) X(compare_doubles) X(widen) X(narrow)                                        \
    X(load_lanes) X(store_lanes) X(load_quads) X(store_quads) X(gather) X(look_up) X(look_up_pair)
/* clang-format on */
#define MACHINE_SELECTOR_TYPE(name) __typeof__(*((struct machine_selector *)0)->name)
