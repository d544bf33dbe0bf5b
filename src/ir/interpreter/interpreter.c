/* Turns a function into steps, and runs them. An operation with no step of its own is left to ir_evaluate. */
#include "ir/interpreter/step.h"

#include <string.h>

#include "util/array.h"

struct interpreter {
    size_t scratch_size, size;
    struct step steps[];
};

struct translation {
    const struct ir_function *function;
    const struct ir_instruction *code;
    step_chooser *choosers[3];
    uint32_t *rows, *first_steps; /* by instruction */
    ir_value position;
    ARRAY(struct step) steps;
    ARRAY(ir_value) entrances; /* of the open constructs: where each goes on when no lane is active */
    ARRAY(uint32_t) jumps;     /* the steps whose `idle` is still an instruction */
    bool failed;
};

static step_function *choose(const struct translation *t, unsigned op)
{
    step_function *function = NULL;
    for (unsigned i = 0; !function && i < ARRAY_LENGTH(t->choosers); i++)
        function = t->choosers[i](op, t->code, &t->code[t->position]);
    return function;
}

static void add(struct translation *t, unsigned op, struct step step)
{
    step.function = choose(t, op);
    t->failed |= !array_push(&t->steps, step);
}

/* The instruction's rows and bits as they stand. */
static struct step plain_step(const struct translation *t)
{
    const struct ir_instruction *instruction = &t->code[t->position];
    const ir_value *operands = instruction->operands;
    return (struct step){NULL,
                         t->rows[t->position],
                         t->rows[operands[0]],
                         t->rows[operands[1]],
                         t->rows[operands[2]],
                         .bits = instruction->bits};
}

static void add_copy(struct translation *t, unsigned op, uint32_t to, uint32_t from, enum ir_type type)
{
    for (uint32_t offset = 0; offset < ir_word_count(type) * IR_ROW_SIZE; offset += IR_ROW_SIZE)
        add(t, op, (struct step){.result = to + offset, .x = from + offset});
}

static void add_constant(struct translation *t, uint32_t row, enum ir_type type, uint64_t bits)
{
    add(t, IR_OP_CONSTANT, (struct step){.result = row, .bits = type == IR_MASK ? -bits : bits});
    if (ir_is_wide(type))
        add(t, IR_OP_CONSTANT, (struct step){.result = row + IR_ROW_SIZE, .bits = bits >> 32});
}

/* Values */

static bool works_row_by_row(enum ir_op op)
{
    return ir_op_is(op, IR_LOGIC) || op == IR_OP_SELECT || op == IR_OP_FIRST_LANE;
}

static void add_arithmetic(struct translation *t, const struct ir_instruction *instruction)
{
    struct step step = plain_step(t);
    enum ir_op op = instruction->op;
    if (op == IR_OP_JOIN64) {
        add_copy(t, HELPER_COPY, step.result, step.x, IR_I32);
        add_copy(t, HELPER_COPY, step.result + IR_ROW_SIZE, step.y, IR_I32);
    } else if (ir_op_is(op, IR_REGROUPS)) {
        add_copy(t, HELPER_COPY, step.result, step.x + (op == IR_OP_HIGH32 ? IR_ROW_SIZE : 0), instruction->type);
    } else if (works_row_by_row(op) && ir_is_wide(instruction->type)) {
        add(t, op, step);
        add(t, op,
            (struct step){NULL, step.result + IR_ROW_SIZE, step.x + (op == IR_OP_SELECT ? 0 : IR_ROW_SIZE),
                          step.y + IR_ROW_SIZE, step.z + IR_ROW_SIZE, .bits = 0});
    } else if (choose(t, op)) {
        add(t, op, step);
    } else {
        step.instruction = instruction;
        add(t, HELPER_EVALUATE, step);
        if (instruction->type == IR_MASK)
            add_copy(t, HELPER_WIDEN_MASK, step.result, step.result, IR_MASK);
    }
}

static uint32_t word_row(unsigned word)
{
    return (uint32_t)offsetof(struct run, words) + word * IR_ROW_SIZE;
}

