/* Immediate mode. Attribute commands write straight to the current values, and each vertex copies those that vary into
 * a batch, which outlives glEnd and is drawn when some other command needs it to be. A slot joins the batch's layout
 * when its value first changes under vertices that are already there. */
#pragma once

#include "legacy/vertex/batch.h"

struct immediate {
    /* The two fast paths. While they are shut, `limit` is NULL and `writable` is zero. */
    slot_value *next, *limit;
    uint32_t writable; /* attributes whose current values may simply be overwritten */
    struct batch batch;
    const slot_value *sources[BATCH_SLOT_COUNT]; /* the current value of each slot of the layout */

    /* A vertex program sees materials as uniforms, so changes inside a primitive wait for its end (§12.2.2). */
    unsigned deferred;
    slot_value deferred_materials[MATERIAL_COUNT];

    GLenum mode;
    uint32_t first; /* vertex of the open primitive */
    bool separate;  /* see batch_must_separate */
    bool failed;    /* memory ran out since glBegin */
};

/* None of these records into a display list. */

/* After draw_prepare, unless vertices of the same mode are pending. */
void immediate_begin(struct context *ctx, GLenum mode);
/* False if vertices were lost for want of memory. */
bool immediate_end(struct context *ctx);
/* Between glBegin and glEnd, setting the position makes a vertex. */
void immediate_set(struct context *ctx, unsigned slot, slot_value value);
slot_value immediate_get(struct context *ctx, unsigned slot);
/* Sets or clears GATE_RECORDING, which the fast paths depend on. */
void immediate_set_recording(struct context *ctx, bool recording);

static ALWAYS_INLINE void immediate_write_vertex(struct immediate *immediate, slot_value position)
{
    slot_value *vertex = immediate->next;
    unsigned stride = immediate->batch.layout.stride;
    immediate->next = vertex + stride;
    vertex[0] = position;
    for (unsigned i = 1; i < stride; i++)
        vertex[i] = *immediate->sources[i];
}
