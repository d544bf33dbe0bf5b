#include "query/sync.h"

struct sync *sync_create(struct context *ctx, GLuint name)
{
    struct sync *sync = object_create(sizeof(*sync), GL_SYNC_FENCE, name, NULL);
    if (sync)
        sync->fence = renderer_flush(ctx->renderer);
    return sync;
}

GLenum sync_wait(struct context *ctx, const struct sync *sync, uint64_t timeout)
{
    struct fence fence = sync->fence;
    if (renderer_wait(ctx->renderer, fence, 0))
        return GL_ALREADY_SIGNALED;
    return timeout && renderer_wait(ctx->renderer, fence, timeout) ? GL_CONDITION_SATISFIED : GL_TIMEOUT_EXPIRED;
}
