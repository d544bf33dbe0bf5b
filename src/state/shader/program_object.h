/* Shader, program and pipeline objects. */
#pragma once

#include "program/executable.h"
#include "state/context.h"
#include "state/shader/compiled_shader.h"

/* What shaders and programs start with. They share one set of names, and one that is deleted keeps its name for as long
 * as it is attached or in use. */
struct glsl_object {
    struct object object;
    struct name_table *names;
    atomic_uint users; /* and one more until it is deleted */
    atomic_bool deleted;
    struct text log;
};

struct shader_object {
    struct glsl_object base;
    enum stage stage;
    bool is_spirv;
    char *text;                  /* the strings of the source one after another, or the module; NULL with neither */
    struct glsl_source *sources; /* point into the text */
    unsigned source_count;
    struct compiled_shader *compiled; /* NULL unless the last compilation succeeded */
};

struct program_object {
    struct glsl_object base;
    ARRAY(struct shader_object *) shaders;
    struct link_request request;    /* for the next link; its names are on the heap */
    struct hash_map bound_names[2]; /* of its attributes and its outputs, each to one more than its place in the list */
    bool linked, validated;
    bool retrievable, next_retrievable; /* the hint takes effect at a link */
    atomic_uint captures;               /* the active transform feedback objects that take its outputs */
    /* From the last link that succeeded. After one that failed, it still draws where the program is in use. */
    struct executable *executable;
};

struct pipeline {
    struct object object;
    struct program_object *stages[STAGE_COUNT], *active;
    bool validated;
    struct text log;
};

/* These give the object a name, and return NULL if memory runs out. */
struct shader_object *shader_object_create(struct context *ctx, enum stage stage);
struct program_object *program_object_create(struct context *ctx);
void glsl_object_delete(struct glsl_object *object);
/* Makes the pointer at `slot` a use of `program`, which may be NULL. */
void program_object_assign(struct program_object **slot, struct program_object *program);

/* The functions that give a bool are false, and change nothing, if memory runs out. */
bool shader_object_set_source(struct shader_object *shader, const struct glsl_source *sources, unsigned count,
                              bool is_spirv);
/* Takes over the reference, which may be NULL. */
void shader_object_set_compiled(struct shader_object *shader, struct compiled_shader *compiled);

bool program_object_attach(struct program_object *program, struct shader_object *shader);
void program_object_detach(struct program_object *program, unsigned index);
bool program_object_bind_name(struct program_object *program, enum resource_kind kind, struct name_binding binding);
bool program_object_set_captured(struct program_object *program, const char *const *names, unsigned count,
                                 bool separately);
void program_object_link(struct context *ctx, struct program_object *program);
/* Ends a link, and takes over the reference. NULL stands for a link that failed. */
void program_object_set_executable(struct context *ctx, struct program_object *program, struct executable *executable);

/* What queries see: NULL unless the last link succeeded. */
static inline struct executable *program_object_linked(const struct program_object *program)
{
    return program->linked ? program->executable : NULL;
}

struct pipeline *program_pipeline_create(GLuint name);

/* Which executable runs each stage, of a program or else a pipeline. Both may be NULL. Gives a bit for each stage. */
unsigned select_executables(const struct program_object *program, const struct pipeline *pipeline,
                            struct executable *executables[STAGE_COUNT]);
/* These give NULL, or the reason why the stages cannot run (§11.1.3.11). */
const char *validate_pipeline(const struct context *ctx, const struct pipeline *pipeline);
/* A draw accepts samplers of one shape on a unit, whatever they return; glValidateProgram is `strict`. */
const char *validate_samplers(struct executable *const executables[STAGE_COUNT], unsigned stages, bool strict);
