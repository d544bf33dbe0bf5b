/* The device's front door. A renderer records commands into a batch, and hands the batch to the device when it is
 * flushed, is full, or has a result that is needed. One thread at a time uses a renderer; each context has its own.
 *
 * A call copies what it needs of its arguments, and holds each resource. Results are as if every command had finished
 * before the next was given, and the commands of different renderers in the order that their batches were handed over.
 * Code that touches a resource other than by a command calls renderer_sync first.
 *
 * The program touches exposed memory unannounced. So a batch that uses any is finished when it is handed over, and any
 * command on it but a plain draw is finished at once. */
#pragma once

#include "compute/compute.h"
#include "geometry/draw_state.h"
#include "render/command.h"
#include "render/fence.h"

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

/* Observers are given `client`. */
struct renderer *renderer_create(void *client);
/* Finishes what is pending first. */
void renderer_destroy(struct renderer *renderer);

/* Commands. render/transfers.h has more. */

struct draw_command {
    const struct draw_state *state;
    const struct draw_call *call;
    /* For observers: one asks for a trace before the draw, and then has to look at the results. NULL with a sink. */
    struct fragment_trace *trace;
};

/* A draw with a capture or a sink has finished when it returns. */
void renderer_draw(struct renderer *renderer, const struct draw_state *state, unsigned changes,
                   const struct draw_call *call);
void renderer_dispatch(struct renderer *renderer, const struct dispatch_command *dispatch);
/* Sets the bits of `mask` to those of `words`, in `layers` layers from the surface's own. */
void renderer_clear(struct renderer *renderer, const struct surface *surface, int layers, struct rect rect,
                    const uint32_t words[4], const uint32_t mask[4]);
/* Adds the time to the counter, or subtracts it, after all earlier commands and before any later one. */
void renderer_stamp_time(struct renderer *renderer, struct counter *counter, bool subtracts);

#define MAX_COMMAND_USES 4

/* Any other. A cheap one runs at once if nothing is in its way. False if it did so, and memory ran out. */
bool renderer_submit(struct renderer *renderer, const struct command *command);

/* Waiting */

/* Starts the pending work, and gives its end. */
struct fence renderer_flush(struct renderer *renderer);
void renderer_finish(struct renderer *renderer);
/* The end of the pending work, with no flush. Until there is one, only this renderer can wait for it. */
struct fence renderer_mark(const struct renderer *renderer);

#define WAIT_FOREVER UINT64_MAX

/* Whether the fence is reached within that many nanoseconds. `renderer` is the calling thread's, and may be NULL. */
bool renderer_wait(struct renderer *renderer, struct fence fence, uint64_t timeout);

/* Whether pending work stands in the way of that access. A buffer that is busy can take new storage, and not wait. */
bool renderer_is_busy(const struct renderer *renderer, const struct resource *resource, enum access access);
/* Whether work that has not been flushed uses it. Unlike the above, this does not depend on timing. */
bool renderer_is_recording(const struct renderer *renderer, const struct resource *resource);
/* Waits until no pending work is in the way. With no renderer, only for what has been handed to the device. */
void renderer_sync(struct renderer *renderer, const struct resource *resource, enum access access);
/* For a write that the program says no pending command will read. That is believed only of plain draws since the last
 * flush: programs that have only met software drivers take all else to be over. */
void renderer_sync_loosely(struct renderer *renderer, const struct resource *resource);
/* Waits if pending work holds too much that the program has let go of. Each command does this too. */
void renderer_limit_orphans(struct renderer *renderer);

/* Failures */

/* Whether work was dropped for want of memory since the last call. */
bool renderer_take_failure(struct renderer *renderer);
/* For drawing that was dropped before it got here. */
void renderer_note_failure(struct renderer *renderer);
/* Whether a shader has run past the time limit. Its work was dropped, and that is no failure of those kinds. */
bool renderer_is_lost(const struct renderer *renderer);
