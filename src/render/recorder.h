/* Turns the caller's draw state into an immutable struct draw, redoing only the parts that have changed. */
#pragma once

#include "geometry/pipeline.h"
#include "render/references.h"
#include "render/renderer.h"

struct recorder {
    struct arena arena;
    struct references references;
    struct shader *empty_fragment_shader;

    unsigned stale; /* enum draw_change: the parts below that have to be made again */
    struct shader_snapshot stages[STAGE_COMPUTE];
    struct draw draw; /* the last one */
    bool arrays_copied;
};

void recorder_init(struct recorder *recorder);
void recorder_free(struct recorder *recorder);
/* Once no recorded draw is needed any more. */
void recorder_reset(struct recorder *recorder);

/* NULL if memory runs out. */
const struct draw *recorder_record(struct recorder *recorder, const struct draw_state *state,
                                   const struct draw_call *call);
