/* Vertices as glBegin and glEnd give them, for immediate mode and for display lists. A vertex is one 16-byte value for
 * each slot that varies in its batch. Values are moved as bits, so a slot has no type and no size. */
#pragma once

#include "state/draw.h"
#include "util/array.h"

typedef float slot_value __attribute__((vector_size(16)));

/* The first slots are the members of enum attribute. */
enum slot {
    SLOT_POSITION = ATTRIBUTE_GENERIC0,
    SLOT_MATERIAL0 = ATTRIBUTE_COUNT,
    SLOT_UPPER0 = SLOT_MATERIAL0 + MATERIAL_COUNT, /* the second half of a generic attribute that holds doubles */
    BATCH_SLOT_COUNT = SLOT_UPPER0 + MAX_VERTEX_ATTRIBUTES,
};

static inline bool slot_is_material(unsigned slot)
{
    return slot >= SLOT_MATERIAL0 && slot < SLOT_UPPER0;
}

struct batch_layout {
    uint64_t slots;
    unsigned stride;                 /* values in a vertex */
    uint8_t order[BATCH_SLOT_COUNT]; /* the slot of each; the position is the first */
};

/* A range of vertices, or of indices. */
struct batch_range {
    uint32_t first, count;
    uint8_t mode;
    bool indexed;
};

struct batch {
    struct batch_layout layout;
    ARRAY(slot_value) values;
    ARRAY(struct batch_range) primitives; /* one for each glBegin */
    /* The same primitives in as few draws as possible: see batch_plan. */
    ARRAY(struct batch_range) draws;
    ARRAY(uint32_t) indices;
    struct resource *owner; /* if set, keeps the memory alive and unchanged, so draws need not copy it */
};

void batch_set_layout(struct batch_layout *layout, uint64_t slots);
/* How many vertices each primitive takes, for the modes whose primitives share none. Otherwise 0. */
unsigned batch_primitive_size(GLenum mode);
/* Makes the vertices from `first` on a primitive, and drops those that complete nothing. */
bool batch_end_primitive(struct batch *batch, GLenum mode, uint32_t first);
/* Fills in the draws and their indices. */
bool batch_plan(struct batch *batch);
/* Gives a planned batch its owner, after which it does not change. */
bool batch_seal(struct batch *batch, struct resource *owner);
/* After draw_prepare: whether a shader could tell merged primitives from separate ones. */
bool batch_must_separate(const struct context *ctx);
/* Draws a planned batch. It stops at a draw that the state does not allow, and returns that error. */
struct draw_error batch_draw(struct context *ctx, const struct batch *batch);
void batch_free(struct batch *batch);

static inline uint32_t batch_vertex_count(const struct batch *batch)
{
    return batch->values.count ? batch->values.count / batch->layout.stride : 0;
}
