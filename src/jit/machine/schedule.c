/* Orders the instructions of each straight stretch of code.
 *
 * A CPU can hold only so many vector operations that are waiting for operands. Long shaders are chains written one
 * after another, so in source order it sees few chains at a time, and idles. This runs a rough model of
 * the CPU, and whenever the oldest instruction would wait, issues a later one that would not, while registers last.
 * Only pure instructions change their order. */
#include "jit/machine/lower.h"
#include "util/options/options.h"

#define WINDOW 256
/* The CPU sees the whole of a shorter stretch by itself. */
#define SHORTEST_STRETCH 200
/* Time is counted in issue slots. */
#define SLOTS_PER_CYCLE 3
/* An instruction may run this much further ahead for each register that is spare. */
#define REACH_PER_REGISTER 24
#define SCALAR_REACH 48
/* However simple an operation is, it shares the vector units with the others. */
#define LEAST_LATENCY 2
#define NO_CLASS CLASS_COUNT

struct node {
    uint32_t ready;      /* when its operands will be there; once it is issued, when its result will */
    uint32_t first_edge; /* to the instructions that wait for it */
    uint32_t unissued_uses;
    ir_value root; /* the value whose register it is in */
    uint8_t waits_for, class;
    bool issued;
};

struct edge {
    ir_value user;
    uint32_t next;
};

struct scheduler {
    struct lowering *l;
    struct node *nodes;
    ARRAY(struct edge) edges;
    ir_value candidates[WINDOW]; /* those that wait for nothing, oldest first */
    unsigned candidate_count;
    int spare[CLASS_COUNT + 1];
    uint32_t time, issued;
    ir_value last_ordered;
};

static enum machine_latency latency_of(enum ir_op op)
{
    switch (op) {
    case IR_OP_BITCAST:
    case IR_OP_GET:
    case IR_OP_LIST:
    case IR_OP_LOAD: return LATENCY_NONE;
    case IR_OP_FDIV: return LATENCY_DIVIDE;
    case IR_OP_SQRT: return LATENCY_ROOT;
    case IR_OP_GATHER: return LATENCY_GATHER;
    case IR_OP_LOAD_QUADS: return LATENCY_LOAD_QUADS;
    case IR_OP_LOAD_LANES: return LATENCY_LOAD_LANES;
    case IR_OP_FMA:
    case IR_OP_FMUL:
    case IR_OP_IMUL:
    case IR_OP_ROUND:
    case IR_OP_MUL16:
    case IR_OP_UMUL_HIGH16:
    case IR_OP_IMUL_ROUND16:
    case IR_OP_SELECT:
    case IR_OP_INT_TO_FLOAT:
    case IR_OP_UINT_TO_FLOAT:
    case IR_OP_TRUNC_TO_INT:
    case IR_OP_ROUND_TO_INT:
    case IR_OP_LOOKUP_PAIR:
    case IR_OP_LOOKUP: return LATENCY_ARITHMETIC;
    default: return ir_is_comparison(op) ? LATENCY_ARITHMETIC : LATENCY_SIMPLE;
    }
}

/* In cycles; 0 if it makes no instruction here. */
static unsigned latency(const struct lowering *l, ir_value value)
{
    if (l->values[value].table || (l->values[value].plan & (PLAN_FUSED | PLAN_MERGED)))
        return 0;
    unsigned cycles = l->target->latencies[latency_of(l->code[value].op)];
    return cycles ? MAX(cycles, LEAST_LATENCY) : 0;
}

static unsigned class_of(const struct lowering *l, ir_value value)
{
    const struct ir_instruction *instruction = &l->code[value];
    const struct lower_value *v = &l->values[value];
    if (!v->uses || v->table || !(v->plan & PLAN_NEEDS_VECTOR) || (instruction->flags & IR_INVARIANT) ||
        instruction->op == IR_OP_LOAD)
        return NO_CLASS;
    return instruction->type == IR_MASK ? CLASS_MASK : CLASS_VECTOR;
}

static void describe_values(struct scheduler *s)
{
    const struct lowering *l = s->l;
    for (ir_value i = 0; i < l->function->count; i++) {
        bool is_alias = l->code[i].op == IR_OP_BITCAST;
        struct node *node = &s->nodes[i];
        node->root = is_alias ? s->nodes[l->code[i].operands[0]].root : i;
        node->class = is_alias ? NO_CLASS : class_of(l, i);
        node->issued = i < l->function->body_start;
        s->nodes[node->root].unissued_uses += l->values[i].uses;
    }
}

static void wait_for(struct scheduler *s, ir_value user, ir_value value)
{
    struct node *node = &s->nodes[value];
    if (node->issued) {
        s->nodes[user].ready = MAX(s->nodes[user].ready, node->ready);
        return;
    }
    array_push_in(&s->l->program->arena, &s->edges, (struct edge){user, node->first_edge});
    node->first_edge = s->edges.count - 1;
    s->nodes[user].waits_for++;
}

static void add_candidate(struct scheduler *s, ir_value value)
{
    unsigned place = s->candidate_count++;
    for (; place && s->candidates[place - 1] > value; place--)
        s->candidates[place] = s->candidates[place - 1];
    s->candidates[place] = value;
}

static void issue(struct scheduler *s, ir_value value);

