/* The process's one device, which owns the order of the batches of all renderers.
 *
 * A batch in flight has one of 64 slots, and a set of batches is a word with a bit for each. A step of a batch may run
 * once all earlier batches are done that write what it uses, or use what it writes. Nothing else orders them. */
#pragma once

#include "render/batch.h"
#include "render/fence.h"

#define DEVICE_SLOTS 64

/* A renderer's place on the device. One thread at a time may pass it to the functions below. */
struct queue {
    uint64_t id;
    uint64_t submitted; /* the number of the last batch */
    struct crew crew;
    atomic_bool starved; /* work was dropped for want of memory */
    atomic_bool lost;    /* a shader ran past the time limit */

    /* Under the device's lock. The last to be put back is the first to be used again. */
    _Atomic uint64_t slots;
    struct batch *spare_batches[DEVICE_SLOTS + 1];
    struct pass *spare_passes[DEVICE_SLOTS];
    unsigned spare_batch_count, spare_pass_count;
};

/* `queue` starts zeroed. Freeing waits for its batches. */
void queue_init(struct queue *queue);
void queue_free(struct queue *queue);
void queue_note(struct queue *queue, enum outcome outcome);
/* An empty one, or NULL if memory runs out. */
struct batch *queue_new_batch(struct queue *queue);

/* Takes the batch over, and gives its slot. No worker hears of it until the caller waits for some batch, or calls
 * device_start. So one who needs it at once can run it and wake no one. */
uint64_t device_submit(struct queue *queue, struct batch *batch, bool is_overdue);
/* Leaves the queue's batches to the workers, once those in flight are within their budgets. */
void device_start(struct queue *queue);

/* Returns once those batches have finished, or false at the deadline. Meanwhile the caller works on
 * the batches of `queue`, which may be NULL. */
bool device_wait(struct queue *queue, uint64_t slots, int64_t deadline);

/* The batches in flight that stand in the way of that access, and those before a fence. */
static inline uint64_t device_slots_blocking(const struct resource *resource, enum access access)
{
    return atomic_load_explicit(access == ACCESS_WRITE ? &resource->users : &resource->writers, memory_order_acquire);
}

uint64_t device_slots_before(struct fence fence);

/* A batch is *overdue* if a program that has only met software drivers may take it to have read its buffers. So are all
 * of its queue before it. */
uint64_t device_slots_overdue(void);
void device_make_overdue(struct queue *queue);
