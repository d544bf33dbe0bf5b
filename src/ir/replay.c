/* Copies a function through the builder, which is both inlining and most of the optimiser.
 *
 * The copy tracks what each variable holds, so reads and writes vanish and the builder folds across them. Where paths
 * meet, a new variable stands for the phi node. A branch on a constant is followed, a tiny if becomes selects, a short
 * loop is unrolled, and code that cannot be reached is never visited. Open constructs are frames on an explicit stack,
 * because shaders nest deeper than a host's stack may allow. */
#include "ir/replay.h"

#include "util/options/options.h"

#define MAX_SELECT_COST 12
#define MAX_PROMOTED_LENGTH 1024
#define MAX_TRIPS 33
#define MAX_UNROLLED_COST 1200
/* Unrolling is worth more where it can turn an array into variables. */
#define ARRAY_BONUS 3
#define ABSTRACT_COST 8
#define MAX_GROWTH 20000

#define MIXED UINT32_MAX

struct phi {
    uint32_t slot;
    ir_value entry;  /* the slot's value before the construct */
    ir_value merged; /* its value on each way out so far, or MIXED */
    ir_variable variable, carried;
    bool keeps_entry;
};

enum frame_kind {
    FRAME_TAKEN,  /* one side of an if, with no construct around the copy */
    FRAME_SELECT, /* both sides, one after the other */
    FRAME_IF,
    FRAME_BLOCK,
    FRAME_LOOP,
    FRAME_UNROLLED,
};

struct frame {
    enum frame_kind kind;
    ir_value opener; /* in the source */
    ir_value label;  /* in the builder; for an if, its condition */
    uint32_t first_phi, phi_count;
    unsigned exits, trips;
    bool in_else;
};

struct replay {
    struct ir_builder *b;
    struct replay_source source;
    ir_expander *expand;
    void *data;
    ARRAY(struct frame) frames;
    ARRAY(struct phi) phis;
    struct trip_facts facts;
    ir_value position;
    uint32_t stamp, growth_limit;
    bool reachable, unrolled;
    bool has_invocations; /* which keep their lists; other calls make theirs anew */
};

/* Slots */

static void find_promotable_arrays(struct replay_source *source)
{
    for (ir_value i = 1; i < source->count; i++) {
        const struct ir_instruction *instruction = &source->code[i];
        if (instruction->op == IR_OP_ARRAY)
            source->promoted[i] = instruction->bits <= MAX_PROMOTED_LENGTH;
        else if (instruction->op == IR_OP_GET_ELEMENT || instruction->op == IR_OP_SET_ELEMENT)
            source->promoted[instruction->operands[0]] &= source->code[instruction->operands[1]].op == IR_OP_CONSTANT;
    }
}

static uint32_t slots_declared(const struct replay_source *source, ir_value i)
{
    return source->promoted[i] ? (uint32_t)source->code[i].bits : source->code[i].op == IR_OP_DECLARE;
}

/* A read inside a loop may come again until the end of the outermost loop that the declaration is not in. Open loops
 * are chained through `map`, which has no other use for them yet. */
static void find_last_reads(struct replay_source *source)
{
    ir_value loop = IR_NONE;
    for (ir_value i = 1; i < source->count; i++) {
        const struct ir_instruction *instruction = &source->code[i];
        for (uint32_t n = 0; n < slots_declared(source, i); n++)
            source->slots[source->map[i] + n].declaration = i;
        if (instruction->op == IR_OP_LOOP) {
            source->map[i] = loop;
            loop = i;
        } else if (instruction->op == IR_OP_END && instruction->operands[0] == loop) {
            loop = source->map[loop];
        } else if (instruction->op == IR_OP_GET || instruction->op == IR_OP_GET_ELEMENT) {
            struct replay_slot *slot = &source->slots[replay_slot_of(source, instruction)];
            slot->last_read = MAX(slot->last_read, i);
            for (ir_value outer = loop; outer > slot->declaration; outer = source->map[outer])
                slot->last_read = source->code[outer].construct.end;
        }
    }
}

static bool prepare_source(struct replay_source *source)
{
    source->map = memory_alloc_array(source->count, sizeof(*source->map) + sizeof(*source->promoted));
    if (!source->map)
        return false;
    source->promoted = (bool *)(source->map + source->count);
    find_promotable_arrays(source);
    source->slot_count = 1;
    for (ir_value i = 1; i < source->count; i++) {
        if (source->slot_count > IR_MAX_INSTRUCTIONS)
            source->promoted[i] = false;
        if (source->code[i].op == IR_OP_DECLARE || source->promoted[i])
            source->map[i] = source->slot_count;
        source->slot_count += slots_declared(source, i);
    }
    source->slots = memory_alloc_array(source->slot_count, sizeof(*source->slots));
    if (source->slots && source->slot_count > 1)
        find_last_reads(source);
    return source->slots && ir_follow_elements(source);
}

