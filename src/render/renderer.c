/* Decides which batch a command goes in, when that batch is closed, and what the caller has to wait for. */
#include "render/renderer.h"

#include <inttypes.h>
#include <string.h>

#include "geometry/splitter.h"
#include "render/budgets.h"
#include "render/device.h"
#include "render/observer.h"
#include "render/recorder.h"
#include "util/clock.h"
#include "util/float_state.h"
#include "util/log.h"
#include "util/options/options.h"

/* Commands that move fewer bytes than this are over before another thread could wake to them. */
#define DELEGATED_COST ((uint64_t)256 << 10)
#define INVOCATION_COST 64
/* A program that has asked this often whether work is done, and given no more, has nothing better to do than help. */
#define IDLE_POLLS 64

struct renderer {
    struct queue queue;
    struct recorder recorder; /* has the open batch, which is NULL until one is needed */
    void *client;
    struct resource clock; /* every command reads it, so one that writes it stands between all earlier and later ones */
    ARRAY(struct use) dispatch_uses;
    int64_t others_orphans; /* a guess at the size of those that other renderers hold */
    unsigned polls;
    bool has_effects; /* of the last draw's state */
};

struct renderer *renderer_create(void *client)
{
    struct renderer *renderer = memory_alloc(sizeof(*renderer));
    if (!renderer)
        return NULL;
    queue_init(&renderer->queue);
    resource_init(&renderer->clock, NULL);
    renderer->client = client;
    renderer->recorder.clock = &renderer->clock;
    recorder_start(&renderer->recorder, NULL);
    return renderer;
}

void renderer_destroy(struct renderer *renderer)
{
    if (!renderer)
        return;
    renderer_finish(renderer);
    if (renderer->recorder.batch)
        batch_destroy(renderer->recorder.batch);
    queue_free(&renderer->queue);
    recorder_free(&renderer->recorder);
    array_free(&renderer->dispatch_uses);
    memory_free(renderer);
}

/* Batches */

static struct batch *open_batch(struct renderer *renderer)
{
    if (UNLIKELY(!renderer->recorder.batch))
        renderer->recorder.batch = queue_new_batch(&renderer->queue);
    return renderer->recorder.batch;
}

static bool is_full(const struct renderer *renderer, const struct batch *batch)
{
    return batch->items.count + batch->commands.count >= BATCH_COMMANDS || batch->arena.used > BATCH_BYTES ||
           batch->routine_count >= BATCH_ROUTINES ||
           (batch->pass_cost >= ROUND_COST_LEAST &&
            batch->pass_cost >= budget_round_cost(renderer->queue.crew.was_pixel_bound));
}

/* Gives the open batch to the device, and returns its slot, or 0 if there is nothing in it. The caller then has to wait
 * for something, or start the device. A program cannot know when a batch of draws fills up, so that alone does not make
 * it overdue. */
static uint64_t hand_over(struct renderer *renderer)
{
    struct batch *batch = renderer->recorder.batch;
    if (!batch || !batch->uses.count)
        return 0;
    if (batch_is_empty(batch)) {
        batch_reset(batch);
        recorder_start(&renderer->recorder, batch);
        return 0;
    }
    recorder_start(&renderer->recorder, NULL);
    renderer->polls = 0;
    bool is_overdue = batch->commands.count || renderer->has_effects || !is_full(renderer, batch);
    bool uses_exposed = batch->uses_exposed;
    uint64_t slot = device_submit(&renderer->queue, batch, is_overdue);
    if (uses_exposed)
        device_wait(&renderer->queue, slot, CLOCK_NEVER);
    return slot;
}

/* For predictions. Here there is no worker, so the batch runs at once. */
static void start_timed(struct renderer *renderer)
{
    int64_t start = clock_now();
    renderer_finish(renderer);
    log_line("at %" PRId64 " ns, a batch that the program would not wait for took %" PRId64 " ns", start,
             clock_now() - start);
}

static void start(struct renderer *renderer)
{
    unsigned debug = options_get()->debug;
    if (UNLIKELY(debug & (DEBUG_SYNC | DEBUG_TASKS)))
        (debug & DEBUG_SYNC ? renderer_finish : start_timed)(renderer);
    else if (hand_over(renderer))
        device_start(&renderer->queue);
}

static void finish_open_batch(struct renderer *renderer)
{
    device_wait(&renderer->queue, hand_over(renderer), CLOCK_NEVER);
}

