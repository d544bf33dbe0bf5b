/* What the routines of the vertex, tessellation and geometry stages have in common. */
#pragma once

#include "geometry/pipeline.h"
#include "shader/expand.h"

/* Lists that have an entry for each lane are padded to whole batches with copies of their last. */
struct stage_arguments {
    struct shader_arguments shader;
    const struct raster_setup *setup;
    uint8_t *output;
    uint32_t count; /* of real lanes; in the control stage, of patches */

    /* The vertex stage */
    uint32_t base_vertex, base_instance, draw_id, view;
    const uint32_t *vertex_ids, *instance_ids;
    const uint32_t *elements; /* where each vertex is in the arrays that are not instanced */
    const struct fetch_array *arrays;

    /* The later ones */
    const uint8_t *input;
    const uint32_t *corners, *tags;
    uint32_t first_id;
    uint8_t *patches;
    const float *coordinates[2];
    const uint32_t *patch_numbers;
    uint32_t *emitted;
};

struct stage_builder {
    struct ir_builder *b;
    struct shader_expansion shader;
    const struct output_key *output;
    const struct stage_key *key; /* NULL in the vertex stage */
    ir_value primitive;          /* each lane's input primitive or patch */
    ir_value invocation;
};

#define stage_argument(s, type, field) load_argument((s)->b, type, struct stage_arguments, field)
#define stage_of(expansion) CONTAINER_OF(expansion, struct stage_builder, shader)

void stage_begin(struct stage_builder *s, struct ir_builder *b, const struct shader *shader,
                 const struct texture_key *texture_keys, const struct shader_hooks *hooks);
/* This batch's part of a list of words. */
ir_value stage_load_list(struct stage_builder *s, ir_value list);
/* Hooks for the later stages. */
ir_value stage_load_input(struct shader_expansion *expansion, unsigned word, ir_value vertex);
ir_value stage_system_value(struct shader_expansion *expansion, enum system_value value, unsigned component);

/* output.c */

#define MAX_VERTEX_WORDS (VARYING_VERTEX_COUNT * 4 + 12)

/* The words of the vertex that the outputs now describe. Those that nothing reads are IR_NONE. */
void output_build_vertex(struct stage_builder *s, ir_value words[MAX_VERTEX_WORDS]);
/* Builds the vertex, and stores it at the lane's own place in the output. */
void output_store_vertex(struct stage_builder *s);

routine_generator vertex_stage_generate, control_stage_generate, evaluation_stage_generate, geometry_stage_generate;
extern const struct routine_parts vertex_stage_parts; /* the attributes */
