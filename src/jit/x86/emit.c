/* Allocates registers and writes bytes, in one pass over the machine instructions.
 *
 * A jump remembers the registers as they were. At its label, the path that falls in decides what they are, and each
 * jump that disagrees goes by way of some moves, placed after the rest of the code. If the path that falls in is an
 * else, or has made a call, it is taken to be the rare one, and it is the one to make the moves.
 *
 * A routine is `enum ir_outcome (const void *arguments, void *scratch, uint32_t first, uint32_t end)`. It keeps nothing
 * on the stack but the caller's registers, so it can stop anywhere, and go on later from another thread. */
#include <string.h>

#include "jit/x86/registers.h"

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
    struct x86_code *code, detour_code;
    struct edge **edges, *spare_edges; /* by label, latest first */
    ARRAY(struct detour) detours;
    ARRAY(struct open_loop) loops;
    uint32_t last_call;
    bool reachable;
};

/* Plain instructions */

static bool is_last_use(const struct machine_instruction *instruction, machine_value value)
{
    for_each_bit (role, instruction->last_uses) {
        if (instruction->sources[role] == value)
            return true;
    }
    return false;
}

static bool can_overwrite(const struct registers *r, const struct machine_instruction *instruction, machine_value value)
{
    return r->values[value].in_register && (value == instruction->result || is_last_use(instruction, value));
}

static void swap_roles(struct machine_instruction *instruction, enum machine_role one, enum machine_role other)
{
    machine_value value = instruction->sources[one];
    instruction->sources[one] = instruction->sources[other];
    instruction->sources[other] = value;
    unsigned differ = ((instruction->last_uses >> one) ^ (instruction->last_uses >> other)) & 1;
    instruction->last_uses ^= differ << one | differ << other;
}

static void choose_fma_form(const struct registers *r, struct machine_instruction *instruction)
{
    const machine_value *sources = instruction->sources;
    instruction->opcode = X86_FMADD231;
    if (!r->values[sources[LEFT]].in_register)
        swap_roles(instruction, LEFT, RIGHT);
    if (can_overwrite(r, instruction, sources[TIED]))
        return;
    if (can_overwrite(r, instruction, sources[RIGHT])) {
        instruction->opcode = X86_FMADD213;
        swap_roles(instruction, TIED, RIGHT);
    } else if (can_overwrite(r, instruction, sources[LEFT]) && r->values[sources[TIED]].in_register) {
        instruction->opcode = X86_FMADD132;
        swap_roles(instruction, TIED, LEFT);
    }
}

/* In the truth table, TIED is bit 2 of the row's number, LEFT bit 1 and RIGHT bit 0. */
static void swap_logic_roles(struct machine_instruction *instruction, enum machine_role one, enum machine_role other)
{
    unsigned table = 0, both = 4 >> one | 4 >> other;
    for (unsigned row = 0; row < 8; row++) {
        unsigned swapped = (row & both) == 0 || (row & both) == both ? row : row ^ both;
        table |= (instruction->immediate >> row & 1) << swapped;
    }
    instruction->immediate = (int32_t)table;
    swap_roles(instruction, one, other);
}

static void choose_logic_form(const struct registers *r, struct machine_instruction *instruction)
{
    const machine_value *sources = instruction->sources;
    for (enum machine_role role = LEFT; role <= RIGHT; role++) {
        if (!can_overwrite(r, instruction, sources[TIED]) &&
            (can_overwrite(r, instruction, sources[role]) || !r->values[sources[role]].in_register))
            swap_logic_roles(instruction, TIED, role);
    }
    if (!r->values[sources[LEFT]].in_register)
        swap_logic_roles(instruction, LEFT, RIGHT);
}

static bool can_read_home(const struct registers *r, const struct machine_instruction *instruction, unsigned traits)
{
    const struct machine_register *value = &r->values[instruction->sources[RIGHT]];
    if (value->in_register || value->home == HOME_IMMEDIATE || (traits & X86_NO_MEMORY))
        return false;
    if (!value->is_word)
        return true;
    return !instruction->wide && (value->class == CLASS_SCALAR || (r->program->avx512 && (traits & X86_BROADCASTS)));
}

