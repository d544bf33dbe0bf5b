/* Strips start at multiples of their size, so that all but those at a box's edges are of whole blocks. */
#include "transfer/strips.h"

#include "util/pool.h"

/* Below this cost, waking a thread takes longer than the work. */
#define PARALLEL_COST (256 * 1024)

struct strips {
    strip_function *function;
    const void *data;
    struct box box;
    int width, first_band, band_count;
};

static int next_multiple(int value, int step)
{
    return (value / step + 1) * step;
}

static void run_band(void *data, unsigned index, UNUSED unsigned thread)
{
    const struct strips *strips = data;
    struct box box = strips->box;
    int band = strips->first_band + (int)index % strips->band_count, z = (int)index / strips->band_count;
    int top = MIN(box.y + box.height, (band + 1) * IMAGE_TILE_SIZE), right = box.x + box.width;
    for (int y = MAX(box.y, band * IMAGE_TILE_SIZE); y < top; y = next_multiple(y, STRIP_HEIGHT)) {
        int height = MIN(next_multiple(y, STRIP_HEIGHT), top) - y;
        for (int x = box.x; x < right; x = next_multiple(x, strips->width))
            strips->function(strips->data, (struct rect){x, y, MIN(next_multiple(x, strips->width), right) - x, height},
                             z);
    }
}

void strips_run(strip_function *function, const void *data, struct box box, int width, unsigned cost)
{
    if (box.width <= 0 || box.height <= 0 || box.depth <= 0)
        return;
    int first_band = box.y / IMAGE_TILE_SIZE;
    int band_count = DIVIDE_UP(box.y + box.height, IMAGE_TILE_SIZE) - first_band;
    struct strips strips = {function, data, box, width, first_band, band_count};
    bool parallel = (uint64_t)box.width * box.height * box.depth * cost >= PARALLEL_COST;
    pool_run_if(parallel, run_band, &strips, band_count * box.depth);
}
