/* Chooses the vertex and fragment stages that no GLSL program supplies, and keeps their uniforms current. */
#pragma once

#include "legacy/shading/fixed_shader.h"
#include "state/context.h"
#include "util/array.h"

struct uniform_vector {
    float values[4];
};

struct legacy_stage {
    struct hash_map cache;      /* of fixed shaders, by key */
    struct fixed_shader *fixed; /* the one that was last chosen */
    ARRAY(struct uniform_vector) uniforms;
};

struct legacy_stages {
    struct legacy_stage vertex, fragment;
    struct vertex_key vertex_key;
    struct fragment_key fragment_key;
    struct fixed_shader *passthrough;
    struct primitive_sink sink;
    bool fixed_vertex, fixed_fragment;
    bool has_program; /* some stage is not fixed function */

    /* What the next draw needs beyond the state. Whoever changes these sets DIRTY_FIXED_FUNCTION. */
    unsigned varying_materials;
    unsigned pixels;  /* enum pixel_source */
    bool all_outputs; /* the vertex stage feeds the raster position */
};

void stages_free(struct legacy_stages *stages);
/* The cached shader for a key, built if need be. NULL if memory runs out. */
struct fixed_shader *stages_fragment_shader(struct context *ctx, const struct fragment_key *key);

/* Also binds the textures of the units that the key enables. */
void fixed_fragment_key(struct context *ctx, struct fragment_key *key);
/* `consumer` is the next stage, or NULL if all outputs are wanted. */
void fixed_vertex_key(struct context *ctx, const struct shader *consumer, struct vertex_key *key);
