/* Anything that is counted, and that pending work can keep alive: images, buffer storage, shaders, counters.
 *
 * A batch of commands *holds* a resource, where an object *references* it. One that is only held is an orphan: the
 * program has let go of it, and cannot know that it still takes memory. */
#pragma once

#include <stdatomic.h>

#include "util/macros.h"

#define RESOURCE_HOLD BIT64(32)

struct resource {
    _Atomic uint64_t references; /* and in the high half, holds */
    void (*destroy)(struct resource *resource);
    size_t size; /* of its storage, if that can be large */
    /* A bit for each of the device's slots whose batch uses it, and for those that write it. */
    _Atomic uint64_t users, writers;
    bool is_exposed;           /* the program can read and write it without a call */
    _Atomic uint32_t revision; /* moves when a command other than a draw is given that writes it */
};

/* The size of all orphans. It may dip below zero for a moment. */
extern _Atomic int64_t resource_orphaned_size;

static inline void resource_init(struct resource *resource, void (*destroy)(struct resource *))
{
    *resource = (struct resource){.references = 1, .destroy = destroy};
}

static inline void resource_retain(struct resource *resource)
{
    atomic_fetch_add_explicit(&resource->references, 1, memory_order_relaxed);
}

static inline void resource_release(struct resource *resource)
{
    if (!resource)
        return;
    size_t size = resource->size;
    uint64_t before = atomic_fetch_sub_explicit(&resource->references, 1, memory_order_acq_rel);
    if (before == 1)
        resource->destroy(resource);
    else if (size && before % RESOURCE_HOLD == 1)
        resource_orphaned_size += (int64_t)size;
}

/* Contexts that write one resource at once have no order anyway, so a lost step does no harm. */
static inline void resource_revise(struct resource *resource)
{
    uint32_t revision = atomic_load_explicit(&resource->revision, memory_order_relaxed);
    atomic_store_explicit(&resource->revision, revision + 1, memory_order_relaxed);
}

static inline void resource_hold(struct resource *resource)
{
    atomic_fetch_add_explicit(&resource->references, RESOURCE_HOLD, memory_order_relaxed);
}

void resource_let_go(struct resource *resource);
