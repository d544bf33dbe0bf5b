#include "geometry/arrays.h"

#include <string.h>

#include "geometry/indices.h"

/* Indices are sparse if they span this many elements for each one that they use, and a few more. Copying the elements
 * one by one is then cheaper than copying the span. */
#define SPARSE_RATIO 8
#define SPARSE_MARGIN 32

/* Fetching reads whole vectors of the widest format, whatever an array holds. */
static const uint8_t zeros[32];

uint32_t vertex_format_size(struct vertex_format format)
{
    static const uint8_t component_sizes[] = {
        [VERTEX_BYTE] = 1,   [VERTEX_UNSIGNED_BYTE] = 1, [VERTEX_SHORT] = 2, [VERTEX_UNSIGNED_SHORT] = 2,
        [VERTEX_INT] = 4,    [VERTEX_UNSIGNED_INT] = 4,  [VERTEX_HALF] = 2,  [VERTEX_FLOAT] = 4,
        [VERTEX_DOUBLE] = 8, [VERTEX_FIXED] = 4,
    };
    return format.type < ARRAY_LENGTH(component_sizes) ? component_sizes[format.type] * format.components : 4u;
}

void arrays_describe(const struct vertex_input *input, uint32_t attributes, struct vertex_key *key)
{
    key->attributes = attributes;
    for_each_bit (attribute, attributes) {
        const struct vertex_array *array = &input->arrays[attribute];
        key->formats[attribute] = array->format;
        key->constant_arrays |= array->stride ? 0 : BIT(attribute);
        key->instanced_arrays |= array->stride && array->divisor ? BIT(attribute) : 0;
    }
}

static const struct fetch_array no_elements = {.data = zeros, .divisor = 1};

static struct fetch_array elements_at(const struct vertex_array *array, const uint8_t *data, uint32_t first,
                                      uint64_t count)
{
    return (struct fetch_array){
        data, count, array->stride, first, array->divisor, (uint8_t)vertex_format_size(array->format), false};
}

static struct fetch_array in_buffer(const struct vertex_array *array)
{
    size_t size = array->range.size, element = vertex_format_size(array->format);
    if (!array->range.data || size < element)
        return no_elements;
    return elements_at(array, array->range.data, 0, array->stride ? (size - element) / array->stride + 1 : 1);
}

/* Interleaved arrays overlap, so one copy serves them all. */
struct span {
    const uint8_t *start, *end;
    uint8_t *copy;
};

struct copier {
    const struct draw_call *call;
    bool has_range;
    uint32_t range[2];
    struct span spans[ATTRIBUTE_COUNT];
    unsigned span_count;
};

static struct span *join_span(struct copier *copier, const uint8_t *start, const uint8_t *end)
{
    struct span *span = copier->spans;
    while (span < copier->spans + copier->span_count && (start > span->end || end < span->start))
        span++;
    if (span == copier->spans + copier->span_count)
        copier->spans[copier->span_count++] = (struct span){start, end, NULL};
    span->start = MIN(span->start, start);
    span->end = MAX(span->end, end);
    return span;
}

/* Returns the span that the array is in, if it is to be copied with one. Until it is copied, `fetch` points at the
 * program's memory. */
static struct span *in_program_memory(struct copier *copier, const struct vertex_array *array,
                                      struct fetch_array *fetch)
{
    const struct draw_call *call = copier->call;
    uint32_t first = 0, last = 0;
    bool is_sparse = false;
    if (array->stride && array->divisor) {
        first = call->base_instance;
        last = first + (call->instance_count - 1) / array->divisor;
    } else if (array->stride) {
        if (!copier->has_range)
            index_loops()->find_range(call, copier->range);
        copier->has_range = true;
        first = copier->range[0];
        last = copier->range[1];
        is_sparse = last - first > (uint64_t)call->count * SPARSE_RATIO + SPARSE_MARGIN;
    }
    /* An index that is negative as an int is a mistake, and names no memory of the program's. */
    if (first > last || last > INT32_MAX) {
        *fetch = no_elements;
        return NULL;
    }
    const uint8_t *start = array->range.data + (size_t)first * array->stride;
    *fetch = elements_at(array, start, first, (uint64_t)(last - first) + 1);
    fetch->by_place = is_sparse;
    return is_sparse ? NULL
                     : join_span(copier, start, start + (size_t)(last - first) * array->stride + fetch->element_size);
}

static bool copy_by_place(struct arena *arena, const struct draw_call *call, struct fetch_array *array)
{
    size_t size = array->element_size;
    uint8_t *copy = arena_alloc(arena, call->count * size);
    if (!copy)
        return false;
    for (size_t place = 0; place < call->count; place++) {
        uint32_t index = indices_at(call->indices.data, call->index_size, place);
        uint32_t element = index + (uint32_t)call->base_vertex - array->first;
        if (!call->restart || index != call->restart_index)
            memcpy(copy + place * size, array->data + (size_t)element * array->stride, size);
    }
    *array = (struct fetch_array){copy, call->count, (uint32_t)size, .element_size = (uint8_t)size, .by_place = true};
    return true;
}

static bool copy_with_span(struct arena *arena, struct span *span, struct fetch_array *array)
{
    if (!span->copy && !(span->copy = arena_copy(arena, span->start, (size_t)(span->end - span->start))))
        return false;
    array->data = span->copy + (array->data - span->start);
    return true;
}

const struct fetch_arrays *arrays_snapshot(struct arena *arena, const struct vertex_input *input, uint32_t attributes,
                                           const struct draw_call *call, bool *copied)
{
    size_t size = sizeof(struct fetch_arrays) + (size_t)__builtin_popcount(attributes) * sizeof(struct fetch_array);
    struct fetch_arrays *arrays = arena_alloc_raw(arena, size, 8);
    if (!arrays)
        return NULL;
    struct copier copier;
    copier.call = call;
    copier.has_range = *copied = false;
    copier.span_count = 0;
    struct span *spans[ATTRIBUTE_COUNT];
    unsigned count = 0;
    for_each_bit (attribute, attributes) {
        const struct vertex_array *array = &input->arrays[attribute];
        spans[count] = NULL;
        if (array->range.owner || !array->range.data) {
            arrays->items[count] = in_buffer(array);
        } else {
            spans[count] = in_program_memory(&copier, array, &arrays->items[count]);
            *copied = true;
        }
        count++;
    }

    *arrays = (struct fetch_arrays){true, count};
    for (unsigned i = 0; i < count; i++) {
        struct fetch_array *array = &arrays->items[i];
        if (spans[i] ? !copy_with_span(arena, spans[i], array) : array->by_place && !copy_by_place(arena, call, array))
            return NULL;
        arrays->routine_can_fetch &= !array->by_place && array->count * array->stride <= ARRAY_REACH;
    }
    return arrays;
}