static void add_access(struct translation *t, const struct ir_instruction *access)
{
    const ir_value *operands = access->operands;
    struct step step = plain_step(t);
    step.displacement = access->access.displacement;
    step.detail = access->access.which;
    if (access->op == IR_OP_ATOMIC) {
        add_copy(t, HELPER_COPY, word_row(0), t->rows[operands[IR_EXPECTED]], IR_I32);
        if (operands[IR_STORE_MASK])
            add_copy(t, HELPER_COPY, word_row(1), t->rows[operands[IR_STORE_MASK]], IR_MASK);
        else
            add_constant(t, word_row(1), IR_MASK, true);
        step.detail = access->access.atomic | (uint32_t)access->access.is_private << 8;
    } else if (access->op == IR_OP_LOOKUP_PAIR) {
        step.detail = (uint32_t)t->code[operands[IR_STORED]].bits;
    } else if (ir_op_is(access->op, IR_EFFECT)) {
        step.result = t->rows[operands[IR_STORE_MASK]];
    }
    if (access->op != IR_OP_PREFETCH)
        add(t, access->op, step);
}

static void add_call(struct translation *t, const struct ir_instruction *call)
{
    ir_value arguments[IR_MAX_CALL_WORDS];
    ir_read_arguments(t->code, call, arguments);
    for (unsigned i = 0; i < call->call.argument_count; i++) {
        if (arguments[i])
            add_copy(t, t->code[arguments[i]].type == IR_MASK ? HELPER_NARROW_MASK : HELPER_COPY, word_row(i),
                     t->rows[arguments[i]], IR_I32);
        else
            add_constant(t, word_row(i), IR_I32, 0);
    }
    add(t, IR_OP_CALL, plain_step(t));
}

static void add_element(struct translation *t, const struct ir_instruction *access)
{
    const struct ir_instruction *index = &t->code[access->operands[1]];
    struct step step = plain_step(t);
    step.bits = t->code[access->operands[0]].bits;
    uint32_t row = step.x + (uint32_t)index->bits * IR_ROW_SIZE;
    bool is_one_row = index->op == IR_OP_CONSTANT && index->bits < step.bits;
    if (!is_one_row)
        add(t, access->op, step);
    else if (access->op == IR_OP_GET_ELEMENT)
        add_copy(t, HELPER_COPY, step.result, row, IR_I32);
    else
        add_copy(t, access->flags & IR_UNMASKED ? HELPER_COPY : HELPER_COPY_ACTIVE, row, step.z, IR_I32);
}

static void add_storage(struct translation *t, const struct ir_instruction *instruction)
{
    struct step step = plain_step(t);
    if (instruction->op == IR_OP_ARRAY)
        add(t, IR_OP_ARRAY, step);
    else if (ir_op_is(instruction->op, IR_OF_ARRAY))
        add_element(t, instruction);
    else if (instruction->op == IR_OP_SET)
        add_copy(t, instruction->flags & IR_UNMASKED ? HELPER_COPY : HELPER_COPY_ACTIVE, step.x, step.y,
                 t->code[instruction->operands[0]].type);
    else if (instruction->operands[0])
        add_copy(t, HELPER_COPY, step.result, step.x, instruction->type);
    else
        add_constant(t, step.result, instruction->type, 0);
}

/* Control flow */

static void add_jump(struct translation *t, unsigned op, struct step step, ir_value idle)
{
    step.idle = (int32_t)idle;
    t->failed |= !array_push(&t->jumps, t->steps.count);
    add(t, op, step);
}

static ir_value *entrance(const struct translation *t)
{
    return &t->entrances.items[t->entrances.count - 1];
}

static void add_opener(struct translation *t, const struct ir_instruction *opener)
{
    struct step step = plain_step(t);
    if (opener->op == IR_OP_IF && opener[1].op == IR_OP_LEAVE && opener->construct.end == t->position + 2) {
        step.result = t->rows[opener[1].operands[0]];
        add_jump(t, HELPER_LEAVE_IF, step, *entrance(t));
        t->position += 2;
        return;
    }
    add_jump(t, opener->op, step, opener->construct.middle);
    t->failed |= !array_push(&t->entrances, opener->construct.middle);
}

static void add_control(struct translation *t, const struct ir_instruction *instruction)
{
    ir_value named = instruction->operands[0];
    struct step step = plain_step(t);
    unsigned op = instruction->op;
    if (op == IR_OP_ELSE)
        *entrance(t) = t->code[named].construct.end;
    else if (op == IR_OP_END)
        t->entrances.count--;
    if (op == IR_OP_END && t->code[named].op == IR_OP_LOOP) {
        op = HELPER_REPEAT;
        step.back = (int32_t)(t->first_steps[named] + 1 - t->steps.count);
    }
    step.y = (uint32_t)instruction->bits;
    add_jump(t, op, step, *entrance(t));
}

/* The whole function */