/* After hand_over. What was to be waited for may have finished meanwhile. */
static void wait_or_start(struct renderer *renderer, uint64_t slots)
{
    if (slots)
        device_wait(&renderer->queue, slots, CLOCK_NEVER);
    else
        device_start(&renderer->queue);
}

void renderer_limit_orphans(struct renderer *renderer)
{
    int64_t size = atomic_load_explicit(&resource_orphaned_size, memory_order_relaxed);
    if (UNLIKELY(size < renderer->others_orphans))
        renderer->others_orphans = MAX(size, 0);
    if (LIKELY(size - renderer->others_orphans <= ORPHAN_BYTES))
        return;
    device_wait(&renderer->queue, renderer->queue.slots, CLOCK_NEVER);
    if (resource_orphaned_size - renderer->others_orphans > ORPHAN_BYTES) {
        renderer_finish(renderer);
        renderer->others_orphans = resource_orphaned_size;
    }
}

static void start_if_full(struct renderer *renderer)
{
    if (UNLIKELY(is_full(renderer, renderer->recorder.batch)))
        start(renderer);
}

/* Waiting */

struct fence renderer_mark(const struct renderer *renderer)
{
    const struct batch *batch = renderer->recorder.batch;
    return (struct fence){renderer->queue.id, renderer->queue.submitted + (batch && !batch_is_empty(batch))};
}

struct fence renderer_flush(struct renderer *renderer)
{
    start(renderer);
    device_make_overdue(&renderer->queue);
    return renderer_mark(renderer);
}

void renderer_finish(struct renderer *renderer)
{
    hand_over(renderer);
    device_wait(&renderer->queue, renderer->queue.slots, CLOCK_NEVER);
}

bool renderer_wait(struct renderer *renderer, struct fence fence, uint64_t timeout)
{
    /* A time-out of centuries is none. */
    int64_t deadline = timeout > INT64_MAX / 2 ? CLOCK_NEVER : clock_now() + (int64_t)timeout;
    if (renderer && fence.queue == renderer->queue.id && fence.number > renderer->queue.submitted) {
        if (deadline == CLOCK_NEVER)
            renderer_finish(renderer);
        else
            start(renderer);
    }
    uint64_t slots = device_slots_before(fence);
    if (slots && !timeout && (!renderer || ++renderer->polls < IDLE_POLLS))
        return false;
    return device_wait(renderer ? &renderer->queue : NULL, slots, deadline);
}

static bool open_batch_has(const struct renderer *renderer, const struct resource *resource, unsigned flags)
{
    return renderer && renderer->recorder.batch && batch_flags(renderer->recorder.batch, resource) & flags;
}

bool renderer_is_recording(const struct renderer *renderer, const struct resource *resource)
{
    return open_batch_has(renderer, resource, USED);
}

bool renderer_is_busy(const struct renderer *renderer, const struct resource *resource, enum access access)
{
    return device_slots_blocking(resource, access) ||
           open_batch_has(renderer, resource, access == ACCESS_WRITE ? USED : WRITTEN);
}

static void wait_for_access(struct renderer *renderer, const struct resource *resource, enum access access)
{
    if (open_batch_has(renderer, resource, access == ACCESS_WRITE ? USED : WRITTEN) && hand_over(renderer))
        wait_or_start(renderer, device_slots_blocking(resource, access));
    else
        device_wait(renderer ? &renderer->queue : NULL, device_slots_blocking(resource, access), CLOCK_NEVER);
}

void renderer_sync(struct renderer *renderer, const struct resource *resource, enum access access)
{
    if (observers_watch(COMMAND_TOUCH) && renderer) {
        struct use use = {(struct resource *)resource, access, false};
        observers_before(renderer->client, &(struct command){.kind = COMMAND_TOUCH, COMMAND_USES(use)});
    }
    wait_for_access(renderer, resource, access);
}

void renderer_sync_loosely(struct renderer *renderer, const struct resource *resource)
{
    if (open_batch_has(renderer, resource, USED_BY_COMMANDS))
        wait_for_access(renderer, resource, ACCESS_WRITE);
    else
        device_wait(&renderer->queue, device_slots_blocking(resource, ACCESS_WRITE) & device_slots_overdue(),
                    CLOCK_NEVER);
}

/* Failures */

