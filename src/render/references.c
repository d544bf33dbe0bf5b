/* A stamp is the number of its list, and the number of times that the list has been cleared. A resource keeps the stamp
 * of the last list to add it, so the list has to be searched only for what another context has used since. */
#include "render/references.h"

#define CLEAR_COUNT_BITS 40

void references_init(struct references *references)
{
    static _Atomic uint64_t list_count;
    *references = (struct references){.stamp = ++list_count << CLEAR_COUNT_BITS | 1};
}

void references_clear(struct references *references)
{
    array_for_each (reference, &references->all)
        resource_release(reference->resource);
    references->all.count = references->written.count = 0;
    references->unweighed = 0;
    references->stamp++;
}

void references_free(struct references *references)
{
    references_clear(references);
    array_free(&references->all);
    array_free(&references->written);
}

bool references_add(struct references *references, struct resource *resource, size_t size)
{
    if (atomic_load_explicit(&resource->scene_stamp, memory_order_relaxed) == references->stamp)
        return true;
    if (!array_push(&references->all, (struct reference){resource, size}))
        return false;
    resource_retain(resource);
    atomic_store_explicit(&resource->scene_stamp, references->stamp, memory_order_relaxed);
    references->unweighed += size;
    return true;
}

bool references_add_written(struct references *references, struct resource *resource)
{
    return references_write(references, resource) ||
           (references_add(references, resource, 0) &&
            array_push(&references->written, (struct reference){resource, 0}));
}

bool references_outweigh(struct references *references, size_t budget)
{
    if (LIKELY(references->unweighed < budget))
        return false;
    size_t orphaned = 0;
    array_for_each (reference, &references->all)
        orphaned +=
            atomic_load_explicit(&reference->resource->references, memory_order_relaxed) == 1 ? reference->size : 0;
    references->unweighed = orphaned;
    return orphaned >= budget;
}

static bool is_among(const reference_list *list, const struct resource *resource)
{
    array_for_each (reference, list) {
        if (reference->resource == resource)
            return true;
    }
    return false;
}

bool references_hold(const struct references *references, const struct resource *resource)
{
    uint64_t stamp = atomic_load_explicit(&resource->scene_stamp, memory_order_relaxed);
    if (!stamp || stamp >> CLEAR_COUNT_BITS == references->stamp >> CLEAR_COUNT_BITS)
        return stamp == references->stamp;
    return is_among(&references->all, resource);
}

bool references_write(const struct references *references, const struct resource *resource)
{
    return references_hold(references, resource) && is_among(&references->written, resource);
}
