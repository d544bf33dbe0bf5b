/* The bound framebuffers, and the render target made from the draw one.
 *
 * ctx->draw.target holds a reference to each of its images. A new target is compared with it, because telling the
 * renderer of a change makes it run what is pending. */
#include "fbo/binding.h"

#include <math.h>
#include <string.h>

#include "fbo/framebuffer.h"
#include "util/memory.h"

static bool replace_surface(struct surface *old, struct surface surface)
{
    if (old->image == surface.image && old->format == surface.format && old->layer == surface.layer)
        return false;
    object_retain(surface.image);
    object_release(old->image);
    *old = surface;
    return true;
}

static void replace_target(struct context *ctx, const struct render_target *target)
{
    struct render_target *old = &ctx->draw.target;
    bool changed = old->width != target->width || old->height != target->height || old->layers != target->layers ||
                   old->samples != target->samples || old->single_output != target->single_output ||
                   old->color_index != target->color_index || old->flip_y != target->flip_y ||
                   old->views != target->views || old->is_object != target->is_object ||
                   old->has_locations != target->has_locations ||
                   memcmp(&old->locations, &target->locations, sizeof(old->locations)) != 0;
    for (unsigned index = 0; index < MAX_DRAW_BUFFERS; index++)
        changed |= replace_surface(&old->color[index], target->color[index]);
    changed |= replace_surface(&old->depth, target->depth);
    changed |= replace_surface(&old->stencil, target->stencil);
    changed |= replace_surface(&old->local, target->local);
    if (!changed)
        return;
    *old = *target;
    ctx->dirty |= DIRTY_FRAMEBUFFER;
    ctx->draw_changes |= DRAW_TARGET;
}

void framebuffer_state_free(struct context *ctx)
{
    struct framebuffer_state *state = &ctx->framebuffer;
    replace_target(ctx, &(struct render_target){0});
    for (unsigned use = 0; use < FRAMEBUFFER_USE_COUNT; use++) {
        object_release(state->bound[use]);
        object_release(state->defaults[use]);
    }
    object_release(state->renderbuffer);
    object_release(state->local_storage);
}

void framebuffer_state_attach(struct context *ctx, struct drawable *draw, struct drawable *read)
{
    struct framebuffer_state *state = &ctx->framebuffer;
    object_assign(&state->defaults[FRAMEBUFFER_DRAW]->drawable, draw);
    object_assign(&state->defaults[FRAMEBUFFER_READ]->drawable, read);
    state->watched = NULL;
    state->front_drawn = false;
    if (!draw)
        replace_target(ctx, &(struct render_target){0});
    if (!draw || state->had_drawable)
        return;
    state->had_drawable = true;
    GLenum name = draw->visual.double_buffered || context_is(ctx, IN_ES) ? GL_BACK : GL_FRONT;
    framebuffer_select(ctx, state->defaults[FRAMEBUFFER_DRAW], (struct buffer_selection){{name}, name});
}

static void describe_locations(const struct framebuffer *framebuffer, struct render_target *target)
{
    target->has_locations = true;
    for (unsigned sample = 0; sample < framebuffer->samples; sample++) {
        for (unsigned axis = 0; axis < 2; axis++) {
            float place = CLAMP(framebuffer->locations.table[sample][axis], 0.0f, 1.0f);
            int offset = (int)rintf(place * (1 << SAMPLE_LOCATION_BITS)) - (1 << SAMPLE_LOCATION_BITS) / 2;
            target->locations.along[axis][sample] = (int16_t)(axis && framebuffer->flip_y ? -offset : offset);
        }
    }
}

