/* Joins each prototype to its definition, refuses recursion, and finds the globals that main can reach. A function
 * with no definition is an error only if a call to it is emitted. */
#include "glsl/link/linked.h"

enum visit { UNVISITED, VISITING, VISITED };

/* The definitions of one name. */
struct definition {
    struct linked_function *function;
    struct definition *next;
};

static struct linked_function *find_definition(const struct hash_map *names, const struct function *function)
{
    const struct definition *definition = hash_map_get(names, function->name, strlen(function->name));
    while (definition && !glsl_same_parameters(definition->function->function, function))
        definition = definition->next;
    return definition ? definition->function : NULL;
}

static void add_definition(struct stage_linker *l, struct hash_map *names, struct linked_function *linked)
{
    const struct function *function = linked->function;
    struct definition *definition = arena_new(l->arena, struct definition);
    *definition = (struct definition){linked, hash_map_get(names, function->name, strlen(function->name))};
    bool clashes = definition->next &&
                   (function->subroutine_types.count || definition->next->function->function->subroutine_types.count);
    if (clashes || find_definition(names, function))
        glsl_link_error(l, "the function `%s' is defined more than once", function->name);
    hash_map_put(names, function->name, strlen(function->name), definition);

    linked->definition = linked;
    if (!strcmp(function->name, "main"))
        l->stage->main = linked;
    if (function->subroutine_types.count) {
        linked->subroutine = (int)l->stage->subroutines.count;
        array_push_in(l->arena, &l->stage->subroutines, linked);
    }
}

bool glsl_implements(const struct function *function, const struct type *subroutine_type)
{
    array_for_each (type, &function->subroutine_types) {
        if (type_equal(*type, subroutine_type))
            return glsl_same_signature(function,
                                       CONTAINER_OF(subroutine_type, struct subroutine_type, type)->signature);
    }
    return false;
}

/* Counts through the direct calls, and then through each subroutine for each type of them that is called. Gives NULL
 * after the last. */
static struct linked_function *next_callee(const struct linked_stage *stage, struct linked_function *linked)
{
    const struct function *function = linked->function;
    while (linked->next_call < function->callees.count) {
        const struct function *callee = function->callees.items[linked->next_call++];
        if (linked->unit->functions[callee->index].definition)
            return linked->unit->functions[callee->index].definition;
    }
    uint32_t count = stage->subroutines.count;
    while (linked->next_call - function->callees.count < (uint64_t)function->subroutines_called.count * count) {
        uint32_t index = linked->next_call++ - function->callees.count;
        struct linked_function *subroutine = stage->subroutines.items[index % count];
        if (glsl_implements(subroutine->function, function->subroutines_called.items[index / count]))
            return subroutine;
    }
    return NULL;
}

/* Depth first, with the path kept in the functions, so that a chain of calls may be of any length. */
static void visit(struct stage_linker *l, struct linked_function *root, bool reached)
{
    for (struct linked_function *linked = root->visit == UNVISITED ? root : NULL; linked;) {
        linked->visit = VISITING;
        struct linked_function *callee = next_callee(l->stage, linked);
        if (!callee) {
            array_for_each (variable, &linked->function->globals)
                linked->unit->globals[(*variable)->index]->reached |= reached;
            linked->visit = VISITED;
            linked = linked->caller;
        } else if (callee->visit == VISITING) {
            glsl_link_error(l, "the function `%s' is recursive", callee->function->name);
        } else if (callee->visit == UNVISITED) {
            callee->caller = linked;
            linked = callee;
        }
    }
}

static void resolve(struct stage_linker *l, const struct hash_map *names, struct linked_function *linked)
{
    linked->definition = find_definition(names, linked->function);
    if (linked->definition && !glsl_same_signature(linked->definition->function, linked->function))
        glsl_link_error(l, "the function `%s' is declared differently in two shaders", linked->function->name);
}

void glsl_link_functions(struct stage_linker *l)
{
    struct linked_stage *stage = l->stage;
    struct hash_map names = {.arena = l->arena};
    ARRAY(struct linked_function *) all = {0};
    for (struct linked_unit *unit = stage->units; unit < stage->units + stage->unit_count; unit++) {
        unit->initializers = (struct linked_function){.function = &unit->unit->initializers, .unit = unit};
        unit->functions = arena_new_array(l->arena, struct linked_function, unit->unit->functions.count);
        array_for_each (function, &unit->unit->functions) {
            struct linked_function *linked = &unit->functions[(*function)->index];
            *linked = (struct linked_function){.function = *function, .unit = unit, .number = stage->function_count++};
            array_push_in(l->arena, &all, linked);
            if ((*function)->defined)
                add_definition(l, &names, linked);
        }
    }
    array_for_each (linked, &all) {
        if (!(*linked)->definition)
            resolve(l, &names, *linked);
    }
    if (!stage->main)
        glsl_link_error(l, "there is no main function");

    visit(l, stage->main, true);
    for (unsigned u = 0; u < stage->unit_count; u++)
        visit(l, &stage->units[u].initializers, true);
    /* Recursion is an error even where it would never run. */
    array_for_each (linked, &all)
        visit(l, *linked, false);
}
