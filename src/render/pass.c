#include "render/pass.h"

#include "geometry/splitter.h"
#include "raster/tile.h"
#include "render/budgets.h"

/* Small jobs are handed out several at a time, and too little work is not shared at all. In vertices. */
#define TASK_COST 512

struct thread_output {
    char gap[64];       /* so that no two threads write one cache line */
    struct arena arena; /* what the tiles will read */
};

struct pass {
    struct crew *crew;
    const struct pass_item *next_item, *end_item;
    bool is_splitting;
    uint32_t stipple; /* where a relayed run has got to */

    /* The jobs that have been cut. Job n fills the scene's chunk n. */
    uint64_t cost;    /* in vertices */
    bool in_order;    /* a job has to run alone and in its turn */
    bool tessellates; /* so the cost is only a guess, and the jobs may take several rounds */
    unsigned task_count, tasks_done;
    struct arena pieces;
    struct splitter splitter;
    uint16_t task_starts[SCENE_MAX_CHUNKS + 1];
    struct job jobs[SCENE_MAX_CHUNKS];
    struct scene scene;
    struct thread_output outputs[];
};

bool crew_prepare(struct crew *crew)
{
    if (!crew->workers)
        crew->workers = memory_alloc_array(pool_seat_count(), sizeof(*crew->workers));
    if (!crew->tile_workers)
        crew->tile_workers = memory_alloc_array(pool_seat_count(), sizeof(*crew->tile_workers));
    return crew->workers && crew->tile_workers;
}

void crew_free(struct crew *crew)
{
    for (unsigned thread = 0; crew->workers && crew->tile_workers && thread < pool_seat_count(); thread++) {
        if (crew->workers[thread])
            worker_free(crew->workers[thread]);
        memory_free(crew->workers[thread]);
        tile_worker_free(crew->tile_workers[thread]);
    }
    memory_free(crew->workers);
    memory_free(crew->tile_workers);
}

struct pass *pass_create(struct crew *crew)
{
    struct pass *pass = memory_alloc(sizeof(*pass) + pool_seat_count() * sizeof(*pass->outputs));
    if (pass) {
        pass->crew = crew;
        pass->scene.workers = crew->tile_workers;
    }
    return pass;
}

void pass_destroy(struct pass *pass)
{
    for (unsigned thread = 0; thread < pool_seat_count(); thread++)
        arena_free(&pass->outputs[thread].arena);
    arena_free(&pass->pieces);
    scene_free(&pass->scene);
    memory_free(pass);
}

/* Cutting */

static void add_chunk(struct pass *pass, struct chunk chunk)
{
    pass->scene.chunks[pass->scene.chunk_count++] = chunk;
}

/* False at the end of the draw. */
static bool add_job(struct pass *pass)
{
    struct job *job = &pass->jobs[pass->scene.chunk_count];
    if (!splitter_next(&pass->splitter, job))
        return false;
    job->pieces = arena_copy(&pass->pieces, job->pieces, job->piece_count * sizeof(struct piece));
    if (!job->pieces) {
        pass->scene.failed = true;
        return true;
    }
    add_chunk(pass, (struct chunk){.draw = &job->draw->raster});
    pass->cost += job_cost(job);
    pass->in_order |= pass->splitter.in_order;
    pass->tessellates |= job->draw->pipeline->shaders[STAGE_EVALUATION] != NULL;
    return true;
}

/* Another core may have recorded the draws, and most take less time to cut than to fetch. */
static void begin_item(struct pass *pass)
{
    enum { AHEAD = 16 };
    const struct pass_item *item = pass->next_item++;
    if (pass->end_item - item > AHEAD && item[AHEAD].draw)
        __builtin_prefetch(&item[AHEAD].draw->call);
    if (item->draw) {
        splitter_begin(&pass->splitter, item->draw, pass->crew->was_strewn);
        pass->is_splitting = true;
    } else {
        pass->jobs[pass->scene.chunk_count] = (struct job){0};
        add_chunk(pass, (struct chunk){.clear = item->clear});
    }
}

static bool has_more_to_cut(const struct pass *pass)
{
    return pass->is_splitting || pass->next_item < pass->end_item;
}

static void list_tasks(struct pass *pass)
{
    unsigned job_count = pass->scene.chunk_count;
    uint64_t cost = TASK_COST;
    pass->task_count = pass->tasks_done = 0;
    for (unsigned index = 0; index < job_count; index++) {
        if (cost >= TASK_COST) {
            pass->task_starts[pass->task_count++] = (uint16_t)index;
            cost = 0;
        }
        cost += job_cost(&pass->jobs[index]);
    }
    pass->task_starts[pass->task_count] = (uint16_t)job_count;
}

/* A round may go half over its budget, so that the last few jobs of a batch seldom make a round of their own. */
static void cut_jobs(struct pass *pass)
{
    uint64_t budget = budget_round_cost(pass->crew->was_pixel_bound) * 3 / 2;
    arena_reset(&pass->pieces);
    pass->scene.chunk_count = 0;
    pass->cost = 0;
    pass->in_order = pass->tessellates = false;
    while (has_more_to_cut(pass) && pass->scene.chunk_count < SCENE_MAX_CHUNKS && pass->cost < budget) {
        if (pass->is_splitting)
            pass->is_splitting = add_job(pass);
        else
            begin_item(pass);
    }
    list_tasks(pass);
}

