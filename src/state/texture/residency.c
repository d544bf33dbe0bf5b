/* A change makes only the page that it falls in stale, and that is built again for the next shader that uses handles.
 */
#include "state/texture/residency.h"

#include "state/context.h"

#define LAST_SERIAL BIT(30)
_Static_assert(LAST_SERIAL < BINDLESS_BOUND, "no handle may be taken for something that is bound");

struct handle_link {
    struct handle_link *_Atomic next, *_Atomic *place; /* what points at this one */
    struct texture_handle *handle;
};

struct texture_handle {
    uint64_t value;
    struct handle_subject subject;
    struct handle_registry *registry;
    struct handle_link of_texture, of_sampler;
};

/* The mutex also guards the objects' lists of handles. */
struct handle_registry {
    pthread_mutex_t mutex;
    uint32_t serial;
    _Atomic uint64_t stamp; /* counts the changes to textures that have handles */
    struct handle_space {
        ARRAY(struct texture_handle *) places; /* from page 1 on */
        ARRAY(uint32_t) unused;                /* has room for them all */
        ARRAY(uint64_t) page_stamps;
    } spaces[BINDLESS_KIND_COUNT];
};

struct resident_page {
    uint64_t present, writable, buffers; /* a bit for each handle */
    bool is_stale;
    struct texture_handle *handles[BINDLESS_PAGE_SIZE];
};

struct residency {
    ARRAY(struct resident_page) pages[BINDLESS_KIND_COUNT]; /* beside the tables' */
    bindless_table tables[BINDLESS_KIND_COUNT];
    uint64_t stamp;
    unsigned buffer_stamp;
};

static uint32_t page_of(uint64_t handle)
{
    return (uint32_t)handle / BINDLESS_PAGE_SIZE;
}

static uint32_t place_of(uint64_t handle)
{
    return (uint32_t)handle - BINDLESS_PAGE_SIZE;
}

static enum bindless_kind kind_of(const struct texture_handle *handle)
{
    return handle->subject.format ? BINDLESS_IMAGES : BINDLESS_TEXTURES;
}

static struct handle_space *space_of(const struct texture_handle *handle)
{
    return &handle->registry->spaces[kind_of(handle)];
}

/* The share group's handles */

struct handle_registry *handle_registry_create(void)
{
    struct handle_registry *registry = memory_alloc(sizeof(*registry));
    if (registry)
        pthread_mutex_init(&registry->mutex, NULL);
    return registry;
}

void handle_registry_free(struct handle_registry *registry)
{
    if (!registry)
        return;
    for (unsigned kind = 0; kind < BINDLESS_KIND_COUNT; kind++) {
        array_free(&registry->spaces[kind].places);
        array_free(&registry->spaces[kind].unused);
        array_free(&registry->spaces[kind].page_stamps);
    }
    pthread_mutex_destroy(&registry->mutex);
    memory_free(registry);
}

static bool add_page(struct handle_space *space)
{
    uint32_t end = space->places.count + BINDLESS_PAGE_SIZE;
    if (!array_reserve(&space->places, end) || !array_reserve(&space->unused, end) ||
        !array_push(&space->page_stamps, 0))
        return false;
    while (space->places.count < end)
        space->places.items[space->places.count++] = NULL;
    for (uint32_t i = 1; i <= BINDLESS_PAGE_SIZE; i++)
        space->unused.items[space->unused.count++] = end - i;
    return true;
}

static void join(struct handle_list *list, struct handle_link *link, struct texture_handle *handle)
{
    *link = (struct handle_link){list->first, &list->first, handle};
    if (link->next)
        link->next->place = &link->next;
    list->first = link;
    list->registry = handle->registry;
}

static void leave(struct handle_link *link)
{
    *link->place = link->next;
    if (link->next)
        link->next->place = link->place;
}

