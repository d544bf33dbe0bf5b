/* Finds a missing glMemoryBarrier (§7.13.2). A context lists what its shaders have written, each with the barriers that
 * have not come since. Any later use of that memory needs the one for its kind.
 *
 * Which bytes a shader touches is not known, only what it is given. So shaders that only write, or only use atomics,
 * are taken to keep out of each other's way. */
#include <inttypes.h>
#include <string.h>

#include "api/api.h"
#include "api/checks/checks.h"
#include "fragops/key.h"
#include "render/observer.h"
#include "shader/diagnostics.h"
#include "state/draw.h"
#include "state/session.h"
#include "state/texture/texture.h"

struct barrier {
    GLbitfield bits; /* any one will do */
    const char *name;
};

#define BARRIER(name) ((struct barrier){GL_##name##_BARRIER_BIT, "GL_" #name "_BARRIER_BIT"})

struct extent {
    struct resource *resource;
    uintptr_t start, end;
};

struct inspection {
    struct context *ctx;
    const struct command *command;
    struct phrase user;
};

static struct extent of_range(struct buffer_range range)
{
    return (struct extent){range.owner, (uintptr_t)range.data, (uintptr_t)range.data + range.size};
}

static struct extent of_all(void *resource)
{
    return (struct extent){resource, 0, UINTPTR_MAX};
}

static struct extent of_view(const struct texture_view *view, unsigned level)
{
    if (view->buffer || view->shape == TEXTURE_3D)
        return of_all(view->buffer ? view->buffer : (void *)view->levels[level]);
    return (struct extent){level < view->level_count ? &view->levels[level]->resource : NULL,
                           (uintptr_t)view->first_layer, (uintptr_t)view->first_layer + (uintptr_t)view->layer_count};
}

/* Uses */

static void require(const struct inspection *in, struct extent used, struct barrier barrier, bool only_after_stores)
{
    const struct checks *checks = in->ctx->session->checks;
    for (const struct shader_write *write = checks->writes; write < checks->writes + checks->write_count; write++) {
        if (write->resource != used.resource || write->end <= used.start || used.end <= write->start ||
            (write->missing & barrier.bits) != barrier.bits || (only_after_stores && !write->is_stored))
            continue;
        struct phrase gist = describe("%s uses %s with no glMemoryBarrier(%s) since a shader wrote it", in->user.text,
                                      write->object.text, barrier.name);
        check_report(in->ctx, (struct report){REPORT_MEMORY_BARRIER, in->command, gist.text, write->writer.text});
        return;
    }
}

static struct barrier barrier_for_block(const struct program_resource *block)
{
    return !block || block->kind == RESOURCE_STORAGE_BLOCK ? BARRIER(SHADER_STORAGE)
           : block->kind == RESOURCE_UNIFORM_BLOCK         ? BARRIER(UNIFORM)
                                                           : BARRIER(ATOMIC_COUNTER);
}

static void check_stage(struct inspection *in, enum stage stage, const struct shader_bindings *bindings)
{
    const struct shader *shader = bindings->shader;
    const struct shader_diagnostics *uses = shader->diagnostics;
    in->user = describe_program(in->ctx, stage);
    for_each_bit (slot, shader->buffers & (uses->loaded_buffers | (shader->written_buffers & ~uses->stored_buffers)))
        require(in, of_range(bindings->buffers[slot]),
                barrier_for_block(describe_block(in->ctx, stage, (unsigned)slot)),
                !(uses->loaded_buffers & BIT64(slot)));
    for_each_bit (slot, uses->loaded_images | (shader->written_images & ~uses->stored_images))
        require(in, of_view(&bindings->images[slot], 0), BARRIER(SHADER_IMAGE_ACCESS),
                !(uses->loaded_images & BIT(slot)));
    for_each_bit (slot, shader->textures) {
        const struct texture_view *view = &bindings->textures[slot].view;
        for (unsigned level = 0; level < MAX(view->level_count, 1); level++)
            require(in, of_view(view, level), BARRIER(TEXTURE_FETCH), false);
    }
}

static void check_draw(struct inspection *in, const struct draw_command *draw)
{
    const struct draw_state *state = draw->state;
    in->user = describe("a draw");
    for_each_bit (attribute, state->raster.window_space ? 0 : in->ctx->draw_cache->inputs)
        require(in, of_range(state->input.arrays[attribute].range), BARRIER(VERTEX_ATTRIB_ARRAY), false);
    if (draw->call->index_size)
        require(in, of_range(draw->call->indices), BARRIER(ELEMENT_ARRAY), false);
    for (unsigned index = 0; index < SURFACE_COUNT; index++)
        require(in, of_all(render_target_surface(&state->target, index)->image), BARRIER(FRAMEBUFFER), false);
    for (unsigned index = 0; state->capture && index < MAX_CAPTURE_BUFFERS; index++)
        require(in, of_range(state->capture->buffers[index]), BARRIER(TRANSFORM_FEEDBACK), false);
}

static bool is_storage_of(const struct buffer *buffer, const struct resource *resource)
{
    return buffer && buffer_get_range(buffer, 0, SIZE_MAX).owner == resource;
}

static bool is_bound_at(const struct context *ctx, const struct resource *resource, enum buffer_target target)
{
    return is_storage_of(ctx->buffers.bound[target], resource);
}

