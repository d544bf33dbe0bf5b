/* Names below NAME_PAGE_SIZE * NAME_PAGE_COUNT index pages that never move, and the rest go in a hash map. The lowest
 * free name is always the next one given out, so programs that make and delete objects for ever stay in the pages. */
#include "state/object.h"

#include "util/memory.h"

#define PAGED_NAMES (NAME_PAGE_SIZE * NAME_PAGE_COUNT)

/* Stands in the slot of a name that has no object yet. */
static struct object reserved;

static void destroy_object(struct resource *resource)
{
    struct object *object = CONTAINER_OF(resource, struct object, resource);
    if (object->finish)
        object->finish(object);
    memory_free(object->label);
    memory_free(object);
}

void *object_create(size_t size, GLenum identifier, GLuint name, void (*finish)(struct object *object))
{
    struct object *object = memory_alloc(size);
    if (!object)
        return NULL;
    resource_init(&object->resource, destroy_object);
    object->identifier = identifier;
    object->name = name;
    object->finish = finish;
    return object;
}

static struct object *read_paged(struct name_table *table, GLuint name)
{
    _Atomic(struct object *) *page = atomic_load_explicit(&table->pages[name / NAME_PAGE_SIZE], memory_order_acquire);
    return page ? atomic_load_explicit(&page[name % NAME_PAGE_SIZE], memory_order_acquire) : NULL;
}

static struct object *read_locked(struct name_table *table, GLuint name)
{
    return name < PAGED_NAMES ? read_paged(table, name) : hash_map_get(&table->large, &name, sizeof(name));
}

static struct object *read_slot(struct name_table *table, GLuint name)
{
    if (LIKELY(name < PAGED_NAMES))
        return read_paged(table, name);
    pthread_mutex_lock(&table->mutex);
    struct object *object = read_locked(table, name);
    pthread_mutex_unlock(&table->mutex);
    return object;
}

static bool write_locked(struct name_table *table, GLuint name, struct object *object)
{
    if (!object)
        table->first_free = MIN(table->first_free, name);
    if (name >= PAGED_NAMES) {
        if (object)
            return hash_map_put(&table->large, &name, sizeof(name), object);
        hash_map_remove(&table->large, &name, sizeof(name));
        return true;
    }
    _Atomic(struct object *) *page = table->pages[name / NAME_PAGE_SIZE];
    if (!page) {
        page = memory_alloc_array(NAME_PAGE_SIZE, sizeof(*page));
        if (!page)
            return false;
        table->pages[name / NAME_PAGE_SIZE] = page;
    }
    atomic_store_explicit(&page[name % NAME_PAGE_SIZE], object, memory_order_release);
    return true;
}

static void release_slot(struct object *object)
{
    if (object != &reserved)
        object_release(object);
}

void names_init(struct name_table *table)
{
    *table = (struct name_table){.first_free = 1};
    pthread_mutex_init(&table->mutex, NULL);
}

/* An object that goes may remove other names of the same table, so each slot is emptied before its release. */
void names_free(struct name_table *table)
{
    for (GLuint page = 0; page < NAME_PAGE_COUNT; page++) {
        for (GLuint index = 0; table->pages[page] && index < NAME_PAGE_SIZE; index++)
            names_remove(table, page * NAME_PAGE_SIZE + index);
    }
    struct hash_map large = table->large;
    table->large = (struct hash_map){0};
    hash_map_for_each (entry, &large)
        release_slot(entry->value);
    hash_map_free(&large);
    for (GLuint page = 0; page < NAME_PAGE_COUNT; page++)
        memory_free(table->pages[page]);
    pthread_mutex_destroy(&table->mutex);
}

void *names_find(struct name_table *table, GLuint name)
{
    struct object *object = read_slot(table, name);
    return object == &reserved ? NULL : object;
}

bool names_in_use(struct name_table *table, GLuint name)
{
    return read_slot(table, name) != NULL;
}

bool names_generate(struct name_table *table, GLsizei count, GLuint *names)
{
    pthread_mutex_lock(&table->mutex);
    GLsizei done = 0;
    for (; done < count; done++) {
        while (read_locked(table, table->first_free))
            table->first_free++;
        if (!write_locked(table, table->first_free, &reserved))
            break;
        names[done] = table->first_free++;
    }
    bool complete = done == count;
    while (!complete && done > 0)
        write_locked(table, names[--done], NULL);
    pthread_mutex_unlock(&table->mutex);
    return complete;
}

