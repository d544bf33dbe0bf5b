/* A frame is converted once, into memory that the server has mapped, and the server copies it while the next frame is
 * being drawn: nothing waits for a reply until that memory is needed again. A server that cannot or will not map it
 * gets the pixels through the socket.
 *
 * A frame that is still being drawn is promised to the server, and converted and sent by a command that follows it. */
#include "winsys/x11/x11_presenter.h"

#include <stdlib.h>
#include <sys/socket.h>

#include "util/log.h"
#include "util/memory.h"
#include "winsys/handles.h"
#include "winsys/shared_memory.h"
#include "winsys/x11/x11_events.h"
#include "winsys/x11/x11_mode.h"
#include "winsys/x11/x11_promise.h"

#define MAX_STRIP_SIZE (256 << 10)

struct x11_presenter {
    struct presenter presenter;
    struct x11_display *display;
    xcb_drawable_t drawable;
    xcb_gcontext_t gc;
    struct x11_drawable_info info;
    struct x11_image_format format;
    struct x11_events events;

    bool may_share;
    struct shared_memory memory;
    xcb_shm_seg_t segment;

    /* Its reply says that the server has dealt with the last frame. */
    xcb_get_input_focus_cookie_t fence;
    bool fence_pending;
    struct x11_promise promise;
    unsigned promised_sequence;
    bool was_promised; /* the last frame, which so has no such reply to wait for yet */
    /* The last request known to have no other's before it since the size was read. */
    unsigned quiet_until;
};

static xcb_connection_t *live_connection(const struct x11_presenter *self)
{
    xcb_connection_t *connection = self->display->connection;
    return connection && !xcb.xcb_connection_has_error(connection) ? connection : NULL;
}

static void note_request(struct x11_presenter *self, unsigned sequence)
{
    if (sequence == self->quiet_until + 1)
        self->quiet_until = sequence;
}

static void send_fence(struct x11_presenter *self, xcb_connection_t *connection)
{
    self->fence = xcb.xcb_get_input_focus(connection);
    self->fence_pending = true;
    note_request(self, self->fence.sequence);
    xcb.xcb_flush(connection);
}

static void finish(struct presenter *presenter)
{
    struct x11_presenter *self = (struct x11_presenter *)presenter;
    xcb_connection_t *connection = live_connection(self);
    if (self->was_promised) {
        x11_promise_wait(&self->promise);
        if (connection)
            send_fence(self, connection);
    }
    self->was_promised = false;
    if (self->fence_pending && connection)
        free(xcb.xcb_get_input_focus_reply(connection, self->fence, NULL));
    self->fence_pending = false;
}

/* While a promise holds the socket, no request has followed it. */
static unsigned last_request(struct x11_presenter *self, xcb_connection_t *connection)
{
    if (self->promise.holds_socket)
        return self->promised_sequence;
    unsigned sequence = xcb.xcb_no_operation(connection).sequence;
    note_request(self, sequence);
    return sequence;
}

static void ask_size(struct x11_presenter *self, xcb_connection_t *connection)
{
    xcb_generic_error_t *error = NULL;
    xcb_get_geometry_cookie_t cookie = xcb.xcb_get_geometry(connection, self->drawable);
    xcb_get_geometry_reply_t *geometry = xcb.xcb_get_geometry_reply(connection, cookie, &error);
    self->quiet_until = cookie.sequence;
    if (geometry) {
        self->info.width = geometry->width;
        self->info.height = geometry->height;
    }
    free(geometry);
    free(error);
}

/* Asking costs a round trip behind the last frame's copy. It is needless if the server has announced no change, and the
 * program has sent nothing that could cause one, which a gap in the sequence numbers would show, unless the connection
 * is Kiln's own. */
static void get_size(struct presenter *presenter, bool exact, int *width, int *height)
{
    struct x11_presenter *self = (struct x11_presenter *)presenter;
    xcb_connection_t *connection = live_connection(self);
    if (connection && self->info.visual) {
        unsigned sequence = last_request(self, connection);
        exact |= self->display->owns_connection;
        if (x11_events_take_resize(&self->events, connection) || exact || self->quiet_until != sequence)
            ask_size(self, connection);
    }
    *width = self->info.width;
    *height = self->info.height;
}

static void free_segment(struct x11_presenter *self, xcb_connection_t *connection)
{
    if (self->memory.data && connection)
        x11_ignore_error(connection, xcb_shm.xcb_shm_detach_checked(connection, self->segment));
    shared_memory_free(&self->memory);
}

/* The memory goes as a descriptor. A System V ID could name something else to a server in another container. */
static bool reserve_segment(struct x11_presenter *self, xcb_connection_t *connection, size_t size)
{
    if (!self->may_share || size <= self->memory.size)
        return self->may_share;
    free_segment(self, connection);
    int file = shared_memory_create(&self->memory, size + size / 4);
    if (file < 0)
        return false;
    self->segment = xcb.xcb_generate_id(connection);
    xcb_generic_error_t *error =
        xcb.xcb_request_check(connection, xcb_shm.xcb_shm_attach_fd_checked(connection, self->segment, file, true));
    if (error) {
        shared_memory_free(&self->memory);
        self->may_share = false;
    }
    free(error);
    return self->may_share;
}

