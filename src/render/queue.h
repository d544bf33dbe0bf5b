/* Cuts draws into jobs, and runs them: first all the geometry in parallel, then all the tiles. That is one pass. */
#pragma once

#include "geometry/worker.h"

/* A zeroed one is empty. Job n fills the scene's chunk n. */
struct queue {
    struct scene scene;
    struct job jobs[SCENE_MAX_CHUNKS];
    struct arena arena;               /* for the jobs' pieces */
    uint64_t cost;                    /* in vertices */
    bool was_pixel_bound, was_strewn; /* the last long pass, which later ones are sized by */
    bool in_order;                    /* a job has to run alone and in its turn */
    bool tessellates;                 /* so the cost is only a guess */
    bool lost;                        /* a shader ran past the time limit */
    struct worker **workers;
    uint16_t task_starts[SCENE_MAX_CHUNKS + 1];
};

/* These run a pass when they run out of room, so the draw and the clear must outlive that. Failures are noted in the
 * scene. */
void queue_add_draw(struct queue *queue, const struct draw *draw);
void queue_add_clear(struct queue *queue, const struct scene_clear *clear);
/* Whether there is enough work for a pass, and little room for more. */
bool queue_is_full(const struct queue *queue);
void queue_run(struct queue *queue);
void queue_free(struct queue *queue);
