/* Walks the function: its invariant part once, and the rest in a loop over slices. */
#include "jit/machine/lower.h"

#include "util/options/options.h"

static machine_value table_value(struct lowering *l, const uint32_t *table, enum ir_type type)
{
    if (type != IR_MASK)
        return lower_table(l, table, true);
    uint32_t words[IR_LANES], bits = 0;
    for (unsigned lane = 0; lane < IR_LANES; lane++) {
        words[lane] = -table[lane];
        bits |= table[lane] << lane;
    }
    if (lower_mask_class(l) != CLASS_MASK)
        return lower_table(l, words, true);
    machine_value splat = lower_splat(l, bits | BIT(IR_LANES));
    return lower_in_memory(l, CLASS_MASK, MACHINE_POOL, l->program->values.items[splat].displacement, false);
}

machine_value lower_vector(struct lowering *l, ir_value value)
{
    struct lower_value *v = &l->values[value];
    if (v->vector || !value)
        return v->vector;
    const struct ir_instruction *constant = &l->code[value];
    if (v->table)
        v->vector = table_value(l, v->table, constant->type);
    else
        v->vector = constant->type == IR_MASK ? lower_mask_constant(l, constant->bits)
                                              : lower_splat(l, (uint32_t)constant->bits);
    return v->vector;
}

machine_value lower_high(struct lowering *l, ir_value value)
{
    return l->code[value].op == IR_OP_CONSTANT ? lower_splat(l, l->code[value].bits >> 32) : l->values[value].high;
}

static machine_value any_lane(struct lowering *l, machine_value vector)
{
    const struct machine_register *v = &l->program->values.items[vector];
    if (v->home == HOME_MEMORY)
        return lower_in_memory(l, CLASS_SCALAR, v->base, v->displacement, true);
    return l->select->extract(l, vector);
}

static machine_value extract_scalar(struct lowering *l, ir_value value)
{
    machine_value (*extract)(struct lowering *, machine_value) =
        lower_is_varying(l, value) ? lower_first_lane : any_lane;
    machine_value low = lower_vector(l, value);
    if (l->code[value].type == IR_MASK) {
        machine_value one = lower_splat(l, 1);
        low = lower_blend(l, low, one, lower_splat(l, 0));
    }
    low = extract(l, low);
    if (!ir_is_wide(l->code[value].type))
        return low;
    machine_value high = lower_scalar_with_constant(l, IR_OP_SHL, extract(l, lower_high(l, value)), 32, true);
    return l->select->scalar(l, IR_OP_OR, high, low, true);
}

machine_value lower_scalar(struct lowering *l, ir_value value)
{
    if (l->code[value].op == IR_OP_CONSTANT)
        return lower_immediate(l, l->code[value].bits);
    return lower_is_varying(l, value) ? extract_scalar(l, value) : l->values[value].scalar;
}

machine_value lower_broadcast(struct lowering *l, machine_value scalar)
{
    const struct machine_register *v = &l->program->values.items[scalar];
    if (v->home == HOME_MEMORY)
        return lower_in_memory(l, CLASS_VECTOR, v->base, v->displacement, true);
    return l->select->broadcast(l, scalar);
}

static void spread_scalar(struct lowering *l, enum ir_type type, struct lower_value *value)
{
    if (type == IR_MASK) {
        machine_value bits = l->select->scalar(l, IR_OP_ISUB, lower_immediate(l, 0), value->scalar, false);
        value->vector = lower_mask_class(l) == CLASS_MASK ? lower_mask_from_bits(l, bits) : lower_broadcast(l, bits);
        return;
    }
    value->vector = lower_broadcast(l, value->scalar);
    if (ir_is_wide(type))
        value->high = lower_broadcast(l, lower_scalar_with_constant(l, IR_OP_USHR, value->scalar, 32, true));
}

/* Makes the forms that the value's own instruction did not. */
static void complete_value(struct lowering *l, ir_value value, machine_value first_new)
{
    struct lower_value *v = &l->values[value];
    bool is_constant = v->table || l->code[value].op == IR_OP_CONSTANT;
    if ((v->plan & PLAN_NEEDS_VECTOR) && v->scalar && !v->vector)
        spread_scalar(l, l->code[value].type, v);
    if (l->code[value].type == IR_F64)
        lower_complete_double(l, v);
    if ((l->code[value].flags & IR_SETTLED) && v->vector) {
        if (l->code[value].type == IR_F64)
            lower_settle_double(l, v);
        else
            v->vector = l->select->settle(l, v->vector);
    }
    if ((v->plan & PLAN_NEEDS_SCALAR) && !v->scalar && !is_constant)
        v->scalar = extract_scalar(l, value);

    struct machine_register *vector = &l->program->values.items[v->vector];
    if (l->target->keeps_words && v->vector >= first_new && !lower_is_varying(l, value) &&
        vector->class == CLASS_VECTOR)
        vector->is_word |= vector->home == HOME_SLOT;
}

