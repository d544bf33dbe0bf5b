/* Three recursive layouts, one for each kind of storage, and the walk that lists the leaves of any of them. */
#include "program/layout.h"

#define LARGEST_SIZE (UINT32_C(1) << 30)
#define MAX_LEAVES (1 << 17)

static uint32_t saturate(uint64_t size)
{
    return (uint32_t)MIN(size, LARGEST_SIZE);
}

static struct placement *add_children(struct arena *arena, struct placement *parent, unsigned count)
{
    if (!parent)
        return NULL;
    struct placement *children = arena_new_array(arena, struct placement, count);
    parent->children = children;
    return children;
}

/* Buffer memory */

struct memory_rules {
    struct arena *arena;
    enum packing packing;
    bool row_major;
    uint32_t matrix_stride; /* if it is explicit */
};

static struct extent place_memory(struct memory_rules rules, const struct type *type, struct placement *placement);

static uint32_t aggregate_alignment(struct memory_rules rules, uint32_t alignment)
{
    return rules.packing == PACKING_STD430 || rules.packing == PACKING_EXPLICIT ? alignment : MAX(alignment, 16);
}

/* An explicit layout has no padding after the last of a run. */
static uint32_t size_of_run(struct memory_rules rules, uint32_t count, uint32_t stride, uint32_t last)
{
    return saturate((uint64_t)stride * (count - 1) + (rules.packing == PACKING_EXPLICIT ? last : stride));
}

static struct extent place_numeric(struct memory_rules rules, const struct type *type, struct placement *placement)
{
    bool is_matrix = type->columns > 1, by_rows = is_matrix && rules.row_major;
    uint32_t component = 4 * type_component_words(type), length = by_rows ? type->columns : type->rows;
    uint32_t alignment = component * (length == 3 ? 4 : MAX(length, 1));
    if (!is_matrix)
        return (struct extent){component * length, alignment};
    alignment = aggregate_alignment(rules, alignment);
    uint32_t stride = rules.matrix_stride ? rules.matrix_stride : alignment;
    if (placement) {
        placement->matrix_stride = stride;
        placement->row_major = by_rows;
    }
    return (struct extent){size_of_run(rules, by_rows ? type->rows : type->columns, stride, component * length),
                           alignment};
}

static struct extent place_array(struct memory_rules rules, const struct type *type, struct placement *placement)
{
    struct extent element = place_memory(rules, type->element, add_children(rules.arena, placement, 1));
    uint32_t alignment = aggregate_alignment(rules, element.alignment);
    uint32_t stride = type->stride ? type->stride : ALIGN_UP(element.size, alignment);
    if (placement)
        placement->stride.offset = stride;
    return (struct extent){size_of_run(rules, MAX(type->length, 1), stride, element.size), alignment};
}

static struct extent place_fields(struct memory_rules rules, const struct type *type, struct placement *placement)
{
    struct placement *children = add_children(rules.arena, placement, type->field_count);
    bool explicit = rules.packing == PACKING_EXPLICIT, qualified = explicit || type->base == TYPE_BLOCK;
    uint32_t end = 0, alignment = aggregate_alignment(rules, 4);
    for (unsigned i = 0; i < type->field_count; i++) {
        const struct field *field = &type->fields[i];
        struct memory_rules inner = rules;
        inner.row_major = qualified ? field->qualifiers.row_major : rules.row_major;
        inner.matrix_stride = field->matrix_stride;
        struct extent extent = place_memory(inner, field->type, children ? &children[i] : NULL);
        uint64_t offset = qualified && field->qualifiers.offset >= 0 ? (uint32_t)field->qualifiers.offset : end;
        if (qualified && field->qualifiers.align > 0)
            offset = ALIGN_UP(offset, (uint32_t)field->qualifiers.align);
        if (!explicit)
            offset = ALIGN_UP(offset, extent.alignment);
        if (children)
            children[i].offset = saturate(offset);
        end = MAX(end, saturate(offset + extent.size));
        alignment = MAX(alignment, extent.alignment);
    }
    return (struct extent){explicit ? end : ALIGN_UP(end, alignment), alignment};
}

/* With no placement, only measures. */
static struct extent place_memory(struct memory_rules rules, const struct type *type, struct placement *placement)
{
    if (type->base == TYPE_ARRAY)
        return place_array(rules, type, placement);
    return type_has_fields(type) ? place_fields(rules, type, placement) : place_numeric(rules, type, placement);
}

