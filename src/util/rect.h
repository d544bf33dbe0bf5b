/* Integer rectangles and boxes. The origin is the lower left, as in GL. */
#pragma once

#include "util/macros.h"

struct rect {
    int x, y, width, height;
};

struct box {
    int x, y, z, width, height, depth;
};

static inline bool rect_is_empty(struct rect rect)
{
    return rect.width <= 0 || rect.height <= 0;
}

/* Safe for any values that a program can pass. An empty result is all zero. */
static inline struct rect rect_intersect(struct rect a, struct rect b)
{
    int64_t left = MAX(a.x, b.x), bottom = MAX(a.y, b.y);
    int64_t right = MIN((int64_t)a.x + a.width, (int64_t)b.x + b.width);
    int64_t top = MIN((int64_t)a.y + a.height, (int64_t)b.y + b.height);
    if (right <= left || top <= bottom)
        return (struct rect){0, 0, 0, 0};
    return (struct rect){(int)left, (int)bottom, (int)(right - left), (int)(top - bottom)};
}
