/* The renderer's front door. It records draws and clears, and runs them when a result is needed or its memory budget
 * is full. One thread at a time uses a renderer; each context has its own.
 *
 * A call copies what it needs of its arguments, and keeps a reference to each resource. Before the CPU touches a
 * resource, it calls renderer_sync. */
#pragma once

#include "geometry/draw_state.h"

/* The parts of the draw state that may differ from those of the renderer's last draw. */
enum draw_change {
    DRAW_INPUT = BIT(0),    /* the caller's own memory is read afresh either way */
    DRAW_SHADERS = BIT(1),  /* implies the next two */
    DRAW_UNIFORMS = BIT(2), /* the values, or where they are */
    DRAW_RESOURCES = BIT(3),
    DRAW_RASTER = BIT(4), /* and the patch state */
    DRAW_FRAGMENT = BIT(5),
    DRAW_TARGET = BIT(6),
    DRAW_COUNTERS = BIT(7), /* and the capture and the sink */
    DRAW_ALL = BIT(8) - 1,
};

struct renderer;

struct renderer *renderer_create(void);
/* Runs what is pending first. */
void renderer_destroy(struct renderer *renderer);

/* A draw whose shaders write memory has finished when it returns. */
void renderer_draw(struct renderer *renderer, const struct draw_state *state, unsigned changes,
                   const struct draw_call *call);
/* Sets the bits of `mask` to those of `words`, in `layers` layers from the surface's own. */
void renderer_clear(struct renderer *renderer, const struct surface *surface, int layers, struct rect rect,
                    const uint32_t words[4], const uint32_t mask[4]);

/* Runs all pending work to its end. */
void renderer_flush(struct renderer *renderer);

enum access { ACCESS_READ, ACCESS_WRITE };

/* Whether pending work stands in the way of that access. A buffer that is busy can take new storage, and not wait. */
bool renderer_is_busy(const struct renderer *renderer, const struct resource *resource, enum access access);
/* Flushes if it is busy. */
void renderer_sync(struct renderer *renderer, const struct resource *resource, enum access access);

/* Whether work was dropped for want of memory since the last call. */
bool renderer_take_failure(struct renderer *renderer);
/* For drawing that was dropped before it got here. */
void renderer_note_failure(struct renderer *renderer);
/* Whether a shader has run past the time limit. Its work was dropped, and that is no failure of those kinds. */
bool renderer_is_lost(const struct renderer *renderer);
