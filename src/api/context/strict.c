/* Looks at each draw and dispatch as the renderer will get it. Each kind of fault is reported once for a context, on
 * standard error and through KHR_debug, and is not looked for again. */
#include "api/context/strict.h"

#include <string.h>

#include "api/api.h"
#include "api/context/gate.h"
#include "fbo/framebuffer.h"
#include "program/interface.h"
#include "render/observer.h"
#include "state/draw.h"
#include "state/session.h"
#include "util/log.h"
#include "util/options/options.h"

enum fault { FAULT_INCOMPLETE, FAULT_BLANK, FAULT_FEEDBACK_LOOP, FAULT_INDICES, FAULT_VERTICES };

static const char fault_texts[][80] = {
    [FAULT_INCOMPLETE] = "a shader samples an incomplete texture",
    [FAULT_BLANK] = "a shader samples a texture that has never been written",
    [FAULT_FEEDBACK_LOOP] = "a shader samples a texture that the draw also writes, which is a feedback loop",
    [FAULT_INDICES] = "indices are read from outside the element array buffer",
    [FAULT_VERTICES] = "a vertex is read from outside its buffer",
};

static bool is_reported(const struct context *ctx, enum fault fault)
{
    return ctx->session->strict_reports & BIT(fault);
}

static void report_text(struct context *ctx, const char *text, int length)
{
    const char *command = api_command_text + api_command_offsets[ctx->command];
    options_note_error();
    log_line("not portable in %s: %.*s", command, length, text);
    api_message(ctx, GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR, GL_DEBUG_SEVERITY_MEDIUM, "%s: %.*s",
                command, length, text);
}

static void report_once(struct context *ctx, uint32_t *reported, unsigned kind, const char *text)
{
    if (*reported & BIT(kind))
        return;
    *reported |= BIT(kind);
    report_text(ctx, text, (int)strlen(text));
}

static void report(struct context *ctx, enum fault fault)
{
    report_once(ctx, &ctx->session->strict_reports, fault, fault_texts[fault]);
}

bool strict_tolerate(struct context *ctx, enum leniency leniency)
{
    static const char texts[][80] = {
        [LENIENCY_QUERY] = "this profile has no such value to query",
        [LENIENCY_PARAMETER] = "this profile has no such parameter",
        [LENIENCY_PIXELS] = "this profile does not take pixels of this format and type here",
        [LENIENCY_INTERNAL_FORMAT] = "this profile does not take this internal format here",
        [LENIENCY_ARRAY] = "this profile has no vertex arrays of this type or size",
        [LENIENCY_BACK_BUFFER] = "the framebuffer has no back buffer",
        [LENIENCY_MAPPED_ARRAY] = "a draw reads a buffer that is mapped",
        [LENIENCY_NO_ARRAY_OBJECT] = "no vertex array object is bound",
        [LENIENCY_ATTACHED_LEVEL] = "a draw writes a level of a mutable texture that is below its base level",
    };
    if (options_get()->debug & DEBUG_STRICT)
        report_once(ctx, &ctx->session->leniency_reports, leniency, texts[leniency]);
    return true;
}

void strict_inspect_log(struct context *ctx, const char *log)
{
    static const char mark[] = LOG_NOT_PORTABLE ": ";
    while ((log = strstr(log, mark))) {
        log += strlen(mark);
        report_text(ctx, log, (int)strcspn(log, "\n"));
    }
}

static bool samples_surface(const struct texture_view *view, const struct surface *surface, int layers)
{
    bool layers_meet = view->shape == TEXTURE_3D || (surface->layer < view->first_layer + view->layer_count &&
                                                     view->first_layer < surface->layer + layers);
    for (unsigned level = 0; layers_meet && level < view->level_count; level++) {
        if (view->levels[level] == surface->image)
            return true;
    }
    return false;
}

/* Sampling an attachment that is masked off is allowed (§9.3.1). */
static bool is_written(const struct draw_state *draw, const struct texture_binding *binding)
{
    struct texture_view view = binding->view;
    if (binding->sampler.mip_filter == FILTER_NONE)
        view.level_count = MIN(view.level_count, 1);
    const struct fragment_ops *ops = &draw->fragment;
    const struct render_target *target = &draw->target;
    for (size_t i = 0; i < MAX_DRAW_BUFFERS; i++) {
        if (ops->color[i].write_mask && samples_surface(&view, &target->color[i], target->layers))
            return true;
    }
    if (view.stencil)
        return ops->stencil_test && (ops->stencil[0].write_mask || ops->stencil[1].write_mask) &&
               samples_surface(&view, &target->stencil, target->layers);
    return ops->depth_test && ops->depth_write && samples_surface(&view, &target->depth, target->layers);
}

