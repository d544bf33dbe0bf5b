/* References are dropped outside the lock, since an object's end may talk to a server or look up other handles. */
#include "winsys/handles.h"

#include <pthread.h>

#include "util/hash_map.h"

struct handle {
    uintptr_t kind;
    const void *scope;
    uintptr_t name;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER, scopes_lock = PTHREAD_MUTEX_INITIALIZER;
static struct hash_map handles;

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

bool handle_add(enum handle_kind kind, const void *scope, uintptr_t name, void *object)
{
    struct handle key = {kind, scope, name};
    handles_lock();
    bool added = !hash_map_get(&handles, &key, sizeof(key)) && hash_map_put(&handles, &key, sizeof(key), object);
    if (added)
        resource_retain(object);
    handles_unlock();
    return added;
}

void *handle_get(enum handle_kind kind, const void *scope, uintptr_t name)
{
    struct handle key = {kind, scope, name};
    handles_lock();
    void *object = handle_retain(hash_map_get(&handles, &key, sizeof(key)));
    handles_unlock();
    return object;
}

void *handle_search(enum handle_kind kind, bool (*matches)(const void *object, const void *data), const void *data)
{
    void *object = NULL;
    handles_lock();
    hash_map_for_each (entry, &handles) {
        const struct handle *key = entry->key;
        if (key->kind == kind && matches(entry->value, data)) {
            object = handle_retain(entry->value);
            break;
        }
    }
    handles_unlock();
    return object;
}

void handle_remove(enum handle_kind kind, const void *scope, uintptr_t name)
{
    struct handle key = {kind, scope, name};
    handles_lock();
    struct resource *object = hash_map_remove(&handles, &key, sizeof(key));
    handles_unlock();
    resource_release(object);
}

static struct resource *take_one(const void *scope)
{
    struct resource *object = NULL;
    handles_lock();
    hash_map_for_each (entry, &handles) {
        struct handle key = *(const struct handle *)entry->key;
        if (key.scope == scope) {
            object = hash_map_remove(&handles, &key, sizeof(key));
            break;
        }
    }
    handles_unlock();
    return object;
}

void handle_remove_scope(const void *scope)
{
    for (struct resource *object; (object = take_one(scope));)
        resource_release(object);
}

unsigned handle_list(enum handle_kind kind, const void *scope, uintptr_t *names, unsigned capacity)
{
    unsigned count = 0;
    handles_lock();
    hash_map_for_each (entry, &handles) {
        const struct handle *key = entry->key;
        if (key->kind == kind && key->scope == scope && count < capacity)
            names[count++] = key->name;
    }
    handles_unlock();
    return count;
}
