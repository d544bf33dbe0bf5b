#include "legacy/vertex/immediate.h"

#include <string.h>

#include "legacy/machine.h"
#include "state/legacy/lighting.h"
#include "util/float_state.h"

/* A batch of this many values is drawn at the next chance, while it is still in the cache. */
#define BATCH_VALUES 32768
/* Between primitives, a batch of more vertices is drawn instead of being widened. */
#define WIDEN_VERTICES 64

static struct immediate *immediate_of(struct context *ctx)
{
    return &ctx->legacy.machine->immediate;
}

static slot_value *slot_storage(struct context *ctx, unsigned slot)
{
    if (slot >= SLOT_UPPER0)
        return (slot_value *)&ctx->current[slot - SLOT_UPPER0].doubles[2];
    if (slot >= SLOT_MATERIAL0)
        return (slot_value *)ctx->legacy.lighting.materials[slot - SLOT_MATERIAL0];
    return (slot_value *)ctx->current[slot].floats;
}

/* Every slow path starts with this, to count the vertices that the fast one added, and ends with the next. */
static void shut_fast_paths(struct immediate *immediate)
{
    if (immediate->limit)
        immediate->batch.values.count = (uint32_t)(immediate->next - immediate->batch.values.items);
    immediate->limit = NULL;
    immediate->writable = 0;
}

static void open_fast_paths(struct context *ctx)
{
    struct immediate *immediate = immediate_of(ctx);
    struct batch *batch = &immediate->batch;
    if (ctx->gate & GATE_RECORDING)
        return;
    immediate->writable = (uint32_t)batch->layout.slots & ~BIT(SLOT_POSITION);
    if (ctx->gate & GATE_BEGIN_END && batch->values.capacity >= batch->layout.stride) {
        immediate->next = batch->values.items + batch->values.count;
        immediate->limit = batch->values.items + batch->values.capacity - batch->layout.stride + 1;
    }
}

static void set_layout(struct context *ctx, uint64_t slots)
{
    struct immediate *immediate = immediate_of(ctx);
    struct batch_layout *layout = &immediate->batch.layout;
    batch_set_layout(layout, slots);
    for (unsigned i = 1; i < layout->stride; i++)
        immediate->sources[i] = slot_storage(ctx, layout->order[i]);
}

/* Uniforms show the materials, and through them the current colour, unless fixed function reads that as an attribute.
 */
static void note_changed_slots(struct context *ctx, uint64_t slots)
{
    bool tracked =
        slots & BIT(ATTRIBUTE_COLOR) && ctx->legacy.lighting.color_material && ctx->legacy.machine->stages.has_program;
    if (tracked || (slots >> SLOT_MATERIAL0) & (BIT(MATERIAL_COUNT) - 1))
        ctx->dirty |= DIRTY_FIXED_VALUES;
}

/* Draws the finished primitives, and moves the vertices of an open one to the front. */
static void draw_finished(struct context *ctx)
{
    struct immediate *immediate = immediate_of(ctx);
    struct batch *batch = &immediate->batch;
    float_state host = float_state_enter();
    if (batch_plan(batch))
        batch_draw(ctx, batch);
    else
        renderer_note_failure(ctx->renderer);
    float_state_leave(host);
    note_changed_slots(ctx, batch->layout.slots);

    uint32_t drawn = immediate->first * batch->layout.stride;
    batch->values.count -= drawn;
    if (batch->values.count)
        memmove(batch->values.items, batch->values.items + drawn, batch->values.count * sizeof(slot_value));
    batch->primitives.count = immediate->first = 0;
    ctx->gate &= ~GATE_VERTICES;
}

void legacy_flush_vertices(struct context *ctx)
{
    struct immediate *immediate = immediate_of(ctx);
    bitmap_flush(ctx);
    if (!(ctx->gate & GATE_VERTICES))
        return;
    shut_fast_paths(immediate);
    draw_finished(ctx);
    if (!immediate->batch.values.count)
        set_layout(ctx, 0);
    open_fast_paths(ctx);
}

void immediate_begin(struct context *ctx, GLenum mode)
{
    struct immediate *immediate = immediate_of(ctx);
    if (!(ctx->gate & GATE_VERTICES)) {
        immediate->separate = batch_must_separate(ctx);
        set_layout(ctx, 0);
    }
    immediate->mode = mode;
    ctx->gate |= GATE_BEGIN_END;
    open_fast_paths(ctx);
}

static void end_primitive(struct context *ctx)
{
    struct immediate *immediate = immediate_of(ctx);
    if (!batch_end_primitive(&immediate->batch, immediate->mode, immediate->first))
        immediate->failed = true;
    immediate->first = batch_vertex_count(&immediate->batch);
    ctx->gate |= GATE_VERTICES;
}

