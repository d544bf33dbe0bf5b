/* Places the variables that pass between stages.
 *
 * Variables with a location go there. Between two stages of one program, the others are packed word after word, and an
 * output that nothing reads gets no place. At the open end of a separable program every variable keeps whole slots, in
 * the order of the names, so that programs with the same interface agree; for those that do not, the consumer is built
 * again when the two meet in a pipeline. */
#include <stdlib.h>
#include <string.h>

#include "program/varying.h"

/* One variable to place. Either end may be missing. */
struct connection {
    struct interface_variable *output, *input;
};

struct boundary {
    struct linker *linker;
    struct stage_interface *producer, *consumer;
    ARRAY(struct connection) connections;
    uint32_t located[2]; /* the slots that locations take, of vertices and of patches */
};

/* A slot is interpolated in one way. */
enum { SLOT_FREE = -1, SLOT_CLOSED = -2 };

struct word_space {
    bool taken[MAX_VARYING_COMPONENTS];
    int interpolations[MAX_VARYINGS];
};

static uint32_t first_word(const struct interface_variable *variable)
{
    return 4 * (varying_is_patch(variable) ? VARYING_PATCH0 : VARYING_GENERIC0);
}

static bool has_location(const struct interface_variable *variable)
{
    return !variable->builtin && varying_location(variable) >= 0;
}

static void connect(struct boundary *boundary, struct interface_variable *output, struct interface_variable *input)
{
    array_push_in(&boundary->linker->scratch, &boundary->connections, (struct connection){output, input});
}

static void place_located(struct boundary *boundary, const struct stage_interface *stage, enum variable_mode mode)
{
    struct linker *linker = boundary->linker;
    struct location_claims claims[2] = {{.limit = MAX_VARYINGS}, {.limit = MAX_PATCH_VARYINGS}};
    uint32_t located[2] = {0, 0};
    for_each_variable (variable, stage, mode) {
        if (!has_location(variable))
            continue;
        bool patch = varying_is_patch(variable);
        struct placement *placement = varying_layout_at_location(linker->arena, variable);
        /* Some SPIR-V compilers give location 0 to every output that is only there to be captured. */
        if (stage->spirv && mode == VARIABLE_OUTPUT && link_is_captured(linker, variable) &&
            varying_start_is_claimed(&claims[patch], variable)) {
            connect(boundary, variable, NULL);
            continue;
        }
        located[patch] |= varying_claim(linker, &claims[patch], variable, placement);
        boundary->located[patch] |= located[patch];
        if (located[0] & located[1] && !stage->spirv && !linker->request->stored)
            link_error(linker, "patch and per-vertex variables share location %d",
                       __builtin_ctz(located[0] & located[1]));
        placement->word += first_word(variable);
        varying_set_placement(linker->arena, variable, placement);
    }
}

static bool fits(const struct word_space *space, uint32_t start, uint32_t words, int interpolation)
{
    for (uint32_t word = start; word < start + words; word++) {
        int present = space->interpolations[word / 4];
        if (space->taken[word] || (present != SLOT_FREE && (present != interpolation || present == SLOT_CLOSED)))
            return false;
    }
    return true;
}

/* Gives the first word, or -1. */
static int take_words(struct word_space *space, uint32_t words, int interpolation)
{
    for (uint32_t start = 0; start + words <= MAX_VARYING_COMPONENTS; start += interpolation == SLOT_CLOSED ? 4 : 1) {
        if (!fits(space, start, words, interpolation))
            continue;
        for (uint32_t word = start; word < start + words; word++) {
            space->taken[word] = true;
            space->interpolations[word / 4] = interpolation;
        }
        return (int)start;
    }
    return -1;
}

/* The input has the last word on interpolation. */
static const struct interface_variable *deciding_end(const struct connection *connection)
{
    return connection->input ? connection->input : connection->output;
}

static int interpolation_of(const struct boundary *boundary, const struct connection *connection)
{
    const struct interface_variable *variable = deciding_end(connection);
    const struct type *type = type_without_arrays(variable->type);
    if (layout_mixes_interpolation(type))
        return SLOT_CLOSED;
    if (boundary->consumer && boundary->producer && boundary->consumer->stage != STAGE_FRAGMENT)
        return INTERPOLATE_SMOOTH;
    return (type->base == TYPE_BLOCK ? &type->fields[0].qualifiers : &variable->qualifiers)->interpolation;
}

