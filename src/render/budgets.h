/* What pending work may hold, however long a program goes on without a flush. */
#pragma once

#include "raster/scene.h"
#include "util/pool.h"

/* A round is sized, in vertices, so that what the geometry writes is still in the caches when the tiles read it. A
 * batch is closed when it has one round's worth, and a renderer waits while it has more than that in flight. */
#define ROUND_COST_PER_THREAD 49152
#define ROUND_COST_LEAST 196608
/* Where pixels outnumber vertices by this much, longer rounds save more than that: they load the tiles less often, and
 * more is hidden before it is shaded. */
#define PIXEL_BOUND_RATIO 8
#define PIXEL_BOUND_STRETCH 3
/* What a vertex and its share of the primitives usually take. */
#define VERTEX_BYTES 128

/* A batch's commands. This leaves its round some chunks for draws of several jobs. */
#define BATCH_COMMANDS (SCENE_MAX_CHUNKS * 3 / 4)
/* The cache cannot evict the routines that a batch holds. */
#define BATCH_ROUTINES 1024
/* Copies of state and of the program's arrays. They take the program's time to make, so with less in a batch the
 * workers start sooner; but each batch loads the tiles again. The second is for all in flight. */
#define BATCH_BYTES ((size_t)1 << 20)
#define RECORDING_BYTES ((size_t)8 << 20)
/* Buffers and images that the program has replaced or deleted. */
#define ORPHAN_BYTES ((int64_t)12 << 20)

/* A renderer's batches in flight. More keep more threads busy with small passes, but each has its own working memory.
 */
static inline unsigned budget_batches(void)
{
    return CLAMP(2 * pool_thread_count(), 8, 32);
}

static inline uint64_t budget_round_cost(bool is_pixel_bound)
{
    uint64_t least = (uint64_t)ROUND_COST_LEAST * (is_pixel_bound ? PIXEL_BOUND_STRETCH : 1);
    return MAX((uint64_t)pool_thread_count() * ROUND_COST_PER_THREAD, least);
}
