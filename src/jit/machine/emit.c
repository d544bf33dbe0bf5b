/* Allocates registers and writes bytes, in one pass over the machine instructions.
 *
 * A jump remembers the registers as they were. At its label, the path that falls in decides what they are, and each
 * jump that disagrees goes by way of some moves, placed after the rest of the code. If the path that falls in is an
 * else, or has made a call, it is taken to be the rare one, and it is the one to make the moves.
 *
 * A routine is `enum ir_outcome (const void *arguments, void *scratch, uint32_t first, uint32_t end)`. It keeps nothing
 * on the stack but the caller's registers, so it can stop anywhere, and go on later from another thread. */
#include <string.h>

#include "jit/machine/registers.h"

struct edge {
    struct edge *next;
    struct register_state state;
    uint32_t jump_end, place;
    bool is_certain; /* the jump has no condition */
};

/* A jump in the main code, to a detour whose own jump comes back. */
struct detour {
    uint32_t jump_end, start, end, target;
};

struct open_loop {
    struct register_state state;
    uint32_t top, place; /* of its start, in bytes and in instructions */
};

struct emitter {
    struct registers r;
    const struct machine_writer *write;
    struct machine_code *code, detour_code;
    struct edge **edges, *spare_edges; /* by label, latest first */
    ARRAY(struct detour) detours;
    ARRAY(struct open_loop) loops;
    uint32_t last_call;
    bool reachable;
};

static void emit_stop(struct emitter *e, enum ir_outcome outcome)
{
    registers_evict_all(&e->r);
    e->write->leave(e->code, outcome);
}

/* No argument has a home that needs a base register. */
static void emit_call(struct emitter *e, const struct machine_instruction *instruction)
{
    const struct machine_target *target = e->r.program->target;
    registers_evict_all(&e->r);
    for (unsigned role = 0; role < ROLE_COUNT && instruction->sources[role]; role++)
        registers_copy(&e->r, role ? target->argument_registers[role - 1] : target->callee_register,
                       instruction->sources[role]);
    e->write->call(e->code);
    registers_finish(&e->r, instruction, 0);
    e->last_call = e->r.place;
}

/* Jumps and labels */

static void emit_jump(struct emitter *e, const struct machine_instruction *instruction)
{
    struct edge *edge = e->spare_edges;
    if (edge)
        e->spare_edges = edge->next;
    else
        edge = arena_alloc_raw(&e->r.program->arena, sizeof(*edge), 8);
    struct edge **list = &e->edges[instruction->immediate];
    *edge = (struct edge){*list, e->r.state, e->write->jump(e->code, instruction->variant), e->r.place,
                          instruction->variant == WHEN_ALWAYS};
    *list = edge;
    e->reachable = instruction->variant != WHEN_ALWAYS;
}

static void connect_edge(struct emitter *e, const struct edge *edge)
{
    uint32_t start = e->detour_code.entrance = e->detour_code.bytes.count;
    e->r.code = &e->detour_code;
    registers_reconcile(&e->r, edge->state, &e->r.state);
    e->r.code = e->code;
    if (e->detour_code.bytes.count == start)
        e->write->aim(e->code, edge->jump_end, e->code->bytes.count);
    else
        array_push_in(
            &e->r.program->arena, &e->detours,
            (struct detour){edge->jump_end, start, e->write->jump(&e->detour_code, WHEN_ALWAYS), e->code->bytes.count});
}

static void emit_label(struct emitter *e, struct edge *edges)
{
    if (!edges)
        return;
    struct edge *oldest = edges;
    while (oldest->next)
        oldest = oldest->next;
    bool oldest_decides = oldest->is_certain || oldest->place < e->last_call;
    struct register_state state = oldest_decides ? oldest->state : e->reachable ? e->r.state : edges->state;
    registers_trim(&e->r, &state);
    for (const struct edge *edge = edges; edge; edge = edge->next)
        registers_meet(&e->r, &state, &edge->state);
    if (e->reachable) {
        registers_meet(&e->r, &state, &e->r.state);
        registers_reconcile(&e->r, e->r.state, &state);
    }
    registers_adopt(&e->r, &state);
    e->code->entrance = e->code->bytes.count;
    for (const struct edge *edge = edges; edge; edge = edge->next)
        connect_edge(e, edge);
    oldest->next = e->spare_edges;
    e->spare_edges = edges;
    e->reachable = true;
}