static bool is_below_width(const struct lowering *l, ir_value count)
{
    const struct ir_instruction *source = &l->code[count], *bound = &l->code[source->operands[1]];
    return (source->op == IR_OP_AND || source->op == IR_OP_UMIN) && bound->op == IR_OP_CONSTANT && bound->bits < 32;
}

static machine_value shift(struct lowering *l, enum ir_op op, machine_value x, ir_value count)
{
    if (l->code[count].op == IR_OP_CONSTANT)
        return l->code[count].bits % 32 ? l->select->shift(l, op, x, l->code[count].bits % 32) : x;
    machine_value counts = lower_vector(l, count);
    counts = is_below_width(l, count) ? counts : l->select->operate(l, IR_OP_AND, counts, lower_splat(l, 31));
    return l->select->operate(l, op, x, counts);
}

static void lower_vector_instruction(struct lowering *l, const struct ir_instruction *instruction,
                                     struct lower_value *result)
{
    if (lower_takes_pairs(instruction) || lower_makes_pairs(instruction))
        lower_double_instruction(l, instruction, result);
    else if (instruction->op == IR_OP_MASK_FROM_BITS)
        result->vector = lower_mask_from_bits(l, lower_scalar(l, instruction->operands[0]));
    else if (ir_is_wide(instruction->type) || ir_is_wide(instruction->source_type))
        lower_wide_instruction(l, instruction, result);
    else if (instruction->op == IR_OP_BITCAST)
        result->vector = lower_vector(l, instruction->operands[0]);
    else if (ir_op_is(instruction->op, IR_SHIFTS))
        result->vector = shift(l, instruction->op, lower_vector(l, instruction->operands[0]), instruction->operands[1]);
    else if (instruction->type == IR_MASK && instruction->op != IR_OP_SELECT)
        result->vector = lower_mask_instruction(l, instruction, false, 0);
    else
        result->vector = l->select->instruction(l, instruction);
}

static void lower_instruction(struct lowering *l)
{
    ir_value value = l->position;
    const struct ir_instruction *instruction = &l->code[value];
    struct lower_value *result = &l->values[value];
    machine_value first_new = l->program->values.count;
    enum ir_op op = result->table ? IR_OP_CONSTANT : instruction->op;
    if (result->plan & (PLAN_FUSED | PLAN_MERGED))
        return;
    if (ir_op_is(op, IR_CONTROL)) {
        lower_control(l, instruction);
        return;
    }
    if (op == IR_OP_DECLARE || op == IR_OP_SET) {
        lower_variable(l, instruction);
        return;
    }
    switch (op) {
    case IR_OP_CONSTANT: break;
    case IR_OP_LIST: return;
    case IR_OP_FENCE:
        if (l->select->fence_opcode)
            lower_add(l, MACHINE_PLAIN, l->select->fence_opcode);
        return;
    case IR_OP_CALL: lower_call(l, instruction); return;
    case IR_OP_RESULT: result->vector = lower_call_result(l, instruction->bits); break;
    case IR_OP_GET: lower_variable(l, instruction); break;
    default:
        if (ir_op_is(op, IR_ACCESSES))
            lower_access(l, instruction, result);
        else if (ir_op_is(op, IR_OF_ARRAY))
            lower_array_access(l, instruction, result);
        else if (result->plan & PLAN_AS_SCALAR)
            result->scalar = lower_scalar_instruction(l, instruction);
        else
            lower_vector_instruction(l, instruction, result);
        break;
    }
    complete_value(l, value, first_new);
}

static machine_value receive(struct lowering *l, unsigned argument)
{
    struct machine_instruction *entry = lower_add(l, MACHINE_ENTRY, 0);
    entry->immediate = l->target->argument_registers[argument];
    return entry->result = lower_new(l, CLASS_SCALAR);
}

static void begin_slice(struct lowering *l)
{
    l->slice = lower_scalar_with_constant(l, IR_OP_AND, l->first_lane, IR_LANES / 2, false);
    machine_value pool = lower_address_of(l, (struct lower_address){.base = MACHINE_POOL});
    l->slice_tables = lower_address_of(l, (struct lower_address){pool, l->slice, .shift = 2});
}

/* Whether slices must run this in their order. An array's memory serves one slice at a time. */
static bool is_ordered(const struct ir_instruction *instruction)
{
    unsigned traits = ir_traits(instruction);
    if (instruction->op == IR_OP_PREFETCH)
        return false;
    return (traits & IR_EFFECT) || (traits & (IR_ACCESSES | IR_PURE)) == IR_ACCESSES ||
           (instruction->op == IR_OP_ARRAY && !(instruction->flags & IR_TABLE));
}

