/* Turns what a builder holds into a function: drops dead code, and moves invariant work out of loops.
 *
 * Liveness spreads from the effects. An instruction keeps its operands and the construct around it, and is kept by
 * what it updates: so a variable keeps its sets, and a loop its leaves, only if something needs them. */
#include <string.h>

#include "ir/builder.h"
#include "util/options/options.h"

struct note {
    ir_value parent;      /* the construct around it */
    ir_value first, next; /* lists the updates of an instruction, and later what is hoisted to just before a loop */
    ir_value last;
    uint32_t depth; /* in loops, once moved */
    ir_value index; /* in the function */
    bool live, moved;
};

struct compaction {
    const struct ir_instruction *code;
    uint32_t count, live_count;
    struct note *notes;
    ir_value *stack;
    uint32_t stack_count;
    struct ir_function *function;
};

static inline void keep(struct compaction *c, ir_value value)
{
    if (!c->notes[value].live) {
        c->notes[value].live = true;
        c->stack[c->stack_count++] = value;
    }
}

static void find_live(struct compaction *c)
{
    c->notes[IR_NONE].live = true;
    ir_value parent = IR_NONE;
    for (ir_value i = 1; i < c->count; i++) {
        const struct ir_instruction *instruction = &c->code[i];
        unsigned traits = ir_op_traits[instruction->op];
        c->notes[i].parent = instruction->flags & IR_INVARIANT ? IR_NONE : parent;
        if (traits & IR_EFFECT)
            keep(c, i);
        if (traits & IR_UPDATES) {
            c->notes[i].next = c->notes[instruction->operands[0]].first;
            c->notes[instruction->operands[0]].first = i;
        }
        if (ir_opens_construct(instruction->op))
            parent = i;
        else if (instruction->op == IR_OP_END)
            parent = c->notes[parent].parent;
    }
    while (c->stack_count) {
        ir_value value = c->stack[--c->stack_count];
        c->live_count++;
        keep(c, c->notes[value].parent);
        for (unsigned i = 0; i < IR_MAX_OPERANDS; i++)
            keep(c, c->code[value].operands[i]);
        for (ir_value update = c->notes[value].first; update; update = c->notes[update].next)
            keep(c, update);
        c->notes[value].first = IR_NONE;
    }
}

/* A gather under an if is the slow way to do something, and is there so that it can be skipped. */
static bool is_guarded_load(const struct compaction *c, ir_value value)
{
    return ir_op_is(c->code[value].op, IR_INDEXES) && c->code[c->notes[value].parent].op != IR_OP_LOOP;
}

/* Lists each pure instruction under the outermost loop that none of its operands is in. */
static void hoist(struct compaction *c)
{
    uint32_t depth = 0;
    for (ir_value i = 1; i < c->count; i++) {
        const struct ir_instruction *instruction = &c->code[i];
        struct note *note = &c->notes[i];
        if (!note->live || (instruction->flags & IR_INVARIANT))
            continue;
        if (instruction->op == IR_OP_LOOP)
            c->stack[depth++] = i;
        else if (instruction->op == IR_OP_END && c->code[instruction->operands[0]].op == IR_OP_LOOP)
            depth--;
        note->depth = depth;
        if (!depth || (ir_traits(instruction) & (IR_PURE | IR_STAYS)) != IR_PURE || is_guarded_load(c, i))
            continue;
        uint32_t needed = 0;
        for (unsigned n = 0; n < 3; n++)
            needed = MAX(needed, c->notes[instruction->operands[n]].depth);
        if (needed >= depth)
            continue;
        struct note *loop = &c->notes[c->stack[needed]];
        *(loop->first ? &c->notes[loop->last].next : &loop->first) = i;
        loop->last = i;
        note->next = IR_NONE;
        note->depth = needed;
        note->moved = true;
    }
}

static inline void place(struct compaction *c, ir_value value)
{
    struct ir_function *function = c->function;
    ir_value index = c->notes[value].index = function->count++;
    struct ir_instruction *copy = &function->code[index];
    *copy = c->code[value];
    for (unsigned i = 0; i < IR_MAX_OPERANDS; i++)
        copy->operands[i] = c->notes[copy->operands[i]].index;
    function->traits |= ir_op_traits[copy->op];
    if (!ir_op_is(copy->op, IR_CONTROL))
        return;

    struct ir_instruction *opener = &function->code[copy->operands[0]];
    if (ir_opens_construct(copy->op))
        copy->bits = 0;
    if ((copy->op == IR_OP_ELSE || copy->op == IR_OP_END) && !opener->construct.middle)
        opener->construct.middle = index;
    if (copy->op == IR_OP_END)
        opener->construct.end = index;
    function->has_loop |= copy->op == IR_OP_LOOP;
}

static void place_all(struct compaction *c)
{
    struct ir_function *function = c->function;
    place(c, IR_NONE);
    for (ir_value i = 1; i < c->count; i++) {
        if (c->notes[i].live && (c->code[i].flags & IR_INVARIANT))
            place(c, i);
    }
    function->body_start = function->count;
    for (ir_value i = 1; i < c->count; i++) {
        if (!c->notes[i].live || c->notes[i].moved || (c->code[i].flags & IR_INVARIANT))
            continue;
        for (ir_value hoisted = c->notes[i].first; hoisted; hoisted = c->notes[hoisted].next)
            place(c, hoisted);
        place(c, i);
    }
}

struct ir_function *ir_compact(struct ir_builder *b)
{
    if (b->scope)
        ir_misuse(b, "a construct was left open");
    struct compaction c = {.code = b->code.items, .count = b->code.count, .live_count = 1};
    c.notes = b->failed ? NULL : memory_alloc_array(c.count, sizeof(*c.notes) + sizeof(*c.stack));
    if (c.notes) {
        c.stack = (ir_value *)(c.notes + c.count);
        find_live(&c);
        c.function = memory_resize(NULL, sizeof(*c.function) + c.live_count * sizeof(*c.code));
    }
    if (c.function) {
        *c.function = (struct ir_function){0};
        memcpy(c.function->name, b->name, sizeof(b->name));
        if (!(b->debug & DEBUG_NO_HOIST))
            hoist(&c);
        place_all(&c);
    }
    memory_free(c.notes);
    ir_abandon(b);
    ir_validate_after("compaction", c.function, false);
    return c.function;
}
