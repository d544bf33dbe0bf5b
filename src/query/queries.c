#include "query/queries.h"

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
        measure_free(&ctx->queries->overflows[i]);
    for (size_t i = 0; ctx->queries && i < QUERY_SLOT_COUNT; i++)
        object_release(ctx->queries->active[i]);
    memory_free(ctx->queries);
}

static void finish_query(struct object *object)
{
    measure_free(&((struct query *)object)->measure);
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

static uint64_t count_overflows(struct context *ctx, unsigned streams)
{
    uint64_t sum = 0;
    for_each_bit (stream, streams)
        sum += measure_peek(&ctx->queries->overflows[stream], ctx->renderer);
    return sum;
}

static void set_counter(struct context *ctx, size_t kind, struct counter *counter)
{
    ctx->draw.counters[kind] = counter;
    ctx->draw_changes |= DRAW_COUNTERS;
}

static bool begin_measure(struct context *ctx, struct measure *measure, int slot)
{
    if (slot == QUERY_SLOT_TIME) {
        measure_stamp_time(measure, ctx->renderer);
    } else if (watched_streams(slot)) {
        for_each_bit (stream, watched_streams(slot)) {
            struct measure *overflows = &ctx->queries->overflows[stream];
            if (!overflows->counter && !measure_begin_count(overflows))
                return false;
            set_counter(ctx, COUNTER_OVERFLOWED + stream, overflows->counter);
        }
        measure->value = count_overflows(ctx, watched_streams(slot));
    } else {
        if (!measure_begin_count(measure))
            return false;
        set_counter(ctx, (size_t)slot, measure->counter);
    }
    return true;
}

bool query_begin(struct context *ctx, struct query *query, int slot)
{
    if (!begin_measure(ctx, &query->measure, slot))
        return false;
    query->slot = slot;
    object_assign(&ctx->queries->active[slot], query);
    return true;
}

void query_end(struct context *ctx, struct query *query)
{
    int slot = query->slot;
    if (slot == QUERY_SLOT_TIME)
        measure_elapsed_time(&query->measure, ctx->renderer);
    else if (watched_streams(slot))
        query->measure.value = count_overflows(ctx, watched_streams(slot)) - query->measure.value;
    else
        set_counter(ctx, (size_t)slot, NULL);
    query->slot = QUERY_SLOT_NONE;
    object_assign(&ctx->queries->active[slot], NULL);
}

bool query_is_boolean(GLenum target)
{
    return target == GL_ANY_SAMPLES_PASSED || target == GL_ANY_SAMPLES_PASSED_CONSERVATIVE ||
           target == GL_TRANSFORM_FEEDBACK_OVERFLOW || target == GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW;
}

uint64_t query_result(struct context *ctx, struct query *query)
{
    uint64_t value = measure_result(&query->measure, ctx->renderer);
    return query_is_boolean(query->target) ? value != 0 : value;
}
