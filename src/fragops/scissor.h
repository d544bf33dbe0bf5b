/* The scissor test (GL 4.6 §14.9.2). It never looks at a fragment: primitives, clears and blits are cut to the box
 * before they make any. */
#pragma once

#include "util/capacities.h"
#include "util/rect.h"

struct scissor_state {
    uint32_t enables; /* a bit for each viewport */
    struct rect boxes[MAX_VIEWPORTS];
};

/* The part of `area` that passes. All but primitives use the first viewport's box. */
static inline struct rect scissor_test(const struct scissor_state *scissor, unsigned viewport, struct rect area)
{
    return scissor->enables & BIT(viewport) ? rect_intersect(area, scissor->boxes[viewport]) : area;
}
