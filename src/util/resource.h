/* Anything that pending work can keep alive: images, buffer storage, shaders, counters. */
#pragma once

#include <stdatomic.h>

#include "util/macros.h"

struct resource {
    atomic_uint references;
    /* The last scene that took a reference, so that it need not search its list for every draw. */
    _Atomic uint64_t scene_stamp;
    void (*destroy)(struct resource *resource);
};

static inline void resource_init(struct resource *resource, void (*destroy)(struct resource *))
{
    atomic_init(&resource->references, 1);
    atomic_init(&resource->scene_stamp, 0);
    resource->destroy = destroy;
}

static inline void resource_retain(struct resource *resource)
{
    atomic_fetch_add_explicit(&resource->references, 1, memory_order_relaxed);
}

static inline void resource_release(struct resource *resource)
{
    if (resource && atomic_fetch_sub_explicit(&resource->references, 1, memory_order_acq_rel) == 1)
        resource->destroy(resource);
}
