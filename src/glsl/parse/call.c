/* Chooses among the overloads of a function, and checks the call. The operand for an `in` parameter is converted here;
 * that for an output stays as written, and is converted as it is copied back. */
#include "glsl/builtin/builtins.h"

static const struct type *parameter_type(const struct overload *overload, uint32_t index)
{
    return overload->function ? overload->function->parameters[index]->type : overload->parameters[index];
}

static bool is_output(const struct overload *overload, uint32_t index)
{
    return overload->function ? overload->function->parameters[index]->copied_out : overload->outputs & BIT(index);
}

static bool is_input(const struct overload *overload, uint32_t index)
{
    return overload->function ? overload->function->parameters[index]->copied_in : !is_output(overload, index);
}

void glsl_offer(struct compiler *c, struct call *call, const struct overload *overload)
{
    if (call->count != overload->count)
        return;
    for (uint32_t i = 0; i < call->count; i++) {
        const struct type *argument = call->arguments[i]->type, *parameter = parameter_type(overload, i);
        if ((is_input(overload, i) && !glsl_can_convert(c, argument, parameter)) ||
            (is_output(overload, i) && !glsl_can_convert(c, parameter, argument)))
            return;
    }
    array_push_in(&c->scratch, &call->overloads, *overload);
}

static void offer_function(struct compiler *c, struct call *call, const struct function *function)
{
    glsl_count_candidate(c);
    call->name_exists = true;
    glsl_offer(c, call,
               &(struct overload){.function = function,
                                  .result = function->result,
                                  .count = (uint8_t)function->parameter_count,
                                  .kind = NODE_CALL});
}

static void offer_builtins(struct compiler *c, struct call *call)
{
    glsl_offer_texture_functions(c, call);
    glsl_offer_image_functions(c, call);
    if (!call->overloads.count || call->overloads.items[call->overloads.count - 1].function)
        glsl_offer_functions(c, call);
}

/* GLSL 4.60 §6.1. A lower rank is better, except that OTHER_CONVERSION is only worse than the first two. */
enum rank { EXACT, FLOAT_TO_DOUBLE, INTEGER_TO_FLOAT, INTEGER_TO_DOUBLE, OTHER_CONVERSION };

static enum rank rank(const struct call *call, const struct overload *overload, uint32_t index)
{
    enum base_type argument = call->arguments[index]->type->base, parameter = parameter_type(overload, index)->base;
    enum base_type from = is_input(overload, index) ? argument : parameter,
                   to = is_input(overload, index) ? parameter : argument;
    if (from == to)
        return EXACT;
    if (to == TYPE_DOUBLE)
        return from == TYPE_FLOAT ? FLOAT_TO_DOUBLE : INTEGER_TO_DOUBLE;
    return to == TYPE_FLOAT ? INTEGER_TO_FLOAT : OTHER_CONVERSION;
}

static bool outranks(enum rank a, enum rank b)
{
    return a < b && (b != OTHER_CONVERSION || a <= FLOAT_TO_DOUBLE);
}

static bool is_better(const struct call *call, const struct overload *a, const struct overload *b)
{
    bool better = false, same = true;
    for (uint32_t i = 0; i < call->count; i++) {
        if (outranks(rank(call, b, i), rank(call, a, i)))
            return false;
        better |= outranks(rank(call, a, i), rank(call, b, i));
        same &= type_equal(parameter_type(a, i), parameter_type(b, i));
    }
    /* A function of the shader's replaces a built-in one with the same parameters. */
    return better || (same && a->function && !b->function);
}

static const struct overload *find_exact(const struct call *call)
{
    array_for_each (overload, &call->overloads) {
        uint32_t matched = 0;
        while (matched < call->count && rank(call, overload, matched) == EXACT)
            matched++;
        if (matched == call->count)
            return overload;
    }
    return NULL;
}

static const struct overload *find_best(const struct compiler *c, const struct call *call)
{
    const struct overload *best = call->overloads.items;
    array_for_each (overload, &call->overloads)
        best = is_better(call, overload, best) ? overload : best;
    array_for_each (overload, &call->overloads) {
        bool may_rank = glsl_has(c, FEATURE_IMPLICIT_UNSIGNED) || !overload->function;
        if (overload != best && (!may_rank || !is_better(call, best, overload)))
            return NULL;
    }
    return best;
}

