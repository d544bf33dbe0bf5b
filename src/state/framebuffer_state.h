/* A context's framebuffer bindings and clear values. The objects, and the code that keeps this, are in fbo/. */
#pragma once

#include <stdatomic.h>

#include "format/format.h"

struct context;

/* Each belongs to the attribute group of its buffer. */
struct clear_values {
    union color color;
    double depth;
    int32_t stencil;
};

enum framebuffer_use { FRAMEBUFFER_DRAW, FRAMEBUFFER_READ, FRAMEBUFFER_USE_COUNT };

struct framebuffer_state {
    /* Counted references, never NULL. The two default framebuffers differ only in their drawables. */
    struct framebuffer *bound[FRAMEBUFFER_USE_COUNT], *defaults[FRAMEBUFFER_USE_COUNT];
    struct renderbuffer *renderbuffer;
    struct clear_values clear;
    bool has_local_storage;      /* it is enabled */
    struct image *local_storage; /* kept from one use to the next */

    /* ctx->draw.target is current while the stamp that `watched` points to is `seen`. NULL makes it stale. */
    const atomic_uint *watched;
    unsigned seen;
    bool targets_front, front_drawn;
    bool names_more_buffers; /* a draw buffer after the first is not GL_NONE, even if nothing is attached there */
    bool had_drawable;

    /* What a draw has to ask of the objects. The first makes ctx->draw.target current, and is false if the draw
     * framebuffer is incomplete. */
    bool (*update_target)(struct context *ctx);
    bool (*draws_floats)(const struct context *ctx);
};

/* Brings ctx->draw.target up to date for a draw. False if the draw framebuffer is incomplete. */
static inline bool framebuffer_state_prepare(struct framebuffer_state *state, struct context *ctx)
{
    bool current = state->watched && atomic_load_explicit(state->watched, memory_order_relaxed) == state->seen;
    if (UNLIKELY(!current) && !state->update_target(ctx))
        return false;
    state->front_drawn |= state->targets_front;
    return true;
}