static bool place_connection(struct boundary *boundary, struct word_space spaces[2],
                             const struct connection *connection, enum varying_layout layout, int interpolation)
{
    struct arena *arena = boundary->linker->arena;
    const struct interface_variable *variable = deciding_end(connection);
    uint32_t words;
    struct placement *placement = layout_varying(arena, varying_type(variable), layout, &words);
    int start = take_words(&spaces[varying_is_patch(variable)], words, interpolation);
    if (start < 0)
        return false;
    placement->word = first_word(variable) + (uint32_t)start;
    if (connection->output)
        varying_set_placement(arena, connection->output, placement);
    if (connection->input)
        varying_set_placement(arena, connection->input, placement);
    return true;
}

static bool place_connections(struct boundary *boundary, enum varying_layout layout)
{
    struct word_space spaces[2] = {0};
    for (unsigned patch = 0; patch < 2; patch++) {
        for (unsigned slot = 0; slot < MAX_VARYINGS; slot++)
            spaces[patch].interpolations[slot] = boundary->located[patch] & BIT(slot) ? SLOT_CLOSED : SLOT_FREE;
    }
    for (int group = SLOT_CLOSED; group <= INTERPOLATE_COLOR; group++) {
        array_for_each (connection, &boundary->connections) {
            int interpolation = layout == LAYOUT_SLOTS ? SLOT_CLOSED : interpolation_of(boundary, connection);
            if (interpolation == group && !place_connection(boundary, spaces, connection, layout, interpolation))
                return false;
        }
    }
    return true;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(variable_name(deciding_end(a)), variable_name(deciding_end(b)));
}

static bool place_open_end(struct boundary *boundary, const struct stage_interface *stage, enum variable_mode mode)
{
    for_each_variable (variable, stage, mode) {
        if (!variable->builtin && !has_location(variable))
            connect(boundary, mode == VARIABLE_OUTPUT ? variable : NULL, mode == VARIABLE_INPUT ? variable : NULL);
    }
    if (boundary->connections.count)
        qsort(boundary->connections.items, boundary->connections.count, sizeof(struct connection), compare_names);
    if (place_connections(boundary, LAYOUT_SLOTS) || place_connections(boundary, LAYOUT_TIGHT))
        return true;
    uint32_t kept = 0;
    array_for_each (connection, &boundary->connections) {
        struct interface_variable *variable = connection->input ? connection->input : connection->output;
        variable->placement = NULL;
        if (variable->used || (mode == VARIABLE_OUTPUT && link_is_captured(boundary->linker, variable)))
            boundary->connections.items[kept++] = *connection;
    }
    boundary->connections.count = kept;
    return place_connections(boundary, LAYOUT_TIGHT);
}

static struct interface_variable *find_reader(const struct boundary *boundary, const struct interface_variable *output)
{
    if (!boundary->consumer)
        return NULL;
    for_each_variable (input, boundary->consumer, VARIABLE_INPUT) {
        if (input->used && !input->builtin && varying_find_output(boundary->producer, input) == output)
            return input;
    }
    return NULL;
}

/* The invocations of a control shader can read each other's outputs, so those always need their place. */
static bool is_needed_unread(const struct boundary *boundary, const struct interface_variable *output)
{
    if (boundary->producer->stage == STAGE_CONTROL && output->used)
        return true;
    bool is_last = boundary->producer == link_last_vertex_stage(boundary->linker);
    return is_last && link_is_captured(boundary->linker, output);
}

static bool place_closed(struct boundary *boundary)
{
    for_each_variable (output, boundary->producer, VARIABLE_OUTPUT) {
        if (output->builtin)
            continue;
        struct interface_variable *input = find_reader(boundary, output);
        /* SPIR-V may read a location in other pieces than it was written in. */
        if (!input && !is_needed_unread(boundary, output) && !boundary->producer->spirv)
            output->placement = NULL;
        else if (!has_location(output))
            connect(boundary, output, input);
        else if (input && !has_location(input))
            varying_set_placement(boundary->linker->arena, input, varying_placement(output));
    }
    return place_connections(boundary, LAYOUT_TIGHT);
}

