/* The parts of libkiln_clock.so. It is preloaded into every process, so it links to nothing but the C library, takes no
 * lock and allocates nothing. Times are in nanoseconds. */
#pragma once

#include <stdatomic.h>
#include <time.h>

#include "util/macros.h"

#define MICROSECOND INT64_C(1000)
#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)

/* Heads the definition that takes the place of a function of the C library. */
#define REPLACE(type, name, ...)                                                             \
    __attribute__((visibility("default"))) type replaced_##name(__VA_ARGS__) __asm__(#name); \
    type replaced_##name(__VA_ARGS__)

/* The function that was replaced. */
#define REAL(name)                                                 \
    ({                                                             \
        static void *_Atomic found;                                \
        (__typeof__(replaced_##name) *)steady_find(&found, #name); \
    })
void *steady_find(void *_Atomic *found, const char *name);

/* False while the thread has the real clocks. */
bool steady_is_on(void);
/* Whether it is on, and the program has shown few frames yet. */
bool steady_is_starting(void);
/* Whether this thread's clock of that kind is steady. Those of processor time never are. */
bool steady_covers(clockid_t clock);

/* Where a steady clock starts. */
int64_t steady_origin(clockid_t clock);
/* The time since then, as this thread sees it. */
int64_t steady_elapsed(void);
/* The same, when it is the program that asks. */
int64_t steady_read(void);
int64_t steady_real_time(clockid_t clock);

/* This thread has slept or waited for the whole of `length`. If it `insists`, the clock has to show that at once. */
void steady_waited(int64_t length, bool insists);
/* It has set a timer to wake it after `length`. */
void steady_set_timer(int64_t length);

/* A sleep that the clock knows nothing of. */
void steady_pause(int64_t length);
/* Called before a thread looks for events, or sleeps. */
void steady_settle(void);

/* What is further off than a century never comes, and sums of such times do not overflow. */
static inline int64_t steady_from_timespec(const struct timespec *time)
{
    return CLAMP(time->tv_sec, 0, INT64_C(100) * 366 * 24 * 3600) * SECOND + time->tv_nsec;
}

static inline struct timespec steady_to_timespec(int64_t time)
{
    return (struct timespec){time / SECOND, time % SECOND};
}
