/* Runs a compute shader on all threads. */
#pragma once

#include "shader/routine.h"

/* No count or size is zero. */
struct dispatch_command {
    const struct shader_bindings *bindings;
    uint32_t group_count[3], group_size[3];
};

/* A recorded one. */
struct dispatch {
    const struct shader *shader;
    struct routine *routine;
    struct shader_arguments arguments;
    uint32_t group_count[3], group_lanes;
};

/* The caller gets a reference to its routine. NULL if memory runs out. */
struct dispatch *compute_record(const struct dispatch_command *command, struct arena *arena);
/* False if memory runs out, or if shader_timed_out. */
bool compute_run(const struct dispatch *dispatch);
