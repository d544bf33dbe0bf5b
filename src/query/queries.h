/* Query objects, the active ones, and conditional rendering. */
#pragma once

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
    int slot;                /* QUERY_SLOT_NONE unless it is active */
    struct counter *counter; /* NULL until it has first begun */
    struct fence end;
};

struct query_state {
    struct query *active[QUERY_SLOT_COUNT];
    /* A stream's overflow may be watched by two queries at once, so they take differences of these. */
    struct counter *overflows[MAX_VERTEX_STREAMS];
    bool conditional;
};

bool queries_init(struct context *ctx);
void queries_free(struct context *ctx);

struct query *query_create(GLuint name, GLenum target);
/* False, with no change, if memory runs out. */
bool query_begin(struct context *ctx, struct query *query, int slot);
void query_end(struct context *ctx, struct query *query);
/* glQueryCounter. False likewise. */
bool query_stamp_time(struct context *ctx, struct query *query);

/* These are for a query that is not active. Asking whether it is done starts the work that it waits for. */
bool query_is_done(struct context *ctx, const struct query *query);
uint64_t query_result(struct context *ctx, const struct query *query);
/* Has the result, but at most `largest`, written when it is known. */
void query_store_result(struct context *ctx, const struct query *query, struct buffer_range target, uint64_t largest);

/* Whether a query of that target gives only true or false. */
bool query_is_boolean(GLenum target);
