/* A draw with nothing dirty costs a few tests. Otherwise each part of ctx->draw whose inputs are dirty is rewritten,
 * and the rules are checked again. A failure leaves the dirty bits set, so the next draw finds the same fault. The
 * vertex input is built last and only on demand, since it depends on the vertex shader and not every draw uses the
 * arrays. */
#include "state/draw.h"

#include "state/draw_rules.h"
#include "state/transform_feedback.h"
#include "state/translate.h"
#include "util/float_state.h"
#include "util/memory.h"

#define DIRTY_SHARED_OBJECTS                                                                                \
    (DIRTY_BUFFER_STORAGE | DIRTY_BUFFER_MAPPING | DIRTY_FRAMEBUFFER | DIRTY_TEXTURES | DIRTY_IMAGE_UNITS | \
     DIRTY_PROGRAM | DIRTY_PROGRAM_BINDINGS | DIRTY_UNIFORMS | DIRTY_FIXED_FUNCTION)
#define DIRTY_GROUPS                                                                                       \
    (DIRTY_COLOR | DIRTY_DEPTH_STENCIL | DIRTY_MULTISAMPLE | DIRTY_POINT | DIRTY_RASTER | DIRTY_VIEWPORT | \
     DIRTY_FRAMEBUFFER)
#define DIRTY_RULES (DIRTY_COLOR | DIRTY_FRAMEBUFFER | DIRTY_PROGRAM | DIRTY_FEEDBACK)
#define DIRTY_ARRAYS (DIRTY_VERTEX_ARRAY | DIRTY_BUFFER_STORAGE | DIRTY_BUFFER_MAPPING | DIRTY_PROGRAM)

bool draw_init(struct context *ctx)
{
    ctx->draw_cache = memory_alloc(sizeof(*ctx->draw_cache));
    return ctx->draw_cache != NULL;
}

void draw_free(struct context *ctx)
{
    memory_free(ctx->draw_cache);
}

void context_object_changed(struct context *ctx, unsigned dirty)
{
    ctx->dirty |= dirty;
    if (atomic_load_explicit(&ctx->shared->references, memory_order_relaxed) == 1)
        return;
    unsigned before = atomic_fetch_add(&ctx->shared->stamp, 1);
    if (ctx->draw_cache && ctx->draw_cache->shared_stamp == before)
        ctx->draw_cache->shared_stamp++;
}

static uint32_t attributes_read_by(const struct shader *shader)
{
    uint32_t inputs = BIT(ATTRIBUTE_EDGE_FLAG);
    for (unsigned i = 0; shader && i < ATTRIBUTE_COUNT; i++)
        inputs |= shader->inputs[i] | shader->inputs[ATTRIBUTE_COUNT + i] ? BIT(i) : 0;
    return inputs;
}

static const char *update_stages(struct context *ctx)
{
    struct draw_cache *cache = ctx->draw_cache;
    const char *error = shader_state_prepare(ctx, &cache->program_stages);
    if (error)
        return error;
    unsigned supplied = cache->program_stages | (cache->fixed_function ? BIT(STAGE_VERTEX) | BIT(STAGE_FRAGMENT) : 0);
    for_each_bit (stage, ~supplied & (BIT(STAGE_COMPUTE) - 1)) {
        if (ctx->draw.stages[stage].shader) {
            ctx->draw.stages[stage].shader = NULL;
            ctx->draw_changes |= DRAW_SHADERS;
        }
    }
    return cache->fixed_function ? cache->fixed_function(ctx, cache->program_stages) : NULL;
}

static const char *update_capture(struct context *ctx)
{
    struct transform_feedback *feedback = ctx->feedback;
    struct capture *capture = transform_feedback_is_running(feedback) ? &feedback->capture : NULL;
    if (capture || ctx->draw.capture)
        ctx->draw_changes |= DRAW_COUNTERS;
    ctx->draw.capture = capture;
    for (size_t i = 0; capture && i < MAX_CAPTURE_BUFFERS; i++) {
        capture->buffers[i] = buffer_binding_range(&feedback->bindings[i]);
        capture->written[i] = MIN(capture->written[i], capture->buffers[i].size);
        if (capture->layout->strides[i] && buffer_is_locked(feedback->bindings[i].buffer))
            return "a transform feedback buffer is mapped";
    }
    return NULL;
}

static const char *update(struct context *ctx)
{
    struct draw_cache *cache = ctx->draw_cache;
    if (ctx->dirty & DIRTY_GROUPS)
        translate_groups(ctx);
    const char *error = update_stages(ctx);
    if (!error && (ctx->dirty & (DIRTY_FEEDBACK | DIRTY_BUFFER_STORAGE | DIRTY_BUFFER_MAPPING)))
        error = update_capture(ctx);
    if (error)
        return error;

    if (ctx->draw_changes & DRAW_SHADERS) {
        cache->inputs = attributes_read_by(ctx->draw.stages[STAGE_VERTEX].shader);
        cache->arrays_ready = false;
    }
    if (ctx->dirty & DIRTY_ARRAYS)
        cache->arrays_ready = false;
    if ((ctx->dirty & DIRTY_RULES) || (ctx->draw_changes & DRAW_SHADERS)) {
        cache->modes = draw_rules_modes(ctx, &cache->mode_rule);
        return draw_rules_check_state(ctx);
    }
    return NULL;
}

