#include "winsys/x11/x11_events.h"

#include <poll.h>
#include <stdlib.h>

#include "util/clock.h"

#define TIMER_PERIOD (CLOCK_SECOND / REFRESH_TIMER_RATE)
/* No event comes for a window that has been destroyed, so a wait ends after this long for each refresh. */
#define LONGEST_PERIOD (CLOCK_SECOND / 20)
/* A server may refresh a window that cannot be seen only once a second. */
#define HIDDEN_WINDOW_PATIENCE (3 * CLOCK_SECOND)

void x11_events_start(struct x11_events *events, struct x11_display *display, xcb_window_t window)
{
    xcb_connection_t *connection = display->connection;
    if (!x11_has_present(connection))
        return;
    events->window = window;
    events->id = xcb.xcb_generate_id(connection);
    events->queue = xcb.xcb_register_for_special_xge(connection, xcb_present.xcb_present_id, events->id, NULL);
    uint32_t mask = XCB_PRESENT_EVENT_MASK_CONFIGURE_NOTIFY | XCB_PRESENT_EVENT_MASK_COMPLETE_NOTIFY;
    if (!events->queue)
        return;
    x11_ignore_error(connection, xcb_present.xcb_present_select_input_checked(connection, events->id, window, mask));
    pthread_mutex_lock(&display->listeners_lock);
    events->next = display->listeners;
    display->listeners = events;
    pthread_mutex_unlock(&display->listeners_lock);
}

/* The round trip lets events that are under way arrive while they still have their own queue. */
static void stop(struct x11_events *events, struct x11_display *display)
{
    xcb_connection_t *connection = display->connection;
    free(xcb.xcb_request_check(
        connection, xcb_present.xcb_present_select_input_checked(connection, events->id, events->window, 0)));
    xcb.xcb_unregister_for_special_event(connection, events->queue);
    events->queue = NULL;
    struct x11_events **link = &display->listeners;
    while (*link != events)
        link = &(*link)->next;
    *link = events->next;
}

void x11_events_stop(struct x11_events *events, struct x11_display *display)
{
    pthread_mutex_lock(&display->listeners_lock);
    if (events->queue)
        stop(events, display);
    pthread_mutex_unlock(&display->listeners_lock);
}

void x11_events_stop_all(struct x11_display *display)
{
    pthread_mutex_lock(&display->listeners_lock);
    while (display->listeners)
        stop(display->listeners, display);
    pthread_mutex_unlock(&display->listeners_lock);
}

static void read_events(struct x11_events *events, xcb_connection_t *connection)
{
    for (void *event; (event = xcb.xcb_poll_for_special_event(connection, events->queue)); free(event)) {
        const xcb_present_complete_notify_event_t *complete = event;
        if (complete->event_type == XCB_PRESENT_CONFIGURE_NOTIFY) {
            events->resized = true;
        } else if (complete->event_type == XCB_PRESENT_COMPLETE_NOTIFY && complete->serial == events->serial_asked) {
            events->serial_seen = complete->serial;
            events->seen = (struct refresh){(int64_t)complete->msc, (int64_t)complete->ust};
        }
    }
}

bool x11_events_take_resize(struct x11_events *events, xcb_connection_t *connection)
{
    if (!events->queue)
        return true;
    read_events(events, connection);
    bool resized = events->resized;
    events->resized = false;
    return resized;
}

static void wait_for_timer(struct x11_events *events, int interval)
{
    int64_t now = clock_now(), due = events->last_frame_time + interval * TIMER_PERIOD;
    events->last_frame_time = MAX(now, due);
    clock_sleep_until(due);
}

/* Every listener on a window hears every answer, so no two questions have one serial number. */
static xcb_void_cookie_t ask(struct x11_events *events, xcb_connection_t *connection, int64_t count)
{
    static _Atomic uint32_t last_serial;
    events->serial_asked = ++last_serial;
    return xcb_present.xcb_present_notify_msc_checked(connection, events->window, events->serial_asked, (uint64_t)count,
                                                      0, 0);
}

/* Another thread may be the one that reads the event from the socket, so each poll is short. */
static bool await_answer(struct x11_events *events, xcb_connection_t *connection, int64_t patience)
{
    IN_REAL_TIME();
    int64_t deadline = clock_now() + patience;
    struct pollfd socket = {.fd = xcb.xcb_get_file_descriptor(connection), .events = POLLIN};
    for (;;) {
        bool is_last = clock_now() > deadline || xcb.xcb_connection_has_error(connection);
        read_events(events, connection);
        if (events->serial_seen == events->serial_asked || is_last)
            return events->serial_seen == events->serial_asked;
        poll(&socket, 1, 2);
    }
}

void x11_events_wait_for_refresh(struct x11_events *events, xcb_connection_t *connection, int interval)
{
    if (!events->queue) {
        wait_for_timer(events, interval);
        return;
    }
    x11_ignore_error(connection, ask(events, connection, events->last_refresh + interval));
    xcb.xcb_flush(connection);
    await_answer(events, connection, interval * LONGEST_PERIOD);
    events->last_refresh = events->seen.count;
}

bool x11_events_wait_for_count(struct x11_events *events, xcb_connection_t *connection, int64_t count)
{
    if (!events->queue)
        return false;
    xcb_generic_error_t *error = xcb.xcb_request_check(connection, ask(events, connection, count));
    bool has_window = !error;
    free(error);
    return has_window && await_answer(events, connection, HIDDEN_WINDOW_PATIENCE);
}
