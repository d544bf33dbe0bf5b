/* Constructs and variables.
 *
 * A uniform construct is plain jumps. In a varying one a mask says which lanes are active, and when none is, control
 * jumps to the next place where some are waiting. So code runs only with a lane active, except for the side of an if
 * that is too cheap to be worth a jump. After a construct, the active lanes are those that entered it, unless some have
 * escaped. */
#include "jit/machine/lower.h"

#define MAX_UNGUARDED_COST 24
/* A leave is rarely taken, so the jump over it is well predicted. */
#define MAX_UNGUARDED_LEAVE_COST 6

/* Variables */

static unsigned forms_of(struct lowering *l, ir_variable variable, ir_value value, machine_value forms[2])
{
    enum ir_type type = l->code[variable].type;
    if (l->values[variable].plan & PLAN_AS_SCALAR) {
        forms[0] = value ? lower_scalar(l, value) : lower_immediate(l, 0);
        return 1;
    }
    forms[0] = value ? lower_vector(l, value) : type == IR_MASK ? lower_mask_constant(l, false) : lower_splat(l, 0);
    if (ir_is_wide(type))
        forms[1] = value ? lower_high(l, value) : forms[0];
    return 1 + ir_is_wide(type);
}

static machine_value *register_of(struct lowering *l, ir_variable variable, unsigned half)
{
    struct lower_value *v = &l->values[variable];
    return v->plan & PLAN_AS_SCALAR ? &v->scalar : half ? &v->high : &v->vector;
}

static void declare(struct lowering *l, const struct ir_instruction *declaration)
{
    ir_value owner = l->position;
    while (declaration->bits == IR_OVERWRITTEN && !ir_opens_construct(l->code[owner].op))
        owner++;
    bool needs_value = declaration->bits != IR_OVERWRITTEN || lower_is_varying(l, owner);
    machine_value forms[2];
    for (unsigned half = 0, count = forms_of(l, l->position, declaration->operands[0], forms); half < count; half++) {
        machine_value variable = lower_new_variable(l, l->program->values.items[forms[half]].class);
        *register_of(l, l->position, half) = variable;
        if (needs_value)
            lower_copy(l, MACHINE_COPY, variable, forms[half]);
    }
}

static void set(struct lowering *l, const struct ir_instruction *instruction)
{
    ir_variable variable = instruction->operands[0];
    machine_value forms[2];
    for (unsigned half = 0, count = forms_of(l, variable, instruction->operands[1], forms); half < count; half++) {
        machine_value target = *register_of(l, variable, half);
        if (l->code[variable].bits == IR_CARRIED) {
            /* Another variable's new value may be this one's old, so all are copied before any is set. */
            machine_value copy = lower_new(l, l->program->values.items[target].class);
            l->program->values.items[copy].hint = target;
            lower_copy(l, MACHINE_COPY, copy, forms[half]);
            array_push_in(&l->program->arena, &l->carried, copy);
        } else if ((instruction->flags & IR_UNMASKED) || !l->active) {
            lower_copy(l, MACHINE_COPY, target, forms[half]);
        } else {
            lower_blend(l, l->active, forms[half], target);
            lower_last(l)->result = target;
        }
    }
}

void lower_variable(struct lowering *l, const struct ir_instruction *instruction)
{
    if (instruction->op == IR_OP_DECLARE) {
        declare(l, instruction);
    } else if (instruction->op == IR_OP_SET) {
        set(l, instruction);
    } else {
        /* The variable is not set again while the value is in use. */
        const struct lower_value *variable = &l->values[instruction->operands[0]];
        struct lower_value *result = &l->values[l->position];
        result->scalar = variable->scalar;
        result->vector = variable->vector;
        result->high = variable->high;
    }
}

/* Constructs */

static struct lower_construct *innermost(struct lowering *l)
{
    return &l->constructs.items[l->constructs.count - 1];
}

static machine_value active_mask(struct lowering *l)
{
    return l->active ? l->active : lower_mask_constant(l, true);
}

