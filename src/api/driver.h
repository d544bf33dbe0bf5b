/* What the window-system front ends need from the GL. */
#pragma once

#include "fbo/drawable.h"
#include "render/fence.h"

struct context;

enum context_api { API_COMPATIBILITY, API_CORE, API_ES1, API_ES2 /* and 3.x */ };

struct context_request {
    enum context_api api;
    unsigned version; /* the least that will do, as major * 10 + minor */
    bool debug, forward_compatible, robust_access, lose_on_reset, no_error, no_flush_on_release;
    struct context *share;
};

enum context_status { CONTEXT_CREATED, CONTEXT_BAD_VERSION, CONTEXT_BAD_SHARE, CONTEXT_NO_MEMORY };

/* The highest version on offer, or 0. */
unsigned driver_max_version(enum context_api api);
const char *driver_renderer_name(void);

enum context_status driver_create_context(const struct context_request *request, struct context **ctx);
/* The context is current on no thread. */
void driver_destroy_context(struct context *ctx);
/* Any argument may be NULL. Flushes the context that was current, and keeps references to the drawables. */
void driver_make_current(struct context *ctx, struct drawable *draw, struct drawable *read);
/* Makes it this thread's context as it stands, drawables and all, and leaves the one before untouched. May be NULL. */
void driver_adopt_context(struct context *ctx);
struct context *driver_current_context(void);
struct renderer *driver_renderer(const struct context *ctx);
/* As glFlush. Gives the end of the work. */
struct fence driver_flush(struct context *ctx);
/* The same, and then waits for the frame before, so that a program gets no further ahead. */
void driver_flush_frame(struct context *ctx);
/* As glFinish, but does not wait for the window system. */
void driver_finish(struct context *ctx);
/* Whether the fence is reached within that many nanoseconds. The thread needs no context. */
bool driver_wait(struct fence fence, uint64_t timeout);

typedef void driver_function(void);
/* The entry point of a GL command, valid for every context. NULL for a name that Kiln does not have. */
driver_function *driver_get_function(const char *name);
