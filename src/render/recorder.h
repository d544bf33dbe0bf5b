/* Turns the caller's draw state into an immutable struct draw in a batch, and declares what it uses. Only the parts
 * that have changed are done again. */
#pragma once

#include "render/batch.h"
#include "render/renderer.h"

struct recorder {
    struct batch *batch; /* that the last draw is in */
    struct shader *empty_fragment_shader;
    struct resource *clock; /* which every draw reads */

    struct fragment_trace *trace; /* for the next draw, or NULL; a change makes all parts stale */
    unsigned stale;               /* enum draw_change: the parts below that have to be made again */
    struct shader_snapshot stages[STAGE_COMPUTE];
    struct draw draw; /* the last one */
    bool arrays_copied;
    bool must_follow; /* the last draw reads what its batch writes, so it belongs in the next one */
};

void recorder_free(struct recorder *recorder);
/* For a new batch, which may be NULL. */
void recorder_start(struct recorder *recorder, struct batch *batch);

/* NULL if memory runs out. The draw is not yet one of the batch's items. */
const struct draw *recorder_record(struct recorder *recorder, const struct draw_state *state,
                                   const struct draw_call *call);
