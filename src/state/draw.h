/* Turns the context's state into ctx->draw, and hands draws to the renderer. */
#pragma once

#include "state/context.h"

struct draw_error {
    GLenum code; /* GL_NO_ERROR if drawing may go ahead */
    const char *reason;
};

bool draw_init(struct context *ctx);
void draw_free(struct context *ctx);

/* Brings ctx->draw up to date, and checks all that a draw of `mode`, a valid primitive, needs but its vertex arrays. */
struct draw_error draw_prepare(struct context *ctx, GLenum mode);
/* After draw_prepare: draws from the bound vertex array. */
void draw_submit(struct context *ctx, const struct draw_call *call);
/* After draw_prepare: draws from `arrays[attribute]` for each attribute in `mask`, and current values for the rest. */
void draw_submit_arrays(struct context *ctx, uint32_t mask, const struct vertex_array *arrays,
                        const struct draw_call *call);
