/* The way from an image to where it is seen: an X drawable, a Wayland surface, a program's own memory. */
#pragma once

#include "render/renderer.h"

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
};
