/* What the rest of the driver calls in the compatibility profile. */
#pragma once

#include "util/macros.h"

struct context;

/* Creates and frees what ctx->legacy.machine points at. They run after legacy_state_init, and before
 * legacy_state_free. */
bool legacy_create(struct context *ctx);
void legacy_destroy(struct context *ctx);

/* Supplies the vertex and fragment stages of ctx->draw that are not in `supplied`, from assembly programs or fixed
 * function, and writes the fields of its raster and fragment state that only this profile has. It reads ctx->dirty, and
 * runs once the rest of ctx->draw is up to date, but for the vertex input. Returns NULL, or the reason why drawing is
 * an error. */
const char *legacy_prepare_draw(struct context *ctx, unsigned supplied);

/* Draws the vertices that glBegin and glEnd have batched, or glBitmap has. Only one kind waits at a time. */
void legacy_flush_vertices(struct context *ctx);

/* For glXCopyContext: gives `target` the attribute groups of `source` that `mask` names. False if memory runs out. */
bool legacy_copy_attributes(struct context *target, struct context *source, uint32_t mask);
