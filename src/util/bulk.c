#include "util/bulk.h"

#include <string.h>

#include "util/pool.h"

#define PARALLEL_SIZE ((size_t)1 << 20)
#define PIECE_SIZE ((size_t)128 << 10)

struct bulk {
    char *target;
    const char *source; /* NULL for zeros */
    size_t size;
};

static void run_piece(void *data, unsigned index, UNUSED unsigned thread)
{
    const struct bulk *bulk = data;
    size_t start = index * PIECE_SIZE, size = MIN(bulk->size - start, PIECE_SIZE);
    if (bulk->source)
        memcpy(bulk->target + start, bulk->source + start, size);
    else
        memset(bulk->target + start, 0, size);
}

void bulk_move(void *target, const void *source, size_t size)
{
    uintptr_t distance = (uintptr_t)target - (uintptr_t)source;
    if (size < PARALLEL_SIZE || MIN(distance, -distance) < size)
        memmove(target, source, size);
    else
        pool_run(run_piece, &(struct bulk){target, source, size}, (unsigned)DIVIDE_UP(size, PIECE_SIZE));
}

void bulk_clear(void *target, size_t size)
{
    pool_run_if(size >= PARALLEL_SIZE, run_piece, &(struct bulk){target, NULL, size},
                (unsigned)DIVIDE_UP(size, PIECE_SIZE));
}
