/* Clips one primitive (GL 4.6 §13.7). A new corner is known only by its position and by where it lies between the
 * original vertices, so no varying is touched. */
#pragma once

#include "geometry/pipeline.h"

#define CLIP_PLANE_COUNT (6 + 4 + MAX_CLIP_DISTANCES)
#define CLIP_MAX_CORNERS (3 + CLIP_PLANE_COUNT)

struct clip_corner {
    double position[4];
    double weights[3]; /* of the primitive's vertices */
    bool original;
    bool starts_edge; /* the edge to the next corner is on the polygon's boundary */
};

struct clipper {
    const struct pipeline *pipeline;
    const struct viewport_setup *viewport;
    const struct vertex *vertices[3]; /* the provoking one first */
    uint32_t outcodes;                /* the planes to clip against */
    struct clip_corner corners[CLIP_MAX_CORNERS];
    unsigned count;
};

/* Each leaves a count of zero if nothing remains. Clipping a line keeps its direction. */
void clip_line(struct clipper *clipper);
void clip_polygon(struct clipper *clipper);

struct corner clip_project(const struct clipper *clipper, const struct clip_corner *corner);
