/* The work that is waiting for the tiles of one render target.
 *
 * A scene is a list of chunks in submission order, each a clear or a few hundred primitives of one draw. Threads fill
 * different chunks at once, and set a chunk's bit in each tile that it touches. A tile then goes through its chunks in
 * order, and finds its own primitives by scanning their boxes a vector at a time. Nothing is sorted or linked, so
 * binning has no serial part, and its memory does not grow with the size of the primitives.
 *
 * The exception is a chunk of small primitives strewn over many tiles, as particles are. The thread that fills it sorts
 * it by tile. */
#pragma once

#include "raster/fragment.h"
#include "raster/primitive.h"

#define SCENE_MAX_CHUNKS 1024
#define CHUNK_PADDING 16
#define TILE_SIZE IMAGE_TILE_SIZE
#define SCENE_MAX_TILES ((MAX_TEXTURE_SIZE / TILE_SIZE) * (MAX_TEXTURE_SIZE / TILE_SIZE))

/* What all the primitives of a draw share. */
struct raster_draw {
    const struct raster_setup *setup;
    const struct fragment_pipeline *fragment;
    struct shader_arguments shader;
    uint32_t view;
};

struct scene_clear {
    struct surface surface;
    int layers;
    struct rect rect;
    uint32_t words[4], mask[4];
};

struct chunk {
    const struct scene_clear *clear;
    const struct raster_draw *draw;
    const uint8_t *vertices;
    const struct binned_primitive *primitives;
    const struct shape *shapes;
    /* Each of these is one list for each member of the struct, padded to a multiple of CHUNK_PADDING primitives. */
    const uint32_t *boxes;  /* struct tile_box; the padding is empty */
    const float *corridors; /* struct corridor; NULL if no primitive needs one */
    const uint16_t *starts; /* if it is sorted, in place of the boxes: where each tile's primitives start */
    uint32_t count;
    uint32_t first_id;        /* which the IDs of its primitives are counted from */
    uint32_t pixels;          /* a guess */
    uint32_t opaque_surfaces; /* its fragment pipeline's */
    uint32_t costly_pixels;   /* a guess, for each of its tiles; 0 if they are cheap to shade */
    bool only_triangles;
};

/* A tile's column and row, as the halves of a word. */
static inline uint32_t tile_place(uint32_t column, uint32_t row)
{
    return column | row << 16;
}

static inline uint32_t tile_column(uint32_t place)
{
    return place & 0xffff;
}

static inline uint32_t tile_row(uint32_t place)
{
    return place >> 16;
}

/* A range of tiles: the places of its first and its last. */
struct tile_box {
    uint32_t low, high;
};

static inline struct tile_box tile_box(struct bounds bounds)
{
    return (struct tile_box){
        tile_place((uint32_t)bounds.left / TILE_SIZE, (uint32_t)bounds.bottom / TILE_SIZE),
        tile_place((uint32_t)(bounds.right - 1) / TILE_SIZE, (uint32_t)(bounds.top - 1) / TILE_SIZE),
    };
}

/* A box that starts here is empty. */
#define TILE_NOWHERE 0x7fff7fffu

struct scene {
    struct render_target target;
    unsigned columns, rows;
    /* For each 64 chunks, a word for each tile. Threads that fill different chunks thus write different lines. */
    _Atomic uint64_t *bins;
    _Atomic uint64_t *touched; /* a bit for each tile that has a chunk */
    _Atomic uint64_t
        touched_words[DIVIDE_UP(SCENE_MAX_TILES, 64 * 64)]; /* and for each of those words that has a bit */
    uint32_t *touched_list;
    size_t bin_capacity;
    struct tile_worker **workers; /* by thread; the caller's, and made as they are needed */
    atomic_bool failed;

    unsigned chunk_count;
    struct chunk chunks[SCENE_MAX_CHUNKS];
};

/* A zeroed scene is empty. The target may be set only then. False if memory runs out. */
bool scene_set_target(struct scene *scene, const struct render_target *target);
void scene_free(struct scene *scene);

/* Notes that a chunk touches a box of tiles, and gives how many of them are new to it. Any thread may call it. */
unsigned scene_mark(struct scene *scene, unsigned chunk, struct tile_box box);
/* The same, for a chunk that is a clear of a rectangle inside the target. */
void scene_mark_clear(struct scene *scene, unsigned chunk);
/* Draws the chunks that have been marked, and takes their marks away. */
void scene_run(struct scene *scene);
