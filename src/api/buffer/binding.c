/* Making, deleting and binding buffer objects (§6.1). */
#include "api/buffer/buffers.h"
#include "state/transform_feedback.h"

/* The indexed binding points of one target. */
struct indexed_target {
    struct buffer_binding *bindings;
    GLuint count;
    GLintptr alignment;
    bool whole_words; /* the size too must be a multiple of 4 */
    unsigned dirty;
};

static struct buffer **slot_in(struct context *ctx, unsigned apis, enum buffer_target target)
{
    return context_is(ctx, apis) ? &ctx->buffers.bound[target] : NULL;
}

static struct buffer **slot_of(struct context *ctx, GLenum target)
{
    switch (target) {
    case GL_ARRAY_BUFFER: return &ctx->buffers.bound[BUFFER_ARRAY];
    case GL_ELEMENT_ARRAY_BUFFER: return &ctx->vertex_array->element_buffer;
    case GL_PIXEL_PACK_BUFFER: return slot_in(ctx, IN_SHADERS, BUFFER_PIXEL_PACK);
    case GL_PIXEL_UNPACK_BUFFER: return slot_in(ctx, IN_SHADERS, BUFFER_PIXEL_UNPACK);
    case GL_COPY_READ_BUFFER: return slot_in(ctx, IN_DESKTOP | IN_ES3, BUFFER_COPY_READ);
    case GL_COPY_WRITE_BUFFER: return slot_in(ctx, IN_DESKTOP | IN_ES3, BUFFER_COPY_WRITE);
    case GL_UNIFORM_BUFFER: return slot_in(ctx, IN_DESKTOP | IN_ES3, BUFFER_UNIFORM);
    case GL_TRANSFORM_FEEDBACK_BUFFER: return slot_in(ctx, IN_DESKTOP | IN_ES3, BUFFER_TRANSFORM_FEEDBACK);
    case GL_TEXTURE_BUFFER: return slot_in(ctx, IN_DESKTOP | IN_ES31, BUFFER_TEXTURE);
    case GL_DRAW_INDIRECT_BUFFER: return slot_in(ctx, IN_DESKTOP | IN_ES31, BUFFER_DRAW_INDIRECT);
    case GL_DISPATCH_INDIRECT_BUFFER: return slot_in(ctx, IN_DESKTOP | IN_ES31, BUFFER_DISPATCH_INDIRECT);
    case GL_SHADER_STORAGE_BUFFER: return slot_in(ctx, IN_DESKTOP | IN_ES31, BUFFER_STORAGE);
    case GL_ATOMIC_COUNTER_BUFFER: return slot_in(ctx, IN_DESKTOP | IN_ES31, BUFFER_COUNTER);
    case GL_PARAMETER_BUFFER: return slot_in(ctx, IN_DESKTOP, BUFFER_PARAMETER);
    case GL_QUERY_BUFFER: return slot_in(ctx, IN_DESKTOP, BUFFER_QUERY);
    case GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD: return slot_in(ctx, IN_DESKTOP, BUFFER_EXTERNAL_MEMORY);
    default: return NULL;
    }
}

struct buffer **buffers_find_slot(struct context *ctx, GLenum target)
{
    struct buffer **slot = slot_of(ctx, target);
    if (!slot)
        api_bad_enum(ctx, "target", target);
    return slot;
}

struct buffer *buffers_bound(struct context *ctx, GLenum target)
{
    struct buffer **slot = buffers_find_slot(ctx, target);
    if (slot && !*slot)
        api_error(ctx, GL_INVALID_OPERATION, "no buffer is bound to the target");
    return slot ? *slot : NULL;
}

static void *create_buffer(UNUSED struct context *ctx, GLuint name, UNUSED const void *data)
{
    return buffer_create(name);
}

struct buffer *api_realize_buffer(struct context *ctx, GLuint name)
{
    return api_realize_object(ctx, OBJECT_BUFFER, name, context_is(ctx, IN_CORE), create_buffer, NULL);
}

