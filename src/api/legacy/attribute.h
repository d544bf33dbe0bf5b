/* What the generated attribute commands (glVertex, glColor, glVertexAttrib...) do with a converted value. While a list
 * is being compiled the fast paths are shut, so the slow one is the only one that has to record. */
#pragma once

#include "api/api.h"
#include "legacy/machine.h"

typedef int32_t slot_integers __attribute__((vector_size(16)));

/* Records the value, sets it, or both, as the list mode says. */
void attribute_submit(struct context *ctx, unsigned slot, slot_value value);
void attribute_set_doubles(struct context *ctx, GLuint index, const double values[4]);
bool check_packed_type(struct context *ctx, GLenum type, bool allow_floats);
slot_value attribute_unpack(GLenum type, bool normalized, GLuint word, unsigned size);

static ALWAYS_INLINE void attribute_set(struct context *ctx, unsigned attribute, slot_value value)
{
    if (LIKELY(ctx->legacy.machine->immediate.writable & BIT(attribute)))
        *(slot_value *)ctx->current[attribute].floats = value;
    else
        attribute_submit(ctx, attribute, value);
}

static ALWAYS_INLINE void attribute_set_position(struct context *ctx, slot_value value)
{
    struct immediate *immediate = &ctx->legacy.machine->immediate;
    if (LIKELY((uintptr_t)immediate->next < (uintptr_t)immediate->limit))
        immediate_write_vertex(immediate, value);
    else
        attribute_submit(ctx, SLOT_POSITION, value);
}

void attribute_set_generic(struct context *ctx, GLuint index, slot_value value);
void attribute_set_coordinates(struct context *ctx, GLenum target, slot_value value);

/* Element `index` of an array of the bound vertex array, as its slot holds it; the second value is for doubles. False
 * if it lies outside its buffer. */
bool attribute_fetch(struct context *ctx, unsigned array, int64_t index, slot_value values[2]);
/* The enabled array that gives vertices their positions, or -1. */
int attribute_position_array(const struct context *ctx);
/* The other enabled arrays. */
uint32_t attribute_other_arrays(const struct context *ctx);
/* GL_INVALID_OPERATION if a buffer of an enabled array is mapped. */
bool check_arrays_readable(struct context *ctx);
