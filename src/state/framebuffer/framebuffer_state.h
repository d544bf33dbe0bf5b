/* A context's framebuffer bindings and clear values. */
#pragma once

#include "geometry/renderer.h"

struct context;
struct share_group;

struct framebuffer_state {
    int unused;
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
/* After a flush: shows the front buffer if it was drawn to. */
void framebuffer_state_present(struct context *ctx);
