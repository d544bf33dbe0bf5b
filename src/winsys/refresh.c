#include "winsys/refresh.h"

#include "util/clock.h"

/* No display is faster, so sleeping this long for each refresh misses none. */
#define SHORTEST_PERIOD (CLOCK_SECOND / 1000)

void refresh_get_rate(struct client_surface *surface, int32_t *numerator, int32_t *denominator)
{
    struct presenter *presenter = surface->presenter;
    pthread_mutex_lock(&surface->lock);
    bool has_display = surface->refresh_source != REFRESH_BY_TIMER && !&kiln_private_steady_clock && presenter &&
                       presenter->get_refresh_rate && presenter->get_refresh_rate(presenter, numerator, denominator);
    if (surface->refresh_source == REFRESH_UNKNOWN)
        surface->refresh_source = has_display ? REFRESH_BY_DISPLAY : REFRESH_BY_TIMER;
    pthread_mutex_unlock(&surface->lock);
    if (!has_display) {
        *numerator = REFRESH_TIMER_RATE;
        *denominator = 1;
    }
}

static void sleep_as_program(int64_t length)
{
    struct timespec time = clock_timespec(length);
    nanosleep(&time, NULL);
}

static struct refresh wait_for_timer(int64_t count)
{
    const int64_t period = CLOCK_SECOND / REFRESH_TIMER_RATE;
    int64_t now;
    while ((now = clock_of_program()) / period < count)
        sleep_as_program(period - now % period);
    return (struct refresh){now / period, now / period * period / 1000};
}

/* The presenter is asked only for the present refresh or the next, since that holds up the surface's swaps. */
static bool wait_until(struct client_surface *surface, int64_t count, struct refresh *now)
{
    if (surface->refresh_source == REFRESH_UNKNOWN)
        refresh_get_rate(surface, &(int32_t){0}, &(int32_t){0});
    if (surface->refresh_source == REFRESH_BY_TIMER) {
        *now = wait_for_timer(count);
        return true;
    }
    do {
        int64_t left = count - now->count;
        if (left > 1)
            sleep_as_program(MIN(left, REFRESH_TIMER_RATE) * SHORTEST_PERIOD);
        pthread_mutex_lock(&surface->lock);
        bool is_known = surface->presenter->wait_for_refresh(surface->presenter, left == 1 ? count : 0, now);
        pthread_mutex_unlock(&surface->lock);
        if (!is_known)
            return false;
    } while (now->count < count);
    return true;
}

static bool wait_for_goal(struct client_surface *surface, struct refresh_goal goal, int64_t earliest,
                          struct refresh *now)
{
    *now = (struct refresh){0};
    if (!wait_until(surface, 0, now))
        return false;
    int64_t count = MAX(goal.count, earliest);
    if (now->count >= goal.count && goal.divisor) {
        int64_t next = now->count + 1, step = goal.remainder - next % goal.divisor;
        count = next + MIN(step < 0 ? step + goal.divisor : step, INT64_MAX - next);
    }
    return now->count >= count || wait_until(surface, count, now);
}

bool refresh_wait(struct client_surface *surface, struct refresh_goal goal, struct refresh *reached)
{
    return wait_for_goal(surface, goal, 0, reached);
}

bool refresh_wait_for_swaps(struct client_surface *surface, int64_t swaps, struct refresh *reached)
{
    while (surface->swap_count < swaps) {
        if (!refresh_wait(surface, (struct refresh_goal){0}, reached))
            return false;
        sleep_as_program(SHORTEST_PERIOD);
    }
    pthread_mutex_lock(&surface->lock);
    bool had_goal = surface->swap_count && surface->swap_count == surface->timed_swap.swap_count;
    *reached = surface->timed_swap.refresh;
    pthread_mutex_unlock(&surface->lock);
    return had_goal || refresh_wait(surface, (struct refresh_goal){0}, reached);
}

int64_t refresh_swap(struct client_surface *surface, struct refresh_goal goal)
{
    if (!surface_can_swap(surface))
        return 0;
    surface_wait_for_gl(surface);
    pthread_mutex_lock(&surface->lock);
    int64_t earliest = surface->timed_swap.refresh.count + 1;
    pthread_mutex_unlock(&surface->lock);
    struct refresh reached;
    wait_for_goal(surface, goal, earliest, &reached);
    return surface_swap_at(surface, reached);
}
