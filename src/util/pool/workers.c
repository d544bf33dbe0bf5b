/* Work comes in bursts, so a worker with none keeps *looking* for a moment before it sleeps, and offers its core to
 * others all the while. New work wakes one worker, and only if none is looking; each that finds enough wakes two more.
 * On a crowded machine a worker waits long for its core, and counts as looking meanwhile, so little is spent on waking.
 *
 * There is one worker fewer than there are cores, since the program's thread has the last, and helps when it waits. But
 * a program may flush and then sleep. So while all workers are busy, the first watches how much processor time the
 * program's thread uses, and if that is little, calls a *stand-in* to take its core until it is back. */
#include <sched.h>
#include <signal.h>

#include "util/float_state.h"
#include "util/futex.h"
#include "util/guest.h"
#include "util/options/options.h"
#include "util/pool/state.h"

/* About the delay of waking a thread on a virtual machine. */
#define LOOK_NANOSECONDS 50000
/* A core may be idle for this long before the stand-in is called. Each look at the program costs a system call. */
#define SAMPLE_NANOSECONDS 200000
#define WORKER_STACK_SIZE ((size_t)1 << 20)

struct worker {
    pthread_t thread;
    atomic_uint is_asleep;
};

struct pool pool;
_Thread_local struct pool_thread pool_self;

/* The stand-in follows the workers. The mutex is for starting threads, and for the sleepers. */
static struct worker workers[POOL_MAX_THREADS], *sleepers[POOL_MAX_THREADS];
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static atomic_bool started;
static enum { STAND_IN_UNBORN, STAND_IN_READY, STAND_IN_REFUSED } stand_in_state;

/* Of the last of the program's threads to leave an errand. The rest are the first worker's. */
static _Atomic clockid_t program_clock;
static int64_t sampled_at, program_time;

unsigned pool_thread_count(void)
{
    return CLAMP(options_get()->threads, 1, POOL_MAX_THREADS);
}

/* Sleeping and waking */

bool pool_watch(atomic_uint *word, unsigned value)
{
    int64_t deadline = clock_now() + LOOK_NANOSECONDS;
    do {
        for (int turn = 0; turn < 16; turn++) {
            if (atomic_load(word) != value)
                return true;
#ifdef __x86_64__
            __builtin_ia32_pause();
#elif defined(__aarch64__)
            __asm__ volatile("isb"); /* most cores treat YIELD as nothing */
#endif
        }
        sched_yield();
    } while (clock_now() < deadline);
    return atomic_load(word) != value;
}

static void wake(struct worker *worker)
{
    worker->is_asleep = false;
    futex_wake(&worker->is_asleep);
}

static void sleep_until_woken(struct worker *worker)
{
    while (worker->is_asleep)
        futex_wait(&worker->is_asleep, true, CLOCK_NEVER);
}

/* The last to have slept is the first to wake, since its cache is the warmest. */
void pool_wake_workers(unsigned wanted)
{
    while (pool.looking < wanted && pool.sleeper_count) {
        pthread_mutex_lock(&mutex);
        struct worker *worker = pool.sleeper_count ? sleepers[--pool.sleeper_count] : NULL;
        if (worker)
            pool.looking++;
        pthread_mutex_unlock(&mutex);
        if (worker)
            wake(worker);
    }
}

static void sleep_unless_moved(struct worker *worker, unsigned epoch)
{
    pthread_mutex_lock(&mutex);
    sleepers[pool.sleeper_count++] = worker;
    pool.looking--;
    worker->is_asleep = pool.epoch == epoch;
    if (!worker->is_asleep) {
        pool.sleeper_count--;
        pool.looking++;
    }
    pthread_mutex_unlock(&mutex);
    sleep_until_woken(worker);
}

unsigned pool_epoch(void)
{
    return pool.epoch;
}

void pool_announce(void)
{
    pool.epoch++;
    if (pool.waiters)
        futex_wake(&pool.epoch);
}

/* Working */

static bool work(void)
{
    if (pool_join_any_run())
        return true;
    pool_errand *errand = pool.errand ? atomic_exchange(&pool.errand, NULL) : NULL;
    if (errand && errand()) {
        pool.errand = errand;
        pool.epoch++;
    }
    return errand != NULL;
}

static void stop_sampling(void)
{
    sampled_at = 0;
    if (pool.wants_stand_in)
        pool.wants_stand_in = false;
}

static void *run_worker(void *worker)
{
    GUEST_HIDE();
    pool_self.seat = (unsigned)((struct worker *)worker - workers) + 1;
    float_state_enter();
    for (;;) {
        unsigned epoch = pool.epoch;
        bool stops = pool.stopping;
        if (pool.open_runs || pool.errand) {
            pool.looking--;
            while (pool_worker_goes_on() && work())
                continue;
            pool.looking++;
        }
        if (stops)
            return NULL;
        if (pool_watch(&pool.epoch, epoch))
            continue;
        if (worker == workers)
            stop_sampling();
        sleep_unless_moved(worker, epoch);
    }
}

