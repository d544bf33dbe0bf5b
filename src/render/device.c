/* One lock guards the slots. It is held only to hand over a batch or a step, never while one runs.
 *
 * Workers take the oldest step that is ready, of any queue. One of the program's threads takes only its own queue's, so
 * another context's slow shader never holds it up. */
#include "render/device.h"

#include <pthread.h>

#include "render/budgets.h"
#include "util/clock.h"

static struct {
    pthread_mutex_t mutex;
    _Atomic uint64_t in_flight, ready, overdue;
    uint64_t running;
    uint64_t age; /* of the last batch */
    bool is_forking;
    struct slot {
        struct batch *batch;
        size_t recorded; /* these two are for the budgets */
        uint64_t cost;
    } slots[DEVICE_SLOTS];
} device = {.mutex = PTHREAD_MUTEX_INITIALIZER};

static bool serve(void);

static void lock(void)
{
    pthread_mutex_lock(&device.mutex);
}

static void unlock(void)
{
    pthread_mutex_unlock(&device.mutex);
}

static void unlock_and_delegate(void)
{
    bool has_work = device.ready != 0;
    unlock();
    if (has_work)
        pool_delegate(serve);
}

static struct batch *batch_in(uint64_t slot)
{
    return device.slots[slot].batch;
}

/* Those of `slots` that still have a batch of at most that age. */
static uint64_t no_younger(uint64_t slots, uint64_t age)
{
    for_each_bit (slot, slots &= device.in_flight) {
        if (batch_in(slot)->age > age)
            slots &= ~BIT64(slot);
    }
    return slots;
}

static uint64_t oldest(uint64_t slots)
{
    uint64_t found = (uint64_t)__builtin_ctzll(slots);
    for_each_bit (slot, slots)
        found = batch_in(slot)->age < batch_in(found)->age ? slot : found;
    return found;
}

/* Steps. The lock is held before and after each of these. */

static void check_readiness(uint64_t slot)
{
    const struct batch *batch = batch_in(slot);
    if (!batch->blockers[batch->step] && !(device.running & BIT64(slot)))
        device.ready |= BIT64(slot);
}

static void retire(uint64_t slot)
{
    struct batch *batch = batch_in(slot);
    struct queue *queue = batch->queue;
    uint64_t others = ~BIT64(slot);
    if (batch->pass)
        queue->spare_passes[queue->spare_pass_count++] = batch->pass;
    batch->pass = NULL;
    queue->spare_batches[queue->spare_batch_count++] = batch;
    queue->slots &= others;
    device.overdue &= others;
    device.in_flight &= others;
    for_each_bit (later, atomic_load(&device.in_flight)) {
        batch_in(later)->blockers[STEP_GEOMETRY] &= others;
        batch_in(later)->blockers[STEP_REST] &= others;
        check_readiness(later);
    }
}

static void release_resources(struct batch *batch, uint64_t slot)
{
    array_for_each (use, &batch->uses) {
        if (use->flags & WRITTEN)
            use->resource->writers &= ~BIT64(slot);
        if (use->flags)
            use->resource->users &= ~BIT64(slot);
    }
    batch_reset(batch);
}

static void run_step(uint64_t slot)
{
    struct batch *batch = batch_in(slot);
    struct queue *queue = batch->queue;
    bool is_first = batch->step == STEP_GEOMETRY;
    if (is_first && queue->spare_pass_count)
        batch->pass = queue->spare_passes[--queue->spare_pass_count];
    device.ready &= ~BIT64(slot);
    device.running |= BIT64(slot);
    unlock_and_delegate();

    pool_enter(queue);
    if (is_first && !batch->pass)
        batch->pass = pass_create(&queue->crew);
    queue_note(queue, batch_run_step(batch));
    pool_leave();
    if (!is_first)
        release_resources(batch, slot);

    lock();
    device.running &= ~BIT64(slot);
    batch->step = STEP_REST;
    (is_first ? check_readiness : retire)(slot);
    pool_announce();
}

static bool serve(void)
{
    lock();
    if (device.ready)
        run_step(oldest(device.ready));
    bool has_more = device.ready != 0;
    unlock();
    return has_more;
}

/* Waiting */

/* Starts under the lock, and ends without it. The caller takes its own steps of at most the age `reach`, but none if it
 * has a deadline, since a step cannot be left half done. With no worker, it has to finish all that it has in flight. */
static bool wait_locked(struct queue *queue, uint64_t slots, uint64_t reach, int64_t deadline)
{
    uint64_t age = device.age;
    for (bool has_helped = false;;) {
        unsigned epoch = pool_epoch();
        slots = no_younger(slots, age);
        if ((!slots || deadline != CLOCK_NEVER) && queue && queue->slots && !pool_has_workers()) {
            slots |= queue->slots;
            reach = age;
            deadline = CLOCK_NEVER;
        }
        uint64_t own = queue && deadline == CLOCK_NEVER ? no_younger(queue->slots & device.ready, reach) : 0;
        if (slots && own && !pool_client_has_tasks()) {
            run_step(oldest(own));
            continue;
        }
        unlock_and_delegate();
        if (!slots || (has_helped && clock_now() >= deadline))
            return !slots;
        pool_help(epoch, deadline);
        has_helped = true;
        lock();
    }
}

bool device_wait(struct queue *queue, uint64_t slots, int64_t deadline)
{
    if (!slots)
        return true;
    pool_enter(queue);
    lock();
    uint64_t reach = 0;
    for_each_bit (slot, slots & device.in_flight)
        reach = MAX(reach, batch_in(slot)->age);
    bool done = wait_locked(queue, slots, reach, deadline);
    pool_leave();
    return done;
}

