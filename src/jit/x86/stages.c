/* Cuts the loop over slices into several loops.
 *
 * A shader is mostly one long chain, each instruction waiting for the last, and the CPU cannot look far enough ahead to
 * start on the next slice. It does overlap the trips of a short loop. So the first stage takes slices until a group of
 * them has passed the gate, and each later stage is a loop over that group.
 *
 * A value that outlives its stage has a column in the scratch memory, with a cell for each slice of the group. Later
 * stages see it as a value whose home is the current cell. Cuts go where few values have to be stored. */
#include "jit/x86/lower.h"

/* A group is as many slices as a column has vectors. */
#define COLUMN_SIZE 512
/* The longest chain of a stage, in cycles, lies between these if a cut is allowed there. */
#define SHORTEST_CHAIN 30
#define LONGEST_CHAIN 70
/* What it costs to keep a value for a later stage, and the most that a cut may cost. */
#define VECTOR_COST 3
#define WORD_COST 1
#define MAX_CUT_COST 40

struct life {
    uint32_t first, last; /* places; `first` is 0 unless each slice makes the value anew */
    uint32_t ready;       /* in cycles from the start of the stage */
    int32_t cell;         /* its offset from the start of a row, or 0 */
    machine_value alias;  /* what stands for it in the stage that starts at `alias_start` */
    uint32_t alias_start;
};

struct stager {
    struct lowering *l;
    const struct machine_instruction *code; /* as it was */
    struct life *lives;
    uint32_t start, end; /* of the current stage */
    machine_value row;   /* a variable: the scratch memory, moved on by a cell for each slice */
    ARRAY(machine_value) kept;
    ARRAY(int32_t) free_columns;
    int32_t next_word;
};

static struct machine_register *register_of(const struct stager *s, machine_value value)
{
    return &s->l->program->values.items[value];
}

static bool is_whole_vector(const struct stager *s, machine_value value)
{
    return register_of(s, value)->class == CLASS_VECTOR && !register_of(s, value)->is_word;
}

/* The value that has to be at hand to fetch this one. */
static machine_value root_of(const struct stager *s, machine_value value)
{
    while (register_of(s, value)->base > MACHINE_POOL)
        value = register_of(s, value)->base;
    return value;
}

static void find_lives(struct stager *s, struct lower_loop loop)
{
    s->lives = arena_new_array(&s->l->program->arena, struct life, s->l->program->values.count);
    s->lives[s->l->first_lane].first = loop.start;
    for (uint32_t place = loop.start; place < loop.end; place++) {
        const struct machine_instruction *instruction = &s->code[place];
        for (unsigned role = 0; role < ROLE_COUNT; role++)
            s->lives[root_of(s, instruction->sources[role])].last = place;
        if (instruction->result && !s->lives[instruction->result].first)
            s->lives[instruction->result].first = place;
    }
}

/* Choosing the cuts */

static unsigned latency(const struct machine_instruction *instruction)
{
    if (instruction->kind == MACHINE_FMA)
        return 4;
    switch (instruction->opcode) {
    case X86_NONE: return 0;
    case X86_DIVPS: return 11;
    case X86_SQRTPS: return 16;
    case X86_GATHER: return 30;
    case X86_MOVD:
    case X86_MOVD_STORE:
    case X86_MOVQ_TO_SCALAR ... X86_PEXTRQ:
    case X86_PBROADCASTD:
    case X86_KMOV_TO_SCALAR:
    case X86_MOVMSKPS: return 6;
    case X86_ADDPS ... X86_MULPS:
    case X86_ROUNDPS ... X86_PTESTNMD:
    case X86_PMULLD ... X86_PMULUDQ:
    case X86_PMULLW ... X86_PMULHRSW:
    case X86_PERMD ... X86_PMOVDW: return 4;
    default: return instruction->has_address && instruction->opcode != X86_LEA ? 5 : 1;
    }
}

