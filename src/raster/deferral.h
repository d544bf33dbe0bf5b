/* Saves the shading of hidden pixels.
 *
 * Where opaque draws pile up in a tile, each list first gets only its depth and stencil tests, and what survives is
 * kept. At the end of the run, the kept lists are shaded in order, where their depth is still the stored one. A sample
 * whose depth has changed would have been overwritten, so the result is the same. */
#pragma once

#include "raster/scene.h"

struct tile_worker;

/* A zeroed struct is empty. */
struct deferral {
    uint8_t *memory;
    size_t used;
    bool is_open;
};

/* How many of the chunks, from the first, form a run whose pixels can hide one another: at least one. */
unsigned deferral_find_run(const struct chunk *chunks, const uint16_t *numbers, unsigned count, bool *is_worthwhile);

/* Without the memory for it, nothing is deferred. */
void deferral_open(struct tile_worker *worker);
/* Tests the list that the worker's arguments point at, which has `lanes` lanes, and keeps what passes. */
void deferral_add(struct tile_worker *worker, uint32_t lanes);
void deferral_close(struct tile_worker *worker);
void deferral_free(struct deferral *deferral);