/* Phi nodes */

#define for_each_phi(phi, r, frame)                                                          \
    for (struct phi *phi = (frame)->phi_count ? (r)->phis.items + (frame)->first_phi : NULL; \
         phi && phi < (r)->phis.items + (frame)->first_phi + (frame)->phi_count; phi++)

static ir_value *value_of(struct replay *r, const struct phi *phi)
{
    return &r->source.slots[phi->slot].value;
}

static ir_variable declare_phi(struct replay *r, enum ir_role role, ir_value first)
{
    return ir_emit(r->b,
                   (struct ir_instruction){IR_OP_DECLARE, ir_type_of(r->b, first), .operands = {first}, .bits = role});
}

/* Lists the slots that the construct may set, and that may be read afterwards. */
static void collect_phis(struct replay *r, struct frame *frame)
{
    const struct ir_instruction *code = r->source.code;
    uint32_t end = code[frame->opener].construct.end;
    r->stamp++;
    for (ir_value i = frame->opener; i < end; i++) {
        uint32_t index = replay_slot_written(&r->source, &code[i]);
        struct replay_slot *slot = &r->source.slots[index];
        if (!index || slot->stamp == r->stamp || slot->declaration > frame->opener || slot->last_read < frame->opener)
            continue;
        slot->stamp = r->stamp;
        struct phi phi = {.slot = index, .entry = slot->value};
        if (frame->kind == FRAME_LOOP)
            phi.carried = declare_phi(r, IR_CARRIED, phi.entry);
        if (frame->kind != FRAME_SELECT && slot->last_read > end)
            phi.variable = declare_phi(r, IR_MERGED, phi.entry);
        r->b->failed |= !array_push(&r->phis, phi);
    }
    frame->phi_count = r->phis.count - frame->first_phi;
}

/* Records one way to the end of a construct. */
static void add_exit(struct replay *r, struct frame *frame)
{
    for_each_phi (phi, r, frame) {
        ir_value value = *value_of(r, phi);
        phi->merged = !frame->exits || phi->merged == value ? value : MIXED;
        if (value == phi->entry)
            phi->keeps_entry = true;
        else if (phi->variable)
            ir_set(r->b, phi->variable, value);
    }
    frame->exits++;
}

static void merge_exits(struct replay *r, struct frame *frame, ir_value first_inside)
{
    r->reachable = frame->exits;
    ir_forget_elements(&r->source, frame->opener);
    for_each_phi (phi, r, frame) {
        if (!phi->variable || !frame->exits || r->b->failed) {
            *value_of(r, phi) = phi->entry;
        } else if (phi->merged < first_inside ||
                   (phi->merged != MIXED && (ir_at(r->b, phi->merged)->flags & IR_INVARIANT))) {
            *value_of(r, phi) = phi->merged;
        } else {
            *value_of(r, phi) = ir_get(r->b, phi->variable);
            if (!phi->keeps_entry) {
                r->b->code.items[phi->variable].operands[0] = IR_NONE;
                r->b->code.items[phi->variable].bits = IR_OVERWRITTEN;
            }
        }
    }
}

/* Constructs */

static struct frame *push_frame(struct replay *r, enum frame_kind kind)
{
    if (!array_push(&r->frames, (struct frame){kind, r->position, .first_phi = r->phis.count})) {
        r->b->failed = true;
        return NULL;
    }
    r->source.map[r->position] = r->frames.count - 1;
    struct frame *frame = &r->frames.items[r->frames.count - 1];
    if (kind != FRAME_TAKEN)
        collect_phis(r, frame);
    return frame;
}