/* What costs nothing and frees nothing is issued at once, which keeps the candidates few. */
static void release(struct scheduler *s, ir_value value)
{
    const struct ir_instruction *instruction = &s->l->code[value];
    bool is_free =
        instruction->op == IR_OP_BITCAST || s->l->values[value].table ||
        (instruction->op == IR_OP_LOAD && instruction->access.kind == IR_CONSTANT && instruction->type == IR_I32);
    if (is_free && !(s->l->values[value].plan & PLAN_NEEDS_SCALAR))
        issue(s, value);
    else
        add_candidate(s, value);
}

static void issue(struct scheduler *s, ir_value value)
{
    struct node *node = &s->nodes[value];
    unsigned cycles = latency(s->l, value);
    if (cycles)
        node->ready = s->time = MAX(s->time + 1, node->ready);
    node->ready += cycles * SLOTS_PER_CYCLE;
    node->issued = true;
    s->l->order[s->issued++] = value;
    s->spare[node->class]--;
    for (unsigned i = 0; i < IR_MAX_OPERANDS; i++) {
        struct node *operand = &s->nodes[s->nodes[s->l->code[value].operands[i]].root];
        s->spare[operand->class] += !--operand->unissued_uses;
    }
    for (uint32_t edge = node->first_edge; edge; edge = s->edges.items[edge].next) {
        struct node *user = &s->nodes[s->edges.items[edge].user];
        user->ready = MAX(user->ready, node->ready);
        if (!--user->waits_for)
            release(s, s->edges.items[edge].user);
    }
}

static void admit(struct scheduler *s, ir_value value)
{
    const struct ir_instruction *instruction = &s->l->code[value];
    for (unsigned i = 0; i < IR_MAX_OPERANDS; i++)
        wait_for(s, value, instruction->operands[i]);
    if ((ir_traits(instruction) & (IR_PURE | IR_STAYS)) != IR_PURE) {
        wait_for(s, value, s->last_ordered);
        s->last_ordered = value;
    }
    if (!s->nodes[value].waits_for)
        release(s, value);
}

static bool may_run_ahead(const struct scheduler *s, ir_value value, unsigned distance)
{
    unsigned class = s->nodes[value].class;
    if (s->l->values[value].plan & (PLAN_AS_SCALAR | PLAN_NEEDS_SCALAR))
        return distance <= SCALAR_REACH;
    if (class == NO_CLASS || (int)distance < s->spare[class] * REACH_PER_REGISTER * (class == CLASS_MASK ? 4 : 1))
        return true;
    for (unsigned i = 0; i < 3; i++) {
        const struct node *operand = &s->nodes[s->nodes[s->l->code[value].operands[i]].root];
        if (operand->class == class && operand->unissued_uses == 1)
            return true;
    }
    return false;
}

static ir_value take_best(struct scheduler *s)
{
    unsigned best = 0;
    for (unsigned i = 1; i < s->candidate_count && s->nodes[s->candidates[best]].ready > s->time + 1; i++) {
        ir_value value = s->candidates[i];
        if (s->nodes[value].ready < s->nodes[s->candidates[best]].ready &&
            may_run_ahead(s, value, value - s->candidates[0]))
            best = i;
    }
    ir_value value = s->candidates[best];
    for (s->candidate_count--; best < s->candidate_count; best++)
        s->candidates[best] = s->candidates[best + 1];
    return value;
}

/* Calls are boundaries too, since they empty the registers and their results must follow them at once. */
static bool is_boundary(const struct ir_instruction *instruction)
{
    enum ir_op op = instruction->op;
    return ir_op_is(op, IR_CONTROL) || op == IR_OP_CALL || op == IR_OP_RESULT || op == IR_OP_SET || op == IR_OP_DECLARE;
}

static ir_value end_of_stretch(const struct lowering *l, ir_value value)
{
    while (value < l->function->count && !is_boundary(&l->code[value]))
        value++;
    return value;
}

static void schedule_stretch(struct scheduler *s, ir_value next, ir_value end)
{
    struct lowering *l = s->l;
    if (!s->nodes) {
        s->nodes = arena_new_array(&l->program->arena, struct node, l->function->count);
        describe_values(s);
    }
    while (s->issued < next)
        issue(s, s->issued);
    s->edges.count = 0;
    array_push_in(&l->program->arena, &s->edges, (struct edge){0});
    while (s->issued < end) {
        if (next < end && (!s->candidate_count || next - s->candidates[0] < WINDOW))
            admit(s, next++);
        else
            issue(s, take_best(s));
    }
}

void lower_schedule(struct lowering *l)
{
    const struct ir_function *function = l->function;
    l->order = arena_new_array(&l->program->arena, ir_value, function->count);
    for (ir_value i = 0; i < function->count; i++)
        l->order[i] = i;
    const uint8_t *spare = l->target->scheduling_registers;
    if (!spare[CLASS_VECTOR] || (l->program->debug & DEBUG_NO_SCHEDULE))
        return;
    struct scheduler s = {l, .issued = function->body_start,
                          .spare = {[CLASS_VECTOR] = spare[CLASS_VECTOR], [CLASS_MASK] = spare[CLASS_MASK]}};
    for (ir_value first = function->body_start, end; first < function->count; first = end + 1) {
        end = end_of_stretch(l, first);
        if (end - first >= SHORTEST_STRETCH)
            schedule_stretch(&s, first, end);
    }
}
