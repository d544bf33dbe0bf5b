/* Chooses machine instructions for IR.
 *
 * A value may have two forms. As a vector it has a word for each lane of the slice, or is in a mask register where
 * there are such; a 64-bit value is two vectors of halves. As a scalar, which only a uniform value has, it is
 * zero-extended in a general register, and a mask is 0 or 1. plan.c decides which forms each value needs, and they are
 * made where the value is defined. */
#pragma once

#include "jit/machine/select.h"

enum lower_plan {
    PLAN_NEEDS_SCALAR = BIT(0),
    PLAN_NEEDS_VECTOR = BIT(1),
    PLAN_SCALAR_CAPABLE = BIT(2), /* it can be computed in general registers without leaving them */
    PLAN_AS_SCALAR = BIT(3),      /* and it will be */
    PLAN_FUSED = BIT(4),          /* its one user computes it */
    PLAN_MERGED = BIT(5),         /* likewise: the user is a select, and it is done under that mask */
    PLAN_FROM_SCALAR = BIT(6),    /* it stems from a value that each batch makes in a general register */
    PLAN_NEEDS_PAIR = BIT(7),     /* of vectors of doubles */
};

/* One lane of each quad, as scalars. */
struct lower_quad_lanes {
    machine_value lanes[4];
    uint32_t block;
    bool is_nested;
};

struct lower_value {
    machine_value scalar, vector, high, pair[2];
    struct lower_quad_lanes *quads; /* by lane, once any is asked for */
    uint32_t *table;                /* its lanes, if only they and constants decide it */
    uint32_t uses;
    uint32_t region, block; /* these number the stretches of code between loops, and between any control flow */
    ir_value *neighbours;   /* of a gather or scatter: the four, itself among them, that move adjacent words */
    int32_t array_offset;
    uint32_t unpacked_in; /* one more than the block in which a target kept its halves in `pair`, if it has */
    uint8_t wanted_lanes; /* of each quad, as offsets */
    uint8_t plan;
};

struct lower_construct {
    ir_value opener;
    machine_value entering, skipping; /* masks: the lanes that reached it, and those that take its else */
    machine_value arriving;           /* a variable: the lanes that have reached its end, if some may never */
    machine_value looping;            /* a variable: the lanes that go round */
    uint32_t else_label, end_label;
    bool in_else, is_guarded, is_rare;
};

#define CONSTANT_CACHE_SIZE 256
#define RECENT_TABLES 8

struct lowering {
    struct machine_program *program;
    const struct ir_function *function;
    const struct ir_instruction *code;
    struct lower_value *values;
    const struct machine_target *target;
    const struct machine_selector *select;
    bool gathers_by_lane;   /* with a load for each, rather than one instruction */
    unsigned lanes, length; /* of a slice, as in the target and in an instruction */
    ir_value *order;        /* of the body; control flow stays in its place */
    ir_value position;

    machine_value arguments, first_lane; /* scalars: as passed in, and where this slice starts */
    machine_value slice,
        slice_tables;     /* if it is half a batch: its first lane in the batch, and the pool moved on by as much */
    machine_value active; /* a mask, or none if all lanes are */
    bool reachable;
    bool has_call;       /* whose argument could not be fetched from an earlier segment */
    unsigned rare_depth; /* how many of the open constructs are in a rare side */
    uint32_t next_slice; /* a label */
    uint32_t gate;       /* the place after it, or 0 */
    ARRAY(struct lower_construct) constructs;
    machine_value constants[CONSTANT_CACHE_SIZE], zero;
    ARRAY(machine_value) tables;
    machine_value recent_tables[RECENT_TABLES]; /* of lookups, so that those which share one load it once */
    unsigned recent_table_count;
    ARRAY(machine_value) carried; /* new values for the end of a loop; the hint of each is its variable */
    int32_t call_words, parking;
};

static inline bool lower_is_varying(const struct lowering *l, ir_value value)
{
    return l->code[value].flags & IR_VARYING;
}

static inline bool lower_is_fused(const struct lowering *l, ir_value value)
{
    return l->values[value].plan & PLAN_FUSED;
}

static inline bool lower_is_constant(const struct lowering *l, ir_value value, uint64_t bits)
{
    return l->code[value].op == IR_OP_CONSTANT && l->code[value].bits == bits;
}

static inline enum machine_class lower_mask_class(const struct lowering *l)
{
    return l->target->registers[CLASS_MASK] ? CLASS_MASK : CLASS_VECTOR;
}

