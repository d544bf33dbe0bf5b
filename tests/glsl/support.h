/* Compiles and links without a context, as a 4.6 compatibility one with every extension would. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "glsl/glsl.h"

struct build {
    struct glsl_unit *units[2];
    struct stage_interface *stage; /* NULL if compiling or linking failed */
    struct arena arena;
    struct text log;
};

extern const struct glsl_options test_options;

/* `second` may be NULL. */
struct build build_stage(enum stage stage, const char *first, const char *second);
void build_free(struct build *build);
const struct interface_variable *build_variable(const struct build *build, const char *name);

/* The source compiles if `message` is NULL. Otherwise it fails, with that in its log. */
void expect_sources(enum stage stage, const struct glsl_source *sources, unsigned count, const char *message);
void expect_compile(enum stage stage, const char *source, const char *message);
/* The first word of `uniform TYPE x = expression;` after the prelude. */
uint32_t constant_word(const char *prelude, const char *type, const char *expression);
