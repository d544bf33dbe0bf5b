#include "geometry/worker.h"

uint8_t *worker_alloc_vertices(struct worker *worker, enum stage stage, uint64_t count)
{
    uint64_t size = ALIGN_UP(count, IR_LANES) * worker->pipeline->strides[stage];
    return size <= INT32_MAX ? arena_alloc_raw(worker->arena, size, 64) : NULL;
}

bool worker_run_stage(struct worker *worker, enum stage stage, struct stage_arguments *arguments, uint32_t lanes)
{
    const struct draw *draw = worker->job->draw;
    arguments->shader = draw->arguments[stage];
    arguments->first_id = worker->first_id;
    arguments->setup = worker->pipeline->setup;
    pipeline_count(worker->pipeline, COUNTER_INVOCATIONS + stage, arguments->count);
    return routine_run(draw->routines[stage], arguments, &worker->scratch, lanes);
}

void worker_pad(void *list, uint32_t count)
{
    uint32_t *words = list;
    for (uint32_t last = count - 1; count % IR_LANES; count++)
        words[count] = words[last];
}

static bool keep_for_capture(struct worker *worker, const struct primitive_list *list, unsigned stream)
{
    struct job *job = worker->job;
    if (!job->captured)
        job->captured = arena_new(worker->arena, struct captured);
    const uint32_t *corners =
        arena_copy(worker->arena, list->corners, (size_t)list->count * list->corner_count * sizeof(*corners));
    if (!job->captured || !corners)
        return false;
    job->captured->streams[stream] =
        (struct primitive_list){list->vertices, corners, NULL, list->count, list->corner_count};
    return true;
}

bool worker_deliver(struct worker *worker, const struct primitive_list *list, unsigned stream)
{
    const struct pipeline *pipeline = worker->pipeline;
    pipeline_count(pipeline, COUNTER_GENERATED + stream, list->count);
    if (pipeline->capture && !keep_for_capture(worker, list, stream))
        return false;
    if (stream == 0 && !pipeline->setup->state.discard)
        worker_rasterize(worker, list);
    return true;
}

bool worker_run(struct worker *worker, struct job *job, struct scene *scene, unsigned chunk)
{
    const struct pipeline *pipeline = worker->pipeline = job->draw->pipeline;
    worker->job = job;
    binner_begin(&worker->binner, pipeline->setup);

    struct primitive_list list;
    if (!worker_shade_vertices(worker, &list))
        return false;
    if (pipeline->shaders[STAGE_EVALUATION] && !worker_tessellate(worker, &list))
        return false;
    if (!list.count)
        return true;
    scene->chunks[chunk].first_id = worker->first_id;
    bool delivered = pipeline->shaders[STAGE_GEOMETRY] ? worker_run_geometry_shader(worker, &list)
                                                       : worker_deliver(worker, &list, 0);
    return delivered && binner_finish(&worker->binner, scene, chunk, worker->arena);
}

void worker_free(struct worker *worker)
{
    word_array *lists[] = {&worker->corners,          &worker->tags,          &worker->vertex_ids,
                           &worker->instance_ids,     &worker->patch_corners, &worker->patch_numbers,
                           &worker->tessellated_tags, &worker->emitted,       &worker->emitted_corners,
                           &worker->emitted_tags};
    for (unsigned i = 0; i < ARRAY_LENGTH(lists); i++)
        array_free(lists[i]);
    tessellation_free(&worker->tessellation);
    binner_free(&worker->binner);
    routine_scratch_free(&worker->scratch);
}
