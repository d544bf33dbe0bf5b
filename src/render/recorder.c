#include "render/recorder.h"

#include <string.h>

#include "geometry/arrays.h"
#include "geometry/stage.h"
#include "render/sheets.h"

/* Beside the caller's changes, those that follow from them. */
enum {
    CHANGED_PIPELINE = DRAW_ALL + 1,
    CHANGED_KEYS0 = CHANGED_PIPELINE << 1, /* the texture keys, with a bit for each stage */
};

void recorder_free(struct recorder *recorder)
{
    if (recorder->empty_fragment_shader)
        resource_release(&recorder->empty_fragment_shader->resource);
}

void recorder_start(struct recorder *recorder, struct batch *batch)
{
    recorder->batch = batch;
    memset(recorder->stages, 0, sizeof(recorder->stages));
    recorder->draw = (struct draw){0};
    recorder->stale = DRAW_ALL;
}

static struct shader *empty_fragment_shader(struct recorder *recorder)
{
    if (recorder->empty_fragment_shader)
        return recorder->empty_fragment_shader;
    struct shader *shader = shader_create(STAGE_FRAGMENT);
    struct ir_builder *b = shader ? ir_begin("empty") : NULL;
    if (b && shader_finish(shader, b))
        recorder->empty_fragment_shader = shader;
    else if (shader)
        resource_release(&shader->resource);
    return recorder->empty_fragment_shader;
}

/* Declaring */

/* The geometry runs before all else in the batch, and the fragments after its other commands. */
static bool declare(struct recorder *recorder, struct use use, bool in_geometry)
{
    struct batch_use *held = batch_hold(recorder->batch, use.resource);
    if (!held)
        return false;
    if (use.access == ACCESS_READ)
        recorder->must_follow |= held->flags & (in_geometry ? WRITTEN : WRITTEN_BY_PASS);
    held->flags |= USED_BY_PASS | (use.access == ACCESS_WRITE ? WRITTEN_BY_PASS : 0) |
                   (in_geometry ? USED_BY_GEOMETRY : 0) | (use.by_texel ? USED_BY_TEXEL : 0);
    return true;
}

static bool declare_for_geometry(void *recorder, struct use use)
{
    return declare(recorder, use, true);
}

static bool declare_for_fragments(void *recorder, struct use use)
{
    return declare(recorder, use, false);
}

static bool is_declared_for_geometry(void *recorder, struct use use)
{
    return batch_flags(((struct recorder *)recorder)->batch, use.resource) & USED_BY_GEOMETRY;
}

static bool is_declared_for_fragments(void *recorder, struct use use)
{
    return batch_flags(((struct recorder *)recorder)->batch, use.resource) & USED_BY_PASS;
}

/* A page is declared once for a batch. The render target is often resident too, and each draw would otherwise have to
 * follow the last. */
static bool declare_handles(struct recorder *recorder, const struct shader_bindings *bindings, enum stage stage)
{
    if (stage == STAGE_FRAGMENT)
        return uses_of_handles(bindings, declare_for_fragments, is_declared_for_fragments, recorder);
    return uses_of_handles(bindings, declare_for_geometry, is_declared_for_geometry, recorder);
}

static bool declare_target(struct recorder *recorder, const struct render_target *target)
{
    for (unsigned index = 0; index < SURFACE_COUNT; index++) {
        struct image *image = render_target_surface(target, index)->image;
        for (; image; image = image->resolves_to) {
            if (!declare_for_fragments(recorder, use_to_write(image)))
                return false;
        }
    }
    return declare_for_geometry(recorder, use_to_read(recorder->clock));
}

/* Draws need no order among themselves to add to a counter, so to them it is as something read. */
static bool declare_counters(struct recorder *recorder, const struct draw_state *state)
{
    for (unsigned kind = 0; kind < COUNTER_KIND_COUNT; kind++) {
        if (state->counters[kind] && !declare_for_geometry(recorder, use_to_read(state->counters[kind])))
            return false;
    }
    for (unsigned index = 0; state->capture && index < MAX_CAPTURE_BUFFERS; index++) {
        struct resource *owner = state->capture->buffers[index].owner;
        if (owner && !declare_for_geometry(recorder, use_to_write(owner)))
            return false;
    }
    return true;
}

/* Recording */

