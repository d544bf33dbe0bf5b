#include "winsys/x11/x11_events.h"

#include <poll.h>
#include <stdlib.h>

#include "util/clock.h"

#define TIMER_PERIOD (CLOCK_SECOND / 60)
/* No event comes for a window that has been destroyed, so a wait ends after this long for each refresh. */
#define LONGEST_PERIOD (CLOCK_SECOND / 20)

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
            events->last_refresh = complete->msc;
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

/* Another thread may be the one that reads the event from the socket, so each poll is short. */
void x11_events_wait_for_refresh(struct x11_events *events, xcb_connection_t *connection, int interval)
{
    if (!events->queue) {
        wait_for_timer(events, interval);
        return;
    }
    uint64_t target = events->last_refresh + (uint64_t)interval;
    x11_ignore_error(connection, xcb_present.xcb_present_notify_msc_checked(connection, events->window,
                                                                            ++events->serial_asked, target, 0, 0));
    xcb.xcb_flush(connection);

    IN_REAL_TIME();
    int64_t deadline = clock_now() + interval * LONGEST_PERIOD;
    struct pollfd socket = {.fd = xcb.xcb_get_file_descriptor(connection), .events = POLLIN};
    for (;;) {
        read_events(events, connection);
        if (events->serial_seen == events->serial_asked || clock_now() > deadline ||
            xcb.xcb_connection_has_error(connection))
            return;
        poll(&socket, 1, 2);
    }
}
