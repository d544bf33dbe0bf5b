#include "util/resource.h"

_Atomic int64_t resource_orphaned_size;

void resource_let_go(struct resource *resource)
{
    if (atomic_fetch_sub_explicit(&resource->references, RESOURCE_HOLD, memory_order_acq_rel) != RESOURCE_HOLD)
        return;
    resource_orphaned_size -= (int64_t)resource->size;
    resource->destroy(resource);
}
