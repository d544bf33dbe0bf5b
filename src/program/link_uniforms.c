/* The default uniform block. Declarations of one name are merged across stages, and share one array of values.
 *
 * A draw copies the part of that array that a stage can read, so the values are ordered by the stages that use them:
 * those of the vertex stage alone come first, and those of the fragment stage alone last. The units of samplers and
 * images follow. Built-in uniforms live in each stage's UNIFORMS_STATE instead. */
#include <string.h>

#include "program/linker.h"
#include "shader/bindless.h"

struct uniform {
    struct interface_variable *declarations[STAGE_COUNT];
    struct interface_variable merged;
    unsigned stages; /* those that use it */
    const struct placement *layout;
    struct leaf_list parts;
    uint32_t value, texture_value, image_value;
};

struct uniform_list {
    ARRAY(struct uniform *) all;
    struct hash_map by_name;
};

static bool is_counter(const struct interface_variable *variable)
{
    return type_without_arrays(variable->type)->base == TYPE_ATOMIC_COUNTER;
}

/* Merging */

static void merge_number(struct linker *linker, const char *name, const char *what, int *merged, int other)
{
    if (*merged >= 0 && other >= 0 && *merged != other)
        link_error(linker, "uniform `%s' has %s %d in one stage and %d in another", name, what, *merged, other);
    *merged = MAX(*merged, other);
}

static void merge_types(struct linker *linker, struct interface_variable *merged,
                        const struct interface_variable *other)
{
    const struct type *a = merged->type, *b = other->type;
    bool same_elements = a->base == TYPE_ARRAY && b->base == TYPE_ARRAY && type_equal(a->element, b->element);
    if (same_elements && merged->implicit_size && a->length <= b->length) {
        merged->type = b;
        merged->implicit_size = other->implicit_size;
    } else if (!type_equal(a, b) && !(same_elements && other->implicit_size && b->length <= a->length)) {
        link_error(linker, "uniform `%s' has type %s in one stage and %s in another", variable_name(merged), a->name,
                   b->name);
    }
}

static bool precisions_differ(const struct type *a, const struct type *b)
{
    a = type_without_arrays(a);
    b = type_without_arrays(b);
    for (unsigned i = 0; i < a->field_count; i++) {
        if (a->fields[i].qualifiers.precision != b->fields[i].qualifiers.precision ||
            precisions_differ(a->fields[i].type, b->fields[i].type))
            return true;
    }
    return false;
}

static void merge_declaration(struct linker *linker, struct interface_variable *merged,
                              const struct interface_variable *other)
{
    const char *name = variable_name(merged);
    struct qualifiers *qualifiers = &merged->qualifiers;
    merge_types(linker, merged, other);
    merge_number(linker, name, "location", &qualifiers->location, other->qualifiers.location);
    merge_number(linker, name, "binding", &qualifiers->binding, other->qualifiers.binding);
    merge_number(linker, name, "offset", &qualifiers->offset, other->qualifiers.offset);
    if (qualifiers->image_format != other->qualifiers.image_format)
        link_error(linker, "image `%s' has different formats in two stages", name);
    /* GLSL ES 1.00 holds only the stages that use a uniform to one precision. */
    bool precision_counts = linker->executable->es && (linker->version >= 300 || (merged->used && other->used));
    if (precision_counts && !merged->builtin &&
        (qualifiers->precision != other->qualifiers.precision || precisions_differ(merged->type, other->type)))
        link_error(linker, "uniform `%s' has different precisions in two stages", name);
    if (merged->initializer && other->initializer &&
        memcmp(merged->initializer, other->initializer, type_word_count(merged->type) * sizeof(uint32_t)) != 0)
        link_error(linker, "uniform `%s' has different initializers in two stages", name);
    if (other->initializer)
        merged->initializer = other->initializer;
    merged->used |= other->used;
}

/* SPIR-V has no names to go by. */
static const char *identity(struct linker *linker, const struct interface_variable *variable)
{
    const struct qualifiers *qualifiers = &variable->qualifiers;
    if (!linker->executable->spirv)
        return variable->name;
    if (is_counter(variable))
        return arena_printf(&linker->scratch, "counter %d %d", qualifiers->binding, qualifiers->offset);
    if (qualifiers->location >= 0)
        return arena_printf(&linker->scratch, "location %d", qualifiers->location);
    return arena_printf(&linker->scratch, "variable %p", (const void *)variable);
}

