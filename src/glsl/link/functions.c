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

static void visit(struct stage_linker *l, struct linked_function *linked, bool reached, unsigned depth)
{
    const struct function *function = linked->function;
    if (linked->visit == VISITING)
        glsl_link_error(l, "the function `%s' is recursive", function->name);
    if (linked->visit == VISITED)
        return;
    if (depth > GLSL_MAX_INLINED_NESTING)
        glsl_link_error(l, "calls are nested more than %u levels deep", GLSL_MAX_INLINED_NESTING);
    linked->visit = VISITING;

    array_for_each (variable, &function->globals)
        linked->unit->globals[(*variable)->index]->reached |= reached;
    array_for_each (callee, &function->callees) {
        struct linked_function *definition = linked->unit->functions[(*callee)->index].definition;
        if (definition)
            visit(l, definition, reached, depth + 1);
    }
    array_for_each (type, &function->subroutines_called) {
        array_for_each (subroutine, &l->stage->subroutines) {
            if (glsl_implements((*subroutine)->function, *type))
                visit(l, *subroutine, reached, depth + 1);
        }
    }
    linked->visit = VISITED;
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
            *linked = (struct linked_function){.function = *function, .unit = unit};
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

    visit(l, stage->main, true, 0);
    for (unsigned u = 0; u < stage->unit_count; u++)
        visit(l, &stage->units[u].initializers, true, 0);
    /* Recursion is an error even where it would never run. */
    array_for_each (linked, &all)
        visit(l, *linked, false, 0);
}
