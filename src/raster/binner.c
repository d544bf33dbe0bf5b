#include "raster/binner.h"

#define BOX_PADDING 16
/* Sorting a chunk costs about as much as a scan of its boxes by this many tiles. */
#define SORT_MIN_TILES 48
#define SORT_MAX_COPIES 4

void binner_begin(struct binner *binner, const struct raster_setup *setup)
{
    binner->setup = setup;
    binner->primitives.count = binner->shapes.count = 0;
    binner->cost = binner->rejected = 0;
    binner->has_points = binner->failed = false;
}

bool binner_reserve(struct binner *binner, uint32_t extra)
{
    size_t needed = (size_t)binner->primitives.count + extra;
    binner->failed |=
        !array_reserve(&binner->primitives, needed) || !array_reserve(&binner->boxes, needed + BOX_PADDING);
    return !binner->failed;
}

/* Neighbouring primitives mostly share a few boxes, which need marking only once. Gives the number of tiles. */
static unsigned mark_tiles(const struct binner *binner, struct scene *scene, unsigned index)
{
    uint32_t recent[64], count = binner->primitives.count;
    unsigned tiles = 0, mask = count < ARRAY_LENGTH(recent) ? 0 : ARRAY_LENGTH(recent) - 1;
    for (unsigned slot = 0; slot <= mask; slot++)
        recent[slot] = TILE_BOX_EMPTY;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t box = binner->boxes.items[i], *slot = &recent[box * 0x9e3779b1u >> 26 & mask];
        if (*slot != box) {
            *slot = box;
            tiles += scene_mark(scene, index, box);
        }
    }
    return tiles;
}

#define for_each_tile(tile, box, columns)                             \
    for (unsigned row = (box) >> 8 & 0xff; row <= (box) >> 24; row++) \
        for (unsigned tile = row * (columns) + ((box)&0xff); tile <= row * (columns) + ((box) >> 16 & 0xff); tile++)

/* A primitive is listed once for each of its tiles. Gives 0 if that makes too many. */
static uint32_t sorted_length(const struct binner *binner)
{
    uint64_t length = 0, count = binner->primitives.count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t box = binner->boxes.items[i], extent = (box >> 16) - (box & 0xffff);
        length += (uint64_t)((extent & 0xff) + 1) * ((extent >> 8) + 1);
    }
    return length <= MIN(count * SORT_MAX_COPIES, UINT16_MAX) ? (uint32_t)length : 0;
}

static bool keep_sorted(const struct binner *binner, struct chunk *chunk, const struct scene *scene, uint32_t length,
                        struct arena *arena)
{
    unsigned tile_count = scene->columns * scene->rows;
    uint16_t *starts = arena_new_array(arena, uint16_t, tile_count + 1);
    struct binned_primitive *sorted = arena_alloc_raw(arena, length * sizeof(*sorted), 64);
    if (!starts || !sorted)
        return false;
    const uint32_t *boxes = binner->boxes.items;
    for (uint32_t i = 0; i < chunk->count; i++) {
        for_each_tile (tile, boxes[i], scene->columns)
            starts[tile]++;
    }
    for (unsigned tile = 0; tile < tile_count; tile++)
        starts[tile + 1] += starts[tile];
    for (uint32_t i = chunk->count; i--;) {
        for_each_tile (tile, boxes[i], scene->columns)
            sorted[--starts[tile]] = binner->primitives.items[i];
    }
    chunk->primitives = sorted;
    chunk->starts = starts;
    return true;
}

static bool keep_in_order(struct binner *binner, struct chunk *chunk, struct arena *arena)
{
    uint32_t count = chunk->count, padded = ALIGN_UP(count, BOX_PADDING);
    for (uint32_t i = count; i < padded; i++)
        binner->boxes.items[i] = TILE_BOX_EMPTY;
    chunk->primitives = arena_copy(arena, binner->primitives.items, count * sizeof(struct binned_primitive));
    chunk->boxes = arena_copy(arena, binner->boxes.items, padded * sizeof(uint32_t));
    return chunk->primitives && chunk->boxes;
}

bool binner_finish(struct binner *binner, struct scene *scene, unsigned index, struct arena *arena)
{
    uint32_t count = binner->primitives.count;
    if (binner->failed || !count)
        return !binner->failed;
    struct chunk *chunk = &scene->chunks[index];
    if (binner->shapes.count) {
        chunk->shapes = arena_copy(arena, binner->shapes.items, binner->shapes.count * sizeof(struct shape));
        if (!chunk->shapes)
            return false;
    }
    unsigned tiles = mark_tiles(binner, scene, index);
    bool is_strewn = tiles >= SORT_MIN_TILES && scene->columns * scene->rows <= count * SORT_MAX_COPIES;
    uint32_t length = is_strewn ? sorted_length(binner) : 0;
    chunk->count = count;
    if (!(length ? keep_sorted(binner, chunk, scene, length, arena) : keep_in_order(binner, chunk, arena))) {
        chunk->count = 0;
        return false;
    }
    chunk->vertices = binner->vertices;
    chunk->only_triangles = !binner->has_points && !binner->shapes.count;
    chunk->pixels = (uint32_t)MIN(binner->cost, UINT32_MAX);
    const struct fragment_pipeline *fragment = chunk->draw->fragment;
    chunk->opaque_surfaces = fragment->opaque_surfaces;
    if (fragment->is_costly && tiles)
        chunk->costly_pixels = (uint32_t)MIN(binner->cost / tiles, UINT32_MAX);
    return true;
}

void binner_free(struct binner *binner)
{
    array_free(&binner->primitives);
    array_free(&binner->boxes);
    array_free(&binner->shapes);
}
