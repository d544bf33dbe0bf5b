/* The C library's ways to tell the time. */
#include <sys/time.h>

#include "winsys/steady/steady.h"

REPLACE(int, clock_gettime, clockid_t clock, struct timespec *time)
{
    if (!steady_covers(clock))
        return REAL(clock_gettime)(clock, time);
    *time = steady_to_timespec(steady_origin(clock) + steady_read());
    return 0;
}

int64_t steady_real_time(clockid_t clock)
{
    struct timespec now = {0};
    REAL(clock_gettime)(clock, &now);
    return steady_from_timespec(&now);
}

static struct timespec calendar_time(void)
{
    struct timespec now = {0};
    replaced_clock_gettime(CLOCK_REALTIME, &now);
    return now;
}

REPLACE(int, gettimeofday, struct timeval *time, void *zone)
{
    struct timespec now = calendar_time();
    if (time)
        *time = (struct timeval){now.tv_sec, now.tv_nsec / MICROSECOND};
    return zone ? REAL(gettimeofday)(&(struct timeval){0}, zone) : 0;
}

REPLACE(time_t, time, time_t *copy)
{
    time_t now = calendar_time().tv_sec;
    if (copy)
        *copy = now;
    return now;
}

REPLACE(int, timespec_get, struct timespec *time, int base)
{
    if (base != TIME_UTC)
        return REAL(timespec_get)(time, base);
    *time = calendar_time();
    return base;
}

/* It is meant to give processor time, but programs animate by it. */
REPLACE(clock_t, clock, void)
{
    return steady_is_on() ? steady_read() / (SECOND / CLOCKS_PER_SEC) : REAL(clock)();
}
