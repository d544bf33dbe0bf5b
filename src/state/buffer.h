/* Buffer objects and their binding points. A buffer's bytes are in a storage of their own, which pending draws keep
 * alive, so a busy buffer can take new storage and not wait for them. */
#pragma once

#include "render/renderer.h"
#include "state/object.h"

struct context;

struct buffer_storage {
    struct resource resource;
    uint8_t *data;
    size_t size;
    size_t filled; /* nothing from here on has been written, or read but by shaders */
    bool borrowed; /* the program's own memory */
};

struct buffer_mapping {
    void *pointer; /* NULL when not mapped */
    GLintptr offset;
    GLsizeiptr length;
    GLbitfield access;
};

struct buffer {
    struct object object;
    struct buffer_storage *storage; /* NULL while the size is zero */
    GLsizeiptr size;
    GLenum usage;
    GLbitfield storage_flags;
    bool immutable;
    bool writable_by_shaders; /* it has been bound where they can */
    atomic_uint handle_count; /* of the bindless handles that reach it */
    struct buffer_mapping mapping;
};

/* GL_ELEMENT_ARRAY_BUFFER is in the vertex array. */
enum buffer_target {
    BUFFER_ARRAY,
    BUFFER_COPY_READ,
    BUFFER_COPY_WRITE,
    BUFFER_PIXEL_PACK,
    BUFFER_PIXEL_UNPACK,
    BUFFER_TEXTURE,
    BUFFER_DRAW_INDIRECT,
    BUFFER_DISPATCH_INDIRECT,
    BUFFER_PARAMETER,
    BUFFER_QUERY,
    BUFFER_UNIFORM,
    BUFFER_STORAGE,
    BUFFER_COUNTER,
    BUFFER_TRANSFORM_FEEDBACK,
    BUFFER_EXTERNAL_MEMORY,
    BUFFER_TARGET_COUNT,
};

/* Of the ranges that uniform and storage blocks read. */
#define BLOCK_OFFSET_ALIGNMENT 16

struct buffer_binding {
    struct buffer *buffer;
    GLintptr offset;
    GLsizeiptr size; /* 0 for all of it */
};

struct buffer_state {
    struct buffer *bound[BUFFER_TARGET_COUNT];
    struct buffer_binding uniform[MAX_UNIFORM_BUFFER_BINDINGS];
    struct buffer_binding storage[MAX_STORAGE_BUFFER_BINDINGS];
    struct buffer_binding counter[MAX_COUNTER_BUFFER_BINDINGS];
};

/* What of `size` bytes from `offset` lies in the buffer, which may be NULL. Valid until DIRTY_BUFFER_STORAGE. */
static inline struct buffer_range buffer_get_range(const struct buffer *buffer, size_t offset, size_t size)
{
    struct buffer_storage *storage = buffer ? buffer->storage : NULL;
    if (!storage || offset >= storage->size)
        return (struct buffer_range){0};
    return (struct buffer_range){&storage->resource, storage->data + offset, MIN(size, storage->size - offset)};
}

static inline struct buffer_range buffer_binding_range(const struct buffer_binding *binding)
{
    return buffer_get_range(binding->buffer, (size_t)binding->offset, binding->size ? (size_t)binding->size : SIZE_MAX);
}

/* Whether a mapping forbids GL to use the buffer, which may be NULL. */
static inline bool buffer_is_locked(const struct buffer *buffer)
{
    return buffer && buffer->mapping.pointer && !(buffer->mapping.access & GL_MAP_PERSISTENT_BIT);
}

struct buffer *buffer_create(GLuint name);
/* The buffer's first byte, once the CPU may touch it in that way. NULL if the size is zero. */
uint8_t *buffer_access(struct context *ctx, struct buffer *buffer, enum access access);
/* Says that the range is of no more use, so that writing it need not wait. */
void buffer_invalidate(struct context *ctx, struct buffer *buffer, size_t offset, size_t size);
/* As buffer_access, for a caller that will write every byte of the range and so has no use for what it held. */
uint8_t *buffer_overwrite(struct context *ctx, struct buffer *buffer, size_t offset, size_t size);
/* The same for glMapBufferRange, with its bits. */
uint8_t *buffer_map_to_write(struct context *ctx, struct buffer *buffer, size_t offset, size_t size, GLbitfield access);
/* A range, not empty, for a command to use; and for one to write every byte of. */
struct buffer_range buffer_command_range(struct buffer *buffer, size_t offset, size_t size);
struct buffer_range buffer_command_target(struct context *ctx, struct buffer *buffer, size_t offset, size_t size);
/* For new storage that can be mapped persistently. */
void buffer_expose(struct buffer *buffer);
/* Gives the buffer new contents: a copy of `data`, or zeros. False, with no change, if memory runs out. */
bool buffer_allocate(struct context *ctx, struct buffer *buffer, size_t size, const void *data);
/* Makes the program's own memory the buffer's storage. */
bool buffer_borrow(struct context *ctx, struct buffer *buffer, size_t size, void *data);
/* Runs the pending work that reads such memory, which the program is about to take back. */
void buffer_return_borrowed(struct context *ctx, struct buffer *buffer);
/* For a binding that shaders can write through, and for one that they only read. */
void buffer_bind_range(struct buffer_binding *binding, struct buffer *buffer, GLintptr offset, GLsizeiptr size);
void buffer_bind_to_read(struct buffer_binding *binding, struct buffer *buffer, GLintptr offset, GLsizeiptr size);
/* Removes a buffer from the context's binding points and bound containers. NULL removes every buffer. */
void buffer_unbind(struct context *ctx, const struct buffer *buffer);
