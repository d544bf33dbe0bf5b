#include "state/buffer.h"

#include <string.h>

#include "state/context.h"
#include "state/transform_feedback.h"
#include "util/bulk.h"
#include "util/memory.h"

/* A write to a busy buffer moves it to new storage if no more than this has to be copied along. Beyond it, running the
 * pending draws is likely to cost less. */
#define LARGEST_CARRIED_COPY (64 << 10)
/* The same for a mapping that invalidates, which comes once for many draws. */
#define LARGEST_INVALIDATED_COPY (4 << 20)

static void destroy_storage(struct resource *resource)
{
    struct buffer_storage *storage = CONTAINER_OF(resource, struct buffer_storage, resource);
    if (!storage->borrowed)
        memory_free_storage(storage->data, storage->size);
    memory_free(storage);
}

static struct buffer_storage *create_storage(size_t size, void *borrowed)
{
    struct buffer_storage *storage = memory_alloc(sizeof(*storage));
    uint8_t *data = !storage || borrowed ? borrowed : memory_alloc_storage(size);
    if (!storage || !data) {
        memory_free(storage);
        return NULL;
    }
    resource_init(&storage->resource, destroy_storage);
    storage->resource.size = size;
    storage->resource.is_exposed = borrowed != NULL;
    storage->data = data;
    storage->size = size;
    storage->borrowed = borrowed != NULL;
    storage->filled = borrowed ? size : 0;
    return storage;
}

static void finish_buffer(struct object *object)
{
    resource_release((struct resource *)((struct buffer *)object)->storage);
}

static void replace_storage(struct context *ctx, struct buffer *buffer, struct buffer_storage *storage)
{
    struct buffer_storage *before = buffer->storage;
    buffer->storage = storage;
    buffer->size = storage ? (GLsizeiptr)storage->size : 0;
    if (buffer->handle_count)
        ctx->shared->textures.handle_buffer_stamp++;
    context_object_changed(ctx, DIRTY_BUFFER_STORAGE);
    resource_release((struct resource *)before);
    renderer_limit_orphans(ctx->renderer);
}

struct buffer *buffer_create(GLuint name)
{
    struct buffer *buffer = object_create(sizeof(*buffer), GL_BUFFER, name, finish_buffer);
    if (buffer)
        buffer->usage = GL_STATIC_DRAW;
    return buffer;
}

static uint8_t *note_filled(struct buffer *buffer, size_t end)
{
    if (end > buffer->storage->filled)
        buffer->storage->filled = end;
    return buffer->storage->data;
}

uint8_t *buffer_access(struct context *ctx, struct buffer *buffer, enum access access)
{
    if (!buffer->storage)
        return NULL;
    renderer_sync(ctx->renderer, &buffer->storage->resource, access);
    return note_filled(buffer, access == ACCESS_WRITE ? buffer->storage->size : 0);
}

/* Moves a busy buffer to new storage if that is cheaper than waiting, keeping all but that range of its contents. */
static void detach(struct context *ctx, struct buffer *buffer, size_t offset, size_t size, size_t largest_copy)
{
    const struct buffer_storage *old = buffer->storage;
    if (!old || old->resource.is_exposed || buffer->mapping.pointer || old->size - size > largest_copy ||
        !renderer_is_busy(ctx->renderer, &old->resource, ACCESS_WRITE) ||
        renderer_is_busy(ctx->renderer, &old->resource, ACCESS_READ))
        return;

    struct buffer_storage *storage = create_storage(old->size, NULL);
    if (!storage)
        return;
    storage->filled = size == old->size ? 0 : old->filled;
    memcpy(storage->data, old->data, offset);
    memcpy(storage->data + offset + size, old->data + offset + size, old->size - offset - size);
    replace_storage(ctx, buffer, storage);
}

/* What is invalidated must not hold one thing or another by the timing of threads. So it becomes zero only if commands
 * that have not been flushed use it, and is otherwise kept. */
void buffer_invalidate(struct context *ctx, struct buffer *buffer, size_t offset, size_t size)
{
    if (buffer->storage && renderer_is_recording(ctx->renderer, &buffer->storage->resource))
        detach(ctx, buffer, offset, size, LARGEST_CARRIED_COPY);
}

/* Programs stream data by appending to a large buffer between draws. What has never been written is of no use to those
 * draws, so such a write does not wait for them. The first write is no append, and a draw before it sees zeros. */
static bool is_append(const struct buffer *buffer, size_t offset)
{
    return !buffer->writable_by_shaders && offset >= buffer->storage->filled && buffer->storage->filled;
}

uint8_t *buffer_overwrite(struct context *ctx, struct buffer *buffer, size_t offset, size_t size)
{
    if (!buffer->storage)
        return NULL;
    if (is_append(buffer, offset)) {
        renderer_sync_loosely(ctx->renderer, &buffer->storage->resource);
    } else {
        detach(ctx, buffer, offset, size, LARGEST_CARRIED_COPY);
        renderer_sync(ctx->renderer, &buffer->storage->resource, ACCESS_WRITE);
    }
    return note_filled(buffer, offset + size);
}