static struct texture_handle *create_handle(struct handle_registry *registry, struct handle_subject subject)
{
    struct texture_handle *handle = memory_alloc(sizeof(*handle));
    if (!handle)
        return NULL;
    *handle = (struct texture_handle){.subject = subject, .registry = registry};
    struct handle_space *space = space_of(handle);
    if (!space->unused.count && !add_page(space)) {
        memory_free(handle);
        return NULL;
    }
    uint32_t place = space->unused.items[--space->unused.count];
    space->places.items[place] = handle;
    registry->serial = registry->serial % LAST_SERIAL + 1;
    handle->value = (uint64_t)registry->serial << 32 | (place + BINDLESS_PAGE_SIZE);
    join(&subject.texture->handles, &handle->of_texture, handle);
    if (subject.sampler)
        join(&subject.sampler->handles, &handle->of_sampler, handle);
    if (subject.texture->buffer.buffer)
        subject.texture->buffer.buffer->handle_count++;
    return handle;
}

static bool same_subject(const struct handle_subject *a, const struct handle_subject *b)
{
    return a->sampler == b->sampler && a->format == b->format && a->level == b->level && a->layer == b->layer &&
           a->layered == b->layered;
}

uint64_t residency_handle(struct context *ctx, struct handle_subject subject)
{
    struct handle_registry *registry = ctx->shared->textures.handles;
    pthread_mutex_lock(&registry->mutex);
    const struct handle_link *link = subject.texture->handles.first;
    while (link && !same_subject(&link->handle->subject, &subject))
        link = link->next;
    const struct texture_handle *handle = link ? link->handle : create_handle(registry, subject);
    uint64_t value = handle ? handle->value : 0;
    pthread_mutex_unlock(&registry->mutex);
    return value;
}

void residency_texture_changed(struct texture *texture)
{
    struct handle_registry *registry = texture->handles.registry;
    pthread_mutex_lock(&registry->mutex);
    uint64_t stamp = ++registry->stamp;
    for (const struct handle_link *link = texture->handles.first; link; link = link->next)
        space_of(link->handle)->page_stamps.items[page_of(link->handle->value) - 1] = stamp;
    pthread_mutex_unlock(&registry->mutex);
}

static void destroy_handle(struct texture_handle *handle)
{
    struct handle_space *space = space_of(handle);
    space->places.items[place_of(handle->value)] = NULL;
    space->unused.items[space->unused.count++] = place_of(handle->value);
    leave(&handle->of_texture);
    if (handle->subject.sampler)
        leave(&handle->of_sampler);
    if (handle->subject.texture->buffer.buffer)
        handle->subject.texture->buffer.buffer->handle_count--;
    memory_free(handle);
}

void residency_forget(struct handle_list *handles)
{
    if (!handles->registry)
        return;
    pthread_mutex_lock(&handles->registry->mutex);
    for (const struct handle_link *link = handles->first, *next; link; link = next) {
        next = link->next;
        destroy_handle(link->handle);
    }
    pthread_mutex_unlock(&handles->registry->mutex);
}

/* With the mutex held. */
static struct texture_handle *find_handle(struct handle_registry *registry, enum bindless_kind kind, uint64_t value)
{
    const struct handle_space *space = &registry->spaces[kind];
    struct texture_handle *handle = place_of(value) < space->places.count ? space->places.items[place_of(value)] : NULL;
    return handle && handle->value == value ? handle : NULL;
}

/* A context's resident ones */

static bool is_present(const struct residency *residency, const struct texture_handle *handle)
{
    uint32_t number = page_of(handle->value);
    return residency && number < residency->pages[kind_of(handle)].count &&
           residency->pages[kind_of(handle)].items[number].present & BIT64(handle->value % BINDLESS_PAGE_SIZE);
}

