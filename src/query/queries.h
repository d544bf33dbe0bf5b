/* Query objects, the active ones, and conditional rendering. */
#pragma once

#include "query/measure.h"
#include "state/context.h"

/* Where an active query sits: at the enum counter_kind that it counts, or at one of these. */
enum query_slot {
    QUERY_SLOT_NONE = -1,
    QUERY_SLOT_TIME = COUNTER_KIND_COUNT,
    QUERY_SLOT_ANY_OVERFLOW,
    QUERY_SLOT_COUNT,
};

struct query {
    struct object object;
    GLenum target;
    int slot; /* QUERY_SLOT_NONE unless it is active */
    struct measure measure;
};

struct query_state {
    struct query *active[QUERY_SLOT_COUNT];
    /* A stream's overflow may be watched by two queries at once, so they take differences of these. */
    struct measure overflows[MAX_VERTEX_STREAMS];
    bool conditional;
};

bool queries_init(struct context *ctx);
void queries_free(struct context *ctx);

struct query *query_create(GLuint name, GLenum target);
/* False, with no change, if memory runs out. */
bool query_begin(struct context *ctx, struct query *query, int slot);
void query_end(struct context *ctx, struct query *query);
/* Of a query that is not active. */
uint64_t query_result(struct context *ctx, struct query *query);
/* Whether a query of that target gives only true or false. */
bool query_is_boolean(GLenum target);
