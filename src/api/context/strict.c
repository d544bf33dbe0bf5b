/* Looks at each draw and dispatch as the renderer will get it. */
#include "api/context/strict.h"

#include <inttypes.h>
#include <string.h>

#include "api/api.h"
#include "api/checks/checks.h"
#include "fbo/framebuffer.h"
#include "render/observer.h"
#include "state/draw.h"
#include "state/session.h"
#include "util/options/options.h"

static const struct buffer *find_mapped_buffer(const struct vertex_array_object *array)
{
    for_each_bit (i, array->enabled) {
        const struct buffer *buffer = array->bindings[array->attributes[i].binding].buffer;
        if (buffer_is_locked(buffer))
            return buffer;
    }
    return array->element_buffer;
}

bool strict_tolerate(struct context *ctx, enum leniency leniency)
{
    static const struct {
        uint8_t kind;
        char text[71];
    } reports[] = {
        [LENIENCY_QUERY] = {REPORT_QUERY, "this profile has no such value to query"},
        [LENIENCY_PARAMETER] = {REPORT_PARAMETER, "this profile has no such parameter"},
        [LENIENCY_PIXELS] = {REPORT_PIXEL_FORMAT, "this profile does not take pixels of this format and type here"},
        [LENIENCY_INTERNAL_FORMAT] = {REPORT_INTERNAL_FORMAT, "this profile does not take this internal format here"},
        [LENIENCY_ARRAY] = {REPORT_ARRAY_FORMAT, "this profile has no vertex arrays of this type or size"},
        [LENIENCY_BACK_BUFFER] = {REPORT_BACK_BUFFER, "the framebuffer has no back buffer"},
        [LENIENCY_MAPPED_ARRAY] = {REPORT_MAPPED_BUFFER, "a draw reads a buffer that is mapped"},
        [LENIENCY_NO_ARRAY_OBJECT] = {REPORT_NO_VERTEX_ARRAY, "no vertex array object is bound"},
    };
    if (!(options_get()->debug & DEBUG_STRICT))
        return true;
    struct phrase gist = describe("%s", reports[leniency].text);
    if (leniency == LENIENCY_MAPPED_ARRAY)
        gist = describe("%s: %s, for %s", reports[leniency].text,
                        describe_object(find_mapped_buffer(ctx->vertex_array)).text,
                        describe_program(ctx, STAGE_VERTEX).text);
    check_report(ctx, (struct report){.kind = reports[leniency].kind, .gist = gist.text});
    return true;
}

void strict_inspect_log(struct context *ctx, const void *object, const char *log)
{
    static const char mark[] = LOG_NOT_PORTABLE ": ";
    while ((log = strstr(log, mark))) {
        log += strlen(mark);
        struct phrase gist = describe("%.*s, in %s", (int)strcspn(log, "\n"), log, describe_object(object).text);
        check_report(ctx, (struct report){.kind = REPORT_SHADER_SOURCE, .gist = gist.text});
    }
}

/* Textures */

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

static const char *why_incomplete(const struct context *ctx, struct texture_use use,
                                  const struct sampler_state *sampler)
{
    if (use.texture->shape == TEXTURE_BUFFER)
        return "it has no buffer";
    if (!use.texture->view.level_count)
        return !object_name(use.texture)          ? "no other is bound there"
               : texture_base_format(use.texture) ? "its base level is empty, or its faces differ"
                                                  : "its base level is not defined";
    if (sampler->mip_filter != FILTER_NONE && !use.texture->mipmap_complete)
        return ctx->texture.units[use.unit].sampler ? "the unit's sampler needs mipmaps that it lacks"
                                                    : "its GL_TEXTURE_MIN_FILTER needs mipmaps that it lacks";
    return "its format cannot be filtered";
}

static void inspect_texture(struct context *ctx, const struct command *command, enum stage stage, unsigned slot,
                            const struct texture_binding *binding)
{
    const struct texture_view *view = &binding->view;
    bool rasterizes = stage != STAGE_COMPUTE && !ctx->draw.raster.discard;
    struct report report = {.command = command};
    if (!view->level_count && !view->buffer)
        report = (struct report){REPORT_INCOMPLETE_TEXTURE, command, "an incomplete texture", NULL};
    else if (rasterizes && !ctx->session->uses_texture_barrier && is_written(&ctx->draw, binding))
        report = (struct report){REPORT_FEEDBACK_LOOP, command,
                                 "a texture that the draw also writes, which is a feedback loop", NULL};
    else if (view->level_count && texture_state_is_blank(ctx, view->levels[0]))
        report = (struct report){REPORT_BLANK_TEXTURE, command, "a texture that has never been written", NULL};
    if (!report.gist || !check_is_open(ctx, report.kind))
        return;

    struct texture_use use = describe_sampler(ctx, stage, slot, view->shape);
    struct phrase gist =
        describe("a shader samples %s: %s on unit %u, %s%.60s%s %s", report.gist, describe_object(use.texture).text,
                 use.unit, use.uniform ? "as `" : "", use.uniform ? use.uniform : "", use.uniform ? "' of" : "in",
                 describe_program(ctx, stage).text);
    report.gist = gist.text;
    report.detail = report.kind == REPORT_INCOMPLETE_TEXTURE ? why_incomplete(ctx, use, &binding->sampler) : NULL;
    check_report(ctx, report);
}

