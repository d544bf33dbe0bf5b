#include "util/array.h"

#include <string.h>

bool array_grow(struct arena *arena, void *items, uint32_t *capacity, size_t needed, size_t item_size)
{
    if (needed > UINT32_MAX / 2)
        return false;
    size_t new_capacity = MAX(needed, MAX((size_t)*capacity * 2, 8));
    void *old;
    memcpy(&old, items, sizeof(old));

    size_t size = new_capacity * item_size;
    void *grown = arena ? arena_alloc_raw(arena, size, 16) : memory_resize(old, size);
    if (!grown)
        return false;
    if (arena && old)
        memcpy(grown, old, *capacity * item_size);
    memcpy(items, &grown, sizeof(grown));
    *capacity = (uint32_t)new_capacity;
    return true;
}