enum residence residency_of(struct context *ctx, enum bindless_kind kind, uint64_t handle)
{
    struct handle_registry *registry = ctx->shared->textures.handles;
    pthread_mutex_lock(&registry->mutex);
    const struct texture_handle *found = find_handle(registry, kind, handle);
    enum residence residence = !found                                      ? RESIDENCE_INVALID
                               : is_present(ctx->texture.residency, found) ? RESIDENCE_PRESENT
                                                                           : RESIDENCE_ABSENT;
    pthread_mutex_unlock(&registry->mutex);
    return residence;
}

/* The page, with all before it. NULL if memory runs out. */
static struct resident_page *reach_page(struct context *ctx, enum bindless_kind kind, uint32_t number)
{
    if (!ctx->texture.residency && !(ctx->texture.residency = memory_alloc(sizeof(struct residency))))
        return NULL;
    struct residency *residency = ctx->texture.residency;
    bindless_table *table = &residency->tables[kind];
    if (!array_reserve(table, number + 1) || !array_reserve(&residency->pages[kind], number + 1))
        return NULL;
    while (table->count <= number) {
        table->items[table->count++] = NULL;
        residency->pages[kind].items[residency->pages[kind].count++] = (struct resident_page){0};
    }
    return &residency->pages[kind].items[number];
}

/* False for an object that another thread is destroying, and whose handles are about to go. */
static bool retain_if_alive(struct object *object)
{
    uint64_t references = object->resource.references;
    while (references && !atomic_compare_exchange_weak(&object->resource.references, &references, references + 1))
        continue;
    return references;
}

/* NULL if the handle has gone meanwhile. */
static struct texture_handle *retain_handle(struct handle_registry *registry, enum bindless_kind kind, uint64_t value)
{
    pthread_mutex_lock(&registry->mutex);
    struct texture_handle *handle = find_handle(registry, kind, value);
    struct texture *texture =
        handle && retain_if_alive(&handle->subject.texture->object) ? handle->subject.texture : NULL;
    bool is_whole = texture && (!handle->subject.sampler || retain_if_alive(&handle->subject.sampler->object));
    pthread_mutex_unlock(&registry->mutex);
    if (!is_whole)
        object_release(texture);
    return is_whole ? handle : NULL;
}

static void release_handle(const struct texture_handle *handle)
{
    struct handle_subject subject = handle->subject;
    object_release(subject.sampler);
    object_release(subject.texture);
}

bool residency_add(struct context *ctx, enum bindless_kind kind, uint64_t handle, bool is_writable)
{
    struct resident_page *page = reach_page(ctx, kind, page_of(handle));
    struct texture_handle *found = page ? retain_handle(ctx->shared->textures.handles, kind, handle) : NULL;
    if (!found)
        return page;
    uint64_t bit = BIT64(handle % BINDLESS_PAGE_SIZE);
    found->subject.texture->written |= is_writable;
    page->handles[handle % BINDLESS_PAGE_SIZE] = found;
    page->present |= bit;
    page->writable |= is_writable ? bit : 0;
    page->buffers |= found->subject.texture->shape == TEXTURE_BUFFER ? bit : 0;
    page->is_stale = true;
    ctx->dirty |= DIRTY_TEXTURES;
    return true;
}

void residency_remove(struct context *ctx, enum bindless_kind kind, uint64_t handle)
{
    struct resident_page *page = &ctx->texture.residency->pages[kind].items[page_of(handle)];
    page->present &= ~BIT64(handle % BINDLESS_PAGE_SIZE);
    page->writable &= page->present;
    page->buffers &= page->present;
    page->is_stale = true;
    ctx->dirty |= DIRTY_TEXTURES;
    release_handle(page->handles[handle % BINDLESS_PAGE_SIZE]);
}

/* The first from `*place` on that is resident here, and so cannot go once the mutex is free. */
static const struct handle_link *next_present(struct context *ctx, struct handle_link *_Atomic const *place)
{
    pthread_mutex_lock(&ctx->shared->textures.handles->mutex);
    const struct handle_link *link = *place;
    while (link && !is_present(ctx->texture.residency, link->handle))
        link = link->next;
    pthread_mutex_unlock(&ctx->shared->textures.handles->mutex);
    return link;
}