static bool record_resources(struct recorder *recorder, const struct draw_state *state, enum stage stage,
                             unsigned *changes)
{
    const struct shader_bindings *bindings = &state->stages[stage];
    struct shader_snapshot *snapshot = &recorder->stages[stage], before = *snapshot;
    if (!batch_hold(recorder->batch, &bindings->shader->resource) ||
        !uses_of_stage(bindings, stage == STAGE_FRAGMENT ? declare_for_fragments : declare_for_geometry, recorder) ||
        (UNLIKELY(bindings->shader->handle_kinds) && !declare_handles(recorder, bindings, stage)) ||
        !shader_snapshot_resources(snapshot, bindings, &recorder->batch->arena))
        return false;
    if (stage == STAGE_FRAGMENT)
        sheets_choose(recorder->batch, snapshot, &state->target);
    size_t size = shader_key_count(snapshot->shader) * sizeof(struct texture_key);
    if (before.shader != snapshot->shader || (size && memcmp(before.keys, snapshot->keys, size) != 0))
        *changes |= CHANGED_KEYS0 << stage;
    return true;
}

static bool record_stages(struct recorder *recorder, const struct draw_state *state, unsigned *changes)
{
    for (enum stage stage = STAGE_VERTEX; stage < STAGE_COMPUTE; stage++) {
        const struct shader_bindings *bindings = &state->stages[stage];
        struct shader_snapshot *snapshot = &recorder->stages[stage];
        if (!bindings->shader) {
            snapshot->shader = NULL;
            continue;
        }
        if (*changes & (DRAW_SHADERS | DRAW_RESOURCES) && !record_resources(recorder, state, stage, changes))
            return false;
        if (*changes & (DRAW_SHADERS | DRAW_UNIFORMS) &&
            !shader_snapshot_uniforms(snapshot, bindings, &recorder->batch->arena))
            return false;
        *(stage == STAGE_FRAGMENT ? &recorder->draw.raster.shader : &recorder->draw.arguments[stage]) =
            snapshot->arguments;
    }
    struct shader_snapshot *fragment = &recorder->stages[STAGE_FRAGMENT];
    return fragment->shader || (fragment->shader = empty_fragment_shader(recorder));
}

static bool record_indices(struct recorder *recorder, struct draw_call *call)
{
    if (!call->index_size)
        return true;
    struct buffer_range *indices = &call->indices;
    size_t start = (size_t)call->first * call->index_size;
    if (!indices->owner) {
        call->count = indices->data ? call->count : 0;
        indices->data =
            arena_copy(&recorder->batch->arena, indices->data + start, (size_t)call->count * call->index_size);
        return indices->data != NULL;
    }
    /* Indices past the end of the buffer draw nothing. */
    start = MIN(start, indices->size);
    call->count = (uint32_t)MIN(call->count, (indices->size - start) / call->index_size);
    indices->data += start;
    return declare_for_geometry(recorder, use_to_read(indices->owner));
}

static bool record_arrays(struct recorder *recorder, const struct vertex_input *input)
{
    struct draw *draw = &recorder->draw;
    for_each_bit (attribute, draw->pipeline->attributes) {
        const struct buffer_range *range = &input->arrays[attribute].range;
        if (range->owner && !declare_for_geometry(recorder, use_to_read(range->owner)))
            return false;
    }
    draw->arrays = arrays_snapshot(&recorder->batch->arena, input, draw->pipeline->attributes, &draw->call,
                                   &recorder->arrays_copied);
    return draw->arrays != NULL;
}

static bool find_routines(struct recorder *recorder, const struct draw_state *state, unsigned changes)
{
    static routine_generator *const generators[] = {vertex_stage_generate, control_stage_generate,
                                                    evaluation_stage_generate, geometry_stage_generate};
    struct draw *draw = &recorder->draw;
    const struct pipeline *pipeline = draw->pipeline;
    for (enum stage stage = STAGE_VERTEX; stage <= pipeline->last; stage++) {
        unsigned causes = CHANGED_PIPELINE | CHANGED_KEYS0 << stage | (stage == STAGE_VERTEX ? DRAW_INPUT : 0);
        if (!pipeline->shaders[stage] || !(changes & causes))
            continue;
        const void *key = &pipeline->keys[stage];
        size_t size = sizeof(pipeline->keys[stage]);
        struct vertex_key vertex_key;
        if (stage == STAGE_VERTEX) {
            memset(&vertex_key, 0, sizeof(vertex_key));
            vertex_key.output = pipeline->keys[stage].output;
            arrays_describe(&state->input, pipeline->attributes, &vertex_key);
            key = &vertex_key;
            size = sizeof(vertex_key);
        }
        const struct routine_parts *parts = stage == STAGE_VERTEX ? &vertex_stage_parts : NULL;
        struct routine *routine =
            routine_find(&recorder->stages[stage], generators[stage], parts, key, size, draw->routines[stage]);
        if (!batch_take_routine(recorder->batch, routine))
            return false;
        draw->routines[stage] = routine;
    }
    return true;
}

