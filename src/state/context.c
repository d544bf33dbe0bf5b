/* Every part's free function copes with a struct that is zeroed or half made, so a failure at any step is undone by
 * context_destroy. */
#include "state/debug.h"
#include "state/draw.h"
#include "state/session.h"
#include "state/transform_feedback.h"
#include "util/memory.h"

static void release_share_group(struct share_group *shared)
{
    if (!shared || atomic_fetch_sub(&shared->references, 1) != 1)
        return;
    for (size_t kind = OBJECT_SHARED_COUNT; kind-- > 0;)
        names_free(&shared->names[kind]);
    legacy_shared_free(shared);
    shader_shared_free(shared);
    texture_shared_free(shared);
    pthread_mutex_destroy(&shared->mutex);
    memory_free(shared);
}

static struct share_group *create_share_group(void)
{
    struct share_group *shared = memory_alloc(sizeof(*shared));
    if (!shared)
        return NULL;
    shared->references = 1;
    pthread_mutex_init(&shared->mutex, NULL);
    for (size_t kind = 0; kind < OBJECT_SHARED_COUNT; kind++)
        names_init(&shared->names[kind]);
    if (texture_shared_init(shared) && shader_shared_init(shared) && legacy_shared_init(shared))
        return shared;
    release_share_group(shared);
    return NULL;
}

struct context *context_create(uint32_t api, struct context *share)
{
    struct context *ctx = memory_alloc(sizeof(*ctx));
    if (!ctx)
        return NULL;
    ctx->gate = api;
    ctx->session = memory_alloc(sizeof(*ctx->session));
    if (ctx->session)
        ctx->shared = share ? share->shared : create_share_group();
    if (!ctx->shared) {
        memory_free(ctx->session);
        memory_free(ctx);
        return NULL;
    }
    if (share)
        ctx->shared->references++;
    for (size_t i = 0; i < ARRAY_LENGTH(ctx->names); i++)
        names_init(&ctx->names[i]);
    return ctx;
}

static void init_fragment_groups(struct context *ctx)
{
    ctx->color = (struct color_group){
        .dither = true,
        .srgb = context_is(ctx, IN_ES),
        .coherent_blend = true,
        .logic_op = GL_COPY,
        .clamp_read = GL_FIXED_ONLY,
    };
    for (size_t i = 0; i < MAX_DRAW_BUFFERS; i++) {
        ctx->color.blend[i] = (struct blend_state){GL_FUNC_ADD, GL_FUNC_ADD, GL_ONE, GL_ZERO, GL_ONE, GL_ZERO};
        ctx->color.write_masks[i] = 0xf;
    }
    ctx->depth = (struct depth_group){.write = true, .function = GL_LESS, .bounds = {0, 1}};
    for (size_t i = 0; i < STENCIL_SIDE_COUNT; i++)
        ctx->stencil.faces[i] = (struct stencil_face){GL_ALWAYS, GL_KEEP, GL_KEEP, GL_KEEP, 0, ~0u, ~0u};
    ctx->multisample = (struct multisample_group){
        .enabled = true, .coverage = 1, .mask = ~0u, .coverage_dither = GL_ALPHA_TO_COVERAGE_DITHER_DEFAULT_NV};
}

static void init_geometry_groups(struct context *ctx)
{
    ctx->point = (struct point_group){.size = 1, .fade_threshold = 1, .sprite_origin = GL_UPPER_LEFT};
    ctx->line.width = 1;
    ctx->polygon = (struct polygon_group){.cull_face = GL_BACK, .front_face = GL_CCW, .modes = {GL_FILL, GL_FILL}};
    ctx->transform = (struct transform_group){.clip_origin = GL_LOWER_LEFT, .clip_depth_mode = GL_NEGATIVE_ONE_TO_ONE};
    ctx->shading.provoking_vertex = GL_LAST_VERTEX_CONVENTION;
    ctx->patch = (struct patch_group){3, {1, 1, 1, 1}, {1, 1}, {-1, -1, -1, 1, 1, 1, 1, 1}};
    for (size_t i = 0; i < MAX_VIEWPORTS; i++)
        ctx->viewport.depth_ranges[i][1] = 1;
    ctx->hint = (struct hint_group){GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE,
                                    GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE};
}

static void init_current_values(union attribute_value *current)
{
    for (size_t i = 0; i < ATTRIBUTE_COUNT; i++)
        current[i].floats[3] = 1;
    current[ATTRIBUTE_COLOR] = (union attribute_value){.floats = {1, 1, 1, 1}};
    current[ATTRIBUTE_NORMAL].floats[2] = 1;
    current[ATTRIBUTE_COLOR_INDEX].floats[0] = 1;
    current[ATTRIBUTE_EDGE_FLAG].floats[0] = 1;
    current[ATTRIBUTE_POINT_SIZE].floats[0] = 1;
}

bool context_init_state(struct context *ctx)
{
    init_fragment_groups(ctx);
    init_geometry_groups(ctx);
    init_current_values(ctx->current);
    ctx->dirty = DIRTY_ALL;
    ctx->draw_changes = DRAW_ALL;
    ctx->renderer = renderer_create(ctx);
    ctx->default_vertex_array = vertex_array_create(0);
    ctx->vertex_array = object_retain(ctx->default_vertex_array);
    ctx->default_feedback = transform_feedback_create(0);
    ctx->feedback = object_retain(ctx->default_feedback);
    return ctx->renderer && ctx->vertex_array && ctx->feedback && draw_init(ctx) && debug_init(ctx) &&
           texture_state_init(ctx) && shader_state_init(ctx) && legacy_state_init(ctx);
}

void context_destroy(struct context *ctx)
{
    if (ctx->renderer)
        renderer_finish(ctx->renderer);
    legacy_state_free(ctx);
    shader_state_free(ctx);
    texture_state_free(ctx);
    buffer_unbind(ctx, NULL);
    object_release(ctx->vertex_array);
    object_release(ctx->default_vertex_array);
    object_release(ctx->feedback);
    object_release(ctx->default_feedback);
    for (size_t i = 0; i < ARRAY_LENGTH(ctx->names); i++)
        names_free(&ctx->names[i]);
    if (ctx->renderer)
        renderer_destroy(ctx->renderer);
    release_share_group(ctx->shared);
    debug_free(ctx);
    draw_free(ctx);
    memory_free(ctx->session->extension_text);
    memory_free(ctx->session->extension_names);
    memory_free(ctx->session);
    memory_free(ctx);
}

void context_lose(struct context *ctx)
{
    if (!(ctx->gate & GATE_LOST))
        ctx->session->reset_status = GL_GUILTY_CONTEXT_RESET;
    ctx->gate |= GATE_LOST;
}

bool context_clamps(const struct context *ctx, GLenum control)
{
    if (control != GL_FIXED_ONLY)
        return control == GL_TRUE;
    for (size_t i = 0; i < MAX_DRAW_BUFFERS; i++) {
        const struct surface *surface = &ctx->draw.target.color[i];
        if (surface->image && format_info(surface->format)->type > FORMAT_SNORM)
            return false;
    }
    return true;
}

bool context_clamps_now(const struct context *ctx, GLenum control)
{
    return control == GL_FIXED_ONLY ? !ctx->framebuffer.draws_floats(ctx) : control == GL_TRUE;
}