bool buffers_to_bind(struct context *ctx, GLuint name, struct buffer **buffer)
{
    *buffer = name ? api_realize_buffer(ctx, name) : NULL;
    return *buffer || !name;
}

bool buffers_existing(struct context *ctx, GLuint name, struct buffer **buffer)
{
    *buffer = name ? buffers_named(ctx, name) : NULL;
    return *buffer || !name;
}

void api_GenBuffers(struct context *ctx, GLsizei n, GLuint *buffers)
{
    api_generate_names(ctx, OBJECT_BUFFER, n, buffers);
}

void api_CreateBuffers(struct context *ctx, GLsizei n, GLuint *buffers)
{
    api_create_objects(ctx, OBJECT_BUFFER, n, buffers, create_buffer, NULL);
}

static void retire_buffer(struct context *ctx, void *buffer)
{
    buffers_unmap(ctx, buffer);
    buffer_return_borrowed(ctx, buffer);
    buffer_unbind(ctx, buffer);
    context_object_changed(ctx, DIRTY_BUFFER_STORAGE);
}

void api_DeleteBuffers(struct context *ctx, GLsizei n, const GLuint *buffers)
{
    api_delete_objects(ctx, OBJECT_BUFFER, n, buffers, retire_buffer);
}

GLboolean api_IsBuffer(struct context *ctx, GLuint buffer)
{
    return names_find(context_names(ctx, OBJECT_BUFFER), buffer) != NULL;
}

/* Draws look at these binding points afresh, so nothing becomes dirty. */
void api_BindBuffer(struct context *ctx, GLenum target, GLuint buffer)
{
    struct buffer **slot = buffers_find_slot(ctx, target), *object;
    if (slot && buffers_to_bind(ctx, buffer, &object) && *slot != object)
        object_assign(slot, object);
}

static bool find_indexed_target(struct context *ctx, GLenum target, struct indexed_target *found)
{
    struct buffer_state *state = &ctx->buffers;
    *found = (struct indexed_target){.alignment = BLOCK_OFFSET_ALIGNMENT, .dirty = DIRTY_BUFFER_BINDINGS};
    switch (slot_of(ctx, target) ? target : GL_NONE) {
    case GL_UNIFORM_BUFFER:
        found->bindings = state->uniform;
        found->count = ARRAY_LENGTH(state->uniform);
        return true;
    case GL_SHADER_STORAGE_BUFFER:
        found->bindings = state->storage;
        found->count = ARRAY_LENGTH(state->storage);
        return true;
    case GL_ATOMIC_COUNTER_BUFFER:
        *found = (struct indexed_target){state->counter, ARRAY_LENGTH(state->counter), 4, false, DIRTY_BUFFER_BINDINGS};
        return true;
    case GL_TRANSFORM_FEEDBACK_BUFFER:
        *found = (struct indexed_target){ctx->feedback->bindings, MAX_CAPTURE_BUFFERS, 4, true, DIRTY_FEEDBACK};
        return !ctx->feedback->active || api_error(ctx, GL_INVALID_OPERATION, "transform feedback is active");
    default: return api_bad_enum(ctx, "target", target);
    }
}

static bool check_multiple(struct context *ctx, const char *argument, GLintptr value, GLintptr alignment)
{
    return value % alignment == 0 ||
           api_error(ctx, GL_INVALID_VALUE, "%s is %td, which is no multiple of %td", argument, value, alignment);
}

bool check_bound_range(struct context *ctx, GLintptr offset, GLsizeiptr size, GLintptr alignment)
{
    if (size <= 0)
        return api_error(ctx, GL_INVALID_VALUE, "size is %td, and must be greater than zero", size);
    return check_not_negative(ctx, "offset", offset) && check_multiple(ctx, "offset", offset, alignment);
}

