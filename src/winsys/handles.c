/* References are dropped outside the lock, since an object's end may talk to a server or look up other handles. */
#include "winsys/handles.h"

#include <pthread.h>

#include "util/hash_map.h"

struct handle {
    const void *scope;
    uintptr_t name;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER, scopes_lock = PTHREAD_MUTEX_INITIALIZER;
/* By kind. The second also has the objects that are named by their address. */
static struct hash_map handles[HANDLE_KIND_COUNT], addresses[HANDLE_KIND_COUNT];

static void lock_both(void)
{
    pthread_mutex_lock(&scopes_lock);
    pthread_mutex_lock(&lock);
}

static void unlock_both(void)
{
    pthread_mutex_unlock(&lock);
    pthread_mutex_unlock(&scopes_lock);
}

static void guard_against_fork(void)
{
    pthread_atfork(lock_both, unlock_both, unlock_both);
}

static void take(pthread_mutex_t *mutex)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, guard_against_fork);
    pthread_mutex_lock(mutex);
}

void handles_lock(void)
{
    take(&lock);
}

void handles_unlock(void)
{
    pthread_mutex_unlock(&lock);
}

void handles_lock_scopes(void)
{
    take(&scopes_lock);
}

void handles_unlock_scopes(void)
{
    pthread_mutex_unlock(&scopes_lock);
}

static struct resource *remove_locked(enum handle_kind kind, struct handle key)
{
    struct resource *object = hash_map_remove(&handles[kind], &key, sizeof(key));
    if (key.name == (uintptr_t)object)
        hash_map_remove(&addresses[kind], &key.name, sizeof(key.name));
    return object;
}

static bool add_locked(enum handle_kind kind, struct handle key, void *object)
{
    if (hash_map_get(&handles[kind], &key, sizeof(key)) || !hash_map_put(&handles[kind], &key, sizeof(key), object))
        return false;
    if (key.name != (uintptr_t)object || hash_map_put(&addresses[kind], &key.name, sizeof(key.name), object))
        return true;
    remove_locked(kind, key);
    return false;
}

bool handle_add(enum handle_kind kind, const void *scope, uintptr_t name, void *object)
{
    handles_lock();
    bool added = add_locked(kind, (struct handle){scope, name}, object);
    if (added)
        resource_retain(object);
    handles_unlock();
    return added;
}

static void *get(const struct hash_map *map, const void *key, size_t key_size)
{
    handles_lock();
    void *object = handle_retain(hash_map_get(map, key, key_size));
    handles_unlock();
    return object;
}

void *handle_get(enum handle_kind kind, const void *scope, uintptr_t name)
{
    return get(&handles[kind], &(struct handle){scope, name}, sizeof(struct handle));
}

void *handle_get_by_address(enum handle_kind kind, const void *address)
{
    return get(&addresses[kind], &(uintptr_t){(uintptr_t)address}, sizeof(uintptr_t));
}

void *handle_search(enum handle_kind kind, bool (*matches)(const void *object, const void *data), const void *data)
{
    void *object = NULL;
    handles_lock();
    hash_map_for_each (entry, &handles[kind]) {
        if (matches(entry->value, data)) {
            object = handle_retain(entry->value);
            break;
        }
    }
    handles_unlock();
    return object;
}

void handle_remove(enum handle_kind kind, const void *scope, uintptr_t name)
{
    handles_lock();
    struct resource *object = remove_locked(kind, (struct handle){scope, name});
    handles_unlock();
    resource_release(object);
}

/* Searches from the map's entry `*next` on, and leaves that at the one that it takes. */
static struct resource *take_one(enum handle_kind kind, const void *scope, uint32_t *next)
{
    struct resource *object = NULL;
    handles_lock();
    while (!object && *next < handles[kind].capacity) {
        const struct handle *key = handles[kind].entries[*next].key;
        if (key && key->scope == scope)
            object = remove_locked(kind, *key);
        else
            ++*next;
    }
    handles_unlock();
    return object;
}

/* Entries may move whenever the lock is free, so it goes round until it finds none. */
void handle_remove_scope(const void *scope)
{
    for (bool found = true; found;) {
        found = false;
        for (unsigned kind = 0; kind < HANDLE_KIND_COUNT; kind++) {
            uint32_t next = 0;
            for (struct resource *object; (object = take_one(kind, scope, &next)); found = true)
                resource_release(object);
        }
    }
}

unsigned handle_list(enum handle_kind kind, const void *scope, uintptr_t *names, unsigned capacity)
{
    unsigned count = 0;
    handles_lock();
    hash_map_for_each (entry, &handles[kind]) {
        const struct handle *key = entry->key;
        if (key->scope == scope && count < capacity)
            names[count++] = key->name;
    }
    handles_unlock();
    return count;
}
