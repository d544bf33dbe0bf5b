/* Which names are in use. No operation depends on how many are, but for the logarithm of the largest. */
#pragma once

#include "util/macros.h"

/* A zeroed set is empty, and an empty one holds no memory. Zero is never a name. */
struct name_set {
    struct name_span *root;
    unsigned height;
};

/* Adds `count` names from `first` on. If memory runs out it is false, and some of them may have been added. */
bool name_set_add(struct name_set *set, uint32_t first, uint32_t count);
void name_set_remove(struct name_set *set, uint32_t first, uint32_t count);
/* The lowest name that starts `count` free ones, or 0. */
uint32_t name_set_find_free(const struct name_set *set, uint32_t count);
/* The lowest name above `name` that is in the set, or 0. */
uint32_t name_set_next(const struct name_set *set, uint32_t name);
