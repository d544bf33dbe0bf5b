#include "winsys/wayland/wayland_display.h"

#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "util/clock.h"
#include "util/memory.h"
#include "winsys/handles.h"

struct wayland_library wayland;
static bool has_library;

static void load_library(void)
{
    has_library = library_load("libwayland-client.so.0", WAYLAND_SYMBOLS(LIBRARY_NAME), &wayland);
}

struct wl_proxy *wayland_wrap(void *object, struct wl_event_queue *queue)
{
    struct wl_proxy *wrapper = wayland.wl_proxy_create_wrapper(object);
    if (wrapper)
        wayland.wl_proxy_set_queue(wrapper, queue);
    return wrapper;
}

static void add_global(void *data, struct wl_registry *registry, uint32_t name, const char *interface,
                       UNUSED uint32_t version)
{
    struct wayland_display *display = data;
    if (!display->shm && !strcmp(interface, wayland.wl_shm_interface->name)) {
        display->shm = wayland.wl_proxy_marshal_constructor_versioned(
            (struct wl_proxy *)registry, WL_REGISTRY_BIND, wayland.wl_shm_interface, 1, name, interface, 1, NULL);
    }
}

static void remove_global(UNUSED void *data, UNUSED struct wl_registry *registry, UNUSED uint32_t name)
{
}

static bool bind_shm(struct wayland_display *display)
{
    static const struct wl_registry_listener listener = {add_global, remove_global};
    struct wl_proxy *wrapper = wayland_wrap(display->connection, display->queue);
    if (!wrapper)
        return false;
    struct wl_proxy *registry =
        wayland.wl_proxy_marshal_constructor(wrapper, WL_DISPLAY_GET_REGISTRY, wayland.wl_registry_interface, NULL);
    wayland.wl_proxy_wrapper_destroy(wrapper);
    if (!registry)
        return false;
    wayland.wl_proxy_add_listener(registry, (void (**)(void)) & listener, display);
    wayland.wl_display_roundtrip_queue(display->connection, display->queue);
    wayland.wl_proxy_destroy(registry);
    return display->shm;
}

static void destroy_display(struct resource *resource)
{
    struct wayland_display *display = (struct wayland_display *)resource;
    if (display->shm)
        wayland.wl_proxy_destroy(display->shm);
    if (display->queue)
        wayland.wl_event_queue_destroy(display->queue);
    if (display->owns_connection && display->connection)
        wayland.wl_display_disconnect(display->connection);
    memory_free(display);
}

/* Where none of these is set there is no compositor to find, and libwayland would complain aloud. */
static bool may_find_compositor(void)
{
    const char *name = getenv("WAYLAND_DISPLAY");
    return getenv("WAYLAND_SOCKET") || getenv("XDG_RUNTIME_DIR") || (name && *name == '/');
}

struct wayland_display *wayland_display_open(struct wl_display *connection)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (!connection && !may_find_compositor())
        return NULL;
    pthread_once(&once, load_library);
    HELD struct wayland_display *display = has_library ? memory_alloc(sizeof(*display)) : NULL;
    if (!display)
        return NULL;
    resource_init(&display->resource, destroy_display);
    display->owns_connection = !connection;
    display->connection = connection ? connection : wayland.wl_display_connect(NULL);
    display->queue = display->connection ? wayland.wl_display_create_queue(display->connection) : NULL;
    return display->queue && bind_shm(display) ? handle_retain(display) : NULL;
}

bool wayland_dispatch(struct wayland_display *display, struct wl_event_queue *queue, int64_t deadline)
{
    struct wl_display *connection = display->connection;
    if (wayland.wl_display_prepare_read_queue(connection, queue) == 0) {
        wayland.wl_display_flush(connection);
        struct pollfd socket = {.fd = wayland.wl_display_get_fd(connection), .events = POLLIN};
        IN_REAL_TIME();
        int64_t left = deadline - clock_now();
        int ready = poll(&socket, 1, (int)DIVIDE_UP(MAX(left, 0), CLOCK_MILLISECOND));
        if (ready <= 0) {
            bool interrupted = ready < 0 && errno == EINTR;
            wayland.wl_display_cancel_read(connection);
            return interrupted;
        }
        if (wayland.wl_display_read_events(connection) < 0)
            return false;
    }
    return wayland.wl_display_dispatch_queue_pending(connection, queue) >= 0;
}
