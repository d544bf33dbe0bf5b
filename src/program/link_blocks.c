/* What lives in buffers: uniform blocks, storage blocks and atomic counters. Each buffer is one resource, which holds
 * its binding, and a stage's buffer slots point at those resources. */
#include <string.h>

#include "program/linker.h"

struct block {
    struct interface_variable *declarations[STAGE_COUNT];
    const struct interface_variable *first;
    const struct type *type;
    int binding;
    unsigned stages; /* those that use it */
};

struct block_list {
    ARRAY(struct block *) all;
    struct hash_map by_name;
};

unsigned link_buffer_slot(struct linker *linker, enum stage stage, struct program_resource *buffer)
{
    struct executable_stage *user = &linker->executable->stages[stage];
    for (unsigned slot = 0; slot < user->buffers.count; slot++) {
        if (user->buffers.items[slot] == buffer)
            return slot;
    }
    array_push_in(linker->arena, &user->buffers, buffer);
    buffer->stages |= BIT(stage);
    return user->buffers.count - 1;
}

struct program_resource *link_counter_buffer(struct linker *linker, int binding)
{
    binding = MAX(binding, 0);
    array_for_each (buffer, &linker->executable->resources[RESOURCE_COUNTER_BUFFER].all) {
        if ((*buffer)->binding == binding)
            return *buffer;
    }
    if (binding >= MAX_COUNTER_BUFFER_BINDINGS)
        link_error(linker, "an atomic counter has binding %d, and the largest is %d", binding,
                   MAX_COUNTER_BUFFER_BINDINGS - 1);
    struct program_resource *buffer = link_add_resource(linker, RESOURCE_COUNTER_BUFFER, "");
    buffer->binding = binding;
    return buffer;
}

void link_add_counter(struct linker *linker, struct program_resource *uniform, int binding)
{
    struct program_resource *buffer = link_counter_buffer(linker, binding);
    int64_t end = (int64_t)uniform->offset + 4 * (int64_t)uniform->array_size;
    link_check_limit(linker, "an atomic counter buffer", "bytes", (uint64_t)end, MAX_COUNTER_BUFFER_SIZE);
    array_for_each (member, &buffer->members) {
        const struct program_resource *other = linker->executable->resources[RESOURCE_UNIFORM].all.items[*member];
        if (other->offset < end && uniform->offset < other->offset + 4 * (int)other->array_size)
            link_error(linker, "atomic counters `%s' and `%s' overlap", other->name, uniform->name);
    }
    uniform->buffer = buffer->index;
    uniform->array_stride = uniform->is_array ? 4 : 0;
    uniform->matrix_stride = 0;
    buffer->data_size = MAX(buffer->data_size, (uint32_t)end);
    array_push_in(linker->arena, &buffer->members, uniform->index);
}

static bool has_matrix(const struct type *type)
{
    type = type_without_arrays(type);
    for (unsigned i = 0; i < type->field_count; i++) {
        if (has_matrix(type->fields[i].type))
            return true;
    }
    return type->columns > 1;
}

/* If `strict`, a matrix layout counts even on a member that has no matrix. */
static const char *find_difference(const struct type *a, const struct type *b, bool strict)
{
    if (!type_equal(a, b))
        return "members or array sizes";
    a = type_without_arrays(a);
    b = type_without_arrays(b);
    if (a->packing != b->packing)
        return "layouts";
    for (unsigned i = 0; i < a->field_count; i++) {
        const struct qualifiers *x = &a->fields[i].qualifiers, *y = &b->fields[i].qualifiers;
        if (x->offset != y->offset || x->align != y->align)
            return "member offsets";
        if (x->row_major != y->row_major && (strict || has_matrix(a->fields[i].type)))
            return "matrix layouts";
    }
    return NULL;
}

