/* Runs a compute shader on all threads. */
#pragma once

#include "shader/bindings.h"

/* Finished when it returns; the caller has flushed its renderer. False if memory runs out, or if
 * shader_timed_out. */
bool compute_dispatch(const struct shader_bindings *bindings, const uint32_t group_count[3],
                      const uint32_t group_size[3]);
