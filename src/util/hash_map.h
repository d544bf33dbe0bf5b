/* A map from byte strings to pointers. It copies its keys. A zeroed struct is an empty map on the heap. */
#pragma once

#include "util/arena.h"

struct hash_entry {
    const void *key; /* NULL in a free slot */
    void *value;
    uint32_t hash, key_size;
};

struct hash_map {
    struct hash_entry *entries;
    uint32_t count, capacity;
    struct arena *arena; /* if set, owns the map's memory */
};

uint64_t hash_bytes(const void *data, size_t size);

void *hash_map_get(const struct hash_map *map, const void *key, size_t key_size);
/* Adds or replaces. False when memory runs out. */
bool hash_map_put(struct hash_map *map, const void *key, size_t key_size, void *value);
/* Returns the value that was there. */
void *hash_map_remove(struct hash_map *map, const void *key, size_t key_size);
void hash_map_free(struct hash_map *map);
struct hash_entry *hash_map_next(const struct hash_map *map, struct hash_entry *previous);

#define hash_map_for_each(entry, map) \
    for (struct hash_entry *entry = hash_map_next(map, NULL); entry; entry = hash_map_next(map, entry))
