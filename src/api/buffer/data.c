/* The contents of buffer objects (§6.2, §6.3.2, §6.5, §6.6). A function that takes the buffer does nothing if it is
 * NULL, which is what the look-ups give after an error. */
#include <errno.h>
#include <linux/futex.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "api/buffer/buffers.h"
#include "render/transfers.h"
#include "util/bulk.h"
#include "util/memory.h"

#define MAP_ACCESS (GL_MAP_READ_BIT | GL_MAP_WRITE_BIT)
#define STORAGE_FLAGS \
    (MAP_ACCESS | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT | GL_DYNAMIC_STORAGE_BIT | GL_CLIENT_STORAGE_BIT)
#define PINNED_MEMORY_ALIGNMENT 4096

bool check_buffer_use(struct context *ctx, const char *role, const struct buffer *buffer, uint64_t offset,
                      uint64_t size)
{
    if (!buffer)
        return api_error(ctx, GL_INVALID_OPERATION, "no %s is bound", role);
    if (buffer_is_locked(buffer))
        return api_error(ctx, GL_INVALID_OPERATION, "the %s is mapped", role);
    if (offset > (uint64_t)buffer->size || size > (uint64_t)buffer->size - offset)
        return api_error(ctx, GL_INVALID_OPERATION, "%llu bytes from offset %llu lie outside the %s, which has %td",
                         (unsigned long long)size, (unsigned long long)offset, role, buffer->size);
    return true;
}

bool check_buffer_range(struct context *ctx, const struct buffer *buffer, GLintptr offset, GLsizeiptr size)
{
    if (!check_not_negative(ctx, "offset", offset) || !check_not_negative(ctx, "size", size))
        return false;
    return size <= buffer->size - offset ||
           api_error(ctx, GL_INVALID_VALUE, "%td bytes from offset %td lie outside the buffer, which has %td", size,
                     offset, buffer->size);
}

bool check_unmapped_range(struct context *ctx, const struct buffer *buffer, GLintptr offset, GLsizeiptr size)
{
    if (!buffer || !check_buffer_range(ctx, buffer, offset, size))
        return false;
    const struct buffer_mapping *mapping = &buffer->mapping;
    if (buffer_is_locked(buffer) && offset < mapping->offset + mapping->length && mapping->offset < offset + size)
        return api_error(ctx, GL_INVALID_OPERATION, "part of the range is mapped");
    return true;
}

static bool check_unmapped(struct context *ctx, const struct buffer *buffer)
{
    return !buffer_is_locked(buffer) || api_error(ctx, GL_INVALID_OPERATION, "the buffer is mapped");
}

static bool check_usage(struct context *ctx, GLenum usage)
{
    switch (usage) {
    case GL_STATIC_DRAW:
    case GL_DYNAMIC_DRAW: return true;
    case GL_STREAM_DRAW: return !context_is(ctx, IN_ES1) || api_bad_enum(ctx, "usage", usage);
    case GL_STREAM_READ:
    case GL_STREAM_COPY:
    case GL_STATIC_READ:
    case GL_STATIC_COPY:
    case GL_DYNAMIC_READ:
    case GL_DYNAMIC_COPY: return context_is(ctx, IN_DESKTOP | IN_ES3) || api_bad_enum(ctx, "usage", usage);
    default: return api_bad_enum(ctx, "usage", usage);
    }
}

static bool check_storage_flags(struct context *ctx, GLbitfield flags)
{
    if (flags & ~STORAGE_FLAGS)
        return api_error(ctx, GL_INVALID_VALUE, "flags has the unknown bits 0x%X", flags & ~STORAGE_FLAGS);
    if ((flags & GL_MAP_PERSISTENT_BIT) && !(flags & MAP_ACCESS))
        return api_error(ctx, GL_INVALID_VALUE, "a persistent mapping needs read or write access");
    if ((flags & GL_MAP_COHERENT_BIT) && !(flags & GL_MAP_PERSISTENT_BIT))
        return api_error(ctx, GL_INVALID_VALUE, "a coherent mapping must be persistent");
    return true;
}

/* The renderer reads a little past the end of a buffer. A futex wait that ends at once has the kernel try that. */
static bool has_slack(const void *data, size_t size)
{
    uintptr_t last_word = ((uintptr_t)data + size + MEMORY_SLACK - 1) & ~(uintptr_t)3;
    return syscall(SYS_futex, last_word, FUTEX_WAIT_PRIVATE, 1, &(struct timespec){0}, NULL, 0) == 0 || errno != EFAULT;
}