static void collect(struct linker *linker, struct uniform_list *list, enum stage stage)
{
    for_each_variable (variable, link_stage(linker, stage), VARIABLE_UNIFORM) {
        if (type_without_arrays(variable->type)->base == TYPE_SUBROUTINE)
            continue;
        const char *key = identity(linker, variable);
        struct uniform *uniform = hash_map_get(&list->by_name, key, strlen(key));
        if (uniform && uniform->declarations[stage])
            link_error(linker, "two uniforms of %s have the same %s", link_shader_name(linker, stage), key);
        if (uniform) {
            merge_declaration(linker, &uniform->merged, variable);
        } else {
            uniform = arena_new(&linker->scratch, struct uniform);
            uniform->merged = *variable;
            hash_map_put(&list->by_name, key, strlen(key), uniform);
            array_push_in(&linker->scratch, &list->all, uniform);
        }
        uniform->declarations[stage] = variable;
        uniform->stages |= variable->used ? BIT(stage) : 0;
    }
}

/* The elements of an array after the last one that is used are not active. */
static void drop_unused_elements(struct linker *linker, struct uniform *uniform)
{
    struct interface_variable *merged = &uniform->merged;
    if (merged->type->base != TYPE_ARRAY || merged->qualifiers.location >= 0 || merged->initializer ||
        is_counter(merged))
        return;
    uint32_t length = 0;
    for_each_bit (stage, uniform->stages) {
        uint32_t used = uniform->declarations[stage]->used_length;
        length = MAX(length, used ? used : merged->type->length);
    }
    if (length && length < merged->type->length)
        merged->type = type_array(linker->arena, merged->type->element, length);
}

static void check_limits(struct linker *linker, const struct uniform_list *list, enum stage stage)
{
    uint64_t words = 0, textures = 0, images = 0, counters = 0;
    array_for_each (item, &list->all) {
        const struct type *type = (*item)->merged.type;
        if (!((*item)->stages & BIT(stage)))
            continue;
        words += type_word_count(type);
        textures += type_count_of(type, TYPE_SAMPLER);
        images += type_count_of(type, TYPE_IMAGE);
        counters += type_count_of(type, TYPE_ATOMIC_COUNTER);
    }
    const char *owner = link_shader_name(linker, stage);
    link_check_limit(linker, owner, "uniform components", words, MAX_UNIFORM_COMPONENTS);
    link_check_limit(linker, owner, "samplers", textures, MAX_STAGE_TEXTURES);
    link_check_limit(linker, owner, "images", images, MAX_STAGE_IMAGES);
    link_check_limit(linker, owner, "atomic counters", counters, MAX_COUNTERS);
}

/* Values */

static bool has_values(const struct uniform *uniform)
{
    return uniform->stages && !uniform->merged.builtin && !is_counter(&uniform->merged);
}

static unsigned stage_rank(unsigned stages)
{
    return (unsigned)(__builtin_ctz(stages) + 31 - __builtin_clz(stages));
}

static uint32_t place_numbers(struct linker *linker, const struct uniform_list *list)
{
    uint32_t next = 0;
    unsigned started = 0;
    for (unsigned rank = 0; rank < 2 * STAGE_COUNT; rank++) {
        array_for_each (item, &list->all) {
            struct uniform *uniform = *item;
            if (!has_values(uniform) || stage_rank(uniform->stages) != rank)
                continue;
            for_each_bit (stage, uniform->stages & ~started)
                linker->executable->stages[stage].first_value = next;
            started |= uniform->stages;
            uniform->value = next;
            next += type_word_count(uniform->merged.type);
        }
    }
    return next;
}

static void make_values(struct linker *linker, const struct uniform_list *list)
{
    uint32_t count = place_numbers(linker, list);
    array_for_each (item, &list->all) {
        struct uniform *uniform = *item;
        if (!has_values(uniform))
            continue;
        uniform->texture_value = count;
        uniform->image_value = count + type_count_of(uniform->merged.type, TYPE_SAMPLER);
        count = uniform->image_value + type_count_of(uniform->merged.type, TYPE_IMAGE);
    }
    linker->executable->value_count = count;
    linker->executable->values = arena_new_array(linker->arena, uint32_t, count + 1);
}