static bool suits_selects(const struct replay *r, const struct ir_instruction *opener, ir_value condition)
{
    if (r->b->debug & DEBUG_NO_FLATTEN)
        return false;
    /* A branch on a vote is there to save time. */
    const struct ir_instruction *test = ir_at(r->b, condition);
    if (test->op == IR_OP_NOT)
        test = ir_at(r->b, test->operands[0]);
    unsigned cost = test->op == IR_OP_ANY || test->op == IR_OP_ALL ? MAX_SELECT_COST - 2 : 0;
    for (ir_value i = r->position + 1; i < opener->construct.end && cost <= MAX_SELECT_COST; i++) {
        const struct ir_instruction *instruction = &r->source.code[i];
        enum ir_op op = instruction->op;
        bool is_free =
            op == IR_OP_GET || op == IR_OP_DECLARE || op == IR_OP_BITCAST || op == IR_OP_ELSE || op == IR_OP_END;
        bool is_cheap = (ir_traits(instruction) & (IR_PURE | IR_EXPENSIVE | IR_ACCESSES)) == IR_PURE;
        if (!is_free && !is_cheap && op != IR_OP_SET && op != IR_OP_IF)
            return false;
        cost += !is_free;
    }
    return cost <= MAX_SELECT_COST;
}

static void open_if(struct replay *r, const struct ir_instruction *opener)
{
    ir_value condition = r->source.map[opener->operands[0]];
    uint64_t taken = 1;
    bool is_constant = ir_is_constant(r->b, condition, &taken);
    struct frame *frame = push_frame(r, is_constant                           ? FRAME_TAKEN
                                        : suits_selects(r, opener, condition) ? FRAME_SELECT
                                                                              : FRAME_IF);
    if (!frame)
        return;
    frame->label = condition;
    if (frame->kind == FRAME_IF) {
        frame->label = r->b->code.count;
        ir_if(r->b, condition);
    }
    if (!taken) {
        frame->in_else = true;
        r->position = MIN(opener->construct.middle, opener->construct.end - 1);
    }
}

static void open_else(struct replay *r, struct frame *frame)
{
    frame->in_else = true;
    if (frame->kind == FRAME_TAKEN) {
        r->position = r->source.code[frame->opener].construct.end - 1;
        return;
    }
    if (r->reachable)
        add_exit(r, frame);
    for_each_phi (phi, r, frame)
        *value_of(r, phi) = phi->entry;
    ir_forget_elements(&r->source, frame->opener);
    r->reachable = true;
    if (frame->kind == FRAME_IF && r->source.code[r->position].op == IR_OP_ELSE)
        (r->source.code[r->position].bits == IR_RARE ? ir_rare_else : ir_else)(r->b);
}

static unsigned trips_to_unroll(struct replay *r, const struct ir_instruction *loop)
{
    if (r->b->code.count > r->growth_limit || (r->b->debug & DEBUG_NO_UNROLL))
        return 0;
    unsigned cost = 1, bonus = 1;
    for (ir_value i = r->position; i < loop->construct.end; i++) {
        const struct ir_instruction *instruction = &r->source.code[i];
        enum ir_op op = instruction->op;
        cost += op == IR_OP_PURE_ABSTRACT || op == IR_OP_ABSTRACT ? ABSTRACT_COST : op != IR_OP_GET && op != IR_OP_SET;
        if ((op == IR_OP_GET_ELEMENT || op == IR_OP_SET_ELEMENT) && !r->source.promoted[instruction->operands[0]] &&
            r->source.code[instruction->operands[0]].bits <= MAX_PROMOTED_LENGTH)
            bonus = ARRAY_BONUS;
    }
    unsigned limit = MIN(MAX_TRIPS * bonus, 1 + MAX_UNROLLED_COST * bonus / cost);
    return ir_trip_count(r->b, &r->source, &r->facts, r->position, limit);
}

static void open_loop_or_block(struct replay *r, const struct ir_instruction *opener)
{
    unsigned trips = opener->op == IR_OP_LOOP ? trips_to_unroll(r, opener) : 0;
    struct frame *frame = push_frame(r, trips ? FRAME_UNROLLED : opener->op == IR_OP_LOOP ? FRAME_LOOP : FRAME_BLOCK);
    if (!frame)
        return;
    r->unrolled |= trips > 0;
    frame->trips = trips;
    if (frame->kind == FRAME_LOOP)
        ir_forget_elements(&r->source, frame->opener);
    frame->label = frame->kind == FRAME_LOOP ? ir_loop(r->b) : ir_block(r->b);
    for_each_phi (phi, r, frame) {
        if (phi->carried)
            *value_of(r, phi) = ir_get(r->b, phi->carried);
    }
}

static void close_block(struct replay *r, struct frame *frame)
{
    bool dissolves = !frame->exits;
    if (!dissolves && r->reachable)
        add_exit(r, frame);
    ir_end_block(r->b);
    if (!dissolves)
        merge_exits(r, frame, frame->label);
}

static void pop_frame(struct replay *r)
{
    r->phis.count = r->frames.items[--r->frames.count].first_phi;
}