static size_t row_size(const struct x11_presenter *self, int width)
{
    return ALIGN_UP((size_t)width * self->format.layout.size, self->format.row_alignment);
}

static void match_byte_order(const struct x11_presenter *self, uint8_t *pixels, struct rect rect)
{
    unsigned size = self->format.layout.size;
    for (int y = 0; self->format.big_endian && y < rect.height; y++) {
        uint8_t *pixel = pixels + (size_t)y * row_size(self, rect.width);
        for (int x = 0; x < rect.width; x++, pixel += size) {
            for (unsigned low = 0, high = size - 1; low < high; low++, high--) {
                uint8_t byte = pixel[low];
                pixel[low] = pixel[high];
                pixel[high] = byte;
            }
        }
    }
}

static void convert(const struct x11_presenter *self, struct image *image, struct rect rect, uint8_t *pixels)
{
    pixels_export(image, rect,
                  pixel_rows_top_down(pixels, row_size(self, rect.width), rect.height, self->format.layout));
    match_byte_order(self, pixels, rect);
}

static void put_shared(struct x11_presenter *self, xcb_connection_t *connection, struct image *image, struct rect rect)
{
    uint16_t width = (uint16_t)rect.width, height = (uint16_t)rect.height;
    xcb_void_cookie_t put =
        xcb_shm.xcb_shm_put_image_checked(connection, self->drawable, self->gc, width, height, 0, 0, width, height,
                                          (int16_t)rect.x, (int16_t)(image->height - rect.y - rect.height),
                                          self->info.depth, XCB_IMAGE_FORMAT_Z_PIXMAP, false, self->segment, 0);
    note_request(self, x11_ignore_error(connection, put));
}

static void put_in_strips(struct x11_presenter *self, xcb_connection_t *connection, struct image *image,
                          struct rect rect)
{
    size_t stride = row_size(self, rect.width);
    size_t limit = (size_t)xcb.xcb_get_maximum_request_length(connection) * 4 - 2 * sizeof(xcb_put_image_request_t);
    int rows = (int)(MIN(limit, MAX_STRIP_SIZE) / stride);
    uint8_t *pixels = rows ? memory_alloc_array(stride, (size_t)rows) : NULL;
    if (rows && !pixels)
        log_line("cannot show a frame: out of memory");
    for (int top = rect.y + rect.height; pixels && top > rect.y; top -= rows) {
        struct rect strip = rect_intersect((struct rect){rect.x, top - rows, rect.width, rows}, rect);
        convert(self, image, strip, pixels);
        xcb_void_cookie_t put = xcb.xcb_put_image_checked(
            connection, XCB_IMAGE_FORMAT_Z_PIXMAP, self->drawable, self->gc, (uint16_t)strip.width,
            (uint16_t)strip.height, (int16_t)strip.x, (int16_t)(image->height - top), 0, self->info.depth,
            (uint32_t)(stride * (size_t)strip.height), pixels);
        note_request(self, x11_ignore_error(connection, put));
    }
    memory_free(pixels);
}

static void show(struct presenter *presenter, struct image *image, struct rect rect, int interval)
{
    struct x11_presenter *self = (struct x11_presenter *)presenter;
    finish(presenter);
    xcb_connection_t *connection = live_connection(self);
    if (!connection)
        return;
    bool shared =
        !rect_is_empty(rect) && reserve_segment(self, connection, row_size(self, rect.width) * (size_t)rect.height);
    if (shared)
        convert(self, image, rect, self->memory.data);
    if (interval)
        x11_events_wait_for_refresh(&self->events, connection, interval);
    if (shared)
        put_shared(self, connection, image, rect);
    else if (!rect_is_empty(rect))
        put_in_strips(self, connection, image, rect);

    send_fence(self, connection);
    /* The program may look at the result through another connection than Kiln's own. */
    if (self->display->owns_connection)
        finish(presenter);
}

struct promised_frame {
    struct x11_presenter *self;
    struct image *image;
    struct rect rect;
    uint8_t extension;
};

static bool send_promised_frame(const void *arguments)
{
    const struct promised_frame *frame = arguments;
    struct x11_presenter *self = frame->self;
    struct rect rect = frame->rect;
    xcb_shm_put_image_request_t request = {
        .major_opcode = frame->extension,
        .minor_opcode = XCB_SHM_PUT_IMAGE,
        .length = sizeof(request) / 4,
        .drawable = self->drawable,
        .gc = self->gc,
        .total_width = (uint16_t)rect.width,
        .total_height = (uint16_t)rect.height,
        .src_width = (uint16_t)rect.width,
        .src_height = (uint16_t)rect.height,
        .dst_x = (int16_t)rect.x,
        .dst_y = (int16_t)(frame->image->height - rect.y - rect.height),
        .depth = self->info.depth,
        .format = XCB_IMAGE_FORMAT_Z_PIXMAP,
        .shmseg = self->segment,
    };
    convert(self, frame->image, rect, self->memory.data);
    x11_promise_keep(&self->promise, &request, sizeof(request));
    return true;
}

