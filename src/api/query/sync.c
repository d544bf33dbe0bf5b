/* Flushing and sync objects (§2.3.3, §4.1). A sync object's handle is its name, which makes any stray handle safe to
 * look up. */
#include "query/sync.h"
#include "api/api.h"
#include "api/context/gate.h"
#include "fbo/binding.h"

void api_Flush(struct context *ctx)
{
    framebuffer_state_present(ctx);
    renderer_flush(ctx->renderer);
    api_check_loss(ctx);
}

void api_Finish(struct context *ctx)
{
    renderer_finish(ctx->renderer);
    api_Flush(ctx);
    framebuffer_state_finish(ctx);
}

static struct object *look_up(struct context *ctx, const void *sync)
{
    uintptr_t name = (uintptr_t)sync;
    return name <= UINT32_MAX ? names_find(context_names(ctx, OBJECT_SYNC), (GLuint)name) : NULL;
}

struct object *api_find_sync(struct context *ctx, const void *sync)
{
    struct object *object = look_up(ctx, sync);
    if (!object)
        api_error(ctx, GL_INVALID_VALUE, "sync is not a sync object");
    return object;
}

static void *create_sync(struct context *ctx, GLuint name, UNUSED const void *data)
{
    return sync_create(ctx, name);
}

static bool check_flags(struct context *ctx, GLbitfield flags, GLbitfield allowed)
{
    return !(flags & ~allowed) || api_error(ctx, GL_INVALID_VALUE, "flags has the unknown bits 0x%X", flags & ~allowed);
}

GLsync api_FenceSync(struct context *ctx, GLenum condition, GLbitfield flags)
{
    GLuint name = 0;
    if (condition != GL_SYNC_GPU_COMMANDS_COMPLETE) {
        api_bad_enum(ctx, "condition", condition);
    } else if (check_flags(ctx, flags, 0)) {
        api_create_objects(ctx, OBJECT_SYNC, 1, &name, create_sync, NULL);
    }
    return (GLsync)(uintptr_t)name;
}

GLboolean api_IsSync(struct context *ctx, GLsync sync)
{
    return look_up(ctx, sync) != NULL;
}

void api_DeleteSync(struct context *ctx, GLsync sync)
{
    if (sync && api_find_sync(ctx, sync))
        names_remove(context_names(ctx, OBJECT_SYNC), (GLuint)(uintptr_t)sync);
}

GLenum api_ClientWaitSync(struct context *ctx, GLsync sync, GLbitfield flags, GLuint64 timeout)
{
    const struct sync *found = (struct sync *)api_find_sync(ctx, sync);
    return found && check_flags(ctx, flags, GL_SYNC_FLUSH_COMMANDS_BIT) ? sync_wait(ctx, found, timeout)
                                                                        : GL_WAIT_FAILED;
}

/* The device orders the commands of all contexts by what they use, so there is nothing to wait for. */
void api_WaitSync(struct context *ctx, GLsync sync, GLbitfield flags, GLuint64 timeout)
{
    if (api_find_sync(ctx, sync) && check_flags(ctx, flags, 0) && timeout != GL_TIMEOUT_IGNORED)
        api_error(ctx, GL_INVALID_VALUE, "timeout must be GL_TIMEOUT_IGNORED");
}

void api_GetSynciv(struct context *ctx, GLsync sync, GLenum pname, GLsizei count, GLsizei *length, GLint *values)
{
    const struct sync *found = (struct sync *)api_find_sync(ctx, sync);
    if (!found || !check_not_negative(ctx, "count", count))
        return;
    GLint value;
    switch (pname) {
    case GL_OBJECT_TYPE: value = GL_SYNC_FENCE; break;
    case GL_SYNC_STATUS: value = sync_wait(ctx, found, 0) == GL_ALREADY_SIGNALED ? GL_SIGNALED : GL_UNSIGNALED; break;
    case GL_SYNC_CONDITION: value = GL_SYNC_GPU_COMMANDS_COMPLETE; break;
    case GL_SYNC_FLAGS: value = 0; break;
    default: api_bad_enum(ctx, "pname", pname); return;
    }
    if (values && count > 0)
        *values = value;
    if (length)
        *length = MIN(count, 1);
}
