#include "raster/deferral.h"

#include <string.h>

#include "raster/tile.h"
#include "util/memory.h"

#define MEMORY_SIZE ((size_t)512 << 10)
/* Testing twice pays when a run is expected to cover its tile this many times. */
#define LEAST_DEPTH 2

/* It is followed by its items, any sample bits, and its primitives. */
struct kept_list {
    _Alignas(64) const struct chunk *chunk;
    uint32_t size, lanes;
    uint32_t sample_bits, primitives; /* offsets */
    uint32_t first_primitive;
    uint16_t layer, viewport;
    bool scattered;
};

#define LARGEST_LIST                                                                                                   \
    (sizeof(struct kept_list) + sizeof((struct tile_worker){0}.blocks) + sizeof((struct tile_worker){0}.sample_bits) + \
     sizeof((struct tile_worker){0}.primitives))

unsigned deferral_find_run(const struct chunk *chunks, const uint16_t *numbers, unsigned count, bool *is_worthwhile)
{
    uint32_t surfaces = chunks[numbers[0]].opaque_surfaces;
    uint64_t pixels = 0;
    unsigned length = 0;
    for (; surfaces && length < count && chunks[numbers[length]].opaque_surfaces == surfaces; length++)
        pixels += chunks[numbers[length]].costly_pixels;
    *is_worthwhile = pixels >= (uint64_t)LEAST_DEPTH * TILE_SIZE * TILE_SIZE;
    return MAX(length, 1);
}

void deferral_open(struct tile_worker *worker)
{
    struct deferral *deferral = &worker->deferral;
    if (!deferral->memory)
        deferral->memory = memory_alloc_storage(MEMORY_SIZE);
    deferral->is_open = deferral->memory != NULL;
}

void deferral_free(struct deferral *deferral)
{
    memory_free_storage(deferral->memory, MEMORY_SIZE);
}

static void shade_kept_lists(struct tile_worker *worker)
{
    struct deferral *deferral = &worker->deferral;
    struct fragment_arguments *arguments = &worker->arguments;
    for (uint8_t *start = deferral->memory; start < deferral->memory + deferral->used;) {
        const struct kept_list *list = (const struct kept_list *)start;
        tile_aim_at_chunk(worker, list->chunk);
        tile_aim_at_layer(worker, list->layer, list->viewport);
        arguments->items = list + 1;
        arguments->sample_bits = (const uint32_t *)(start + list->sample_bits);
        arguments->primitives = (const struct interpolants *)((uintptr_t)start + list->primitives -
                                                              list->first_primitive * sizeof(struct interpolants));
        tile_run_routine(worker, list->scattered, FRAGMENT_COLORS, list->lanes);
        start += list->size;
    }
    arguments->sample_bits = worker->sample_bits;
    arguments->primitives = worker->primitives;
    deferral->used = 0;
}

/* Each of these fills in the list with the survivors, and gives the number of its last primitive. */

static uint32_t keep_quads(const struct tile_worker *worker, struct kept_list *list, uint32_t lanes)
{
    const uint32_t *quads = worker->arguments.items;
    uint32_t *kept = (uint32_t *)(list + 1), count = 0;
    for (size_t i = 0; i < lanes / 4; i++) {
        uint32_t coverage = worker->survivors[4 * i];
        kept[count] = (quads[i] & ~(uint32_t)QUAD_COVERAGE) | coverage;
        count += coverage != 0;
    }
    if (!count)
        return 0;
    list->lanes = count * 4;
    list->first_primitive = kept[0] >> QUAD_PRIMITIVE_SHIFT;
    list->size += tile_finish_batch(kept, count) * (uint32_t)sizeof(*kept);
    return kept[count - 1] >> QUAD_PRIMITIVE_SHIFT;
}

static uint32_t keep_blocks(const struct tile_worker *worker, struct kept_list *list, uint32_t lanes)
{
    struct block_item *kept = (struct block_item *)(list + 1);
    uint32_t count = 0, total = lanes / IR_LANES;
    bool multisample = worker->chunk->draw->setup->multisample;
    uint32_t *sample_bits = (uint32_t *)(kept + ALIGN_UP(total, 4));
    for (size_t i = 0; i < total; i++) {
        const uint16_t *survivors = &worker->survivors[i * IR_LANES];
        uint32_t any = survivors[0] | survivors[4] | survivors[8] | survivors[12];
        for (unsigned lane = 0; multisample && lane < IR_LANES; lane++)
            any |= sample_bits[count * IR_LANES + lane] = survivors[lane];
        kept[count] = worker->blocks[i];
        kept[count].mask = any;
        count += any != 0;
    }
    if (!count)
        return 0;
    list->lanes = count * IR_LANES;
    list->first_primitive = kept[0].primitive / sizeof(struct interpolants);
    list->sample_bits = (uint32_t)((uint8_t *)sample_bits - (uint8_t *)list);
    list->size = multisample ? list->sample_bits + list->lanes * (uint32_t)sizeof(*sample_bits)
                             : list->size + count * (uint32_t)sizeof(*kept);
    return kept[count - 1].primitive / sizeof(struct interpolants);
}

void deferral_add(struct tile_worker *worker, uint32_t lanes)
{
    struct deferral *deferral = &worker->deferral;
    tile_run_routine(worker, worker->scattered, FRAGMENT_TESTS, lanes);
    struct kept_list *list = (struct kept_list *)(deferral->memory + deferral->used);
    *list = (struct kept_list){worker->chunk, sizeof(*list), .layer = (uint16_t)worker->layer,
                               .viewport = (uint16_t)worker->viewport, .scattered = worker->scattered};
    uint32_t last = (worker->scattered ? keep_quads : keep_blocks)(worker, list, worker->failed ? 0 : lanes);
    if (!list->lanes)
        return;
    size_t size = (last + 1 - list->first_primitive) * sizeof(struct interpolants);
    list->primitives = ALIGN_UP(list->size, 64);
    memcpy((uint8_t *)list + list->primitives, &worker->primitives[list->first_primitive], size);
    list->size = (uint32_t)ALIGN_UP(list->primitives + size, 64);
    deferral->used += list->size;
    /* The last list is of the worker's own chunk, so the arguments end up as they were. */
    if (deferral->used + LARGEST_LIST > MEMORY_SIZE)
        shade_kept_lists(worker);
}

void deferral_close(struct tile_worker *worker)
{
    shade_kept_lists(worker);
    worker->deferral.is_open = false;
}