bool immediate_end(struct context *ctx)
{
    struct immediate *immediate = immediate_of(ctx);
    shut_fast_paths(immediate);
    end_primitive(ctx);
    ctx->gate &= ~GATE_BEGIN_END;
    if (immediate->separate || immediate->batch.values.count >= BATCH_VALUES - BATCH_SLOT_COUNT)
        legacy_flush_vertices(ctx);
    open_fast_paths(ctx);
    for_each_bit (material, immediate->deferred)
        immediate_set(ctx, SLOT_MATERIAL0 + material, immediate->deferred_materials[material]);
    immediate->deferred = 0;
    bool failed = immediate->failed;
    immediate->failed = false;
    return !failed;
}

/* A long run of independent primitives is drawn in pieces. Anything else makes the batch grow. */
static bool make_room(struct context *ctx)
{
    struct immediate *immediate = immediate_of(ctx);
    struct batch *batch = &immediate->batch;
    if (batch->values.count + batch->layout.stride <= batch->values.capacity)
        return true;
    unsigned size = batch_primitive_size(immediate->mode);
    if (batch->values.capacity >= BATCH_VALUES && size && !immediate->separate) {
        uint32_t count = batch->values.count;
        end_primitive(ctx);
        if (!immediate->failed)
            batch->values.count = count;
        draw_finished(ctx);
    }
    return array_reserve(&batch->values, MAX((size_t)batch->values.count + batch->layout.stride, 1024));
}

static void add_vertex(struct context *ctx, slot_value position)
{
    struct immediate *immediate = immediate_of(ctx);
    if (!make_room(ctx)) {
        immediate->failed = true;
        return;
    }
    immediate->next = immediate->batch.values.items + immediate->batch.values.count;
    immediate->batch.values.count += immediate->batch.layout.stride;
    immediate_write_vertex(immediate, position);
}

/* Adds a slot to the layout. The vertices so far get its current value. */
static void widen(struct context *ctx, unsigned slot)
{
    struct immediate *immediate = immediate_of(ctx);
    struct batch *batch = &immediate->batch;
    uint64_t old_slots = batch->layout.slots;
    uint32_t count = batch_vertex_count(batch);
    if (!array_reserve(&batch->values, (size_t)count * (batch->layout.stride + 2))) {
        immediate->failed = true;
        return;
    }
    const slot_value *old = batch->values.items + batch->values.count;
    set_layout(ctx, old_slots | BIT64(slot));
    batch->values.count = count * batch->layout.stride;
    slot_value *value = batch->values.items + batch->values.count;
    while (count--) {
        for (unsigned i = batch->layout.stride; i--;)
            *--value = old_slots & BIT64(batch->layout.order[i]) ? *--old : *immediate->sources[i];
    }
}

/* Keeps the pending vertices from seeing a new value of a slot that they do not store. */
static void protect_vertices(struct context *ctx, unsigned slot)
{
    struct immediate *immediate = immediate_of(ctx);
    uint32_t count = batch_vertex_count(&immediate->batch);
    if (count == immediate->first && (slot_is_material(slot) || count > WIDEN_VERTICES)) {
        draw_finished(ctx);
        set_layout(ctx, 0);
    } else {
        widen(ctx, slot);
    }
}

static void change_slot(struct context *ctx, unsigned slot, slot_value value)
{
    const struct batch *batch = &immediate_of(ctx)->batch;
    slot_value *storage = slot_storage(ctx, slot);
    if (memcmp(storage, &value, sizeof(value)) == 0)
        return;
    if (slot_is_material(slot) && lighting_tracked_materials(&ctx->legacy.lighting) & BIT(slot - SLOT_MATERIAL0))
        return;
    if (batch->values.count && !(batch->layout.slots & BIT64(slot)))
        protect_vertices(ctx, slot);
    *storage = value;
    note_changed_slots(ctx, BIT64(slot));
}

void immediate_set(struct context *ctx, unsigned slot, slot_value value)
{
    struct immediate *immediate = immediate_of(ctx);
    bool inside = ctx->gate & GATE_BEGIN_END;
    shut_fast_paths(immediate);
    if (inside && slot == SLOT_POSITION) {
        add_vertex(ctx, value);
    } else if (inside && slot_is_material(slot) && !ctx->legacy.machine->stages.fixed_vertex) {
        immediate->deferred |= BIT(slot - SLOT_MATERIAL0);
        immediate->deferred_materials[slot - SLOT_MATERIAL0] = value;
    } else {
        change_slot(ctx, slot, value);
    }
    open_fast_paths(ctx);
}

slot_value immediate_get(struct context *ctx, unsigned slot)
{
    return *slot_storage(ctx, slot);
}

void immediate_set_recording(struct context *ctx, bool recording)
{
    shut_fast_paths(immediate_of(ctx));
    ctx->gate = recording ? ctx->gate | GATE_RECORDING : ctx->gate & ~GATE_RECORDING;
    open_fast_paths(ctx);
}