/* Where to go with no lane active: the next place where some may wait, or the end of `target` if that comes first. */
static uint32_t next_stop(struct lowering *l, ir_label target)
{
    const struct lower_construct *construct = innermost(l);
    while (construct->opener != target && !lower_is_varying(l, construct->opener))
        construct--;
    return construct->in_else ? construct->end_label : construct->else_label;
}

static void arrive(struct lowering *l, const struct lower_construct *construct)
{
    if (!construct->arriving || !l->reachable)
        return;
    machine_value lanes = active_mask(l);
    if (lower_is_varying(l, construct->opener))
        lanes = lower_mask_op(l, IR_OP_OR, construct->arriving, lanes);
    lower_copy(l, MACHINE_COPY, construct->arriving, lanes);
}

static bool needs_guard(const struct lowering *l, ir_value first, ir_value end)
{
    bool leaves = l->code[end - 1].op == IR_OP_LEAVE;
    unsigned cost = 0;
    for (ir_value i = first; i < end - leaves; i++) {
        const struct ir_instruction *instruction = &l->code[i];
        unsigned traits = ir_traits(instruction);
        bool reads_a_lane = ((traits & IR_ACCESSES) || instruction->op == IR_OP_MASK_FROM_BITS) &&
                            lower_is_varying(l, instruction->operands[0]);
        bool is_cheap =
            (traits & (IR_PURE | IR_EXPENSIVE)) == IR_PURE && !ir_is_wide(instruction->source_type) && !reads_a_lane;
        cost += instruction->op != IR_OP_BITCAST && instruction->op != IR_OP_LOAD;
        if ((!is_cheap && instruction->op != IR_OP_SET) ||
            cost > (leaves ? MAX_UNGUARDED_LEAVE_COST : MAX_UNGUARDED_COST))
            return true;
    }
    return false;
}

static struct lower_construct *open_construct(struct lowering *l, const struct ir_instruction *opener)
{
    bool has_else = opener->construct.middle != opener->construct.end;
    struct lower_construct construct = {l->position, l->active, .in_else = !has_else, .is_guarded = true};
    construct.else_label = l->program->label_count++;
    construct.end_label = l->program->label_count++;
    if (opener->flags & IR_ESCAPED)
        construct.arriving = lower_new_variable(l, lower_mask_class(l));
    array_push_in(&l->program->arena, &l->constructs, construct);
    return innermost(l);
}

static struct lower_construct *find_construct(struct lowering *l, ir_label label)
{
    struct lower_construct *construct = innermost(l);
    while (construct->opener != label)
        construct--;
    return construct;
}

static void open_uniform_if(struct lowering *l, const struct ir_instruction *opener)
{
    const struct ir_instruction *leave = opener + 1;
    if (opener->construct.end == l->position + 2 && leave->op == IR_OP_LEAVE && !(leave->flags & IR_VARYING)) {
        const struct lower_construct *target = find_construct(l, leave->operands[0]);
        if (!target->arriving) {
            lower_jump(l, lower_test(l, opener->operands[0]), target->end_label);
            l->position = opener->construct.end;
            return;
        }
    }
    struct lower_construct *construct = open_construct(l, opener);
    if (construct->in_else)
        arrive(l, construct);
    lower_jump(l, lower_test(l, opener->operands[0]) ^ 1,
               construct->in_else ? construct->end_label : construct->else_label);
}

static void open_varying_if(struct lowering *l, const struct ir_instruction *opener)
{
    struct lower_construct *construct = open_construct(l, opener);
    machine_value taking = lower_mask_within(l, opener->operands[0], false, l->active);
    if (construct->arriving || !construct->in_else)
        construct->skipping = lower_mask_op(l, IR_OP_AND_NOT, l->active, taking);
    if (construct->arriving)
        lower_copy(l, MACHINE_COPY, construct->arriving,
                   construct->in_else ? construct->skipping : lower_mask_constant(l, false));
    l->active = taking;
    construct->is_guarded = needs_guard(l, l->position + 1, opener->construct.middle);
    if (construct->is_guarded)
        lower_jump_if_none(l, l->active, next_stop(l, IR_NONE));
}

