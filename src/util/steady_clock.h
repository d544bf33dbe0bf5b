/* What the driver sees of libkiln_clock.so, which `kiln-run --clock` preloads to give a program a time that moves by
 * frames. That library replaces the C library's clocks and timed waits for the whole process, Kiln included. */
#pragma once

#include "util/macros.h"

/* Thousandths of a frame in a second. */
#define STEADY_CLOCK_VARIABLE "KILN_PRIVATE_CLOCK"

struct steady_clock {
    /* The monotonic time that this thread of the program sees. */
    int64_t (*now)(void);
    /* Ends a frame. False if the thread had waited past the next step, so that time moved by more than one. */
    bool (*step)(void);
    /* While a thread's changes add up to more than 0, it has the real clocks. */
    void (*bypass)(int change);
};

/* Its address is NULL unless the library is loaded. */
extern const struct steady_clock kiln_private_steady_clock __attribute__((weak, visibility("default")));

static inline const struct steady_clock *steady_clock_bypass(void)
{
    if (UNLIKELY(&kiln_private_steady_clock))
        kiln_private_steady_clock.bypass(1);
    return &kiln_private_steady_clock;
}

static inline void steady_clock_resume(const struct steady_clock *const *clock)
{
    if (UNLIKELY(*clock))
        (*clock)->bypass(-1);
}

/* Until the end of the block, this thread's clocks and time-outs are real ones. */
#define IN_REAL_TIME()                                                                                \
    __attribute__((cleanup(steady_clock_resume), unused)) const struct steady_clock *const bypassed = \
        steady_clock_bypass()
