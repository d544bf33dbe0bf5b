/* Open addressing with linear probing, at most half full. */
#include "util/hash_map.h"

#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "util/memory.h"

uint64_t hash_bytes(const void *data, size_t size)
{
    return XXH3_64bits(data, size);
}

/* The entry with this key, or the free one where it belongs. */
static struct hash_entry *find(const struct hash_map *map, const void *key, size_t key_size, uint32_t hash)
{
    for (uint32_t index = hash;; index++) {
        struct hash_entry *entry = &map->entries[index & (map->capacity - 1)];
        if (!entry->key || (entry->hash == hash && entry->key_size == key_size && !memcmp(entry->key, key, key_size)))
            return entry;
    }
}

static bool grow(struct hash_map *map)
{
    struct hash_map grown = *map;
    grown.capacity = map->capacity ? map->capacity * 2 : 16;
    size_t size = grown.capacity * sizeof(struct hash_entry);
    grown.entries = map->arena ? arena_alloc(map->arena, size) : memory_alloc(size);
    if (!grown.entries)
        return false;
    hash_map_for_each (entry, map)
        *find(&grown, entry->key, entry->key_size, entry->hash) = *entry;
    if (!map->arena)
        memory_free(map->entries);
    *map = grown;
    return true;
}

void *hash_map_get(const struct hash_map *map, const void *key, size_t key_size)
{
    return map->count ? find(map, key, key_size, (uint32_t)hash_bytes(key, key_size))->value : NULL;
}

bool hash_map_put(struct hash_map *map, const void *key, size_t key_size, void *value)
{
    if (map->count >= map->capacity / 2 && !grow(map))
        return false;
    uint32_t hash = (uint32_t)hash_bytes(key, key_size);
    struct hash_entry *entry = find(map, key, key_size, hash);
    if (!entry->key) {
        const void *copy = map->arena ? arena_copy(map->arena, key, key_size) : memory_copy(key, key_size);
        if (!copy)
            return false;
        *entry = (struct hash_entry){.key = copy, .hash = hash, .key_size = (uint32_t)key_size};
        map->count++;
    }
    entry->value = value;
    return true;
}

/* Moves later entries back into the hole, so that no probe sequence is broken. */
static void close_hole(struct hash_map *map, uint32_t hole)
{
    uint32_t mask = map->capacity - 1;
    for (uint32_t index = (hole + 1) & mask; map->entries[index].key; index = (index + 1) & mask) {
        if (((index - map->entries[index].hash) & mask) >= ((index - hole) & mask)) {
            map->entries[hole] = map->entries[index];
            hole = index;
        }
    }
    map->entries[hole] = (struct hash_entry){0};
}

void *hash_map_remove(struct hash_map *map, const void *key, size_t key_size)
{
    if (!map->count)
        return NULL;
    struct hash_entry *entry = find(map, key, key_size, (uint32_t)hash_bytes(key, key_size));
    if (!entry->key)
        return NULL;
    void *value = entry->value;
    if (!map->arena)
        memory_free((void *)entry->key);
    close_hole(map, (uint32_t)(entry - map->entries));
    map->count--;
    return value;
}

void hash_map_free(struct hash_map *map)
{
    if (!map->arena) {
        hash_map_for_each (entry, map)
            memory_free((void *)entry->key);
        memory_free(map->entries);
    }
    *map = (struct hash_map){.arena = map->arena};
}

struct hash_entry *hash_map_next(const struct hash_map *map, struct hash_entry *previous)
{
    for (size_t index = previous ? (size_t)(previous - map->entries) + 1 : 0; index < map->capacity; index++) {
        if (map->entries[index].key)
            return &map->entries[index];
    }
    return NULL;
}
