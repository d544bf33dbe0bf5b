/* Copies between images that may scale, flip, convert and resolve (GL 4.6 §18.3). */
#pragma once

#include "fragops/fragops.h"
#include "transfer/pixel_transfer.h"

/* The edges of a rectangle along one axis. It is flipped if `to` is below `from`. */
struct blit_span {
    int from, to;
};

/* The same span, counted from the other end of an axis of that length. */
static inline struct blit_span blit_span_mirror(struct blit_span span, int length)
{
    return (struct blit_span){(int)MIN((int64_t)length - span.from, INT32_MAX),
                              (int)MIN((int64_t)length - span.to, INT32_MAX)};
}

struct blit {
    struct surface source, target; /* the formats say whether the sRGB curve applies */
    struct blit_span source_x, source_y, target_x, target_y;
    struct rect source_bounds;             /* inside the source; pixels whose centre maps outside it are not written */
    struct rect clip;                      /* inside the target */
    bool linear;                           /* ignored if there are transfer operations, or indices to look up */
    bool depth, stencil;                   /* what to copy of a depth and stencil format */
    const struct pixel_transfer *transfer; /* may be NULL */
};

/* The part of the target that is written. */
struct rect blit_area(const struct blit *blit);
/* Whether `transfer` can change the result. */
bool blit_uses_transfer(const struct blit *blit);
/* The two may be one image. False if memory runs out. */
bool blit_run(const struct blit *blit);

/* A blit of all that both surfaces hold, from `rect` to (x, y), with no scaling. */
struct blit blit_describe_copy(struct surface target, int x, int y, struct surface source, struct rect rect);
