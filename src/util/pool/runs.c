/* Each thread starts on its own share of a run's indices, so that from frame to frame it meets the same tiles and finds
 * them in its cache. When it has finished, it takes from the far ends of the other shares.
 *
 * A thread joins a run by raising the count in its `door` while the OPEN bit is set; the caller shuts the door and
 * waits for the count to reach zero. It therefore never waits for a thread that has not woken yet. */
#include <inttypes.h>

#include "util/float_state.h"
#include "util/futex.h"
#include "util/log.h"
#include "util/options/options.h"
#include "util/pool/state.h"

#define DOOR_OPEN BIT(31)
#define DOOR_CALLER_ASLEEP BIT(30)
#define WAKE_FAN_OUT 2
/* A run that finds no room is left to its caller, and threads beyond the shares start by taking from others'. */
#define MAX_RUNS 32
#define MAX_SHARES 64

struct run {
    _Alignas(64) atomic_uint door;
    unsigned count, share_count;
    pool_task *task;
    void *data;
    const void *_Atomic client;
    struct {
        _Alignas(64) _Atomic uint64_t range; /* the next index, and in the high half the end */
    } shares[MAX_SHARES];
};

static struct run runs[MAX_RUNS];
static atomic_uint taken_runs;

void pool_forget_runs(void)
{
    for_each_bit (slot, taken_runs)
        runs[slot].door = 0;
    pool.open_runs = taken_runs = 0;
}

/* Taking part */

static bool take_index(_Atomic uint64_t *share, bool from_end, unsigned *index)
{
    uint64_t range = atomic_load(share), rest;
    do {
        uint32_t next = (uint32_t)range, end = (uint32_t)(range >> 32);
        if (next == end)
            return false;
        *index = from_end ? end - 1 : next;
        rest = from_end ? range - BIT64(32) : range + 1;
    } while (!atomic_compare_exchange_weak(share, &range, rest));
    return true;
}

/* One of the program's threads that only helps goes back to its own affairs when something has happened. */
struct help_limit {
    unsigned epoch;
    int64_t deadline;
};

static bool is_within(const struct help_limit *limit)
{
    return pool.epoch == limit->epoch && (limit->deadline == CLOCK_NEVER || clock_now() < limit->deadline);
}

/* The stand-in takes the program's share. */
static void take_tasks(struct run *run, bool is_caller, const struct help_limit *limit)
{
    unsigned seat = pool_self.seat, own = seat > pool.worker_count ? 0 : seat;
    if (!seat && pool.wants_stand_in)
        pool.wants_stand_in = false;
    for (unsigned step = 0; step < run->share_count; step++) {
        unsigned share = (own + step) % run->share_count;
        for (unsigned index; take_index(&run->shares[share].range, share != own, &index);) {
            pool_self.is_in_task = true;
            run->task(run->data, index, seat);
            pool_self.is_in_task = false;
            bool goes_on = seat ? pool_worker_goes_on() : !limit || is_within(limit);
            if (!goes_on && !is_caller)
                return;
        }
    }
    if (pool.open_runs & BIT(run - runs))
        pool.open_runs &= ~BIT(run - runs);
}

/* Gives the number of threads that have joined, or 0 if the door is shut. */
static unsigned join(struct run *run)
{
    unsigned door = atomic_load(&run->door);
    do {
        if (!(door & DOOR_OPEN))
            return 0;
    } while (!atomic_compare_exchange_weak(&run->door, &door, door + 1));
    return door - DOOR_OPEN + 1;
}

static void leave(struct run *run)
{
    if (atomic_fetch_sub(&run->door, 1) == (DOOR_CALLER_ASLEEP | 1))
        futex_wake(&run->door);
}

bool pool_join_any_run(void)
{
    unsigned open = pool.open_runs;
    for_each_bit (slot, open) {
        struct run *run = &runs[slot];
        unsigned joined = join(run);
        if (!joined)
            continue;
        unsigned spare = run->count - MIN(joined + 1, run->count) + (open != BIT(slot)) + (pool.errand != NULL);
        pool_wake_workers(MIN(spare, WAKE_FAN_OUT));
        take_tasks(run, false, NULL);
        leave(run);
        return true;
    }
    return false;
}

static bool is_clients(const struct run *run)
{
    return pool_self.client && atomic_load_explicit(&run->client, memory_order_relaxed) == pool_self.client;
}

