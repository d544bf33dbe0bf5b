/* A draw's vertex arrays, made ready for fetching. */
#pragma once

#include "geometry/pipeline.h"

/* The vertex routine reaches this far into an array. */
#define ARRAY_REACH ((uint64_t)INT32_MAX)

uint32_t vertex_format_size(struct vertex_format format);

/* Describes the arrays in `attributes`, and copies what the call uses of those in the program's own memory. `copied`
 * says whether there were any. NULL if memory runs out. */
const struct fetch_arrays *arrays_snapshot(struct arena *arena, const struct vertex_input *input, uint32_t attributes,
                                           const struct draw_call *call, bool *copied);
void arrays_describe(const struct vertex_input *input, uint32_t attributes, struct vertex_key *key);