static void open_else(struct lowering *l, struct lower_construct *construct)
{
    bool varying = lower_is_varying(l, construct->opener);
    arrive(l, construct);
    if (!varying && l->reachable)
        lower_jump(l, WHEN_ALWAYS, construct->end_label);
    lower_label(l, construct->else_label);
    l->reachable = construct->in_else = true;
    construct->is_rare = l->code[l->position].bits == IR_RARE;
    l->rare_depth += construct->is_rare;
    l->active = varying ? construct->skipping : construct->entering;
    construct->is_guarded = !varying || needs_guard(l, l->position + 1, l->code[construct->opener].construct.end);
    if (varying && construct->is_guarded)
        lower_jump_if_none(l, l->active, construct->end_label);
}

static void open_loop_or_block(struct lowering *l, const struct ir_instruction *opener)
{
    struct lower_construct *construct = open_construct(l, opener);
    if (construct->arriving && (opener->flags & IR_VARYING))
        lower_copy(l, MACHINE_COPY, construct->arriving, lower_mask_constant(l, false));
    if (opener->op != IR_OP_LOOP)
        return;
    if (opener->flags & (IR_VARYING | IR_ESCAPED)) {
        construct->looping = lower_new_variable(l, lower_mask_class(l));
        lower_copy(l, MACHINE_COPY, construct->looping, active_mask(l));
        l->active = construct->looping;
    }
    lower_add(l, MACHINE_LOOP, 0);
}

static void repeat(struct lowering *l, const struct lower_construct *loop)
{
    if (loop->looping && l->reachable)
        lower_copy(l, MACHINE_CARRY, loop->looping, l->active);
    array_for_each (copy, &l->carried)
        lower_copy(l, MACHINE_CARRY, l->program->values.items[*copy].hint, *copy);
    l->carried.count = 0;
    lower_repeat(l, WHEN_ALWAYS);
}

static void close_construct(struct lowering *l)
{
    struct lower_construct construct = *innermost(l);
    if (l->code[construct.opener].op == IR_OP_LOOP)
        repeat(l, &construct);
    else
        arrive(l, &construct);
    l->constructs.count--;
    l->rare_depth -= construct.is_rare;
    lower_label(l, construct.end_label);
    l->reachable = true;
    l->active = construct.arriving ? construct.arriving : construct.entering;
    if (construct.arriving && lower_is_varying(l, construct.opener))
        lower_jump_if_none(l, l->active, next_stop(l, IR_NONE));
}

static void leave(struct lowering *l, ir_label label)
{
    arrive(l, find_construct(l, label));
    if (innermost(l)->is_guarded)
        lower_jump(l, WHEN_ALWAYS, next_stop(l, label));
    l->reachable = false;
}

static void gate(struct lowering *l, const struct ir_instruction *instruction)
{
    if (!lower_is_constant(l, instruction->operands[0], true)) {
        machine_value mask = lower_vector(l, instruction->operands[0]);
        lower_jump_if_none(l, mask, l->next_slice);
        l->active = instruction->bits ? mask : 0;
    }
    l->gate = l->program->code.count;
}

void lower_control(struct lowering *l, const struct ir_instruction *instruction)
{
    switch (instruction->op) {
    case IR_OP_IF: (instruction->flags & IR_VARYING ? open_varying_if : open_uniform_if)(l, instruction); break;
    case IR_OP_ELSE: open_else(l, innermost(l)); break;
    case IR_OP_END: close_construct(l); break;
    case IR_OP_LEAVE: leave(l, instruction->operands[0]); break;
    case IR_OP_YIELD: lower_add(l, MACHINE_YIELD, 0); break;
    case IR_OP_GATE: gate(l, instruction); break;
    default: open_loop_or_block(l, instruction); break;
    }
}
