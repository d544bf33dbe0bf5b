/* Finds the variables that only dead code uses.
 *
 * The front end calls a variable used if main can reach it. That is cheap, and nearly always good enough. Mesa decides
 * after optimising, so programs in the field have more samplers, attributes or inputs than they may, in code that has
 * no effect. When a link fails, each stage is therefore built once as a trial, from the last to the first, with places
 * that obey no limit. What the optimised code does not touch is then no longer used. */
#include <stdlib.h>

#include "program/varying.h"
#include "shader/operations.h"

enum space { SPACE_INPUT, SPACE_OUTPUT, SPACE_UNIFORM, SPACE_TEXTURE, SPACE_BUFFER, SPACE_COUNT };

/* The words, bytes or slots that one variable has been given. */
struct claim {
    uint32_t start, end;
    struct interface_variable *variable;
};

struct trial {
    struct linker *linker;
    ARRAY(struct claim) claims[SPACE_COUNT]; /* in order */
};

static uint32_t claim(struct trial *trial, enum space space, struct interface_variable *variable, uint64_t size)
{
    /* The built-in inputs and outputs, and shared memory, keep their own places below this. */
    const uint32_t first_free = VARYING_COUNT * 4;
    uint32_t count = trial->claims[space].count, start = count ? trial->claims[space].items[count - 1].end : first_free;
    link_check_limit(trial->linker, "a shader", "variables", start + size, INT32_MAX);
    array_push_in(&trial->linker->scratch, &trial->claims[space],
                  (struct claim){start, start + (uint32_t)size, variable});
    return start;
}

static void place_varying(struct trial *trial, struct interface_variable *variable)
{
    uint32_t words;
    struct placement *placement = layout_varying(&trial->linker->scratch, varying_type(variable), LAYOUT_SLOTS, &words);
    /* The room to spare is for the second halves of wide attributes. */
    placement->word = claim(trial, variable->mode == VARIABLE_INPUT ? SPACE_INPUT : SPACE_OUTPUT, variable,
                            ALIGN_UP((uint64_t)words, 4) + ATTRIBUTE_COUNT * 4);
    varying_set_placement(&trial->linker->scratch, variable, placement);
}

static void place_uniform(struct trial *trial, struct interface_variable *variable)
{
    const struct type *type = variable->type;
    struct placement *placement = layout_uniform(&trial->linker->scratch, type);
    placement->offset = claim(trial, SPACE_UNIFORM, variable, 4 * (uint64_t)type_word_count(type));
    placement->texture = claim(trial, SPACE_TEXTURE, variable, type_count_of(type, TYPE_SAMPLER));
    variable->placement = placement;
}

static void place_block(struct trial *trial, struct interface_variable *variable)
{
    uint32_t size;
    variable->placement = layout_block(&trial->linker->scratch, variable->type, &size);
    variable->buffer = claim(trial, SPACE_BUFFER, variable, type_element_count(variable->type));
}

static bool is_read(const struct linker *linker, const struct stage_interface *stage,
                    const struct stage_interface *consumer, const struct interface_variable *output)
{
    if (stage->stage == STAGE_CONTROL || stage->stage == STAGE_FRAGMENT || link_is_captured(linker, output))
        return true;
    if (!consumer)
        return linker->executable->separable;
    for_each_variable (input, consumer, VARIABLE_INPUT) {
        if (input->used && !input->builtin && varying_find_output(stage, input) == output)
            return true;
    }
    return false;
}

/* The emitter can make an ordinary variable of these. */
static bool may_be_dropped(const struct stage_interface *stage, const struct interface_variable *variable)
{
    const unsigned special = TYPES_OPAQUE & ~BIT(TYPE_SAMPLER);
    switch (variable->mode) {
    case VARIABLE_OUTPUT: return stage->stage == STAGE_FRAGMENT;
    case VARIABLE_STORAGE_BLOCK: return false;
    default: return !variable->initializer && !type_contains(variable->type, special);
    }
}

