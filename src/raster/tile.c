#include "raster/tile.h"

#include <string.h>

#include "util/memory.h"

_Static_assert(sizeof(struct interpolants) % 16 == 0 &&
                   sizeof(struct interpolants) * TILE_MAX_PRIMITIVES <= QUAD_PRIMITIVE_BITS,
               "a primitive's offset must fit a quad item");

struct tile_worker *tile_worker_create(void)
{
    struct tile_worker *worker = memory_alloc_storage(sizeof(*worker));
    if (worker) {
        worker->arguments.items = worker->items;
        worker->arguments.sample_bits = worker->sample_bits;
        worker->arguments.primitives = worker->primitives;
        worker->cover = VECTOR_SELECT(tile_cover);
    }
    return worker;
}

void tile_worker_free(struct tile_worker *worker)
{
    if (worker)
        routine_scratch_free(&worker->scratch);
    memory_free_storage(worker, sizeof(*worker));
}

void tile_begin(struct tile_worker *worker, const struct render_target *target, int column, int row)
{
    worker->target = target;
    worker->column = column;
    worker->row = row;
    worker->ready_surfaces = 0;
    worker->arguments.tile_x = column * TILE_SIZE;
    worker->arguments.tile_y = row * TILE_SIZE;
    worker->arguments.height = (float)target->height;
}

static struct rect part_in_tile(const struct tile_worker *worker, struct rect rect)
{
    return rect_intersect(rect,
                          (struct rect){worker->arguments.tile_x, worker->arguments.tile_y, TILE_SIZE, TILE_SIZE});
}

static void prepare_surfaces(struct tile_worker *worker, uint32_t surfaces)
{
    if (worker->ready_layer != worker->layer)
        worker->ready_surfaces = 0;
    for_each_bit (index, surfaces & ~worker->ready_surfaces) {
        const struct surface *surface = render_target_surface(worker->target, (unsigned)index);
        struct image *image = surface->image;
        int layer = surface->layer + (int)worker->layer;
        struct rect rect = part_in_tile(worker, (struct rect){0, 0, image->width, image->height});
        image_settle_rect(image, layer, rect);
        size_t corner = (size_t)layer * image->layer_stride + (size_t)rect.y / 4 * image->row_stride +
                        (size_t)rect.x / 4 * image->block_size;
        worker->arguments.surfaces[index] = (struct surface_pointer){image->data + corner, image->row_stride};
    }
    worker->ready_surfaces |= surfaces;
    worker->ready_layer = worker->layer;
}

static void add_counts(_Atomic uint64_t *total, uint32_t counts[IR_LANES])
{
    uint64_t sum = 0;
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        sum += counts[lane];
    memset(counts, 0, IR_LANES * sizeof(*counts));
    atomic_fetch_add_explicit(total, sum, memory_order_relaxed);
}

/* An empty quad still has its addresses loaded from, so it repeats those of the quad before it. */
static void fill_last_batch(struct tile_worker *worker)
{
    for (; worker->item_count % 4; worker->item_count++) {
        union fragment_item *item = &worker->items[worker->item_count];
        *item = item[-1];
        item->quad.packed &= ~QUAD_MASK_BITS;
        memset(&worker->sample_bits[worker->item_count * 4], 0, 4 * sizeof(uint16_t));
    }
}

void tile_shade(struct tile_worker *worker)
{
    worker->primitive_count = 0;
    if (!worker->item_count)
        return;
    const struct raster_draw *draw = worker->chunk->draw;
    const struct fragment_pipeline *pipeline = draw->fragment;
    struct fragment_arguments *arguments = &worker->arguments;
    prepare_surfaces(worker, pipeline->surfaces);
    arguments->depth_low = draw->setup->viewports[worker->viewport].depth_low;
    arguments->depth_high = draw->setup->viewports[worker->viewport].depth_high;

    if (worker->scattered)
        fill_last_batch(worker);
    worker->failed |= !routine_run(worker->scattered ? pipeline->quad_routine : pipeline->block_routine, arguments,
                                   &worker->scratch, worker->item_count * (worker->scattered ? 4 : IR_LANES));
    worker->item_count = 0;
    if (pipeline->samples_passed)
        add_counts(pipeline->samples_passed, arguments->samples_passed);
    if (pipeline->invocations)
        add_counts(pipeline->invocations, arguments->invocations);
}

static void run_clear(struct tile_worker *worker, const struct scene_clear *clear)
{
    for (int layer = 0; layer < clear->layers; layer++)
        image_clear(clear->surface.image, clear->surface.layer + layer, part_in_tile(worker, clear->rect), clear->words,
                    clear->mask);
    worker->ready_surfaces = 0;
}

bool tile_run_chunk(struct tile_worker *worker, const struct chunk *chunk)
{
    if (chunk->clear) {
        run_clear(worker, chunk->clear);
        return true;
    }
    const struct raster_draw *draw = chunk->draw;
    struct fragment_arguments *arguments = &worker->arguments;
    arguments->shader = draw->shader;
    arguments->vertices = chunk->vertices;
    arguments->constants = &draw->fragment->constants;
    arguments->raster = &draw->setup->state;
    arguments->line_repeat = draw->setup->state.line_repeat;
    arguments->line_pattern = draw->setup->state.line_pattern;
    worker->chunk = chunk;
    worker->layer = worker->viewport = 0;
    worker->scattered = worker->failed = false;
    worker->cover(worker);
    tile_shade(worker);
    return !worker->failed;
}
