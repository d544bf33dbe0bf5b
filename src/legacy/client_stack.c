/* The client attribute stack. Objects that were deleted while a frame held them are not bound again. */
#include "legacy/machine.h"

/* The pointers are counted references. */
struct client_frame {
    GLbitfield mask;
    struct pixel_store pack, unpack;
    struct buffer *pack_buffer, *unpack_buffer, *array_buffer;
    struct vertex_array_object *bound, *copy;
    struct restart_group restart;
    unsigned active_unit;
    GLint locked_first, locked_count;
};

void client_frame_free(struct client_frame *frame)
{
    object_release(frame->pack_buffer);
    object_release(frame->unpack_buffer);
    object_release(frame->array_buffer);
    object_release(frame->bound);
    object_release(frame->copy);
    memory_free(frame);
}

/* A frame of initial values, for the vertex array that is bound. */
static struct client_frame *create_frame(struct context *ctx, GLbitfield mask)
{
    struct client_frame *frame = memory_alloc(sizeof(*frame));
    if (!frame)
        return NULL;
    frame->mask = mask;
    frame->pack.alignment = frame->unpack.alignment = 4;
    if (mask & GL_CLIENT_VERTEX_ARRAY_BIT) {
        frame->bound = object_retain(ctx->vertex_array);
        frame->copy = vertex_array_create(0);
        if (!frame->copy) {
            client_frame_free(frame);
            return NULL;
        }
    }
    return frame;
}

bool client_stack_push(struct context *ctx, GLbitfield mask)
{
    struct client_frame *frame = create_frame(ctx, mask);
    if (!frame)
        return false;
    frame->pack = ctx->texture.pack;
    frame->unpack = ctx->texture.unpack;
    frame->pack_buffer = object_retain(ctx->buffers.bound[BUFFER_PIXEL_PACK]);
    frame->unpack_buffer = object_retain(ctx->buffers.bound[BUFFER_PIXEL_UNPACK]);
    frame->array_buffer = object_retain(ctx->buffers.bound[BUFFER_ARRAY]);
    if (frame->copy)
        vertex_array_copy(frame->copy, ctx->vertex_array);
    frame->restart = ctx->restart;
    frame->active_unit = ctx->legacy.client_active_unit;
    frame->locked_first = ctx->legacy.locked_first;
    frame->locked_count = ctx->legacy.locked_count;
    struct attribute_stacks *stacks = &ctx->legacy.machine->stacks;
    stacks->client[stacks->client_depth++] = frame;
    return true;
}

static bool still_exists(struct context *ctx, enum object_kind kind, const void *object)
{
    return !object_name(object) || names_find(context_names(ctx, kind), object_name(object)) == object;
}

static void rebind_buffer(struct context *ctx, struct buffer **slot, struct buffer *buffer)
{
    object_assign(slot, still_exists(ctx, OBJECT_BUFFER, buffer) ? buffer : NULL);
}

static void restore_frame(struct context *ctx, struct client_frame *frame)
{
    if (frame->mask & GL_CLIENT_PIXEL_STORE_BIT) {
        ctx->texture.pack = frame->pack;
        ctx->texture.unpack = frame->unpack;
        rebind_buffer(ctx, &ctx->buffers.bound[BUFFER_PIXEL_PACK], frame->pack_buffer);
        rebind_buffer(ctx, &ctx->buffers.bound[BUFFER_PIXEL_UNPACK], frame->unpack_buffer);
    }
    if (frame->mask & GL_CLIENT_VERTEX_ARRAY_BIT) {
        if (still_exists(ctx, OBJECT_VERTEX_ARRAY, frame->bound)) {
            object_assign(&ctx->vertex_array, frame->bound);
            vertex_array_copy(ctx->vertex_array, frame->copy);
            rebind_buffer(ctx, &ctx->vertex_array->element_buffer, frame->copy->element_buffer);
        }
        rebind_buffer(ctx, &ctx->buffers.bound[BUFFER_ARRAY], frame->array_buffer);
        ctx->restart = frame->restart;
        ctx->legacy.client_active_unit = frame->active_unit;
        ctx->legacy.locked_first = frame->locked_first;
        ctx->legacy.locked_count = frame->locked_count;
        ctx->dirty |= DIRTY_VERTEX_ARRAY;
    }
    client_frame_free(frame);
}

void client_stack_pop(struct context *ctx)
{
    struct attribute_stacks *stacks = &ctx->legacy.machine->stacks;
    restore_frame(ctx, stacks->client[--stacks->client_depth]);
}

bool client_state_reset(struct context *ctx, GLbitfield mask)
{
    struct client_frame *frame = create_frame(ctx, mask);
    if (!frame)
        return false;
    restore_frame(ctx, frame);
    return true;
}
