/* A context's texture units, image units and pixel store modes. */
#pragma once

#include "geometry/renderer.h"

struct context;
struct share_group;

struct texture_state {
    int unused;
};

/* The objects that contexts share. */
struct texture_shared {
    int unused;
};

bool texture_shared_init(struct share_group *shared);
void texture_shared_free(struct share_group *shared);
bool texture_state_init(struct context *ctx);
void texture_state_free(struct context *ctx);

/* What a shader that samples `shape` sees on a texture unit, and on an image unit. */
void texture_state_resolve(struct context *ctx, unsigned unit, enum texture_shape shape,
                           struct texture_binding *binding);
void texture_state_resolve_image(struct context *ctx, unsigned unit, struct texture_view *view);
/* Whether the texture bound there is complete, with the unit's sampler. */
bool texture_state_is_complete(struct context *ctx, unsigned unit, enum texture_shape shape);
