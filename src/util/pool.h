/* The process's worker threads. They start on first need, block all signals but their own faults, and start afresh
 * after fork. */
#pragma once

#include "util/macros.h"

#define POOL_MAX_THREADS 256

/* `thread` is below pool_thread_count(), and no two calls of one job run at once with the same value. */
typedef void pool_task(void *data, unsigned index, unsigned thread);

unsigned pool_thread_count(void);

/* Runs `task` for each index below `count`, and returns when all have finished. The caller works too. Tasks run in any
 * order, in Kiln's floating-point state. One index wakes no one. */
void pool_run(pool_task *task, void *data, unsigned count);

/* As pool_run if `parallel`; otherwise in order on the calling thread, for jobs that cost less than waking another. */
void pool_run_if(bool parallel, pool_task *task, void *data, unsigned count);
