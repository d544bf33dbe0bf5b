/* Each frame is converted into a buffer that the compositor has released. Two usually do, and more are made while it
 * holds on to them. A hidden surface gets no frame callbacks, so every wait has an end, and its program runs slowly
 * instead of hanging. */
#include "winsys/wayland/wayland_presenter.h"

#include <unistd.h>
#include <wayland-egl-backend.h>

#include "util/clock.h"
#include "util/log.h"
#include "util/memory.h"
#include "winsys/handles.h"
#include "winsys/pixels.h"
#include "winsys/shared_memory.h"

#define BUFFER_COUNT 4
#define LONGEST_WAIT CLOCK_SECOND

struct buffer {
    struct wl_proxy *proxy;
    struct shared_memory memory;
    int width, height;
    bool busy;
};

struct wayland_presenter {
    struct presenter presenter;
    struct wayland_display *display;
    struct wl_egl_window *window; /* NULL once the program has destroyed it */
    struct wl_event_queue *queue;
    struct wl_proxy *surface, *shm; /* wrappers */
    struct wl_proxy *frame;         /* the callback that is awaited */
    uint32_t format;
    bool dropped_frame;
    struct buffer buffers[BUFFER_COUNT];
};

static void get_size(struct presenter *presenter, UNUSED bool exact, int *width, int *height)
{
    const struct wl_egl_window *window = ((struct wayland_presenter *)presenter)->window;
    if (window) {
        *width = window->width;
        *height = window->height;
    }
}

static void release_buffer(void *data, UNUSED struct wl_buffer *proxy)
{
    ((struct buffer *)data)->busy = false;
}

static void free_buffer(struct buffer *buffer)
{
    if (buffer->proxy) {
        wayland.wl_proxy_marshal(buffer->proxy, WL_BUFFER_DESTROY);
        wayland.wl_proxy_destroy(buffer->proxy);
    }
    shared_memory_free(&buffer->memory);
    *buffer = (struct buffer){0};
}

static bool allocate_buffer(struct wayland_presenter *self, struct buffer *buffer, int width, int height)
{
    static const struct wl_buffer_listener listener = {release_buffer};
    free_buffer(buffer);
    int stride = width * PIXEL_LAYOUT_BGRA.size;
    int file = shared_memory_create(&buffer->memory, (size_t)stride * (size_t)height);
    if (file < 0) {
        log_line("cannot show a frame: there is no memory to share with the compositor");
        return false;
    }
    struct wl_proxy *pool = wayland.wl_proxy_marshal_constructor(
        self->shm, WL_SHM_CREATE_POOL, wayland.wl_shm_pool_interface, NULL, file, stride * height);
    close(file);
    if (!pool)
        return false;
    buffer->proxy = wayland.wl_proxy_marshal_constructor(pool, WL_SHM_POOL_CREATE_BUFFER, wayland.wl_buffer_interface,
                                                         NULL, 0, width, height, stride, self->format);
    wayland.wl_proxy_marshal(pool, WL_SHM_POOL_DESTROY);
    wayland.wl_proxy_destroy(pool);
    if (!buffer->proxy)
        return false;
    wayland.wl_proxy_add_listener(buffer->proxy, (void (**)(void)) & listener, buffer);
    buffer->width = width;
    buffer->height = height;
    return true;
}

/* Without traffic of ours, a compositor may keep a release queued until its next repaint. A round trip gets it sent. */
static struct buffer *take_buffer(struct wayland_presenter *self, int width, int height)
{
    wayland_dispatch(self->display, self->queue, 0);
    for (int64_t deadline = 0;;) {
        for (struct buffer *buffer = self->buffers; buffer < self->buffers + BUFFER_COUNT; buffer++) {
            if (buffer->busy)
                continue;
            bool fits = buffer->width == width && buffer->height == height;
            return fits || allocate_buffer(self, buffer, width, height) ? buffer : NULL;
        }
        if (deadline ? !wayland_dispatch(self->display, self->queue, deadline)
                     : wayland.wl_display_roundtrip_queue(self->display->connection, self->queue) < 0)
            return NULL;
        deadline = deadline ? deadline : clock_now() + LONGEST_WAIT;
    }
}

static void end_frame(void *data, struct wl_callback *callback, UNUSED uint32_t time)
{
    wayland.wl_proxy_destroy((struct wl_proxy *)callback);
    ((struct wayland_presenter *)data)->frame = NULL;
}

static void pace(struct wayland_presenter *self)
{
    static const struct wl_callback_listener listener = {end_frame};
    int64_t deadline = clock_now() + LONGEST_WAIT;
    while (self->frame) {
        if (!wayland_dispatch(self->display, self->queue, deadline) || clock_now() > deadline)
            end_frame(self, (struct wl_callback *)self->frame, 0);
    }
    self->frame =
        wayland.wl_proxy_marshal_constructor(self->surface, WL_SURFACE_FRAME, wayland.wl_callback_interface, NULL);
    if (self->frame)
        wayland.wl_proxy_add_listener(self->frame, (void (**)(void)) & listener, self);
}

