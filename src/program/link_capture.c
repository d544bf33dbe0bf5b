/* Transform feedback. What is captured comes from the shader's xfb_ qualifiers if it has any, and otherwise from the
 * program object's list of names. Either way the result is a list of words, each with its place in a buffer. */
#include <stdlib.h>
#include <string.h>

#include "program/varying.h"

#define MAX_CAPTURE_STRIDE (4 * MAX_CAPTURE_COMPONENTS)

/* An output's leaf, or one element of it, or a gap in a buffer. */
struct captured {
    const char *name;
    struct leaf leaf; /* a gap has no type, and its length is in words */
    unsigned stream, buffer;
    uint64_t offset;
};

struct capture_plan {
    struct linker *linker;
    const struct stage_interface *stage;
    ARRAY(struct captured) items;
    uint64_t ends[MAX_CAPTURE_BUFFERS];
};

struct stage_interface *link_last_vertex_stage(const struct linker *linker)
{
    unsigned stages =
        linker->executable->stage_mask & (BIT(STAGE_VERTEX) | BIT(STAGE_EVALUATION) | BIT(STAGE_GEOMETRY));
    return stages ? link_stage(linker, 31 - (unsigned)__builtin_clz(stages)) : NULL;
}

static bool has_capture_offset(const struct interface_variable *output)
{
    const struct type *type = type_without_arrays(output->type);
    for (unsigned i = 0; type->base == TYPE_BLOCK && i < type->field_count; i++) {
        if (type->fields[i].qualifiers.xfb_offset >= 0)
            return true;
    }
    return output->qualifiers.xfb_offset >= 0;
}

static bool starts_with_identifier(const char *name, const char *identifier)
{
    size_t length = strcspn(name, ".[");
    return identifier && strlen(identifier) == length && !strncmp(name, identifier, length);
}

static bool names_part_of(const char *name, const struct interface_variable *output)
{
    for (unsigned i = 0; !output->name && i < output->type->field_count; i++) {
        if (starts_with_identifier(name, output->type->fields[i].name))
            return true;
    }
    return starts_with_identifier(name, variable_prefix(output));
}

bool link_is_captured(const struct linker *linker, const struct interface_variable *output)
{
    array_for_each (name, &linker->request->captured) {
        if (names_part_of(*name, output))
            return true;
    }
    return has_capture_offset(output);
}

static struct leaf_list output_leaves(struct linker *linker, const struct interface_variable *output)
{
    const struct placement *placement = output->placement;
    if (output->builtin && output->builtin_word >= 0 && !type_has_fields(type_without_arrays(output->type))) {
        uint32_t words;
        struct placement *builtin = layout_varying(&linker->scratch, output->type, LAYOUT_TIGHT, &words);
        builtin->word = (uint32_t)output->builtin_word;
        placement = builtin;
    }
    return placement ? link_leaves(linker, variable_prefix(output), output->type, placement, 0) : (struct leaf_list){0};
}

static uint64_t size_of(const struct captured *item)
{
    return 4 * (uint64_t)item->leaf.length * (item->leaf.type ? type_word_count(item->leaf.type) : 1);
}

static void add_item(struct capture_plan *plan, struct captured item)
{
    if (item.buffer >= MAX_CAPTURE_BUFFERS)
        link_error(plan->linker, "transform feedback has only %u buffers, and `%s' is past them", MAX_CAPTURE_BUFFERS,
                   item.name);
    plan->ends[item.buffer] = MAX(plan->ends[item.buffer], item.offset + size_of(&item));
    link_check_limit(plan->linker, "a transform feedback buffer", "components", plan->ends[item.buffer] / 4,
                     MAX_CAPTURE_COMPONENTS);
    array_push_in(&plan->linker->scratch, &plan->items, item);
}

/* By name */

static bool find_leaf(struct capture_plan *plan, const struct interface_variable *output, struct captured *item)
{
    uint32_t element;
    size_t stem = name_split_subscript(item->name, &element);
    struct leaf_list parts = output_leaves(plan->linker, output);
    array_for_each (leaf, &parts.leaves) {
        bool whole = !strcmp(leaf->name, item->name);
        if (!whole && !(leaf->is_array && strlen(leaf->name) == stem && !strncmp(leaf->name, item->name, stem)))
            continue;
        item->leaf = *leaf;
        item->stream = (unsigned)MAX(varying_leaf_qualifiers(output, leaf)->stream, 0);
        if (whole)
            return true;
        if (element >= leaf->length)
            link_error(plan->linker, "transform feedback varying `%s' is past the end of its array", item->name);
        item->leaf.at.word += element * leaf->at.stride.word;
        item->leaf.length = 1;
        return true;
    }
    return false;
}

