/* What the Present extension tells of a window: changes of size, and the display's refreshes. These events go to a
 * queue of Kiln's own, which the program never sees. */
#pragma once

#include "winsys/presenter.h"
#include "winsys/x11/x11_display.h"

struct x11_events {
    xcb_special_event_t *queue; /* NULL without Present */
    struct x11_events *next;    /* among the display's listeners, while there is a queue */
    xcb_window_t window;
    uint32_t id;
    bool resized;
    uint32_t serial_asked, serial_seen;
    struct refresh seen;
    int64_t last_refresh; /* at which a frame was shown */
    int64_t last_frame_time;
};

void x11_events_start(struct x11_events *events, struct x11_display *display, xcb_window_t window);
void x11_events_stop(struct x11_events *events, struct x11_display *display);
/* XCB can free a queue only while its connection is open. */
void x11_events_stop_all(struct x11_display *display);
/* Whether the window may have changed size since the last call. */
bool x11_events_take_resize(struct x11_events *events, xcb_connection_t *connection);
/* Waits until `interval` refreshes after the last call. Without Present, a timer stands in for a 60 Hz display. */
void x11_events_wait_for_refresh(struct x11_events *events, xcb_connection_t *connection, int interval);
/* With Present: waits until the display has made `count` refreshes in all. False if no word of it comes. */
bool x11_events_wait_for_count(struct x11_events *events, xcb_connection_t *connection, int64_t count);
