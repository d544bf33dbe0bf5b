/* Colour arithmetic for block codecs. The encoders aim to be quick and to keep a block's extremes, not to be the best:
 * programs that care for quality compress their textures beforehand. */
#include <limits.h>

#include "format/compressed/block.h"

struct rgba rgba_between(struct rgba from, struct rgba to, unsigned step, unsigned steps)
{
    for (unsigned i = 0; i < 4; i++)
        from.c[i] = (from.c[i] * (steps - step) + to.c[i] * step + steps / 2) / steps;
    return from;
}

unsigned rgba_nearest(const struct rgba *palette, unsigned count, struct rgba color, unsigned *error)
{
    unsigned best = 0, least = UINT_MAX;
    for (unsigned entry = 0; entry < count; entry++) {
        unsigned distance = 0;
        for (unsigned i = 0; i < 4; i++)
            distance += (palette[entry].c[i] - color.c[i]) * (palette[entry].c[i] - color.c[i]);
        if (distance < least) {
            least = distance;
            best = entry;
        }
    }
    *error += least;
    return best;
}

static struct rgba farthest(const struct rgba *colors, unsigned count, const struct rgba *from, unsigned from_count)
{
    unsigned best = 0, most = 0;
    for (unsigned i = 0; i < count; i++) {
        unsigned distance = 0;
        rgba_nearest(from, from_count, colors[i], &distance);
        if (distance > most) {
            most = distance;
            best = i;
        }
    }
    return colors[best];
}

void rgba_pick_extremes(const struct rgba *colors, unsigned count, struct rgba *picks, unsigned pick_count)
{
    for (unsigned i = 0; i < pick_count; i++)
        picks[i] = i == 0 ? farthest(colors, count, colors, 1) : farthest(colors, count, picks, i);
}