void renderer_note_failure(struct renderer *renderer)
{
    queue_note(&renderer->queue, OUTCOME_NO_MEMORY);
}

bool renderer_take_failure(struct renderer *renderer)
{
    atomic_bool *starved = &renderer->queue.starved;
    return atomic_load_explicit(starved, memory_order_relaxed) && atomic_exchange(starved, false) &&
           !renderer->queue.lost;
}

bool renderer_is_lost(const struct renderer *renderer)
{
    return renderer->queue.lost;
}

/* Observers */

static observer_set show_before(struct renderer *renderer, const struct command *command)
{
    return observers_watch(command->kind) ? observers_before(renderer->client, command) : 0;
}

static void show_after(struct renderer *renderer, const struct command *command, observer_set waiting)
{
    renderer_finish(renderer);
    observers_after(renderer->client, command, waiting);
}

/* Draws */

static bool has_effects(const struct draw_state *state)
{
    bool effects = state->capture || state->sink;
    for (enum stage stage = STAGE_VERTEX; stage < STAGE_COMPUTE; stage++)
        effects |= state->stages[stage].shader && state->stages[stage].shader->writes_memory;
    return effects;
}

static bool same_target(const struct render_target *a, const struct render_target *b)
{
    for (unsigned index = 0; index < SURFACE_COUNT; index++) {
        const struct surface *ours = render_target_surface(a, index), *theirs = render_target_surface(b, index);
        if (ours->image != theirs->image || ours->layer != theirs->layer)
            return false;
    }
    return a->width == b->width && a->height == b->height;
}

/* Patches have to be tessellated, and nothing else can be. */
static bool stages_fit(const struct draw_state *state, enum primitive primitive)
{
    bool tessellates = state->stages[STAGE_EVALUATION].shader != NULL;
    if (primitive == PRIMITIVE_PATCHES ? !tessellates || !state->patch_vertices
                                       : tessellates || state->stages[STAGE_CONTROL].shader)
        return false;
    return state->stages[STAGE_VERTEX].shader != NULL;
}

/* A draw with effects has a batch to itself, since the jobs of a pass run in any order. */
static bool needs_new_batch(struct renderer *renderer, const struct draw_state *state)
{
    const struct batch *batch = renderer->recorder.batch;
    unsigned stale = renderer->recorder.stale;
    if (stale & (DRAW_SHADERS | DRAW_COUNTERS))
        renderer->has_effects = has_effects(state);
    return renderer->has_effects ||
           (stale & DRAW_TARGET && batch && batch->items.count && !same_target(&batch->target, &state->target));
}

/* To copy arrays from the program's own memory, the recorder has to read the indices. */
static void wait_for_indices(struct renderer *renderer, const struct draw_state *state, const struct resource *indices)
{
    const struct batch *batch = renderer->recorder.batch;
    if (LIKELY(!device_slots_blocking(indices, ACCESS_READ) && !(batch && batch->commands.count)))
        return;
    for (unsigned attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++) {
        const struct vertex_array *array = &state->input.arrays[attribute];
        if (!array->range.owner && array->stride)
            wait_for_access(renderer, indices, ACCESS_READ);
    }
}

static const struct draw *record_draw(struct renderer *renderer, const struct draw_state *state,
                                      const struct draw_call *call)
{
    struct batch *batch = open_batch(renderer);
    if (!batch)
        return NULL;
    float_state saved = float_state_enter();
    const struct draw *draw = recorder_record(&renderer->recorder, state, call);
    float_state_leave(saved);
    if (LIKELY(!renderer->recorder.must_follow) || batch_is_empty(batch))
        return draw;
    start(renderer);
    return record_draw(renderer, state, call);
}

static void add_draw(struct renderer *renderer, const struct draw_state *state, const struct draw_call *call)
{
    renderer_limit_orphans(renderer);
    if (needs_new_batch(renderer, state))
        start(renderer);
    if (call->index_size && call->indices.owner)
        wait_for_indices(renderer, state, call->indices.owner);

    const struct draw *draw = record_draw(renderer, state, call);
    struct batch *batch = renderer->recorder.batch;
    if (!draw || !array_push(&batch->items, (struct pass_item){.draw = draw})) {
        renderer_note_failure(renderer);
        start(renderer);
        return;
    }
    if (batch->items.count == 1)
        batch->target = state->target;
    batch->pass_cost += draw_cost(draw);
    if (LIKELY(!renderer->has_effects))
        start_if_full(renderer);
    else if (state->capture || state->sink)
        finish_open_batch(renderer);
    else
        start(renderer);
}