/* Gives the cycle in which the instruction is done. Rare paths take no time. */
static uint32_t time_instruction(struct stager *s, uint32_t place)
{
    const struct machine_instruction *instruction = &s->code[place];
    struct life *result = &s->lives[instruction->result];
    uint32_t time = 0;
    for (unsigned role = 0; role < ROLE_COUNT; role++) {
        const struct life *source = &s->lives[root_of(s, instruction->sources[role])];
        time = MAX(time, source->first >= s->start ? source->ready : 0);
    }
    time = instruction->is_rare ? 0 : time + latency(instruction);
    result->ready = result->first == place ? time : MAX(result->ready, time);
    return time;
}

static int keeping_cost(const struct stager *s, machine_value value)
{
    if (s->lives[value].first < s->start)
        return 0;
    return is_whole_vector(s, value) ? VECTOR_COST : WORD_COST;
}

/* How the cost of a cut changes from before the instruction to after it. */
static int cost_change(const struct stager *s, uint32_t place)
{
    const struct machine_instruction *instruction = &s->code[place];
    const struct life *result = &s->lives[instruction->result];
    int change = result->first == place && result->last > place ? keeping_cost(s, instruction->result) : 0;
    machine_value roots[ROLE_COUNT];
    for (unsigned role = 0; role < ROLE_COUNT; role++) {
        bool ends = s->lives[roots[role] = root_of(s, instruction->sources[role])].last == place;
        for (unsigned earlier = 0; earlier < role; earlier++)
            ends &= roots[earlier] != roots[role];
        change -= ends ? keeping_cost(s, roots[role]) : 0;
    }
    return change;
}

static uint32_t end_of_stage(struct stager *s, uint32_t end)
{
    uint32_t best = end, chain = 0;
    int cost = 0, least = MAX_CUT_COST;
    for (uint32_t place = s->start; place < end; place++) {
        if (chain > LONGEST_CHAIN && best != end)
            return best;
        if (s->code[place].may_start_stage && chain >= SHORTEST_CHAIN && cost <= least) {
            least = cost;
            best = place;
        }
        uint32_t time = time_instruction(s, place);
        chain = MAX(chain, time);
        cost += cost_change(s, place);
    }
    return chain > LONGEST_CHAIN ? best : end;
}

/* Keeping values */

static int32_t new_column(struct stager *s)
{
    return s->free_columns.count ? s->free_columns.items[--s->free_columns.count]
                                 : machine_reserve_scratch(s->l->program, COLUMN_SIZE);
}

/* Scalars, masks and uniform vectors share columns. */
static int32_t new_word(struct stager *s)
{
    if (s->next_word % (int32_t)machine_vector_size(s->l->program) == 0)
        s->next_word = new_column(s);
    return (s->next_word += sizeof(uint64_t)) - (int32_t)sizeof(uint64_t);
}

static bool outlives_stage(const struct stager *s, machine_value value)
{
    const struct life *life = &s->lives[value];
    return life->first >= s->start && life->last >= s->end && !life->cell;
}

static void keep(struct stager *s, machine_value value)
{
    static const uint8_t opcodes[CLASS_COUNT] = {X86_MOV_STORE, X86_MOVD_STORE, X86_KMOV_STORE};
    bool whole = is_whole_vector(s, value);
    enum machine_class class = register_of(s, value)->class;
    int32_t cell = s->lives[value].cell = whole ? new_column(s) : new_word(s);
    lower_store(s->l, whole ? X86_MOVUPS_STORE : opcodes[class], (struct lower_address){s->row, .displacement = cell},
                value, 0);
    lower_last(s->l)->wide = class == CLASS_SCALAR;
    if (whole)
        array_push_in(&s->l->program->arena, &s->kept, value);
}

static void free_columns(struct stager *s)
{
    uint32_t count = 0;
    array_for_each (value, &s->kept) {
        if (s->lives[*value].last >= s->end)
            s->kept.items[count++] = *value;
        else
            array_push_in(&s->l->program->arena, &s->free_columns, s->lives[*value].cell);
    }
    s->kept.count = count;
}

