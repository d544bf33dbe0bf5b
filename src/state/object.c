/* Names below NAME_PAGE_SIZE * NAME_PAGE_COUNT index pages that never move, and the rest go in a hash map. The lowest
 * free name is always the next one given out, so programs that make and delete objects for ever stay in the pages. */
#include "state/object.h"

#include "util/memory.h"

#define PAGED_NAMES (NAME_PAGE_SIZE * NAME_PAGE_COUNT)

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

void *names_find(struct name_table *table, GLuint name)
{
    if (LIKELY(name < PAGED_NAMES))
        return read_paged(table, name);
    pthread_mutex_lock(&table->mutex);
    struct object *object = read_locked(table, name);
    pthread_mutex_unlock(&table->mutex);
    return object;
}

/* Emptying a slot that has an object cannot fail. */
static bool write_slot(struct name_table *table, GLuint name, struct object *object)
{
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

static bool is_used_locked(const struct name_table *table, GLuint name)
{
    return name && name_set_next(&table->used, name - 1) == name;
}

static bool put_locked(struct name_table *table, struct object *object)
{
    GLuint name = object->name;
    bool was_free = !is_used_locked(table, name);
    if (was_free && !name_set_add(&table->used, name, 1))
        return false;
    bool written = write_slot(table, name, object);
    if (was_free && !written)
        name_set_remove(&table->used, name, 1);
    return written;
}

void names_init(struct name_table *table)
{
    *table = (struct name_table){.used.root = NULL};
    pthread_mutex_init(&table->mutex, NULL);
}

/* An object that goes may remove other names of the same table, so each slot is emptied before its release. */
void names_free(struct name_table *table)
{
    name_set_remove(&table->used, 1, UINT32_MAX);
    for (GLuint page = 0; page < NAME_PAGE_COUNT; page++) {
        for (GLuint index = 0; table->pages[page] && index < NAME_PAGE_SIZE; index++) {
            if (table->pages[page][index])
                names_remove(table, page * NAME_PAGE_SIZE + index);
        }
    }
    struct hash_map large = table->large;
    table->large = (struct hash_map){0};
    hash_map_for_each (entry, &large)
        object_release(entry->value);
    hash_map_free(&large);
    for (GLuint page = 0; page < NAME_PAGE_COUNT; page++)
        memory_free(table->pages[page]);
    pthread_mutex_destroy(&table->mutex);
}

bool names_in_use(struct name_table *table, GLuint name)
{
    if (name < PAGED_NAMES && read_paged(table, name))
        return true;
    pthread_mutex_lock(&table->mutex);
    bool is_used = is_used_locked(table, name);
    pthread_mutex_unlock(&table->mutex);
    return is_used;
}

static GLuint reserve_range(struct name_table *table, GLuint count)
{
    GLuint first = name_set_find_free(&table->used, count);
    if (!first || name_set_add(&table->used, first, count))
        return first;
    name_set_remove(&table->used, first, count);
    return 0;
}

bool names_generate(struct name_table *table, GLsizei count, GLuint *names)
{
    pthread_mutex_lock(&table->mutex);
    GLsizei done = 0;
    for (GLuint name; done < count && (name = reserve_range(table, 1));)
        names[done++] = name;
    bool complete = done == count;
    while (!complete && done > 0)
        name_set_remove(&table->used, names[--done], 1);
    pthread_mutex_unlock(&table->mutex);
    return complete;
}

/* Names take memory, and billions would take all that there is before an allocation failed. */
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
    bool written = put_locked(table, object);
    pthread_mutex_unlock(&table->mutex);
    object_release(written ? before : object);
    return written ? object : NULL;
}

void *names_adopt(struct name_table *table, void *object)
{
    if (!object)
        return NULL;
    pthread_mutex_lock(&table->mutex);
    void *named = read_locked(table, object_name(object));
    if (!named && put_locked(table, object))
        named = object;
    pthread_mutex_unlock(&table->mutex);
    if (named != object)
        object_release(object);
    return named;
}

void names_remove(struct name_table *table, GLuint name)
{
    if (!name)
        return;
    pthread_mutex_lock(&table->mutex);
    struct object *before = read_locked(table, name);
    if (before)
        write_slot(table, name, NULL);
    name_set_remove(&table->used, name, 1);
    pthread_mutex_unlock(&table->mutex);
    object_release(before);
}

static GLuint next_name(struct name_table *table, GLuint name)
{
    pthread_mutex_lock(&table->mutex);
    name = name_set_next(&table->used, name);
    pthread_mutex_unlock(&table->mutex);
    return name;
}

void names_remove_range(struct name_table *table, GLuint first, GLuint count)
{
    for (GLuint name = MAX(first, 1) - 1; (name = next_name(table, name)) && name - first < count;)
        names_remove(table, name);
}
