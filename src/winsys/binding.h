/* Contexts as the front ends see them, and which one is current. A thread has one, whichever front end made it. */
#pragma once

#include "api/driver.h"
#include "winsys/config.h"
#include "winsys/handles.h"
#include "winsys/surface.h"

/* The front ends' contexts start with this struct. */
struct client_context {
    struct resource resource;
    enum handle_kind kind;
    struct context *driver;
    struct context_request request;
    struct config config; /* its ID is 0 for a context made with none */
    struct client_surface *draw, *read;
    bool bound; /* to some thread; under handles_lock */
    /* It keeps its surface when released, and a thread may take it from another that never released it, as in OSMesa.
     */
    bool roams;
    const void *_Atomic last_thread; /* to make a roaming one current */
};

/* Returns `size` zeroed bytes that start with the context, or NULL and the reason. `config` and `share` may be NULL. */
void *client_context_create(size_t size, enum handle_kind kind, const struct config *config,
                            struct context_request request, const struct client_context *share,
                            enum context_status *status);
/* Sets request->version. False if the API has had no such version. */
bool client_context_set_version(struct context_request *request, int major, int minor);
/* Copies the groups of state that `mask` names, as for glPushAttrib. False if memory runs out. */
bool client_context_copy(struct client_context *target, struct client_context *source, unsigned mask);

/* The calling thread's context, if it is of this kind. */
void *binding_current(enum handle_kind kind);
/* False, with nothing changed, if the context is current on another thread; or a surface is, and is `exclusive`. */
bool binding_make_current(struct client_context *context, struct client_surface *draw, struct client_surface *read,
                          bool exclusive);
/* Whether another thread has the surface current. */
bool binding_is_elsewhere(const struct client_surface *surface);
/* Leaves a context of another kind current. */
void binding_release(enum handle_kind kind);
