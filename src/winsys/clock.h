/* Deadlines, in nanoseconds of the monotonic clock. */
#pragma once

#include <errno.h>
#include <time.h>

#include "util/macros.h"

#define CLOCK_MILLISECOND INT64_C(1000000)
#define CLOCK_SECOND INT64_C(1000000000)

static inline int64_t clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * CLOCK_SECOND + now.tv_nsec;
}

static inline struct timespec clock_timespec(int64_t time)
{
    return (struct timespec){time / CLOCK_SECOND, time % CLOCK_SECOND};
}

static inline void clock_sleep_until(int64_t deadline)
{
    struct timespec until = clock_timespec(deadline);
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR) {
    }
}