void residency_remove_all(struct context *ctx, const struct handle_list *handles)
{
    for (const struct handle_link *link = handles->first ? next_present(ctx, &handles->first) : NULL, *next; link;
         link = next) {
        next = next_present(ctx, &link->next);
        residency_remove(ctx, kind_of(link->handle), link->handle->value);
    }
}

void residency_free(struct context *ctx)
{
    struct residency *residency = ctx->texture.residency;
    for (unsigned kind = 0; residency && kind < BINDLESS_KIND_COUNT; kind++) {
        array_for_each (page, &residency->pages[kind]) {
            for_each_bit (index, page->present)
                release_handle(page->handles[index]);
        }
        array_for_each (page, &residency->tables[kind])
            resource_release((struct resource *)*page);
        array_free(&residency->pages[kind]);
        array_free(&residency->tables[kind]);
    }
    memory_free(residency);
}

/* Tables */

static bool describe_handle(struct context *ctx, const struct texture_handle *handle, bool is_writable,
                            struct bindless_page *page)
{
    const struct handle_subject *subject = &handle->subject;
    struct texture_binding binding;
    if (subject->format) {
        struct image_unit image = {.texture = subject->texture,
                                   .format = subject->format,
                                   .level = subject->level,
                                   .layer = subject->layer,
                                   .layered = subject->layered};
        texture_resolve_image(&image, &binding.view);
    } else {
        texture_resolve(ctx, subject->texture, subject->sampler, &binding);
        texture_adapt_depth_mode(subject->texture, &binding);
    }
    return bindless_page_set(page, handle->value % BINDLESS_PAGE_SIZE, handle->value, &binding.view,
                             subject->format ? NULL : &binding.sampler, is_writable);
}

static bool build_page(struct context *ctx, const struct resident_page *resident, struct bindless_page **page)
{
    resource_release((struct resource *)*page);
    *page = resident->present ? bindless_page_create(BINDLESS_PAGE_SIZE) : NULL;
    for_each_bit (index, resident->present) {
        if (!*page || !describe_handle(ctx, resident->handles[index], resident->writable & BIT64(index), *page))
            return false;
    }
    return true;
}

static void note_changed_objects(struct residency *residency, struct texture_shared *shared)
{
    struct handle_registry *registry = shared->handles;
    unsigned buffer_stamp = shared->handle_buffer_stamp;
    if (LIKELY(residency->stamp == registry->stamp && residency->buffer_stamp == buffer_stamp))
        return;
    pthread_mutex_lock(&registry->mutex);
    for (unsigned kind = 0; kind < BINDLESS_KIND_COUNT; kind++) {
        for (uint32_t number = 1; number < residency->pages[kind].count; number++) {
            struct resident_page *page = &residency->pages[kind].items[number];
            page->is_stale |= registry->spaces[kind].page_stamps.items[number - 1] > residency->stamp ||
                              (page->buffers && residency->buffer_stamp != buffer_stamp);
        }
    }
    residency->stamp = registry->stamp;
    residency->buffer_stamp = buffer_stamp;
    pthread_mutex_unlock(&registry->mutex);
}

bindless_table *residency_tables(struct context *ctx)
{
    if (!reach_page(ctx, BINDLESS_TEXTURES, 0) || !reach_page(ctx, BINDLESS_IMAGES, 0))
        return NULL;
    struct residency *residency = ctx->texture.residency;
    note_changed_objects(residency, &ctx->shared->textures);
    for (unsigned kind = 0; kind < BINDLESS_KIND_COUNT; kind++) {
        for (uint32_t number = 1; number < residency->pages[kind].count; number++) {
            struct resident_page *page = &residency->pages[kind].items[number];
            if (page->is_stale && !build_page(ctx, page, &residency->tables[kind].items[number]))
                return NULL;
            page->is_stale = false;
        }
    }
    return residency->tables;
}
