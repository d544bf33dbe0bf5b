/* Memory that a display server can map too. A zeroed struct holds none. */
#pragma once

#include "util/macros.h"

struct shared_memory {
    uint8_t *data;
    size_t size;
};

/* Returns a descriptor for the server, which the caller closes, or -1. */
int shared_memory_create(struct shared_memory *memory, size_t size);
void shared_memory_free(struct shared_memory *memory);
