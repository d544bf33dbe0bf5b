/* Builds procedures and their invocations. Until lift.c cuts it out, a body is a stretch of the builder's code that
 * starts with a numbered NOP. It has a table of values to itself, so it shares none with the code round it. */
#include "ir/procedure.h"

#include "ir/builder.h"
#include "util/options/options.h"

/* Up to this cost everything is inlined, which gives the fastest code. Such a shader takes some 50 ms to compile. */
#define INLINING_BUDGET (1u << 18)
/* An invocation takes as long as a hundred instructions. So a function is worth inlining up to the first of these
 * costs, and beyond the budget up to the second, where the copy is hardly larger than an invocation. */
#define CHEAP_FUNCTION 512
#define TINY_FUNCTION 64

uint32_t ir_cost(const struct ir_builder *b, uint32_t work)
{
    return b->code.count + b->abstract_cost + work;
}

bool ir_prefers_procedure(struct ir_builder *b, uint32_t cost, uint32_t work)
{
    if (cost <= TINY_FUNCTION || (b->debug & DEBUG_NO_INLINE))
        return b->debug & DEBUG_NO_INLINE;
    b->outgrew_inlining = ir_cost(b, work) > INLINING_BUDGET;
    return b->outgrew_inlining || (b->shares_early && cost > CHEAP_FUNCTION);
}

bool ir_outgrew_inlining(const struct ir_builder *b)
{
    return b->outgrew_inlining;
}

void ir_share_early(struct ir_builder *b)
{
    b->shares_early = true;
}

/* Bodies */

ir_procedure ir_declare_procedure(struct ir_builder *b)
{
    b->failed |= !array_push(&b->bodies, (struct ir_body){0});
    return b->bodies.count;
}

static void swap_tables(struct ir_builder *b, struct ir_body *body)
{
    struct ir_table table = b->table;
    b->table = body->other_table;
    body->other_table = table;
}

void ir_begin_procedure(struct ir_builder *b, ir_procedure procedure)
{
    ir_value start = ir_emit(b, (struct ir_instruction){IR_OP_NOP, IR_I32, .bits = procedure});
    if (b->failed)
        return;
    struct ir_body *body = ir_body_of(b, procedure);
    body->start = start;
    body->outer = b->procedure;
    b->procedure = procedure;
    swap_tables(b, body);
}

/* A vote depends on which lanes are active, and a variable on when it is read. */
static bool is_pure(const struct ir_builder *b, const struct ir_body *body)
{
    for (ir_value i = body->start; i < body->end; i++) {
        const struct ir_instruction *instruction = ir_at(b, i);
        unsigned traits = ir_traits(instruction);
        ir_value owner = instruction->operands[0];
        bool reaches_out = (traits & (IR_STORAGE | IR_UPDATES)) && owner && owner < body->start;
        bool reads_memory = (traits & (IR_ACCESSES | IR_PURE)) == IR_ACCESSES;
        if (instruction->op != IR_OP_RETURN && (reaches_out || reads_memory || (traits & (IR_EFFECT | IR_REDUCES))))
            return false;
    }
    return true;
}

void ir_end_procedure(struct ir_builder *b)
{
    if (b->failed)
        return;
    struct ir_body *body = ir_body_of(b, b->procedure);
    body->end = b->code.count;
    body->is_pure = is_pure(b, body);
    b->procedure = body->outer;
    memory_free(b->table.entries);
    b->table = (struct ir_table){0};
    swap_tables(b, body);
}

ir_value ir_parameter(struct ir_builder *b, unsigned word)
{
    return ir_emit(b, (struct ir_instruction){IR_OP_PARAMETER, IR_I32, .bits = word});
}

void ir_return(struct ir_builder *b, unsigned word, ir_value value)
{
    ir_emit(b, (struct ir_instruction){IR_OP_RETURN, .operands = {ir_bitcast(b, IR_I32, value)}, .bits = word});
}

/* Invocations */

void ir_invoke(struct ir_builder *b, ir_procedure procedure, const ir_value *arguments, unsigned argument_count,
               ir_value *results, unsigned result_count)
{
    bool pure = !b->failed && ir_body_of(b, procedure)->is_pure;
    if (b->procedure)
        b->failed |= !array_push(&b->invocations, (struct ir_invocation){b->procedure, procedure, 0});
    struct ir_instruction call = {pure ? IR_OP_PURE_INVOKE : IR_OP_INVOKE,
                                  .call = {procedure, argument_count, result_count}};
    ir_emit_call(b, call, arguments, results);
}

void ir_invoke_external(struct ir_builder *b, ir_value number, ir_value data, bool pure, const ir_value *arguments,
                        unsigned argument_count, ir_value *results, unsigned result_count)
{
    struct ir_instruction call = {pure ? IR_OP_PURE_INVOKE : IR_OP_INVOKE, .operands = {IR_NONE, number, data},
                                  .call = {0, argument_count, result_count}};
    ir_emit_call(b, call, arguments, results);
}

/* Takes away the procedures that nothing left invokes, one by one. Any that remain are in a cycle or below one. */
bool ir_is_recursive(struct ir_builder *b)
{
    if (b->failed || !b->invocations.count)
        return false;
    for (uint32_t i = 0; i < b->bodies.count; i++)
        b->bodies.items[i].callers = b->bodies.items[i].first_invocation = 0;
    for (uint32_t i = 0; i < b->invocations.count; i++) {
        struct ir_invocation *invocation = &b->invocations.items[i];
        ir_body_of(b, invocation->callee)->callers++;
        invocation->next = ir_body_of(b, invocation->caller)->first_invocation;
        ir_body_of(b, invocation->caller)->first_invocation = i + 1;
    }
    ir_procedure uninvoked = 0;
    for (ir_procedure procedure = 1; procedure <= b->bodies.count; procedure++) {
        ir_body_of(b, procedure)->next_uninvoked = uninvoked;
        uninvoked = ir_body_of(b, procedure)->callers ? uninvoked : procedure;
    }
    uint32_t remaining = b->bodies.count;
    for (; uninvoked; remaining--) {
        const struct ir_body *body = ir_body_of(b, uninvoked);
        uninvoked = body->next_uninvoked;
        for (uint32_t i = body->first_invocation; i; i = b->invocations.items[i - 1].next) {
            ir_procedure callee = b->invocations.items[i - 1].callee;
            ir_body_of(b, callee)->next_uninvoked = uninvoked;
            uninvoked = --ir_body_of(b, callee)->callers ? uninvoked : callee;
        }
    }
    return remaining != 0;
}
