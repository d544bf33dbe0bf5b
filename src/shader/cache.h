/* The routine cache. Each shader has its own map from keys to entries, and all of them share one budget of memory.
 * Beyond it, the entries that were found longest ago are evicted, but never one that something else still holds. */
#pragma once

#include "util/hash_map.h"
#include "util/resource.h"

/* The most recent entries stay whatever their size, so that a few huge shaders are not compiled for every frame. */
#define CACHE_BUDGET ((size_t)32 << 20)
#define CACHE_LEAST_ENTRIES 64

struct cache_entry {
    struct resource resource;
    const void *key;
    size_t key_size;
    /* The rest is the cache's own. */
    struct hash_map *map;
    struct cache_entry *older, *newer;
};

/* Gives a new reference, or NULL. */
struct cache_entry *cache_find(struct hash_map *map, const void *key, size_t key_size);
/* Takes the caller's reference to a new entry, and gives one to the entry that the map then has for its key: another
 * thread's, if that came first. NULL if memory runs out. */
struct cache_entry *cache_add(struct hash_map *map, struct cache_entry *entry);
/* Evicts all the entries of a map, and frees it. */
void cache_clear(struct hash_map *map);

/* An entry says when it takes memory, which may evict others, and when it frees it. */
void cache_charge(size_t size);
void cache_refund(size_t size);
size_t cache_size(void);
