/* One thread's work on one tile. Coverage fills a list of blocks or quads, and one call of the fragment routine shades
 * the whole list. */
#pragma once

#include "raster/deferral.h"

#define TILE_MAX_PRIMITIVES (1 << (32 - QUAD_PRIMITIVE_SHIFT))
/* The list is shaded once it is this long. Past that, it has room for all that one more step can add, and for a
 * vector to overhang. */
#define TILE_ENOUGH_ITEMS 256
#define TILE_MAX_ITEMS (TILE_ENOUGH_ITEMS + 512 + IR_LANES)

/* A primitive with this many blocks in a tile gets a list to itself. */
#define TILE_LONE_BLOCKS 48

struct tile_worker {
    struct interpolants primitives[TILE_MAX_PRIMITIVES + IR_LANES];
    struct block_item blocks[TILE_MAX_ITEMS];
    uint32_t sample_bits[TILE_MAX_ITEMS * IR_LANES];
    uint32_t quads[TILE_MAX_ITEMS], spaced_quads[TILE_MAX_ITEMS * 4];
    uint16_t survivors[TILE_MAX_ITEMS * IR_LANES];
    struct fragment_arguments arguments;
    struct deferral deferral;

    uint32_t primitive_count, item_count;
    bool scattered; /* the list is of quads */
    unsigned layer, viewport;

    const struct render_target *target;
    const struct chunk *chunk;
    unsigned tile;
    int column, row;
    uint32_t ready_surfaces; /* settled, and pointed at, for `ready_layer` */
    unsigned ready_layer;
    uint32_t invocations;         /* with the textures of the arguments, and not yet counted towards their sheets */
    uint32_t unresolved_surfaces; /* implicit samples that have been drawn to */
    struct routine_scratch scratch;
    void (*cover)(struct tile_worker *worker);
    bool failed;
};

struct tile_worker *tile_worker_create(void);
void tile_worker_free(struct tile_worker *worker);

/* Draws the chunks with those numbers. False if memory or time runs out. */
bool tile_draw(struct tile_worker *worker, const struct scene *scene, unsigned tile, const uint16_t *numbers,
               unsigned count);

/* Shades the list, which is not empty, and empties it. `clashes` says that some batch of quads has a sample twice. */
void tile_shade(struct tile_worker *worker, bool clashes);

/* The steps of shading a list. The first two set the routine's arguments. */
void tile_aim_at_chunk(struct tile_worker *worker, const struct chunk *chunk);
void tile_aim_at_layer(struct tile_worker *worker, unsigned layer, unsigned viewport);
void tile_run_routine(struct tile_worker *worker, bool scattered, enum fragment_part part, uint32_t lanes);

/* Fills up the last batch of a list of quads, and gives the new count. An empty quad still has its primitive and its
 * pixels loaded, so it repeats those of the quad before it. */
static inline uint32_t tile_finish_batch(uint32_t *quads, uint32_t count)
{
    for (; count % 4; count++)
        quads[count] = quads[count - 1] & ~(uint32_t)QUAD_COVERAGE;
    return count;
}

/* coverage.c: draws the worker's chunk in its tile. */
typedef void tile_coverer(struct tile_worker *worker);
VECTOR_DECLARE(tile_coverer, tile_cover);
