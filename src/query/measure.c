#include "query/measure.h"

#include <time.h>

#include "util/memory.h"

uint64_t measure_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000u + (uint64_t)now.tv_nsec;
}

static void destroy_counter(struct resource *resource)
{
    memory_free(CONTAINER_OF(resource, struct counter, resource));
}

/* Pending draws may still hold the last counter, so each count gets a new one. */
bool measure_begin_count(struct measure *measure)
{
    struct counter *counter = memory_alloc(sizeof(*counter));
    if (!counter)
        return false;
    resource_init(&counter->resource, destroy_counter);
    measure_free(measure);
    measure->counter = counter;
    return true;
}

uint64_t measure_peek(const struct measure *measure, struct renderer *renderer)
{
    if (!measure->counter)
        return measure->value;
    renderer_sync(renderer, &measure->counter->resource, ACCESS_WRITE);
    return measure->counter->value;
}

void measure_stamp_time(struct measure *measure, struct renderer *renderer)
{
    renderer_flush(renderer);
    measure->value = measure_clock();
}

void measure_elapsed_time(struct measure *measure, struct renderer *renderer)
{
    renderer_flush(renderer);
    measure->value = measure_clock() - measure->value;
}

uint64_t measure_result(struct measure *measure, struct renderer *renderer)
{
    uint64_t value = measure_peek(measure, renderer);
    measure_free(measure);
    return measure->value = value;
}

void measure_free(struct measure *measure)
{
    if (measure->counter)
        resource_release(&measure->counter->resource);
    *measure = (struct measure){0};
}
