/* Checks the rules that the passes and the executors rely on, in one walk. Each check gives the rule that is broken. */
#include "ir/builder.h"
#include "util/log.h"
#include "util/options/options.h"

#define REQUIRE(condition, rule) \
    do {                         \
        if (!(condition))        \
            return rule;         \
    } while (0)

struct validation {
    const struct ir_function *function;
    const struct ir_instruction *code;
    struct {
        ir_value side;    /* the opener or else of the stretch that it is in */
        ir_value visible; /* of an opener or an else: the last place that may use that stretch's values */
    } * notes;
    ir_value side;
    bool has_gate;
};

static ir_value opener_of(const struct validation *v, ir_value side)
{
    return v->code[side].op == IR_OP_ELSE ? v->code[side].operands[0] : side;
}

static const char *check_operands(const struct validation *v, ir_value i)
{
    const struct ir_instruction *instruction = &v->code[i];
    bool is_invariant = i < v->function->body_start;
    REQUIRE(instruction->op && instruction->op < IR_OP_COUNT && instruction->type <= IR_F64, "an unknown operation");
    REQUIRE(is_invariant == !!(instruction->flags & IR_INVARIANT), "invariant instructions come before the others");
    REQUIRE(!is_invariant || (ir_traits(instruction) & IR_PURE), "an invariant instruction is pure");
    for (unsigned n = 0; n < IR_MAX_OPERANDS; n++) {
        ir_value operand = instruction->operands[n];
        REQUIRE(operand < i, "an operand comes before its user");
        REQUIRE(i <= v->notes[v->notes[operand].side].visible, "a value is used only in the construct that made it");
    }
    return NULL;
}

static const char *check_arithmetic(const struct validation *v, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    enum ir_op op = instruction->op;
    enum ir_type type = instruction->type, x = v->code[operands[0]].type, y = v->code[operands[1]].type;
    REQUIRE(operands[0] && instruction->source_type == x, "the source type is that of the first operand");
    REQUIRE(!ir_needs_expansion(instruction), "division and 64-bit conversions are expanded");
    if (op == IR_OP_SELECT)
        return x == IR_MASK && y == type && v->code[operands[2]].type == type ? NULL : "a select's sides have its type";
    REQUIRE(!operands[1] || y == (ir_op_is(op, IR_SHIFTS) ? IR_I32 : x), "operands have one type");
    REQUIRE(op == IR_OP_FMA ? v->code[operands[2]].type == x : !operands[2], "only an FMA has a third number");
    REQUIRE(!ir_op_is(op, IR_FLOAT_MATH | IR_INT_MATH) || type == x, "arithmetic gives the type of its operands");
    REQUIRE(!ir_op_is(op, IR_FLOAT_MATH | IR_COMPARES_FLOATS) || ir_is_float(x), "a float operation takes floats");
    REQUIRE(!ir_op_is(op, IR_INT_MATH | IR_COMPARES_INTS) || !ir_is_float(x), "an integer operation takes no float");
    REQUIRE(x != IR_MASK || ir_op_is(op, IR_LOGIC), "only logic takes masks");
    REQUIRE(!ir_is_comparison(op) || type == IR_MASK, "a comparison gives a mask");
    REQUIRE(op != IR_OP_BITCAST || ir_is_wide(type) == ir_is_wide(x), "a bit cast keeps the width");
    return NULL;
}

static bool is_absent_or(const struct validation *v, ir_value value, enum ir_type type)
{
    return !value || v->code[value].type == type;
}

static const char *check_access(const struct validation *v, const struct ir_instruction *access)
{
    const ir_value *operands = access->operands;
    unsigned size = access->access.size;
    REQUIRE(v->code[operands[IR_POINTER]].type == IR_I64, "a pointer is a 64-bit integer");
    REQUIRE(is_absent_or(v, operands[IR_OFFSETS], IR_I32), "offsets are 32-bit integers");
    REQUIRE(is_absent_or(v, operands[IR_STORE_MASK], IR_MASK), "a store's mask is a mask");
    REQUIRE(!ir_is_float(v->code[operands[IR_STORED]].type), "a float is stored as its bits");
    REQUIRE(size == 1 || size == 2 || size == 4, "an element has 1, 2 or 4 bytes");
    return NULL;
}