static enum machine_cut possible_cut(const struct lowering *l)
{
    if (!l->constructs.count)
        return CUT_OUTSIDE;
    return l->constructs.count == 1 && l->code[l->constructs.items[0].opener].op == IR_OP_LOOP ? CUT_IN_LOOP : CUT_NONE;
}

/* Segments may start between the gate and the first ordered instruction after it, but not between a construct and its
 * variables. */
static void lower_body(struct lowering *l)
{
    bool may_overlap = false, has_array = false, declaring = false;
    for (ir_value place = l->function->body_start; place < l->function->count; place++) {
        const struct ir_instruction *instruction = &l->code[l->position = l->order[place]];
        uint32_t first = l->program->code.count;
        enum machine_cut cut = may_overlap ? possible_cut(l) : CUT_NONE;
        lower_instruction(l);
        /* The end of a loop is its repeat, and then its label. */
        if (cut == CUT_IN_LOOP && instruction->op == IR_OP_END)
            lower_last(l)[-1].cut = CUT_AFTER_TRIP;
        else if (!declaring && first < l->program->code.count)
            l->program->code.items[first].cut = cut;
        has_array |= instruction->op == IR_OP_ARRAY && is_ordered(instruction);
        may_overlap = instruction->op == IR_OP_GATE ? !has_array : may_overlap && !is_ordered(instruction);
        declaring = instruction->op == IR_OP_DECLARE || (declaring && !ir_opens_construct(instruction->op));
        /* An if may have dealt with its whole body. */
        place += l->position - l->order[place];
    }
}

void lower_next_slice(struct lowering *l)
{
    lower_label(l, l->next_slice);
    lower_scalar_with_constant(l, IR_OP_IADD, l->first_lane, l->lanes, false);
    lower_last(l)->result = l->first_lane;
}

void lower_repeat_for_slices(struct lowering *l, struct lower_loop loop)
{
    l->select->compare_scalars(l, l->first_lane, loop.end_lane, false);
    lower_repeat(l, WHEN_BELOW);
}

static void lower_function(struct lowering *l)
{
    /* Instruction 0 defines nothing, so that a start of zero can mean none. */
    lower_label(l, l->program->label_count++);
    l->arguments = receive(l, 0);
    machine_value first = receive(l, 2), end = receive(l, 3);
    l->first_lane = lower_variable_from(l, l->select->scalar(l, IR_OP_LOW32, first, 0, false));
    for (l->position = 1; l->position < l->function->body_start; l->position++)
        lower_instruction(l);

    lower_add(l, MACHINE_LOOP, 0);
    struct lower_loop loop = {l->program->code.count, .end_lane = end};
    l->next_slice = l->program->label_count++;
    if (l->lanes < IR_LANES)
        begin_slice(l);
    lower_body(l);
    loop.end = l->program->code.count;
    if (l->select->tidy)
        l->select->tidy(l->program);
    if (!l->gate || l->has_call || (l->program->debug & DEBUG_NO_SEGMENTS) || !lower_in_segments(l, loop))
        lower_next_slice(l);
    lower_repeat_for_slices(l, loop);
}

/* About how many instructions or registers there will be. An array that grows leaves its old memory behind. */
static size_t expected_size(const struct lowering *l)
{
    size_t size = 32;
    for (ir_value i = 0; i < l->function->count; i++) {
        enum ir_op op = l->code[i].op;
        size += op == IR_OP_GATHER                                   ? 40
                : op == IR_OP_STORE_QUADS                            ? 10
                : op == IR_OP_LOAD_QUADS || ir_op_is(op, IR_CONTROL) ? 4
                                                                     : 1;
    }
    return size;
}

void machine_lower(struct machine_program *program, const struct ir_function *function)
{
    struct lowering l = {
        .program = program,
        .function = function,
        .code = function->code,
        .values = arena_new_array(&program->arena, struct lower_value, function->count),
        .target = program->target,
        .select = program->target->select,
        .lanes = program->target->lanes,
        .length = __builtin_ctz(program->target->lanes / 4),
        .reachable = true,
    };
    lower_plan(&l);
    lower_schedule(&l);
    size_t expected = expected_size(&l);
    if (!array_reserve_in(&program->arena, &program->code, expected) ||
        !array_reserve_in(&program->arena, &program->values, expected))
        return;
    while (program->values.count <= MACHINE_POOL)
        lower_immediate(&l, 0);
    program->scratch_size = SCRATCH_HEAD_SIZE;
    lower_function(&l);
    if (l.select->finish)
        l.select->finish(program);
}
