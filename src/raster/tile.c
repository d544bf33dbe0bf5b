#include "raster/tile.h"

#include <string.h>

#include "util/memory.h"

struct tile_worker *tile_worker_create(void)
{
    struct tile_worker *worker = memory_alloc_storage(sizeof(*worker));
    if (worker) {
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
        image_prepare_write_rect(image, layer, rect);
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

/* An empty quad still has its primitive and its pixels loaded, so it repeats those of the quad before it. */
static uint32_t finish_batch(uint32_t *quads, uint32_t count)
{
    for (; count % 4; count++)
        quads[count] = quads[count - 1] & ~(uint32_t)QUAD_COVERAGE;
    return count;
}

/* A batch is shaded all at once, so a quad that would draw over an earlier one of its batch starts the next. */
static uint32_t space_out(const uint32_t *quads, uint32_t count, uint32_t *spaced)
{
    uint32_t length = 0;
    for (uint32_t i = 0; i < count; i++) {
        bool clashes = false;
        for (uint32_t earlier = length & ~3u; earlier < length; earlier++)
            clashes |= !((quads[i] ^ spaced[earlier]) & QUAD_POSITION) && quads[i] & spaced[earlier] & QUAD_COVERAGE;
        if (clashes)
            length = finish_batch(spaced, length);
        spaced[length++] = quads[i];
    }
    return length;
}

/* Points the routine at the list, and returns how many lanes that makes. */
static uint32_t finish_list(struct tile_worker *worker, bool clashes)
{
    if (!worker->scattered) {
        worker->arguments.items = worker->blocks;
        return worker->item_count * IR_LANES;
    }
    uint32_t *quads = clashes ? worker->spaced_quads : worker->quads;
    uint32_t count = clashes ? space_out(worker->quads, worker->item_count, quads) : worker->item_count;
    finish_batch(quads, count);
    worker->arguments.items = quads;
    return count * 4;
}

void tile_shade(struct tile_worker *worker, bool clashes)
{
    const struct raster_draw *draw = worker->chunk->draw;
    const struct fragment_pipeline *pipeline = draw->fragment;
    struct fragment_arguments *arguments = &worker->arguments;
    prepare_surfaces(worker, pipeline->surfaces);
    arguments->depth_low = draw->setup->viewports[worker->viewport].depth_low;
    arguments->depth_high = draw->setup->viewports[worker->viewport].depth_high;

    worker->failed |= !routine_run(worker->scattered ? pipeline->quad_routine : pipeline->block_routine, arguments,
                                   &worker->scratch, finish_list(worker, clashes));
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
    worker->primitive_count = worker->layer = worker->viewport = 0;
    worker->scattered = worker->failed = false;
    worker->cover(worker);
    return !worker->failed;
}
