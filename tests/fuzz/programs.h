/* For the targets that build programs: one context for all inputs, and a draw that takes a program through the JIT. */
#pragma once

#include "fuzz/fuzz.h"
#include "support/gl_fixture.h"

#define FUZZ_STAGE_COUNT 6

/* In the order of SPIR-V's execution models. */
extern const GLenum fuzz_stages[FUZZ_STAGE_COUNT];

/* Makes the context, or replaces it if a shader that never ended has lost it. */
void fuzz_prepare_context(void);
/* Each "@" starts a shader, and the next letter names its stage: v, t, e, g, f or c. */
GLuint fuzz_link_glsl(const uint8_t *bytes, size_t size);
/* As the stage of the module's first entry point. */
GLuint fuzz_link_spirv(const uint8_t *bytes, size_t size);
void fuzz_draw(void);
/* Draws or dispatches with the program if it is linked, which is the result, and deletes it. */
bool fuzz_run_program(GLuint program);
