/* Finds how often a loop runs by running it on the values that are constant. Whatever depends on anything else is
 * unknown, and so is each variable that a construct with an unknown course may set. Replay folds at least as much, so
 * an unrolled copy ends no later than this says. */
#include "ir/evaluate.h"
#include "ir/replay.h"

struct trial {
    const struct ir_builder *b;
    const struct replay_source *source;
    struct trip_fact *facts;
    uint32_t stamp;
    ir_value loop;
    bool has_known_branch;
};

static struct trip_fact from_builder(const struct trial *t, ir_value value)
{
    struct trip_fact fact = {.stamp = t->stamp};
    fact.known = ir_is_constant(t->b, value, &fact.bits);
    return fact;
}

static struct trip_fact value_fact(const struct trial *t, ir_value value)
{
    return value < t->loop ? from_builder(t, t->source->map[value]) : t->facts[value];
}

static struct trip_fact *slot_fact(const struct trial *t, uint32_t slot)
{
    struct trip_fact *fact = &t->facts[t->source->count + slot];
    if (fact->stamp != t->stamp)
        *fact = from_builder(t, t->source->slots[slot].value);
    return fact;
}

/* Forgets all that a construct may set, and returns the last instruction that is now in doubt. */
static ir_value skip_construct(struct trial *t, ir_value opener)
{
    const struct ir_instruction *code = t->source->code;
    ir_value outermost = opener;
    for (ir_value i = opener; i < code[outermost].construct.end; i++) {
        if (code[i].op == IR_OP_LEAVE && code[i].operands[0] > t->loop)
            outermost = MIN(outermost, code[i].operands[0]);
    }
    for (ir_value i = outermost; i < code[outermost].construct.end; i++)
        slot_fact(t, replay_slot_written(t->source, &code[i]))->known = false;
    return code[outermost].construct.end;
}

static struct trip_fact evaluate(const struct trial *t, const struct ir_instruction *instruction)
{
    struct trip_fact result = {.stamp = t->stamp};
    if (!(ir_op_traits[instruction->op] & IR_LANEWISE))
        return result;
    uint64_t operands[3] = {0};
    for (unsigned i = 0; i < 3 && instruction->operands[i]; i++) {
        struct trip_fact fact = value_fact(t, instruction->operands[i]);
        if (!fact.known)
            return result;
        operands[i] = fact.bits;
    }
    return (struct trip_fact){ir_evaluate_scalar(instruction, operands), t->stamp, true};
}

/* True if this pass through the body is certain to leave it. */
static bool run_body(struct trial *t)
{
    const struct ir_instruction *code = t->source->code;
    for (ir_value i = t->loop + 1; i < code[t->loop].construct.end; i++) {
        const struct ir_instruction *instruction = &code[i];
        const ir_value *operands = instruction->operands;
        switch (instruction->op) {
        case IR_OP_DECLARE:
            *slot_fact(t, t->source->map[i]) =
                operands[0] ? value_fact(t, operands[0]) : (struct trip_fact){0, t->stamp, true};
            break;
        case IR_OP_GET: t->facts[i] = *slot_fact(t, t->source->map[operands[0]]); break;
        case IR_OP_SET: *slot_fact(t, t->source->map[operands[0]]) = value_fact(t, operands[1]); break;
        case IR_OP_IF: {
            struct trip_fact condition = value_fact(t, operands[0]);
            t->has_known_branch |= condition.known;
            i = !condition.known ? skip_construct(t, i) : condition.bits ? i : instruction->construct.middle;
            break;
        }
        case IR_OP_ELSE: i = code[operands[0]].construct.end; break;
        case IR_OP_LOOP: i = skip_construct(t, i); break;
        case IR_OP_LEAVE:
            if (operands[0] <= t->loop)
                return true;
            i = skip_construct(t, operands[0]);
            break;
        default: t->facts[i] = evaluate(t, instruction); break;
        }
    }
    return false;
}

unsigned ir_trip_count(const struct ir_builder *b, const struct replay_source *source, struct trip_facts *facts,
                       ir_value loop, unsigned limit)
{
    if (!facts->facts)
        facts->facts = memory_alloc_array((size_t)source->count + source->slot_count, sizeof(*facts->facts));
    if (!facts->facts)
        return 0;
    struct trial t = {b, source, facts->facts, ++facts->stamp, loop, true};
    for (unsigned trips = 1; trips <= limit && t.has_known_branch; trips++) {
        t.has_known_branch = false;
        if (run_body(&t))
            return trips;
    }
    return 0;
}
