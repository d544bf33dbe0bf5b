#include "texture/cube.h"

enum {
    LEFT = 0,
    RIGHT = EDGE_FAR_SIDE,
    BOTTOM = EDGE_HORIZONTAL,
    TOP = EDGE_HORIZONTAL | EDGE_FAR_SIDE,
    REVERSED = EDGE_REVERSED,
};

const _Alignas(64) uint32_t cube_edges[2][16] = {
    {
        POSITIVE_Z | RIGHT,
        NEGATIVE_Z | LEFT,
        NEGATIVE_Z | RIGHT,
        POSITIVE_Z | LEFT,
        NEGATIVE_X | BOTTOM,
        POSITIVE_X | BOTTOM | REVERSED,
        NEGATIVE_X | TOP | REVERSED,
        POSITIVE_X | TOP,
        NEGATIVE_X | RIGHT,
        POSITIVE_X | LEFT,
        POSITIVE_X | RIGHT,
        NEGATIVE_X | LEFT,
    },
    {
        POSITIVE_Y | RIGHT | REVERSED,
        NEGATIVE_Y | RIGHT,
        POSITIVE_Y | LEFT,
        NEGATIVE_Y | LEFT | REVERSED,
        NEGATIVE_Z | BOTTOM | REVERSED,
        POSITIVE_Z | BOTTOM,
        POSITIVE_Z | TOP,
        NEGATIVE_Z | TOP | REVERSED,
        POSITIVE_Y | TOP,
        NEGATIVE_Y | BOTTOM,
        POSITIVE_Y | BOTTOM | REVERSED,
        NEGATIVE_Y | TOP | REVERSED,
    },
};
