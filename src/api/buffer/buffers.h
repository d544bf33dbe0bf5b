/* The three ways in which a command names a buffer. Each gives NULL after an error. */
#pragma once

#include "api/api.h"

/* The binding point. */
struct buffer **buffers_find_slot(struct context *ctx, GLenum target);
struct buffer *buffers_bound(struct context *ctx, GLenum target);

static inline struct buffer *buffers_named(struct context *ctx, GLuint name)
{
    return api_find_object(ctx, OBJECT_BUFFER, "buffer", name);
}

/* The buffer for a glBind* command, which is NULL for zero. False after an error. */
bool buffers_to_bind(struct context *ctx, GLuint name, struct buffer **buffer);
/* As buffers_to_bind, but the buffer must exist already. */
bool buffers_existing(struct context *ctx, GLuint name, struct buffer **buffer);
/* Checks the arguments of an indexed binding that must lie on multiples of `alignment`. */
bool check_bound_range(struct context *ctx, GLintptr offset, GLsizeiptr size, GLintptr alignment);
/* For multi-bind: GL_INVALID_OPERATION unless all of the binding points exist. */
bool check_binding_span(struct context *ctx, GLuint first, GLsizei count, GLuint limit);

/* GL_INVALID_VALUE unless the range lies in the buffer. */
bool check_buffer_range(struct context *ctx, const struct buffer *buffer, GLintptr offset, GLsizeiptr size);
/* Also GL_INVALID_OPERATION if some of the range is mapped, and not persistently. `buffer` may be NULL. */
bool check_unmapped_range(struct context *ctx, const struct buffer *buffer, GLintptr offset, GLsizeiptr size);
void buffers_unmap(struct context *ctx, struct buffer *buffer);
