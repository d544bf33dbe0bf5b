/* The C library's sleeps and time-outs. Each lasts for as long as the program asked, in real time, and the clock is
 * told of those that run out. A deadline is in steady time, so it is moved to as far ahead in real time. */
#include <errno.h>
#include <linux/futex.h>
#include <pthread.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <threads.h>

#include "winsys/steady/steady.h"

#define UNPACK(...) __VA_ARGS__

/* Waits for a length of time */

/* Negative for ever. */
static int64_t length_of(const struct timespec *time)
{
    return time ? steady_from_timespec(time) : -1;
}

/* Each of these returns 0 if the time runs out. */
#define WAIT_FOR(name, nanoseconds, parameters, arguments) \
    REPLACE(int, name, UNPACK parameters)                  \
    {                                                      \
        int64_t length = nanoseconds;                      \
        if (length >= 0)                                   \
            steady_settle();                               \
        int result = REAL(name) arguments;                 \
        if (result == 0)                                   \
            steady_waited(length, false);                  \
        return result;                                     \
    }

// clang-format off
WAIT_FOR(sleep, seconds * SECOND, (unsigned seconds), (seconds))
WAIT_FOR(usleep, time * MICROSECOND, (unsigned time), (time))
WAIT_FOR(nanosleep, length_of(time), (const struct timespec *time, void *left), (time, left))
WAIT_FOR(thrd_sleep, length_of(time), (const struct timespec *time, void *left), (time, left))
WAIT_FOR(poll, time * MILLISECOND, (void *files, size_t count, int time), (files, count, time))
WAIT_FOR(__poll_chk, time * MILLISECOND, (void *files, size_t count, int time, size_t size), (files, count, time, size))
WAIT_FOR(ppoll, length_of(time), (void *files, size_t count, const struct timespec *time, void *mask),
         (files, count, time, mask))
WAIT_FOR(__ppoll_chk, length_of(time), (void *files, size_t count, const struct timespec *time, void *mask, size_t size),
         (files, count, time, mask, size))
WAIT_FOR(select, time ? length_of(&(struct timespec){time->tv_sec, time->tv_usec * MICROSECOND}) : -1,
         (int count, void *in, void *out, void *urgent, struct timeval *time), (count, in, out, urgent, time))
WAIT_FOR(pselect, length_of(time), (int count, void *in, void *out, void *urgent, const struct timespec *time, void *mask),
         (count, in, out, urgent, time, mask))
WAIT_FOR(epoll_wait, time * MILLISECOND, (int file, void *events, int most, int time), (file, events, most, time))
WAIT_FOR(epoll_pwait, time * MILLISECOND, (int file, void *events, int most, int time, void *mask),
         (file, events, most, time, mask))
WAIT_FOR(epoll_pwait2, length_of(time), (int file, void *events, int most, const struct timespec *time, void *mask),
         (file, events, most, time, mask))
// clang-format on

/* Waits until a deadline */

struct wait {
    struct timespec deadline;
    int64_t length;
};

/* Returns the deadline for the real function. One that is not valid is left for it to refuse. */
static const struct timespec *begin_wait(struct wait *wait, clockid_t clock, const struct timespec *deadline)
{
    wait->length = 0;
    if (!deadline || !steady_covers(clock) || deadline->tv_nsec < 0 || deadline->tv_nsec >= SECOND)
        return deadline;
    int64_t left = steady_from_timespec(deadline) - steady_origin(clock) - steady_elapsed();
    wait->length = MAX(left, 0);
    wait->deadline = steady_to_timespec(steady_real_time(clock) + wait->length);
    return &wait->deadline;
}

/* A condition variable or a timer does not say which clock it has, but the two are decades apart. */
static clockid_t clock_of(const struct timespec *deadline)
{
    return length_of(deadline) > steady_origin(CLOCK_REALTIME) / 2 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
}

/* The last of its parameters is the deadline. */
#define WAIT_UNTIL(name, clock, ran_out, insists, parameters, arguments)               \
    REPLACE(int, name, UNPACK parameters, const struct timespec *deadline)             \
    {                                                                                  \
        struct wait wait;                                                              \
        int result = REAL(name)(UNPACK arguments, begin_wait(&wait, clock, deadline)); \
        if (ran_out)                                                                   \
            steady_waited(wait.length, insists);                                       \
        return result;                                                                 \
    }
#define WAIT_BY_CALENDAR(name, ran_out) WAIT_UNTIL(name, CLOCK_REALTIME, ran_out, false, (void *object), (object))
#define WAIT_BY_CLOCK(name, ran_out) WAIT_UNTIL(name, id, ran_out, false, (void *object, clockid_t id), (object, id))

