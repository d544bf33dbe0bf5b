/* What the two halves of the pool share. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "util/pool.h"

struct pool {
    _Alignas(64) atomic_uint epoch;
    atomic_uint open_runs; /* a bit for each one that may have tasks left */
    pool_errand *_Atomic errand;
    atomic_uint worker_count;
    atomic_bool stopping;
    atomic_bool wants_stand_in;

    _Alignas(64) atomic_uint looking; /* workers that are awake with no work, or have been woken and not yet run */
    atomic_uint sleeper_count;
    atomic_uint callers; /* the program's threads that have entered */
    atomic_uint waiters; /* and those of them that sleep on the epoch */
};

struct pool_thread {
    unsigned seat, depth;
    bool is_in_task;
    const void *client;
};

extern struct pool pool;
extern _Thread_local struct pool_thread pool_self;

/* workers.c */

/* Sees to it that so many workers are looking for work, if there are that many with none. */
void pool_wake_workers(unsigned wanted);
/* A worker calls it after each task. False if it should stop taking them. */
bool pool_worker_goes_on(void);
/* False if the word still has that value after a short while. */
bool pool_watch(atomic_uint *word, unsigned value);

/* runs.c */

/* For a worker. False if no run is open. */
bool pool_join_any_run(void);
void pool_forget_runs(void);
