/* A job collects pieces of one instance. An instance that fits a job with room to spare shares it with the next ones.
 */
#include "geometry/splitter.h"

#define MAX_STIPPLED_RUN 8192
/* Where primitives are strewn, jobs are this much longer, so that a tile finds several in each chunk. */
#define STREWN_STRETCH 4
#define POINT_STRETCH 8
#define SPRITE_VERTICES 36
/* In vertices: a job's own overhead, and the room of a line, which is set up before the tiles run. */
#define JOB_COST 32
#define SHAPE_COST 3

static uint64_t cost_of(const struct pipeline *pipeline, uint64_t primitives)
{
    unsigned each = pipeline->input_corners + pipeline->shapes * SHAPE_COST;
    return JOB_COST + MIN(primitives, UINT32_MAX) * each * pipeline->amplification;
}

uint64_t job_cost(const struct job *job)
{
    return job->draw ? cost_of(job->draw->pipeline, (uint64_t)job->primitive_count * job->instance_count) : 0;
}

static struct assembly assembly_of(const struct draw *draw)
{
    return (struct assembly){draw->call.primitive, draw->pipeline->input_corners, false};
}

uint64_t draw_cost(const struct draw *draw)
{
    struct assembly assembly = assembly_of(draw);
    return cost_of(draw->pipeline, (uint64_t)assemble_count(&assembly, draw->call.count) * draw->call.instance_count);
}

/* The hint depends on timing, and a job's length decides how often a shared vertex is shaded. So the hint is taken only
 * where nothing can count that. */
static bool may_be_strewn(const struct draw *draw, bool was_strewn)
{
    const struct pipeline *pipeline = draw->pipeline;
    bool is_sprite = draw->call.instance_count > 1 && draw->call.count <= SPRITE_VERTICES;
    bool is_counted =
        shader_sees_invocations(pipeline->shaders[STAGE_VERTEX]) || pipeline->counters[COUNTER_INVOCATIONS];
    return pipeline->last == STAGE_VERTEX && ((was_strewn && !is_counted) || is_sprite || pipeline->input_corners < 3);
}

void splitter_begin(struct splitter *splitter, const struct draw *draw, bool was_strewn)
{
    const struct pipeline *pipeline = draw->pipeline;
    enum primitive primitive = draw->call.primitive;
    unsigned longest = primitive == PRIMITIVE_POINTS ? POINT_STRETCH : STREWN_STRETCH;
    unsigned stretch = may_be_strewn(draw, was_strewn) ? longest : 1;
    splitter->draw = draw;
    splitter->assembly = assembly_of(draw);
    splitter->job_size = DIVIDE_UP(pipeline->job_size * stretch, assemble_parts(primitive));
    splitter->in_order = pipeline->sink != NULL;
    splitter->is_stippled = pipeline->setup->state.line_stipple && pipeline->last == STAGE_VERTEX &&
                            (primitive == PRIMITIVE_LINE_STRIP || primitive == PRIMITIVE_LINE_LOOP ||
                             primitive == PRIMITIVE_LINE_STRIP_ADJACENCY || primitive == PRIMITIVE_POLYGON);
    splitter->instance = 0;
    splitter->has_split = false;
}

/* Moves on to the instance's next run that has a primitive. False if there is none.
 *
 * The stipple's counter goes along a whole strip or outline. So a stippled run is kept in one job, or if it is too long
 * for that, is relayed: it has jobs of its own, which run in order. */
static bool find_run(struct splitter *splitter)
{
    const struct draw_call *call = &splitter->draw->call;
    while (!splitter->rest.count && splitter->next_start < call->count) {
        uint32_t start = (uint32_t)splitter->next_start;
        uint32_t end = call->restart && call->index_size ? index_loops()->find_restart(call, start) : call->count;
        uint32_t count = assemble_count(&splitter->assembly, end - start);
        splitter->next_start = (uint64_t)end + 1;
        splitter->rest = (struct piece){start, end - start, 0, count, splitter->primitives};
        splitter->vertices += end - start;
        splitter->primitives += call->primitive == PRIMITIVE_POLYGON ? count > 0 : count;
        splitter->is_relayed = splitter->is_stippled && count > MAX_STIPPLED_RUN;
        splitter->in_order |= splitter->is_relayed;
    }
    return splitter->rest.count;
}

static void add_piece(struct splitter *splitter, struct job *job)
{
    struct piece *rest = &splitter->rest, *piece = &splitter->pieces[job->piece_count++];
    *piece = *rest;
    if (!splitter->is_stippled || splitter->is_relayed)
        piece->count = MIN(rest->count, splitter->job_size - job->primitive_count);
    job->primitive_count += piece->count;
    rest->first += piece->count;
    rest->count -= piece->count;
}

static void end_instance(struct splitter *splitter, struct job *job)
{
    const struct draw *draw = splitter->draw;
    uint32_t total = draw->call.instance_count, remaining = total - splitter->instance;
    if (!job->primitive_count)
        job->instance_count = remaining;
    else if (!splitter->has_split && remaining > 1)
        job->instance_count = CLAMP(splitter->job_size / job->primitive_count, 1, remaining);
    splitter->instance += job->instance_count;
    splitter->has_split = false;
    if (splitter->instance == total) {
        pipeline_count(draw->pipeline, COUNTER_VERTICES, (uint64_t)splitter->vertices * total);
        pipeline_count(draw->pipeline, COUNTER_PRIMITIVES, (uint64_t)splitter->primitives * total);
    }
}

bool splitter_next(struct splitter *splitter, struct job *job)
{
    if (splitter->instance == splitter->draw->call.instance_count)
        return false;
    if (!splitter->has_split)
        splitter->next_start = splitter->vertices = splitter->primitives = splitter->rest.count = 0;
    *job = (struct job){
        .draw = splitter->draw,
        .pieces = splitter->pieces,
        .first_instance = splitter->instance,
        .instance_count = 1,
        .continues_stipple = splitter->has_split && splitter->is_relayed && splitter->rest.first,
    };
    while (find_run(splitter)) {
        uint32_t room = splitter->is_relayed ? 1 : splitter->job_size;
        if (job->primitive_count >= room || job->piece_count == MAX_JOB_PIECES)
            return splitter->has_split = true;
        add_piece(splitter, job);
    }
    end_instance(splitter, job);
    return job->primitive_count;
}