static void place_sources(struct registers *r, const struct machine_instruction *instruction, unsigned traits,
                          struct x86_instruction *out)
{
    const machine_value *sources = instruction->sources;
    if (sources[LEFT])
        out->vvvv = registers_fetch(r, sources[LEFT]);
    if (sources[MASK])
        out->mask = registers_fetch(r, sources[MASK]);
    if (instruction->has_address) {
        out->in_memory = true;
        out->address = registers_address(r, sources[RIGHT], instruction->displacement);
        out->address.shift = instruction->shift;
        if (sources[INDEX])
            out->address.index = (int8_t)registers_fetch(r, sources[INDEX]);
    } else if (sources[RIGHT] && can_read_home(r, instruction, traits)) {
        const struct machine_register *value = &r->values[sources[RIGHT]];
        out->in_memory = true;
        out->address = registers_home(r, sources[RIGHT]);
        out->address.broadcast = value->class == CLASS_VECTOR && value->is_word;
    } else if (sources[RIGHT]) {
        out->rm = registers_fetch(r, sources[RIGHT]);
    }
}

static void lock_sources(struct registers *r, const struct machine_instruction *instruction)
{
    for (unsigned role = ROLE_COUNT; role--;) {
        struct machine_register *value = &r->values[instruction->sources[role]];
        value->next_use = instruction->next_uses[role];
        r->locked[value->class] |= (uint32_t)value->in_register << value->reg;
    }
}

/* Their registers may then take the result. A slot is not given up yet, since the instruction may read it. */
static void drop_last_uses(struct registers *r, const struct machine_instruction *instruction)
{
    for_each_bit (role, instruction->last_uses) {
        const struct machine_register *value = &r->values[instruction->sources[role]];
        r->locked[value->class] &= ~((uint32_t)value->in_register << value->reg);
        registers_drop(r, instruction->sources[role]);
    }
}

static void finish_instruction(struct registers *r, const struct machine_instruction *instruction, unsigned reg)
{
    for_each_bit (role, instruction->last_uses)
        registers_kill(r, instruction->sources[role]);
    for (unsigned role = 0; role < ROLE_COUNT; role++) {
        machine_value base = r->values[instruction->sources[role]].base;
        for (; base > MACHINE_POOL && r->values[base].end == r->place; base = r->values[base].base)
            registers_kill(r, base);
    }
    if (!instruction->result)
        return;
    registers_drop(r, instruction->result);
    if (r->values[instruction->result].end > r->place)
        registers_assign(r, instruction->result, reg, true);
}

/* A register with the value in it, that the instruction may overwrite. */
static unsigned take_over(struct registers *r, const struct machine_instruction *instruction, machine_value value)
{
    if (can_overwrite(r, instruction, value))
        return r->values[value].reg;
    unsigned reg = registers_find(r, instruction->result);
    registers_copy(r, reg, value);
    return reg;
}

static unsigned place_result(struct registers *r, const struct machine_instruction *instruction, unsigned traits)
{
    const struct machine_register *result = &r->values[instruction->result];
    if (instruction->sources[TIED] && !(traits & X86_REVERSED))
        return take_over(r, instruction, instruction->sources[TIED]);
    if (result->in_register)
        return result->reg;
    drop_last_uses(r, instruction);
    return registers_find(r, instruction->result);
}