static inline struct machine_register *lower_register(const struct lowering *l, machine_value value)
{
    return &l->program->values.items[value];
}

static inline struct lower_address lower_in_scratch(int32_t offset)
{
    return (struct lower_address){MACHINE_SCRATCH, .displacement = offset};
}

static inline struct lower_address lower_indexed(struct lower_address address, machine_value index, unsigned shift)
{
    return (struct lower_address){address.base, index, shift, address.displacement};
}

/* plan.c */
void lower_plan(struct lowering *l);
/* Whether the user is the value's only one, and may as well compute it. */
bool lower_can_fuse(const struct lowering *l, ir_value user, ir_value value);
/* For a mask that is about to be negated, or combined with another. False if it cannot be fused. */
bool lower_fuse_comparison(struct lowering *l, ir_value user, ir_value mask);

/* schedule.c */
void lower_schedule(struct lowering *l);

/* values.c: virtual registers, and instructions on them */
machine_value lower_new(struct lowering *l, enum machine_class class);
machine_value lower_new_variable(struct lowering *l, enum machine_class class);
machine_value lower_variable_from(struct lowering *l, machine_value first);
machine_value lower_in_memory(struct lowering *l, enum machine_class class, machine_value base, int32_t displacement,
                              bool is_word);
machine_value lower_immediate(struct lowering *l, uint64_t value);
machine_value lower_splat(struct lowering *l, uint32_t word);
machine_value lower_mask_constant(struct lowering *l, bool value);
/* Gives the offset of at least that many zeroed words. */
int32_t lower_reserve_pool(struct lowering *l, uint32_t count);
/* A constant vector. Only if it is `sliced` does each slice of a batch see its own part of the words. */
machine_value lower_table(struct lowering *l, const uint32_t words[IR_LANES], bool sliced);
/* One with the same words in each quad. */
machine_value lower_quad_table(struct lowering *l, const uint32_t words[4]);

/* The instruction can be changed until the next is added. */
struct machine_instruction *lower_add(struct lowering *l, enum machine_kind kind, unsigned opcode);
machine_value lower_op(struct lowering *l, enum machine_class class, unsigned opcode, machine_value left,
                       machine_value right, int32_t immediate);
machine_value lower_vector_op(struct lowering *l, unsigned opcode, machine_value left, machine_value right);
/* For instructions that overwrite their first operand. */
machine_value lower_tied_op(struct lowering *l, enum machine_class class, unsigned opcode, machine_value tied,
                            machine_value right, int32_t immediate);
machine_value lower_load_op(struct lowering *l, enum machine_class class, unsigned opcode,
                            struct lower_address address);
void lower_store_op(struct lowering *l, unsigned opcode, struct lower_address address, machine_value value,
                    machine_value mask);
machine_value lower_load(struct lowering *l, enum lower_unit unit, struct lower_address address);
void lower_store(struct lowering *l, enum lower_unit unit, struct lower_address address, machine_value value);
machine_value lower_address_of(struct lowering *l, struct lower_address address);
void lower_copy(struct lowering *l, enum machine_kind kind, machine_value to, machine_value from);
void lower_jump(struct lowering *l, enum machine_condition condition, uint32_t label);
void lower_label(struct lowering *l, uint32_t label);
void lower_repeat(struct lowering *l, enum machine_condition condition);

static inline struct machine_instruction *lower_last(struct lowering *l)
{
    return &l->program->code.items[l->program->code.count - 1];
}

/* lower.c: the forms of IR values */
machine_value lower_vector(struct lowering *l, ir_value value);
machine_value lower_high(struct lowering *l, ir_value value);
/* Of a varying value, its lowest active lane. */
machine_value lower_scalar(struct lowering *l, ir_value value);
machine_value lower_broadcast(struct lowering *l, machine_value scalar);

/* The loop over slices. */
struct lower_loop {
    uint32_t start, end; /* the places of its body */
    machine_value end_lane;
};

void lower_next_slice(struct lowering *l);
void lower_repeat_for_slices(struct lowering *l, struct lower_loop loop);

/* segments.c: rewrites the loop's body to take a group of slices, or gives false if it is best left as it is. */
bool lower_in_segments(struct lowering *l, struct lower_loop loop);

