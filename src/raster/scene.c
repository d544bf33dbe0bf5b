#include "raster/scene.h"

#include "raster/tile.h"
#include "util/memory.h"
#include "util/pool.h"

/* Below this many pixels, waking another thread costs more than it saves. */
#define PARALLEL_COST 16384
/* A primitive costs about as much as this many pixels. */
#define PRIMITIVE_COST 64

#define BIN_SIZE (SCENE_MAX_CHUNKS / 8)

static _Atomic uint64_t *bin_word(const struct scene *scene, unsigned tile, unsigned word)
{
    return &scene->bins[word * scene->bin_capacity + tile];
}

static void free_bins(struct scene *scene)
{
    memory_free_storage((void *)scene->bins, scene->bin_capacity * BIN_SIZE);
    memory_free((void *)scene->touched);
    memory_free(scene->touched_list);
    scene->bins = NULL;
    scene->touched = NULL;
    scene->touched_list = NULL;
    scene->bin_capacity = 0;
}

static bool reserve_bins(struct scene *scene, size_t count)
{
    if (count <= scene->bin_capacity)
        return true;
    free_bins(scene);
    scene->bin_capacity = count;
    scene->bins = memory_alloc_storage(count * BIN_SIZE);
    scene->touched = memory_alloc_array(DIVIDE_UP(count, 64), sizeof(*scene->touched));
    scene->touched_list = memory_alloc_array(count, sizeof(*scene->touched_list));
    if (scene->bins && scene->touched && scene->touched_list)
        return true;
    free_bins(scene);
    return false;
}

bool scene_set_target(struct scene *scene, const struct render_target *target)
{
    unsigned columns = DIVIDE_UP((unsigned)target->width, TILE_SIZE),
             rows = DIVIDE_UP((unsigned)target->height, TILE_SIZE);
    bool ready = reserve_bins(scene, (size_t)columns * rows);
    scene->target = ready ? *target : (struct render_target){0};
    scene->columns = ready ? columns : 0;
    scene->rows = ready ? rows : 0;
    return ready;
}

void scene_free(struct scene *scene)
{
    free_bins(scene);
}

/* True if this call is the one that found the word without the bit. */
static bool set_bit(_Atomic uint64_t *words, unsigned index)
{
    _Atomic uint64_t *word = &words[index / 64];
    if (atomic_load_explicit(word, memory_order_relaxed) & BIT64(index % 64))
        return false;
    atomic_fetch_or_explicit(word, BIT64(index % 64), memory_order_relaxed);
    return true;
}

unsigned scene_mark(struct scene *scene, unsigned chunk, struct tile_box box)
{
    unsigned count = 0;
    for (unsigned row = tile_row(box.low); row <= tile_row(box.high); row++) {
        for (unsigned column = tile_column(box.low); column <= tile_column(box.high); column++) {
            unsigned tile = row * scene->columns + column;
            if (set_bit(bin_word(scene, tile, chunk / 64), chunk % 64)) {
                if (set_bit(scene->touched, tile))
                    set_bit(scene->touched_words, tile / 64);
                count++;
            }
        }
    }
    return count;
}

void scene_mark_clear(struct scene *scene, unsigned chunk)
{
    struct rect rect = scene->chunks[chunk].clear->rect;
    scene_mark(scene, chunk, tile_box((struct bounds){rect.x, rect.y, rect.x + rect.width, rect.y + rect.height}));
}

static uint64_t take_bits(_Atomic uint64_t *word)
{
    uint64_t bits = atomic_load_explicit(word, memory_order_relaxed);
    if (bits)
        atomic_store_explicit(word, 0, memory_order_relaxed);
    return bits;
}

/* Lists the tile's chunks in order, and empties its bin. */
static unsigned take_chunks(struct scene *scene, unsigned tile, uint16_t *chunks)
{
    unsigned count = 0;
    for (unsigned word = 0; word < DIVIDE_UP(scene->chunk_count, 64); word++) {
        for_each_bit (bit, take_bits(bin_word(scene, tile, word)))
            chunks[count++] = (uint16_t)(word * 64 + bit);
    }
    return count;
}

/* Fills the list of touched tiles, in order, and gives its length. */
static unsigned take_touched(struct scene *scene)
{
    unsigned count = 0;
    for (unsigned group = 0; group < DIVIDE_UP(scene->columns * scene->rows, 64 * 64); group++) {
        for_each_bit (in_group, take_bits(&scene->touched_words[group])) {
            unsigned word = group * 64 + (unsigned)in_group;
            for_each_bit (bit, take_bits(&scene->touched[word]))
                scene->touched_list[count++] = word * 64 + (unsigned)bit;
        }
    }
    return count;
}

static void run_tile(void *data, unsigned index, unsigned thread)
{
    struct scene *scene = data;
    uint16_t chunks[SCENE_MAX_CHUNKS];
    unsigned tile = scene->touched_list[index], count = take_chunks(scene, tile, chunks);
    if (!scene->workers[thread])
        scene->workers[thread] = tile_worker_create();
    struct tile_worker *worker = scene->workers[thread];
    if (!worker || !tile_draw(worker, scene, tile, chunks, count))
        scene->failed = true;
}

void scene_run(struct scene *scene)
{
    uint64_t cost = 0;
    for (unsigned chunk = 0; chunk < scene->chunk_count && cost < PARALLEL_COST; chunk++)
        cost += scene->chunks[chunk].pixels + (uint64_t)scene->chunks[chunk].count * PRIMITIVE_COST;

    unsigned tile_count = take_touched(scene);
    pool_run_if(cost >= PARALLEL_COST, run_tile, scene, tile_count);
}
