/* One thread's work on one tile. Coverage fills a list of blocks or quads, and one call of the fragment routine shades
 * the whole list. */
#pragma once

#include "raster/scene.h"

#define TILE_MAX_PRIMITIVES 128
/* The list is shaded once it is this long. Past that, it has room for all that one more primitive can add. */
#define TILE_ENOUGH_ITEMS 256
#define TILE_MAX_ITEMS (TILE_ENOUGH_ITEMS + 768)

struct tile_worker {
    struct interpolants primitives[TILE_MAX_PRIMITIVES];
    union fragment_item items[TILE_MAX_ITEMS];
    uint16_t sample_bits[TILE_MAX_ITEMS * IR_LANES];
    struct fragment_arguments arguments;

    uint32_t primitive_count, item_count;
    bool scattered;
    /* For each sample, a hash of the pixels in the unfinished batch of quads. */
    uint64_t occupied[MAX_SAMPLES];
    unsigned layer, viewport;

    const struct render_target *target;
    const struct chunk *chunk;
    int column, row;
    uint32_t ready_surfaces; /* settled, and pointed at, for `ready_layer` */
    unsigned ready_layer;
    struct routine_scratch scratch;
    void (*cover)(struct tile_worker *worker);
    bool failed;
};

struct tile_worker *tile_worker_create(void);
void tile_worker_free(struct tile_worker *worker);

void tile_begin(struct tile_worker *worker, const struct render_target *target, int column, int row);
/* False if memory runs out. */
bool tile_run_chunk(struct tile_worker *worker, const struct chunk *chunk);

/* Shades the list, and empties it. */
void tile_shade(struct tile_worker *worker);

/* coverage.c: lists what the primitives of the worker's chunk cover of its tile. */
typedef void tile_coverer(struct tile_worker *worker);
VECTOR_DECLARE(tile_coverer, tile_cover);