static void initialize(struct linker *linker, const struct uniform *uniform)
{
    const struct interface_variable *variable = &uniform->merged;
    uint32_t *values = linker->executable->values;
    if (variable->initializer)
        memcpy(&values[uniform->value], variable->initializer, type_word_count(variable->type) * sizeof(*values));
    if (variable->qualifiers.binding < 0)
        return;
    uint32_t units = type_count_of(variable->type, TYPE_SAMPLER) + type_count_of(variable->type, TYPE_IMAGE);
    link_check_limit(linker, variable_name(variable), "units", (uint64_t)variable->qualifiers.binding + units,
                     type_contains(variable->type, BIT(TYPE_IMAGE)) ? MAX_IMAGE_UNITS : MAX_TEXTURE_UNITS);
    for (uint32_t i = 0; i < units; i++)
        values[uniform->texture_value + i] = (uint32_t)variable->qualifiers.binding + i;
}

static uint32_t leaf_value(const struct uniform *uniform, const struct leaf *leaf)
{
    switch (leaf->type->base) {
    case TYPE_SAMPLER: return uniform->texture_value + leaf->at.texture;
    case TYPE_IMAGE: return uniform->image_value + leaf->at.image;
    default: return uniform->value + leaf->at.offset / 4;
    }
}

/* Until it is given a handle, such a uniform names a unit. */
static void initialize_handles(struct linker *linker, const struct uniform *uniform)
{
    struct executable *executable = linker->executable;
    int binding = uniform->merged.qualifiers.binding;
    array_for_each (leaf, &uniform->parts.leaves) {
        for (uint32_t i = 0; leaf->type->base == TYPE_HANDLE && i < leaf->length; i++) {
            struct opaque_slot slot = {leaf->type, leaf_value(uniform, leaf) + 2 * i};
            uint64_t handle = bindless_unit_handle(binding < 0 ? 0 : (unsigned)binding++, leaf->type->shape);
            memcpy(&executable->values[slot.value], &handle, sizeof(handle));
            array_push_in(linker->arena, &executable->handle_uniforms, slot);
        }
    }
}

/* Places in one stage */

static void place_values(struct linker *linker, const struct uniform *uniform, struct executable_stage *stage,
                         struct placement *placement)
{
    placement->offset = 4 * (uniform->value - stage->first_value);
    placement->texture = stage->textures.count;
    placement->image = stage->images.count;
    array_for_each (leaf, &uniform->parts.leaves) {
        for (uint32_t i = 0; i < leaf->length && !type_is_plain(leaf->type); i++) {
            struct opaque_slot slot = {leaf->type, leaf_value(uniform, leaf) + i};
            if (leaf->type->base == TYPE_SAMPLER)
                array_push_in(linker->arena, &stage->textures, slot);
            else
                array_push_in(linker->arena, &stage->images, slot);
        }
    }
}

static void place_state(struct linker *linker, const struct uniform *uniform, struct executable_stage *stage,
                        struct placement *placement)
{
    placement->offset = stage->state_size;
    stage->state_size += 4 * type_word_count(uniform->merged.type);
    array_for_each (leaf, &uniform->parts.leaves) {
        for (uint32_t i = 0; i < leaf->length; i++) {
            struct state_uniform part = {
                .name = leaf->is_array ? arena_printf(linker->arena, "%s[%u]", leaf->name, i)
                                       : arena_printf(linker->arena, "%s", leaf->name),
                .type = leaf->type,
                .offset = placement->offset + leaf->at.offset + i * leaf->at.stride.offset,
            };
            array_push_in(linker->arena, &stage->state_uniforms, part);
        }
    }
}

static void place_in_stage(struct linker *linker, const struct uniform *uniform, enum stage index)
{
    struct executable_stage *stage = &linker->executable->stages[index];
    struct interface_variable *variable = uniform->declarations[index];
    struct placement *placement = link_copy_placement(linker, uniform->layout);
    variable->placement = placement;
    variable->space = variable->builtin ? UNIFORMS_STATE : UNIFORMS_PROGRAM;
    if (variable->builtin) {
        place_state(linker, uniform, stage, placement);
    } else if (is_counter(variable)) {
        const struct qualifiers *qualifiers = &uniform->merged.qualifiers;
        placement->offset = (uint32_t)MAX(qualifiers->offset, 0);
        variable->buffer = link_buffer_slot(linker, index, link_counter_buffer(linker, qualifiers->binding));
    } else {
        place_values(linker, uniform, stage, placement);
    }
}