static void find_named(struct capture_plan *plan, struct captured *item)
{
    for_each_variable (output, plan->stage, VARIABLE_OUTPUT) {
        if (names_part_of(item->name, output) && find_leaf(plan, output, item))
            return;
    }
    link_error(plan->linker, "transform feedback varying `%s' is no output of %s that can be captured", item->name,
               link_shader_name(plan->linker, plan->stage->stage));
}

static void check_named_once(const struct capture_plan *plan, const struct captured *item)
{
    const struct leaf *a = &item->leaf;
    array_for_each (other, &plan->items) {
        const struct leaf *b = &other->leaf;
        if (b->type && !strcmp(a->name, b->name) && a->at.word <= b->at.word + (b->length - 1) * b->at.stride.word &&
            b->at.word <= a->at.word + (a->length - 1) * a->at.stride.word)
            link_error(plan->linker, "transform feedback varying `%s' is named more than once", item->name);
    }
}

static unsigned skipped_components(const char *name)
{
    static const char stem[] = "gl_SkipComponents";
    size_t length = sizeof(stem) - 1;
    bool is_skip = !strncmp(name, stem, length) && name[length] >= '1' && name[length] <= '4' && !name[length + 1];
    return is_skip ? (unsigned)(name[length] - '0') : 0;
}

static void plan_by_name(struct capture_plan *plan)
{
    const struct link_request *request = plan->linker->request;
    unsigned buffer = 0;
    array_for_each (name, &request->captured) {
        struct captured item = {.name = *name, .buffer = buffer, .leaf.length = skipped_components(*name)};
        bool next_buffer = !strcmp(*name, "gl_NextBuffer");
        if (!next_buffer && !item.leaf.length) {
            find_named(plan, &item);
            check_named_once(plan, &item);
        } else if (request->capture_separately) {
            link_error(plan->linker, "%s needs interleaved transform feedback", *name);
        }
        item.offset = buffer < MAX_CAPTURE_BUFFERS ? plan->ends[buffer] : 0;
        add_item(plan, item);
        buffer += next_buffer || request->capture_separately;
    }
}

/* By qualifiers */

static void plan_output(struct capture_plan *plan, const struct interface_variable *output)
{
    struct leaf_list parts = output_leaves(plan->linker, output);
    const struct leaf *previous = NULL;
    uint64_t offset = 0;
    array_for_each (leaf, &parts.leaves) {
        const struct qualifiers *qualifiers = varying_leaf_qualifiers(output, leaf);
        if (qualifiers->xfb_offset < 0)
            continue;
        if (!previous || previous->member != leaf->member || previous->block_element != leaf->block_element)
            offset = (uint64_t)qualifiers->xfb_offset;
        previous = leaf;
        int buffer = qualifiers->xfb_buffer >= 0 ? qualifiers->xfb_buffer : MAX(output->qualifiers.xfb_buffer, 0);
        struct captured item = {
            .name = leaf->name,
            .leaf = *leaf,
            .stream = (unsigned)MAX(qualifiers->stream, 0),
            .buffer = (unsigned)buffer + leaf->block_element,
            .offset = ALIGN_UP(offset, 4 * type_component_words(leaf->type)),
        };
        add_item(plan, item);
        offset = item.offset + size_of(&item);
    }
}

static int compare_places(const void *left, const void *right)
{
    const struct captured *a = left, *b = right;
    return a->buffer != b->buffer ? (int)a->buffer - (int)b->buffer : (int)a->offset - (int)b->offset;
}

/* False if the shader has no such qualifiers. */
static bool plan_by_qualifiers(struct capture_plan *plan)
{
    for_each_variable (output, plan->stage, VARIABLE_OUTPUT) {
        if (has_capture_offset(output))
            plan_output(plan, output);
    }
    if (plan->items.count)
        qsort(plan->items.items, plan->items.count, sizeof(struct captured), compare_places);
    for (unsigned i = 1; i < plan->items.count; i++) {
        const struct captured *a = &plan->items.items[i - 1], *b = a + 1;
        if (a->buffer == b->buffer && a->offset + size_of(a) > b->offset)
            link_error(plan->linker, "`%s' and `%s' overlap in transform feedback buffer %u", a->name, b->name,
                       a->buffer);
    }
    bool has_stride = false;
    for (unsigned buffer = 0; buffer < MAX_CAPTURE_BUFFERS; buffer++)
        has_stride |= plan->stage->xfb_strides[buffer] >= 0;
    return has_stride || plan->items.count;
}