static void close_frame(struct replay *r, struct frame *frame)
{
    if ((frame->kind == FRAME_SELECT || frame->kind == FRAME_IF) && !frame->in_else)
        open_else(r, frame);
    switch (frame->kind) {
    case FRAME_TAKEN: break;
    case FRAME_SELECT:
        for_each_phi (phi, r, frame)
            *value_of(r, phi) = ir_select(r->b, frame->label, phi->merged, *value_of(r, phi));
        break;
    case FRAME_IF:
        if (r->reachable)
            add_exit(r, frame);
        ir_end_if(r->b);
        merge_exits(r, frame, frame->label);
        break;
    case FRAME_LOOP:
        for_each_phi (phi, r, frame) {
            if (r->reachable)
                ir_set(r->b, phi->carried, *value_of(r, phi));
        }
        ir_end_loop(r->b);
        merge_exits(r, frame, frame->label);
        break;
    case FRAME_UNROLLED:
        if (r->reachable) {
            if (!--frame->trips)
                ir_misuse(r->b, "a loop outlasted its trip count");
            r->position = frame->opener;
            return;
        }
        close_block(r, frame);
        break;
    case FRAME_BLOCK: close_block(r, frame); break;
    }
    pop_frame(r);
}

static void leave(struct replay *r, uint32_t target)
{
    struct frame *frame = &r->frames.items[target];
    bool falls_out = frame->kind != FRAME_LOOP;
    for (uint32_t i = target + 1; i < r->frames.count; i++) {
        const struct frame *inner = &r->frames.items[i];
        falls_out &=
            inner->kind == FRAME_TAKEN || (inner->kind != FRAME_LOOP && inner->kind != FRAME_IF && !inner->exits);
    }
    if (!falls_out) {
        add_exit(r, frame);
        ir_leave(r->b, frame->label);
        r->reachable = false;
        return;
    }
    /* Nothing that was built lies between here and the end of the target. */
    for (; r->frames.count > target + 1; pop_frame(r)) {
        if (r->frames.items[r->frames.count - 1].kind != FRAME_TAKEN)
            ir_end_block(r->b);
    }
    r->position = r->source.code[frame->opener].construct.end;
    close_block(r, frame);
    pop_frame(r);
}

/* Instructions */

static void copy_call(struct replay *r, const struct ir_instruction *call)
{
    const struct ir_instruction *code = r->source.code;
    uint32_t *map = r->source.map;
    ir_value arguments[IR_MAX_CALL_WORDS], results[IR_MAX_CALL_WORDS] = {0};
    ir_read_arguments(code, call, arguments);
    for (unsigned i = 0; i < call->call.argument_count; i++)
        arguments[i] = map[arguments[i]];

    uint64_t first = code[call->operands[1]].bits, second = code[call->operands[2]].bits;
    if (call->op == IR_OP_CALL) {
        ir_call(r->b, (ir_callee *)(uintptr_t)first, map[call->operands[2]], arguments, call->call.argument_count,
                results, call->call.result_count);
    } else {
        struct ir_abstract operation = {
            .code = call->call.code,
            .constants = {(uint32_t)first, (uint32_t)(first >> 32), (uint32_t)second, (uint32_t)(second >> 32)},
            .pure = call->op == IR_OP_PURE_ABSTRACT,
            .argument_count = call->call.argument_count,
            .result_count = call->call.result_count,
        };
        for (unsigned i = 0; i < operation.argument_count; i++)
            operation.arguments[i] = arguments[i];
        if (r->expand)
            r->expand(r->data, r->b, &operation, results);
        else
            ir_abstract(r->b, &operation, results);
    }
    while (r->position + 1 < r->source.count && code[r->position + 1].op == IR_OP_RESULT) {
        ir_value result = results[code[++r->position].bits];
        map[r->position] = result ? ir_bitcast(r->b, IR_I32, result) : ir_int(r->b, 0);
    }
}

static void copy_plain(struct replay *r, const struct ir_instruction *instruction)
{
    struct ir_instruction copy = *instruction;
    for (unsigned i = 0; i < IR_MAX_OPERANDS; i++)
        copy.operands[i] = r->source.map[copy.operands[i]];
    r->source.map[r->position] = ir_emit(r->b, copy);
}

