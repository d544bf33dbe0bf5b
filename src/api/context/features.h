/* The versions and extensions on offer. */
#pragma once

#include "api/api.h"
#include "api/driver.h"

/* The enum gate bit of an API at a version. */
uint32_t features_gate(enum context_api api, unsigned version);
/* Sets the context's extensions and the version of its shading language, from its API and version. */
void features_init(struct context *ctx);
/* Makes the session's list and string of extensions, if it has none. False if memory runs out. */
bool features_list_extensions(struct context *ctx);
