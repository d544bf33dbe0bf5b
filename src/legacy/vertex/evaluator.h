/* Evaluators (GL 4.6 §21.1): Bézier curves and surfaces that give vertices their attributes. */
#pragma once

#include "state/context.h"

#define MAX_EVALUATOR_ORDER 30

/* In the order of GL's targets. */
enum evaluator_target {
    EVALUATOR_COLOR,
    EVALUATOR_INDEX,
    EVALUATOR_NORMAL,
    EVALUATOR_TEXTURE_1,
    EVALUATOR_TEXTURE_4 = EVALUATOR_TEXTURE_1 + 3,
    EVALUATOR_VERTEX_3,
    EVALUATOR_VERTEX_4,
};

/* A curve is a surface whose second order is 1. */
struct evaluator_map {
    int orders[2];
    float domain[4];
    float *points; /* NULL for the initial map; v varies fastest */
};

unsigned evaluator_components(enum evaluator_target target);
const float *evaluator_points(const struct evaluator_map *map, enum evaluator_target target);
/* glEvalCoord, for maps of 1 or 2 dimensions. */
void evaluator_vertex(struct context *ctx, unsigned dimensions, float u, float v);
/* glEvalPoint. */
void evaluator_grid_vertex(struct context *ctx, unsigned dimensions, int64_t i, int64_t j);
