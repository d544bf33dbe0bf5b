/* Decides when pending work has to run. All of it has one render target, and writes nothing but that target and the
 * counters: a draw with any other effect runs alone. */
#include "render/renderer.h"

#include <string.h>

#include "render/queue.h"
#include "render/recorder.h"
#include "util/float_state.h"

/* What pending work may hold in copies of state and vertices, and in buffers and images that the program has let go of.
 */
#define RECORDING_BUDGET ((size_t)8 << 20)
#define ORPHAN_BUDGET ((size_t)12 << 20)

struct renderer {
    struct recorder recorder;
    struct queue queue;
    bool has_effects; /* of the last draw's state */
};

struct renderer *renderer_create(void)
{
    struct renderer *renderer = memory_alloc(sizeof(*renderer));
    if (renderer)
        recorder_init(&renderer->recorder);
    return renderer;
}

void renderer_destroy(struct renderer *renderer)
{
    if (!renderer)
        return;
    renderer_flush(renderer);
    queue_free(&renderer->queue);
    recorder_free(&renderer->recorder);
    memory_free(renderer);
}

void renderer_flush(struct renderer *renderer)
{
    if (!renderer->recorder.references.all.count)
        return;
    queue_run(&renderer->queue);
    recorder_reset(&renderer->recorder);
}

bool renderer_is_busy(const struct renderer *renderer, const struct resource *resource, enum access access)
{
    const struct references *references = &renderer->recorder.references;
    return access == ACCESS_WRITE ? references_hold(references, resource) : references_write(references, resource);
}

void renderer_sync(struct renderer *renderer, const struct resource *resource, enum access access)
{
    if (renderer_is_busy(renderer, resource, access))
        renderer_flush(renderer);
}

void renderer_note_failure(struct renderer *renderer)
{
    renderer->queue.scene.failed = true;
}

bool renderer_take_failure(struct renderer *renderer)
{
    atomic_bool *failed = &renderer->queue.scene.failed;
    return atomic_load_explicit(failed, memory_order_relaxed) && atomic_exchange(failed, false) &&
           !renderer->queue.lost;
}

bool renderer_is_lost(const struct renderer *renderer)
{
    return renderer->queue.lost;
}

static bool is_over_budget(struct renderer *renderer)
{
    struct recorder *recorder = &renderer->recorder;
    return queue_is_full(&renderer->queue) || recorder->arena.used > RECORDING_BUDGET ||
           references_outweigh(&recorder->references, ORPHAN_BUDGET);
}

/* Draws */

static bool is_settled(void *renderer, struct resource *resource, UNUSED size_t size)
{
    return !renderer_is_busy(renderer, resource, ACCESS_READ);
}

/* As when a depth buffer that was just drawn is sampled while it is still attached. */
static bool reads_pending_results(struct renderer *renderer, const struct draw_state *state)
{
    for (enum stage stage = STAGE_VERTEX; stage < STAGE_COMPUTE; stage++) {
        if (state->stages[stage].shader && !shader_visit_resources(&state->stages[stage], is_settled, renderer))
            return true;
    }
    return false;
}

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

static bool must_flush_first(struct renderer *renderer, const struct draw_state *state)
{
    unsigned stale = renderer->recorder.stale;
    if (stale & (DRAW_SHADERS | DRAW_COUNTERS))
        renderer->has_effects = has_effects(state);
    return renderer->has_effects || is_over_budget(renderer) ||
           (stale & DRAW_TARGET && !same_target(&renderer->queue.scene.target, &state->target)) ||
           (stale & (DRAW_SHADERS | DRAW_RESOURCES) && reads_pending_results(renderer, state));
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

void renderer_draw(struct renderer *renderer, const struct draw_state *state, unsigned changes,
                   const struct draw_call *call)
{
    struct recorder *recorder = &renderer->recorder;
    struct scene *scene = &renderer->queue.scene;
    recorder->stale |= changes;
    if (!call->count || !call->instance_count || !stages_fit(state, call->primitive))
        return;
    if (must_flush_first(renderer, state))
        renderer_flush(renderer);

    float_state saved = float_state_enter();
    bool has_target = !(recorder->stale & DRAW_TARGET) || scene_set_target(scene, &state->target);
    const struct draw *draw = has_target ? recorder_record(recorder, state, call) : NULL;
    float_state_leave(saved);
    if (draw)
        queue_add_draw(&renderer->queue, draw);
    else
        scene->failed = true;
    if (renderer->has_effects)
        renderer_flush(renderer);
}

/* Clears */

static bool can_queue_clear(struct renderer *renderer, const struct surface *surface, struct rect rect)
{
    const struct render_target *target = &renderer->queue.scene.target;
    return renderer->queue.scene.chunk_count && renderer_is_busy(renderer, &surface->image->resource, ACCESS_READ) &&
           rect.x + rect.width <= target->width && rect.y + rect.height <= target->height && !is_over_budget(renderer);
}

void renderer_clear(struct renderer *renderer, const struct surface *surface, int layers, struct rect rect,
                    const uint32_t words[4], const uint32_t mask[4])
{
    struct image *image = surface->image;
    rect = rect_intersect(rect, (struct rect){0, 0, image->width, image->height});
    if (rect_is_empty(rect))
        return;

    struct scene_clear *clear =
        can_queue_clear(renderer, surface, rect) ? arena_new(&renderer->recorder.arena, struct scene_clear) : NULL;
    if (clear) {
        *clear = (struct scene_clear){.surface = *surface, .layers = layers, .rect = rect};
        memcpy(clear->words, words, sizeof(clear->words));
        memcpy(clear->mask, mask, sizeof(clear->mask));
        queue_add_clear(&renderer->queue, clear);
        /* The next draw may sample the image, and then has to see this. */
        renderer->recorder.stale |= DRAW_RESOURCES;
        return;
    }
    renderer_sync(renderer, &image->resource, ACCESS_WRITE);
    for (int layer = 0; layer < layers; layer++)
        image_clear(image, surface->layer + layer, rect, words, mask);
}
