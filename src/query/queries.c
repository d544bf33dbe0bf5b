/* A result is a counter that commands add to. Pending ones may still hold the last, so each use of a query gets a new
 * one. */
#include "query/queries.h"

#include "render/transfers.h"
#include "util/memory.h"

#define ALL_STREAMS (BIT(MAX_VERTEX_STREAMS) - 1)

bool queries_init(struct context *ctx)
{
    ctx->queries = memory_alloc(sizeof(*ctx->queries));
    return ctx->queries != NULL;
}

void queries_free(struct context *ctx)
{
    for (size_t i = 0; ctx->queries && i < MAX_VERTEX_STREAMS; i++)
        object_release(ctx->queries->overflows[i]);
    for (size_t i = 0; ctx->queries && i < QUERY_SLOT_COUNT; i++)
        object_release(ctx->queries->active[i]);
    memory_free(ctx->queries);
}

static void finish_query(struct object *object)
{
    object_release(((struct query *)object)->counter);
}

struct query *query_create(GLuint name, GLenum target)
{
    struct query *query = object_create(sizeof(*query), GL_QUERY, name, finish_query);
    if (query) {
        query->target = target;
        query->slot = QUERY_SLOT_NONE;
    }
    return query;
}

/* The streams whose overflow a query in that slot watches. */
static unsigned watched_streams(int slot)
{
    if (slot == QUERY_SLOT_ANY_OVERFLOW)
        return ALL_STREAMS;
    return slot >= COUNTER_OVERFLOWED && slot < COUNTER_KIND_COUNT ? BIT(slot - COUNTER_OVERFLOWED) : 0;
}

/* Draws that capture have finished when they return. */
static uint64_t count_overflows(struct context *ctx, unsigned streams)
{
    uint64_t sum = 0;
    for_each_bit (stream, streams)
        sum += ctx->queries->overflows[stream]->value;
    return sum;
}

static void set_counter(struct context *ctx, size_t kind, struct counter *counter)
{
    ctx->draw.counters[kind] = counter;
    ctx->draw_changes |= DRAW_COUNTERS;
}

static void destroy_counter(struct resource *resource)
{
    memory_free(resource);
}

static struct counter *create_counter(void)
{
    struct counter *counter = memory_alloc(sizeof(*counter));
    if (counter)
        resource_init(&counter->resource, destroy_counter);
    return counter;
}

static bool renew_counter(struct query *query)
{
    struct counter *counter = create_counter();
    if (counter) {
        object_release(query->counter);
        query->counter = counter;
    }
    return counter;
}

static bool watch_streams(struct context *ctx, unsigned streams)
{
    for_each_bit (stream, streams) {
        struct counter **overflows = &ctx->queries->overflows[stream];
        if (!*overflows && !(*overflows = create_counter()))
            return false;
        set_counter(ctx, COUNTER_OVERFLOWED + stream, *overflows);
    }
    return true;
}

bool query_begin(struct context *ctx, struct query *query, int slot)
{
    if (!watch_streams(ctx, watched_streams(slot)) || !renew_counter(query))
        return false;
    if (slot == QUERY_SLOT_TIME)
        renderer_stamp_time(ctx->renderer, query->counter, true);
    else if (watched_streams(slot))
        query->counter->value = -count_overflows(ctx, watched_streams(slot));
    else
        set_counter(ctx, (size_t)slot, query->counter);
    query->slot = slot;
    object_assign(&ctx->queries->active[slot], query);
    return true;
}

void query_end(struct context *ctx, struct query *query)
{
    int slot = query->slot;
    if (slot == QUERY_SLOT_TIME)
        renderer_stamp_time(ctx->renderer, query->counter, false);
    else if (watched_streams(slot))
        query->counter->value += count_overflows(ctx, watched_streams(slot));
    else
        set_counter(ctx, (size_t)slot, NULL);
    query->end = renderer_mark(ctx->renderer);
    query->slot = QUERY_SLOT_NONE;
    object_assign(&ctx->queries->active[slot], NULL);
}

bool query_stamp_time(struct context *ctx, struct query *query)
{
    if (!renew_counter(query))
        return false;
    renderer_stamp_time(ctx->renderer, query->counter, false);
    query->end = renderer_mark(ctx->renderer);
    return true;
}

bool query_is_boolean(GLenum target)
{
    return target == GL_ANY_SAMPLES_PASSED || target == GL_ANY_SAMPLES_PASSED_CONSERVATIVE ||
           target == GL_TRANSFORM_FEEDBACK_OVERFLOW || target == GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW;
}

bool query_is_done(struct context *ctx, const struct query *query)
{
    return renderer_wait(ctx->renderer, query->end, 0);
}

uint64_t query_result(struct context *ctx, const struct query *query)
{
    renderer_wait(ctx->renderer, query->end, WAIT_FOREVER);
    uint64_t value = query->counter ? query->counter->value : 0;
    return query_is_boolean(query->target) ? value != 0 : value;
}

void query_store_result(struct context *ctx, const struct query *query, struct buffer_range target, uint64_t largest)
{
    if (query->counter)
        renderer_store_counter(ctx->renderer, target, query->counter, query_is_boolean(query->target) ? 1 : largest);
    else
        renderer_fill_bytes(ctx->renderer, target, (const uint32_t[4]){0}, target.size);
}
