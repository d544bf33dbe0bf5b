/* Mapping buffer objects, and asking about them (§6.3, §6.7). A mapping is the storage itself, so it is always
 * coherent, and flushing it is only checked. A function that takes the buffer does nothing if it is NULL. */
#include "api/buffer/buffers.h"

#define READ_WRITE (GL_MAP_READ_BIT | GL_MAP_WRITE_BIT)
#define STORAGE_ACCESS (READ_WRITE | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT)
#define WRITE_ONLY_ACCESS (GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT)
#define ALL_ACCESS (STORAGE_ACCESS | WRITE_ONLY_ACCESS | GL_MAP_FLUSH_EXPLICIT_BIT)

static bool check_access(struct context *ctx, const struct buffer *buffer, GLbitfield access)
{
    if (access & ~ALL_ACCESS)
        return api_error(ctx, GL_INVALID_VALUE, "access has the unknown bits 0x%X", access & ~ALL_ACCESS);
    if (!(access & READ_WRITE))
        return api_error(ctx, GL_INVALID_OPERATION, "access allows neither reading nor writing");
    if ((access & GL_MAP_READ_BIT) && (access & WRITE_ONLY_ACCESS))
        return api_error(ctx, GL_INVALID_OPERATION, "a mapping for reading cannot invalidate or be unsynchronized");
    if ((access & GL_MAP_FLUSH_EXPLICIT_BIT) && !(access & GL_MAP_WRITE_BIT))
        return api_error(ctx, GL_INVALID_OPERATION, "explicit flushing needs write access");
    if (access & STORAGE_ACCESS & ~buffer->storage_flags)
        return api_error(ctx, GL_INVALID_OPERATION, "the buffer's storage flags do not allow that access");
    return true;
}

static uint8_t *ready_storage(struct context *ctx, struct buffer *buffer, size_t offset, size_t length,
                              GLbitfield access)
{
    if (!(access & GL_MAP_WRITE_BIT))
        return buffer_access(ctx, buffer, ACCESS_READ);
    return buffer_map_to_write(ctx, buffer, offset, length, access);
}

static void *map_range(struct context *ctx, struct buffer *buffer, GLintptr offset, GLsizeiptr length,
                       GLbitfield access)
{
    if (!buffer || !check_buffer_range(ctx, buffer, offset, length) || !check_access(ctx, buffer, access))
        return NULL;
    if (buffer->mapping.pointer || !length) {
        api_error(ctx, GL_INVALID_OPERATION, length ? "the buffer is mapped already" : "the range is empty");
        return NULL;
    }
    uint8_t *data = ready_storage(ctx, buffer, (size_t)offset, (size_t)length, access);
    buffer->mapping = (struct buffer_mapping){data + offset, offset, length, access};
    ctx->dirty |= DIRTY_BUFFER_MAPPING;
    return buffer->mapping.pointer;
}

static void *map_whole(struct context *ctx, struct buffer *buffer, GLenum access)
{
    if (access != GL_WRITE_ONLY && (context_is(ctx, IN_ES) || (access != GL_READ_ONLY && access != GL_READ_WRITE))) {
        api_bad_enum(ctx, "access", access);
        return NULL;
    }
    GLbitfield bits = (access != GL_WRITE_ONLY ? GL_MAP_READ_BIT : 0) | (access != GL_READ_ONLY ? GL_MAP_WRITE_BIT : 0);
    return map_range(ctx, buffer, 0, buffer ? buffer->size : 0, bits);
}

static bool check_mapped(struct context *ctx, const struct buffer *buffer)
{
    return buffer && (buffer->mapping.pointer || api_error(ctx, GL_INVALID_OPERATION, "the buffer is not mapped"));
}

static void flush_range(struct context *ctx, const struct buffer *buffer, GLintptr offset, GLsizeiptr length)
{
    if (!check_not_negative(ctx, "offset", offset) || !check_not_negative(ctx, "length", length) ||
        !check_mapped(ctx, buffer))
        return;
    if (!(buffer->mapping.access & GL_MAP_FLUSH_EXPLICIT_BIT))
        api_error(ctx, GL_INVALID_OPERATION, "the mapping lacks GL_MAP_FLUSH_EXPLICIT_BIT");
    else if (length > buffer->mapping.length - offset)
        api_error(ctx, GL_INVALID_VALUE, "the range lies outside the mapping, which has %td bytes",
                  buffer->mapping.length);
}

void buffers_unmap(struct context *ctx, struct buffer *buffer)
{
    if (buffer->mapping.pointer)
        context_object_changed(ctx, DIRTY_BUFFER_MAPPING);
    buffer->mapping = (struct buffer_mapping){0};
}

static GLboolean unmap(struct context *ctx, struct buffer *buffer)
{
    if (!check_mapped(ctx, buffer))
        return GL_FALSE;
    buffers_unmap(ctx, buffer);
    return GL_TRUE;
}

static GLenum simple_access(const struct context *ctx, GLbitfield access)
{
    if (context_is(ctx, IN_ES) && !access)
        return GL_WRITE_ONLY;
    access &= READ_WRITE;
    return access == GL_MAP_READ_BIT ? GL_READ_ONLY : access == GL_MAP_WRITE_BIT ? GL_WRITE_ONLY : GL_READ_WRITE;
}

