/* Follows the elements of the arrays that stay in memory, as replay goes, so that a read at a constant index finds the
 * constant or invariant that was stored there. One computed index then costs only its own read.
 *
 * Nothing is merged: where paths meet, whatever the construct may have written is forgotten. */
#include "ir/replay.h"

/* Beyond this many elements in all, further arrays are not followed. */
#define MAX_FOLLOWED_ELEMENTS (1u << 16)

/* An array's first entry stands for all its elements that have not been written since its stamp. */
struct known_element {
    ir_value value;
    uint32_t stamp;
};

bool ir_follow_elements(struct replay_source *source)
{
    uint32_t count = 1;
    for (ir_value i = 1; i < source->count; i++) {
        const struct ir_instruction *array = &source->code[i];
        if (array->op != IR_OP_ARRAY || source->promoted[i] || count + array->bits >= MAX_FOLLOWED_ELEMENTS)
            continue;
        if (!source->first_element && !(source->first_element = memory_alloc_array(source->count, sizeof(uint32_t))))
            return false;
        source->first_element[i] = count;
        count += (uint32_t)array->bits + 1;
    }
    return count == 1 || (source->elements = memory_alloc_array(count, sizeof(*source->elements)));
}

/* `index` is an instruction, or NULL. With none that is constant, gives the entry for the whole array. */
static struct known_element *entry_of(const struct replay_source *source, ir_array array,
                                      const struct ir_instruction *index)
{
    if (!source->elements || !source->first_element[array])
        return NULL;
    struct known_element *whole = &source->elements[source->first_element[array]];
    if (!index || index->op != IR_OP_CONSTANT)
        return whole;
    return index->bits < source->code[array].bits ? whole + 1 + index->bits : NULL;
}

static void record(struct replay_source *source, struct known_element *entry, ir_value value)
{
    if (entry)
        *entry = (struct known_element){value, ++source->element_stamp};
}

ir_value ir_track_element(struct ir_builder *b, struct replay_source *source, ir_value position)
{
    const struct ir_instruction *instruction = &source->code[position];
    if (instruction->op == IR_OP_ARRAY) {
        record(source, entry_of(source, position, NULL), ir_constant(b, instruction->type, 0));
        return IR_NONE;
    }
    ir_array array = instruction->operands[0];
    struct known_element *whole = entry_of(source, array, NULL);
    struct known_element *entry = entry_of(source, array, ir_at(b, source->map[instruction->operands[1]]));
    if (instruction->op == IR_OP_SET_ELEMENT) {
        ir_value stored = source->map[instruction->operands[2]];
        record(source, entry, entry != whole && (ir_at(b, stored)->flags & IR_INVARIANT) ? stored : IR_NONE);
        return IR_NONE;
    }
    if (!entry || !whole || entry == whole)
        return IR_NONE;
    return entry->stamp > whole->stamp ? entry->value : whole->value;
}

void ir_forget_elements(struct replay_source *source, ir_value opener)
{
    const struct ir_instruction *code = source->code;
    for (ir_value i = opener; source->elements && i < code[opener].construct.end; i++) {
        if (code[i].op == IR_OP_SET_ELEMENT)
            record(source, entry_of(source, code[i].operands[0], &code[code[i].operands[1]]), IR_NONE);
    }
}