static int compare_claim(const void *key, const void *item)
{
    uint32_t place = *(const uint32_t *)key;
    const struct claim *claim = item;
    return place < claim->start ? -1 : place >= claim->end;
}

static void note_operation(void *data, uint32_t code, const uint32_t constants[4])
{
    enum space space;
    switch (code) {
    case OPERATION_LOAD_INPUT:
    case OPERATION_INTERPOLATE: space = SPACE_INPUT; break;
    case OPERATION_STORE_OUTPUT:
    case OPERATION_LOAD_OUTPUT: space = SPACE_OUTPUT; break;
    case OPERATION_LOAD_UNIFORM: space = SPACE_UNIFORM; break;
    case OPERATION_SLOT_AS_HANDLE:
    case OPERATION_SAMPLE: space = SPACE_TEXTURE; break;
    case OPERATION_LOAD_BUFFER: space = SPACE_BUFFER; break;
    default: return;
    }
    const struct trial *trial = data;
    const struct claim *claims = trial->claims[space].items;
    const struct claim *found = claims ? bsearch(&constants[space == SPACE_UNIFORM], claims, trial->claims[space].count,
                                                 sizeof(*claims), compare_claim)
                                       : NULL;
    if (found)
        found->variable->used = true;
}

static void try_stage(struct linker *linker, struct stage_interface *stage, const struct stage_interface *consumer)
{
    struct trial trial = {.linker = linker};
    for (unsigned i = 0; i < stage->variable_count; i++) {
        struct interface_variable *variable = stage->variables[i];
        bool is_varying = variable->mode == VARIABLE_INPUT || variable->mode == VARIABLE_OUTPUT;
        if (!variable->used || (is_varying && variable->builtin))
            continue;
        if (variable->mode == VARIABLE_UNIFORM)
            place_uniform(&trial, variable);
        else if (!is_varying)
            place_block(&trial, variable);
        else if (variable->mode == VARIABLE_INPUT || is_read(linker, stage, consumer, variable))
            place_varying(&trial, variable);
        variable->used = !may_be_dropped(stage, variable);
    }
    struct shader *shader = link_emit(linker, stage, true);
    ir_visit_abstract(shader->function, note_operation, &trial);
    resource_release(&shader->resource);
    for (unsigned i = 0; i < stage->variable_count; i++) {
        stage->variables[i]->placement = NULL;
        stage->variables[i]->written &= stage->variables[i]->used;
    }
}

void link_drop_dead_variables(struct linker *linker)
{
    const struct stage_interface *consumer = NULL;
    for (unsigned index = STAGE_COUNT; index-- > 0;) {
        struct stage_interface *stage = link_stage(linker, index);
        if (stage) {
            try_stage(linker, stage, consumer);
            consumer = stage;
        }
    }
}

static bool reads_any_of(struct linker *linker, const struct shader *shader, const struct interface_variable *input)
{
    struct leaf_list parts = link_leaves(linker, "", varying_type(input), varying_placement(input), 0);
    array_for_each (leaf, &parts.leaves) {
        const struct type *type = leaf->type;
        uint32_t end = leaf->at.word + (leaf->length - 1) * leaf->at.stride.word +
                       (type->columns - 1) * leaf->at.matrix_stride / 4 + type->rows * type_component_words(type);
        for (uint32_t word = leaf->at.word; word < end; word++) {
            if (shader->inputs[word / 4] & BIT(word % 4))
                return true;
        }
    }
    return false;
}

void link_drop_dead_outputs(struct linker *linker, const struct stage_interface *producer,
                            const struct executable_stage *consumer)
{
    if (producer->spirv || producer->stage == STAGE_CONTROL)
        return;
    for_each_variable (input, consumer->interface, VARIABLE_INPUT) {
        struct interface_variable *output = input->placement ? varying_find_output(producer, input) : NULL;
        if (output && !link_is_captured(linker, output) && !reads_any_of(linker, consumer->shader, input))
            output->placement = NULL;
    }
}