static _Atomic uint64_t *counter_value(const struct draw_state *state, enum counter_kind kind)
{
    return state->counters[kind] ? &state->counters[kind]->value : NULL;
}

static bool record_fragment_pipeline(struct recorder *recorder, const struct draw_state *state)
{
    const struct pipeline *pipeline = recorder->draw.pipeline;
    struct fragment_request request = {
        .stage = &recorder->stages[STAGE_FRAGMENT],
        .setup = pipeline->setup,
        .ops = &state->fragment,
        .target = &state->target,
        .layout = &pipeline->keys[pipeline->last].output.layout,
        .kinds = pipeline->kinds,
        .vertex_count = pipeline->output_corners,
        .samples_passed = counter_value(state, COUNTER_SAMPLES),
        .invocations = counter_value(state, COUNTER_INVOCATIONS + STAGE_FRAGMENT),
        .trace = recorder->trace,
    };
    struct fragment_pipeline *fragment = arena_new(&recorder->batch->arena, struct fragment_pipeline);
    recorder->draw.raster.fragment = fragment;
    if (!fragment)
        return false;
    fragment_pipeline_init(fragment, &request);
    bool kept = batch_take_routine(recorder->batch, fragment->block_routine);
    return batch_take_routine(recorder->batch, fragment->quad_routine) && kept;
}

/* Primitives of one class give the same pipeline, unless edge flags are in use. */
static bool needs_pipeline(const struct recorder *recorder, const struct draw_state *state, enum primitive primitive,
                           unsigned changes)
{
    if (changes & (DRAW_SHADERS | DRAW_RASTER | DRAW_TARGET | DRAW_COUNTERS))
        return true;
    enum primitive last = recorder->draw.call.primitive;
    if (state->raster.polygon_mode[0] != POLYGON_FILL || state->raster.polygon_mode[1] != POLYGON_FILL)
        return primitive != last || changes & DRAW_INPUT;
    return primitive != last &&
           (MIN(primitive, last) < PRIMITIVE_TRIANGLES || MAX(primitive, last) > PRIMITIVE_POLYGON);
}

static bool record(struct recorder *recorder, const struct draw_state *state, const struct draw_call *call)
{
    struct draw *draw = &recorder->draw;
    unsigned changes = recorder->stale;
    if (changes & (DRAW_SHADERS | DRAW_UNIFORMS | DRAW_RESOURCES) && !record_stages(recorder, state, &changes))
        return false;
    if (needs_pipeline(recorder, state, call->primitive, changes)) {
        draw->pipeline = pipeline_describe(&recorder->batch->arena, state, recorder->stages[STAGE_FRAGMENT].shader,
                                           call->primitive, recorder->trace);
        if (!draw->pipeline)
            return false;
        draw->raster.setup = draw->pipeline->setup;
        changes |= CHANGED_PIPELINE;
    }
    draw->call = *call;
    draw->raster.view = call->view;
    if (!record_indices(recorder, &draw->call))
        return false;
    if ((changes & (DRAW_INPUT | CHANGED_PIPELINE) || recorder->arrays_copied) &&
        !record_arrays(recorder, &state->input))
        return false;
    if (changes & (DRAW_FRAGMENT | CHANGED_PIPELINE | CHANGED_KEYS0 << STAGE_FRAGMENT) &&
        !record_fragment_pipeline(recorder, state))
        return false;
    /* Last, so that a draw that samples its own target does not have to follow itself. */
    if ((changes & DRAW_TARGET && !declare_target(recorder, &state->target)) ||
        (changes & DRAW_COUNTERS && !declare_counters(recorder, state)))
        return false;
    return find_routines(recorder, state, changes);
}

const struct draw *recorder_record(struct recorder *recorder, const struct draw_state *state,
                                   const struct draw_call *call)
{
    recorder->must_follow = false;
    bool recorded = record(recorder, state, call);
    recorder->stale = recorded ? 0 : DRAW_ALL;
    return recorded ? arena_copy(&recorder->batch->arena, &recorder->draw, sizeof(recorder->draw)) : NULL;
}
