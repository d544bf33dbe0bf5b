/* Sampling as the specification words it: one fragment at a time, in doubles. */
#pragma once

#include "texture/sample.h"

struct model_request {
    double coordinates[4], lod, reference;
    int offset[3];
    int gather_component; /* -1 to filter */
};

union color model_texel(const struct texture_view *view, unsigned level, int x, int y, int z);
void model_sample(const struct texture_view *view, const struct sampler_state *sampler,
                  const struct model_request *request, double result[4]);