static void link_boundary(struct linker *linker, struct stage_interface *producer, struct stage_interface *consumer)
{
    struct boundary boundary = {.linker = linker, .producer = producer, .consumer = consumer};
    if (producer)
        place_located(&boundary, producer, VARIABLE_OUTPUT);
    if (consumer)
        place_located(&boundary, consumer, VARIABLE_INPUT);
    if (producer && consumer)
        varying_check_stages(linker, producer, consumer);

    bool placed = true;
    if (linker->executable->separable && !(producer && consumer))
        placed = place_open_end(&boundary, producer ? producer : consumer, producer ? VARIABLE_OUTPUT : VARIABLE_INPUT);
    else if (producer)
        placed = place_closed(&boundary);
    if (!placed)
        link_error(linker, "the %s of %s do not fit in %u components", producer ? "outputs" : "inputs",
                   link_shader_name(linker, (producer ? producer : consumer)->stage), MAX_VARYING_COMPONENTS);
}

void link_varyings(struct linker *linker)
{
    struct stage_interface *producer = NULL;
    for_each_bit (index, linker->executable->stage_mask & ~BIT(STAGE_COMPUTE)) {
        if (index != STAGE_VERTEX)
            link_boundary(linker, producer, link_stage(linker, index));
        producer = link_stage(linker, index);
    }
    if (producer && producer->stage != STAGE_FRAGMENT)
        link_boundary(linker, producer, NULL);
}

/* Separable programs that meet in a pipeline */

static bool placements_equal(const struct type *type, const struct placement *a, const struct placement *b)
{
    if (!a || !b)
        return a == b;
    if (a->word != b->word || a->stride.word != b->stride.word || a->matrix_stride != b->matrix_stride)
        return false;
    if (type->base == TYPE_ARRAY)
        return placements_equal(type->element, a->children, b->children);
    for (unsigned i = 0; i < type->field_count; i++) {
        if (!placements_equal(type->fields[i].type, &a->children[i], &b->children[i]))
            return false;
    }
    return true;
}

struct adaptation {
    struct executable_stage *stage;
    const struct stage_interface *producer;
    struct shader *shader;
};

static void adapt(struct linker *linker, void *data)
{
    struct adaptation *adaptation = data;
    struct stage_interface *consumer = adaptation->stage->interface;
    bool moved = false;
    for_each_variable (input, consumer, VARIABLE_INPUT) {
        if (input->builtin || !input->used || has_location(input))
            continue;
        const struct interface_variable *output = varying_find_output(adaptation->producer, input);
        /* With no output of its name, an input is undefined. It then reads what has the same place in the order. */
        if (!output || !varying_types_match(varying_type(output), varying_type(input)))
            continue;
        const struct placement *placement = varying_placement(output);
        moved |= !placements_equal(varying_type(input), varying_placement(input), placement);
        varying_set_placement(&linker->scratch, input, placement);
    }
    adaptation->shader = moved ? link_emit(linker, consumer, false) : adaptation->stage->shader;
    if (!moved)
        resource_retain(&adaptation->shader->resource);
}

static struct shader *build_variant(struct executable *executable, struct executable_stage *stage,
                                    const struct stage_interface *producer)
{
    const struct stage_interface *interface = stage->interface;
    const struct placement **saved = memory_alloc_array(interface->variable_count + 1, sizeof(*saved));
    if (!saved)
        return NULL;
    for (unsigned i = 0; i < interface->variable_count; i++)
        saved[i] = interface->variables[i]->placement;
    struct adaptation adaptation = {stage, producer, NULL};
    struct text log = {0};
    link_run(executable, &log, adapt, &adaptation);
    text_free(&log);
    for (unsigned i = 0; i < interface->variable_count; i++)
        interface->variables[i]->placement = saved[i];
    memory_free(saved);
    return adaptation.shader;
}

struct shader *executable_adapt_stage(struct executable *executable, enum stage stage,
                                      const struct executable *producer, enum stage producer_stage)
{
    struct executable_stage *consumer = &executable->stages[stage];
    uint64_t key = producer->serial * STAGE_COUNT + producer_stage;
    struct stage_variant *variant = NULL;
    for (unsigned i = 0; i < MIN(consumer->variant_count, MAX_STAGE_VARIANTS); i++) {
        if (consumer->variants[i].producer == key)
            variant = &consumer->variants[i];
    }
    if (!variant) {
        struct shader *shader = build_variant(executable, consumer, producer->stages[producer_stage].interface);
        if (!shader)
            return NULL;
        variant = &consumer->variants[consumer->variant_count++ % MAX_STAGE_VARIANTS];
        if (variant->shader)
            resource_release(&variant->shader->resource);
        *variant = (struct stage_variant){key, shader};
    }
    resource_retain(&variant->shader->resource);
    return variant->shader;
}
