/* The way from an image to where it is seen: an X drawable, a Wayland surface, a program's own memory. */
#pragma once

#include "render/renderer.h"

/* How many times the display has refreshed, and the monotonic time of the last. */
struct refresh {
    int64_t count, microseconds;
};

/* Of the timer that stands in for a display which tells of none. */
#define REFRESH_TIMER_RATE 60

/* A surface makes one call at a time. None reports failure: once its window has gone, a presenter does nothing. */
struct presenter {
    /* Leaves the size alone if it cannot be learnt. Unless `exact`, it may skip asking a server. */
    void (*get_size)(struct presenter *presenter, bool exact, int *width, int *height);
    /* `rect` is all that has changed. With an interval, first waits until that many refreshes after the last frame. */
    void (*show)(struct presenter *presenter, struct image *image, struct rect rect, int interval);
    /* Reads back what others have drawn. May be NULL. */
    void (*fetch)(struct presenter *presenter, struct image *image);
    /* Waits until others can see what was shown. May be NULL. */
    void (*finish)(struct presenter *presenter);
    void (*destroy)(struct presenter *presenter);
    /* The window takes its size from each frame that is shown, so nothing may change that of one under way. */
    bool frames_set_size;
    /* As `show`, with the image's rendering flushed and not finished: the renderer does the rest. False, with nothing
     * done, if that cannot be. May be NULL. */
    bool (*show_later)(struct presenter *presenter, struct renderer *renderer, struct image *image, struct rect rect,
                       int interval);
    /* In hertz. False unless there is a real display, whose refreshes can be waited for. May be NULL. */
    bool (*get_refresh_rate)(struct presenter *presenter, int32_t *numerator, int32_t *denominator);
    /* Waits for the refresh with that count, which is at most the next. False if no word of it comes. */
    bool (*wait_for_refresh)(struct presenter *presenter, int64_t count, struct refresh *reached);
};
