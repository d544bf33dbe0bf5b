/* Finds the products that contribute to a `precise` variable, and so may not be fused with a sum.
 *
 * Being precise spreads backwards: from a variable to what is assigned to it, from a call to what the function returns,
 * and between parameters and arguments. The whole stage is walked until nothing changes. */
#include "glsl/link/linked.h"

/* A stage that has not settled after so many walks is precise throughout. */
#define MOST_WALKS 32

struct walk {
    struct linked_stage *stage;
    const struct linked_function *function;
    bool changed;
};

static bool is_marked(const struct linked_stage *stage, const void *thing)
{
    return hash_map_get(&stage->precise, &thing, sizeof(thing));
}

static void mark(struct walk *w, const void *thing)
{
    if (!is_marked(w->stage, thing))
        w->changed = hash_map_put(&w->stage->precise, &thing, sizeof(thing), w->stage);
}

/* The units share their globals. */
static const void *identity(const struct walk *w, const struct variable *variable)
{
    return variable->storage == STORAGE_LOCAL ? (const void *)variable : w->function->unit->globals[variable->index];
}

static bool is_precise_variable(const struct walk *w, const struct variable *variable)
{
    bool declared = variable->storage == STORAGE_LOCAL
                        ? variable->qualifiers.precise
                        : w->function->unit->globals[variable->index]->qualifiers.precise;
    return declared || is_marked(w->stage, identity(w, variable));
}

static bool is_precise_target(const struct walk *w, const struct node *node)
{
    for (; node->kind != NODE_VARIABLE; node = node->operands[0]) {
        if (node->kind == NODE_FIELD && node->operands[0]->type->fields[node->field].qualifiers.precise)
            return true;
    }
    return is_precise_variable(w, node->variable);
}

static void walk_node(struct walk *w, const struct node *node, bool precise);

static void walk_call(struct walk *w, const struct node *node, const struct function *callee, bool precise)
{
    if (precise)
        mark(w, callee);
    for (uint32_t i = 0; i < callee->parameter_count; i++) {
        const struct variable *parameter = callee->parameters[i];
        if (parameter->copied_out && is_precise_target(w, node->operands[i]))
            mark(w, parameter);
        walk_node(w, node->operands[i], parameter->copied_in && is_precise_variable(w, parameter));
    }
}

static void walk_node(struct walk *w, const struct node *node, bool precise)
{
    for (; node && node->kind == NODE_BINARY; node = node->operands[0]) {
        if (precise && node->operation == '*')
            mark(w, node);
        walk_node(w, node->operands[1], precise);
    }
    if (!node)
        return;

    if (node->kind == NODE_VARIABLE && precise) {
        mark(w, identity(w, node->variable));
    } else if (node->kind == NODE_CALL) {
        const struct linked_function *callee = w->function->unit->functions[node->function->index].definition;
        walk_call(w, node, callee ? callee->function : node->function, precise);
    } else if (node->kind == NODE_SUBROUTINE_CALL) {
        w->stage->all_precise = true;
    } else {
        for_each_bit (i, node->kind == NODE_ASSIGN ? 1 : node->kind == NODE_BUILTIN ? node->outputs : 0)
            precise |= is_precise_target(w, node->operands[i]);
        for (uint32_t i = 0; i < node->count; i++)
            walk_node(w, node->operands[i], precise);
    }
}

static void walk_statements(struct walk *w, const struct statement *statement)
{
    const struct function *function = w->function->function;
    while (statement) {
        bool returns_precise =
            statement->kind == STATEMENT_RETURN && (function->precise || is_marked(w->stage, function));
        walk_node(w, statement->expression,
                  returns_precise || (statement->variable && is_precise_variable(w, statement->variable)));
        walk_node(w, statement->step, false);
        walk_statements(w, statement->body);
        if (statement->next)
            walk_statements(w, statement->otherwise);
        statement = statement->next ? statement->next : statement->otherwise;
    }
}

static void walk_function(struct walk *w, const struct linked_function *function)
{
    w->function = function;
    walk_statements(w, function->function->body.first);
}

void glsl_spread_precise(struct stage_linker *l)
{
    struct linked_stage *stage = l->stage;
    /* The walk recurses, and is not worth a stack of its own. */
    stage->all_precise = stage->is_deep;
    struct walk w = {.stage = stage, .changed = !stage->is_deep};
    stage->precise.arena = l->arena;
    for (unsigned walks = 0; w.changed && walks < MOST_WALKS; walks++) {
        w.changed = false;
        for (const struct linked_unit *unit = stage->units; unit < stage->units + stage->unit_count; unit++) {
            for (uint32_t i = unit->unit->functions.count; i-- > 0;)
                walk_function(&w, &unit->functions[i]);
            walk_function(&w, &unit->initializers);
        }
    }
    stage->all_precise |= w.changed;
}

bool glsl_may_fuse(const struct linked_stage *stage, const struct node *product)
{
    return !product->is_constant && (!stage->has_precise || (!stage->all_precise && !is_marked(stage, product)));
}
