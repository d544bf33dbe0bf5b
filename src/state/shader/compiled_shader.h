/* What compiling or specialising a shader object produced, with all that is needed to do it again. It never changes,
 * so a program keeps what it was linked from, whatever becomes of the shader object. */
#pragma once

#include "glsl/glsl.h"
#include "spirv/spirv.h"
#include "util/array.h"

struct included_string {
    const char *path;
    struct glsl_source source;
};

struct shader_recipe {
    enum stage stage;
    ARRAY(struct glsl_source) sources; /* a SPIR-V module is one */
    ARRAY(const char *) include_paths;
    ARRAY(struct included_string) includes; /* looked in before the context's named strings */
    const char *entry_point;                /* NULL for GLSL */
    ARRAY(struct spirv_constant) constants;
};

struct compiled_shader {
    struct resource resource;
    struct arena arena;
    struct shader_recipe recipe; /* with each named string that the compiler asked for */
    struct glsl_unit *unit;
};

/* NULL on failure, with the reason in `log`. `spirv_result` may be NULL. */
struct compiled_shader *compiled_shader_create(const struct shader_recipe *recipe, const struct glsl_options *options,
                                               struct text *log, enum spirv_result *spirv_result);

struct link_request;

/* NULL on failure, with the reason in `log`. */
struct executable *compiled_shaders_link(struct compiled_shader *const *shaders, unsigned count,
                                         const struct link_request *request, struct text *log);
