/* The process's worker threads. They start on first need, block all signals but their own faults, and start afresh
 * after fork.
 *
 * They take two kinds of work. A *run* is a loop whose turns, its *tasks*, go to any threads that are free while the
 * caller waits. An *errand* is left for one worker to do when it has no tasks, and may start runs of its own. */
#pragma once

#include "util/clock.h"

#define POOL_MAX_THREADS 256

/* `thread` is below pool_seat_count(): 0 on the program's threads, and a worker's own number on that worker. No two
 * tasks of one run, or of one client, have the same value at once. */
typedef void pool_task(void *data, unsigned index, unsigned thread);

/* How many may work at once, one of the program's among them. */
unsigned pool_thread_count(void);

/* One more thread stands in for the program's while that sleeps. */
static inline unsigned pool_seat_count(void)
{
    return pool_thread_count() + 1;
}

/* Runs `task` for each index below `count`, and returns when all have finished. The caller works too. Tasks run in any
 * order, in Kiln's floating-point state. One index wakes no one, and nor does a run inside a task. */
void pool_run(pool_task *task, void *data, unsigned count);
/* As pool_run if `parallel`; otherwise in order on the calling thread, for work that costs less than waking another. */
void pool_run_if(bool parallel, pool_task *task, void *data, unsigned count);

/* Does one piece of work, and says whether it should be called again. */
typedef bool pool_errand(void);

/* Starts them if they have not been. */
bool pool_has_workers(void);
/* Has a worker call `errand` soon, if there is any. There is room for one errand, so it is always the same. */
void pool_delegate(pool_errand *errand);

/* Between these two the calling thread works for `client`, and its runs are that client's. Only one of the program's
 * threads at a time may work for a client. */
void pool_enter(const void *client);
void pool_leave(void);
/* Whether the calling thread is in the middle of such work, or of a run, as it may be in a signal handler. */
bool pool_is_entered(void);

/* For a thread that waits: it notes the epoch, tests what it waits for, and helps until the epoch has moved. That
 * happens when there is new work, and on pool_announce. */
unsigned pool_epoch(void);
void pool_announce(void);
bool pool_client_has_tasks(void);
/* Runs the client's tasks, or sleeps if it has none. It may return early. After the deadline, it runs one task at most.
 */
void pool_help(unsigned epoch, int64_t deadline);
