/* Deadlines, in nanoseconds of the monotonic clock. They keep to real time, whatever time the program is shown. */
#pragma once

#include <errno.h>
#include <time.h>

#include "util/steady_clock.h"

#define CLOCK_MILLISECOND INT64_C(1000000)
#define CLOCK_NEVER INT64_MAX
#define CLOCK_SECOND INT64_C(1000000000)

/* 0 if there is no such clock. */
static inline int64_t clock_read(clockid_t clock)
{
    IN_REAL_TIME();
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return now.tv_sec * CLOCK_SECOND + now.tv_nsec;
}

static inline int64_t clock_now(void)
{
    return clock_read(CLOCK_MONOTONIC);
}

/* What GL's timers show. */
static inline int64_t clock_of_program(void)
{
    return UNLIKELY(&kiln_private_steady_clock) ? kiln_private_steady_clock.now() : clock_now();
}

static inline struct timespec clock_timespec(int64_t time)
{
    return (struct timespec){time / CLOCK_SECOND, time % CLOCK_SECOND};
}

static inline void clock_sleep_until(int64_t deadline)
{
    IN_REAL_TIME();
    struct timespec until = clock_timespec(deadline);
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR) {
    }
}