/* Rewriting */

static machine_value in_this_stage(struct stager *s, machine_value value)
{
    const struct life *root = &s->lives[root_of(s, value)];
    if (!root->cell || root->first >= s->start)
        return value;
    struct life *life = &s->lives[value];
    if (life->alias_start != s->start) {
        struct machine_register old = *register_of(s, value);
        life->alias = life == root
                          ? lower_in_memory(s->l, old.class, s->row, life->cell, old.is_word)
                          : lower_in_memory(s->l, old.class, in_this_stage(s, old.base), old.displacement, old.is_word);
        life->alias_start = s->start;
    }
    return life->alias;
}

/* A value is stored as soon as it is made, which frees its register, unless it may change or the gate may drop it. */
static void copy_stage(struct stager *s)
{
    struct lowering *l = s->l;
    for (uint32_t place = s->start; place < s->end; place++) {
        struct machine_instruction instruction = s->code[place];
        for (unsigned role = 0; role < ROLE_COUNT; role++)
            instruction.sources[role] = in_this_stage(s, instruction.sources[role]);
        *lower_add(l, MACHINE_PLAIN, X86_NONE) = instruction;
        machine_value result = instruction.result;
        if (place >= l->gate && !register_of(s, result)->is_variable && outlives_stage(s, result))
            keep(s, result);
    }
    for (uint32_t place = s->start; place < s->end; place++) {
        if (outlives_stage(s, s->code[place].result))
            keep(s, s->code[place].result);
    }
    if (outlives_stage(s, l->first_lane))
        keep(s, l->first_lane);
    lower_address_of(l, (struct lower_address){s->row, .displacement = (int32_t)machine_vector_size(l->program)});
    lower_last(l)->result = s->row;
    free_columns(s);
}

static machine_value scratch_plus(struct lowering *l, int32_t bytes)
{
    return lower_address_of(l, (struct lower_address){MACHINE_SCRATCH, .displacement = bytes});
}

static void begin_stage(struct stager *s)
{
    s->row = lower_new_variable(s->l, CLASS_SCALAR);
    lower_copy(s->l, MACHINE_COPY, s->row, scratch_plus(s->l, 0));
    lower_add(s->l, MACHINE_LOOP, X86_NONE);
}

/* Gives the row after the group's last. */
static machine_value fill_group(struct stager *s, struct lower_loop loop)
{
    struct lowering *l = s->l;
    uint32_t full = l->program->label_count++;
    begin_stage(s);
    copy_stage(s);
    lower_next_slice(l);
    lower_compare_scalars(l, s->row, scratch_plus(l, COLUMN_SIZE), true);
    lower_jump(l, X86_EQUAL, full);
    lower_repeat_for_slices(l, loop);
    lower_label(l, full);
    return s->row;
}

bool lower_in_stages(struct lowering *l, struct lower_loop loop)
{
    struct machine_program *program = l->program;
    struct stager s = {l, program->code.items, .start = loop.start};
    find_lives(&s, loop);
    s.end = end_of_stage(&s, loop.end);
    if (s.end == loop.end)
        return false;

    s.code = arena_copy(&program->arena, s.code, loop.end * sizeof(*s.code));
    program->code.count = loop.start;
    machine_value group_end = fill_group(&s, loop);
    uint32_t empty = program->label_count++;
    lower_compare_scalars(l, group_end, scratch_plus(l, 0), true);
    lower_jump(l, X86_EQUAL, empty);
    while (s.end < loop.end) {
        s.start = s.end;
        s.end = end_of_stage(&s, loop.end);
        begin_stage(&s);
        copy_stage(&s);
        lower_compare_scalars(l, s.row, group_end, true);
        lower_add(l, MACHINE_REPEAT, X86_NONE)->variant = X86_NOT_EQUAL;
    }
    lower_label(l, empty);
    return true;
}
