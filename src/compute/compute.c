/* A task is a run of work groups. A group's invocations fill whole batches, and its shared memory belongs to the
 * thread. Groups that need neither shared memory nor barriers lie side by side in the lanes, however small they are,
 * but no two share a subgroup. */
#include "compute/compute.h"

#include <string.h>

#include "shader/diagnostics.h"
#include "util/memory.h"
#include "util/pool.h"

#define TASK_INVOCATIONS 4096
#define TASKS_PER_THREAD 8

struct compute_key {
    uint32_t group_size[3];
};

struct compute_arguments {
    struct shader_arguments shader;
    uint8_t *shared_memory;
    uint32_t group_count[3];
    uint32_t group_id[3]; /* of the first group; the others follow it in x */
    uint32_t invocations;
};

struct compute_builder {
    struct shader_expansion shader;
    const struct compute_key *key;
    ir_value local_index, group_offset;
};

static bool groups_run_alone(const struct shader *shader)
{
    return shader->has_barrier || shader->layout.shared_size;
}

static uint32_t group_invocations(const struct compute_key *key)
{
    return key->group_size[0] * key->group_size[1] * key->group_size[2];
}

static uint32_t group_lanes(const struct shader *shader, const struct compute_key *key)
{
    return ALIGN_UP(group_invocations(key), shader->uses_subgroups ? SUBGROUP_SIZE : 1u);
}

/* The routine */

static ir_value vector_argument(struct ir_builder *b, size_t offset, unsigned component)
{
    return ir_load(b, IR_I32, ir_arguments(b), (int32_t)(offset + component * sizeof(uint32_t)), IR_CONSTANT);
}

static ir_value system_value(struct shader_expansion *expansion, enum system_value value, unsigned component)
{
    struct compute_builder *c = CONTAINER_OF(expansion, struct compute_builder, shader);
    struct ir_builder *b = expansion->b;
    const uint32_t *size = c->key->group_size;
    switch (value) {
    case SYSTEM_LOCAL_INDEX: return c->local_index;
    case SYSTEM_LOCAL_ID: {
        uint32_t step = (component > 0 ? size[0] : 1) * (component > 1 ? size[1] : 1);
        return ir_urem(b, ir_udiv(b, c->local_index, ir_int(b, step)), ir_int(b, size[component]));
    }
    case SYSTEM_GROUP_ID: {
        ir_value first = vector_argument(b, offsetof(struct compute_arguments, group_id), component);
        return component ? first : ir_iadd(b, first, c->group_offset);
    }
    case SYSTEM_GROUP_COUNT: return vector_argument(b, offsetof(struct compute_arguments, group_count), component);
    case SYSTEM_GROUP_SIZE: return ir_int(b, size[component]);
    default: return ir_int(b, 0);
    }
}

static void generate(struct ir_builder *b, const struct shader *shader, const void *key,
                     const struct texture_key *texture_keys)
{
    static const struct shader_hooks hooks = {.system_value = system_value};
    struct compute_builder c = {.key = key};
    c.shader = (struct shader_expansion){
        .b = b,
        .shader = shader,
        .texture_keys = texture_keys,
        .hooks = &hooks,
        .arguments_offset = offsetof(struct compute_arguments, shader),
        .shared_memory = load_argument(b, IR_I64, struct compute_arguments, shared_memory),
    };
    uint32_t size = group_lanes(shader, c.key);
    bool whole_batches = size % IR_LANES == 0;
    ir_value lane = shader_lane_number(b);
    c.group_offset = groups_run_alone(shader) ? ir_int(b, 0)
                     : whole_batches          ? ir_udiv(b, ir_batch(b), ir_int(b, size / IR_LANES))
                                              : ir_udiv(b, lane, ir_int(b, size));
    c.local_index = ir_isub(b, lane, ir_imul(b, c.group_offset, ir_int(b, size)));
    ir_value live = whole_batches ? ir_bool(b, true)
                                  : ir_ult(b, lane, load_argument(b, IR_I32, struct compute_arguments, invocations));
    if (size != group_invocations(c.key))
        live = ir_and(b, live, ir_ult(b, c.local_index, ir_int(b, group_invocations(c.key))));
    shader_expand(&c.shader, live, live);
}