/* Vertices */

/* The lowest and highest vertex that a draw reads. If there is none, the first is above the second. */
struct span {
    int64_t low, high;
};

static struct span indexed_span(struct context *ctx, const struct command *command, const struct draw_call *call)
{
    uint64_t end = (uint64_t)call->first + call->count;
    if (call->indices.owner) {
        renderer_sync(ctx->renderer, call->indices.owner, ACCESS_READ);
        if (end > call->indices.size / call->index_size) {
            struct phrase gist = describe("indices are read from outside the element array buffer: %s, for %s",
                                          describe_object(ctx->vertex_array->element_buffer).text,
                                          describe_program(ctx, STAGE_VERTEX).text);
            struct phrase detail =
                describe("the draw needs %" PRIu64 ", and there are %zu", end, call->indices.size / call->index_size);
            check_report(ctx, (struct report){REPORT_INDEX_RANGE, command, gist.text, detail.text});
            end = call->indices.size / call->index_size;
        }
    }
    struct span span = {INT64_MAX, INT64_MIN};
    for (uint64_t i = call->first; i < end; i++) {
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

static void report_vertices(struct context *ctx, const struct command *command, unsigned attribute, struct span span)
{
    const struct vertex_array_object *arrays = ctx->vertex_array;
    unsigned source =
        attribute == ATTRIBUTE_GENERIC0 && !(arrays->enabled & BIT(attribute)) ? ARRAY_POSITION : attribute;
    const struct buffer *buffer = arrays->bindings[arrays->attributes[source].binding].buffer;
    struct phrase array =
        source < MAX_VERTEX_ATTRIBUTES ? describe("attribute %u", source) : describe("a fixed-function array");
    struct phrase gist = describe("a vertex is read from outside its buffer: %s, as %s for %s",
                                  buffer ? describe_object(buffer).text : "there is none", array.text,
                                  describe_program(ctx, STAGE_VERTEX).text);
    struct phrase detail = describe("the draw reads elements %" PRId64 " to %" PRId64, span.low, span.high);
    check_report(ctx, (struct report){REPORT_VERTEX_RANGE, command, gist.text, detail.text});
}

static void inspect_vertices(struct context *ctx, const struct command *command, const struct draw_call *call)
{
    struct span vertices = {call->first, (int64_t)call->first + call->count - 1};
    if (call->index_size)
        vertices = indexed_span(ctx, command, call);
    for_each_bit (i, ctx->draw_cache->inputs) {
        const struct vertex_array *array = &ctx->draw.input.arrays[i];
        struct span span = vertices;
        if (array->divisor)
            span = (struct span){call->base_instance,
                                 (int64_t)call->base_instance + (call->instance_count - 1) / array->divisor};
        if (array->range.owner ? !holds(array, span) : draw_array_is_void(array))
            report_vertices(ctx, command, (unsigned)i, span);
    }
}

static void inspect_attachments(struct context *ctx, const struct command *command)
{
    const struct attachment *attachments = ctx->framebuffer.bound[FRAMEBUFFER_DRAW]->attachments;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++) {
        const struct texture *texture = attachments[slot].texture;
        if (!texture || texture->immutable || attachments[slot].level >= texture->base_level)
            continue;
        struct phrase gist = describe(
            "a draw writes a level of a mutable texture that is below its base level: level %d of %s, by %s",
            attachments[slot].level, describe_object(texture).text, describe_program(ctx, STAGE_FRAGMENT).text);
        check_report(ctx, (struct report){REPORT_ATTACHED_LEVEL, command, gist.text, NULL});
    }
}

static void inspect(void *client, const struct command *command)
{
    struct context *ctx = client;
    const struct draw_command *draw = command->kind == COMMAND_DRAW ? command->arguments : NULL;
    /* The pixel path's draws are Kiln's own. */
    if (draw && draw->state->raster.window_space)
        return;
    if (draw)
        inspect_attachments(ctx, command);
    struct command_stages stages = command_stages(command);
    for_each_bit (stage, stages.mask) {
        for_each_bit (slot, stages.of[stage]->shader->textures)
            inspect_texture(ctx, command, stage, (unsigned)slot, &stages.of[stage]->textures[slot]);
    }
    /* Robust access makes these reads well defined everywhere. */
    if (draw && !(ctx->flags & GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT))
        inspect_vertices(ctx, command, draw->call);
}

void strict_start(void)
{
    static const struct observer observer = {.kinds = BIT(COMMAND_DRAW) | BIT(COMMAND_DISPATCH), .before = inspect};
    observer_add(OBSERVER_STRICT, &observer);
}