uint8_t *buffer_map_to_write(struct context *ctx, struct buffer *buffer, size_t offset, size_t size, GLbitfield access)
{
    bool invalidates = access & (GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_INVALIDATE_RANGE_BIT);
    if (access & GL_MAP_INVALIDATE_BUFFER_BIT)
        buffer_invalidate(ctx, buffer, 0, (size_t)buffer->size);
    if (access & GL_MAP_UNSYNCHRONIZED_BIT || is_append(buffer, offset)) {
        renderer_sync_loosely(ctx->renderer, &buffer->storage->resource);
    } else {
        if (access & GL_MAP_INVALIDATE_RANGE_BIT)
            buffer_invalidate(ctx, buffer, offset, size);
        bool is_flushed = !renderer_is_recording(ctx->renderer, &buffer->storage->resource);
        detach(ctx, buffer, offset, 0, invalidates && is_flushed ? LARGEST_INVALIDATED_COPY : LARGEST_CARRIED_COPY);
        renderer_sync(ctx->renderer, &buffer->storage->resource, ACCESS_WRITE);
    }
    return note_filled(buffer, offset + size);
}

struct buffer_range buffer_command_range(struct buffer *buffer, size_t offset, size_t size)
{
    note_filled(buffer, offset + size);
    return buffer_get_range(buffer, offset, size);
}

struct buffer_range buffer_command_target(struct context *ctx, struct buffer *buffer, size_t offset, size_t size)
{
    detach(ctx, buffer, offset, size, LARGEST_CARRIED_COPY);
    return buffer_command_range(buffer, offset, size);
}

void buffer_expose(struct buffer *buffer)
{
    buffer->storage->resource.is_exposed = true;
}

bool buffer_allocate(struct context *ctx, struct buffer *buffer, size_t size, const void *data)
{
    struct buffer_storage *storage = buffer->storage;
    if (data && storage && storage->size == size && !storage->borrowed && storage->resource.references == 1) {
        bulk_move(note_filled(buffer, size), data, size);
        return true;
    }
    storage = size ? create_storage(size, NULL) : NULL;
    if (size && !storage)
        return false;
    if (storage && data) {
        bulk_move(storage->data, data, size);
        storage->filled = size;
    }
    replace_storage(ctx, buffer, storage);
    return true;
}

bool buffer_borrow(struct context *ctx, struct buffer *buffer, size_t size, void *data)
{
    struct buffer_storage *storage = create_storage(size, data);
    if (storage)
        replace_storage(ctx, buffer, storage);
    return storage != NULL;
}

void buffer_return_borrowed(struct context *ctx, struct buffer *buffer)
{
    if (buffer->storage && buffer->storage->borrowed)
        buffer_access(ctx, buffer, ACCESS_WRITE);
}

void buffer_bind_range(struct buffer_binding *binding, struct buffer *buffer, GLintptr offset, GLsizeiptr size)
{
    if (buffer && !buffer->writable_by_shaders)
        buffer->writable_by_shaders = true;
    buffer_bind_to_read(binding, buffer, offset, size);
}

void buffer_bind_to_read(struct buffer_binding *binding, struct buffer *buffer, GLintptr offset, GLsizeiptr size)
{
    if (binding->buffer != buffer)
        object_assign(&binding->buffer, buffer);
    binding->offset = buffer ? offset : 0;
    binding->size = buffer ? size : 0;
}

static void unbind_slot(struct buffer **slot, const struct buffer *buffer)
{
    if (*slot && (!buffer || *slot == buffer))
        object_assign(slot, NULL);
}

static void unbind_ranges(struct buffer_binding *bindings, size_t count, const struct buffer *buffer)
{
    for (size_t i = 0; i < count; i++) {
        if (!buffer || bindings[i].buffer == buffer)
            buffer_bind_range(&bindings[i], NULL, 0, 0);
    }
}

void buffer_unbind(struct context *ctx, const struct buffer *buffer)
{
    struct buffer_state *state = &ctx->buffers;
    for (size_t i = 0; i < BUFFER_TARGET_COUNT; i++)
        unbind_slot(&state->bound[i], buffer);
    unbind_ranges(state->uniform, ARRAY_LENGTH(state->uniform), buffer);
    unbind_ranges(state->storage, ARRAY_LENGTH(state->storage), buffer);
    unbind_ranges(state->counter, ARRAY_LENGTH(state->counter), buffer);
    if (ctx->feedback)
        unbind_ranges(ctx->feedback->bindings, MAX_CAPTURE_BUFFERS, buffer);
    if (ctx->vertex_array) {
        unbind_slot(&ctx->vertex_array->element_buffer, buffer);
        for (size_t i = 0; i < ATTRIBUTE_COUNT; i++) {
            struct array_binding *binding = &ctx->vertex_array->bindings[i];
            binding->orphaned |= buffer && binding->buffer == buffer;
            unbind_slot(&binding->buffer, buffer);
        }
    }
    ctx->dirty |= DIRTY_BUFFER_BINDINGS | DIRTY_VERTEX_ARRAY | DIRTY_FEEDBACK;
}
