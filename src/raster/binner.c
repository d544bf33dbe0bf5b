#include "raster/binner.h"

#define BOX_PADDING 16

void binner_begin(struct binner *binner, const struct raster_setup *setup)
{
    binner->setup = setup;
    binner->primitives.count = binner->shapes.count = 0;
    binner->cost = binner->rejected = binner->stipple = 0;
    binner->failed = false;
}

bool binner_reserve(struct binner *binner, uint32_t extra)
{
    size_t needed = (size_t)binner->primitives.count + extra;
    binner->failed |=
        !array_reserve(&binner->primitives, needed) || !array_reserve(&binner->boxes, needed + BOX_PADDING);
    return !binner->failed;
}

/* Neighbouring primitives mostly share a few boxes, which need marking only once. Gives the number of tiles. */
static unsigned mark_tiles(const struct chunk *chunk, struct scene *scene, unsigned index)
{
    uint32_t recent[64];
    unsigned tiles = 0, mask = chunk->count < ARRAY_LENGTH(recent) ? 0 : ARRAY_LENGTH(recent) - 1;
    for (unsigned slot = 0; slot <= mask; slot++)
        recent[slot] = TILE_BOX_EMPTY;
    for (uint32_t i = 0; i < chunk->count; i++) {
        uint32_t box = chunk->boxes[i], *slot = &recent[box * 0x9e3779b1u >> 26 & mask];
        if (*slot != box) {
            *slot = box;
            tiles += scene_mark(scene, index, box);
        }
    }
    return tiles;
}

bool binner_finish(struct binner *binner, struct scene *scene, unsigned index, struct arena *arena)
{
    uint32_t count = binner->primitives.count, padded = ALIGN_UP(count, BOX_PADDING);
    if (binner->failed || !count)
        return !binner->failed;
    for (uint32_t i = count; i < padded; i++)
        binner->boxes.items[i] = TILE_BOX_EMPTY;

    struct chunk *chunk = &scene->chunks[index];
    chunk->primitives = arena_copy(arena, binner->primitives.items, count * sizeof(struct binned_primitive));
    chunk->boxes = arena_copy(arena, binner->boxes.items, padded * sizeof(uint32_t));
    if (binner->shapes.count)
        chunk->shapes = arena_copy(arena, binner->shapes.items, binner->shapes.count * sizeof(struct shape));
    if (!chunk->primitives || !chunk->boxes || (binner->shapes.count && !chunk->shapes))
        return false;
    chunk->vertices = binner->vertices;
    chunk->count = count;
    chunk->cost = (uint32_t)MIN(binner->cost + (uint64_t)count * PRIMITIVE_COST, UINT32_MAX);
    unsigned tiles = mark_tiles(chunk, scene, index);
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