/* The dispatch */

struct dispatch_run {
    const struct dispatch *dispatch;
    uint64_t group_total, task_groups;
    struct thread_memory {
        struct routine_scratch scratch;
        uint8_t *shared_memory;
    } * threads;
    atomic_bool failed;
};

static void run_task(void *data, unsigned task, unsigned thread)
{
    struct dispatch_run *run = data;
    const struct dispatch *dispatch = run->dispatch;
    struct thread_memory *memory = &run->threads[thread];
    uint32_t shared_size = shader_group_memory_size(dispatch->shader);
    if (!memory->shared_memory)
        memory->shared_memory = memory_alloc_storage(shared_size);
    const uint32_t *count = dispatch->group_count;
    struct compute_arguments arguments = {.shader = dispatch->arguments, .shared_memory = memory->shared_memory};
    memcpy(arguments.group_count, count, sizeof(arguments.group_count));

    uint64_t group = task * run->task_groups, end = MIN(group + run->task_groups, run->group_total);
    while (group < end && memory->shared_memory) {
        arguments.group_id[0] = (uint32_t)(group % count[0]);
        arguments.group_id[1] = (uint32_t)(group / count[0] % count[1]);
        arguments.group_id[2] = (uint32_t)(group / count[0] / count[1]);
        uint64_t rest_of_row = MIN(count[0] - arguments.group_id[0], TASK_INVOCATIONS);
        uint32_t groups = groups_run_alone(dispatch->shader) ? 1 : (uint32_t)MIN(end - group, rest_of_row);
        arguments.invocations = groups * dispatch->group_lanes;
        memset(memory->shared_memory, 0, shared_size);
        if (!routine_run(dispatch->routine, &arguments, &memory->scratch, arguments.invocations))
            break;
        group += groups;
    }
    if (group < end)
        run->failed = true;
}

bool compute_run(const struct dispatch *dispatch)
{
    const uint32_t *count = dispatch->group_count;
    unsigned seat_count = pool_seat_count();
    struct dispatch_run run = {.dispatch = dispatch, .group_total = (uint64_t)count[0] * count[1] * count[2]};
    uint64_t fair_share = DIVIDE_UP(run.group_total, (uint64_t)pool_thread_count() * TASKS_PER_THREAD);
    uint64_t least = MAX(DIVIDE_UP(IR_LANES, dispatch->group_lanes), run.group_total >> 24);
    run.task_groups = MAX(MIN(fair_share, TASK_INVOCATIONS / dispatch->group_lanes), least);
    run.threads = memory_alloc_array(seat_count, sizeof(*run.threads));
    if (!run.threads)
        return false;

    pool_run(run_task, &run, (unsigned)DIVIDE_UP(run.group_total, run.task_groups));
    for (unsigned thread = 0; thread < seat_count; thread++) {
        routine_scratch_free(&run.threads[thread].scratch);
        memory_free_storage(run.threads[thread].shared_memory, shader_group_memory_size(dispatch->shader));
    }
    memory_free(run.threads);
    return !run.failed;
}

struct dispatch *compute_record(const struct dispatch_command *command, struct arena *arena)
{
    const struct shader_bindings *bindings = command->bindings;
    struct compute_key key = {{command->group_size[0], command->group_size[1], command->group_size[2]}};
    struct shader_snapshot snapshot = {0};
    struct dispatch *dispatch = arena_new(arena, struct dispatch);
    if (!dispatch || !shader_snapshot_uniforms(&snapshot, bindings, arena) ||
        !shader_snapshot_resources(&snapshot, bindings, arena))
        return NULL;
    dispatch->shader = bindings->shader;
    dispatch->arguments = snapshot.arguments;
    dispatch->group_lanes = group_lanes(bindings->shader, &key);
    memcpy(dispatch->group_count, command->group_count, sizeof(dispatch->group_count));
    dispatch->routine = routine_find(&snapshot, generate, NULL, &key, sizeof(key), NULL);
    return dispatch->routine ? dispatch : NULL;
}
