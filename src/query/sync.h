/* Sync objects (GL 4.6 §4.1). */
#pragma once

#include "state/context.h"

struct sync {
    struct object object;
    struct fence fence;
};

/* Flushes, so that any context can wait for it. NULL if memory runs out. */
struct sync *sync_create(struct context *ctx, GLuint name);
/* What glClientWaitSync returns. Another thread may delete the object meanwhile. */
GLenum sync_wait(struct context *ctx, const struct sync *sync, uint64_t timeout);
