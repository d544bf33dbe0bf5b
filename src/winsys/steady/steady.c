/* A time that stands still within a frame, and moves one step at its end.
 *
 * A program that waits for that clock to move would wait for ever. So a thread that shows it is doing so gets ahead of
 * the frame's time, on its own: a sleeping audio thread does not disturb the one that draws. How far it gets depends on
 * what it asked for, not on how long that took. There are three signs:
 *
 * - It waits, finds the clock unmoved, and waits for as long again. From then until the next frame, its waits count.
 * - It spins on the clock. Each reading then counts for a little.
 * - It has been reading a clock that stands still for many seconds. It then follows real time. This last resort alone
 *   depends on the machine. */
#include "winsys/steady/steady.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "util/steady_clock.h"

#define CALENDAR_ORIGIN (INT64_C(1735732800) * SECOND) /* noon UTC on 1 January 2025 */
#define MONOTONIC_ORIGIN (1000 * SECOND)

/* More of these keep the steps even for more programs, and delay the others for longer. */
#define FREE_WAITS 8
#define FREE_READINGS 10000
#define STALL_READINGS 100
#define STALL_TIME (10 * SECOND)
#define STARTING_FRAMES 3

static _Atomic int64_t steps;

/* What a thread has done since the last frame. */
struct conduct {
    int64_t free_waits[FREE_WAITS];
    unsigned free_wait_count;
    bool waits_count;
    uint64_t readings;                   /* since the last wait that counted */
    int64_t first_reading, last_reading; /* in real time */
    int64_t timer_length, timer_due;     /* the second in real time, or 0 */
};

static _Thread_local struct {
    int64_t step, time;
    struct conduct conduct;
    bool has_read; /* since its last wait */
    int bypasses;
} self __attribute__((tls_model("initial-exec")));

/* Without a version, some releases of glibc give a condition variable's functions of 2002. */
void *steady_find(void *_Atomic *found, const char *name)
{
    if (!*found) {
        int error = errno;
#if defined(__x86_64__) && defined(__GLIBC__)
        if (!strcmp(name, "pthread_cond_timedwait"))
            *found = dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2");
#endif
        if (!*found)
            *found = dlsym(RTLD_NEXT, name);
        errno = error;
    }
    return *found;
}

/* In thousandths of a frame a second; 0 if the clock is off. */
static int64_t frame_rate(void)
{
    static _Atomic int64_t rate;
    const char *text = rate ? NULL : getenv(STEADY_CLOCK_VARIABLE);
    if (text)
        rate = strtoll(text, NULL, 10);
    return rate;
}

bool steady_is_on(void)
{
    return !self.bypasses && frame_rate() > 0;
}

bool steady_is_starting(void)
{
    return steps < STARTING_FRAMES && steady_is_on();
}

int64_t steady_origin(clockid_t clock)
{
    switch (clock) {
    case CLOCK_REALTIME:
    case CLOCK_REALTIME_COARSE:
    case CLOCK_TAI: return CALENDAR_ORIGIN;
    case CLOCK_MONOTONIC:
    case CLOCK_MONOTONIC_COARSE:
    case CLOCK_MONOTONIC_RAW:
    case CLOCK_BOOTTIME: return MONOTONIC_ORIGIN;
    default: return 0;
    }
}

bool steady_covers(clockid_t clock)
{
    return steady_origin(clock) && steady_is_on();
}

static int64_t time_of_step(int64_t step)
{
    return frame_rate() > 0 ? (int64_t)((__int128)step * 1000 * SECOND / frame_rate()) : 0;
}

int64_t steady_elapsed(void)
{
    int64_t step = steps;
    if (self.step != step) {
        self.step = step;
        self.time = MAX(self.time, time_of_step(step));
        self.conduct = (struct conduct){0};
    }
    return self.time;
}

static bool wait_counts(struct conduct *conduct, int64_t length)
{
    for (unsigned i = 0; i < conduct->free_wait_count; i++)
        conduct->waits_count |= conduct->free_waits[i] == length;
    conduct->waits_count |= conduct->free_wait_count == FREE_WAITS;
    if (!conduct->waits_count)
        conduct->free_waits[conduct->free_wait_count++] = length;
    return conduct->waits_count;
}

/* Frames that other threads ended meanwhile are part of the wait, so it is measured from the time before them. */
void steady_waited(int64_t length, bool insists)
{
    if (length <= 0 || !steady_is_on())
        return;
    if (insists || (self.has_read && wait_counts(&self.conduct, length))) {
        self.time += length;
        self.conduct.readings = 0;
    }
    self.has_read = false;
}

void steady_set_timer(int64_t length)
{
    steady_elapsed();
    self.conduct.timer_length = length;
    self.conduct.timer_due = steady_real_time(CLOCK_MONOTONIC) + length;
}

void steady_pause(int64_t length)
{
    struct timespec pause = steady_to_timespec(length);
    int error = errno;
    self.bypasses++;
    nanosleep(&pause, NULL);
    self.bypasses--;
    errno = error;
}

/* A time-out must not end early, so the thread is held back to real time. */
static void spin(const struct conduct *conduct, int64_t now)
{
    self.time += MICROSECOND;
    int64_t lead = (int64_t)(conduct->readings - FREE_READINGS) * MICROSECOND - (now - conduct->first_reading);
    if (lead > MILLISECOND)
        steady_pause(lead);
}

int64_t steady_read(void)
{
    struct conduct *conduct = &self.conduct;
    int64_t now = steady_real_time(CLOCK_MONOTONIC);
    steady_elapsed();
    if (conduct->timer_due && now >= conduct->timer_due) {
        conduct->timer_due = 0;
        steady_waited(conduct->timer_length, false);
    }
    if (!conduct->readings++)
        conduct->first_reading = now;
    if (conduct->readings > STALL_READINGS && conduct->last_reading - conduct->first_reading > STALL_TIME)
        self.time += now - conduct->last_reading;
    else if (conduct->readings > FREE_READINGS)
        spin(conduct, now);
    conduct->last_reading = now;
    self.has_read = true;
    return self.time;
}

static int64_t monotonic_now(void)
{
    return MONOTONIC_ORIGIN + steady_read();
}

/* A frame starts on a step, so that short waits leave no trace in the frames after theirs. */
static bool step(void)
{
    int64_t reached = (int64_t)((__int128)steady_elapsed() * frame_rate() / (1000 * SECOND));
    reached += time_of_step(reached) < self.time;
    int64_t old = steps;
    while (!atomic_compare_exchange_weak(&steps, &old, MAX(old + 1, reached))) {
    }
    return reached <= old + 1;
}

static void bypass(int change)
{
    self.bypasses += change;
}

const struct steady_clock kiln_private_steady_clock = {monotonic_now, step, bypass};
