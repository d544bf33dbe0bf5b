/* The vertex routine fetches with 32-bit offsets, and from the same element of each array. Where that will not do for a
 * whole draw, a job gives it arrays of its own: the part of each that the job uses, or if its vertices are too far
 * apart for that, copies of their elements. */
#include "geometry/arrays.h"
#include "geometry/worker.h"

static bool is_per_vertex(const struct fetch_array *array)
{
    return array->stride && !array->divisor;
}

/* Keeps the elements from `first` to `last`. False if they are out of the routine's reach. */
static bool narrow(struct fetch_array *array, uint32_t first, uint32_t last)
{
    uint32_t skipped = first - array->first;
    uint64_t count = skipped < array->count ? MIN(array->count - skipped, (uint64_t)(last - first) + 1) : 0;
    if (count)
        array->data += (size_t)skipped * array->stride;
    array->first = first;
    array->count = MIN(count, ARRAY_REACH / array->stride);
    return array->count == count;
}

static bool narrow_to_vertices(struct fetch_array *arrays, unsigned array_count, const uint32_t *ids, uint32_t count)
{
    uint32_t least = UINT32_MAX, greatest = 0;
    for (uint32_t i = 0; i < count; i++) {
        least = MIN(least, ids[i]);
        greatest = MAX(greatest, ids[i]);
    }
    for (struct fetch_array *array = arrays; array < arrays + array_count; array++) {
        if (array->by_place || (is_per_vertex(array) && !narrow(array, least, greatest)))
            return false;
    }
    return true;
}

static bool copy_elements(struct arena *arena, struct fetch_array *array, const uint32_t *elements, uint32_t count)
{
    size_t size = array->element_size;
    uint8_t *copy = arena_alloc(arena, count * size);
    if (!copy)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t element = elements[i] - array->first;
        if (element < array->count)
            memcpy(copy + i * size, array->data + (size_t)element * array->stride, size);
    }
    *array = (struct fetch_array){.data = copy, .count = count, .stride = (uint32_t)size};
    return true;
}

/* The instances of a job share the copies. */
static bool copy_vertices(struct worker *worker, struct fetch_array *arrays, const uint32_t *places,
                          uint32_t corner_count, struct stage_arguments *arguments)
{
    uint32_t count = arguments->count / worker->job->instance_count;
    uint32_t *vertex_places = arena_new_array(worker->arena, uint32_t, count);
    uint32_t *elements = arena_new_array(worker->arena, uint32_t, ALIGN_UP(arguments->count, IR_LANES));
    if (!vertex_places || !elements)
        return false;
    for (uint32_t i = 0; i < corner_count; i++)
        vertex_places[worker->corners.items[i] / worker->pipeline->strides[STAGE_VERTEX]] = places[i];
    for (uint32_t i = 0; i < arguments->count; i++)
        elements[i] = i < count ? i : elements[i - count];
    worker_pad(elements, arguments->count);
    arguments->elements = elements;

    const struct fetch_arrays *whole = worker->job->draw->arrays;
    for (unsigned i = 0; i < whole->count; i++) {
        if (!is_per_vertex(&whole->items[i]))
            continue;
        arrays[i] = whole->items[i];
        if (!copy_elements(worker->arena, &arrays[i], arrays[i].by_place ? vertex_places : arguments->vertex_ids,
                           count))
            return false;
    }
    return true;
}

bool worker_narrow_arrays(struct worker *worker, const uint32_t *places, uint32_t corner_count,
                          struct stage_arguments *arguments)
{
    const struct job *job = worker->job;
    const struct fetch_arrays *whole = job->draw->arrays;
    struct fetch_array *arrays = arena_copy(worker->arena, whole->items, whole->count * sizeof(*arrays));
    if (!arrays)
        return false;
    arguments->arrays = arrays;
    uint32_t base = arguments->base_instance, last_instance = job->first_instance + job->instance_count - 1;
    for (struct fetch_array *array = arrays; array < arrays + whole->count; array++) {
        if (array->stride && array->divisor)
            narrow(array, base + job->first_instance / array->divisor, base + last_instance / array->divisor);
    }
    return narrow_to_vertices(arrays, whole->count, arguments->vertex_ids, arguments->count) ||
           copy_vertices(worker, arrays, places, corner_count, arguments);
}