/* scalars.c */
machine_value lower_scalar_instruction(struct lowering *l, const struct ir_instruction *instruction);
/* Sets the flags from a uniform mask, and gives the condition that holds if it is true. */
enum machine_condition lower_test(struct lowering *l, ir_value mask);
machine_value lower_scalar_with_constant(struct lowering *l, enum ir_op op, machine_value x, uint32_t constant,
                                         bool wide);
/* For integer arithmetic that has a scalar form, minimum and maximum included. */
machine_value lower_scalar_arithmetic(struct lowering *l, enum ir_op op, machine_value x, machine_value y, bool wide);
/* x if it is below `bound`, else `otherwise`. */
machine_value lower_scalar_bounded(struct lowering *l, machine_value x, uint32_t bound, uint32_t otherwise);
void lower_jump_if_zero(struct lowering *l, machine_value x, uint32_t label);

/* masks.c. Where a mask is none, all lanes are meant. */
machine_value lower_mask_op(struct lowering *l, enum ir_op op, machine_value x, machine_value y);
/* The lanes of `within` in which a mask is true, or is false. */
machine_value lower_limit(struct lowering *l, machine_value mask, bool negate, machine_value within);
machine_value lower_mask_within(struct lowering *l, ir_value mask, bool negate, machine_value within);
machine_value lower_mask_instruction(struct lowering *l, const struct ir_instruction *instruction, bool negate,
                                     machine_value within);
machine_value lower_blend(struct lowering *l, machine_value mask, machine_value if_true, machine_value if_false);
void lower_jump_if_none(struct lowering *l, machine_value mask, uint32_t label);
/* Bit 0 is the first lane of the slice, or, with `in_batch`, of the batch. */
machine_value lower_mask_bits(struct lowering *l, machine_value mask, bool in_batch);
machine_value lower_mask_from_bits(struct lowering *l, machine_value bits);

/* wide.c: 64-bit values as vectors of halves */
void lower_wide_instruction(struct lowering *l, const struct ir_instruction *instruction, struct lower_value *result);
void lower_settle_double(struct lowering *l, struct lower_value *value);

/* doubles.c */
bool lower_takes_pairs(const struct ir_instruction *instruction);
bool lower_makes_pairs(const struct ir_instruction *instruction);
machine_value lower_double_constant(struct lowering *l, uint64_t bits);
void lower_double_instruction(struct lowering *l, const struct ir_instruction *instruction, struct lower_value *result);
/* Makes the halves from the pair, or the pair from the halves, if they are needed. */
void lower_complete_double(struct lowering *l, struct lower_value *value);

/* lanes.c: one lane at a time */

/* Stores a vector in one of five rows, which hold it for a few instructions. */
struct lower_address lower_park(struct lowering *l, unsigned row, machine_value vector);
machine_value lower_parked_lane(struct lowering *l, struct lower_address parked, machine_value lane);
machine_value lower_first_lane(struct lowering *l, machine_value vector);
bool lower_extracts_all(const struct lowering *l);
const machine_value *lower_lane_of_quads(struct lowering *l, ir_value value, unsigned which);

/* A loop over the set bits of a scalar. */
struct lower_bit_loop {
    machine_value rest, number;
    uint32_t done;
};

struct lower_bit_loop lower_begin_bits(struct lowering *l, machine_value bits, bool may_be_zero);
void lower_end_bits(struct lowering *l, struct lower_bit_loop loop);

static inline bool lower_can_reload_lanes(const struct ir_instruction *source)
{
    return source->op == IR_OP_LOAD_QUADS && source->access.kind == IR_CONSTANT && source->access.size == 4;
}

/* memory.c */
void lower_access(struct lowering *l, const struct ir_instruction *access, struct lower_value *result);
machine_value lower_lane_offsets(struct lowering *l);
void lower_scatter(struct lowering *l, struct lower_address address, machine_value offsets, unsigned size,
                   machine_value value, machine_value mask);

/* arrays.c */
void lower_array_access(struct lowering *l, const struct ir_instruction *access, struct lower_value *result);

/* atomics.c */
machine_value lower_atomic(struct lowering *l, const struct ir_instruction *instruction, struct lower_address address);

/* calls.c */
void lower_call(struct lowering *l, const struct ir_instruction *instruction);
machine_value lower_call_result(struct lowering *l, unsigned index);

/* control.c */
void lower_control(struct lowering *l, const struct ir_instruction *instruction);
void lower_variable(struct lowering *l, const struct ir_instruction *instruction);
