/* The GLSL front end: 1.10 to 4.60, and ES 1.00 to 3.20. */
#pragma once

#include "program/interface.h"

struct glsl_options {
    bool es;            /* the context's API */
    bool compatibility; /* its profile */
    bool stored;        /* from a program binary, so what any earlier release took is still taken */
    unsigned max_version, max_es_version;
    /* Whether the context has an extension, named with its "GL_". */
    bool (*has_extension)(void *data, const char *name);
    /* For #include: the named string at an absolute path, or NULL. The function may be NULL. */
    const char *(*find_include)(void *data, const char *path, size_t *length);
    const char *const *include_paths;
    unsigned include_path_count;
    void *data;
};

struct glsl_source {
    const char *text;
    size_t length;
};

/* One compiled shader object. It never changes, so programs and threads may share it. */
struct glsl_unit;

/* NULL on failure. Errors and warnings go to `log`. */
struct glsl_unit *glsl_compile(enum stage stage, const struct glsl_source *sources, unsigned source_count,
                               const struct glsl_options *options, struct text *log);
void glsl_unit_free(struct glsl_unit *unit);

/* Joins the units of one stage. The result lives in `arena`, and refers to the units. NULL on failure. */
struct stage_interface *glsl_link_stage(struct arena *arena, struct glsl_unit *const *units, unsigned unit_count,
                                        struct text *log);
