/* Gives the shaders that use handles their tables. Beside the resident handles, those hold whatever is bound and may
 * travel as a handle: a sampler that a shader uses as a value, or the unit that a bindless uniform has been given. */
#pragma once

#include "program/executable.h"
#include "state/context.h"

/* The stages run together, and each has its executable and its bindings, which are otherwise up to date. An earlier
 * call's tables are no longer valid. False if memory runs out. */
bool bind_handles(struct context *ctx, unsigned stages, struct executable *const executables[STAGE_COUNT],
                  struct shader_bindings *const bindings[STAGE_COUNT]);