static __attribute__((noinline)) void add_observed_draw(struct renderer *renderer, const struct draw_state *state,
                                                        const struct draw_call *call)
{
    struct recorder *recorder = &renderer->recorder;
    struct fragment_trace trace = {0};
    struct command command = {.kind = COMMAND_DRAW,
                              .arguments = &(struct draw_command){state, call, state->sink ? NULL : &trace}};
    observer_set waiting = show_before(renderer, &command);
    if (trace.is_wanted) {
        recorder->trace = &trace;
        recorder->stale = DRAW_ALL;
    }
    add_draw(renderer, state, call);
    if (trace.is_wanted) {
        recorder->trace = NULL;
        recorder->stale = DRAW_ALL;
    }
    if (waiting)
        show_after(renderer, &command, waiting);
}

void renderer_draw(struct renderer *renderer, const struct draw_state *state, unsigned changes,
                   const struct draw_call *call)
{
    renderer->recorder.stale |= changes;
    if (!call->count || !call->instance_count || !stages_fit(state, call->primitive))
        return;
    if (observers_watch(COMMAND_DRAW))
        add_observed_draw(renderer, state, call);
    else
        add_draw(renderer, state, call);
}

/* Other commands */

static bool any_use_is_busy(const struct renderer *renderer, const struct command *command)
{
    for (const struct use *use = command->uses; use < command->uses + command->use_count; use++) {
        if (renderer_is_busy(renderer, use->resource, use->access))
            return true;
    }
    return false;
}

static bool any_use_is_exposed(const struct command *command)
{
    for (const struct use *use = command->uses; use < command->uses + command->use_count; use++) {
        if (use->resource->is_exposed)
            return true;
    }
    return false;
}

static bool run_at_once(struct renderer *renderer, const struct command *command)
{
    for (const struct use *use = command->uses; use < command->uses + command->use_count; use++)
        wait_for_access(renderer, use->resource, use->access);
    float_state saved = float_state_enter();
    enum outcome outcome = command_run(command);
    float_state_leave(saved);
    return outcome == OUTCOME_DONE;
}

static bool add_command(struct renderer *renderer, const struct command *command)
{
    struct batch *batch = renderer->recorder.batch;
    if (batch && !batch_can_take(batch, command))
        start(renderer);
    if (!(batch = open_batch(renderer)) || !batch_add_command(batch, command))
        return false;
    if (command->timing == RUN_SOON || any_use_is_exposed(command) ||
        (!batch->items.count && batch->command_cost >= DELEGATED_COST))
        start(renderer);
    else
        start_if_full(renderer);
    return true;
}

/* If there is no memory to record a command, most can still run. */
static bool place_command(struct renderer *renderer, const struct command *command)
{
    renderer_limit_orphans(renderer);
    if (command->record)
        return add_command(renderer, command);
    bool waits =
        command->timing != RUN_AT_ONCE && (command->cost >= DELEGATED_COST || any_use_is_busy(renderer, command));
    return (waits && add_command(renderer, command)) || run_at_once(renderer, command);
}

static bool submit(struct renderer *renderer, const struct command *command)
{
    for (const struct use *use = command->uses; use < command->uses + command->use_count; use++) {
        if (use->access == ACCESS_WRITE)
            resource_revise(use->resource);
    }
    observer_set waiting = show_before(renderer, command);
    bool placed = place_command(renderer, command);
    if (waiting)
        show_after(renderer, command, waiting);
    return placed;
}

bool renderer_submit(struct renderer *renderer, const struct command *command)
{
    struct use uses[MAX_COMMAND_USES + 1] = {use_to_read(&renderer->clock)};
    struct command whole = *command;
    whole.uses = uses;
    whole.use_count = 1;
    for (unsigned index = 0; index < command->use_count; index++) {
        if (command->uses[index].resource)
            uses[whole.use_count++] = command->uses[index];
    }
    return submit(renderer, &whole);
}

static const void *record_dispatch(const void *arguments, struct batch *batch)
{
    struct dispatch *dispatch = compute_record(arguments, &batch->arena);
    return dispatch && batch_take_routine(batch, dispatch->routine) ? dispatch : NULL;
}