static void describe_target(struct context *ctx, struct framebuffer *framebuffer, struct render_target *target)
{
    *target = (struct render_target){
        .depth = framebuffer_draw_surface(ctx, framebuffer, SLOT_DEPTH, false),
        .stencil = framebuffer_draw_surface(ctx, framebuffer, SLOT_STENCIL, false),
        .local = framebuffer_local_storage(ctx),
        .width = framebuffer->width,
        .height = framebuffer->height,
        .layers = framebuffer->layers,
        .views = framebuffer->views,
        .samples = MAX(framebuffer->samples, 1u),
        .single_output = __builtin_popcount(framebuffer_draw_slots(framebuffer, 0)) > 1,
        .color_index = framebuffer->drawable && framebuffer->drawable->visual.color_index,
        .flip_y = framebuffer->flip_y,
        .is_object = framebuffer->object.name,
    };
    if (framebuffer->locations.enabled && framebuffer->samples)
        describe_locations(framebuffer, target);
    unsigned written = 0, count = 0;
    bool names_more = false;
    for (unsigned index = 0; index < MAX_DRAW_BUFFERS; index++) {
        unsigned slots = framebuffer_draw_slots(framebuffer, index);
        for_each_bit (slot, slots)
            target->color[target->single_output ? count++ : index] =
                framebuffer_draw_surface(ctx, framebuffer, slot, false);
        written |= slots;
        names_more |= index && framebuffer->selection.draw[index] != GL_NONE;
    }
    if (names_more != ctx->framebuffer.names_more_buffers)
        ctx->dirty |= DIRTY_FRAMEBUFFER;
    ctx->framebuffer.names_more_buffers = names_more;
    ctx->framebuffer.targets_front = framebuffer->drawable && (written & BIT(DRAWABLE_FRONT_LEFT));
}

static bool update_target(struct context *ctx)
{
    struct framebuffer_state *state = &ctx->framebuffer;
    struct framebuffer *framebuffer = state->bound[FRAMEBUFFER_DRAW];
    const atomic_uint *stamp =
        framebuffer->drawable ? &framebuffer->drawable->stamp : &ctx->shared->textures.attachment_stamp;
    state->watched = NULL;
    state->seen = atomic_load(stamp);
    if (framebuffer_status(ctx, framebuffer) != GL_FRAMEBUFFER_COMPLETE)
        return false;
    struct render_target target;
    unsigned failures = memory_failure_count();
    describe_target(ctx, framebuffer, &target);
    replace_target(ctx, &target);
    /* The next draw tries again for a buffer that there was no memory for, and each looks for writes that have
     * outdated implicit samples. */
    state->watched = memory_failure_count() == failures && !framebuffer->implicit_samples ? stamp : NULL;
    return true;
}

static bool draws_floats(const struct context *ctx)
{
    return framebuffer_draws_to_type(ctx->framebuffer.bound[FRAMEBUFFER_DRAW], BIT(FORMAT_FLOAT));
}

bool framebuffer_state_init(struct context *ctx)
{
    struct framebuffer_state *state = &ctx->framebuffer;
    state->clear.depth = 1;
    state->update_target = update_target;
    state->draws_floats = draws_floats;
    for (unsigned use = 0; use < FRAMEBUFFER_USE_COUNT; use++) {
        state->defaults[use] = framebuffer_create(0);
        if (!state->defaults[use])
            return false;
        state->defaults[use]->renderer = ctx->renderer;
        state->defaults[use]->begins_frames = use == FRAMEBUFFER_DRAW;
        framebuffer_bind(ctx, use, NULL);
    }
    return true;
}

bool framebuffer_state_take_failure(struct context *ctx)
{
    bool starved = false;
    for (unsigned i = 0; i < ARRAY_LENGTH(ctx->framebuffer.defaults); i++) {
        struct drawable *drawable = ctx->framebuffer.defaults[i]->drawable;
        starved |= drawable && atomic_load(&drawable->starved) && atomic_exchange(&drawable->starved, false);
    }
    return starved;
}

void framebuffer_state_present(struct context *ctx)
{
    struct drawable *drawable = ctx->framebuffer.defaults[FRAMEBUFFER_DRAW]->drawable;
    if (ctx->framebuffer.front_drawn && drawable && drawable->hooks && drawable->hooks->present_front) {
        renderer_finish(ctx->renderer);
        drawable_wait(drawable);
        drawable->hooks->present_front(drawable);
    }
    ctx->framebuffer.front_drawn = false;
}

void framebuffer_state_finish(struct context *ctx)
{
    struct drawable *drawable = ctx->framebuffer.defaults[FRAMEBUFFER_DRAW]->drawable;
    if (drawable && drawable->hooks)
        drawable->hooks->finish(drawable);
}

unsigned framebuffer_state_samples(struct context *ctx)
{
    framebuffer_status(ctx, ctx->framebuffer.bound[FRAMEBUFFER_DRAW]);
    return ctx->framebuffer.bound[FRAMEBUFFER_DRAW]->samples;
}
