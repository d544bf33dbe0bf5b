/* Drawing commands in display lists. The arrays are read when the list is compiled, and become a batch. */
#include <string.h>

#include "api/legacy/attribute.h"
#include "api/legacy/lists.h"
#include "api/vertex/drawing.h"

struct listed_draw {
    GLenum mode, index_type; /* GL_NONE with no indices */
    GLsizei draw_count;
    const GLint *firsts, *base_vertices; /* either may be NULL */
    const GLsizei *counts;
    const void *const *indices;
};

static uint64_t enabled_slots(const struct context *ctx)
{
    uint64_t slots = attribute_other_arrays(ctx);
    for_each_bit (array, ctx->vertex_array->enabled) {
        if (ctx->vertex_array->attributes[array].format.doubles)
            slots |= BIT64(SLOT_UPPER0 + array);
    }
    return slots;
}

static bool add_element(struct context *ctx, struct batch *batch, int64_t element)
{
    const struct batch_layout *layout = &batch->layout;
    if (!array_reserve(&batch->values, (size_t)batch->values.count + layout->stride))
        return false;
    slot_value values[2] = {0};
    for (unsigned i = 0; i < layout->stride; i++) {
        unsigned slot = layout->order[i];
        if (slot < SLOT_UPPER0 &&
            !attribute_fetch(ctx, i ? slot : (unsigned)attribute_position_array(ctx), element, values))
            values[0] = values[1] = (slot_value){0};
        batch->values.items[batch->values.count++] = values[slot >= SLOT_UPPER0];
    }
    return true;
}

/* NULL if they are not all there. */
static const uint8_t *locate_indices(struct context *ctx, const void *indices, size_t size)
{
    struct buffer *buffer = ctx->vertex_array->element_buffer;
    if (!buffer)
        return indices;
    bool inside = size && buffer_get_range(buffer, (uintptr_t)indices, size).size == size;
    return inside ? buffer_access(ctx, buffer, ACCESS_READ) + (uintptr_t)indices : NULL;
}

static bool add_draw(struct context *ctx, struct batch *batch, const struct listed_draw *draw, GLsizei n)
{
    size_t count = (size_t)draw->counts[n],
           size = draw->index_type ? BIT((draw->index_type - GL_UNSIGNED_BYTE) / 2) : 0;
    const uint8_t *indices = size ? locate_indices(ctx, draw->indices[n], count * size) : NULL;
    bool restarts = size && (ctx->restart.enabled || ctx->restart.fixed_index);
    uint32_t restart_index = ctx->restart.fixed_index ? (uint32_t)(BIT64(8 * size) - 1) : ctx->restart.index;
    int64_t base = draw->firsts ? draw->firsts[n] : draw->base_vertices ? draw->base_vertices[n] : 0;
    uint32_t first = batch_vertex_count(batch);
    for (size_t i = 0; i < count && (indices || !size); i++) {
        uint32_t index = size ? 0 : (uint32_t)i;
        if (size)
            memcpy(&index, indices + i * size, size);
        if (restarts && index == restart_index) {
            if (!batch_end_primitive(batch, draw->mode, first))
                return false;
            first = batch_vertex_count(batch);
        } else if (!add_element(ctx, batch, base + index)) {
            return false;
        }
    }
    return batch_end_primitive(batch, draw->mode, first);
}

static bool save_draw(struct context *ctx, struct listed_draw draw)
{
    bool negative = draw.draw_count < 0;
    for (GLsizei n = 0; n < draw.draw_count; n++)
        negative |= draw.counts[n] < 0 || (draw.firsts && draw.firsts[n] < 0);
    if (negative)
        return list_add_error(ctx, GL_INVALID_VALUE, "a draw has a negative count or first element");
    if (draw.mode > GL_PATCHES || (draw.indices && draw.index_type != GL_UNSIGNED_BYTE &&
                                   draw.index_type != GL_UNSIGNED_SHORT && draw.index_type != GL_UNSIGNED_INT))
        return list_add_error(ctx, GL_INVALID_ENUM, "a draw has an invalid mode or index type");
    if (!check_arrays_readable(ctx))
        return false;
    if (draw.indices && buffer_is_locked(ctx->vertex_array->element_buffer))
        return api_error(ctx, GL_INVALID_OPERATION, "the element array buffer is mapped");

    struct batch batch = {0};
    batch_set_layout(&batch.layout, enabled_slots(ctx));
    for (GLsizei n = 0; n < draw.draw_count && attribute_position_array(ctx) >= 0; n++)
        ctx->legacy.machine->compiler.failed |= !add_draw(ctx, &batch, &draw, n);
    return list_add_batch(ctx, &batch);
}

bool save_MultiDrawArrays(struct context *ctx, GLenum mode, const GLint *first, const GLsizei *count, GLsizei drawcount)
{
    return save_draw(ctx,
                     (struct listed_draw){.mode = mode, .draw_count = drawcount, .firsts = first, .counts = count});
}

bool save_DrawArrays(struct context *ctx, GLenum mode, GLint first, GLsizei count)
{
    return save_MultiDrawArrays(ctx, mode, &first, &count, 1);
}

bool save_MultiDrawElementsBaseVertex(struct context *ctx, GLenum mode, const GLsizei *count, GLenum type,
                                      const void *const *indices, GLsizei drawcount, const GLint *basevertex)
{
    return save_draw(ctx, (struct listed_draw){mode, type, drawcount, NULL, basevertex, count, indices});
}

bool save_MultiDrawElements(struct context *ctx, GLenum mode, const GLsizei *count, GLenum type,
                            const void *const *indices, GLsizei drawcount)
{
    return save_MultiDrawElementsBaseVertex(ctx, mode, count, type, indices, drawcount, NULL);
}

bool save_DrawElementsBaseVertex(struct context *ctx, GLenum mode, GLsizei count, GLenum type, const void *indices,
                                 GLint basevertex)
{
    return save_MultiDrawElementsBaseVertex(ctx, mode, &count, type, &indices, 1, &basevertex);
}

bool save_DrawElements(struct context *ctx, GLenum mode, GLsizei count, GLenum type, const void *indices)
{
    return save_DrawElementsBaseVertex(ctx, mode, count, type, indices, 0);
}

bool save_DrawRangeElementsBaseVertex(struct context *ctx, GLenum mode, GLuint start, GLuint end, GLsizei count,
                                      GLenum type, const void *indices, GLint basevertex)
{
    if (end < start)
        return list_add_error(ctx, GL_INVALID_VALUE, "a draw's range ends before it starts");
    return save_DrawElementsBaseVertex(ctx, mode, count, type, indices, basevertex);
}

bool save_DrawRangeElements(struct context *ctx, GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type,
                            const void *indices)
{
    return save_DrawRangeElementsBaseVertex(ctx, mode, start, end, count, type, indices, 0);
}

bool save_MultiModeDrawArraysIBM(struct context *ctx, const GLenum *mode, const GLint *first, const GLsizei *count,
                                 GLsizei primcount, GLint modestride)
{
    bool execute = true;
    for (GLsizei i = 0; i < primcount; i++)
        execute = save_DrawArrays(ctx, drawing_mode_at(mode, i, modestride), first[i], count[i]);
    return execute;
}

bool save_MultiModeDrawElementsIBM(struct context *ctx, const GLenum *mode, const GLsizei *count, GLenum type,
                                   const void *const *indices, GLsizei primcount, GLint modestride)
{
    bool execute = true;
    for (GLsizei i = 0; i < primcount; i++)
        execute = save_DrawElements(ctx, drawing_mode_at(mode, i, modestride), count[i], type, indices[i]);
    return execute;
}
