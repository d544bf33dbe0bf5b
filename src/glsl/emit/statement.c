/* Emits statements. A local that is never assigned to after its initializer needs no storage: it is
 * the values themselves. */
#include "glsl/emit/emitter.h"

static void emit_statements(struct emitter *e, const struct statement *statement);

static bool needs_storage(const struct variable *variable)
{
    return variable->usage.written || variable->indexed;
}

static const struct type *local_type(struct emitter *e, const struct variable *variable)
{
    const struct type *type = variable->type;
    return glsl_is_unsized(type) ? type_array(e->arena, type->element, MAX(variable->usage.needed_length, 1)) : type;
}

struct place *glsl_local_place(struct emitter *e, const struct variable *variable, const ir_value *values)
{
    if (values && !needs_storage(variable))
        return glsl_value_place(e, variable->type, values);
    struct place *place = glsl_new_place(e, local_type(e, variable), variable->indexed);
    if (values)
        glsl_store(e, place, values);
    return place;
}

static void emit_declaration(struct emitter *e, const struct statement *statement)
{
    const struct variable *variable = statement->variable;
    if ((variable->is_constant && !variable->indexed) || (!statement->expression && !variable->usage.value_uses))
        return;
    const ir_value *values = statement->expression ? glsl_emit_expression(e, statement->expression) : NULL;
    if (variable->storage != STORAGE_LOCAL) {
        if (glsl_global_place(e, variable))
            glsl_store(e, glsl_global_place(e, variable), values);
    } else if (!variable->in_switch) {
        e->frame->locals[variable->index] = glsl_local_place(e, variable, values);
    } else if (values) {
        glsl_store(e, e->frame->locals[variable->index], values);
    }
}

static bool is_known(const struct ir_builder *b, ir_value condition, bool value)
{
    uint64_t constant;
    return ir_is_constant(b, condition, &constant) && constant == value;
}

static bool is_else_if(const struct statement *otherwise)
{
    return otherwise && otherwise->kind == STATEMENT_IF && !otherwise->next;
}

static bool is_long_chain(const struct statement *statement)
{
    const unsigned most_nested = 8;
    unsigned length = 0;
    for (; length <= most_nested && is_else_if(statement->otherwise); statement = statement->otherwise)
        length++;
    return length > most_nested;
}

/* The branches of a long chain of `else if` follow one another, and each leaves a block round them all. */
static void emit_long_chain(struct emitter *e, const struct statement *statement)
{
    ir_label done = ir_block(e->b);
    const struct statement *first = statement;
    for (; statement == first || is_else_if(statement); statement = statement->otherwise) {
        ir_value condition = *glsl_emit_expression(e, statement->expression);
        if (is_known(e->b, condition, false))
            continue;
        ir_if(e->b, condition);
        emit_statements(e, statement->body);
        ir_leave(e->b, done);
        ir_end_if(e->b);
    }
    emit_statements(e, statement);
    ir_end_block(e->b);
}

static void emit_if(struct emitter *e, const struct statement *statement)
{
    ir_value condition = *glsl_emit_expression(e, statement->expression);
    if (is_known(e->b, condition, true)) {
        emit_statements(e, statement->body);
    } else if (is_known(e->b, condition, false)) {
        emit_statements(e, statement->otherwise);
    } else {
        ir_if(e->b, condition);
        emit_statements(e, statement->body);
        if (statement->otherwise)
            ir_else(e->b);
        emit_statements(e, statement->otherwise);
        ir_end_if(e->b);
    }
}

static void emit_loop_test(struct emitter *e, const struct statement *loop, ir_label label)
{
    emit_statements(e, loop->otherwise);
    if (loop->expression)
        ir_leave_if(e->b, label, ir_not(e->b, *glsl_emit_expression(e, loop->expression)));
}

static void emit_loop(struct emitter *e, const struct statement *loop)
{
    struct frame *frame = e->frame;
    ir_label outer_break = frame->break_label, outer_continue = frame->continue_label, label = ir_loop(e->b);
    if (!loop->tests_last)
        emit_loop_test(e, loop, label);
    frame->break_label = label;
    frame->continue_label = loop->has_continue ? ir_block(e->b) : IR_NONE;
    emit_statements(e, loop->body);
    if (loop->has_continue)
        ir_end_block(e->b);
    if (loop->step)
        glsl_emit_expression(e, loop->step);
    if (loop->tests_last)
        emit_loop_test(e, loop, label);
    ir_end_loop(e->b);
    frame->break_label = outer_break;
    frame->continue_label = outer_continue;
}

