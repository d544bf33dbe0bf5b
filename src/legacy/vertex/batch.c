#include "legacy/vertex/batch.h"

#include "legacy/machine.h"

#define RESTART_INDEX UINT32_MAX

void batch_set_layout(struct batch_layout *layout, uint64_t slots)
{
    layout->slots = slots | BIT64(SLOT_POSITION) | slots >> SLOT_UPPER0;
    layout->stride = 0;
    for_each_bit (slot, layout->slots & (BIT64(SLOT_UPPER0) - 1)) {
        layout->order[layout->stride++] = slot;
        if (slot < MAX_VERTEX_ATTRIBUTES && slots & BIT64(SLOT_UPPER0 + slot))
            layout->order[layout->stride++] = SLOT_UPPER0 + slot;
    }
}

unsigned batch_primitive_size(GLenum mode)
{
    switch (mode) {
    case GL_POINTS: return 1;
    case GL_LINES: return 2;
    case GL_TRIANGLES: return 3;
    case GL_QUADS: return 4;
    default: return 0;
    }
}

bool batch_end_primitive(struct batch *batch, GLenum mode, uint32_t first)
{
    uint32_t count = batch_vertex_count(batch) - first, size = batch_primitive_size(mode);
    if (size)
        count -= count % size;
    bool added = !count || array_push(&batch->primitives, (struct batch_range){first, count, mode, false});
    batch->values.count = (first + (added ? count : 0)) * batch->layout.stride;
    return added;
}

/* Strips, fans, loops and polygons become one draw through primitive restart. */
static bool index_primitives(struct batch *batch, const struct batch_range *first, const struct batch_range *end,
                             struct batch_range *draw)
{
    if (!array_reserve(&batch->indices, (size_t)batch->indices.count + draw->count + (size_t)(end - first)))
        return false;
    draw->first = batch->indices.count;
    for (const struct batch_range *primitive = first; primitive < end; primitive++) {
        if (primitive != first)
            batch->indices.items[batch->indices.count++] = RESTART_INDEX;
        for (uint32_t i = 0; i < primitive->count; i++)
            batch->indices.items[batch->indices.count++] = primitive->first + i;
    }
    draw->count = batch->indices.count - draw->first;
    draw->indexed = true;
    return true;
}

bool batch_plan(struct batch *batch)
{
    batch->draws.count = batch->indices.count = 0;
    for (uint32_t i = 0; i < batch->primitives.count;) {
        const struct batch_range *primitives = batch->primitives.items, *first = &primitives[i];
        struct batch_range draw = *first;
        for (i++; i < batch->primitives.count && primitives[i].mode == draw.mode; i++)
            draw.count += primitives[i].count;
        if (draw.count != first->count && !batch_primitive_size(draw.mode) &&
            !index_primitives(batch, first, &primitives[i], &draw))
            return false;
        if (!array_push(&batch->draws, draw))
            return false;
    }
    return true;
}

/* Gives back what an array has to spare, but for the slack that the renderer may read. */
static bool fit_array(void *items, uint32_t *capacity, uint32_t count, size_t item_size)
{
    void *fitted = count ? memory_resize(*(void **)items, count * item_size + MEMORY_SLACK) : NULL;
    if (fitted) {
        *(void **)items = fitted;
        *capacity = count;
    }
    return fitted || !count;
}

bool batch_seal(struct batch *batch, struct resource *owner)
{
    batch->owner = owner;
    return fit_array(&batch->values.items, &batch->values.capacity, batch->values.count, sizeof(slot_value)) &&
           fit_array(&batch->indices.items, &batch->indices.capacity, batch->indices.count, sizeof(uint32_t));
}

bool batch_must_separate(const struct context *ctx)
{
    const struct shader_bindings *stages = ctx->draw.stages;
    const struct shader *vertex = stages[STAGE_VERTEX].shader, *fragment = stages[STAGE_FRAGMENT].shader;
    return stages[STAGE_EVALUATION].shader || stages[STAGE_GEOMETRY].shader ||
           (vertex && vertex->system_values & BIT(SYSTEM_VERTEX_ID)) ||
           (fragment && fragment->inputs[VARYING_PRIMITIVE_ID]);
}

/* Only fixed function takes materials from attributes, and it has no use for the generic ones that they displace. */
static uint32_t describe_arrays(const struct batch *batch, bool with_materials, struct vertex_array *arrays)
{
    const struct batch_layout *layout = &batch->layout;
    uint32_t mask = 0;
    for (unsigned i = 0; i < layout->stride; i++) {
        unsigned slot = layout->order[i];
        if (slot >= SLOT_UPPER0) {
            arrays[slot - SLOT_UPPER0].format = (struct vertex_format){VERTEX_DOUBLE, 4, VERTEX_KEEP, false};
        } else if (with_materials || !slot_is_material(slot)) {
            unsigned attribute = slot_is_material(slot) ? MATERIAL_ATTRIBUTE(slot - SLOT_MATERIAL0) : slot;
            arrays[attribute] = (struct vertex_array){
                .format = {VERTEX_FLOAT, 4, VERTEX_TO_FLOAT, false},
                .range = {batch->owner, (uint8_t *)&batch->values.items[i],
                          (batch->values.count - i) * sizeof(slot_value)},
                .stride = layout->stride * sizeof(slot_value),
            };
            mask |= BIT(attribute);
        }
    }
    return mask;
}

static void set_varying_materials(struct context *ctx, unsigned materials)
{
    if (ctx->legacy.machine->stages.varying_materials != materials)
        ctx->dirty |= DIRTY_FIXED_FUNCTION;
    ctx->legacy.machine->stages.varying_materials = materials;
}

struct draw_error batch_draw(struct context *ctx, const struct batch *batch)
{
    struct vertex_array arrays[ATTRIBUTE_COUNT];
    struct draw_error error = {GL_NO_ERROR, NULL};
    uint32_t mask = 0;
    set_varying_materials(ctx, (batch->layout.slots >> SLOT_MATERIAL0) & (BIT(MATERIAL_COUNT) - 1));
    array_for_each (draw, &batch->draws) {
        error = draw_prepare(ctx, draw->mode);
        if (error.code != GL_NO_ERROR)
            break;
        if (!mask)
            mask = describe_arrays(batch, ctx->legacy.machine->stages.fixed_vertex, arrays);
        struct draw_call call = {
            .primitive = draw->mode, .first = draw->first, .count = draw->count, .instance_count = 1};
        if (draw->indexed) {
            call.first = 0;
            call.index_size = sizeof(uint32_t);
            call.indices = (struct buffer_range){batch->owner, (uint8_t *)&batch->indices.items[draw->first],
                                                 draw->count * sizeof(uint32_t)};
            call.restart = true;
            call.restart_index = RESTART_INDEX;
        }
        draw_submit_arrays(ctx, mask, arrays, &call);
    }
    set_varying_materials(ctx, 0);
    return error;
}

void batch_free(struct batch *batch)
{
    array_free(&batch->values);
    array_free(&batch->primitives);
    array_free(&batch->draws);
    array_free(&batch->indices);
}
