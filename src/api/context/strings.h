/* How many strings of each kind glGetStringi has. */
#pragma once

#include "api/context/get.h"

unsigned strings_extension_count(struct context *ctx);
unsigned strings_shading_language_count(const struct context *ctx);
unsigned strings_spirv_extension_count(void);
