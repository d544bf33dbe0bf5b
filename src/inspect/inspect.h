/* The inspector: an observer that finishes each command of the chosen frames by itself, and notes what it did. It
 * prints the histories of some pixels, and leaves each frame as JSON, of which kiln-run makes a page. */
#pragma once

#include "render/transfers.h"
#include "util/text.h"

/* Rows of one or three bytes a pixel, from the top. */
struct inspect_picture {
    const uint8_t *bytes;
    int width, height, channels;
};

struct inspect_request {
    const char *pixels; /* "X,Y X,Y", from the top left; may be NULL */
    const char *frames; /* a frame list, or NULL for all */
    /* Both NULL for no page. The first gives memory to be freed, or NULL. */
    uint8_t *(*encode_png)(struct inspect_picture picture, size_t *size);
    void (*save)(uint64_t frame, const struct text *json);
};

/* Once for a process. */
void inspect_start(const struct inspect_request *request);
/* After each frame, with what it showed. */
void inspect_end_frame(uint64_t number, const struct delivery *shown);
