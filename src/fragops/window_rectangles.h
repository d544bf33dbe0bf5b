/* The window rectangles test (EXT_window_rectangles). Fragments meet it in their routine, and clears and blits are cut
 * into the pieces that pass. */
#pragma once

#include "util/capacities.h"
#include "util/rect.h"

/* A zeroed one lets everything pass. */
struct window_rectangles {
    uint32_t inclusive, count;
    struct rect boxes[MAX_WINDOW_RECTANGLES];
};

/* The sides of the boxes cut an area into bands, and the boxes cut each band into runs. */
struct window_pieces {
    unsigned count;
    struct rect items[(2 * MAX_WINDOW_RECTANGLES + 1) * (MAX_WINDOW_RECTANGLES + 1)];
};

/* The part of `area` that passes, as rectangles that do not overlap. */
void window_rectangles_cut(const struct window_rectangles *rectangles, struct rect area, struct window_pieces *pieces);
