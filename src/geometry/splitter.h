/* Cuts a draw into jobs, one at a time, so that a draw of any length can be taken a part at a time. */
#pragma once

#include "geometry/worker.h"

#define MAX_JOB_PIECES 128

struct splitter {
    const struct draw *draw;
    struct assembly assembly;
    uint32_t job_size; /* in primitives */
    bool is_stippled;
    bool in_order; /* some job so far has to run alone and in its turn */

    uint32_t instance;
    bool has_split;                /* the instance has taken more than one job */
    uint32_t vertices, primitives; /* of its runs so far */
    uint64_t next_start;
    struct piece rest; /* what is left of the current run */
    bool is_relayed;
    struct piece pieces[MAX_JOB_PIECES];
};

/* `was_strewn` is a hint that the draw's primitives will lie all over the target. */
void splitter_begin(struct splitter *splitter, const struct draw *draw, bool was_strewn);
/* False at the end of the draw. The job's pieces last until the next call. */
bool splitter_next(struct splitter *splitter, struct job *job);

/* What the geometry of a job costs, in vertices, and a guess at that for a whole draw. */
uint64_t job_cost(const struct job *job);
uint64_t draw_cost(const struct draw *draw);