bool pool_client_has_tasks(void)
{
    for_each_bit (slot, pool.open_runs) {
        if (is_clients(&runs[slot]))
            return true;
    }
    return false;
}

void pool_help(unsigned epoch, int64_t deadline)
{
    for_each_bit (slot, pool.open_runs) {
        struct run *run = &runs[slot];
        if (!is_clients(run) || !join(run))
            continue;
        /* Another run may have taken the slot before the door. */
        if (is_clients(run)) {
            float_state saved = float_state_enter();
            take_tasks(run, false, &(struct help_limit){epoch, deadline});
            float_state_leave(saved);
        }
        leave(run);
        return;
    }
    if ((deadline != CLOCK_NEVER && clock_now() >= deadline) || pool_watch(&pool.epoch, epoch))
        return;
    pool.waiters++;
    futex_wait(&pool.epoch, epoch, deadline);
    pool.waiters--;
}

/* Calling */

static void count_entry(void)
{
    if (!pool_self.depth++ && !pool_self.seat)
        pool.callers++;
}

void pool_enter(const void *client)
{
    count_entry();
    pool_self.client = client;
}

void pool_leave(void)
{
    if (--pool_self.depth)
        return;
    pool_self.client = NULL;
    if (!pool_self.seat)
        pool.callers--;
}

bool pool_is_entered(void)
{
    return pool_self.depth || pool_self.seat;
}

static struct run *take_run(void)
{
    unsigned taken = taken_runs;
    while (~taken && !atomic_compare_exchange_weak(&taken_runs, &taken, taken | (taken + 1)))
        continue;
    return ~taken ? &runs[__builtin_ctz(~taken)] : NULL;
}

static void wait_for_helpers(struct run *run)
{
    for (unsigned door = atomic_fetch_and(&run->door, ~DOOR_OPEN) & ~DOOR_OPEN; door & ~DOOR_CALLER_ASLEEP;
         door = atomic_load(&run->door)) {
        if (!pool_watch(&run->door, door) &&
            atomic_compare_exchange_strong(&run->door, &door, door | DOOR_CALLER_ASLEEP))
            futex_wait(&run->door, door | DOOR_CALLER_ASLEEP, CLOCK_NEVER);
    }
}

static void run_shared(struct run *run, pool_task *task, void *data, unsigned count)
{
    run->task = task;
    run->data = data;
    run->count = count;
    atomic_store_explicit(&run->client, pool_self.client, memory_order_relaxed);
    uint64_t shares = run->share_count = MIN(MIN(count, MAX_SHARES), pool.worker_count + 1);
    for (uint64_t share = 0; share < shares; share++)
        atomic_store_explicit(&run->shares[share].range, count * share / shares | count * (share + 1) / shares << 32,
                              memory_order_relaxed);
    pool.open_runs |= BIT(run - runs);
    atomic_store(&run->door, DOOR_OPEN);
    pool_announce();
    pool_wake_workers(1);
    take_tasks(run, true, NULL);
    wait_for_helpers(run);
    taken_runs &= ~BIT(run - runs);
}

/* What a prediction for any number of threads needs, measured without their getting in each other's way. */
static void run_timed(pool_task *task, void *data, unsigned count)
{
    int64_t start = clock_now(), now = start, longest = 0;
    pool_self.is_in_task = true;
    for (unsigned index = 0; index < count; index++) {
        int64_t before = now;
        task(data, index, 0);
        now = clock_now();
        longest = MAX(longest, now - before);
    }
    pool_self.is_in_task = false;
    log_line("at %" PRId64 " ns, %u tasks took %" PRId64 " ns, and the longest %" PRId64, start, count, now - start,
             longest);
}

void pool_run_if(bool parallel, pool_task *task, void *data, unsigned count)
{
    float_state saved = float_state_enter();
    count_entry();
    bool shares = parallel && count > 1 && !pool_self.is_in_task && pool_thread_count() > 1;
    struct run *run = shares && pool_has_workers() ? take_run() : NULL;
    if (run) {
        run_shared(run, task, data, count);
    } else if (shares && options_get()->debug & DEBUG_TASKS) {
        run_timed(task, data, count);
    } else {
        for (unsigned index = 0, seat = pool_self.seat; index < count; index++)
            task(data, index, seat);
    }
    pool_leave();
    float_state_leave(saved);
}

void pool_run(pool_task *task, void *data, unsigned count)
{
    pool_run_if(true, task, data, count);
}
