/* The resources that a renderer's pending work reads and writes. */
#pragma once

#include "util/array.h"
#include "util/resource.h"

struct reference {
    struct resource *resource;
    size_t size;
};

typedef ARRAY(struct reference) reference_list;

struct references {
    reference_list all, written;
    uint64_t stamp;
    size_t unweighed; /* bytes added since references_outweigh last looked */
};

void references_init(struct references *references);
void references_free(struct references *references);
/* Releases them all. */
void references_clear(struct references *references);

/* False if memory runs out. */
bool references_add(struct references *references, struct resource *resource, size_t size);
bool references_add_written(struct references *references, struct resource *resource);

/* Whether resources that only this list keeps alive take more than `budget` bytes. It looks afresh each time that about
 * as much has been added. */
bool references_outweigh(struct references *references, size_t budget);

bool references_hold(const struct references *references, const struct resource *resource);
bool references_write(const struct references *references, const struct resource *resource);