struct extent layout_extent(const struct type *type, enum packing packing, bool row_major)
{
    return place_memory((struct memory_rules){.packing = packing, .row_major = row_major}, type, NULL);
}

struct placement *layout_block(struct arena *arena, const struct type *type, uint32_t *size)
{
    struct placement *root = arena_new(arena, struct placement), *block = root;
    for (; type->base == TYPE_ARRAY; type = type->element)
        block = add_children(arena, block, 1);
    *size = place_memory((struct memory_rules){.arena = arena, .packing = type->packing}, type, block).size;
    return root;
}

/* The default uniform block */

struct uniform_size {
    uint32_t bytes, textures, images;
};

static struct uniform_size place_uniform(struct arena *arena, const struct type *type, struct placement *placement)
{
    struct uniform_size size = {0};
    if (type->base == TYPE_ARRAY) {
        size = place_uniform(arena, type->element, add_children(arena, placement, 1));
        placement->stride.offset = size.bytes;
        placement->stride.texture = size.textures;
        placement->stride.image = size.images;
        uint64_t length = type->length;
        return (struct uniform_size){saturate(length * size.bytes), saturate(length * size.textures),
                                     saturate(length * size.images)};
    }
    if (type_has_fields(type)) {
        struct placement *children = add_children(arena, placement, type->field_count);
        for (unsigned i = 0; i < type->field_count; i++) {
            children[i] = (struct placement){.offset = size.bytes, .texture = size.textures, .image = size.images};
            struct uniform_size field = place_uniform(arena, type->fields[i].type, &children[i]);
            size = (struct uniform_size){saturate(size.bytes + field.bytes), saturate(size.textures + field.textures),
                                         saturate(size.images + field.images)};
        }
        return size;
    }
    if (type->columns > 1)
        placement->matrix_stride = 4 * type->rows * type_component_words(type);
    size.textures = type->base == TYPE_SAMPLER;
    size.images = type->base == TYPE_IMAGE;
    size.bytes = size.textures || size.images ? 0 : 4 * MAX(type_word_count(type), 1);
    return size;
}

struct placement *layout_uniform(struct arena *arena, const struct type *type)
{
    struct placement *root = arena_new(arena, struct placement);
    place_uniform(arena, type, root);
    return root;
}

/* Inputs and outputs */

bool layout_mixes_interpolation(const struct type *type)
{
    type = type_without_arrays(type);
    for (unsigned i = 1; type->base == TYPE_BLOCK && i < type->field_count; i++) {
        if (type->fields[i].qualifiers.interpolation != type->fields[0].qualifiers.interpolation)
            return true;
    }
    return false;
}

static uint32_t place_varying(struct arena *arena, const struct type *type, enum varying_layout layout,
                              struct placement *placement);

static uint32_t place_varying_fields(struct arena *arena, const struct type *type, enum varying_layout layout,
                                     struct placement *placement)
{
    struct placement *children = add_children(arena, placement, type->field_count);
    bool is_block = type->base == TYPE_BLOCK;
    uint32_t next = 0, first = LARGEST_SIZE, end = 0;
    for (unsigned i = 0; i < type->field_count; i++) {
        const struct qualifiers *qualifiers = &type->fields[i].qualifiers;
        bool located = is_block && layout != LAYOUT_TIGHT;
        if (located && qualifiers->location >= 0)
            next = saturate(4 * (uint64_t)qualifiers->location);
        if (is_block && i > 0 && qualifiers->interpolation != type->fields[i - 1].qualifiers.interpolation)
            next = ALIGN_UP(next, 4);
        first = MIN(first, next);
        children[i].word = next + (located ? (uint32_t)MAX(qualifiers->component, 0) : 0);
        next = saturate(next + place_varying(arena, type->fields[i].type, layout, &children[i]));
        end = MAX(end, next);
    }
    uint32_t size = end - MIN(first, end);
    return layout_mixes_interpolation(type) ? ALIGN_UP(size, 4) : size;
}

