/* What the compiler refuses, so that no source can exhaust time, memory or the stack. docs/glsl.md lists them. */
#pragma once

#define GLSL_MAX_SOURCE_BYTES (16u << 20) /* with all that it includes */
#define GLSL_MAX_NAME_LENGTH 65536
#define GLSL_MAX_ES_NAME_LENGTH 1024
#define GLSL_MAX_INCLUDE_DEPTH 64
#define GLSL_MAX_MACRO_PARAMETERS 255
#define GLSL_MAX_EXPANDED_TOKENS (4u << 20)
#define GLSL_MAX_NESTING 128              /* of statements, expressions and macro arguments together */
#define GLSL_MAX_INLINED_NESTING 256      /* the same, through all calls */
#define GLSL_MAX_INLINED_NODES (2u << 20) /* and as many in all constant expressions */
#define GLSL_MAX_PARAMETERS 255
#define GLSL_MAX_OVERLOADS 1024
#define GLSL_MAX_TYPE_DEPTH 32
#define GLSL_MAX_FIELDS 16384             /* counting those of nested structs */
#define GLSL_MAX_TYPE_SCALARS (1u << 27)  /* in any type */
#define GLSL_MAX_VALUE_SCALARS (1u << 18) /* in a value, or a variable that is not in a buffer */
#define GLSL_MAX_GLOBALS 65536
#define GLSL_MAX_CANDIDATES (1u << 25) /* fields and overloads that are tried, in all */
#define GLSL_MAX_MEMORY ((size_t)256 << 20)

/* The two limits on nesting above fit a 128 KB stack. A shader that passes them is *deep*: it is compiled again, and
 * later emitted, on a stack of its own. */
#define GLSL_MAX_DEEP_NESTING 8192
#define GLSL_DEEP_STACK_SIZE ((size_t)GLSL_MAX_DEEP_NESTING * 4096)
