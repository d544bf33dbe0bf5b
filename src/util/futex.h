/* Sleeping until a word changes. */
#pragma once

#include <limits.h>
#include <linux/futex.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "util/clock.h"

/* May return early. False if the deadline, which may be CLOCK_NEVER, has passed. */
static inline bool futex_wait(atomic_uint *word, unsigned value, int64_t deadline)
{
    IN_REAL_TIME();
    struct timespec until = clock_timespec(deadline);
    return !syscall(SYS_futex, word, FUTEX_WAIT_BITSET_PRIVATE, value, deadline == CLOCK_NEVER ? NULL : &until, NULL,
                    FUTEX_BITSET_MATCH_ANY) ||
           errno != ETIMEDOUT;
}

static inline void futex_wake(atomic_uint *word)
{
    syscall(SYS_futex, word, FUTEX_WAKE_PRIVATE, INT_MAX, NULL, NULL, 0);
}