/* With AMD_pinned_memory's target, the data is not copied but becomes the storage. */
static bool allocate(struct context *ctx, struct buffer *buffer, GLenum target, GLsizeiptr size, const void *data)
{
    if (buffer->immutable)
        return api_error(ctx, GL_INVALID_OPERATION, "the buffer's storage is immutable");
    if (buffer->handle_count)
        return api_error(ctx, GL_INVALID_OPERATION, "a handle refers to a texture of this buffer");
    bool pinned = target == GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD && size > 0;
    if (pinned && (!data || (uintptr_t)data % PINNED_MEMORY_ALIGNMENT != 0))
        return api_error(ctx, GL_INVALID_OPERATION, "pinned memory must start on a page");
    if (pinned && !has_slack(data, (size_t)size))
        return api_error(ctx, GL_INVALID_OPERATION, "the %d bytes after pinned memory must be readable", MEMORY_SLACK);
    buffer_return_borrowed(ctx, buffer);
    if (!(pinned ? buffer_borrow(ctx, buffer, (size_t)size, (void *)data)
                 : buffer_allocate(ctx, buffer, (size_t)size, data)))
        return api_out_of_memory(ctx);
    buffers_unmap(ctx, buffer);
    return true;
}

static void set_data(struct context *ctx, struct buffer *buffer, GLenum target, GLsizeiptr size, const void *data,
                     GLenum usage)
{
    if (!buffer || !check_not_negative(ctx, "size", size) || !check_usage(ctx, usage) ||
        !allocate(ctx, buffer, target, size, data))
        return;
    buffer->usage = usage;
    buffer->storage_flags = MAP_ACCESS | GL_DYNAMIC_STORAGE_BIT;
}

static void set_storage(struct context *ctx, struct buffer *buffer, GLenum target, GLsizeiptr size, const void *data,
                        GLbitfield flags)
{
    if (!buffer || !check_bound_range(ctx, 0, size, 1) || !check_storage_flags(ctx, flags) ||
        !allocate(ctx, buffer, target, size, data))
        return;
    buffer->usage = GL_DYNAMIC_DRAW;
    buffer->storage_flags = flags;
    buffer->immutable = true;
    if (flags & GL_MAP_PERSISTENT_BIT)
        buffer_expose(buffer);
}

static void set_sub_data(struct context *ctx, struct buffer *buffer, GLintptr offset, GLsizeiptr size, const void *data)
{
    if (!check_unmapped_range(ctx, buffer, offset, size))
        return;
    if (buffer->immutable && !(buffer->storage_flags & GL_DYNAMIC_STORAGE_BIT))
        api_error(ctx, GL_INVALID_OPERATION, "the buffer's storage lacks GL_DYNAMIC_STORAGE_BIT");
    else if (size && data)
        bulk_move(buffer_overwrite(ctx, buffer, (size_t)offset, (size_t)size) + offset, data, (size_t)size);
}

static void get_sub_data(struct context *ctx, struct buffer *buffer, GLintptr offset, GLsizeiptr size, void *data)
{
    if (buffer && check_buffer_range(ctx, buffer, offset, size) && check_unmapped(ctx, buffer) && size && data)
        bulk_move(data, buffer_access(ctx, buffer, ACCESS_READ) + offset, (size_t)size);
}

static void copy(struct context *ctx, struct buffer *from, struct buffer *to, GLintptr from_offset, GLintptr to_offset,
                 GLsizeiptr size)
{
    if (!from || !to || !check_unmapped(ctx, from) || !check_unmapped(ctx, to) ||
        !check_buffer_range(ctx, from, from_offset, size) || !check_buffer_range(ctx, to, to_offset, size))
        return;
    if (from == to && from_offset < to_offset + size && to_offset < from_offset + size) {
        api_error(ctx, GL_INVALID_VALUE, "the two ranges overlap");
    } else if (size) {
        struct buffer_range target = buffer_command_target(ctx, to, (size_t)to_offset, (size_t)size);
        renderer_copy_bytes(ctx->renderer, target, buffer_command_range(from, (size_t)from_offset, (size_t)size));
    }
}

void api_BufferData(struct context *ctx, GLenum target, GLsizeiptr size, const void *data, GLenum usage)
{
    set_data(ctx, buffers_bound(ctx, target), target, size, data, usage);
}

void api_NamedBufferData(struct context *ctx, GLuint buffer, GLsizeiptr size, const void *data, GLenum usage)
{
    set_data(ctx, buffers_named(ctx, buffer), GL_NONE, size, data, usage);
}

