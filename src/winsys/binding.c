/* Being current holds a reference, so a context or surface whose handle is destroyed lasts until it is released. */
#include "winsys/binding.h"

#include "legacy/legacy.h"
#include "util/memory.h"
#include "winsys/frames.h"
#include "winsys/glvnd.h"

static _Thread_local struct client_context *current;
static pthread_key_t thread_end;
static bool has_thread_end;

static void destroy_context(struct resource *resource)
{
    struct client_context *context = (struct client_context *)resource;
    driver_destroy_context(context->driver);
    resource_release((struct resource *)context->draw);
    resource_release((struct resource *)context->read);
    memory_free(context);
}

void *client_context_create(size_t size, enum handle_kind kind, const struct config *config,
                            struct context_request request, const struct client_context *share,
                            enum context_status *status)
{
    if (share &&
        (share->request.lose_on_reset != request.lose_on_reset || share->request.no_error != request.no_error)) {
        *status = CONTEXT_BAD_SHARE;
        return NULL;
    }
    request.share = share ? share->driver : NULL;
    struct client_context *context = memory_alloc(size);
    *status = context ? driver_create_context(&request, &context->driver) : CONTEXT_NO_MEMORY;
    if (*status != CONTEXT_CREATED) {
        memory_free(context);
        return NULL;
    }
    frames_start();
    resource_init(&context->resource, destroy_context);
    context->kind = kind;
    context->request = request;
    context->request.share = NULL;
    if (config)
        context->config = *config;
    return context;
}

bool client_context_set_version(struct context_request *request, int major, int minor)
{
    static const int8_t last_gl_minor[] = {-1, 5, 1, 3, 6}, last_es_minor[] = {-1, 1, 0, 2, -1};
    bool es = request->api == API_ES1 || request->api == API_ES2;
    if (major < 1 || major > 4 || minor < 0 || minor > (es ? last_es_minor : last_gl_minor)[major])
        return false;
    request->version = (unsigned)(major * 10 + minor);
    if (es)
        request->api = major == 1 ? API_ES1 : API_ES2;
    else if (request->version < 32) /* there were no profiles yet */
        request->api = request->version == 31 && request->forward_compatible ? API_CORE : API_COMPATIBILITY;
    return true;
}

bool client_context_copy(struct client_context *target, struct client_context *source, unsigned mask)
{
    if (source == current)
        driver_flush(source->driver);
    return legacy_copy_attributes(target->driver, source->driver, mask);
}

void *binding_current(enum handle_kind kind)
{
    return current && current->kind == kind ? current : NULL;
}

static bool is_bound_elsewhere(const struct client_surface *surface)
{
    unsigned here = current ? (current->draw == surface) + (current->read == surface) : 0;
    return surface && surface->bindings > here;
}

bool binding_is_elsewhere(const struct client_surface *surface)
{
    handles_lock();
    bool elsewhere = is_bound_elsewhere(surface);
    handles_unlock();
    return elsewhere;
}

static void count_bindings(struct client_surface *draw, struct client_surface *read, int change)
{
    if (draw)
        draw->bindings += (unsigned)change;
    if (read)
        read->bindings += (unsigned)change;
}

static bool claim(struct client_context *context, struct client_surface *draw, struct client_surface *read,
                  bool exclusive)
{
    handles_lock();
    bool free = (context == current || !context->bound || context->roams) &&
                !(exclusive && (is_bound_elsewhere(draw) || is_bound_elsewhere(read)));
    if (free) {
        context->bound = true;
        count_bindings(draw, read, 1);
    }
    handles_unlock();
    return free;
}

/* Another thread may be using it by now, in which case this one must not touch it. */
static void leave_roaming(bool flush)
{
    HELD struct client_context *old = current;
    if (flush && old->last_thread == &current)
        driver_flush(old->driver);
    driver_adopt_context(NULL);
    current = NULL;
}

/* The old context is given up only once the driver has finished with it. */
static void switch_to(struct client_context *context, struct client_surface *draw, struct client_surface *read)
{
    HELD struct client_context *old = current;
    HELD struct client_surface *old_draw = old ? old->draw : NULL;
    HELD struct client_surface *old_read = old ? old->read : NULL;
    driver_make_current(context ? context->driver : NULL, draw ? draw->drawable : NULL, read ? read->drawable : NULL);

    handles_lock();
    count_bindings(old_draw, old_read, -1);
    if (old && old != context) {
        old->draw = old->read = NULL;
        old->bound = false;
    }
    if (context) {
        context->draw = handle_retain(draw);
        context->read = handle_retain(read);
    }
    handles_unlock();
    current = handle_retain(context);
}

/* `flush` is false at a thread's end, when the memory that a roaming context draws to may have gone. */
static void release(bool flush)
{
    if (current && current->roams)
        leave_roaming(flush);
    else
        switch_to(NULL, NULL, NULL);
}

static void enter(struct client_context *context, struct client_surface *draw, struct client_surface *read)
{
    if (current && current != context && (current->roams || context->roams))
        release(true);
    if (context->roams) {
        context->last_thread = &current;
        current = current ? current : handle_retain(context);
        driver_adopt_context(context->driver);
    }
    switch_to(context, draw, read);
}

static void release_at_thread_end(UNUSED void *value)
{
    release(false);
}

static void create_thread_end(void)
{
    has_thread_end = pthread_key_create(&thread_end, release_at_thread_end) == 0;
}

bool binding_make_current(struct client_context *context, struct client_surface *draw, struct client_surface *read,
                          bool exclusive)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (!claim(context, draw, read, exclusive))
        return false;
    pthread_once(&once, create_thread_end);
    if (has_thread_end)
        pthread_setspecific(thread_end, context);
    if (draw)
        surface_check_size(draw);
    if (read && read != draw)
        surface_check_size(read);
    enter(context, draw, read);
    glvnd_attach_thread();
    return true;
}

void binding_release(enum handle_kind kind)
{
    if (binding_current(kind))
        release(true);
}