static GLuint reserve_range(struct name_table *table, GLuint count)
{
    while (read_locked(table, table->first_free))
        table->first_free++;
    uint64_t first = table->first_free;
    for (uint64_t name = first; name < first + count; name++) {
        if (first + count > UINT32_MAX)
            return 0;
        if (read_locked(table, (GLuint)name))
            first = name + 1;
    }
    for (GLuint done = 0; done < count; done++) {
        if (!write_locked(table, (GLuint)first + done, &reserved)) {
            while (done > 0)
                write_locked(table, (GLuint)first + --done, NULL);
            return 0;
        }
    }
    return (GLuint)first;
}

/* Each name takes memory, and billions would take all that there is before an allocation failed. */
#define LONGEST_RANGE (1u << 22)

GLuint names_generate_range(struct name_table *table, GLuint count)
{
    if (count > LONGEST_RANGE)
        return 0;
    pthread_mutex_lock(&table->mutex);
    GLuint first = reserve_range(table, count);
    pthread_mutex_unlock(&table->mutex);
    return first;
}

void *names_insert(struct name_table *table, void *object)
{
    if (!object)
        return NULL;
    pthread_mutex_lock(&table->mutex);
    struct object *before = read_locked(table, object_name(object));
    bool written = write_locked(table, object_name(object), object);
    pthread_mutex_unlock(&table->mutex);
    release_slot(written ? before : object);
    return written ? object : NULL;
}

void *names_adopt(struct name_table *table, void *object)
{
    if (!object)
        return NULL;
    pthread_mutex_lock(&table->mutex);
    void *named = read_locked(table, object_name(object));
    if (!named || named == &reserved)
        named = write_locked(table, object_name(object), object) ? object : NULL;
    pthread_mutex_unlock(&table->mutex);
    if (named != object)
        object_release(object);
    return named;
}

void names_remove(struct name_table *table, GLuint name)
{
    if (!names_in_use(table, name))
        return;
    pthread_mutex_lock(&table->mutex);
    struct object *before = read_locked(table, name);
    write_locked(table, name, NULL);
    pthread_mutex_unlock(&table->mutex);
    release_slot(before);
}

/* The first name from `name` on that may be in use, or 2^32. */
static uint64_t skip_unused(struct name_table *table, uint64_t name)
{
    if (names_in_use(table, (GLuint)name))
        return name;
    uint64_t next = BIT64(32);
    pthread_mutex_lock(&table->mutex);
    hash_map_for_each (entry, &table->large) {
        GLuint used = *(const GLuint *)entry->key;
        next = used >= name ? MIN(next, used) : next;
    }
    pthread_mutex_unlock(&table->mutex);
    return next;
}

/* A search costs as much as trying many names, so only a long gap is worth one. */
void names_remove_range(struct name_table *table, GLuint first, GLuint count)
{
    uint64_t end = MIN((uint64_t)first + count, BIT64(32));
    for (uint64_t name = first; name < end; name = (name + 1) % PAGED_NAMES ? name + 1 : skip_unused(table, name + 1))
        names_remove(table, (GLuint)name);
}

static void *search_locked(struct name_table *table, bool (*matches)(void *object, const void *data), const void *data)
{
    for (GLuint page = 0; page < NAME_PAGE_COUNT; page++) {
        for (GLuint index = 0; table->pages[page] && index < NAME_PAGE_SIZE; index++) {
            struct object *object = table->pages[page][index];
            if (object && object != &reserved && matches(object, data))
                return object;
        }
    }
    hash_map_for_each (entry, &table->large) {
        if (entry->value != &reserved && matches(entry->value, data))
            return entry->value;
    }
    return NULL;
}

void *names_search(struct name_table *table, bool (*matches)(void *object, const void *data), const void *data)
{
    pthread_mutex_lock(&table->mutex);
    void *object = search_locked(table, matches, data);
    pthread_mutex_unlock(&table->mutex);
    return object;
}