void api_NamedBufferDataEXT(struct context *ctx, GLuint buffer, GLsizeiptr size, const void *data, GLenum usage)
{
    set_data(ctx, api_realize_buffer(ctx, buffer), GL_NONE, size, data, usage);
}

void api_BufferStorage(struct context *ctx, GLenum target, GLsizeiptr size, const void *data, GLbitfield flags)
{
    set_storage(ctx, buffers_bound(ctx, target), target, size, data, flags);
}

void api_NamedBufferStorage(struct context *ctx, GLuint buffer, GLsizeiptr size, const void *data, GLbitfield flags)
{
    set_storage(ctx, buffers_named(ctx, buffer), GL_NONE, size, data, flags);
}

void api_NamedBufferStorageEXT(struct context *ctx, GLuint buffer, GLsizeiptr size, const void *data, GLbitfield flags)
{
    set_storage(ctx, api_realize_buffer(ctx, buffer), GL_NONE, size, data, flags);
}

void api_BufferSubData(struct context *ctx, GLenum target, GLintptr offset, GLsizeiptr size, const void *data)
{
    set_sub_data(ctx, buffers_bound(ctx, target), offset, size, data);
}

void api_NamedBufferSubData(struct context *ctx, GLuint buffer, GLintptr offset, GLsizeiptr size, const void *data)
{
    set_sub_data(ctx, buffers_named(ctx, buffer), offset, size, data);
}

void api_NamedBufferSubDataEXT(struct context *ctx, GLuint buffer, GLintptr offset, GLsizeiptr size, const void *data)
{
    set_sub_data(ctx, api_realize_buffer(ctx, buffer), offset, size, data);
}

void api_GetBufferSubData(struct context *ctx, GLenum target, GLintptr offset, GLsizeiptr size, void *data)
{
    get_sub_data(ctx, buffers_bound(ctx, target), offset, size, data);
}

void api_GetNamedBufferSubData(struct context *ctx, GLuint buffer, GLintptr offset, GLsizeiptr size, void *data)
{
    get_sub_data(ctx, buffers_named(ctx, buffer), offset, size, data);
}

void api_GetNamedBufferSubDataEXT(struct context *ctx, GLuint buffer, GLintptr offset, GLsizeiptr size, void *data)
{
    get_sub_data(ctx, api_realize_buffer(ctx, buffer), offset, size, data);
}

void api_CopyBufferSubData(struct context *ctx, GLenum readTarget, GLenum writeTarget, GLintptr readOffset,
                           GLintptr writeOffset, GLsizeiptr size)
{
    struct buffer *from = buffers_bound(ctx, readTarget);
    copy(ctx, from, buffers_bound(ctx, writeTarget), readOffset, writeOffset, size);
}

void api_CopyNamedBufferSubData(struct context *ctx, GLuint readBuffer, GLuint writeBuffer, GLintptr readOffset,
                                GLintptr writeOffset, GLsizeiptr size)
{
    struct buffer *from = buffers_named(ctx, readBuffer);
    copy(ctx, from, buffers_named(ctx, writeBuffer), readOffset, writeOffset, size);
}

void api_NamedCopyBufferSubDataEXT(struct context *ctx, GLuint readBuffer, GLuint writeBuffer, GLintptr readOffset,
                                   GLintptr writeOffset, GLsizeiptr size)
{
    struct buffer *from = api_realize_buffer(ctx, readBuffer);
    copy(ctx, from, api_realize_buffer(ctx, writeBuffer), readOffset, writeOffset, size);
}

static struct buffer *find_to_invalidate(struct context *ctx, GLuint name)
{
    struct buffer *buffer = names_find(context_names(ctx, OBJECT_BUFFER), name);
    if (!buffer)
        api_error(ctx, GL_INVALID_VALUE, "buffer is %u, which names no buffer", name);
    return buffer;
}

/* Invalidating all of a busy buffer gives it new storage, so that the writes that follow need not wait. */
static void invalidate(struct context *ctx, struct buffer *buffer, GLintptr offset, GLsizeiptr size)
{
    if (check_unmapped_range(ctx, buffer, offset, size) && size == buffer->size)
        buffer_invalidate(ctx, buffer, 0, (size_t)size);
}

void api_InvalidateBufferSubData(struct context *ctx, GLuint buffer, GLintptr offset, GLsizeiptr length)
{
    invalidate(ctx, find_to_invalidate(ctx, buffer), offset, length);
}

void api_InvalidateBufferData(struct context *ctx, GLuint buffer)
{
    struct buffer *object = find_to_invalidate(ctx, buffer);
    invalidate(ctx, object, 0, object ? object->size : 0);
}
