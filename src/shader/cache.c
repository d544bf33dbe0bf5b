/* One mutex guards the maps and the order of use. It is held only to look up and to link, never to compile or free. */
#include "shader/cache.h"

#include <pthread.h>

/* How many held entries eviction passes over before it gives up until next time. They count as just used. */
#define MOST_CANDIDATES 16

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
/* A ring: the entry after its head is the oldest. */
static struct cache_entry order = {.older = &order, .newer = &order};
static unsigned entry_count;
static atomic_size_t total_size;

static void lock(void)
{
    pthread_mutex_lock(&mutex);
}

static void unlock(void)
{
    pthread_mutex_unlock(&mutex);
}

/* Handlers that are registered first run last before a fork, so others can still wait for work that needs the cache. */
__attribute__((constructor(101))) static void watch_for_forks(void)
{
    pthread_atfork(lock, unlock, unlock);
}

static void link_as_newest(struct cache_entry *entry)
{
    entry->older = order.older;
    entry->newer = &order;
    order.older = entry->older->newer = entry;
    entry_count++;
}

static void unlink_entry(struct cache_entry *entry)
{
    entry->older->newer = entry->newer;
    entry->newer->older = entry->older;
    entry_count--;
}

static struct cache_entry *use(struct hash_map *map, const void *key, size_t key_size)
{
    struct cache_entry *entry = hash_map_get(map, key, key_size);
    if (entry) {
        unlink_entry(entry);
        link_as_newest(entry);
        resource_retain(&entry->resource);
    }
    return entry;
}

struct cache_entry *cache_find(struct hash_map *map, const void *key, size_t key_size)
{
    lock();
    struct cache_entry *entry = use(map, key, key_size);
    unlock();
    return entry;
}

/* A new reference comes only from the cache or from another holder, so a count of one is final under the mutex. */
static struct cache_entry *take_oldest(void)
{
    struct cache_entry *taken = NULL;
    lock();
    if (entry_count > CACHE_LEAST_ENTRIES) {
        struct cache_entry *oldest = order.newer;
        unlink_entry(oldest);
        if (atomic_load(&oldest->resource.references) == 1)
            taken = hash_map_remove(oldest->map, oldest->key, oldest->key_size);
        else
            link_as_newest(oldest);
    }
    unlock();
    return taken;
}

static void evict(void)
{
    for (unsigned passed = 0; passed < MOST_CANDIDATES && total_size > CACHE_BUDGET;) {
        struct cache_entry *entry = take_oldest();
        if (entry)
            resource_release(&entry->resource);
        else
            passed++;
    }
}

struct cache_entry *cache_add(struct hash_map *map, struct cache_entry *entry)
{
    entry->map = map;
    lock();
    struct cache_entry *found = use(map, entry->key, entry->key_size);
    if (!found && hash_map_put(map, entry->key, entry->key_size, entry)) {
        link_as_newest(found = entry);
        resource_retain(&entry->resource);
    }
    unlock();
    if (found != entry)
        resource_release(&entry->resource);
    return found;
}

void cache_clear(struct hash_map *map)
{
    lock();
    hash_map_for_each (slot, map)
        unlink_entry(slot->value);
    unlock();
    hash_map_for_each (slot, map)
        resource_release(&((struct cache_entry *)slot->value)->resource);
    hash_map_free(map);
}

void cache_charge(size_t size)
{
    atomic_fetch_add_explicit(&total_size, size, memory_order_relaxed);
    evict();
}

void cache_refund(size_t size)
{
    atomic_fetch_sub_explicit(&total_size, size, memory_order_relaxed);
}

size_t cache_size(void)
{
    return total_size;
}
