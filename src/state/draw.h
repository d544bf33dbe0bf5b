/* Turns the context's state into ctx->draw, and hands draws to the renderer. */
#pragma once

#include "state/context.h"

struct draw_error {
    GLenum code; /* GL_NO_ERROR if drawing may go ahead */
    const char *reason;
};

/* Supplies the vertex and fragment stages that are not in `stages`. Returns NULL, or why drawing is an error. */
typedef const char *fixed_function_hook(struct context *ctx, unsigned stages);

/* What is known of ctx->draw for as long as nothing is dirty. */
struct draw_cache {
    fixed_function_hook *fixed_function; /* NULL where the API has none */
    unsigned shared_stamp;
    unsigned program_stages; /* those that a GLSL or SPIR-V program supplies */
    uint32_t modes;          /* a bit for each primitive that may be drawn */
    const char *mode_rule;   /* why the others may not */
    uint32_t inputs;         /* the attributes that are read */
    bool arrays_ready;       /* ctx->draw.input follows the bound vertex array, and the next two hold */
    bool has_vertices;
    const char *array_error;
    bool has_mapped_array;
};

bool draw_init(struct context *ctx);
void draw_free(struct context *ctx);

/* Brings ctx->draw up to date, and checks all that a draw of `mode`, a valid primitive, needs but its vertex arrays. */
struct draw_error draw_prepare(struct context *ctx, GLenum mode);
/* After draw_prepare: NULL, or the reason why drawing from the bound vertex array is an error. */
const char *draw_check_arrays(struct context *ctx);
/* After draw_prepare: draws from the bound vertex array. */
void draw_submit(struct context *ctx, const struct draw_call *call);
/* After draw_prepare: draws from `arrays[attribute]` for each attribute in `mask`, and current values for the rest. */
void draw_submit_arrays(struct context *ctx, uint32_t mask, const struct vertex_array *arrays,
                        const struct draw_call *call);
/* Whether an array of ctx->draw.input stands in for an enabled one that has no memory behind it. */
bool draw_array_is_void(const struct vertex_array *array);