static void merge_block(struct linker *linker, struct block *block, const struct interface_variable *other)
{
    bool strict = linker->executable->es && !linker->request->stored;
    const char *name = variable_name(other), *difference = find_difference(block->type, other->type, strict);
    if (difference)
        link_error(linker, "block `%s' has different %s in two stages", name, difference);
    if (!block->first->name != !other->name)
        link_error(linker, "block `%s' has an instance name in one stage and none in another", name);
    if (block->binding >= 0 && other->qualifiers.binding >= 0 && block->binding != other->qualifiers.binding)
        link_error(linker, "block `%s' has different bindings in two stages", name);
    block->binding = MAX(block->binding, other->qualifiers.binding);
}

/* SPIR-V has no names to go by: its blocks are the same if they have one binding and one type. */
static bool is_same_block(const struct linker *linker, const struct block *block, enum stage stage,
                          const struct interface_variable *variable)
{
    return !linker->executable->spirv ||
           (!block->declarations[stage] && !find_difference(block->type, variable->type, false));
}

static void collect(struct linker *linker, struct block_list *list, enum stage stage, enum variable_mode mode)
{
    for_each_variable (variable, link_stage(linker, stage), mode) {
        const char *key = linker->executable->spirv ? arena_printf(&linker->scratch, "%d", variable->qualifiers.binding)
                                                    : variable_name(variable);
        struct block *block = hash_map_get(&list->by_name, key, strlen(key));
        if (block && is_same_block(linker, block, stage, variable)) {
            merge_block(linker, block, variable);
        } else {
            block = arena_new(&linker->scratch, struct block);
            *block = (struct block){.first = variable, .type = variable->type, .binding = variable->qualifiers.binding};
            hash_map_put(&list->by_name, key, strlen(key), block);
            array_push_in(&linker->scratch, &list->all, block);
        }
        block->declarations[stage] = variable;
        block->stages |= variable->used ? BIT(stage) : 0;
    }
}

/* Every element of an array of blocks has the same members, which are listed once. */
static void list_members(struct linker *linker, const struct block *block, const struct placement *placement,
                         struct program_resource *buffer)
{
    bool storage = buffer->kind == RESOURCE_STORAGE_BLOCK;
    unsigned options = LEAVES_OF_FIRST_BLOCK | (storage ? LEAVES_OF_FIRST_MEMBER : 0);
    struct leaf_list parts = link_leaves(linker, variable_prefix(block->first), block->type, placement, options);
    array_for_each (leaf, &parts.leaves) {
        struct program_resource *member =
            link_add_leaf(linker, storage ? RESOURCE_BUFFER_VARIABLE : RESOURCE_UNIFORM, leaf, block->stages);
        member->buffer = buffer->index;
        member->offset = (int)leaf->at.offset;
        member->array_stride = (int)leaf->at.stride.offset;
        member->matrix_stride = (int)leaf->at.matrix_stride;
        member->row_major = leaf->at.row_major;
        member->top_level_size = (int)leaf->top_level_size;
        member->top_level_stride = (int)leaf->top_level_stride;
        array_push_in(linker->arena, &buffer->members, member->index);
    }
}

static const char *element_name(struct linker *linker, const char *name, const struct type *type, unsigned element)
{
    for (; type->base == TYPE_ARRAY; type = type->element) {
        unsigned inner = type_element_count(type->element);
        name = arena_printf(&linker->scratch, "%s[%u]", name, element / inner);
        element %= inner;
    }
    return name;
}

static bool is_unused_element(const struct interface_variable *variable, unsigned element)
{
    return variable->type->base == TYPE_ARRAY &&
           variable->unused_elements & BIT64(element / type_element_count(variable->type->element) % 64);
}

