/* A connection to a Wayland compositor. libwayland-client is loaded on first need, and Kiln's objects live on event
 * queues of its own, so the program's event loop is neither needed nor disturbed. */
#pragma once

#include <wayland-client.h>

#include "util/resource.h"
#include "winsys/library.h"

/* clang-format off */
#define WAYLAND_SYMBOLS(X) \
    X(wl_display_connect) X(wl_display_disconnect) X(wl_display_create_queue) X(wl_display_roundtrip_queue) \
    X(wl_display_flush) X(wl_display_get_fd) X(wl_display_prepare_read_queue) X(wl_display_read_events) \
    X(wl_display_cancel_read) X(wl_display_dispatch_queue_pending) X(wl_event_queue_destroy) \
    X(wl_proxy_create_wrapper) X(wl_proxy_wrapper_destroy) X(wl_proxy_set_queue) X(wl_proxy_add_listener) \
    X(wl_proxy_get_version) X(wl_proxy_destroy) X(wl_proxy_marshal) X(wl_proxy_marshal_constructor) \
    X(wl_proxy_marshal_constructor_versioned) X(wl_registry_interface) X(wl_shm_interface) X(wl_shm_pool_interface) \
    X(wl_buffer_interface) X(wl_callback_interface)

extern struct wayland_library { WAYLAND_SYMBOLS(LIBRARY_POINTER) } wayland;
/* clang-format on */

struct wayland_display {
    struct resource resource;
    struct wl_display *connection;
    bool owns_connection;
    struct wl_event_queue *queue;
    struct wl_proxy *shm;
};

/* With no `connection`, connects as the environment says. NULL on failure. */
struct wayland_display *wayland_display_open(struct wl_display *connection);
/* A stand-in for `object` whose new objects go to `queue`. NULL if memory runs out. */
struct wl_proxy *wayland_wrap(void *object, struct wl_event_queue *queue);
/* Handles events, waiting for some until `deadline`. False if there were none by then, or the compositor has gone. */
bool wayland_dispatch(struct wayland_display *display, struct wl_event_queue *queue, int64_t deadline);
