/* Growable arrays. A zeroed one is empty. */
#pragma once

#include "util/arena.h"
#include "util/memory.h"

#define ARRAY(type)               \
    struct {                      \
        type *items;              \
        uint32_t count, capacity; \
    }

/* `items` is the address of the array's pointer. With no arena, the array is on the heap. */
bool array_grow(struct arena *arena, void *items, uint32_t *capacity, size_t needed, size_t item_size);

/* Each is false, and leaves the array as it was, when memory runs out. */
#define array_reserve_in(arena, array, needed) \
    ((size_t)(needed) <= (array)->capacity ||  \
     array_grow(arena, &(array)->items, &(array)->capacity, needed, sizeof(*(array)->items)))
#define array_push_in(arena, array, ...)                                            \
    ({                                                                              \
        __typeof__(*(array)->items) pushed_item = (__VA_ARGS__);                    \
        bool has_room = array_reserve_in(arena, array, (size_t)(array)->count + 1); \
        if (has_room)                                                               \
            (array)->items[(array)->count++] = pushed_item;                         \
        has_room;                                                                   \
    })
#define array_reserve(array, needed) array_reserve_in(NULL, array, needed)
#define array_push(array, ...) array_push_in(NULL, array, __VA_ARGS__)
#define array_free(array) (memory_free((array)->items), (array)->items = NULL, (array)->count = (array)->capacity = 0)

#define array_for_each(item, array) \
    for (__typeof__(*(array)->items) *item = (array)->items; item && item < (array)->items + (array)->count; item++)
