#include "render/queue.h"

#include "geometry/indices.h"
#include "util/pool.h"

/* A pass is sized, in vertices, so that what the geometry writes is still in the caches when the tiles read it. */
#define PASS_COST_PER_THREAD 49152
#define PASS_COST_LEAST 196608
/* Where pixels outnumber vertices by this much, longer passes save more than that: they load the tiles less often, and
 * more is hidden before it is shaded. */
#define PIXEL_BOUND_RATIO 8
#define PIXEL_BOUND_STRETCH 3
/* Small jobs are handed out several at a time, and too little work is not shared at all. */
#define TASK_COST 512
#define JOB_COST 32
#define MAX_JOB_PIECES 128
#define MAX_STIPPLED_RUN 8192
/* Where primitives are strewn, jobs are this much longer, so that a tile finds several in each chunk. */
#define STREWN_STRETCH 4
#define SPRITE_VERTICES 36
/* A line is set up before the tiles run, and takes the room of this many vertices. */
#define SHAPE_COST 3
/* What a vertex and its share of the primitives usually take. */
#define VERTEX_BYTES 128

static uint64_t pass_cost(const struct queue *queue)
{
    uint64_t least = (uint64_t)PASS_COST_LEAST * (queue->was_pixel_bound ? PIXEL_BOUND_STRETCH : 1);
    return MAX((uint64_t)pool_thread_count() * PASS_COST_PER_THREAD, least);
}

static uint64_t job_cost(const struct job *job)
{
    if (!job->draw)
        return 0;
    const struct pipeline *pipeline = job->draw->pipeline;
    unsigned each = pipeline->input_corners + pipeline->shapes * SHAPE_COST;
    return JOB_COST + (uint64_t)job->primitive_count * job->instance_count * each * pipeline->amplification;
}

bool queue_is_full(const struct queue *queue)
{
    return queue->scene.chunk_count >= SCENE_MAX_CHUNKS * 3 / 4 ||
           (queue->cost >= PASS_COST_LEAST && queue->cost >= pass_cost(queue));
}

/* Running */

/* The recording thread wrote these, and a small job takes less time to run than to fetch line by line. */
static void prefetch_job(const struct job *job)
{
    __builtin_prefetch(job->pieces);
    for (size_t offset = 0; job->draw && offset < sizeof(*job->draw); offset += 64)
        __builtin_prefetch((const char *)job->draw + offset);
}

static void run_task(void *data, unsigned task, unsigned thread)
{
    struct queue *queue = data;
    if (!queue->workers[thread])
        queue->workers[thread] = memory_alloc(sizeof(struct worker));
    struct worker *worker = queue->workers[thread];
    for (unsigned index = queue->task_starts[task]; index < queue->task_starts[task + 1]; index++) {
        struct job *job = &queue->jobs[index];
        if (index + 1 < queue->scene.chunk_count)
            prefetch_job(job + 1);
        if (!job->draw)
            scene_mark_clear(&queue->scene, index);
        else if (!(worker && worker_run(worker, job, &queue->scene, index)))
            queue->scene.failed = true;
    }
}

/* The tasks whose output is drawn together. That is all of a pass, unless tessellation makes more than was guessed. */
struct round {
    struct queue *queue;
    unsigned first;
    atomic_uint end;
    _Atomic uint64_t bytes;
};

static size_t bytes_made(const struct queue *queue, unsigned thread)
{
    return queue->workers[thread] ? queue->workers[thread]->arena.used : 0;
}

/* Tasks are taken in order, so those that are left over come after all that have run. */
static void run_next_task(void *data, UNUSED unsigned turn, unsigned thread)
{
    struct round *round = data;
    if (round->bytes >= pass_cost(round->queue) * VERTEX_BYTES)
        return;
    size_t before = bytes_made(round->queue, thread);
    run_task(round->queue, round->end++, thread);
    round->bytes += bytes_made(round->queue, thread) - before;
}

static void write_captured(void *data, unsigned task, UNUSED unsigned thread)
{
    const struct round *round = data;
    const uint16_t *starts = &round->queue->task_starts[round->first + task];
    for (const struct job *job = &round->queue->jobs[starts[0]]; job < &round->queue->jobs[starts[1]]; job++) {
        if (job->captured)
            capture_write(job);
    }
}

static unsigned list_tasks(struct queue *queue)
{
    unsigned task_count = 0, job_count = queue->scene.chunk_count;
    uint64_t cost = TASK_COST;
    for (unsigned index = 0; index < job_count; index++) {
        if (cost >= TASK_COST) {
            queue->task_starts[task_count++] = (uint16_t)index;
            cost = 0;
        }
        cost += job_cost(&queue->jobs[index]);
    }
    queue->task_starts[task_count] = (uint16_t)job_count;
    return task_count;
}