static ir_value matches_label(struct ir_builder *b, ir_value selector, const struct statement *label)
{
    return ir_ieq(b, selector, ir_int(b, (uint32_t)label->expression->literal));
}

static void emit_statement(struct emitter *e, const struct statement *statement);

/* Each run of statements is under the condition that one of the labels so far has matched; `break` takes out the lanes
 * that are not to fall through. Variables are declared first, as a later run may use them. */
static void emit_switch(struct emitter *e, const struct statement *choice)
{
    struct ir_builder *b = e->b;
    ir_value selector = *glsl_emit_expression(e, choice->expression), has_case = ir_bool(b, false), entered = has_case;
    for (const struct statement *statement = choice->body; statement; statement = statement->next) {
        const struct variable *variable = statement->variable;
        if (statement->kind == STATEMENT_CASE && statement->expression)
            has_case = ir_or(b, has_case, matches_label(b, selector, statement));
        else if (statement->kind == STATEMENT_DECLARATION && variable->in_switch)
            e->frame->locals[variable->index] = glsl_new_place(e, local_type(e, variable), variable->indexed);
    }

    ir_label outer_break = e->frame->break_label;
    e->frame->break_label = ir_block(b);
    for (const struct statement *statement = choice->body; statement;) {
        for (; statement && statement->kind == STATEMENT_CASE; statement = statement->next)
            entered =
                ir_or(b, entered, statement->expression ? matches_label(b, selector, statement) : ir_not(b, has_case));
        ir_if(b, entered);
        for (; statement && statement->kind != STATEMENT_CASE; statement = statement->next)
            emit_statement(e, statement);
        ir_end_if(b);
    }
    ir_end_block(b);
    e->frame->break_label = outer_break;
}

static void emit_return(struct emitter *e, const struct statement *statement)
{
    const ir_value *values = statement->expression ? glsl_emit_expression(e, statement->expression) : NULL;
    struct frame *frame = e->frame;
    frame->returned = values;
    if (frame->result && values)
        glsl_store(e, frame->result, values);
    if (frame->result)
        ir_leave(e->b, frame->return_label);
}

static void emit_statement(struct emitter *e, const struct statement *statement)
{
    glsl_emit_enter(e);
    switch (statement->kind) {
    case STATEMENT_EXPRESSION: glsl_emit_expression(e, statement->expression); break;
    case STATEMENT_DECLARATION: emit_declaration(e, statement); break;
    case STATEMENT_IF: (is_long_chain(statement) ? emit_long_chain : emit_if)(e, statement); break;
    case STATEMENT_LOOP: emit_loop(e, statement); break;
    case STATEMENT_SWITCH: emit_switch(e, statement); break;
    case STATEMENT_BREAK: ir_leave(e->b, e->frame->break_label); break;
    case STATEMENT_CONTINUE: ir_leave(e->b, e->frame->continue_label); break;
    case STATEMENT_RETURN: emit_return(e, statement); break;
    case STATEMENT_DISCARD: shader_discard(e->shader, e->b); break;
    case STATEMENT_DEMOTE: shader_demote(e->shader, e->b); break;
    case STATEMENT_CASE: break;
    }
    glsl_emit_leave(e);
}

static void emit_statements(struct emitter *e, const struct statement *statement)
{
    for (; statement; statement = statement->next)
        emit_statement(e, statement);
}

const ir_value *glsl_emit_body(struct emitter *e, const struct linked_function *linked, const struct place **locals)
{
    const struct function *function = linked->function;
    struct frame *outer = e->frame, *frame = e->frame = arena_new(e->arena, struct frame);
    frame->unit = linked->unit;
    frame->locals = locals;
    bool ends_with_return = function->body.last && function->body.last->kind == STATEMENT_RETURN;
    if (function->return_count > (uint32_t)ends_with_return) {
        frame->result = glsl_new_place(e, function->result, false);
        frame->return_label = ir_block(e->b);
    }
    emit_statements(e, function->body.first);
    e->frame = outer;
    if (!frame->result)
        return frame->returned;
    ir_end_block(e->b);
    return glsl_load(e, frame->result);
}
