/* A command's state and programs, as JSON. */
#pragma once

#include "api/checks/describe.h"
#include "fragops/trace.h"
#include "inspect/json.h"

/* state.c */

const char *inspect_compare_name(enum compare compare);
const char *inspect_fate_name(enum fate fate);
/* Members that say what is drawn. */
void inspect_write_call(struct text *json, const struct draw_call *call);
/* An object. It leaves out what is turned off. */
void inspect_write_state(struct text *json, const struct context *ctx, const struct draw_state *state);
/* Members. */
void inspect_write_sampler(struct text *json, const struct texture_binding *binding);

/* programs.c */

/* An object, with the stage's source. */
void inspect_write_shader(struct text *json, const struct context *ctx, enum stage stage);
/* An array, of the uniforms outside blocks and the buffers behind blocks; or for fixed function, its main values. */
void inspect_write_uniforms(struct text *json, const struct context *ctx, const struct command_stages *stages);
