/* Finds what is uniform, in an optimised function.
 *
 * A construct is varying if lanes can reach its end by different ways at once, and then so are the variables that
 * merge there. A variable that a loop carries stays uniform however lanes leave, because those that left never read it.
 * Everything starts uniform, and passes repeat until no earlier instruction has to change. */
#include "ir/instruction.h"
#include "util/memory.h"

struct analysis {
    struct ir_instruction *code;
    ir_value *owner; /* of a construct, the one around it; of a variable, the one that it is a phi node of */
    bool changed;
};

static bool is_varying(const struct analysis *a, ir_value value)
{
    return a->code[value].flags & IR_VARYING;
}

static void make_varying(struct analysis *a, ir_value value)
{
    a->changed |= !is_varying(a, value);
    a->code[value].flags |= IR_VARYING;
}

static void find_owners(struct analysis *a, const struct ir_function *function)
{
    ir_value next = IR_NONE;
    for (ir_value i = function->count; i-- > function->body_start;) {
        if (ir_opens_construct(a->code[i].op))
            next = i;
        else if (a->code[i].op == IR_OP_DECLARE)
            a->owner[i] = next;
    }
}

/* Until an array is first read, its `owner` is the last control flow before it. */
static void find_tables(struct analysis *a, const struct ir_function *function)
{
    ir_value control = function->count;
    for (ir_value i = function->body_start; i < function->count; i++) {
        const ir_value *operands = a->code[i].operands;
        enum ir_op op = a->code[i].op;
        if (ir_op_is(op, IR_CONTROL)) {
            control = i;
        } else if (op == IR_OP_ARRAY) {
            a->code[i].flags = IR_TABLE;
            a->owner[i] = control;
        } else if (op == IR_OP_GET_ELEMENT) {
            a->owner[operands[0]] = IR_NONE;
        } else if (op == IR_OP_SET_ELEMENT &&
                   (a->owner[operands[0]] != control || a->code[operands[1]].op != IR_OP_CONSTANT ||
                    a->code[operands[2]].op != IR_OP_CONSTANT)) {
            a->code[operands[0]].flags = IR_VARYING;
        }
    }
}

static void analyse_leave(struct analysis *a, ir_value leave, ir_value innermost)
{
    ir_value target = a->code[leave].operands[0];
    bool varying = false;
    for (ir_value construct = innermost; construct != target; construct = a->owner[construct])
        varying |= is_varying(a, construct);
    if (!varying)
        return;
    a->code[leave].flags |= IR_VARYING;
    make_varying(a, target);
    for (ir_value construct = innermost; construct != target; construct = a->owner[construct])
        a->code[construct].flags |= IR_ESCAPED;
}

static void analyse_set(struct analysis *a, struct ir_instruction *set)
{
    ir_variable variable = set->operands[0];
    enum ir_role role = a->code[variable].bits;
    bool masked = role == IR_GENERAL || (role != IR_CARRIED && is_varying(a, a->owner[variable]));
    set->flags = masked ? 0 : IR_UNMASKED;
    if (!masked && !is_varying(a, set->operands[1]))
        return;
    /* A merged variable is read only after its last set. */
    if (role == IR_CARRIED || role == IR_GENERAL)
        make_varying(a, variable);
    a->code[variable].flags |= IR_VARYING;
}

static void analyse_body(struct analysis *a, const struct ir_function *function)
{
    ir_value innermost = IR_NONE;
    for (ir_value i = function->body_start; i < function->count; i++) {
        struct ir_instruction *instruction = &a->code[i];
        unsigned traits = ir_op_traits[instruction->op];
        const ir_value *operands = instruction->operands;
        if (instruction->op == IR_OP_SET)
            analyse_set(a, instruction);
        else if (instruction->op == IR_OP_SET_ELEMENT)
            instruction->flags = a->code[operands[0]].flags & IR_TABLE ? IR_UNMASKED : 0;
        else if (instruction->op == IR_OP_LEAVE)
            analyse_leave(a, i, innermost);
        else if (instruction->op == IR_OP_END)
            innermost = a->owner[innermost];
        else if (traits & IR_PER_LANE)
            instruction->flags |= IR_VARYING;
        else if (!(traits & IR_PER_SLICE))
            instruction->flags |=
                (a->code[operands[0]].flags | a->code[operands[1]].flags | a->code[operands[2]].flags) & IR_VARYING;
        if (ir_opens_construct(instruction->op)) {
            a->owner[i] = innermost;
            innermost = i;
        }
    }
}

bool ir_analyse(struct ir_function *function)
{
    struct analysis a = {function->code, memory_alloc_array(function->count, sizeof(*a.owner)), true};
    if (!a.owner)
        return false;
    find_owners(&a, function);
    find_tables(&a, function);
    while (a.changed) {
        a.changed = false;
        analyse_body(&a, function);
    }
    memory_free(a.owner);
    ir_validate_after("analysis", function, true);
    return ir_find_settled(function);
}