static const char *check_storage(const struct validation *v, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    const struct ir_instruction *owner = &v->code[operands[0]];
    enum ir_op op = instruction->op;
    if (op == IR_OP_DECLARE || op == IR_OP_ARRAY)
        return is_absent_or(v, operands[0], instruction->type) ? NULL : "a variable's first value has its type";
    bool of_array = ir_op_is(op, IR_OF_ARRAY);
    REQUIRE(owner->op == (of_array ? IR_OP_ARRAY : IR_OP_DECLARE), "a get or set names its declaration");
    REQUIRE(!of_array || (operands[1] && v->code[operands[1]].type == IR_I32), "an index is a 32-bit integer");
    const struct ir_instruction *value = ir_op_is(op, IR_UPDATES) ? &v->code[operands[1 + of_array]] : instruction;
    REQUIRE(value->type == owner->type, "a variable or array holds one type");
    return NULL;
}

static const char *check_control(struct validation *v, ir_value i)
{
    const struct ir_instruction *instruction = &v->code[i], *named = &v->code[instruction->operands[0]];
    enum ir_op op = instruction->op;
    REQUIRE((op != IR_OP_IF && op != IR_OP_GATE) || named->type == IR_MASK, "a condition is a mask");
    if (ir_opens_construct(op)) {
        ir_value middle = instruction->construct.middle, end = instruction->construct.end;
        REQUIRE(i < middle && middle <= end && end < v->notes[v->side].visible, "constructs nest");
        REQUIRE(v->code[end].op == IR_OP_END && (middle == end || (op == IR_OP_IF && v->code[middle].op == IR_OP_ELSE)),
                "a construct knows its else and its end");
        v->notes[v->side = i].visible = middle;
    } else if (op == IR_OP_ELSE || op == IR_OP_END) {
        REQUIRE(instruction->operands[0] == opener_of(v, v->side) && i == v->notes[v->side].visible,
                "an else or end closes the innermost construct");
        v->side = op == IR_OP_ELSE ? i : v->notes[instruction->operands[0]].side;
        v->notes[i].visible = named->construct.end;
    } else if (op == IR_OP_LEAVE) {
        REQUIRE((named->op == IR_OP_LOOP || named->op == IR_OP_BLOCK) && i < named->construct.end,
                "only an enclosing loop or block is left");
    } else if (op == IR_OP_GATE) {
        REQUIRE(!v->side && !v->has_gate, "there is one gate at most, outside all constructs");
        v->has_gate = true;
    }
    return NULL;
}

static const char *check_uniformity(const struct validation *v, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    enum ir_op op = instruction->op;
    bool is_varying = instruction->flags & IR_VARYING;
    REQUIRE(is_varying || !ir_op_is(op, IR_PER_LANE), "a value for each lane is varying");
    REQUIRE(!is_varying || !ir_op_is(op, IR_PER_SLICE), "a value for the slice is uniform");
    bool inherits = ir_op_is(op, IR_LANEWISE) || op == IR_OP_GET || op == IR_OP_IF;
    for (unsigned n = 0; inherits && n < 3; n++)
        REQUIRE(is_varying || !(v->code[operands[n]].flags & IR_VARYING), "what a varying value decides is varying");
    REQUIRE(op != IR_OP_SET || (v->code[operands[0]].flags & IR_VARYING) || !(v->code[operands[1]].flags & IR_VARYING),
            "a uniform variable is set to uniform values");
    return NULL;
}

static const char *check_instruction(struct validation *v, ir_value i, bool is_analysed)
{
    const struct ir_instruction *instruction = &v->code[i];
    const char *rule = check_operands(v, i);
    if (rule)
        return rule;
    v->notes[i].side = v->side;
    enum ir_op op = instruction->op;
    rule = ir_op_is(op, IR_LANEWISE)   ? check_arithmetic(v, instruction)
           : ir_op_is(op, IR_ACCESSES) ? check_access(v, instruction)
           : ir_op_is(op, IR_STORAGE)  ? check_storage(v, instruction)
           : ir_op_is(op, IR_CONTROL)  ? check_control(v, i)
                                       : NULL;
    return rule || !is_analysed ? rule : check_uniformity(v, instruction);
}

const char *ir_validate(const struct ir_function *function, bool is_analysed, ir_value *place)
{
    struct validation v = {function, function->code, .notes = memory_alloc_array(function->count, sizeof(*v.notes))};
    if (!v.notes)
        return NULL;
    v.notes[IR_NONE].visible = function->count;
    const char *rule = NULL;
    for (ir_value i = 1; !rule && i < function->count; i++)
        rule = check_instruction(&v, *place = i, is_analysed);
    memory_free(v.notes);
    return rule;
}

void ir_validate_after(const char *pass, const struct ir_function *function, bool is_analysed)
{
    ir_value place;
    const char *rule =
        function && (options_get()->debug & DEBUG_VALIDATE) ? ir_validate(function, is_analysed, &place) : NULL;
    if (!rule)
        return;
    ir_print(function);
    log_line("after %s, instruction %u of %s breaks a rule: %s", pass, place, function->name, rule);
    __builtin_trap();
}
