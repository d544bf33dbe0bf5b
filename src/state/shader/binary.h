/* Program binaries. docs/program-binaries.md describes the format. */
#pragma once

#include "state/shader/compiled_shader.h"

/* "KILN", as GL_PROGRAM_BINARY_FORMATS reports it. */
#define PROGRAM_BINARY_FORMAT 0x4b494c4e

size_t program_binary_size(const struct executable *executable);
void program_binary_write(const struct executable *executable, void *binary);
/* NULL if the binary is damaged or no longer links, with the reason in `log`. */
struct executable *program_binary_load(const void *binary, size_t size, const struct glsl_options *options,
                                       struct text *log);
