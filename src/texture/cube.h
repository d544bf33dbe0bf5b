/* How the faces of a cube meet. */
#pragma once

#include <stdint.h>

enum face { POSITIVE_X, NEGATIVE_X, POSITIVE_Y, NEGATIVE_Y, POSITIVE_Z, NEGATIVE_Z };

/* An edge's entry names the face beyond it, which edge of that face it is, and whether it runs the other way there. */
enum { EDGE_FACE = 7, EDGE_FAR_SIDE = 8, EDGE_HORIZONTAL = 16, EDGE_REVERSED = 32 };

/* By axis, then by face * 2 + side: left and right, then bottom and top. */
extern const uint32_t cube_edges[2][16];

/* Three faces meet at a corner. This is a third, in 16 bits of fraction. */
#define CUBE_THIRD 0x5556u