static void emit_plain(struct registers *r, struct machine_instruction *instruction)
{
    const machine_value *sources = instruction->sources;
    if (instruction->kind == MACHINE_FMA)
        choose_fma_form(r, instruction);
    else if (instruction->opcode == X86_TERNLOG)
        choose_logic_form(r, instruction);
    unsigned traits = x86_forms[instruction->opcode].traits, reg = 0;
    if ((traits & X86_COMMUTES) && !r->values[sources[LEFT]].in_register && r->values[sources[RIGHT]].in_register)
        swap_roles(instruction, LEFT, RIGHT);

    struct x86_instruction out = {instruction->opcode, instruction->length,  instruction->variant,
                                  instruction->wide,   instruction->zeroing, .immediate = instruction->immediate};
    if (sources[TIED] && (!instruction->result || (traits & X86_REVERSED)))
        out.reg = registers_fetch(r, sources[TIED]);
    place_sources(r, instruction, traits, &out);
    if (instruction->result) {
        reg = place_result(r, instruction, traits);
        bool in_rm = (traits & X86_REVERSED) || (traits & (X86_DIGIT | X86_LEGACY)) == (X86_DIGIT | X86_LEGACY);
        *(in_rm ? &out.rm : traits & X86_DIGIT ? &out.vvvv : &out.reg) = reg;
        /* With no sources, it is one of the idioms that give a constant. */
        if (!sources[RIGHT] && !in_rm)
            out.vvvv = out.rm = instruction->opcode == X86_KXNOR ? 0 : reg;
    }
    x86_encode(r->code, &out);
    finish_instruction(r, instruction, reg);
}

/* Entering and leaving */

static void emit_prologue(struct x86_code *code)
{
    /* endbr64; push rbx, rbp, r12 to r15, and rax for alignment; mov rbx, rsi */
    static const uint8_t bytes[] = {0xf3, 0x0f, 0x1e, 0xfa, 0x53, 0x55, 0x41, 0x54, 0x41,
                                    0x55, 0x41, 0x56, 0x41, 0x57, 0x50, 0x48, 0x89, 0xf3};
    x86_append(code, bytes, sizeof(bytes));
}

static void emit_vzeroupper(struct x86_code *code)
{
    x86_append(code, (const uint8_t[]){0xc5, 0xf8, 0x77}, 3);
}

static void emit_return(struct x86_code *code, enum ir_outcome outcome)
{
    /* pop rcx for alignment, r15 to r12, rbp, rbx; ret */
    static const uint8_t bytes[] = {0x59, 0x41, 0x5f, 0x41, 0x5e, 0x41, 0x5d, 0x41, 0x5c, 0x5d, 0x5b, 0xc3};
    x86_move_immediate(code, RAX, outcome);
    emit_vzeroupper(code);
    x86_append(code, bytes, sizeof(bytes));
}

static void emit_on_scratch(struct x86_code *code, enum x86_opcode opcode, int32_t offset, int32_t immediate)
{
    x86_encode(code, &(struct x86_instruction){opcode, .wide = opcode == X86_MOV_STORE, .in_memory = true, .reg = RAX,
                                               .address = {SCRATCH_REGISTER, X86_NO_REGISTER, .displacement = offset},
                                               .immediate = immediate});
}

static void emit_stop(struct emitter *e, enum ir_outcome outcome)
{
    registers_evict_all(&e->r);
    x86_encode(e->code, &(struct x86_instruction){X86_LEA, .wide = true, .in_memory = true, .reg = RAX,
                                                  .address = {X86_CODE_START, .index = X86_NO_REGISTER}});
    uint32_t address_end = e->code->bytes.count;
    emit_on_scratch(e->code, X86_MOV_STORE, SCRATCH_RESUME, 0);
    emit_return(e->code, outcome);
    x86_patch(e->code, address_end, e->code->bytes.count);
}

/* No argument has a home that needs a base register. */
static void emit_call(struct emitter *e, const struct machine_instruction *instruction)
{
    static const uint8_t argument_registers[ROLE_COUNT] = {RAX, RDI, RSI, RDX, RCX};
    registers_evict_all(&e->r);
    for (unsigned role = 0; role < ROLE_COUNT && instruction->sources[role]; role++)
        registers_copy(&e->r, argument_registers[role], instruction->sources[role]);
    emit_vzeroupper(e->code);
    x86_encode(e->code, &(struct x86_instruction){X86_CALL, .rm = RAX});
    finish_instruction(&e->r, instruction, 0);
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
    *edge = (struct edge){*list, e->r.state, x86_jump(e->code, instruction->variant), e->r.place,
                          instruction->variant == X86_ALWAYS};
    *list = edge;
    e->reachable = instruction->variant != X86_ALWAYS;
}

