/* The two ends of a program: vertex attributes and fragment outputs, and the lists of its inputs and outputs.
 *
 * A location comes from the shader, or else from the program object's bindings. The variables that have neither take
 * the first free locations, the largest variable first. */
#include <string.h>

#include "program/varying.h"

struct program_end {
    struct linker *linker;
    const struct stage_interface *stage;
    enum variable_mode mode;
    const struct name_binding *bindings;
    unsigned binding_count;
    struct location_claims claims[2]; /* by colour index */
    uint32_t taken;
};

static bool names_variable(const char *name, const struct interface_variable *variable)
{
    size_t length = strlen(variable->name);
    if (strncmp(name, variable->name, length) != 0)
        return false;
    name += length;
    for (const struct type *type = variable->type; type->base == TYPE_ARRAY && !strncmp(name, "[0]", 3);
         type = type->element)
        name += 3;
    return !*name;
}

static struct name_binding requested_place(const struct program_end *end, const struct interface_variable *variable)
{
    struct name_binding place = {NULL, variable->qualifiers.location, MAX(variable->qualifiers.index, 0)};
    for (unsigned i = 0; i < end->binding_count && variable->qualifiers.location < 0 && variable->name; i++) {
        if (names_variable(end->bindings[i].name, variable))
            place = end->bindings[i];
    }
    return place;
}

static void place_at(struct program_end *end, struct interface_variable *variable, int location, int color_index)
{
    uint32_t words;
    struct placement *placement = layout_varying(end->linker->arena, variable->type, LAYOUT_ATTRIBUTES, &words);
    placement->word = 4 * (uint32_t)MIN(location, (int)TYPE_COUNT_LIMIT) + MAX(variable->qualifiers.component, 0);
    end->taken |= varying_claim(end->linker, &end->claims[color_index != 0], variable, placement);
    if (color_index)
        placement->word += 4 * OUTPUT_SECOND_SOURCE;
    variable->placement = variable->used ? placement : NULL;
}

static void place_anywhere(struct program_end *end, struct interface_variable *variable)
{
    unsigned slots = type_slot_count(variable->type, true), limit = end->claims[0].limit;
    for (unsigned location = 0; location + slots <= limit; location++) {
        if (!(end->taken & (BIT(slots) - 1) << location)) {
            place_at(end, variable, (int)location, 0);
            return;
        }
    }
    link_error(end->linker, "there is no room for %s shader %s `%s' in the %u locations", stage_name(end->stage->stage),
               end->mode == VARIABLE_INPUT ? "input" : "output", variable_name(variable), limit);
}

static struct interface_variable *largest_unplaced(const struct program_end *end)
{
    struct interface_variable *largest = NULL;
    for_each_variable (variable, end->stage, end->mode) {
        if (!variable->builtin && variable->used && !variable->placement &&
            (!largest || type_slot_count(variable->type, true) > type_slot_count(largest->type, true)))
            largest = variable;
    }
    return largest;
}

static void place_all(struct program_end *end)
{
    for_each_variable (variable, end->stage, end->mode) {
        /* GLSL ES forbids aliasing even among attributes that are not used. */
        bool keeps_binding = variable->used || (end->mode == VARIABLE_INPUT && !end->claims[0].may_alias);
        bool keeps_location = variable->qualifiers.location >= 0 && !end->linker->is_lenient;
        if (variable->builtin || (!keeps_binding && !keeps_location))
            continue;
        struct name_binding place = requested_place(end, variable);
        if (place.location >= 0)
            place_at(end, variable, place.location, place.index);
    }
    for (struct interface_variable *variable; (variable = largest_unplaced(end));)
        place_anywhere(end, variable);
}

void link_attributes(struct linker *linker)
{
    const struct stage_interface *stage = link_stage(linker, STAGE_VERTEX);
    if (!stage)
        return;
    struct program_end end = {
        .linker = linker,
        .stage = stage,
        .mode = VARIABLE_INPUT,
        .bindings = linker->request->attributes.items,
        .binding_count = linker->request->attributes.count,
        .claims = {{.limit = MAX_VERTEX_ATTRIBUTES, .may_alias = !stage->es || stage->version < 300}},
    };
    for_each_variable (input, stage, VARIABLE_INPUT) {
        if (input->builtin && input->used && input->builtin_word == 4 * ATTRIBUTE_GENERIC0)
            end.taken |= BIT(0);
    }
    place_all(&end);
}

void link_fragment_outputs(struct linker *linker)
{
    const struct stage_interface *stage = link_stage(linker, STAGE_FRAGMENT);
    if (!stage)
        return;
    struct program_end end = {
        .linker = linker,
        .stage = stage,
        .mode = VARIABLE_OUTPUT,
        .bindings = linker->request->fragment_outputs.items,
        .binding_count = linker->request->fragment_outputs.count,
        .claims = {{.limit = MAX_DRAW_BUFFERS}, {.limit = MAX_DUAL_SOURCE_BUFFERS}},
    };
    place_all(&end);
}

/* Listing */

static bool is_program_end(enum stage stage, enum variable_mode mode)
{
    return stage == (mode == VARIABLE_INPUT ? STAGE_VERTEX : STAGE_FRAGMENT);
}

/* A placement whose words are the locations that GL reports. */
static const struct placement *reported_placement(struct linker *linker, enum stage stage,
                                                  const struct interface_variable *variable)
{
    if (is_program_end(stage, variable->mode) && !variable->builtin)
        return variable->placement;
    struct interface_variable copy = *variable;
    varying_set_placement(&linker->scratch, &copy, varying_layout_at_location(&linker->scratch, variable));
    return copy.placement;
}

static void list_variable(struct linker *linker, enum stage stage, const struct interface_variable *variable)
{
    bool is_end = is_program_end(stage, variable->mode), is_input = variable->mode == VARIABLE_INPUT;
    bool located = !variable->builtin && (is_end || varying_location(variable) >= 0);
    const struct type *type = variable->type;
    const struct placement *placement = reported_placement(linker, stage, variable);
    const char *prefix = variable_prefix(variable);
    if (variable->builtin && variable->per_vertex) {
        prefix = arena_printf(&linker->scratch, "gl_PerVertex.%s", prefix);
        type = type->element;
        placement = placement->children;
    }
    struct leaf_list parts = link_leaves(linker, prefix, type, placement, LEAVES_OF_FIRST_BLOCK);
    array_for_each (leaf, &parts.leaves) {
        struct program_resource *resource =
            link_add_leaf(linker, is_input ? RESOURCE_INPUT : RESOURCE_OUTPUT, leaf, BIT(stage));
        resource->patch = varying_is_patch(variable);
        if (!located)
            continue;
        resource->location = (int)leaf->at.word / 4;
        resource->component = (int)leaf->at.word % 4;
        resource->location_stride = (int)leaf->at.stride.word / 4;
        if (is_end && !is_input) {
            resource->color_index = resource->location >= OUTPUT_SECOND_SOURCE;
            resource->location -= resource->color_index * OUTPUT_SECOND_SOURCE;
        }
    }
}

static void list_variables(struct linker *linker, enum stage stage, enum variable_mode mode)
{
    for_each_variable (variable, link_stage(linker, stage), mode) {
        if (variable->used)
            list_variable(linker, stage, variable);
    }
}

void link_list_inputs_and_outputs(struct linker *linker)
{
    unsigned stages = linker->executable->stage_mask;
    list_variables(linker, __builtin_ctz(stages), VARIABLE_INPUT);
    list_variables(linker, 31 - __builtin_clz(stages), VARIABLE_OUTPUT);
}