static void attach(struct wayland_presenter *self, struct buffer *buffer, struct rect rect)
{
    struct wl_egl_window *window = self->window;
    uint32_t version = wayland.wl_proxy_get_version(self->surface);
    bool has_offset = version >= WL_SURFACE_OFFSET_SINCE_VERSION;
    if (has_offset && (window->dx || window->dy))
        wayland.wl_proxy_marshal(self->surface, WL_SURFACE_OFFSET, window->dx, window->dy);
    wayland.wl_proxy_marshal(self->surface, WL_SURFACE_ATTACH, buffer->proxy, has_offset ? 0 : window->dx,
                             has_offset ? 0 : window->dy);
    if (version >= WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION && !self->dropped_frame)
        wayland.wl_proxy_marshal(self->surface, WL_SURFACE_DAMAGE_BUFFER, rect.x, buffer->height - rect.y - rect.height,
                                 rect.width, rect.height);
    else
        wayland.wl_proxy_marshal(self->surface, WL_SURFACE_DAMAGE, 0, 0, INT32_MAX, INT32_MAX);
    window->dx = window->dy = 0;
    window->attached_width = buffer->width;
    window->attached_height = buffer->height;
    buffer->busy = true;
}

static void show(struct presenter *presenter, struct image *image, struct rect rect, int interval)
{
    struct wayland_presenter *self = (struct wayland_presenter *)presenter;
    if (!self->window)
        return;
    struct buffer *buffer = take_buffer(self, image->width, image->height);
    if (buffer) {
        size_t stride = (size_t)image->width * PIXEL_LAYOUT_BGRA.size;
        struct pixel_layout layout = PIXEL_LAYOUT_BGRA;
        layout.bits[3] = self->format == WL_SHM_FORMAT_ARGB8888 ? 8 : 0;
        pixels_export(image, pixels_whole(image),
                      pixel_rows_top_down(buffer->memory.data, stride, image->height, layout));
    }
    for (int refresh = 1; refresh <= interval; refresh++) {
        pace(self);
        if (refresh < interval)
            wayland.wl_proxy_marshal(self->surface, WL_SURFACE_COMMIT);
    }
    if (buffer)
        attach(self, buffer, rect);
    self->dropped_frame = !buffer;
    wayland.wl_proxy_marshal(self->surface, WL_SURFACE_COMMIT);
    wayland.wl_display_flush(self->display->connection);
}

static void forget_window(void *data)
{
    ((struct wayland_presenter *)data)->window = NULL;
}

static void destroy(struct presenter *presenter)
{
    struct wayland_presenter *self = (struct wayland_presenter *)presenter;
    if (self->window) {
        self->window->driver_private = NULL;
        self->window->destroy_window_callback = NULL;
    }
    for (int i = 0; i < BUFFER_COUNT; i++)
        free_buffer(&self->buffers[i]);
    if (self->frame)
        wayland.wl_proxy_destroy(self->frame);
    if (self->surface)
        wayland.wl_proxy_wrapper_destroy(self->surface);
    if (self->shm)
        wayland.wl_proxy_wrapper_destroy(self->shm);
    if (self->queue)
        wayland.wl_event_queue_destroy(self->queue);
    resource_release(&self->display->resource);
    memory_free(self);
}

/* The window may still have the presenter of a surface that was destroyed while current. */
struct presenter *wayland_presenter_create(struct wayland_display *display, struct wl_egl_window *window, bool alpha)
{
    struct wayland_presenter *before = window->destroy_window_callback == forget_window ? window->driver_private : NULL;
    struct wayland_presenter *self = window->driver_private && !before ? NULL : memory_alloc(sizeof(*self));
    if (!self)
        return NULL;
    self->presenter =
        (struct presenter){.get_size = get_size, .show = show, .destroy = destroy, .frames_set_size = true};
    self->display = handle_retain(display);
    self->format = alpha ? WL_SHM_FORMAT_ARGB8888 : WL_SHM_FORMAT_XRGB8888;
    self->queue = wayland.wl_display_create_queue(display->connection);
    if (!self->queue || !(self->surface = wayland_wrap(window->surface, self->queue)) ||
        !(self->shm = wayland_wrap(display->shm, self->queue))) {
        destroy(&self->presenter);
        return NULL;
    }
    if (before)
        forget_window(before);
    self->window = window;
    window->driver_private = self;
    window->destroy_window_callback = forget_window;
    return &self->presenter;
}