static bool run_dispatch(const void *dispatch)
{
    return compute_run(dispatch);
}

static bool list_use(void *renderer, struct use use)
{
    return array_push(&((struct renderer *)renderer)->dispatch_uses, use);
}

void renderer_dispatch(struct renderer *renderer, const struct dispatch_command *dispatch)
{
    struct command command = {
        .kind = COMMAND_DISPATCH,
        .cost = INVOCATION_COST,
        .arguments = dispatch,
        .record = record_dispatch,
        .run = run_dispatch,
        .shader = dispatch->bindings->shader,
    };
    for (unsigned axis = 0; axis < 3; axis++)
        command.cost = MIN(command.cost * dispatch->group_count[axis] * dispatch->group_size[axis], DELEGATED_COST);
    renderer->dispatch_uses.count = 0;
    bool listed = list_use(renderer, use_to_read(&renderer->clock)) &&
                  uses_of_stage(dispatch->bindings, list_use, renderer) &&
                  uses_of_handles(dispatch->bindings, list_use, NULL, renderer);
    command.uses = renderer->dispatch_uses.items;
    command.use_count = renderer->dispatch_uses.count;
    float_state saved = float_state_enter();
    if (!listed || !submit(renderer, &command))
        renderer_note_failure(renderer);
    float_state_leave(saved);
}

static bool run_clear(const void *arguments)
{
    const struct scene_clear *clear = arguments;
    for (int layer = 0; layer < clear->layers; layer++)
        image_clear(clear->surface.image, clear->surface.layer + layer, clear->rect, clear->words, clear->mask);
    return true;
}

/* A clear of the pass's own target is done tile by tile, in its turn among the draws. */
static bool add_clear_to_pass(struct renderer *renderer, const struct scene_clear *clear)
{
    struct batch *batch = renderer->recorder.batch;
    struct rect rect = clear->rect;
    if (!open_batch_has(renderer, &clear->surface.image->resource, WRITTEN_BY_PASS) || !batch->items.count ||
        rect.x + rect.width > batch->target.width || rect.y + rect.height > batch->target.height)
        return false;
    const struct scene_clear *copy = arena_copy(&batch->arena, clear, sizeof(*clear));
    if (!copy || !array_push(&batch->items, (struct pass_item){.clear = copy}))
        return false;
    resource_revise(&clear->surface.image->resource);
    /* The next draw may sample the image, and then has to see this. */
    renderer->recorder.stale |= DRAW_RESOURCES;
    start_if_full(renderer);
    return true;
}

void renderer_clear(struct renderer *renderer, const struct surface *surface, int layers, struct rect rect,
                    const uint32_t words[4], const uint32_t mask[4])
{
    struct image *image = surface->image;
    struct scene_clear clear = {.surface = *surface, .layers = layers};
    clear.rect = rect_intersect(rect, (struct rect){0, 0, image->width, image->height});
    memcpy(clear.words, words, sizeof(clear.words));
    memcpy(clear.mask, mask, sizeof(clear.mask));
    if (rect_is_empty(clear.rect) || (!observers_watch(COMMAND_CLEAR) && add_clear_to_pass(renderer, &clear)))
        return;
    renderer_submit(renderer, &(struct command){.kind = COMMAND_CLEAR,
                                                COMMAND_USES(use_to_write(image)),
                                                COMMAND_ARGUMENTS(&clear),
                                                .run = run_clear});
}

struct time_stamp {
    struct counter *counter;
    bool subtracts;
    int64_t steady_time; /* that of the thread which asked, or 0 */
};

static bool run_time_stamp(const void *arguments)
{
    const struct time_stamp *stamp = arguments;
    int64_t now = stamp->steady_time ? stamp->steady_time : clock_now();
    stamp->counter->value += (uint64_t)(stamp->subtracts ? -now : now);
    return true;
}

void renderer_stamp_time(struct renderer *renderer, struct counter *counter, bool subtracts)
{
    struct time_stamp stamp = {counter, subtracts, &kiln_private_steady_clock ? clock_of_program() : 0};
    submit(renderer, &(struct command){.kind = COMMAND_QUERY,
                                       .timing = RUN_SOON,
                                       COMMAND_USES(use_to_write(&renderer->clock), use_to_write(counter)),
                                       COMMAND_ARGUMENTS(&stamp),
                                       .run = run_time_stamp});
}
