#include "geometry/arrays.h"

#include "geometry/indices.h"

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

static struct fetch_array in_buffer(const struct vertex_array *array)
{
    size_t size = MIN(array->range.size, INT32_MAX), element = vertex_format_size(array->format);
    if (!array->range.data || size < element)
        return (struct fetch_array){.data = zeros, .divisor = 1};
    uint32_t count = array->stride ? (uint32_t)((size - element) / array->stride + 1) : 1;
    return (struct fetch_array){array->range.data, array->stride, 0, count, array->divisor};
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

/* Returns the span that the array is in. Until that is copied, `fetch` points at the program's memory. */
static struct span *in_program_memory(struct copier *copier, const struct vertex_array *array,
                                      struct fetch_array *fetch)
{
    const struct draw_call *call = copier->call;
    uint32_t first = 0, last = 0;
    if (array->stride && array->divisor) {
        first = call->base_instance;
        last = first + (call->instance_count - 1) / array->divisor;
    } else if (array->stride) {
        if (!copier->has_range)
            index_loops()->find_range(call, copier->range);
        copier->has_range = true;
        first = copier->range[0];
        last = copier->range[1];
    }
    uint64_t size = (uint64_t)(last - first) * array->stride + vertex_format_size(array->format);
    if (first > last || size > INT32_MAX) {
        *fetch = (struct fetch_array){.data = zeros, .divisor = 1};
        return NULL;
    }
    const uint8_t *start = array->range.data + (size_t)first * array->stride, *end = start + size;
    *fetch = (struct fetch_array){start, array->stride, first, last - first + 1, array->divisor};

    struct span *span = copier->spans;
    while (span < copier->spans + copier->span_count && (start > span->end || end < span->start))
        span++;
    if (span == copier->spans + copier->span_count)
        copier->spans[copier->span_count++] = (struct span){start, end, NULL};
    span->start = MIN(span->start, start);
    span->end = MAX(span->end, end);
    return span;
}

const struct fetch_array *arrays_snapshot(struct arena *arena, const struct vertex_input *input, uint32_t attributes,
                                          const struct draw_call *call, bool *copied)
{
    struct fetch_array *arrays = arena_alloc_raw(arena, (size_t)__builtin_popcount(attributes) * sizeof(*arrays), 8);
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
            arrays[count] = in_buffer(array);
        } else {
            spans[count] = in_program_memory(&copier, array, &arrays[count]);
            *copied = true;
        }
        count++;
    }

    for (unsigned i = 0; i < count; i++) {
        struct span *span = spans[i];
        if (!span)
            continue;
        if (!span->copy && !(span->copy = arena_copy(arena, span->start, (size_t)(span->end - span->start))))
            return NULL;
        arrays[i].data = span->copy + (arrays[i].data - span->start);
    }
    return arrays;
}
