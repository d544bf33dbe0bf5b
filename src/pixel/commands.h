/* Uploads and read-backs as commands for the renderer. With the program's own memory they are over when the call
 * returns, and with a buffer's they take their turn. Each is false if memory runs out before then. */
#pragma once

#include "pixel/pixel.h"
#include "render/renderer.h"

/* A rectangle that the program has, or wants. */
struct client_pixels {
    struct pixel_layout layout;
    uint8_t *address;
    struct resource *owner; /* the storage of the buffer that it is in, or NULL */
};

/* As pixel_upload and pixel_download. */
bool pixel_submit_upload(struct renderer *renderer, const struct surface *surface, struct box box,
                         const struct client_pixels *pixels, const struct pixel_transfer *transfer);
bool pixel_submit_download(struct renderer *renderer, const struct surface *surface, struct box box,
                           const struct client_pixels *pixels, const struct pixel_transfer *transfer, unsigned flags);
