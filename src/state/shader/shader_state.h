/* A context's program and pipeline bindings. */
#pragma once

#include "geometry/renderer.h"

struct context;
struct share_group;

struct shader_state {
    int unused;
};

/* The objects that contexts share. */
struct shader_shared {
    int unused;
};

bool shader_shared_init(struct share_group *shared);
void shader_shared_free(struct share_group *shared);
bool shader_state_init(struct context *ctx);
void shader_state_free(struct context *ctx);

/* Brings up to date each stage of ctx->draw.stages that a GLSL or SPIR-V program supplies: its shader, uniforms,
 * buffers, textures and images. `stages` gets a bit for each. Returns NULL, or the reason why drawing is an error. */
const char *shader_state_prepare(struct context *ctx, unsigned *stages);
