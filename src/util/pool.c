/* One job runs on the pool at a time. A caller that finds it taken does its own work alone, since the cores are busy.
 *
 * Each thread starts on its own stretch of the indices, so that from frame to frame it meets the same tiles and finds
 * them in its cache. When it has finished, it takes from the far ends of the others' stretches.
 *
 * Jobs come in bursts, a few to a frame, so an idle worker spins for a moment before it sleeps. A worker joins a job by
 * raising the count in `door` while its OPEN bit is set; the caller shuts the door and waits for the count to reach
 * zero. It therefore never waits for a worker that has not woken yet. */
#include "util/pool.h"

#include <inttypes.h>
#include <limits.h>
#include <linux/futex.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "util/float_state.h"
#include "util/guest.h"
#include "util/log.h"
#include "util/options/options.h"

#define DOOR_OPEN BIT(31)
#define DOOR_CALLER_ASLEEP BIT(30)
#define SPIN_NANOSECONDS 100000
#define WORKER_STACK_SIZE ((size_t)1 << 20)

static struct {
    atomic_bool taken;
    bool started;
    unsigned worker_count;
    pthread_t workers[POOL_MAX_THREADS];
    unsigned numbers[POOL_MAX_THREADS];

    pool_task *task;
    void *data;
    struct {
        _Alignas(64) _Atomic uint64_t range; /* the next index, and in the high half the end */
    } shares[POOL_MAX_THREADS];
    unsigned share_count;
    _Alignas(64) atomic_uint door;
    atomic_uint job_number, sleepers;
    atomic_bool stopping;
} pool;

static void futex_wait(atomic_uint *word, unsigned value)
{
    syscall(SYS_futex, word, FUTEX_WAIT_PRIVATE, value, NULL, NULL, 0);
}

static void futex_wake(atomic_uint *word, unsigned count)
{
    syscall(SYS_futex, word, FUTEX_WAKE_PRIVATE, MIN(count, INT_MAX), NULL, NULL, 0);
}

static uint64_t nanoseconds(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

/* False if the word still has that value after a short while. */
static bool spin_while(atomic_uint *word, unsigned value)
{
    uint64_t deadline = nanoseconds() + SPIN_NANOSECONDS;
    do {
        for (int round = 0; round < 16; round++) {
            if (atomic_load(word) != value)
                return true;
#ifdef __x86_64__
            __builtin_ia32_pause();
#endif
        }
    } while (nanoseconds() < deadline);
    return false;
}

static bool take_index(unsigned share, bool from_end, unsigned *index)
{
    uint64_t range = atomic_load(&pool.shares[share].range), rest;
    do {
        uint32_t next = (uint32_t)range, end = (uint32_t)(range >> 32);
        if (next == end)
            return false;
        *index = from_end ? end - 1 : next;
        rest = from_end ? range - BIT64(32) : range + 1;
    } while (!atomic_compare_exchange_weak(&pool.shares[share].range, &range, rest));
    return true;
}

static void take_tasks(unsigned thread)
{
    for (unsigned step = 0; step < pool.share_count; step++) {
        unsigned share = (thread + step) % pool.share_count;
        for (unsigned index; take_index(share, share != thread, &index);)
            pool.task(pool.data, index, thread);
    }
}

static void join_job(unsigned thread)
{
    unsigned door = atomic_load(&pool.door);
    do {
        if (!(door & DOOR_OPEN))
            return;
    } while (!atomic_compare_exchange_weak(&pool.door, &door, door + 1));
    take_tasks(thread);
    if (atomic_fetch_sub(&pool.door, 1) == (DOOR_CALLER_ASLEEP | 1))
        futex_wake(&pool.door, 1);
}

static void *run_worker(void *number)
{
    GUEST_HIDE();
    unsigned thread = *(unsigned *)number;
    float_state_enter();
    for (;;) {
        unsigned job = atomic_load(&pool.job_number);
        if (atomic_load(&pool.stopping))
            return NULL;
        join_job(thread);
        if (!spin_while(&pool.job_number, job)) {
            atomic_fetch_add(&pool.sleepers, 1);
            futex_wait(&pool.job_number, job);
            atomic_fetch_sub(&pool.sleepers, 1);
        }
    }
}

/* A child has none of its parent's threads. */
static void forget_workers(void)
{
    pool.started = false;
    pool.worker_count = 0;
    atomic_store(&pool.door, 0);
    atomic_store(&pool.sleepers, 0);
    atomic_store(&pool.taken, false);
}

static void watch_for_forks(void)
{
    pthread_atfork(NULL, NULL, forget_workers);
}

/* If a thread cannot be made, the pool does with those it has. */
static void start_workers(void)
{
    pool.started = true;
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes))
        return;
    pthread_attr_setstacksize(&attributes, guest_stack_size(WORKER_STACK_SIZE));

    sigset_t all, saved;
    sigfillset(&all);
    /* A worker raises these itself, on the program's memory or under its sandbox. Blocked, they would kill the process
     * without running its handlers. */
    sigdelset(&all, SIGSEGV);
    sigdelset(&all, SIGBUS);
    sigdelset(&all, SIGSYS);
    pthread_sigmask(SIG_SETMASK, &all, &saved);
    for (; pool.worker_count + 1 < pool_thread_count(); pool.worker_count++) {
        pthread_t *worker = &pool.workers[pool.worker_count];
        pool.numbers[pool.worker_count] = pool.worker_count + 1;
        if (pthread_create(worker, &attributes, run_worker, &pool.numbers[pool.worker_count]))
            break;
        pthread_setname_np(*worker, "kiln");
    }
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    pthread_attr_destroy(&attributes);
}