static bool is_over_budget(const struct queue *queue)
{
    uint64_t recorded = 0, cost = 0;
    for_each_bit (slot, queue->slots) {
        recorded += device.slots[slot].recorded;
        cost += device.slots[slot].cost;
    }
    unsigned count = (unsigned)__builtin_popcountll(queue->slots);
    return count >= budget_batches() ||
           (count > 1 && (recorded > RECORDING_BYTES || cost > budget_round_cost(queue->crew.was_pixel_bound)));
}

void device_start(struct queue *queue)
{
    pool_enter(queue);
    for (lock(); is_over_budget(queue); lock())
        wait_locked(queue, BIT64(oldest(queue->slots)), device.age, CLOCK_NEVER);
    wait_locked(queue, 0, 0, CLOCK_NEVER);
    pool_leave();
}

uint64_t device_slots_before(struct fence fence)
{
    uint64_t slots = 0;
    if (!device.in_flight)
        return 0;
    pool_enter(NULL);
    lock();
    for_each_bit (slot, device.in_flight) {
        if (batch_in(slot)->queue->id == fence.queue && batch_in(slot)->number <= fence.number)
            slots |= BIT64(slot);
    }
    unlock();
    pool_leave();
    return slots;
}

uint64_t device_slots_overdue(void)
{
    return device.overdue;
}

void device_make_overdue(struct queue *queue)
{
    if (!(queue->slots & ~device.overdue))
        return;
    pool_enter(queue);
    lock();
    device.overdue |= queue->slots;
    unlock();
    pool_leave();
}

/* Submitting */

static void find_blockers(struct batch *batch, uint64_t slot)
{
    uint64_t early = 0, all = 0;
    array_for_each (use, &batch->uses) {
        if (!use->flags)
            continue;
        uint64_t users = atomic_fetch_or(&use->resource->users, BIT64(slot));
        uint64_t blockers = use->flags & WRITTEN ? users : use->resource->writers;
        if (use->flags & WRITTEN)
            use->resource->writers |= BIT64(slot);
        all |= blockers;
        early |= use->flags & USED_BY_GEOMETRY ? blockers : 0;
    }
    batch->blockers[STEP_GEOMETRY] = early;
    batch->blockers[STEP_REST] = all;
}

static void wait_for_a_slot(struct queue *queue)
{
    while (device.is_forking || !~device.in_flight) {
        unsigned epoch = pool_epoch();
        if (queue->slots) {
            wait_locked(queue, BIT64(oldest(queue->slots)), device.age, CLOCK_NEVER);
        } else {
            unlock();
            pool_help(epoch, CLOCK_NEVER);
        }
        lock();
    }
}

uint64_t device_submit(struct queue *queue, struct batch *batch, bool is_overdue)
{
    pool_enter(queue);
    lock();
    wait_for_a_slot(queue);
    uint64_t slot = (uint64_t)__builtin_ctzll(~device.in_flight);
    device.slots[slot] = (struct slot){batch, batch->arena.used, MIN(batch->pass_cost, UINT32_MAX)};
    batch->queue = queue;
    batch->number = ++queue->submitted;
    batch->age = ++device.age;
    batch->step = batch->items.count ? STEP_GEOMETRY : STEP_REST;
    find_blockers(batch, slot);
    queue->slots |= BIT64(slot);
    device.in_flight |= BIT64(slot);
    device.overdue |= is_overdue ? queue->slots : 0;
    check_readiness(slot);
    unlock();
    pool_leave();
    return BIT64(slot);
}

/* Queues */

void queue_init(struct queue *queue)
{
    static _Atomic uint64_t last_id;
    queue->id = ++last_id;
}

void queue_free(struct queue *queue)
{
    /* Taking the lock even for no batch makes sure that the thread which retired the last has done with the queue. */
    pool_enter(queue);
    lock();
    wait_locked(queue, queue->slots, device.age, CLOCK_NEVER);
    pool_leave();
    while (queue->spare_batch_count)
        batch_destroy(queue->spare_batches[--queue->spare_batch_count]);
    while (queue->spare_pass_count)
        pass_destroy(queue->spare_passes[--queue->spare_pass_count]);
    crew_free(&queue->crew);
}

void queue_note(struct queue *queue, enum outcome outcome)
{
    if (outcome != OUTCOME_DONE)
        *(outcome == OUTCOME_TIMED_OUT ? &queue->lost : &queue->starved) = true;
}

struct batch *queue_new_batch(struct queue *queue)
{
    pool_enter(queue);
    lock();
    struct batch *batch = queue->spare_batch_count ? queue->spare_batches[--queue->spare_batch_count] : NULL;
    unlock();
    pool_leave();
    return batch || !crew_prepare(&queue->crew) ? batch : memory_alloc(sizeof(*batch));
}

/* Forking. A child has no threads to finish what was in flight, so the parent finishes it first, and keeps the lock. A
 * fork from a signal handler that has interrupted such work cannot wait for it. */

static void before_fork(void)
{
    if (pool_is_entered())
        return;
    for (lock(); device.in_flight; lock()) {
        device.is_forking = true;
        wait_locked(NULL, device.in_flight, 0, CLOCK_NEVER);
    }
}

static void after_fork(void)
{
    if (pool_is_entered())
        return;
    device.is_forking = false;
    unlock();
    pool_announce();
}

/* Registered early, it runs after the handlers of the layers above, whose locks a thread may hold as it submits. */
__attribute__((constructor)) static void watch_for_forks(void)
{
    pthread_atfork(before_fork, after_fork, after_fork);
}
