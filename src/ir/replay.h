/* What replay.c, elements.c and trip_count.c share. */
#pragma once

#include "ir/builder.h"

/* A variable of the source, or an element of an array that is being turned into variables. */
struct replay_slot {
    ir_value value;       /* what it holds now, in the builder */
    ir_value declaration; /* in the source */
    uint32_t last_read;   /* no read can follow this place in the source */
    uint32_t stamp;
};

struct replay_source {
    const struct ir_instruction *code;
    uint32_t count;
    /* For a value, its copy. For a variable or promoted array, its first slot. For a construct, its frame. */
    uint32_t *map;
    bool *promoted;
    struct replay_slot *slots;
    uint32_t slot_count;
    /* For the arrays that are not promoted. Both are NULL if there is none. */
    uint32_t *first_element;
    struct known_element *elements;
    uint32_t element_stamp;
};

/* Slot 0 stands for no slot, and for any element that is out of bounds. */
static inline uint32_t replay_slot_of(const struct replay_source *source, const struct ir_instruction *instruction)
{
    ir_value owner = instruction->operands[0];
    if (instruction->op == IR_OP_GET || instruction->op == IR_OP_SET)
        return source->map[owner];
    if ((instruction->op != IR_OP_GET_ELEMENT && instruction->op != IR_OP_SET_ELEMENT) || !source->promoted[owner])
        return 0;
    uint64_t index = source->code[instruction->operands[1]].bits;
    return index < source->code[owner].bits ? source->map[owner] + (uint32_t)index : 0;
}

static inline uint32_t replay_slot_written(const struct replay_source *source, const struct ir_instruction *instruction)
{
    return instruction->op == IR_OP_SET || instruction->op == IR_OP_SET_ELEMENT ? replay_slot_of(source, instruction)
                                                                                : 0;
}

/* False if memory runs out. */
bool ir_follow_elements(struct replay_source *source);
/* Notes an instruction on an array that is not promoted. For a read, gives the value if that is known. */
ir_value ir_track_element(struct ir_builder *b, struct replay_source *source, ir_value position);
/* Forgets those that a construct of the source may write. */
void ir_forget_elements(struct replay_source *source, ir_value opener);

struct trip_fact {
    uint64_t bits;
    uint32_t stamp; /* it holds only during the count with this stamp */
    bool known;
};

/* Room for trip_count: a fact for each instruction, and then for each slot. */
struct trip_facts {
    struct trip_fact *facts;
    uint32_t stamp;
};

/* How many times the body of a loop is entered at most, if constants alone show that to be within `limit`; else 0. */
unsigned ir_trip_count(const struct ir_builder *b, const struct replay_source *source, struct trip_facts *facts,
                       ir_value loop, unsigned limit);