static void add_instruction(struct translation *t)
{
    const struct ir_instruction *instruction = &t->code[t->position];
    enum ir_op op = instruction->op;
    uint32_t row = t->rows[t->position];
    if (op == IR_OP_LIST || rows_are_shared(t->code, instruction))
        return;
    if (op == IR_OP_CONSTANT)
        add_constant(t, row, instruction->type, instruction->bits);
    else if (op == IR_OP_CALL)
        add_call(t, instruction);
    else if (ir_op_is(op, IR_ACCESSES))
        add_access(t, instruction);
    else if (ir_op_is(op, IR_STORAGE))
        add_storage(t, instruction);
    else if (ir_op_is(op, IR_CONTROL))
        (ir_opens_construct(op) ? add_opener : add_control)(t, instruction);
    else
        add_arithmetic(t, instruction);
    /* Every step on doubles gives canonical NaNs. */
    if ((instruction->flags & IR_SETTLED) && instruction->type == IR_F32)
        add_copy(t, HELPER_SETTLE, row, row, IR_F32);
}

static bool fills_table(const struct translation *t)
{
    const struct ir_instruction *instruction = &t->code[t->position];
    const struct ir_instruction *array =
        instruction->op == IR_OP_SET_ELEMENT ? &t->code[instruction->operands[0]] : instruction;
    return array->op == IR_OP_ARRAY && (array->flags & IR_TABLE);
}

static void translate(struct translation *t)
{
    const struct ir_function *function = t->function;
    t->failed = !array_reserve(&t->steps, function->count + 64) || !array_push(&t->entrances, function->count);
    for (t->position = 1; t->position < function->count; t->position++) {
        if (t->position < function->body_start || fills_table(t))
            add_instruction(t);
    }
    uint32_t body = t->steps.count;
    for (t->position = function->body_start; t->position < function->count && !t->failed; t->position++) {
        t->first_steps[t->position] = t->steps.count;
        if (!fills_table(t))
            add_instruction(t);
    }
    t->first_steps[function->count] = t->steps.count;
    t->position = IR_NONE;
    add(t, HELPER_NEXT_BATCH, (struct step){.back = (int32_t)(body - t->steps.count)});
    for (uint32_t i = 0; i < t->jumps.count && !t->failed; i++) {
        struct step *step = &t->steps.items[t->jumps.items[i]];
        step->idle = (int32_t)(t->first_steps[step->idle] - t->jumps.items[i]);
    }
}

struct interpreter *interpreter_create(const struct ir_function *function, UNUSED enum isa isa)
{
    struct translation t = {
        function,
        function->code,
        {VECTOR_SELECT_FOR(isa, choose_arithmetic_step), VECTOR_SELECT_FOR(isa, choose_memory_step),
         VECTOR_SELECT_FOR(isa, choose_control_step)},
        .rows = memory_alloc_array(2 * (size_t)function->count + 1, sizeof(uint32_t)),
    };
    size_t scratch_size = t.rows ? rows_allocate(function, t.rows) : 0;
    struct interpreter *interpreter = NULL;
    if (scratch_size) {
        t.first_steps = t.rows + function->count;
        translate(&t);
    }
    size_t size = t.steps.count * sizeof(struct step);
    if (scratch_size && !t.failed && (interpreter = memory_alloc(sizeof(*interpreter) + size))) {
        *interpreter = (struct interpreter){scratch_size, size + function->count * sizeof(*function->code)};
        memcpy(interpreter->steps, t.steps.items, size);
    }
    memory_free(t.rows);
    array_free(&t.steps);
    array_free(&t.entrances);
    array_free(&t.jumps);
    return interpreter;
}

size_t interpreter_size(const struct interpreter *interpreter)
{
    return interpreter->size;
}

size_t interpreter_scratch_size(const struct interpreter *interpreter)
{
    return interpreter->scratch_size;
}

enum ir_outcome interpreter_resume(void *scratch)
{
    struct run *run = scratch;
    for (const struct step *step = run->next; step;)
        step = step->function(step, run);
    return run->outcome;
}

enum ir_outcome interpreter_run(const struct interpreter *interpreter, const void *arguments, void *scratch,
                                uint32_t first, uint32_t end)
{
    if (first / IR_LANES >= end / IR_LANES)
        return IR_FINISHED;
    struct run *run = scratch;
    run->arguments = arguments;
    run->next = interpreter->steps;
    run->batch = first / IR_LANES;
    run->end_batch = end / IR_LANES;
    run->active = ALL_LANES;
    run->budget = IR_LOOP_BUDGET;
    return interpreter_resume(scratch);
}
