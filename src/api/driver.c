/* Contexts, as the window systems see them. A context gets the highest version of the API that was asked for. */
#include "api/checks/checks.h"
#include "api/context/features.h"
#include "api/context/gate.h"
#include "fbo/binding.h"
#include "legacy/legacy.h"
#include "query/queries.h"
#include "state/draw.h"
#include "state/session.h"
#include "util/guest.h"
#include "util/options/options.h"

static GLbitfield context_flags(const struct context_request *request)
{
    return (request->debug ? GL_CONTEXT_FLAG_DEBUG_BIT : 0) |
           (request->forward_compatible ? GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT : 0) |
           (request->robust_access ? GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT : 0) |
           (request->no_error ? GL_CONTEXT_FLAG_NO_ERROR_BIT : 0);
}

/* A forward-compatible context lacks just what the core profile does. */
static struct context_request apply_overrides(struct context_request request)
{
    const struct options *options = options_get();
    if (request.api != API_COMPATIBILITY && request.api != API_CORE)
        return request;
    request.forward_compatible |= options->gl_forward_compatible && options->gl_version >= 30;
    if (options->gl_compatibility)
        request.api = API_COMPATIBILITY;
    else if (request.forward_compatible && driver_max_version(API_CORE))
        request.api = API_CORE;
    return request;
}

static bool can_share(const struct context *share, const struct context_request *request)
{
    bool no_error = share->flags & GL_CONTEXT_FLAG_NO_ERROR_BIT;
    return share->session->lose_on_reset == request->lose_on_reset && no_error == request->no_error;
}

static struct context *create_context(const struct context_request *request, unsigned version)
{
    struct context *ctx = context_create(features_gate(request->api, version), request->share);
    if (!ctx)
        return NULL;
    ctx->gate |= guest_is_watched() ? GATE_WATCHED : 0;
    ctx->version = version;
    ctx->flags = context_flags(request);
    ctx->session->lose_on_reset = request->lose_on_reset;
    ctx->session->flush_on_release = !request->no_flush_on_release;
    features_init(ctx);
    if (!context_init_state(ctx) || !framebuffer_state_init(ctx) || !queries_init(ctx) || !legacy_create(ctx)) {
        driver_destroy_context(ctx);
        return NULL;
    }
    if (context_is(ctx, IN_FIXED))
        ctx->draw_cache->fixed_function = legacy_prepare_draw;
    checks_start();
    return ctx;
}

enum context_status driver_create_context(const struct context_request *request, struct context **ctx)
{
    struct context_request wanted = apply_overrides(*request);
    unsigned version = driver_max_version(wanted.api);
    *ctx = NULL;
    if (!version || wanted.version > version)
        return CONTEXT_BAD_VERSION;
    if (wanted.share && !can_share(wanted.share, &wanted))
        return CONTEXT_BAD_SHARE;
    GUEST_HIDE();
    float_state host = float_state_enter();
    *ctx = create_context(&wanted, version);
    float_state_leave(host);
    return *ctx ? CONTEXT_CREATED : CONTEXT_NO_MEMORY;
}

void driver_destroy_context(struct context *ctx)
{
    GUEST_HIDE();
    float_state host = float_state_enter();
    checks_free(ctx);
    legacy_destroy(ctx);
    queries_free(ctx);
    framebuffer_state_free(ctx);
    context_destroy(ctx);
    float_state_leave(host);
}

struct renderer *driver_renderer(const struct context *ctx)
{
    return ctx->renderer;
}

static struct fence flush(struct context *ctx, bool finishes)
{
    GUEST_HIDE();
    float_state host = float_state_enter();
    if (ctx->gate & (GATE_VERTICES | GATE_BITMAPS) && !(ctx->gate & GATE_BEGIN_END))
        legacy_flush_vertices(ctx);
    if (finishes)
        renderer_finish(ctx->renderer);
    api_Flush(ctx);
    float_state_leave(host);
    return renderer_mark(ctx->renderer);
}

struct fence driver_flush(struct context *ctx)
{
    return flush(ctx, false);
}

void driver_flush_frame(struct context *ctx)
{
    struct fence before = ctx->session->last_frame;
    ctx->session->last_frame = flush(ctx, false);
    driver_wait(before, WAIT_FOREVER);
}

void driver_finish(struct context *ctx)
{
    flush(ctx, true);
}

bool driver_wait(struct fence fence, uint64_t timeout)
{
    GUEST_HIDE();
    struct context *ctx = driver_current_context();
    return renderer_wait(ctx ? ctx->renderer : NULL, fence, timeout);
}

/* The first drawable gives the viewports and scissor boxes their size (§13.8.1). */
static void take_initial_size(struct context *ctx, const struct drawable *drawable)
{
    for (size_t i = 0; i < MAX_VIEWPORTS; i++) {
        float *box = ctx->viewport.boxes[i];
        box[0] = box[1] = 0;
        box[2] = (float)drawable->width;
        box[3] = (float)drawable->height;
        ctx->scissor.boxes[i] = (struct rect){0, 0, drawable->width, drawable->height};
    }
    ctx->dirty |= DIRTY_VIEWPORT;
    ctx->session->has_been_current = true;
}

void driver_adopt_context(struct context *ctx)
{
    api_set_current(ctx);
}

/* The old context's work is flushed even if it asked for no flush: another context may use the same drawable next. */
void driver_make_current(struct context *ctx, struct drawable *draw, struct drawable *read)
{
    GUEST_HIDE();
    struct context *before = driver_current_context();
    if (before) {
        driver_flush(before);
        if (before != ctx)
            framebuffer_state_attach(before, NULL, NULL);
    }
    api_set_current(ctx);
    if (!ctx)
        return;
    framebuffer_state_attach(ctx, draw, read);
    if (draw && !ctx->session->has_been_current)
        take_initial_size(ctx, draw);
}
