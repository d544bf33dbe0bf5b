#include "raster/tile.h"

#include <string.h>

#include "texture/sheet.h"
#include "util/memory.h"

struct tile_worker *tile_worker_create(void)
{
    struct tile_worker *worker = memory_alloc_storage(sizeof(*worker));
    if (worker) {
        worker->arguments.sample_bits = worker->sample_bits;
        worker->arguments.primitives = worker->primitives;
        worker->arguments.survivors = worker->survivors;
        worker->cover = VECTOR_SELECT(tile_cover);
    }
    return worker;
}

void tile_worker_free(struct tile_worker *worker)
{
    if (worker) {
        routine_scratch_free(&worker->scratch);
        deferral_free(&worker->deferral);
    }
    memory_free_storage(worker, sizeof(*worker));
}

static void begin(struct tile_worker *worker, const struct scene *scene, unsigned tile)
{
    worker->target = &scene->target;
    worker->tile = tile;
    worker->column = (int)(tile % scene->columns);
    worker->row = (int)(tile / scene->columns);
    worker->ready_surfaces = 0;
    worker->failed = false;
    worker->arguments.tile_x = worker->column * TILE_SIZE;
    worker->arguments.tile_y = worker->row * TILE_SIZE;
    worker->arguments.height = (float)scene->target.height;
}

static struct rect part_in_tile(const struct tile_worker *worker, struct rect rect)
{
    return rect_intersect(rect,
                          (struct rect){worker->arguments.tile_x, worker->arguments.tile_y, TILE_SIZE, TILE_SIZE});
}

static void prepare_surfaces(struct tile_worker *worker, uint32_t surfaces, unsigned layer_in_target)
{
    if (worker->ready_layer != layer_in_target)
        worker->ready_surfaces = 0;
    for_each_bit (index, surfaces & ~worker->ready_surfaces) {
        const struct surface *surface = render_target_surface(worker->target, (unsigned)index);
        struct image *image = surface->image;
        int layer = surface->layer + (int)layer_in_target;
        struct rect rect = part_in_tile(worker, (struct rect){0, 0, image->width, image->height});
        image_prepare_write_rect(image, layer, rect);
        size_t corner = (size_t)layer * image->layer_stride + (size_t)rect.y / 4 * image->row_stride +
                        (size_t)rect.x / 4 * image->block_size;
        worker->arguments.surfaces[index] = (struct surface_pointer){image->data + corner, image->row_stride};
        worker->unresolved_surfaces |= image->resolves_to ? BIT(index) : 0;
    }
    worker->ready_surfaces |= surfaces;
    worker->ready_layer = layer_in_target;
}

/* As a tiling GPU does, while the samples are still in the cache. */
static void resolve_surfaces(struct tile_worker *worker)
{
    const struct image *previous = NULL;
    for_each_bit (index, worker->unresolved_surfaces) {
        const struct surface *surface = render_target_surface(worker->target, (unsigned)index);
        struct image *image = surface->image;
        struct rect rect = part_in_tile(worker, (struct rect){0, 0, image->width, image->height});
        for (int layer = 0; image != previous && layer < image->layers; layer++)
            worker->failed |= !image_resolve(image->resolves_to, image->resolve_layer + layer, rect.x, rect.y, image,
                                             layer, rect, surface->format);
        previous = image;
    }
    worker->unresolved_surfaces = 0;
}

static void add_counts(_Atomic uint64_t *total, uint32_t counts[IR_LANES])
{
    uint64_t sum = 0;
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        sum += counts[lane];
    memset(counts, 0, IR_LANES * sizeof(*counts));
    atomic_fetch_add_explicit(total, sum, memory_order_relaxed);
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
            length = tile_finish_batch(spaced, length);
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
    tile_finish_batch(quads, count);
    worker->arguments.items = quads;
    return count * 4;
}

static void count_lookups(struct tile_worker *worker)
{
    if (!worker->invocations)
        return;
    unsigned count = (unsigned)__builtin_popcount(worker->chunk->draw->fragment->shader->textures);
    sheet_count(worker->arguments.shader.textures, count, worker->invocations);
    worker->invocations = 0;
}

void tile_aim_at_chunk(struct tile_worker *worker, const struct chunk *chunk)
{
    const struct raster_draw *draw = chunk->draw;
    struct fragment_arguments *arguments = &worker->arguments;
    if (worker->invocations && (arguments->shader.textures != draw->shader.textures ||
                                draw->fragment->shader != worker->chunk->draw->fragment->shader))
        count_lookups(worker);
    arguments->shader = draw->shader;
    arguments->vertices = chunk->vertices;
    arguments->first_id = chunk->first_id;
    arguments->view = draw->view;
    arguments->constants = &draw->fragment->constants;
    arguments->raster = &draw->setup->state;
    arguments->line_repeat = draw->setup->state.line_repeat;
    arguments->line_pattern = draw->setup->state.line_pattern;
    worker->chunk = chunk;
}

