/* A context's use of framebuffers: its default ones, and the render target that is made from the draw one. */
#pragma once

#include "state/context.h"

struct drawable;

/* These run after context_init_state, and before context_destroy. */
bool framebuffer_state_init(struct context *ctx);
void framebuffer_state_free(struct context *ctx);

/* Gives the default framebuffer its drawables, which may be NULL. */
void framebuffer_state_attach(struct context *ctx, struct drawable *draw, struct drawable *read);
/* Whether a window's buffer could not be allocated since the last call. */
bool framebuffer_state_take_failure(struct context *ctx);
/* If the front buffer was drawn to, and is seen outside GL, finishes the pending work and shows it. */
void framebuffer_state_present(struct context *ctx);
/* Waits until what the window has been given is on the screen. */
void framebuffer_state_finish(struct context *ctx);
/* Of the draw framebuffer, even if ctx->draw.target is stale. 0 if it is not multisampled. */
unsigned framebuffer_state_samples(struct context *ctx);
