/* A context's program and pipeline bindings. The objects themselves are in program_object.h. */
#pragma once

#include "render/renderer.h"
#include "state/object.h"

struct context;
struct share_group;

/* DIRTY_PROGRAM. A program in use takes the place of the pipeline. */
struct shader_state {
    struct program_object *program;
    struct pipeline *pipeline;
    GLuint compiler_threads;
    struct shader_cache *cache; /* what the last draw used, and the selected subroutines */
};

struct shader_shared {
    /* Held to use the named strings, and to adapt an executable to a pipeline. */
    pthread_mutex_t mutex;
    struct hash_map named_strings;
};

bool shader_shared_init(struct share_group *shared);
void shader_shared_free(struct share_group *shared);
bool shader_state_init(struct context *ctx);
void shader_state_free(struct context *ctx);

/* Brings up to date each stage of ctx->draw.stages that a GLSL or SPIR-V program supplies: its shader, uniforms,
 * buffers, textures and images. `stages` gets a bit for each. Returns NULL, or the reason why drawing is an error. */
const char *shader_state_prepare(struct context *ctx, unsigned *stages);
/* The same for a dispatch. The bindings are valid until the next call. */
const char *shader_state_prepare_compute(struct context *ctx, const struct shader_bindings **bindings);

/* Either may be NULL. */
void shader_state_use_program(struct context *ctx, struct program_object *program);
void shader_state_bind_pipeline(struct context *ctx, struct pipeline *pipeline);
/* The program that supplies a stage now, or NULL. */
struct program_object *shader_state_stage_program(const struct context *ctx, enum stage stage);

/* Of the last stage before rasterization. NULL if it captures nothing. `program` may be NULL. */
const struct capture_layout *shader_state_capture_layout(struct context *ctx, struct object **program);
/* The advanced equations that the fragment shader allows, a bit for each enum blend_equation. */
uint32_t shader_state_blend_equations(const struct context *ctx);

/* The function selected at each subroutine location of a stage that a program supplies. Whoever changes them sets
 * DIRTY_PROGRAM. */
uint8_t *shader_state_subroutines(struct context *ctx, enum stage stage);
/* Makes each subroutine uniform select its first function again. */
void shader_state_reset_subroutines(struct context *ctx, unsigned stages);