/* Runs a round that starts at task `first`, and returns where it ended. */
static unsigned run_geometry(struct queue *queue, unsigned first, unsigned task_count)
{
    struct round round = {queue, first, queue->tessellates ? first : task_count, 0};
    if (queue->tessellates)
        pool_run_if(!queue->in_order, run_next_task, &round, task_count - first);
    else
        pool_run_if(!queue->in_order, run_task, queue, task_count);
    unsigned end = round.end, captured = 0;
    for (unsigned index = queue->task_starts[first]; index < queue->task_starts[end]; index++) {
        if (queue->jobs[index].captured) {
            capture_place(&queue->jobs[index]);
            captured++;
        }
    }
    if (captured)
        pool_run_if(captured > 1, write_captured, &round, end - first);
    return end;
}

static void run_rounds(struct queue *queue)
{
    for (unsigned done = 0, task_count = list_tasks(queue); done < task_count;) {
        done = run_geometry(queue, done, task_count);
        scene_run(&queue->scene);
        for (unsigned thread = 0; thread < pool_thread_count(); thread++) {
            if (queue->workers[thread])
                arena_reset(&queue->workers[thread]->arena);
        }
    }
}

static void learn_from_pass(struct queue *queue)
{
    const struct scene *scene = &queue->scene;
    uint64_t pixels = 0;
    unsigned sorted = 0;
    for (const struct chunk *chunk = scene->chunks; chunk < scene->chunks + scene->chunk_count; chunk++) {
        pixels += chunk->pixels;
        sorted += chunk->starts != NULL;
    }
    queue->was_pixel_bound = pixels >= queue->cost * PIXEL_BOUND_RATIO;
    queue->was_strewn = sorted > scene->chunk_count / 2;
}

static bool timed_out(const struct draw *draw)
{
    bool any = shader_timed_out(draw->raster.fragment->shader);
    for (enum stage stage = STAGE_VERTEX; stage < GEOMETRY_STAGE_COUNT; stage++)
        any |= shader_timed_out(draw->pipeline->shaders[stage]);
    return any;
}

void queue_run(struct queue *queue)
{
    unsigned job_count = queue->scene.chunk_count;
    if (!job_count)
        return;
    if (!queue->workers)
        queue->workers = memory_alloc_array(pool_thread_count(), sizeof(*queue->workers));
    if (queue->workers)
        run_rounds(queue);
    else
        queue->scene.failed = true;
    if (queue->cost >= PASS_COST_LEAST)
        learn_from_pass(queue);
    for (unsigned index = 0; queue->scene.failed && index < job_count; index++)
        queue->lost |= queue->jobs[index].draw && timed_out(queue->jobs[index].draw);

    arena_reset(&queue->arena);
    queue->scene.chunk_count = 0;
    queue->cost = 0;
    queue->in_order = queue->tessellates = false;
}

void queue_free(struct queue *queue)
{
    for (unsigned thread = 0; queue->workers && thread < pool_thread_count(); thread++) {
        if (queue->workers[thread])
            worker_free(queue->workers[thread]);
        memory_free(queue->workers[thread]);
    }
    memory_free(queue->workers);
    arena_free(&queue->arena);
    scene_free(&queue->scene);
}

/* Adding */

/* A draw that has begun gets half a pass more, so that its last few jobs seldom make a pass of their own. */
static void make_room(struct queue *queue)
{
    if (queue->scene.chunk_count == SCENE_MAX_CHUNKS ||
        (queue->cost >= PASS_COST_LEAST && queue->cost >= pass_cost(queue) * 3 / 2))
        queue_run(queue);
}

void queue_add_clear(struct queue *queue, const struct scene_clear *clear)
{
    make_room(queue);
    queue->jobs[queue->scene.chunk_count] = (struct job){0};
    queue->scene.chunks[queue->scene.chunk_count++] = (struct chunk){.clear = clear};
}

/* Collects pieces of one instance into a job. */
struct splitter {
    struct queue *queue;
    struct job job;
    struct piece pieces[MAX_JOB_PIECES];
    struct assembly assembly;
    uint32_t chunk_size;
    bool is_stippled;
    bool in_order;
    bool has_split; /* the instance has taken more than one job */
    uint32_t vertices, primitives;
};