/* For all but draws and dispatches, the kind of use follows from the GL command. */
static struct barrier barrier_for_command(const struct context *ctx, const struct use *use)
{
    const char *name = describe_command(ctx, NULL);
    const struct resource *resource = use->resource;
    bool moves_pixels = strstr(name, "Tex") || strstr(name, "Pixel") || strstr(name, "Bitmap");
    if (strstr(name, "Indirect") &&
        (is_bound_at(ctx, resource, BUFFER_DRAW_INDIRECT) || is_bound_at(ctx, resource, BUFFER_PARAMETER) ||
         is_bound_at(ctx, resource, BUFFER_DISPATCH_INDIRECT)))
        return BARRIER(COMMAND);
    if (moves_pixels &&
        (is_bound_at(ctx, resource, BUFFER_PIXEL_PACK) || is_bound_at(ctx, resource, BUFFER_PIXEL_UNPACK)))
        return BARRIER(PIXEL_BUFFER);
    if (strstr(name, "Query"))
        return BARRIER(QUERY_BUFFER);
    if (strstr(name, "Mipmap"))
        return (struct barrier){GL_TEXTURE_UPDATE_BARRIER_BIT | GL_TEXTURE_FETCH_BARRIER_BIT,
                                BARRIER(TEXTURE_UPDATE).name};
    if (strstr(name, "Tex") || strstr(name, "CopyImage"))
        return strstr(name, "CopyTex") && use->access == ACCESS_READ ? BARRIER(FRAMEBUFFER) : BARRIER(TEXTURE_UPDATE);
    if (strstr(name, "Data") || strstr(name, "Map"))
        return BARRIER(BUFFER_UPDATE);
    return moves_pixels || strstr(name, "Clear") || strstr(name, "Blit") ? BARRIER(FRAMEBUFFER) : (struct barrier){0};
}

/* Writes */

static void forget(struct checks *checks, unsigned index)
{
    resource_release(checks->writes[index].resource);
    memmove(&checks->writes[index], &checks->writes[index + 1],
            (--checks->write_count - index) * sizeof(*checks->writes));
}

static void note_write(const struct inspection *in, struct extent written, bool is_stored, const void *object)
{
    struct checks *checks = written.resource ? checks_of(in->ctx) : NULL;
    if (!checks)
        return;
    resource_retain(written.resource);
    for (unsigned i = checks->write_count; i-- > 0;) {
        const struct shader_write *old = &checks->writes[i];
        bool is_same = old->resource == written.resource && old->start == written.start && old->end == written.end;
        if (is_same || old->resource->references == 1)
            forget(checks, i);
    }
    if (checks->write_count == MAX_SHADER_WRITES)
        forget(checks, 0);
    struct moment now = observers_moment();
    struct phrase writer = describe("that was %s, in %s %" PRIu64 " of frame %" PRIu64, in->user.text,
                                    in->command->kind == COMMAND_DRAW ? "draw" : "dispatch", now.draw, now.frame);
    checks->writes[checks->write_count++] = (struct shader_write){
        written.resource, written.start, written.end, GL_ALL_BARRIER_BITS, is_stored, describe_object(object), writer};
}

static void note_stage(struct inspection *in, enum stage stage, const struct shader_bindings *bindings)
{
    const struct shader *shader = bindings->shader;
    const struct buffer_state *bound = &in->ctx->buffers;
    if (shader->writes_memory)
        in->user = describe_program(in->ctx, stage);
    for_each_bit (slot, shader->buffers & shader->written_buffers) {
        const struct program_resource *block = describe_block(in->ctx, stage, (unsigned)slot);
        if (block)
            note_write(
                in, of_range(bindings->buffers[slot]), shader->diagnostics->stored_buffers & BIT64(slot),
                (block->kind == RESOURCE_STORAGE_BLOCK ? bound->storage : bound->counter)[block->binding].buffer);
    }
    for_each_bit (slot, shader->written_images)
        note_write(in, of_view(&bindings->images[slot], 0), shader->diagnostics->stored_images & BIT(slot),
                   describe_image_unit(in->ctx, stage, (unsigned)slot).texture);
}

void barriers_note(struct context *ctx, GLbitfield barriers)
{
    struct checks *checks = ctx->session->checks;
    for (unsigned i = checks ? checks->write_count : 0; i-- > 0;) {
        if (!(checks->writes[i].missing &= ~barriers))
            forget(checks, i);
    }
}

static void check_uses(struct inspection *in, const struct command_stages *stages)
{
    const struct command *command = in->command;
    for_each_bit (stage, stages->mask)
        check_stage(in, stage, stages->of[stage]);
    if (command->kind == COMMAND_DRAW)
        check_draw(in, command->arguments);
    for (unsigned i = 0; !stages->mask && i < command->use_count; i++) {
        struct barrier barrier = barrier_for_command(in->ctx, &command->uses[i]);
        in->user = describe("%s", describe_command(in->ctx, NULL));
        if (barrier.bits)
            require(in, of_all(command->uses[i].resource), barrier, false);
    }
}

static void inspect(void *ctx, const struct command *command)
{
    struct inspection in = {.ctx = ctx, .command = command};
    const struct checks *checks = in.ctx->session->checks;
    struct command_stages stages = command_stages(command);
    if (checks && checks->write_count)
        check_uses(&in, &stages);
    for_each_bit (stage, stages.mask)
        note_stage(&in, stage, stages.of[stage]);
}

static bool may_report(void *ctx, UNUSED const struct command *command)
{
    return ctx && check_is_open(ctx, REPORT_MEMORY_BARRIER);
}

void barriers_start(void)
{
    static const struct observer observer = {~(BIT(COMMAND_PRESENT) | BIT(COMMAND_DELIVER)), may_report, inspect, NULL};
    observer_add(OBSERVER_BARRIERS, &observer);
}