static uint32_t place_varying(struct arena *arena, const struct type *type, enum varying_layout layout,
                              struct placement *placement)
{
    if (type->base == TYPE_ARRAY) {
        placement->stride.word = place_varying(arena, type->element, layout, add_children(arena, placement, 1));
        return saturate((uint64_t)placement->stride.word * type->length);
    }
    if (type_has_fields(type))
        return place_varying_fields(arena, type, layout, placement);
    uint32_t column = type->rows * type_component_words(type);
    if (layout != LAYOUT_TIGHT)
        column = layout == LAYOUT_ATTRIBUTES ? 4 : ALIGN_UP(column, 4);
    placement->matrix_stride = 4 * column;
    return column * type->columns;
}

struct placement *layout_varying(struct arena *arena, const struct type *type, enum varying_layout layout,
                                 uint32_t *words)
{
    struct placement *root = arena_new(arena, struct placement);
    *words = place_varying(arena, type, layout, root);
    return root;
}

/* Leaves */

struct leaf_walk {
    struct arena *arena;
    unsigned options;
    struct leaf_list *list;
};

static bool list_leaves(const struct leaf_walk *walk, struct leaf leaf, const struct placement *placement,
                        bool is_member);

static void move_by(struct placement *at, uint32_t offset, uint32_t texture, uint32_t image, uint32_t word)
{
    at->offset += offset;
    at->texture += texture;
    at->image += image;
    at->word += word;
}

static bool list_fields(const struct leaf_walk *walk, const struct leaf *outer, const struct placement *placement)
{
    bool is_block = outer->type->base == TYPE_BLOCK;
    for (unsigned i = 0; i < outer->type->field_count; i++) {
        const struct field *field = &outer->type->fields[i];
        struct leaf leaf = *outer;
        const char *name = field->name ? field->name : "";
        leaf.name = outer->name[0] ? arena_printf(walk->arena, "%s.%s", outer->name, name) : name;
        leaf.type = field->type;
        leaf.in_struct |= !is_block;
        leaf.member = is_block ? field : outer->member;
        if (!list_leaves(walk, leaf, &placement->children[i], is_block))
            return false;
    }
    return true;
}

static bool list_elements(const struct leaf_walk *walk, const struct leaf *outer, const struct placement *placement,
                          bool is_member)
{
    const struct type *array = outer->type;
    bool of_blocks = type_without_arrays(array)->base == TYPE_BLOCK;
    bool unnamed = of_blocks && walk->options & LEAVES_OF_FIRST_BLOCK;
    bool only_first = unnamed || (is_member && walk->options & LEAVES_OF_FIRST_MEMBER);
    for (uint32_t i = 0; i < (only_first ? 1 : array->length); i++) {
        struct leaf leaf = *outer;
        leaf.name = unnamed ? outer->name : arena_printf(walk->arena, "%s[%u]", outer->name, i);
        leaf.type = array->element;
        if (of_blocks)
            leaf.block_element = outer->block_element * array->length + i;
        if (is_member) {
            leaf.top_level_size = array->length;
            leaf.top_level_stride = placement->stride.offset;
        }
        move_by(&leaf.at, i * placement->stride.offset, i * placement->stride.texture, i * placement->stride.image,
                i * placement->stride.word);
        if (!list_leaves(walk, leaf, placement->children, false))
            return false;
    }
    return true;
}

static bool list_leaves(const struct leaf_walk *walk, struct leaf leaf, const struct placement *placement,
                        bool is_member)
{
    move_by(&leaf.at, placement->offset, placement->texture, placement->image, placement->word);
    const struct type *type = leaf.type;
    if (type_has_fields(type))
        return list_fields(walk, &leaf, placement);
    if (type->base == TYPE_ARRAY) {
        if (type->element->base == TYPE_ARRAY || type_has_fields(type->element))
            return list_elements(walk, &leaf, placement, is_member);
        leaf.is_array = true;
        leaf.length = type->length;
        leaf.type = type->element;
        leaf.at.stride = placement->stride;
        placement = placement->children;
        move_by(&leaf.at, placement->offset, placement->texture, placement->image, placement->word);
    }
    leaf.at.matrix_stride = placement->matrix_stride;
    leaf.at.row_major = placement->row_major;
    return walk->list->leaves.count < MAX_LEAVES && array_push_in(walk->arena, &walk->list->leaves, leaf);
}

bool layout_list_leaves(struct arena *arena, const char *name, const struct type *type,
                        const struct placement *placement, unsigned options, struct leaf_list *list)
{
    struct leaf root = {.name = name ? name : "", .type = type, .length = 1, .top_level_size = 1};
    return list_leaves(&(struct leaf_walk){arena, options, list}, root, placement, false);
}