static void inspect_texture(struct context *ctx, const struct texture_binding *binding, bool rasterizes)
{
    const struct texture_view *view = &binding->view;
    if (!view->level_count && !view->buffer)
        report(ctx, FAULT_INCOMPLETE);
    else if (rasterizes && !ctx->session->uses_texture_barrier && is_written(&ctx->draw, binding))
        report(ctx, FAULT_FEEDBACK_LOOP);
    else if (view->level_count && !is_reported(ctx, FAULT_BLANK) && texture_state_is_blank(ctx, view->levels[0]))
        report(ctx, FAULT_BLANK);
}

/* The lowest and highest vertex that a draw reads. If there is none, the first is above the second. */
struct span {
    int64_t low, high;
};

static struct span indexed_span(struct context *ctx, const struct draw_call *call)
{
    uint64_t end = (uint64_t)call->first + call->count;
    if (call->indices.owner) {
        renderer_sync(ctx->renderer, call->indices.owner, ACCESS_READ);
        if (end > call->indices.size / call->index_size) {
            report(ctx, FAULT_INDICES);
            end = call->indices.size / call->index_size;
        }
    }
    struct span span = {INT64_MAX, INT64_MIN};
    for (uint64_t i = call->first; i < end && !is_reported(ctx, FAULT_VERTICES); i++) {
        uint32_t index = 0;
        memcpy(&index, call->indices.data + i * call->index_size, call->index_size);
        int64_t vertex = (int64_t)index + call->base_vertex;
        if (!call->restart || index != call->restart_index)
            span = (struct span){MIN(span.low, vertex), MAX(span.high, vertex)};
    }
    return span;
}

static bool holds(const struct vertex_array *array, struct span span)
{
    uint64_t size = vertex_array_element_size(array->format);
    return span.low > span.high || (span.low >= 0 && (uint64_t)span.high * array->stride + size <= array->range.size);
}

static void inspect_vertices(struct context *ctx, const struct draw_call *call)
{
    struct span vertices = {call->first, (int64_t)call->first + call->count - 1};
    if (call->index_size)
        vertices = indexed_span(ctx, call);
    for_each_bit (i, ctx->draw_cache->inputs) {
        const struct vertex_array *array = &ctx->draw.input.arrays[i];
        struct span span = vertices;
        if (array->divisor)
            span = (struct span){call->base_instance,
                                 (int64_t)call->base_instance + (call->instance_count - 1) / array->divisor};
        if (array->range.owner ? !holds(array, span) : draw_array_is_void(array))
            report(ctx, FAULT_VERTICES);
    }
}

static void inspect_attachments(struct context *ctx)
{
    const struct attachment *attachments = ctx->framebuffer.bound[FRAMEBUFFER_DRAW]->attachments;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        const struct texture *texture = attachments[slot].texture;
        if (texture && !texture->immutable && attachments[slot].level < texture->base_level)
            strict_tolerate(ctx, LENIENCY_ATTACHED_LEVEL);
    }
}

static void inspect_draw(struct context *ctx, const struct draw_call *call)
{
    inspect_attachments(ctx);
    for (size_t stage = 0; stage < STAGE_COMPUTE; stage++) {
        const struct shader_bindings *bindings = &ctx->draw.stages[stage];
        for_each_bit (slot, bindings->shader ? bindings->shader->textures : 0)
            inspect_texture(ctx, &bindings->textures[slot], !ctx->draw.raster.discard);
    }
    /* Robust access makes these reads well defined everywhere. */
    if (!(ctx->flags & GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT))
        inspect_vertices(ctx, call);
}

static void inspect_dispatch(struct context *ctx, const struct shader_bindings *bindings)
{
    for_each_bit (slot, bindings->shader->textures)
        inspect_texture(ctx, &bindings->textures[slot], false);
}

/* The pixel path's draws are Kiln's own. */
static void inspect(void *ctx, const struct command *command)
{
    const struct draw_command *draw = command->arguments;
    if (command->kind == COMMAND_DISPATCH)
        inspect_dispatch(ctx, ((const struct dispatch_command *)command->arguments)->bindings);
    else if (!draw->state->raster.window_space)
        inspect_draw(ctx, draw->call);
}

void strict_start(void)
{
    static struct observer observer = {.kinds = BIT(COMMAND_DRAW) | BIT(COMMAND_DISPATCH), .before = inspect};
    observer_add(&observer);
}
