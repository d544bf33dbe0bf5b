/* How two pictures of one size differ. */
#pragma once

#include "picture.h"

/* Zeroed, it asks for the same bits. */
struct tolerance {
    unsigned levels; /* that a channel may be out by */
    double pixels;   /* that may be out by more */
    bool is_percentage;
};

/* tolerance = LEVELS ("," PIXELS "%"?)? */
bool tolerance_parse(struct tolerance *tolerance, const char *text);

struct difference {
    bool is_tolerated;
    uint64_t pixels;                   /* that are out by more than the tolerance's levels */
    unsigned left, top, right, bottom; /* their bounds, inclusive */
    unsigned largest, x, y;            /* the most that a channel is out by, and the first pixel where it is */
};

struct difference difference_measure(const struct picture *expected, const struct picture *actual,
                                     const struct tolerance *tolerance);
/* The expected picture in dim grey, with what is beyond the tolerance from pink to yellow, and what is within it in
 * blue. The sizes may differ: what only one picture has is beyond any tolerance. */
struct picture difference_draw(const struct picture *expected, const struct picture *actual,
                               const struct tolerance *tolerance);