static void copy_storage(struct replay *r, const struct ir_instruction *instruction)
{
    struct replay_source *source = &r->source;
    const ir_value *operands = instruction->operands;
    enum ir_op op = instruction->op;
    if (ir_op_is(op, IR_OF_ARRAY) && !source->promoted[op == IR_OP_ARRAY ? r->position : operands[0]]) {
        source->map[r->position] = ir_track_element(r->b, source, r->position);
        if (!source->map[r->position])
            copy_plain(r, instruction);
    } else if (op == IR_OP_DECLARE || op == IR_OP_ARRAY) {
        ir_value first = operands[0] ? source->map[operands[0]] : ir_constant(r->b, instruction->type, 0);
        for (uint32_t i = 0; i < slots_declared(source, r->position); i++)
            source->slots[source->map[r->position] + i].value = first;
    } else if (op == IR_OP_GET || op == IR_OP_GET_ELEMENT) {
        uint32_t slot = replay_slot_of(source, instruction);
        source->map[r->position] = slot ? source->slots[slot].value : ir_constant(r->b, instruction->type, 0);
    } else {
        source->slots[replay_slot_of(source, instruction)].value = source->map[operands[op == IR_OP_SET ? 1 : 2]];
    }
}

static void copy_instruction(struct replay *r, const struct ir_instruction *instruction)
{
    switch (instruction->op) {
    case IR_OP_LIST:
        if (r->has_invocations)
            copy_plain(r, instruction);
        break;
    case IR_OP_INVOKE:
    case IR_OP_PURE_INVOKE:
        r->source.map[r->position] = ir_copy(r->b, r->source.code, r->position, r->source.map);
        break;
    case IR_OP_CALL:
    case IR_OP_ABSTRACT:
    case IR_OP_PURE_ABSTRACT: copy_call(r, instruction); break;
    case IR_OP_IF: open_if(r, instruction); break;
    case IR_OP_LOOP:
    case IR_OP_BLOCK: open_loop_or_block(r, instruction); break;
    case IR_OP_ELSE: open_else(r, &r->frames.items[r->frames.count - 1]); break;
    case IR_OP_END: close_frame(r, &r->frames.items[r->frames.count - 1]); break;
    case IR_OP_LEAVE: leave(r, r->source.map[instruction->operands[0]]); break;
    case IR_OP_CONSTANT: r->source.map[r->position] = ir_constant(r->b, instruction->type, instruction->bits); break;
    default: (ir_op_is(instruction->op, IR_STORAGE) ? copy_storage : copy_plain)(r, instruction); break;
    }
}

/* Where the innermost construct goes on when nothing reaches the present place. */
static ir_value next_entrance(const struct replay *r)
{
    if (!r->frames.count)
        return r->source.count;
    const struct frame *frame = &r->frames.items[r->frames.count - 1];
    const struct ir_instruction *opener = &r->source.code[frame->opener];
    return frame->in_else ? opener->construct.end : opener->construct.middle;
}

bool ir_replay(struct ir_builder *b, const struct ir_function *function, ir_expander *expand, void *data)
{
    struct replay r = {b, {.code = function->code, .count = function->count}, expand, data, .reachable = true};
    r.has_invocations = function->traits & IR_FRAMED;
    r.growth_limit = b->code.count + function->count + MAX_GROWTH;
    b->failed |= !prepare_source(&r.source);
    for (r.position = 1; r.position < function->count && !b->failed;) {
        copy_instruction(&r, &function->code[r.position]);
        r.position = r.reachable ? r.position + 1 : next_entrance(&r);
    }
    memory_free(r.source.map);
    memory_free(r.source.slots);
    memory_free(r.source.first_element);
    memory_free(r.source.elements);
    memory_free(r.facts.facts);
    array_free(&r.frames);
    array_free(&r.phis);
    return r.unrolled;
}

/* Procedures and cells keep their numbers. */
static void inline_procedures(struct ir_builder *b, const struct ir_function *function, ir_expander *expand, void *data)
{
    if (b->bodies.count)
        ir_misuse(b, "a function with procedures must be the first to bring any");
    b->cell_count = function->cell_count;
    for (uint32_t i = 0; i < function->procedure_count; i++)
        ir_declare_procedure(b);
    for (uint32_t i = 0; i < function->procedure_count; i++) {
        ir_begin_procedure(b, i + 1);
        ir_replay(b, function->procedures[i], expand, data);
        ir_end_procedure(b);
    }
}

void ir_inline(struct ir_builder *b, const struct ir_function *function, ir_expander *expand, void *data)
{
    b->failed |= !function;
    if (function && function->procedure_count)
        inline_procedures(b, function, expand, data);
    if (function)
        ir_replay(b, function, expand, data);
}
