/* Primitive assembly: which vertices of a draw make each primitive (GL 4.6 §10.1).
 *
 * Strips and fans become separate primitives, and quads and polygons become triangles. Corners keep their winding, and
 * are turned so that the provoking vertex is the first or the last, as the convention in force says. */
#pragma once

#include "shader/shader.h"

/* Beside each assembled primitive goes its gl_PrimitiveID, counted from that of its job's first, with these flags. */
enum primitive_tag {
    TAG_ID = BIT(28) - 1,
    TAG_INNER_EDGE0 = BIT(28), /* from corner n to the next: made by splitting a quad or polygon */
};
#define TAG_STARTS_STIPPLE BIT(31)

/* Some consecutive primitives of an unbroken run of vertices. A quad counts as one, and a polygon as its triangles. */
struct piece {
    uint32_t start, length; /* the run's place among the draw's vertices */
    uint32_t first, count;
    uint32_t id; /* of the run's first primitive */
};

struct assembly {
    enum primitive primitive;
    unsigned corner_count;
    bool first_provokes;
};

/* Not for patches. Without `adjacency`, the adjacent vertices are left out. */
unsigned assemble_corner_count(enum primitive primitive, bool adjacency);
/* How many primitives a run of vertices holds. */
uint32_t assemble_count(const struct assembly *assembly, uint32_t length);

static inline unsigned assemble_parts(enum primitive primitive)
{
    return primitive == PRIMITIVE_QUADS || primitive == PRIMITIVE_QUAD_STRIP ? 2 : 1;
}

/* Writes the place of each corner among the draw's vertices, and the tags, for count * assemble_parts primitives. */
void assemble_piece(const struct assembly *assembly, const struct piece *piece, uint32_t *corners, uint32_t *tags);