void tile_aim_at_layer(struct tile_worker *worker, unsigned layer, unsigned viewport)
{
    const struct raster_draw *draw = worker->chunk->draw;
    prepare_surfaces(worker, draw->fragment->surfaces, layer + draw->view);
    worker->arguments.depth_low = draw->setup->viewports[viewport].depth_low;
    worker->arguments.depth_high = draw->setup->viewports[viewport].depth_high;
    if (UNLIKELY(draw->fragment->trace))
        trace_aim(&worker->arguments.trace, draw->fragment->trace, worker->arguments.tile_x, worker->arguments.tile_y,
                  layer + draw->view, viewport);
}

void tile_run_routine(struct tile_worker *worker, bool scattered, enum fragment_part part, uint32_t lanes)
{
    const struct fragment_pipeline *pipeline = worker->chunk->draw->fragment;
    struct routine *routine = scattered ? pipeline->quad_routine : pipeline->block_routine;
    if (part != FRAGMENT_WHOLE)
        routine = routine_variant(routine, part);
    worker->failed |= !routine || !routine_run(routine, &worker->arguments, &worker->scratch, lanes);
    if (part != FRAGMENT_TESTS && pipeline->shader->textures)
        worker->invocations += lanes;
    if (pipeline->samples_passed)
        add_counts(pipeline->samples_passed, worker->arguments.samples_passed);
    if (pipeline->invocations)
        add_counts(pipeline->invocations, worker->arguments.invocations);
    if (UNLIKELY(pipeline->trace))
        trace_collect(&worker->arguments.trace);
}

/* A list is in the order of its primitives. */
static bool has_lone_primitive(struct tile_worker *worker, uint32_t lanes)
{
    const struct fragment_pipeline *pipeline = worker->chunk->draw->fragment;
    return !worker->scattered && worker->item_count >= TILE_LONE_BLOCKS && pipeline->is_short &&
           worker->blocks[0].primitive == worker->blocks[worker->item_count - 1].primitive &&
           routine_has_earned_variant(pipeline->block_routine, lanes);
}

void tile_shade(struct tile_worker *worker, bool clashes)
{
    tile_aim_at_layer(worker, worker->layer, worker->viewport);
    uint32_t lanes = finish_list(worker, clashes);
    if (worker->deferral.is_open)
        deferral_add(worker, lanes);
    else
        tile_run_routine(worker, worker->scattered, has_lone_primitive(worker, lanes) ? FRAGMENT_ALONE : FRAGMENT_WHOLE,
                         lanes);
    worker->item_count = 0;
}

static void run_clear(struct tile_worker *worker, const struct scene_clear *clear)
{
    resolve_surfaces(worker);
    for (int layer = 0; layer < clear->layers; layer++)
        image_clear(clear->surface.image, clear->surface.layer + layer, part_in_tile(worker, clear->rect), clear->words,
                    clear->mask);
    worker->ready_surfaces = 0;
}

static void run_chunk(struct tile_worker *worker, const struct chunk *chunk)
{
    if (chunk->clear) {
        run_clear(worker, chunk->clear);
        return;
    }
    tile_aim_at_chunk(worker, chunk);
    worker->primitive_count = worker->layer = worker->viewport = 0;
    worker->scattered = false;
    worker->cover(worker);
}

/* Another core may have written the chunk, and a small one takes less time to draw than to fetch line by line. */
static void prefetch_chunk(const struct chunk *chunk, unsigned tile)
{
    enum { LINE = 64, VERTEX_LINES = 12 };
    __builtin_prefetch(chunk->draw);
    if (chunk->starts) {
        for (size_t i = chunk->starts[tile]; i < chunk->starts[tile + 1]; i += LINE / sizeof(*chunk->primitives))
            __builtin_prefetch(&chunk->primitives[i]);
        return;
    }
    __builtin_prefetch(chunk->boxes);
    __builtin_prefetch(chunk->boxes + CHUNK_PADDING);
    __builtin_prefetch(chunk->primitives);
    for (size_t line = 0; chunk->vertices && line < VERTEX_LINES; line++)
        __builtin_prefetch(chunk->vertices + line * LINE);
}

bool tile_draw(struct tile_worker *worker, const struct scene *scene, unsigned tile, const uint16_t *numbers,
               unsigned count)
{
    begin(worker, scene, tile);
    for (unsigned i = 0; i < count;) {
        bool defers;
        unsigned end = i + deferral_find_run(scene->chunks, &numbers[i], count - i, &defers);
        if (defers)
            deferral_open(worker);
        for (; i < end; i++) {
            if (i + 2 < count)
                __builtin_prefetch(&scene->chunks[numbers[i + 2]]);
            if (i + 1 < count)
                prefetch_chunk(&scene->chunks[numbers[i + 1]], tile);
            run_chunk(worker, &scene->chunks[numbers[i]]);
        }
        if (worker->deferral.is_open)
            deferral_close(worker);
    }
    count_lookups(worker);
    resolve_surfaces(worker);
    return !worker->failed;
}
