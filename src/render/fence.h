/* A point in one renderer's commands, which is reached when all before it have finished. It is a plain value that may
 * outlive the renderer, and any thread may use it. A zeroed one has been reached. */
#pragma once

#include <stdint.h>

struct fence {
    uint64_t queue, number;
};