struct draw_error draw_prepare(struct context *ctx, GLenum mode)
{
    struct draw_cache *cache = ctx->draw_cache;
    unsigned stamp = atomic_load_explicit(&ctx->shared->stamp, memory_order_acquire);
    if (UNLIKELY(stamp != cache->shared_stamp)) {
        cache->shared_stamp = stamp;
        ctx->dirty |= DIRTY_SHARED_OBJECTS;
    }
    if (UNLIKELY(!framebuffer_state_prepare(&ctx->framebuffer, ctx)))
        return (struct draw_error){GL_INVALID_FRAMEBUFFER_OPERATION, "the draw framebuffer is incomplete"};
    if (ctx->dirty) {
        float_state host = float_state_enter();
        unsigned failures = memory_failure_count();
        const char *error = update(ctx);
        float_state_leave(host);
        if (error)
            return (struct draw_error){failures == memory_failure_count() ? GL_INVALID_OPERATION : GL_OUT_OF_MEMORY,
                                       error};
        ctx->dirty = 0;
    }
    if (UNLIKELY(!(cache->modes & BIT(mode))))
        return (struct draw_error){GL_INVALID_OPERATION, cache->mode_rule};
    return (struct draw_error){GL_NO_ERROR, NULL};
}

/* Four floats carry the bits of any value of up to four words. */
static struct vertex_array current_value(struct context *ctx, size_t attribute)
{
    const struct shader *shader = ctx->draw.stages[STAGE_VERTEX].shader;
    bool wide = shader && shader->inputs[ATTRIBUTE_COUNT + attribute];
    return (struct vertex_array){
        .format = {wide ? VERTEX_DOUBLE : VERTEX_FLOAT, 4, wide ? VERTEX_KEEP : VERTEX_TO_FLOAT, false},
        .range.data = (uint8_t *)&ctx->current[attribute],
    };
}

/* What an array with no memory behind it reads. */
static const union attribute_value zeros;

bool draw_array_is_void(const struct vertex_array *array)
{
    return array->range.data == (const uint8_t *)&zeros;
}

static struct vertex_array enabled_array(const struct vertex_array_object *array, size_t index)
{
    const struct array_attribute *attribute = &array->attributes[index];
    const struct array_binding *binding = &array->bindings[attribute->binding];
    size_t start = (size_t)binding->offset + attribute->relative_offset;
    struct vertex_array result = {attribute->fetch, {0}, (uint32_t)binding->stride, binding->divisor};
    if (binding->buffer)
        result.range = buffer_get_range(binding->buffer, start, SIZE_MAX);
    else if (!binding->orphaned && binding->offset)
        result.range.data = (uint8_t *)start;
    if (!result.range.data)
        return (struct vertex_array){.format = attribute->fetch, .range.data = (uint8_t *)&zeros};
    return result;
}

static bool has_mapped_array(const struct vertex_array_object *array)
{
    for_each_bit (i, array->enabled) {
        if (buffer_is_locked(array->bindings[array->attributes[i].binding].buffer))
            return true;
    }
    return false;
}

static void update_arrays(struct context *ctx)
{
    struct draw_cache *cache = ctx->draw_cache;
    const struct vertex_array_object *array = ctx->vertex_array;
    for_each_bit (i, cache->inputs) {
        size_t source = i == ATTRIBUTE_GENERIC0 && !(array->enabled & BIT(i)) ? ARRAY_POSITION : i;
        ctx->draw.input.arrays[i] = array->enabled & BIT(source) ? enabled_array(array, source) : current_value(ctx, i);
    }
    /* Without a vertex shader, it is the position that makes a vertex (compatibility profile §10.8). */
    cache->has_vertices = (cache->program_stages & BIT(STAGE_VERTEX)) ||
                          ctx->legacy.assembly_enabled[ASSEMBLY_VERTEX] ||
                          (array->enabled & (BIT(ATTRIBUTE_GENERIC0) | BIT(ARRAY_POSITION)));
    bool lacks_object = context_is(ctx, IN_CORE) && array == ctx->default_vertex_array;
    cache->array_error = lacks_object ? "no vertex array object is bound" : NULL;
    cache->has_mapped_array = has_mapped_array(array);
    cache->arrays_ready = true;
    ctx->draw_changes |= DRAW_INPUT;
}

const char *draw_check_arrays(struct context *ctx)
{
    if (!ctx->draw_cache->arrays_ready)
        update_arrays(ctx);
    return ctx->draw_cache->array_error;
}

static void submit_other_views(struct context *ctx, struct draw_call call)
{
    for (call.view = 1; call.view < ctx->draw.target.views && !ctx->draw.sink; call.view++)
        renderer_draw(ctx->renderer, &ctx->draw, 0, &call);
}

static void submit(struct context *ctx, const struct draw_call *call)
{
    if (!call->count || !call->instance_count || !ctx->draw.stages[STAGE_VERTEX].shader || !context_should_render(ctx))
        return;
    renderer_draw(ctx->renderer, &ctx->draw, ctx->draw_changes, call);
    ctx->draw_changes = 0;
    if (UNLIKELY(ctx->draw.target.views))
        submit_other_views(ctx, *call);
}

void draw_submit(struct context *ctx, const struct draw_call *call)
{
    if (draw_check_arrays(ctx) || !ctx->draw_cache->has_vertices)
        return;
    submit(ctx, call);
    /* A program that draws from a buffer which it has mapped may write there again at once. */
    if (UNLIKELY(ctx->draw_cache->has_mapped_array || buffer_is_locked(ctx->vertex_array->element_buffer)))
        renderer_finish(ctx->renderer);
}

void draw_submit_arrays(struct context *ctx, uint32_t mask, const struct vertex_array *arrays,
                        const struct draw_call *call)
{
    for_each_bit (i, ctx->draw_cache->inputs)
        ctx->draw.input.arrays[i] = mask & BIT(i) ? arrays[i] : current_value(ctx, i);
    ctx->draw_cache->arrays_ready = false;
    ctx->draw_changes |= DRAW_INPUT;
    submit(ctx, call);
}