static void emit_loop(struct emitter *e, const struct machine_instruction *instruction)
{
    if (e->reachable)
        registers_prepare_loop(&e->r, &e->r.program->loops.items[instruction->immediate]);
    e->code->entrance = e->code->bytes.count;
    array_push_in(&e->r.program->arena, &e->loops, (struct open_loop){e->r.state, e->code->bytes.count, e->r.place});
}

static void emit_repeat(struct emitter *e, enum machine_condition condition)
{
    struct open_loop *loop = &e->loops.items[--e->loops.count];
    if (!e->reachable)
        return;
    registers_trim(&e->r, &loop->state);
    registers_reconcile(&e->r, e->r.state, &loop->state);
    registers_adopt(&e->r, &loop->state);
    if (condition != WHEN_ALWAYS) {
        e->write->aim(e->code, e->write->jump(e->code, condition), loop->top);
        return;
    }
    e->write->spend_budget(e->code, e->r.place - loop->place);
    e->write->aim(e->code, e->write->jump(e->code, WHEN_GREATER), loop->top);
    e->write->fill_budget(e->code);
    emit_stop(e, IR_PAUSED);
    registers_reconcile(&e->r, e->r.state, &loop->state);
    e->write->aim(e->code, e->write->jump(e->code, WHEN_ALWAYS), loop->top);
    e->reachable = false;
}

static void lock_sources(struct registers *r, const struct machine_instruction *instruction)
{
    for (unsigned role = ROLE_COUNT; role--;) {
        if (!instruction->sources[role])
            continue;
        struct machine_register *value = &r->values[instruction->sources[role]];
        value->next_use = instruction->next_uses[role];
        r->locked[value->class] |= (uint32_t)value->in_register << value->reg;
    }
}

static void emit_reachable(struct emitter *e, struct machine_instruction *instruction)
{
    struct registers *r = &e->r;
    memset(r->locked, 0, sizeof(r->locked));
    lock_sources(r, instruction);
    switch (instruction->kind) {
    case MACHINE_COPY:
    case MACHINE_CARRY:
        if (instruction->result != instruction->sources[RIGHT])
            registers_drop(r, instruction->result);
        registers_finish(r, instruction, registers_take_over(r, instruction, instruction->sources[RIGHT]));
        break;
    case MACHINE_ENTRY: registers_finish(r, instruction, instruction->immediate); break;
    case MACHINE_JUMP: emit_jump(e, instruction); break;
    case MACHINE_CALL: emit_call(e, instruction); break;
    case MACHINE_YIELD: emit_stop(e, IR_YIELDED); break;
    default: e->write->instruction(r, instruction); break;
    }
}

static void emit_body(struct emitter *e)
{
    struct machine_program *program = e->r.program;
    for (; e->r.place < program->code.count; e->r.place++) {
        struct machine_instruction *instruction = &program->code.items[e->r.place];
        if (instruction->kind == MACHINE_LABEL)
            emit_label(e, e->edges[instruction->immediate]);
        else if (instruction->kind == MACHINE_LOOP)
            emit_loop(e, instruction);
        else if (instruction->kind == MACHINE_REPEAT)
            emit_repeat(e, instruction->variant);
        else if (e->reachable)
            emit_reachable(e, instruction);
    }
}

static void append_detours(struct emitter *e)
{
    uint32_t base = e->code->bytes.count;
    machine_append(e->code, e->detour_code.bytes.items, e->detour_code.bytes.count);
    array_for_each (detour, &e->detours) {
        e->write->aim(e->code, detour->jump_end, base + detour->start);
        e->write->aim(e->code, base + detour->end, detour->target);
    }
}

void machine_emit(struct machine_program *program, struct machine_code *code, uint32_t *run_entry,
                  uint32_t *resume_entry)
{
    const struct machine_writer *write = program->target->write;
    struct emitter e = {
        .r = {program, program->values.items, write, .code = code},
        .write = write,
        .code = code,
        .detour_code = {.arena = code->arena, .lanes = code->lanes},
        .edges = arena_new_array(&program->arena, struct edge *, program->label_count),
        .reachable = true,
    };
    memcpy(e.r.available, program->target->registers, sizeof(e.r.available));
    e.r.available[CLASS_VECTOR] &= ~program->reserved_vectors;

    machine_append(code, program->pool.items, program->pool.count * sizeof(uint32_t));
    *resume_entry = code->bytes.count;
    write->enter(code, true);
    *run_entry = code->bytes.count;
    write->enter(code, false);
    write->fill_budget(code);
    emit_body(&e);
    write->leave(code, IR_FINISHED);
    append_detours(&e);
}