static bool get_parameter(struct context *ctx, const struct buffer *buffer, GLenum pname, GLint64 *value)
{
    if (!buffer)
        return false;
    switch (pname) {
    case GL_BUFFER_SIZE: *value = buffer->size; return true;
    case GL_BUFFER_USAGE: *value = buffer->usage; return true;
    case GL_BUFFER_ACCESS: *value = simple_access(ctx, buffer->mapping.access); return true;
    case GL_BUFFER_ACCESS_FLAGS: *value = buffer->mapping.access; return true;
    case GL_BUFFER_MAPPED: *value = buffer->mapping.pointer != NULL; return true;
    case GL_BUFFER_MAP_OFFSET: *value = buffer->mapping.offset; return true;
    case GL_BUFFER_MAP_LENGTH: *value = buffer->mapping.length; return true;
    case GL_BUFFER_IMMUTABLE_STORAGE: *value = buffer->immutable; return true;
    case GL_BUFFER_STORAGE_FLAGS: *value = buffer->storage_flags; return true;
    default: return api_bad_enum(ctx, "pname", pname);
    }
}

static void get_int_parameter(struct context *ctx, const struct buffer *buffer, GLenum pname, GLint *result)
{
    GLint64 value = 0;
    if (get_parameter(ctx, buffer, pname, &value))
        *result = (GLint)MIN(value, INT32_MAX);
}

static void get_pointer(struct context *ctx, const struct buffer *buffer, GLenum pname, void **result)
{
    if (pname != GL_BUFFER_MAP_POINTER)
        api_bad_enum(ctx, "pname", pname);
    else if (buffer)
        *result = buffer->mapping.pointer;
}

void *api_MapBufferRange(struct context *ctx, GLenum target, GLintptr offset, GLsizeiptr length, GLbitfield access)
{
    return map_range(ctx, buffers_bound(ctx, target), offset, length, access);
}

void *api_MapNamedBufferRange(struct context *ctx, GLuint buffer, GLintptr offset, GLsizeiptr length, GLbitfield access)
{
    return map_range(ctx, buffers_named(ctx, buffer), offset, length, access);
}

void *api_MapNamedBufferRangeEXT(struct context *ctx, GLuint buffer, GLintptr offset, GLsizeiptr length,
                                 GLbitfield access)
{
    return map_range(ctx, api_realize_buffer(ctx, buffer), offset, length, access);
}

void *api_MapBuffer(struct context *ctx, GLenum target, GLenum access)
{
    return map_whole(ctx, buffers_bound(ctx, target), access);
}

void *api_MapNamedBuffer(struct context *ctx, GLuint buffer, GLenum access)
{
    return map_whole(ctx, buffers_named(ctx, buffer), access);
}

void *api_MapNamedBufferEXT(struct context *ctx, GLuint buffer, GLenum access)
{
    return map_whole(ctx, api_realize_buffer(ctx, buffer), access);
}

void api_FlushMappedBufferRange(struct context *ctx, GLenum target, GLintptr offset, GLsizeiptr length)
{
    flush_range(ctx, buffers_bound(ctx, target), offset, length);
}

void api_FlushMappedNamedBufferRange(struct context *ctx, GLuint buffer, GLintptr offset, GLsizeiptr length)
{
    flush_range(ctx, buffers_named(ctx, buffer), offset, length);
}

void api_FlushMappedNamedBufferRangeEXT(struct context *ctx, GLuint buffer, GLintptr offset, GLsizeiptr length)
{
    flush_range(ctx, api_realize_buffer(ctx, buffer), offset, length);
}

GLboolean api_UnmapBuffer(struct context *ctx, GLenum target)
{
    return unmap(ctx, buffers_bound(ctx, target));
}

GLboolean api_UnmapNamedBuffer(struct context *ctx, GLuint buffer)
{
    return unmap(ctx, buffers_named(ctx, buffer));
}

GLboolean api_UnmapNamedBufferEXT(struct context *ctx, GLuint buffer)
{
    return unmap(ctx, api_realize_buffer(ctx, buffer));
}

void api_GetBufferParameteriv(struct context *ctx, GLenum target, GLenum pname, GLint *params)
{
    get_int_parameter(ctx, buffers_bound(ctx, target), pname, params);
}

void api_GetNamedBufferParameteriv(struct context *ctx, GLuint buffer, GLenum pname, GLint *params)
{
    get_int_parameter(ctx, buffers_named(ctx, buffer), pname, params);
}

void api_GetNamedBufferParameterivEXT(struct context *ctx, GLuint buffer, GLenum pname, GLint *params)
{
    get_int_parameter(ctx, api_realize_buffer(ctx, buffer), pname, params);
}

void api_GetBufferParameteri64v(struct context *ctx, GLenum target, GLenum pname, GLint64 *params)
{
    get_parameter(ctx, buffers_bound(ctx, target), pname, params);
}

void api_GetNamedBufferParameteri64v(struct context *ctx, GLuint buffer, GLenum pname, GLint64 *params)
{
    get_parameter(ctx, buffers_named(ctx, buffer), pname, params);
}

void api_GetBufferPointerv(struct context *ctx, GLenum target, GLenum pname, void **params)
{
    get_pointer(ctx, buffers_bound(ctx, target), pname, params);
}

void api_GetNamedBufferPointerv(struct context *ctx, GLuint buffer, GLenum pname, void **params)
{
    get_pointer(ctx, buffers_named(ctx, buffer), pname, params);
}

void api_GetNamedBufferPointervEXT(struct context *ctx, GLuint buffer, GLenum pname, void **params)
{
    get_pointer(ctx, api_realize_buffer(ctx, buffer), pname, params);
}