// clang-format off
WAIT_BY_CALENDAR(sem_timedwait, result && errno == ETIMEDOUT)
WAIT_BY_CALENDAR(mtx_timedlock, result == thrd_timedout)
WAIT_BY_CALENDAR(pthread_mutex_timedlock, result == ETIMEDOUT)
WAIT_BY_CALENDAR(pthread_rwlock_timedrdlock, result == ETIMEDOUT)
WAIT_BY_CALENDAR(pthread_rwlock_timedwrlock, result == ETIMEDOUT)
WAIT_BY_CLOCK(sem_clockwait, result && errno == ETIMEDOUT)
WAIT_BY_CLOCK(pthread_mutex_clocklock, result == ETIMEDOUT)
WAIT_BY_CLOCK(pthread_rwlock_clockrdlock, result == ETIMEDOUT)
WAIT_BY_CLOCK(pthread_rwlock_clockwrlock, result == ETIMEDOUT)
WAIT_UNTIL(pthread_timedjoin_np, CLOCK_REALTIME, result == ETIMEDOUT, false, (pthread_t thread, void *value),
           (thread, value))
WAIT_UNTIL(pthread_clockjoin_np, id, result == ETIMEDOUT, false, (pthread_t thread, void *value, clockid_t id),
           (thread, value, id))
WAIT_UNTIL(cnd_timedwait, CLOCK_REALTIME, result == thrd_timedout, false, (void *condition, void *mutex),
           (condition, mutex))
WAIT_UNTIL(pthread_cond_timedwait, clock_of(deadline), result == ETIMEDOUT, false, (void *condition, void *mutex),
           (condition, mutex))
/* C++'s wait_for ignores the result, and asks the clock whether the time ran out. */
WAIT_UNTIL(pthread_cond_clockwait, id, result == ETIMEDOUT, true, (void *condition, void *mutex, clockid_t id),
           (condition, mutex, id))
// clang-format on

REPLACE(int, clock_nanosleep, clockid_t clock, int flags, const struct timespec *time, struct timespec *left)
{
    struct wait wait = {.length = length_of(time)};
    int result =
        REAL(clock_nanosleep)(clock, flags, flags & TIMER_ABSTIME ? begin_wait(&wait, clock, time) : time, left);
    if (result == 0)
        steady_waited(wait.length, false);
    return result;
}

/* Timers */

static const struct itimerspec *begin_timer(struct itimerspec *copy, bool is_deadline, const struct itimerspec *setting)
{
    if (!setting || !length_of(&setting->it_value) || !steady_is_on())
        return setting;
    struct wait wait = {.length = length_of(&setting->it_value)};
    *copy = *setting;
    if (is_deadline)
        copy->it_value = *begin_wait(&wait, clock_of(&setting->it_value), &setting->it_value);
    steady_set_timer(wait.length);
    return copy;
}

REPLACE(int, timerfd_settime, int file, int flags, const struct itimerspec *setting, struct itimerspec *old)
{
    struct itimerspec copy;
    return REAL(timerfd_settime)(file, flags, begin_timer(&copy, flags & TFD_TIMER_ABSTIME, setting), old);
}

/* C++, Rust and GLib wait on futexes this way. A system call has at most six arguments, each in a register. */
REPLACE(long, syscall, long number, ...)
{
    long words[6];
    va_list arguments;
    va_start(arguments, number);
    for (size_t i = 0; i < ARRAY_LENGTH(words); i++)
        words[i] = va_arg(arguments, long);
    va_end(arguments);

    struct wait wait = {.length = 0};
    const struct timespec *time = (const struct timespec *)words[3];
    int operation = number == SYS_futex ? (int)words[1] & FUTEX_CMD_MASK : -1;
    if (operation == FUTEX_WAIT)
        wait.length = length_of(time);
    else if (operation == FUTEX_WAIT_BITSET)
        words[3] = (long)begin_wait(&wait, words[1] & FUTEX_CLOCK_REALTIME ? CLOCK_REALTIME : CLOCK_MONOTONIC, time);
    else if (number == SYS_clock_gettime && words[1] && steady_covers((clockid_t)words[0]))
        return clock_gettime((clockid_t)words[0], (struct timespec *)words[1]);

    long result = REAL(syscall)(number, words[0], words[1], words[2], words[3], words[4], words[5]);
    if (result < 0 && errno == ETIMEDOUT)
        steady_waited(wait.length, false);
    return result;
}