static void connect_edge(struct emitter *e, const struct edge *edge)
{
    uint32_t start = e->detour_code.bytes.count;
    e->r.code = &e->detour_code;
    registers_reconcile(&e->r, edge->state, &e->r.state);
    e->r.code = e->code;
    if (e->detour_code.bytes.count == start)
        x86_patch(e->code, edge->jump_end, e->code->bytes.count);
    else
        array_push_in(
            &e->r.program->arena, &e->detours,
            (struct detour){edge->jump_end, start, x86_jump(&e->detour_code, X86_ALWAYS), e->code->bytes.count});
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
    array_push_in(&e->r.program->arena, &e->loops, (struct open_loop){e->r.state, e->code->bytes.count, e->r.place});
}

static void emit_repeat(struct emitter *e, enum x86_condition condition)
{
    struct open_loop *loop = &e->loops.items[--e->loops.count];
    if (!e->reachable)
        return;
    registers_trim(&e->r, &loop->state);
    registers_reconcile(&e->r, e->r.state, &loop->state);
    registers_adopt(&e->r, &loop->state);
    if (condition != X86_ALWAYS) {
        x86_patch(e->code, x86_jump(e->code, condition), loop->top);
        return;
    }
    emit_on_scratch(e->code, X86_SUB_IMMEDIATE, SCRATCH_BUDGET, (int32_t)(e->r.place - loop->place));
    x86_patch(e->code, x86_jump(e->code, X86_GREATER), loop->top);
    emit_on_scratch(e->code, X86_MOV_IMMEDIATE, SCRATCH_BUDGET, IR_LOOP_BUDGET);
    emit_stop(e, IR_PAUSED);
    registers_reconcile(&e->r, e->r.state, &loop->state);
    x86_patch(e->code, x86_jump(e->code, X86_ALWAYS), loop->top);
    e->reachable = false;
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
        finish_instruction(r, instruction, take_over(r, instruction, instruction->sources[RIGHT]));
        break;
    case MACHINE_ENTRY: finish_instruction(r, instruction, instruction->immediate); break;
    case MACHINE_JUMP: emit_jump(e, instruction); break;
    case MACHINE_CALL: emit_call(e, instruction); break;
    case MACHINE_YIELD: emit_stop(e, IR_YIELDED); break;
    default: emit_plain(r, instruction); break;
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
    x86_append(e->code, e->detour_code.bytes.items, e->detour_code.bytes.count);
    array_for_each (detour, &e->detours) {
        x86_patch(e->code, detour->jump_end, base + detour->start);
        x86_patch(e->code, base + detour->end, detour->target);
    }
}

void machine_emit(struct machine_program *program, struct x86_code *code, uint32_t *run_entry, uint32_t *resume_entry)
{
    struct emitter e = {
        .r = {program, program->values.items, .code = code},
        .code = code,
        .detour_code = {.arena = &program->arena, .avx512 = program->avx512},
        .edges = arena_new_array(&program->arena, struct edge *, program->label_count),
        .reachable = true,
    };
    e.r.available[CLASS_SCALAR] = 0xffff & ~BIT(RSP) & ~BIT(SCRATCH_REGISTER);
    e.r.available[CLASS_VECTOR] = program->avx512 ? UINT32_MAX : 0xffff;
    e.r.available[CLASS_MASK] = 0xfe;

    x86_append(code, program->pool.items, program->pool.count * sizeof(uint32_t));
    *resume_entry = code->bytes.count;
    emit_prologue(code);
    emit_on_scratch(code, X86_JMP, SCRATCH_RESUME, 0);
    *run_entry = code->bytes.count;
    emit_prologue(code);
    emit_on_scratch(code, X86_MOV_IMMEDIATE, SCRATCH_BUDGET, IR_LOOP_BUDGET);
    emit_body(&e);
    emit_return(code, IR_FINISHED);
    append_detours(&e);
}
