/* Subroutines belong to one stage. Each function gets an index, and each subroutine uniform a location, which is also
 * the word of UNIFORMS_STATE that holds the index selected for it. */
#include <string.h>

#include "program/linker.h"

static void number_functions(struct linker *linker, const struct stage_interface *stage)
{
    const char *owner = link_shader_name(linker, stage->stage);
    link_check_limit(linker, owner, "subroutines", stage->subroutine_count, MAX_SUBROUTINES);
    bool taken[MAX_SUBROUTINES] = {0};
    for (unsigned i = 0; i < stage->subroutine_count; i++) {
        const struct subroutine_function *function = &stage->subroutines[i];
        if (function->index < 0)
            continue;
        if (function->index >= MAX_SUBROUTINES || taken[function->index])
            link_error(linker, "index %d of subroutine `%s' is too large or taken", function->index, function->name);
        taken[function->index] = true;
    }
    int next = 0;
    for (unsigned i = 0; i < stage->subroutine_count; i++) {
        struct subroutine_function *function = &stage->subroutines[i];
        while (function->index < 0 && taken[next])
            next++;
        if (function->index < 0)
            function->index = next++;
        link_add_resource(linker, RESOURCE_SUBROUTINE + stage->stage, function->name)->index = function->index;
    }
}

static void list_compatible(struct linker *linker, const struct stage_interface *stage,
                            struct program_resource *uniform)
{
    for (unsigned i = 0; i < stage->subroutine_count; i++) {
        const struct subroutine_function *function = &stage->subroutines[i];
        for (unsigned j = 0; j < function->type_count; j++) {
            if (!strcmp(function->types[j]->name, uniform->type->name)) {
                array_push_in(linker->arena, &uniform->members, function->index);
                break;
            }
        }
    }
    if (!uniform->members.count)
        link_error(linker, "no function fits subroutine uniform `%s'", uniform->name);
}

static void place_uniform(struct linker *linker, struct executable_stage *stage, struct interface_variable *variable)
{
    enum stage index = stage->interface->stage;
    struct location_table *table = &stage->subroutine_locations;
    int location = link_take_locations(linker, table, MAX_SUBROUTINE_LOCATIONS, variable->qualifiers.location,
                                       type_element_count(variable->type), NULL, variable->name);
    if (!variable->used)
        return;
    struct placement *placement = layout_uniform(linker->arena, variable->type);
    placement->offset = 4 * (uint32_t)location;
    variable->placement = placement;
    variable->space = UNIFORMS_STATE;
    struct leaf_list parts = link_leaves(linker, variable->name, variable->type, placement, 0);
    array_for_each (leaf, &parts.leaves) {
        struct program_resource *uniform = link_add_leaf(linker, RESOURCE_SUBROUTINE_UNIFORM + index, leaf, BIT(index));
        uniform->location = (int)leaf->at.offset / 4;
        for (uint32_t i = 0; i < leaf->length; i++)
            table->entries.items[uniform->location + i] = (struct uniform_location){uniform, i, true};
        list_compatible(linker, stage->interface, uniform);
    }
}

static bool is_subroutine(const struct interface_variable *variable)
{
    return type_without_arrays(variable->type)->base == TYPE_SUBROUTINE;
}

void link_subroutines(struct linker *linker, enum stage stage)
{
    struct executable_stage *linked = &linker->executable->stages[stage];
    number_functions(linker, linked->interface);
    for_each_variable (variable, linked->interface, VARIABLE_UNIFORM) {
        if (is_subroutine(variable) && variable->qualifiers.location >= 0)
            place_uniform(linker, linked, variable);
    }
    for_each_variable (variable, linked->interface, VARIABLE_UNIFORM) {
        if (is_subroutine(variable) && variable->qualifiers.location < 0 && variable->used)
            place_uniform(linker, linked, variable);
    }
    linked->state_size = 4 * linked->subroutine_locations.entries.count;
}