static const struct overload *choose(struct compiler *c, const struct call *call)
{
    const struct overload *chosen = find_exact(call);
    if (!chosen && call->overloads.count)
        chosen = find_best(c, call);
    if (chosen)
        return chosen;
    if (!call->name_exists)
        glsl_error(c, "there is no function `%s' in this stage and version", call->name);

    const uint32_t most_shown = 16;
    const char *types = "";
    for (uint32_t i = 0; i < MIN(call->count, most_shown); i++)
        types = arena_printf(&c->scratch, "%s%s%s", types, i ? ", " : "", call->arguments[i]->type->name);
    glsl_error(c, "%s matching function for the call `%s(%s)'", call->overloads.count ? "more than one" : "no",
               call->name, types);
}

static void check_image_argument(struct compiler *c, const struct node *argument, const struct variable *parameter)
{
    unsigned allowed = parameter->qualifiers.memory | (glsl_version(c, 420, 310) ? MEMORY_RESTRICT : 0);
    if (!glsl_is_image(parameter->type) || !(glsl_memory_qualifiers(argument) & ~allowed))
        return;
    if (argument->kind != NODE_FIELD || !glsl_is_image_handle(argument->type))
        glsl_error(c, "passing the image would drop one of its memory qualifiers");
    glsl_tolerate(c, "passing the image drops one of its memory qualifiers");
}

static struct node *build(struct compiler *c, struct call *call, const struct overload *overload)
{
    for (uint32_t i = 0; i < call->count; i++) {
        if (is_input(overload, i))
            call->arguments[i] = glsl_convert(c, call->arguments[i], parameter_type(overload, i), "an argument");
        if (is_output(overload, i))
            glsl_mark_written(c, call->arguments[i]);
        if (overload->function)
            check_image_argument(c, call->arguments[i], overload->function->parameters[i]);
    }
    struct node *node = glsl_node(c, overload->kind, overload->result, call->arguments, call->count);
    if (overload->function) {
        node->function = overload->function;
    } else {
        node->operation = overload->operation;
        node->variant = overload->variant;
        node->outputs = overload->outputs;
    }
    return glsl_note_precision(c, node);
}

static struct node *variable_named(struct compiler *c, const char *name)
{
    return glsl_identifier(c, glsl_intern(c, name, strlen(name)));
}

struct node *glsl_call(struct compiler *c, struct name *name, struct node **arguments, uint32_t count)
{
    if (name->symbol && c->language.version != 110)
        glsl_error(c, "`%s' is a variable here, not a function", name->text);
    if (name->symbol && name->symbol->scope > SCOPE_GLOBAL)
        glsl_tolerate(c, "the variable `%s' hides the function", name->text);
    struct call call = {.name = name->text, .arguments = arguments, .count = count};
    for (const struct function *function = name->functions; function; function = function->next_overload)
        offer_function(c, &call, function);
    /* Before GLSL 1.30, a function of the shader's hides all built-in ones of its name. */
    bool hides_builtins = name->functions && !glsl_version(c, 130, 100);
    if (!hides_builtins && !find_exact(&call))
        offer_builtins(c, &call);

    struct node *node = build(c, &call, choose(c, &call));
    if (node->kind == NODE_CALL)
        array_push_in(c->arena, &c->function->callees, node->function);
    else if (node->kind == NODE_TEXTURE)
        glsl_check_texture_call(c, name->text, node);
    else if (node->operation == BUILTIN_TRANSFORM)
        return glsl_binary(c, '*', variable_named(c, "gl_ModelViewProjectionMatrix"), variable_named(c, "gl_Vertex"));
    else
        glsl_check_builtin_call(c, name->text, node);
    return node;
}

struct node *glsl_call_subroutine(struct compiler *c, struct node *uniform, node_array *arguments)
{
    struct call call = {.name = uniform->type->name, .arguments = arguments->items, .count = arguments->count};
    offer_function(c, &call, CONTAINER_OF(uniform->type, struct subroutine_type, type)->signature);
    const struct node *direct = build(c, &call, choose(c, &call));

    array_push_in(&c->scratch, arguments, uniform);
    struct node *node = glsl_node(c, NODE_SUBROUTINE_CALL, direct->type, arguments->items, arguments->count);
    node->function = direct->function;
    array_push_in(c->arena, &c->function->subroutines_called, uniform->type);
    return node;
}

bool glsl_is_builtin_function(struct compiler *c, const char *name, const struct function *function)
{
    struct call call = {.name = name, .count = function ? function->parameter_count : 0};
    call.arguments = arena_new_array(&c->scratch, struct node *, call.count);
    for (uint32_t i = 0; i < call.count; i++) {
        call.arguments[i] = arena_new(&c->scratch, struct node);
        call.arguments[i]->type = function->parameters[i]->type;
    }
    offer_builtins(c, &call);
    if (!function)
        return call.name_exists;
    const struct overload *same = find_exact(&call);
    return same && (same->kind != NODE_BUILTIN || !glsl_is_early_builtin(c, same->operation, same->result));
}