static bool check_range(struct context *ctx, const struct indexed_target *target, GLintptr offset, GLsizeiptr size)
{
    return check_bound_range(ctx, offset, size, target->alignment) &&
           (!target->whole_words || check_multiple(ctx, "size", size, 4));
}

static void set_binding(struct context *ctx, const struct indexed_target *target, GLuint index,
                        struct buffer_binding binding)
{
    struct buffer_binding *bound = &target->bindings[index];
    if (bound->buffer == binding.buffer && bound->offset == binding.offset && bound->size == binding.size)
        return;
    if (target->bindings == ctx->buffers.uniform)
        buffer_bind_to_read(bound, binding.buffer, binding.offset, binding.size);
    else
        buffer_bind_range(bound, binding.buffer, binding.offset, binding.size);
    ctx->dirty |= target->dirty;
}

static void bind_indexed(struct context *ctx, GLenum target, GLuint index, GLuint name, struct buffer_binding binding,
                         bool ranged)
{
    struct indexed_target found;
    if (!find_indexed_target(ctx, target, &found) || !check_index(ctx, "index", index, found.count) ||
        (ranged && name && !check_range(ctx, &found, binding.offset, binding.size)) ||
        !check_multiple(ctx, "offset", binding.offset, found.alignment) || !buffers_to_bind(ctx, name, &binding.buffer))
        return;
    set_binding(ctx, &found, index, binding);
    struct buffer **slot = slot_of(ctx, target);
    if (*slot != binding.buffer)
        object_assign(slot, binding.buffer);
}

void api_BindBufferBase(struct context *ctx, GLenum target, GLuint index, GLuint buffer)
{
    bind_indexed(ctx, target, index, buffer, (struct buffer_binding){0}, false);
}

void api_BindBufferRange(struct context *ctx, GLenum target, GLuint index, GLuint buffer, GLintptr offset,
                         GLsizeiptr size)
{
    bind_indexed(ctx, target, index, buffer, (struct buffer_binding){NULL, offset, size}, true);
}

void api_BindBufferOffsetEXT(struct context *ctx, GLenum target, GLuint index, GLuint buffer, GLintptr offset)
{
    if (target != GL_TRANSFORM_FEEDBACK_BUFFER)
        api_bad_enum(ctx, "target", target);
    else if (check_not_negative(ctx, "offset", offset) && check_multiple(ctx, "offset", offset, 4))
        bind_indexed(ctx, target, index, buffer, (struct buffer_binding){NULL, offset, 0}, false);
}

bool check_binding_span(struct context *ctx, GLuint first, GLsizei count, GLuint limit)
{
    return check_not_negative(ctx, "count", count) &&
           ((uint64_t)first + (uint64_t)count <= limit ||
            api_error(ctx, GL_INVALID_OPERATION, "first is %u and count is %d, and there are %u binding points", first,
                      count, limit));
}

/* An error in one binding does not stop the others (§2.3.1). With no offsets, whole buffers are bound. */
void api_BindBuffersRange(struct context *ctx, GLenum target, GLuint first, GLsizei count, const GLuint *buffers,
                          const GLintptr *offsets, const GLsizeiptr *sizes)
{
    struct indexed_target found;
    if (!find_indexed_target(ctx, target, &found) || !check_binding_span(ctx, first, count, found.count))
        return;
    for (GLsizei i = 0; i < count; i++) {
        struct buffer_binding binding = {0};
        if (buffers && buffers[i] && offsets && sizes) {
            if (!check_range(ctx, &found, offsets[i], sizes[i]))
                continue;
            binding = (struct buffer_binding){NULL, offsets[i], sizes[i]};
        }
        if (buffers_existing(ctx, buffers ? buffers[i] : 0, &binding.buffer))
            set_binding(ctx, &found, first + (GLuint)i, binding);
    }
}

void api_BindBuffersBase(struct context *ctx, GLenum target, GLuint first, GLsizei count, const GLuint *buffers)
{
    api_BindBuffersRange(ctx, target, first, count, buffers, NULL, NULL);
}
