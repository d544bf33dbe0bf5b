/* ARB_bindless_texture: a share group's handles, and those that each context has made resident.
 *
 * A handle lasts as long as its texture and its sampler, which it keeps alive only while it is resident somewhere. Its
 * low word is a place that is used again, and its high word a serial number that is not. */
#pragma once

#include "shader/bindless.h"
#include "state/texture/texture.h"

/* What a handle stands for: a texture with its own sampler state, a texture and a sampler, or an image. */
struct handle_subject {
    struct texture *texture;
    struct sampler *sampler;
    const struct internal_format *format; /* only an image has these */
    int level, layer;
    bool layered;
};

/* NULL if memory runs out. */
struct handle_registry *handle_registry_create(void);
void handle_registry_free(struct handle_registry *registry);

/* Makes the handle if there is none yet. 0 if memory runs out. */
uint64_t residency_handle(struct context *ctx, struct handle_subject subject);
/* For a texture that has handles. */
void residency_texture_changed(struct texture *texture);
/* As the object goes. */
void residency_forget(struct handle_list *handles);

enum residence { RESIDENCE_INVALID, RESIDENCE_ABSENT, RESIDENCE_PRESENT };

enum residence residency_of(struct context *ctx, enum bindless_kind kind, uint64_t handle);
/* For one that is absent. False if memory runs out. */
bool residency_add(struct context *ctx, enum bindless_kind kind, uint64_t handle, bool is_writable);
/* For one that is present. */
void residency_remove(struct context *ctx, enum bindless_kind kind, uint64_t handle);
/* For a texture whose name is being deleted. Other contexts keep theirs. */
void residency_remove_all(struct context *ctx, const struct handle_list *handles);
void residency_free(struct context *ctx);

/* The context's table of each kind, up to date but for page 0, which is the caller's. NULL if memory runs out. */
bindless_table *residency_tables(struct context *ctx);
