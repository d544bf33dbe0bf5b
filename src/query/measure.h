/* What a query measures between its beginning and its end: a count that draws add to, or time. Counting costs no
 * flush until the result is read. Timing runs the pending work at both ends, so the time is that of the work between.
 */
#pragma once

#include "render/renderer.h"

/* A zeroed struct has measured zero. */
struct measure {
    struct counter *counter; /* until its value has been read */
    uint64_t value;
};

/* Nanoseconds from an arbitrary start. It never goes back. */
uint64_t measure_clock(void);

/* Starts from zero, with a counter to give to draws. False, with no change, if memory runs out. */
bool measure_begin_count(struct measure *measure);
/* The count so far, which draws may go on adding to. */
uint64_t measure_peek(const struct measure *measure, struct renderer *renderer);
void measure_stamp_time(struct measure *measure, struct renderer *renderer);
/* After measure_stamp_time: the time since then. */
void measure_elapsed_time(struct measure *measure, struct renderer *renderer);
/* Once no more draws will be given the counter. */
uint64_t measure_result(struct measure *measure, struct renderer *renderer);
void measure_free(struct measure *measure);