/* On a connection of Kiln's own, none of the program's requests would wait for the frame. */
static bool show_later(struct presenter *presenter, struct renderer *renderer, struct image *image, struct rect rect,
                       int interval)
{
    struct x11_presenter *self = (struct x11_presenter *)presenter;
    finish(presenter);
    xcb_connection_t *connection = live_connection(self);
    if (!connection || self->display->owns_connection || rect_is_empty(rect) ||
        !reserve_segment(self, connection, row_size(self, rect.width) * (size_t)rect.height))
        return false;
    struct promised_frame frame = {self, image, rect,
                                   xcb.xcb_get_extension_data(connection, xcb_shm.xcb_shm_id)->major_opcode};
    if (interval)
        x11_events_wait_for_refresh(&self->events, connection, interval);
    if (!x11_promise_make(&self->promise, connection, &self->promised_sequence))
        return false;
    note_request(self, self->promised_sequence);
    self->was_promised = true;
    renderer_submit(renderer, &(struct command){
                                  .kind = COMMAND_READ_BACK,
                                  .timing = RUN_SOON,
                                  .cost = self->memory.size,
                                  COMMAND_USES(use_to_read(image)),
                                  COMMAND_ARGUMENTS(&frame),
                                  .run = send_promised_frame,
                              });
    x11_promise_leave_to(&self->promise, renderer_mark(renderer));
    return true;
}

/* A server with no video mode, such as Xvfb, makes up its refreshes from a timer that is good only to a millisecond. */
static bool get_refresh_rate(struct presenter *presenter, int32_t *numerator, int32_t *denominator)
{
    struct x11_presenter *self = (struct x11_presenter *)presenter;
    xcb_connection_t *connection = live_connection(self);
    return connection && self->events.queue && x11_refresh_rate(connection, self->info.screen, numerator, denominator);
}

static bool wait_for_refresh(struct presenter *presenter, int64_t count, struct refresh *reached)
{
    struct x11_presenter *self = (struct x11_presenter *)presenter;
    xcb_connection_t *connection = live_connection(self);
    bool is_known = connection && x11_events_wait_for_count(&self->events, connection, count);
    *reached = self->events.seen;
    return is_known;
}

static void fetch(struct presenter *presenter, struct image *image)
{
    struct x11_presenter *self = (struct x11_presenter *)presenter;
    xcb_connection_t *connection = live_connection(self);
    struct rect rect = pixels_whole(image);
    xcb_get_image_reply_t *reply = connection
                                       ? x11_ask(connection, xcb_get_image, XCB_IMAGE_FORMAT_Z_PIXMAP, self->drawable,
                                                 0, 0, (uint16_t)rect.width, (uint16_t)rect.height, UINT32_MAX)
                                       : NULL;
    size_t stride = row_size(self, rect.width);
    if (reply && (size_t)reply->length * 4 >= stride * (size_t)rect.height) {
        uint8_t *pixels = xcb.xcb_get_image_data(reply);
        match_byte_order(self, pixels, rect);
        pixels_import(image, rect, pixel_rows_top_down(pixels, stride, rect.height, self->format.layout));
    }
    free(reply);
}

static void destroy(struct presenter *presenter)
{
    struct x11_presenter *self = (struct x11_presenter *)presenter;
    finish(presenter);
    xcb_connection_t *connection = live_connection(self);
    free_segment(self, connection);
    x11_events_stop(&self->events, self->display);
    if (connection) {
        x11_ignore_error(connection, xcb.xcb_free_gc_checked(connection, self->gc));
        xcb.xcb_flush(connection);
    }
    resource_release(&self->display->resource);
    memory_free(self);
}

/* XCB closes any other kind of connection that is asked to carry a descriptor. */
static bool is_local(xcb_connection_t *connection)
{
    struct sockaddr address = {0};
    socklen_t size = sizeof(address);
    return getsockname(xcb.xcb_get_file_descriptor(connection), &address, &size) == 0 && address.sa_family == AF_UNIX;
}

struct presenter *x11_presenter_create(struct x11_display *display, xcb_drawable_t drawable,
                                       const struct x11_drawable_info *info)
{
    xcb_connection_t *connection = display->connection;
    struct x11_image_format format = x11_image_format(display, info);
    struct x11_presenter *self = format.layout.size ? memory_alloc(sizeof(*self)) : NULL;
    if (!self)
        return NULL;
    *self = (struct x11_presenter){
        .presenter = {get_size, show, fetch, finish, destroy, false, show_later, get_refresh_rate, wait_for_refresh},
        .display = handle_retain(display),
        .drawable = drawable,
        .gc = xcb.xcb_generate_id(connection),
        .info = *info,
        .format = format,
        .may_share = is_local(connection) && x11_has_shm(connection),
    };
    x11_ignore_error(connection, xcb.xcb_create_gc_checked(connection, self->gc, drawable, 0, NULL));
    if (info->visual)
        x11_events_start(&self->events, display, drawable);
    return &self->presenter;
}