/* Workers must be gone before the library is unloaded. The pool stays taken, so any later job runs on its caller. */
__attribute__((destructor)) static void stop_workers(void)
{
    if (atomic_exchange(&pool.taken, true))
        return;
    atomic_store(&pool.stopping, true);
    atomic_fetch_add(&pool.job_number, 1);
    futex_wake(&pool.job_number, UINT_MAX);
    for (unsigned index = 0; index < pool.worker_count; index++)
        pthread_join(pool.workers[index], NULL);
}

static void wait_for_workers(void)
{
    for (unsigned door = atomic_fetch_and(&pool.door, ~DOOR_OPEN) & ~DOOR_OPEN; door & ~DOOR_CALLER_ASLEEP;
         door = atomic_load(&pool.door)) {
        if (!spin_while(&pool.door, door) &&
            atomic_compare_exchange_strong(&pool.door, &door, door | DOOR_CALLER_ASLEEP))
            futex_wait(&pool.door, door | DOOR_CALLER_ASLEEP);
    }
}

static bool take_pool(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_for_forks);
    return !atomic_exchange(&pool.taken, true);
}

static void run_shared(pool_task *task, void *data, unsigned count)
{
    if (!pool.started)
        start_workers();
    pool.task = task;
    pool.data = data;
    uint64_t shares = pool.share_count = MIN(count, pool.worker_count + 1);
    for (uint64_t share = 0; share < shares; share++)
        atomic_store_explicit(&pool.shares[share].range, count * share / shares | count * (share + 1) / shares << 32,
                              memory_order_relaxed);
    atomic_store(&pool.door, DOOR_OPEN);
    atomic_fetch_add(&pool.job_number, 1);
    if (atomic_load(&pool.sleepers))
        futex_wake(&pool.job_number, count - 1);
    take_tasks(0);
    wait_for_workers();
}

/* What a prediction for any number of threads needs, measured without their getting in each other's way. */
static void run_timed(pool_task *task, void *data, unsigned count)
{
    uint64_t start = nanoseconds(), now = start, longest = 0;
    for (unsigned index = 0; index < count; index++) {
        uint64_t before = now;
        task(data, index, 0);
        now = nanoseconds();
        longest = MAX(longest, now - before);
    }
    log_line("at %" PRIu64 " ns, %u tasks took %" PRIu64 " ns, and the longest %" PRIu64, start, count, now - start,
             longest);
}

unsigned pool_thread_count(void)
{
    return CLAMP(options_get()->threads, 1, POOL_MAX_THREADS);
}

void pool_run_if(bool parallel, pool_task *task, void *data, unsigned count)
{
    float_state saved = float_state_enter();
    if (parallel && count > 1 && pool_thread_count() > 1 && take_pool()) {
        (options_get()->debug & DEBUG_TASKS ? run_timed : run_shared)(task, data, count);
        atomic_store(&pool.taken, false);
    } else {
        for (unsigned index = 0; index < count; index++)
            task(data, index, 0);
    }
    float_state_leave(saved);
}

void pool_run(pool_task *task, void *data, unsigned count)
{
    pool_run_if(true, task, data, count);
}