/* Locations and resources */

static uint32_t find_free_locations(struct location_table *table, uint32_t count)
{
    while (table->first_free < table->entries.count && table->entries.items[table->first_free].taken)
        table->first_free++;
    uint32_t start = table->first_free;
    for (uint32_t i = start; i < table->entries.count && i - start < count; i++) {
        if (table->entries.items[i].taken)
            start = i + 1;
    }
    return start;
}

int link_take_locations(struct linker *linker, struct location_table *table, unsigned limit, int location,
                        uint32_t count, struct program_resource *uniform, const char *name)
{
    uint32_t start = location >= 0 ? (uint32_t)location : find_free_locations(table, count);
    if ((uint64_t)start + count > limit)
        link_error(linker, "uniform `%s' does not fit in the %u locations", name, limit);
    while (table->entries.count < start + count)
        array_push_in(linker->arena, &table->entries, (struct uniform_location){0});
    for (uint32_t i = 0; i < count; i++) {
        struct uniform_location *entry = &table->entries.items[start + i];
        if (entry->taken)
            link_error(linker, "uniform `%s' overlaps another at location %u", name, start + i);
        *entry = (struct uniform_location){uniform, i, true};
    }
    return (int)start;
}

/* A location that is given stays taken even if its uniform is not active. */
static void list_uniform(struct linker *linker, const struct uniform *uniform)
{
    const struct qualifiers *qualifiers = &uniform->merged.qualifiers;
    int location = qualifiers->location;
    array_for_each (leaf, &uniform->parts.leaves) {
        struct program_resource *resource =
            uniform->stages ? link_add_leaf(linker, RESOURCE_UNIFORM, leaf, uniform->stages) : NULL;
        if (resource && is_counter(&uniform->merged)) {
            resource->offset = MAX(qualifiers->offset, 0) + (int)leaf->at.offset;
            link_add_counter(linker, resource, qualifiers->binding);
        }
        if (uniform->merged.builtin || is_counter(&uniform->merged))
            continue;
        if (resource)
            resource->value = leaf_value(uniform, leaf);
        if (location < 0)
            continue;
        link_take_locations(linker, &linker->executable->locations, MAX_UNIFORM_LOCATIONS, location, leaf->length,
                            resource, leaf->name);
        if (resource)
            resource->location = location;
        location += (int)leaf->length;
    }
}

static void give_remaining_locations(struct linker *linker)
{
    struct executable *executable = linker->executable;
    array_for_each (item, &executable->resources[RESOURCE_UNIFORM].all) {
        struct program_resource *resource = *item;
        bool has_none = resource->type->base == TYPE_ATOMIC_COUNTER || !strncmp(resource->name, "gl_", 3);
        if (resource->location < 0 && !has_none && !executable->spirv)
            resource->location = link_take_locations(linker, &executable->locations, MAX_UNIFORM_LOCATIONS, -1,
                                                     resource->array_size, resource, resource->name);
    }
}

void link_uniforms(struct linker *linker)
{
    struct uniform_list list = {.by_name.arena = &linker->scratch};
    for_each_bit (stage, linker->executable->stage_mask)
        collect(linker, &list, stage);
    array_for_each (uniform, &list.all)
        drop_unused_elements(linker, *uniform);
    for_each_bit (stage, linker->executable->stage_mask)
        check_limits(linker, &list, stage);
    make_values(linker, &list);
    uint64_t counters = 0;
    array_for_each (item, &list.all) {
        struct uniform *uniform = *item;
        const struct interface_variable *variable = &uniform->merged;
        if (!uniform->stages && variable->qualifiers.location < 0)
            continue;
        uniform->layout = layout_uniform(linker->arena, variable->type);
        uniform->parts = link_leaves(linker, variable_name(variable), variable->type, uniform->layout, 0);
        list_uniform(linker, uniform);
        if (has_values(uniform)) {
            initialize(linker, uniform);
            initialize_handles(linker, uniform);
        }
        for_each_bit (stage, uniform->stages) {
            place_in_stage(linker, uniform, stage);
            counters += type_count_of(variable->type, TYPE_ATOMIC_COUNTER);
        }
    }
    link_check_limit(linker, "the program", "atomic counters", counters, MAX_COUNTERS);
    give_remaining_locations(linker);
}
