/* Turns a job into primitives with shaded vertices. A vertex that several corners of the job share is shaded once. */
#include "geometry/worker.h"

static bool assemble(struct worker *worker, uint32_t count)
{
    const struct job *job = worker->job;
    const struct pipeline *pipeline = worker->pipeline;
    struct assembly assembly = {job->draw->call.primitive, pipeline->input_corners,
                                pipeline->setup->state.first_vertex_provokes};
    size_t corner_count = (size_t)count * assembly.corner_count * job->instance_count;
    if (!array_reserve(&worker->corners, corner_count) || !array_reserve(&worker->tags, count * job->instance_count) ||
        !array_reserve(&worker->vertex_ids, corner_count + IR_LANES) ||
        !array_reserve(&worker->instance_ids, corner_count + IR_LANES))
        return false;

    size_t done = 0;
    worker->first_id = job->pieces->id + (assembly.primitive == PRIMITIVE_POLYGON ? 0 : job->pieces->first);
    for (const struct piece *piece = job->pieces; piece < job->pieces + job->piece_count; piece++) {
        struct piece in_job = *piece;
        in_job.id -= worker->first_id;
        assemble_piece(&assembly, &in_job, worker->corners.items + done * assembly.corner_count,
                       worker->tags.items + done);
        done += (size_t)piece->count * assemble_parts(assembly.primitive);
    }
    return true;
}

static uint32_t share_vertices(struct worker *worker, uint32_t corner_count)
{
    const struct pipeline *pipeline = worker->pipeline;
    const struct draw_call *call = &worker->job->draw->call;
    bool is_list = call->primitive == PRIMITIVE_POINTS || call->primitive == PRIMITIVE_LINES ||
                   call->primitive == PRIMITIVE_TRIANGLES || call->primitive == PRIMITIVE_PATCHES;
    struct corner_list list = {
        .corners = worker->corners.items,
        .count = corner_count,
        .consecutive = is_list && worker->job->piece_count == 1,
        .may_shade_extra =
            !shader_sees_invocations(pipeline->shaders[STAGE_VERTEX]) && !pipeline->counters[COUNTER_INVOCATIONS],
        .stride = pipeline->strides[STAGE_VERTEX],
        .vertex_ids = worker->vertex_ids.items,
    };
    return index_loops()->share_vertices(call, &list, &worker->vertex_table);
}

static void repeat_for_instances(struct worker *worker, uint32_t count, uint32_t corner_count, uint32_t vertex_count)
{
    const struct job *job = worker->job;
    uint32_t size = vertex_count * worker->pipeline->strides[STAGE_VERTEX];
    for (uint32_t instance = 0; instance < job->instance_count; instance++) {
        uint32_t *instance_ids = worker->instance_ids.items + instance * vertex_count,
                 id = job->first_instance + instance;
        for (uint32_t i = 0; i < vertex_count; i++)
            instance_ids[i] = id;
        if (!instance)
            continue;
        for (uint32_t i = 0; i < vertex_count; i++)
            worker->vertex_ids.items[instance * vertex_count + i] = worker->vertex_ids.items[i];
        for (uint32_t i = 0; i < corner_count; i++)
            worker->corners.items[instance * corner_count + i] = worker->corners.items[i] + instance * size;
        for (uint32_t i = 0; i < count; i++)
            worker->tags.items[instance * count + i] = worker->tags.items[i];
    }
}

bool worker_shade_vertices(struct worker *worker, struct primitive_list *list)
{
    const struct job *job = worker->job;
    const struct draw_call *call = &job->draw->call;
    uint32_t count = job->primitive_count * assemble_parts(call->primitive);
    uint32_t corner_count = count * worker->pipeline->input_corners;
    if (!assemble(worker, count))
        return false;
    const struct fetch_arrays *arrays = job->draw->arrays;
    const uint32_t *places = NULL;
    if (UNLIKELY(!arrays->routine_can_fetch) &&
        !(places = arena_copy(worker->arena, worker->corners.items, corner_count * sizeof(*places))))
        return false;

    uint32_t vertex_count = share_vertices(worker, corner_count);
    repeat_for_instances(worker, count, corner_count, vertex_count);
    vertex_count *= job->instance_count;
    worker_pad(worker->vertex_ids.items, vertex_count);
    worker_pad(worker->instance_ids.items, vertex_count);

    struct stage_arguments arguments = {
        .count = vertex_count,
        .base_vertex = call->index_size ? (uint32_t)call->base_vertex : 0,
        .base_instance = call->base_instance,
        .draw_id = call->draw_id,
        .view = call->view,
        .vertex_ids = worker->vertex_ids.items,
        .instance_ids = worker->instance_ids.items,
        .elements = worker->vertex_ids.items,
        .arrays = arrays->items,
    };
    if (UNLIKELY(places) && !worker_narrow_arrays(worker, places, corner_count, &arguments))
        return false;
    arguments.output = worker_alloc_vertices(worker, STAGE_VERTEX, vertex_count);
    *list = (struct primitive_list){arguments.output, worker->corners.items, worker->tags.items,
                                    count * job->instance_count, worker->pipeline->input_corners};
    if (!arguments.output || !worker_run_stage(worker, STAGE_VERTEX, &arguments, vertex_count))
        return false;
    /* Without their padding, the vertices of tiny draws take a fraction of the cache lines. */
    arena_give_back(worker->arena, (size_t)(-vertex_count % IR_LANES) * worker->pipeline->strides[STAGE_VERTEX]);
    return true;
}
