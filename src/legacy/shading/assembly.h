/* The objects and parameters of ARB_vertex_program and ARB_fragment_program. */
#pragma once

#include "arbprog/arbprog.h"
#include "legacy/shading/stages.h"

struct assembly_program {
    struct object object;
    enum assembly_target target;
    struct arbprog *code; /* NULL until a string has been loaded */
    char *text;
    size_t length;
    ARRAY(struct uniform_vector) locals; /* those beyond the count are zero */
};

struct assembly_state {
    struct assembly_program *bound[ASSEMBLY_TARGET_COUNT], *defaults[ASSEMBLY_TARGET_COUNT]; /* counted references */
    struct uniform_vector environment[ASSEMBLY_TARGET_COUNT][ARBPROG_MAX_ENVIRONMENT_PARAMETERS];
    struct arbprog_error error; /* of the last string */
};

bool assembly_init(struct assembly_state *state);
void assembly_free(struct assembly_state *state);
struct assembly_program *assembly_program_create(GLuint name, enum assembly_target target);
struct uniform_vector assembly_local(const struct assembly_program *program, unsigned index);
/* Makes the bound program a stage of ctx->draw. Returns NULL, or the reason why drawing is an error. */
const char *assembly_prepare(struct context *ctx, enum assembly_target target, struct legacy_stage *stage);
