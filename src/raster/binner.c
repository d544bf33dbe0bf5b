#include "raster/binner.h"

#include <string.h>

#include "raster/corridor.h"

/* A primitive whose box is more than this many tiles each way gets a corridor. */
#define LONG_EXTENT 3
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
    binner->failed |= !array_reserve(&binner->primitives, needed) ||
                      !array_reserve(&binner->lows, needed + CHUNK_PADDING) ||
                      !array_reserve(&binner->highs, needed + CHUNK_PADDING);
    return !binner->failed;
}

static struct tile_box box_of(const struct binner *binner, uint32_t primitive)
{
    return (struct tile_box){binner->lows.items[primitive], binner->highs.items[primitive]};
}

static bool is_long(const struct binner *binner, uint32_t primitive)
{
    uint32_t extent = binner->highs.items[primitive] - binner->lows.items[primitive];
    return tile_column(extent) >= LONG_EXTENT && tile_row(extent) >= LONG_EXTENT &&
           binner->primitives.items[primitive].vertices[0] != PRIMITIVE_POINT;
}

static unsigned mark_long(struct binner *binner, struct scene *scene, unsigned index, uint32_t number,
                          struct arena *arena)
{
    size_t padded = ALIGN_UP(binner->primitives.count, CHUNK_PADDING);
    struct chunk *chunk = &scene->chunks[index];
    float *corridors = chunk->corridors ? (float *)chunk->corridors : arena_new_array(arena, float, 3 * padded);
    binner->failed |= !corridors;
    if (!corridors)
        return 0;
    const struct binned_primitive *primitive = &binner->primitives.items[number];
    struct corridor corridor = binned_is_triangle(primitive)
                                   ? corridor_of_triangle(binner->vertices, primitive)
                                   : corridor_of_shape(&binner->shapes.items[primitive->vertices[1]]);
    corridors[number] = corridor.x;
    corridors[number + padded] = corridor.y;
    corridors[number + 2 * padded] = corridor.constant;
    chunk->corridors = corridors;
    return corridor_mark(corridor, scene, index, box_of(binner, number));
}

/* Neighbouring primitives mostly share a few boxes, which need marking only once. Gives the number of tiles. */
static unsigned mark_tiles(struct binner *binner, struct scene *scene, unsigned index, struct arena *arena)
{
    uint64_t recent[64];
    const uint32_t *lows = binner->lows.items, *highs = binner->highs.items, count = binner->primitives.count;
    unsigned tiles = 0, mask = count < ARRAY_LENGTH(recent) ? 0 : ARRAY_LENGTH(recent) - 1;
    for (unsigned slot = 0; slot <= mask; slot++)
        recent[slot] = TILE_NOWHERE;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t box = lows[i] | (uint64_t)highs[i] << 32, *slot = &recent[box * 0x9e3779b97f4a7c15u >> 58 & mask];
        if (LIKELY(*slot == box))
            continue;
        if (is_long(binner, i)) {
            tiles += mark_long(binner, scene, index, i, arena);
        } else {
            *slot = box;
            tiles += scene_mark(scene, index, box_of(binner, i));
        }
    }
    return tiles;
}

#define for_each_tile(tile, box, columns)                                        \
    for (unsigned row = tile_row((box).low); row <= tile_row((box).high); row++) \
        for (unsigned tile = row * (columns) + tile_column((box).low);           \
             tile <= row * (columns) + tile_column((box).high); tile++)

/* A primitive is listed once for each of its tiles. Gives 0 if that makes too many. */
static uint32_t sorted_length(const struct binner *binner)
{
    uint64_t length = 0, count = binner->primitives.count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t extent = binner->highs.items[i] - binner->lows.items[i];
        length += (uint64_t)(tile_column(extent) + 1) * (tile_row(extent) + 1);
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
    for (uint32_t i = 0; i < chunk->count; i++) {
        struct tile_box box = box_of(binner, i);
        for_each_tile (tile, box, scene->columns)
            starts[tile]++;
    }
    for (unsigned tile = 0; tile < tile_count; tile++)
        starts[tile + 1] += starts[tile];
    for (uint32_t i = chunk->count; i--;) {
        struct tile_box box = box_of(binner, i);
        for_each_tile (tile, box, scene->columns)
            sorted[--starts[tile]] = binner->primitives.items[i];
    }
    chunk->primitives = sorted;
    chunk->starts = starts;
    return true;
}

static bool keep_in_order(struct binner *binner, struct chunk *chunk, struct arena *arena)
{
    uint32_t count = chunk->count, padded = ALIGN_UP(count, CHUNK_PADDING);
    chunk->primitives = arena_copy(arena, binner->primitives.items, count * sizeof(struct binned_primitive));
    uint32_t *boxes = arena_alloc_raw(arena, padded * sizeof(struct tile_box), 16);
    if (!chunk->primitives || !boxes)
        return false;
    for (uint32_t i = 0; i < CHUNK_PADDING; i++) {
        binner->lows.items[count + i] = TILE_NOWHERE;
        binner->highs.items[count + i] = 0;
    }
    memcpy(boxes, binner->lows.items, padded * sizeof(*boxes));
    memcpy(boxes + padded, binner->highs.items, padded * sizeof(*boxes));
    chunk->boxes = boxes;
    return true;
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
    unsigned tiles = mark_tiles(binner, scene, index, arena);
    if (binner->failed)
        return false;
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
    array_free(&binner->lows);
    array_free(&binner->highs);
    array_free(&binner->shapes);
}
