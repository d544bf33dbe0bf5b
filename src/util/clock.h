/* Deadlines, in nanoseconds of the monotonic clock. */
#pragma once

#include <errno.h>
#include <time.h>

#include "util/macros.h"

#define CLOCK_MILLISECOND INT64_C(1000000)
#define CLOCK_NEVER INT64_MAX
#define CLOCK_SECOND INT64_C(1000000000)

/* 0 if there is no such clock. */
static inline int64_t clock_read(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return now.tv_sec * CLOCK_SECOND + now.tv_nsec;
}

static inline int64_t clock_now(void)
{
    return clock_read(CLOCK_MONOTONIC);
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