/* The result */

static uint32_t settle_stride(const struct capture_plan *plan, unsigned buffer, unsigned alignment)
{
    int stride = plan->stage->xfb_strides[buffer];
    if (stride < 0)
        return (uint32_t)ALIGN_UP(plan->ends[buffer], alignment);
    if (stride % (int)alignment || stride > MAX_CAPTURE_STRIDE || (uint64_t)stride < plan->ends[buffer])
        link_error(plan->linker, "xfb_stride of buffer %u is %d, and must be a multiple of %u from %u to %u", buffer,
                   stride, alignment, (unsigned)plan->ends[buffer], MAX_CAPTURE_STRIDE);
    return (uint32_t)stride;
}

/* NULL if nothing goes to it. */
static struct program_resource *list_buffer(struct capture_plan *plan, unsigned buffer, bool by_qualifiers)
{
    const struct captured *first = NULL;
    unsigned alignment = 4;
    array_for_each (item, &plan->items) {
        if (item->buffer != buffer || !item->leaf.type)
            continue;
        first = first ? first : item;
        if (item->stream != first->stream)
            link_error(plan->linker, "`%s' and `%s' go to one transform feedback buffer from different streams",
                       first->name, item->name);
        if (by_qualifiers)
            alignment = MAX(alignment, 4 * type_component_words(item->leaf.type));
    }
    uint32_t stride = settle_stride(plan, buffer, alignment);
    if (!plan->ends[buffer])
        return NULL;
    struct capture_layout *layout = &plan->linker->executable->capture;
    layout->strides[buffer] = stride;
    layout->streams[buffer] = first ? (uint8_t)first->stream : 0;
    struct program_resource *resource = link_add_resource(plan->linker, RESOURCE_CAPTURE_BUFFER, "");
    resource->binding = (int)buffer;
    resource->data_size = stride;
    return resource;
}

static void list_item(struct linker *linker, const struct captured *item, struct program_resource *buffer)
{
    struct program_resource *resource = link_add_resource(linker, RESOURCE_CAPTURED, item->name);
    resource->type = item->leaf.type;
    resource->array_size = item->leaf.length;
    if (!item->leaf.type)
        return;
    resource->offset = (int)item->offset;
    resource->buffer = buffer->index;
    array_push_in(linker->arena, &buffer->members, resource->index);
}

static void list_words(struct capture_plan *plan)
{
    ARRAY(struct capture_output) outputs = {0};
    array_for_each (item, &plan->items) {
        const struct leaf *leaf = &item->leaf;
        if (!leaf->type)
            continue;
        uint32_t element_words = type_word_count(leaf->type), column_words = element_words / leaf->type->columns;
        for (uint32_t i = 0; i < leaf->length * element_words; i++) {
            uint32_t element = i / element_words, column = i % element_words / column_words;
            struct capture_output output = {
                .word = (uint16_t)(leaf->at.word + element * leaf->at.stride.word +
                                   column * leaf->at.matrix_stride / 4 + i % column_words),
                .offset = (uint16_t)(item->offset / 4 + i),
                .buffer = (uint8_t)item->buffer,
                .stream = (uint8_t)item->stream,
            };
            array_push_in(plan->linker->arena, &outputs, output);
        }
    }
    plan->linker->executable->capture.outputs = outputs.items;
    plan->linker->executable->capture.output_count = outputs.count;
}

void link_capture(struct linker *linker)
{
    struct capture_plan plan = {.linker = linker, .stage = link_last_vertex_stage(linker)};
    if (!plan.stage) {
        /* Desktop GL lets a lone control shader name outputs, though no draw can end with that stage. */
        if (linker->request->captured.count && (linker->executable->es || !link_stage(linker, STAGE_CONTROL)))
            link_error(linker, "transform feedback needs a vertex, tessellation evaluation or geometry shader");
        return;
    }
    bool by_qualifiers = plan_by_qualifiers(&plan);
    if (!by_qualifiers && !plan.stage->spirv)
        plan_by_name(&plan);
    struct program_resource *buffers[MAX_CAPTURE_BUFFERS];
    for (unsigned buffer = 0; buffer < MAX_CAPTURE_BUFFERS; buffer++)
        buffers[buffer] = list_buffer(&plan, buffer, by_qualifiers);
    array_for_each (item, &plan.items)
        list_item(linker, item, buffers[item->buffer]);
    list_words(&plan);
}
