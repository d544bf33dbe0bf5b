/* A context's framebuffer bindings and clear values. The objects themselves are in framebuffer.h. */
#pragma once

#include "render/renderer.h"

struct context;
struct share_group;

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

    /* ctx->draw.target is current while the stamp that `watched` points to is `seen`. NULL makes it stale. */
    const atomic_uint *watched;
    unsigned seen;
    bool targets_front, front_drawn;
    bool had_drawable;
};

/* The objects that contexts share. */
struct framebuffer_shared {
    int unused;
};

bool framebuffer_shared_init(struct share_group *shared);
void framebuffer_shared_free(struct share_group *shared);
bool framebuffer_state_init(struct context *ctx);
void framebuffer_state_free(struct context *ctx);

struct drawable;

/* Gives the default framebuffer its drawables, which may be NULL. */
void framebuffer_state_attach(struct context *ctx, struct drawable *draw, struct drawable *read);
/* Brings ctx->draw.target up to date for a draw. False if the draw framebuffer is incomplete. */
bool framebuffer_state_prepare(struct context *ctx);
/* Whether a window's buffer could not be allocated since the last call. */
bool framebuffer_state_take_failure(struct context *ctx);
/* After a flush: shows the front buffer if it was drawn to. */
void framebuffer_state_present(struct context *ctx);

/* For the queries that depend on the draw framebuffer. They hold even if ctx->draw.target is stale. */

/* 0 if it is not multisampled. */
unsigned framebuffer_state_samples(struct context *ctx);
/* As context_clamps, for the draw framebuffer as it is now. */
bool framebuffer_state_clamps(struct context *ctx, unsigned control);