static void *run_stand_in(void *data)
{
    GUEST_HIDE();
    struct worker *worker = data;
    pool_self.seat = (unsigned)(worker - workers) + 1;
    float_state_enter();
    for (;;) {
        for (unsigned epoch;
             epoch = pool.epoch, pool.wants_stand_in && !pool.stopping && (work() || pool_watch(&pool.epoch, epoch));)
            continue;
        if (pool.errand)
            pool_wake_workers(1);
        worker->is_asleep = true;
        if (pool.stopping)
            break;
        sleep_until_woken(worker);
    }
    while (work())
        continue;
    return NULL;
}

/* Starting and stopping */

static bool start_thread(struct worker *worker, void *(*function)(void *))
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes))
        return false;
    pthread_attr_setstacksize(&attributes, guest_stack_size(WORKER_STACK_SIZE));

    sigset_t all, saved;
    sigfillset(&all);
    /* A worker raises these itself, on the program's memory or under its sandbox. Blocked, they would kill the process
     * without running its handlers. */
    sigdelset(&all, SIGSEGV);
    sigdelset(&all, SIGBUS);
    sigdelset(&all, SIGSYS);
    pthread_sigmask(SIG_SETMASK, &all, &saved);
    bool created = !pthread_create(&worker->thread, &attributes, function, worker);
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    pthread_attr_destroy(&attributes);
    if (created)
        pthread_setname_np(worker->thread, function == run_stand_in ? "kiln stand-in" : "kiln");
    return created;
}

/* If a thread cannot be made, the pool does with those it has. */
static void start_workers(void)
{
    unsigned wanted = options_get()->debug & DEBUG_TASKS ? 0 : pool_thread_count() - 1, count = 0;
    pool.looking += wanted;
    pool.worker_count = wanted;
    while (count < wanted && start_thread(&workers[count], run_worker))
        count++;
    pool.looking -= wanted - count;
    pool.worker_count = count;
}

bool pool_has_workers(void)
{
    if (UNLIKELY(!started)) {
        pthread_mutex_lock(&mutex);
        if (!started)
            start_workers();
        started = true;
        pthread_mutex_unlock(&mutex);
    }
    return pool.worker_count && !pool.stopping;
}

/* A child has none of its parent's threads. */
static void forget_workers(void)
{
    pool_forget_runs();
    pool.looking = pool.sleeper_count = pool.waiters = pool.worker_count = 0;
    pool.callers = pool_self.depth != 0;
    pool.errand = NULL;
    stop_sampling();
    started = false;
    stand_in_state = STAND_IN_UNBORN;
    pthread_mutex_init(&mutex, NULL);
}

__attribute__((constructor)) static void watch_for_forks(void)
{
    pthread_atfork(NULL, NULL, forget_workers);
}

/* At exit, the workers finish what has been left to them, and any later work runs on its caller. But if one of the
 * program's threads is at work, a worker may be waiting for it, and a signal's handler may have stopped it for good. */
__attribute__((destructor)) static void stop_workers(void)
{
    if (pool.callers || pool_self.seat || !started)
        return;
    pool.stopping = true;
    pool_announce();
    pool_wake_workers(UINT_MAX);
    for (unsigned index = 0; index < pool.worker_count; index++)
        pthread_join(workers[index].thread, NULL);
    if (stand_in_state == STAND_IN_READY) {
        wake(&workers[pool.worker_count]);
        pthread_join(workers[pool.worker_count].thread, NULL);
    }
}

/* Errands, and the stand-in */

void pool_delegate(pool_errand *errand)
{
    clockid_t clock;
    if (!pool_has_workers())
        return;
    if (!pool_self.seat && !pthread_getcpuclockid(pthread_self(), &clock) && program_clock != clock)
        program_clock = clock;
    if (!pool.errand) {
        pool.errand = errand;
        pool.epoch++;
    }
    pool_wake_workers(1);
}

static void call_stand_in(void)
{
    struct worker *worker = &workers[pool.worker_count];
    if (stand_in_state == STAND_IN_UNBORN) {
        worker->is_asleep = false;
        stand_in_state = start_thread(worker, run_stand_in) ? STAND_IN_READY : STAND_IN_REFUSED;
    } else if (worker->is_asleep) {
        wake(worker);
    }
}

/* The clock of a thread that has ended cannot be read, and so stands still. */
static void sample_program(int64_t now)
{
    bool is_helping = pool.callers > pool.waiters;
    int64_t used = is_helping ? 0 : clock_read(program_clock);
    bool is_idle = !is_helping && sampled_at && program_time >= 0 && (used - program_time) * 4 < now - sampled_at;
    sampled_at = now;
    program_time = is_helping ? -1 : used;
    if (pool.wants_stand_in != is_idle)
        pool.wants_stand_in = is_idle;
    if (is_idle && (pool.open_runs || pool.errand) && !pool.looking && !pool.sleeper_count)
        call_stand_in();
}

bool pool_worker_goes_on(void)
{
    int64_t now = pool_self.seat == 1 ? clock_now() : 0;
    if (now && now - sampled_at >= SAMPLE_NANOSECONDS)
        sample_program(now);
    return pool_self.seat <= pool.worker_count || pool.wants_stand_in;
}
