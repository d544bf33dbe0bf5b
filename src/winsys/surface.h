/* A drawable, and the presenter that shows it. The front ends' surfaces start with this struct. */
#pragma once

#include <pthread.h>

#include "fbo/drawable.h"
#include "winsys/presenter.h"

#define SURFACE_MAX_SWAP_INTERVAL 60

enum surface_kind { SURFACE_WINDOW, SURFACE_PIXMAP, SURFACE_PBUFFER };

struct client_surface {
    struct resource resource;
    enum surface_kind kind;
    struct drawable *drawable;
    struct presenter *presenter; /* NULL for a pbuffer */
    pthread_mutex_t lock;        /* around the presenter and the drawable's size */
    int swap_interval;
    bool late_swaps_tear; /* only to be reported: no swap that is late ever waits */
    _Atomic int64_t swap_count;
    _Atomic enum { REFRESH_UNKNOWN, REFRESH_BY_TIMER, REFRESH_BY_DISPLAY } refresh_source;
    struct timed_swap {
        int64_t swap_count;
        struct refresh refresh;
    } timed_swap;        /* the last from surface_swap_at */
    long sleeps_at_swap; /* how often the thread had slept by the end of the last one */
    int restless_swaps;  /* the last so many came with no sleep before them */
    bool swapped;        /* at this size */
    bool ever_swapped;
    unsigned bindings; /* as the draw or read surface of a current context; under handles_lock */
};

static inline bool surface_can_swap(const struct client_surface *surface)
{
    return surface->drawable->visual.double_buffered && surface->kind != SURFACE_PIXMAP;
}

/* Returns `size` zeroed bytes that start with the surface, or NULL. Takes over `presenter`, which gives the size if
 * there is one, even on failure. */
void *surface_create(size_t size, enum surface_kind kind, const struct visual *visual, struct presenter *presenter,
                     int width, int height);

/* Gives the buffers the window's size, unless a frame is under way. */
void surface_check_size(struct client_surface *surface);
/* What a program is told. Any thread may ask. */
void surface_get_size(struct client_surface *surface, int *width, int *height);
/* For a surface that no other thread has current. */
void surface_change_visual(struct client_surface *surface, const struct visual *visual);
/* The buffer that a new context draws to, with this thread's rendering finished. NULL if memory runs out. */
struct image *surface_finished_image(struct client_surface *surface);
/* For a current surface that shows nothing: starts the frame's rendering, and does not wait for it. */
void surface_end_frame(struct client_surface *surface);
/* `damage` may be NULL. */
void surface_swap(struct client_surface *surface, const struct rect *damage);
/* The same whatever the interval, for a caller that has waited for that refresh. Gives the count of swaps. */
int64_t surface_swap_at(struct client_surface *surface, struct refresh refresh);
/* Shows part of the back buffer, and copies it to the front. */
void surface_copy_to_front(struct client_surface *surface, struct rect rect);
/* The back buffer outlasts a swap, so this is 1; or 0 if nothing has been swapped at this size. */
int surface_buffer_age(struct client_surface *surface);
/* Clamps the interval, and obeys vblank_mode. A negative one lets late swaps tear. */
void surface_set_swap_interval(struct client_surface *surface, int interval);

/* The two halves of mixing GL with native drawing: waits for GL's to arrive, and takes in the other's. */
void surface_wait_for_gl(struct client_surface *surface);
void surface_wait_for_native(struct client_surface *surface);

/* Makes the colour buffer level 0 of the current context's texture on `target`. A pixmap's top row comes first, as
 * with every other driver: GTK 3 counts on that, and does not ask. */
bool surface_bind_texture(struct client_surface *surface, unsigned target, bool alpha);