static void add_job(struct splitter *splitter)
{
    struct queue *queue = splitter->queue;
    struct job *job = &splitter->job;
    make_room(queue);
    job->pieces = arena_copy(&queue->arena, splitter->pieces, job->piece_count * sizeof(struct piece));
    if (job->pieces) {
        queue->jobs[queue->scene.chunk_count] = *job;
        queue->scene.chunks[queue->scene.chunk_count++] = (struct chunk){.draw = &job->draw->raster};
        queue->cost += job_cost(job);
        queue->in_order |= splitter->in_order;
        queue->tessellates |= job->draw->pipeline->shaders[STAGE_EVALUATION] != NULL;
    } else {
        queue->scene.failed = true;
    }
    job->piece_count = job->primitive_count = 0;
    job->continues_stipple = false;
}

/* The stipple's counter goes along a whole strip or outline. So a stippled run is kept in one job, or if it is too long
 * for that, has jobs of its own that one worker runs in order. */
static void add_run(struct splitter *splitter, uint32_t start, uint32_t length)
{
    struct job *job = &splitter->job;
    uint32_t total = assemble_count(&splitter->assembly, length);
    bool is_relayed = splitter->is_stippled && total > MAX_STIPPLED_RUN,
         is_whole = splitter->is_stippled && !is_relayed;
    splitter->in_order |= is_relayed;
    for (uint32_t first = 0; first < total;) {
        if (job->primitive_count >= (is_relayed ? 1 : splitter->chunk_size) || job->piece_count == MAX_JOB_PIECES) {
            add_job(splitter);
            splitter->has_split = true;
            job->continues_stipple = is_relayed && first;
        }
        uint32_t count = is_whole ? total : MIN(total - first, splitter->chunk_size - job->primitive_count);
        splitter->pieces[job->piece_count++] = (struct piece){start, length, first, count, splitter->primitives};
        job->primitive_count += count;
        first += count;
    }
    splitter->vertices += length;
    splitter->primitives += splitter->assembly.primitive == PRIMITIVE_POLYGON ? total > 0 : total;
}

/* Adds the instance `first`, and as many after it as fit the same job. Returns how many that was. */
static uint32_t add_instances(struct splitter *splitter, uint32_t first)
{
    struct job *job = &splitter->job;
    const struct draw_call *call = &job->draw->call;
    job->first_instance = first;
    job->instance_count = 1;
    splitter->has_split = false;
    splitter->vertices = splitter->primitives = 0;
    for (uint64_t start = 0; start < call->count;) {
        uint32_t end =
            call->restart && call->index_size ? index_loops()->find_restart(call, (uint32_t)start) : call->count;
        add_run(splitter, (uint32_t)start, end - (uint32_t)start);
        start = (uint64_t)end + 1;
    }

    uint32_t remaining = call->instance_count - first;
    if (!job->primitive_count)
        return remaining;
    if (!splitter->has_split && remaining > 1)
        job->instance_count = CLAMP(splitter->chunk_size / job->primitive_count, 1, remaining);
    add_job(splitter);
    return job->instance_count;
}

static bool may_be_strewn(const struct queue *queue, const struct draw *draw)
{
    bool is_sprite = draw->call.instance_count > 1 && draw->call.count <= SPRITE_VERTICES;
    return draw->pipeline->last == STAGE_VERTEX &&
           (queue->was_strewn || is_sprite || draw->pipeline->input_corners < 3);
}

void queue_add_draw(struct queue *queue, const struct draw *draw)
{
    const struct pipeline *pipeline = draw->pipeline;
    enum primitive primitive = draw->call.primitive;
    struct splitter splitter;
    splitter.queue = queue;
    splitter.job = (struct job){.draw = draw};
    splitter.assembly = (struct assembly){primitive, pipeline->input_corners, false};
    splitter.chunk_size =
        DIVIDE_UP(pipeline->chunk_size * (may_be_strewn(queue, draw) ? STREWN_STRETCH : 1), assemble_parts(primitive));
    splitter.in_order = pipeline->sink != NULL;
    splitter.is_stippled = pipeline->setup->state.line_stipple && pipeline->last == STAGE_VERTEX &&
                           (primitive == PRIMITIVE_LINE_STRIP || primitive == PRIMITIVE_LINE_LOOP ||
                            primitive == PRIMITIVE_LINE_STRIP_ADJACENCY || primitive == PRIMITIVE_POLYGON);

    for (uint32_t instance = 0; instance < draw->call.instance_count;)
        instance += add_instances(&splitter, instance);
    pipeline_count(pipeline, COUNTER_VERTICES, (uint64_t)splitter.vertices * draw->call.instance_count);
    pipeline_count(pipeline, COUNTER_PRIMITIVES, (uint64_t)splitter.primitives * draw->call.instance_count);
}
