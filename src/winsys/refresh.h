/* The display's refreshes, as a program counts and waits for them. Where there is no real display, or the
 * program has a steady clock, they are those of a 60 Hz timer on the program's own time. */
#pragma once

#include "winsys/surface.h"

/* The refresh `count`. If that has passed: the next that leaves the remainder, or with no divisor the present one. */
struct refresh_goal {
    int64_t count, divisor, remainder;
};

/* Any thread may wait, and none holds up another. Each is false if the window has gone. */
bool refresh_wait(struct client_surface *surface, struct refresh_goal goal, struct refresh *reached);
/* Until the surface has been swapped so often. If the last swap had a goal, gives the refresh that it was made at. */
bool refresh_wait_for_swaps(struct client_surface *surface, int64_t swaps, struct refresh *reached);
/* Swaps at the goal, but at most once for each refresh. Gives the count of swaps. */
int64_t refresh_swap(struct client_surface *surface, struct refresh_goal goal);
/* In hertz. */
void refresh_get_rate(struct client_surface *surface, int32_t *numerator, int32_t *denominator);