/* Shading */

static bool run_job(struct pass *pass, unsigned index, unsigned thread)
{
    struct worker **worker = &pass->crew->workers[thread];
    if (!*worker && !(*worker = memory_alloc(sizeof(**worker))))
        return false;
    struct job *job = &pass->jobs[index];
    (*worker)->arena = &pass->outputs[thread].arena;
    (*worker)->binner.stipple = job->continues_stipple ? pass->stipple : 0;
    bool done = worker_run(*worker, job, &pass->scene, index);
    if (pass->in_order)
        pass->stipple = (*worker)->binner.stipple;
    return done;
}

/* A small draw takes less time to run than to fetch line by line. */
static void prefetch_draw(const struct draw *draw)
{
    for (size_t offset = 0; draw && offset < sizeof(*draw); offset += 64)
        __builtin_prefetch((const char *)draw + offset);
}

static void run_task(void *data, unsigned task, unsigned thread)
{
    struct pass *pass = data;
    for (unsigned index = pass->task_starts[task]; index < pass->task_starts[task + 1]; index++) {
        if (index + 2 < pass->scene.chunk_count) {
            __builtin_prefetch(pass->jobs[index + 2].pieces);
            prefetch_draw(pass->jobs[index + 2].draw);
        }
        if (!pass->jobs[index].draw)
            scene_mark_clear(&pass->scene, index);
        else if (!run_job(pass, index, thread))
            pass->scene.failed = true;
    }
}

/* The tasks whose output is drawn together. */
struct round {
    struct pass *pass;
    unsigned first;
    atomic_uint end;
    _Atomic int64_t room; /* in bytes */
};

/* Tasks are taken in order, so those that are left over come after all that have run. */
static void run_next_task(void *data, UNUSED unsigned turn, unsigned thread)
{
    struct round *round = data;
    const struct arena *output = &round->pass->outputs[thread].arena;
    if (round->room <= 0)
        return;
    size_t before = output->used;
    run_task(round->pass, round->end++, thread);
    round->room -= (int64_t)(output->used - before);
}

static void write_captured(void *data, unsigned task, UNUSED unsigned thread)
{
    const struct round *round = data;
    const uint16_t *starts = &round->pass->task_starts[round->first + task];
    for (const struct job *job = &round->pass->jobs[starts[0]]; job < &round->pass->jobs[starts[1]]; job++) {
        if (job->captured)
            capture_write(job);
    }
}

static void capture_round(struct round *round)
{
    struct pass *pass = round->pass;
    unsigned captured = 0;
    for (unsigned index = pass->task_starts[round->first]; index < pass->task_starts[round->end]; index++) {
        if (pass->jobs[index].captured) {
            capture_place(&pass->jobs[index]);
            captured++;
        }
    }
    if (captured)
        pool_run_if(captured > 1, write_captured, round, round->end - round->first);
}

static void shade_round(struct pass *pass)
{
    if (pass->tasks_done == pass->task_count)
        cut_jobs(pass);
    struct round round = {pass, pass->tasks_done, pass->tessellates ? pass->tasks_done : pass->task_count,
                          (int64_t)budget_round_cost(pass->crew->was_pixel_bound) * VERTEX_BYTES};
    if (pass->tessellates)
        pool_run_if(!pass->in_order, run_next_task, &round, pass->task_count - round.first);
    else
        pool_run_if(!pass->in_order, run_task, pass, pass->task_count);
    capture_round(&round);
    pass->tasks_done = round.end;
}

/* Drawing */

static void learn_from_round(struct pass *pass)
{
    const struct scene *scene = &pass->scene;
    uint64_t pixels = 0;
    unsigned sorted = 0;
    for (const struct chunk *chunk = scene->chunks; chunk < scene->chunks + scene->chunk_count; chunk++) {
        pixels += chunk->pixels;
        sorted += chunk->starts != NULL;
    }
    pass->crew->was_pixel_bound = pixels >= pass->cost * PIXEL_BOUND_RATIO;
    pass->crew->was_strewn = sorted > scene->chunk_count / 2;
}

static void draw_round(struct pass *pass)
{
    scene_run(&pass->scene);
    if (pass->cost >= ROUND_COST_LEAST)
        learn_from_round(pass);
    for (unsigned thread = 0; thread < pool_seat_count(); thread++)
        arena_reset(&pass->outputs[thread].arena);
}

void pass_begin(struct pass *pass, const struct render_target *target, const struct pass_item *items, unsigned count)
{
    pass->scene.failed = !scene_set_target(&pass->scene, target);
    pass->next_item = items;
    pass->end_item = items + (pass->scene.failed ? 0 : count);
    shade_round(pass);
}

bool pass_finish(struct pass *pass)
{
    for (draw_round(pass); pass->tasks_done < pass->task_count || has_more_to_cut(pass); draw_round(pass))
        shade_round(pass);
    return !pass->scene.failed;
}
