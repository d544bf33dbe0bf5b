/* The resources that a renderer's pending work reads and writes. */
#pragma once

#include "util/array.h"
#include "util/resource.h"

struct references {
    ARRAY(struct resource *) all, written;
    uint64_t stamp;
    size_t buffer_bytes; /* that may be alive only for this list */
};

void references_init(struct references *references);
void references_free(struct references *references);
/* Releases them all. */
void references_clear(struct references *references);

/* False if memory runs out. */
bool references_add(struct references *references, struct resource *resource, size_t buffer_size);
bool references_add_written(struct references *references, struct resource *resource);

bool references_hold(const struct references *references, const struct resource *resource);
bool references_write(const struct references *references, const struct resource *resource);
