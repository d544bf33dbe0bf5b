/* The buffers of a window, pixmap or pbuffer: what a default framebuffer draws into. */
#pragma once

#include <pthread.h>

#include "texture/image.h"

#define MAX_AUXILIARY_BUFFERS 4

enum drawable_buffer {
    DRAWABLE_FRONT_LEFT,
    DRAWABLE_BACK_LEFT,
    DRAWABLE_FRONT_RIGHT,
    DRAWABLE_BACK_RIGHT,
    DRAWABLE_AUXILIARY0,
    DRAWABLE_DEPTH_STENCIL = DRAWABLE_AUXILIARY0 + MAX_AUXILIARY_BUFFERS,
    DRAWABLE_ACCUMULATION,
    DRAWABLE_BUFFER_COUNT,
};

struct visual {
    enum format color, depth_stencil, accumulation; /* FORMAT_NONE for a buffer that is absent */
    unsigned samples;                               /* 1 if not multisampled */
    unsigned auxiliary_buffers;
    bool double_buffered, stereo, color_index;
};

/* FORMAT_NONE if the visual lacks that buffer. */
enum format visual_format(const struct visual *visual, enum drawable_buffer buffer);

struct drawable;
struct renderer;

/* The window system's side, which a pbuffer lacks. Only `destroy` may be NULL. */
struct drawable_hooks {
    /* Calls drawable_resize if the window's size has changed. Runs when a frame is about to begin. */
    void (*check_size)(struct drawable *drawable);
    /* The same, for a viewport of another size than the drawable's, which may show that the program has seen a change.
     */
    void (*note_viewport)(struct drawable *drawable, int width, int height);
    /* Fills a front buffer that drawable_disown has made stale. */
    void (*fetch_front)(struct drawable *drawable, struct image *front);
    /* Shows the front buffer, which has been drawn to and flushed. */
    void (*present_front)(struct drawable *drawable);
    /* Waits until what has been shown is on the screen. */
    void (*finish)(struct drawable *drawable);
    /* The last reference has gone. */
    void (*destroy)(struct drawable *drawable);
};

struct drawable {
    struct resource resource;
    struct visual visual;
    int width, height;
    pthread_mutex_t mutex; /* guards `buffers`: contexts on several threads may share a drawable */
    atomic_uint stamp;     /* changes whenever one of `buffers` does */
    struct image *buffers[DRAWABLE_BUFFER_COUNT];
    unsigned stale;       /* a bit for each buffer whose contents are still in the front one, or the window system's */
    atomic_bool in_frame; /* drawn to since it was last shown, and so keeping its size */
    atomic_bool starved;  /* a buffer could not be allocated, and no context has reported that yet */
    const struct drawable_hooks *hooks;
    void *owner; /* the window system's */
};

struct drawable *drawable_create(const struct visual *visual, int width, int height, const struct drawable_hooks *hooks,
                                 void *owner);
/* Waits for all that any context has flushed for its buffers, as one must before touching them. */
void drawable_wait(struct drawable *drawable);
/* Keeps what fits of the old contents. */
void drawable_resize(struct drawable *drawable, int width, int height);
/* Keeps the buffers that both visuals have. */
void drawable_change_visual(struct drawable *drawable, const struct visual *visual);
/* Says that the window system holds what a single-buffered drawable should. It is fetched when next used. */
void drawable_disown(struct drawable *drawable);
/* Lets the next command that draws find a new size. */
void drawable_end_frame(struct drawable *drawable);
/* Allocates the buffer on first use. NULL if the visual lacks it, or memory runs out. */
struct image *drawable_image(struct drawable *drawable, enum drawable_buffer buffer);
/* The same for that renderer's commands, behind which the buffer may then be brought up to date. */
struct image *drawable_image_for(struct renderer *renderer, struct drawable *drawable, enum drawable_buffer buffer);
/* Says that every pixel of the buffer is about to be replaced. */
void drawable_discard(struct drawable *drawable, enum drawable_buffer buffer);
/* After the back buffers have been presented: both they and the front ones now read as what was shown. */
void drawable_swap(struct drawable *drawable);