static void list_block(struct linker *linker, const struct block *block, enum resource_kind kind)
{
    bool storage = kind == RESOURCE_STORAGE_BLOCK;
    const char *name = variable_name(block->first), *owner = arena_printf(&linker->scratch, "block `%s'", name);
    unsigned count = type_element_count(block->type);
    uint32_t size;
    const struct placement *placement = layout_block(linker->arena, block->type, &size);
    link_check_limit(linker, owner, "bytes", size, storage ? MAX_STORAGE_BLOCK_SIZE : MAX_UNIFORM_BLOCK_SIZE);
    link_check_limit(linker, owner, "bindings", (uint64_t)MAX(block->binding, 0) + count,
                     storage ? MAX_STORAGE_BUFFER_BINDINGS : MAX_UNIFORM_BUFFER_BINDINGS);

    for_each_bit (stage, block->stages) {
        block->declarations[stage]->placement = placement;
        block->declarations[stage]->buffer = linker->executable->stages[stage].buffers.count;
    }
    struct program_resource *first = NULL;
    for (unsigned i = 0; i < count; i++) {
        struct program_resource *buffer = link_add_resource(linker, kind, element_name(linker, name, block->type, i));
        buffer->binding = block->binding >= 0 ? block->binding + (int)i : 0;
        buffer->data_size = ALIGN_UP(size, 16);
        if (first)
            buffer->members = first->members;
        else
            list_members(linker, block, placement, first = buffer);
        for_each_bit (stage, block->stages) {
            link_buffer_slot(linker, stage, buffer);
            if (is_unused_element(block->declarations[stage], i))
                buffer->stages &= ~BIT(stage);
        }
    }
}

/* In ES, an active block counts against the limit of each stage that declares it, whether or not that stage uses it. */
static void check_block_counts(struct linker *linker, const struct block_list *list, enum resource_kind kind)
{
    bool storage = kind == RESOURCE_STORAGE_BLOCK;
    for_each_bit (stage, linker->executable->stage_mask) {
        uint64_t count = 0;
        array_for_each (block, &list->all) {
            if ((*block)->declarations[stage] && type_without_arrays((*block)->type)->packing != PACKING_PACKED)
                count += type_element_count((*block)->type);
        }
        link_check_limit(linker, link_shader_name(linker, stage), storage ? "storage blocks" : "uniform blocks", count,
                         storage ? MAX_STAGE_STORAGE_BLOCKS : MAX_STAGE_UNIFORM_BLOCKS);
    }
}

static void link_blocks_of_kind(struct linker *linker, enum variable_mode mode, enum resource_kind kind)
{
    struct block_list list = {.by_name.arena = &linker->scratch};
    for_each_bit (stage, linker->executable->stage_mask)
        collect(linker, &list, stage, mode);
    if (linker->executable->es && !linker->request->stored)
        check_block_counts(linker, &list, kind);
    /* A block whose layout other programs may rely on is active even if nothing uses it. */
    array_for_each (block, &list.all) {
        if ((*block)->stages || type_without_arrays((*block)->type)->packing != PACKING_PACKED)
            list_block(linker, *block, kind);
    }
}

/* `block` is NULL for a uniform outside blocks. */
static void claim_name(struct linker *linker, struct hash_map *owners, const char *name, const char *block)
{
    const char *owner = block ? block : "", *other = hash_map_get(owners, name, strlen(name));
    if (other && strcmp(other, owner) != 0)
        link_error(linker, "`%s' is a member of block `%s' in one stage and not in another", name,
                   block ? block : other);
    hash_map_put(owners, name, strlen(name), (void *)owner);
}

/* The members of uniform blocks without an instance name share the names of the other uniforms, used or not. */
static void check_global_names(struct linker *linker)
{
    struct hash_map owners = {.arena = &linker->scratch};
    for_each_bit (stage, linker->executable->stage_mask) {
        for_each_variable (uniform, link_stage(linker, stage), VARIABLE_UNIFORM)
            claim_name(linker, &owners, uniform->name, NULL);
        for_each_variable (block, link_stage(linker, stage), VARIABLE_UNIFORM_BLOCK) {
            for (unsigned i = 0; !block->name && i < block->type->field_count; i++)
                claim_name(linker, &owners, block->type->fields[i].name, block->type->name);
        }
    }
}

void link_blocks(struct linker *linker)
{
    if (!linker->executable->spirv)
        check_global_names(linker);
    link_blocks_of_kind(linker, VARIABLE_UNIFORM_BLOCK, RESOURCE_UNIFORM_BLOCK);
    link_blocks_of_kind(linker, VARIABLE_STORAGE_BLOCK, RESOURCE_STORAGE_BLOCK);
}
